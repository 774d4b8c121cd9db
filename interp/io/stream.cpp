#include "interp/io/stream.hpp"

#include "runtime/term/utf8.hpp"

namespace mgu::core {
namespace {

/// Long text is written in pieces, so that no buffer need hold a copy of it.
constexpr std::size_t piece_size = 16384;

}  // namespace

void Position::advance(std::string_view text) {
  bytes += text.size();
  for (const char byte : text) {
    if (static_cast<signed char>(byte) > '\r') {
      ++characters;
      ++column;
      continue;
    }
    if (utf8::is_continuation(byte)) continue;
    ++characters;
    column = byte == '\t' ? (column | 7U) + 1 : column + 1;
    if (byte == '\n' || byte == '\r') column = 0;
    if (byte == '\n') ++line;
  }
}

void Stream::advance(std::string_view passed) {
  position.advance(passed);
  if (conversion() != Charset::utf8)
    position.bytes += encoded_size(charset_, passed) - passed.size();
}

/// Returns false if it takes more bytes to tell.
bool Stream::take_byte_order_mark(bool is_last) {
  using namespace std::string_view_literals;
  constexpr std::array marks = {std::pair("\xef\xbb\xbf"sv, Charset::utf8),
                                std::pair("\xff\xfe"sv, Charset::utf16le),
                                std::pair("\xfe\xff"sv, Charset::utf16be)};
  const std::string_view start = undecoded_;
  const bool is_utf32 = start.starts_with("\xff\xfe\0\0"sv);
  for (const auto& [mark, marked] : marks) {
    if (start.starts_with(mark) && !is_utf32) {
      undecoded_.erase(0, mark.size());
      position.bytes = mark.size();
      charset_ = marked;
      break;
    }
    if (mark.starts_with(start) && !is_last) return false;
  }
  may_have_mark_ = false;
  return true;
}

bool Stream::fill() {
  if (is_drained_) return false;
  buffer_.erase(0, start_);
  lines_end_ -= std::min(lines_end_, start_);
  start_ = 0;
  const std::size_t old_size = buffer_.size();
  for (bool is_last = false;;) {
    if (!may_have_mark_ || take_byte_order_mark(is_last)) decode_more(is_last);
    if (buffer_.size() > old_size || is_last) break;
    const std::size_t held = undecoded_.size();
    device_->read(undecoded_);
    is_last = undecoded_.size() == held;
  }
  const std::size_t line_end = std::string_view(buffer_).substr(old_size).rfind('\n');
  if (line_end != std::string_view::npos) lines_end_ = old_size + line_end + 1;
  is_drained_ = buffer_.size() == old_size;
  return !is_drained_;
}

/// If memory runs out, it has changed nothing.
void Stream::decode_more(bool is_last) {
  Text decoded(buffer_.get_allocator());
  const bool converts = conversion() != Charset::utf8;
  const std::size_t taken =
      converts ? decode(charset_, undecoded_, is_last, "\xff", decoded) : undecoded_.size();
  Text& more = converts ? decoded : undecoded_;
  if (buffer_.empty()) {
    buffer_.swap(more);
  } else {
    buffer_ += more;
  }
  undecoded_.erase(0, taken);
  undecoded_.shrink_to_fit();
}

std::int64_t Stream::peek() {
  if (unread().empty() && !fill()) return end_of_file;
  if (is_binary_) return static_cast<unsigned char>(unread()[0]);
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
    consume(is_binary_ || code == utf8::invalid ? 1 : utf8::width(unread()[0]));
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
  advance(unread().substr(0, bytes));
  start_ += bytes;
}

void Stream::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const std::string_view piece = utf8::prefix(bytes, piece_size);
    if (conversion() == Charset::utf8) {
      device_->write(piece);
    } else {
      Text encoded(buffer_.get_allocator());
      encode(charset_, piece, encoded);
      device_->write(encoded);
    }
    advance(piece);
    bytes.remove_prefix(piece.size());
  }
}

void Stream::seek(const Position& to) {
  device_->seek(to.bytes);
  buffer_.clear();
  undecoded_.clear();
  start_ = lines_end_ = 0;
  is_drained_ = is_past_end = false;
  position = to;
}

void Stream::restart() {
  seek({});
  if (buffer_.capacity() > piece_size) buffer_.shrink_to_fit();
  eof_action = EofAction::reset;
  file_name = Cell::none();
  may_have_mark_ = is_binary_ = false;
  charset_ = Charset::utf8;
}

std::string_view Stream::encoding() const {
  static constexpr std::array names = {"utf8", "iso_latin_1", "utf16le", "utf16be"};
  return names[static_cast<std::size_t>(charset_)];
}

void Stream::set_form(bool is_binary, Charset charset) {
  if (is_binary == is_binary_ && charset == charset_) return;
  const bool is_bytewise = is_binary || charset == Charset::latin1;
  if (is_input() && device_->can_seek()) {
    // What looked like the mark of UTF-16 was data, if the file is to be read byte by byte.
    seek(is_bytewise && is_utf16(charset_) && position.characters == 0 ? Position()
                                                                       : Position(position));
  } else {
    Text bytes(conversion() == Charset::utf8 ? unread() : "", buffer_.get_allocator());
    if (conversion() != Charset::utf8) encode(charset_, unread(), bytes);
    undecoded_.insert(0, bytes);
    buffer_.clear();
    start_ = lines_end_ = 0;
    is_drained_ = is_drained_ && undecoded_.empty();
  }
  may_have_mark_ = may_have_mark_ && !is_bytewise;
  is_binary_ = is_binary;
  charset_ = charset;
}

void Stream::allow_byte_order_mark() {
  may_have_mark_ = true;
  if (!device_->may_block()) fill();
}

}  // namespace mgu::core
