// Streams (ISO 7.10): a device, a buffer and a position.
#pragma once

#include <memory>

#include "interp/syntax/lexer.hpp"
#include "interp/syntax/writer.hpp"

namespace mgu::core {

using Text = std::basic_string<char, std::char_traits<char>, Charged<char>>;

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
      : access(how), device_(std::move(source_or_sink)), buffer_(account) {}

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
  void skip_byte_order_mark();

  Access access;
  EofAction eof_action = EofAction::error;
  bool is_binary = false;
  bool is_latin1 = false;
  bool repositions = false;
  bool is_past_end = false;
  Position position;
  Cell file_name = Cell::none();
  std::int64_t id = 0;

 private:
  /// Each byte is a character.
  bool is_narrow() const { return is_latin1 && !is_binary; }
  bool fill();
  std::string_view unread() const { return std::string_view(buffer_).substr(start_); }

  std::unique_ptr<Device> device_;
  Text buffer_;
  std::size_t start_ = 0;
  std::size_t lines_end_ = 0;  // where the last whole line in the buffer ends
  bool is_drained_ = false;    // the device has said that there is no more
};

}  // namespace mgu::core
