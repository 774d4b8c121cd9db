#include "interp/io/stream.hpp"

#include "runtime/term/fault.hpp"
#include "runtime/term/utf8.hpp"

namespace mgu::core {
namespace {

/// The text is UTF-8 even where the device has a byte for each character.
void advance(Position& position, std::string_view text, bool is_latin1) {
  position.advance(text);
  if (is_latin1) position.bytes -= text.size() - utf8::length(text);
}

}  // namespace

void Position::advance(std::string_view text) {
  bytes += text.size();
  for (const char byte : text) {
    if (utf8::is_continuation(byte)) continue;
    ++characters;
    column = byte == '\t' ? (column | 7U) + 1 : column + 1;
    if (byte == '\n' || byte == '\r') column = 0;
    if (byte == '\n') ++line;
  }
}

bool Stream::fill() {
  if (is_drained_) return false;
  buffer_.erase(0, start_);
  lines_end_ -= std::min(lines_end_, start_);
  start_ = 0;
  const std::size_t old_size = buffer_.size();
  device_->read(buffer_);
  if (is_narrow()) {
    const std::string raw(std::string_view(buffer_).substr(old_size));
    buffer_.resize(old_size);
    for (const char byte : raw) utf8::append(buffer_, static_cast<unsigned char>(byte));
  }
  const std::size_t line_end = std::string_view(buffer_).substr(old_size).rfind('\n');
  if (line_end != std::string_view::npos) lines_end_ = old_size + line_end + 1;
  is_drained_ = buffer_.size() == old_size;
  return !is_drained_;
}

std::int64_t Stream::peek() {
  if (unread().empty() && !fill()) return end_of_file;
  if (is_binary) return static_cast<unsigned char>(unread()[0]);
  while (unread().size() < utf8::width(unread()[0]) && fill()) {
  }
  return utf8::first(unread());
}

std::int64_t Stream::get() {
  const std::int64_t code = peek();
  if (code == end_of_file) {
    is_drained_ = eof_action != EofAction::reset;
    is_past_end = true;
  } else {
    consume(is_binary || code == utf8::invalid ? 1 : utf8::width(unread()[0]));
  }
  return code;
}

bool Stream::is_at_end_now() {
  return unread().empty() && (is_drained_ || (!device_->may_block() && !fill()));
}

void Stream::begin_reading() {
  text = is_drained_ ? unread() : unread().substr(0, lines_end_ - std::min(lines_end_, start_));
}

bool Stream::extend() {
  const std::size_t old_size = text.size();
  while (text.size() == old_size && !is_drained_) {
    fill();
    begin_reading();
  }
  return text.size() > old_size;
}

void Stream::consume(std::size_t bytes) {
  advance(position, unread().substr(0, bytes), is_narrow());
  start_ += bytes;
}

void Stream::write(std::string_view bytes) {
  if (is_narrow()) {
    std::string narrow;
    for (std::size_t at = 0; at < bytes.size();) {
      const char32_t code = utf8::decode(bytes, at);
      if (code > 0xff) throw representation_error(atoms::character);
      narrow += static_cast<char>(code);
    }
    device_->write(narrow);
  } else {
    device_->write(bytes);
  }
  advance(position, bytes, is_narrow());
}

void Stream::seek(const Position& to) {
  device_->seek(to.bytes);
  buffer_.clear();
  start_ = lines_end_ = 0;
  is_drained_ = is_past_end = false;
  position = to;
}

void Stream::skip_byte_order_mark() {
  if (device_->may_block() || peek() != 0xfeff) return;
  start_ += 3;
  position.bytes += 3;
}

}  // namespace mgu::core
