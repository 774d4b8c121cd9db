// Streams (ISO 7.10): a device, a buffer and a position.
//
// A text stream's buffer is UTF-8 whatever its charset, so readers need know no other. Bytes that
// are no character stand in it as bytes that are not UTF-8. Position::bytes counts the device's.
#pragma once

#include <memory>

#include "interp/io/charset.hpp"
#include "interp/syntax/lexer.hpp"
#include "interp/syntax/writer.hpp"

namespace mgu::core {

class Device {
 public:
  Device() = default;
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  virtual ~Device() = default;

  /// Appends what can be had at once; nothing at the end.
  virtual void read(Text&) {}
  virtual void write(std::string_view) {}
  virtual void flush() {}
  virtual void close() {}
  virtual bool can_seek() const { return false; }
  virtual void seek(std::size_t) {}
  /// Whether read() might wait for someone.
  virtual bool may_block() const { return false; }
};

struct Position {
  std::size_t bytes = 0;
  std::size_t characters = 0;
  std::size_t line = 1;
  std::size_t column = 0;

  void advance(std::string_view text);
};

class Stream : public TextSink, public TextSource {
 public:
  enum class Access : std::uint8_t { read, write, append };
  enum class EofAction : std::uint8_t { error, eof_code, reset };
  static constexpr std::int64_t end_of_file = -1;

  Stream(Account& account, std::unique_ptr<Device> source_or_sink, Access how)
      : access(how), device_(std::move(source_or_sink)), buffer_(account), undecoded_(account) {}

  bool is_input() const { return access == Access::read; }
  Device& device() const { return *device_; }

  /// The next byte or character, `end_of_file`, or utf8::invalid.
  std::int64_t peek();
  std::int64_t get();
  /// Whether the end is known to be next, without waiting for input.
  bool is_at_end_now();

  /// A reader works on `text`, and then says how much of it it took.
  void begin_reading();
  bool extend() override;
  void consume(std::size_t bytes);

  void write(std::string_view bytes) override;
  void seek(const Position& to);
  /// Makes a standard stream as it was when new. What it has read ahead is dropped.
  void restart();

  bool is_binary() const { return is_binary_; }
  Charset charset() const { return charset_; }
  /// The name that the property `encoding` gives.
  std::string_view encoding() const;
  /// It also applies to what has been read ahead.
  void set_form(bool is_binary, Charset charset);
  /// Has a byte order mark at the start be skipped, and choose the charset. If looking might block,
  /// that is left to the first read.
  void allow_byte_order_mark();

  Access access;
  EofAction eof_action = EofAction::error;
  bool repositions = false;
  bool is_past_end = false;
  Position position;
  Cell file_name = Cell::none();
  std::int64_t id = 0;

 private:
  /// The bytes of a binary stream pass unchanged, as UTF-8 does.
  Charset conversion() const { return is_binary_ ? Charset::utf8 : charset_; }
  void advance(std::string_view passed);
  bool take_byte_order_mark(bool is_last);
  bool fill();
  void decode_more(bool is_last);
  std::string_view unread() const { return std::string_view(buffer_).substr(start_); }

  std::unique_ptr<Device> device_;
  Text buffer_;
  Text undecoded_;  // read from the device, and not yet in the buffer
  std::size_t start_ = 0;
  std::size_t lines_end_ = 0;  // where the last whole line in the buffer ends
  bool is_drained_ = false;    // the device has said that there is no more
  bool may_have_mark_ = false;
  bool is_binary_ = false;
  Charset charset_ = Charset::utf8;
};

}  // namespace mgu::core
