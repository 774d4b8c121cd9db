#include "interp/io/decode.hpp"

#include <algorithm>

#include "interp/syntax/characters.hpp"
#include "runtime/term/utf8.hpp"

namespace mgu::core {
namespace {

constexpr std::size_t probe_size = 4096;

/// Windows-1252 is Latin-1 but for these, from 0x80.
constexpr std::u16string_view windows_row =
    u"€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";

/// With no byte order mark, it goes by the zero bytes.
std::optional<Charset> utf16_order(std::string_view bytes) {
  if (bytes.starts_with("\xff\xfe")) return Charset::utf16le;
  if (bytes.starts_with("\xfe\xff")) return Charset::utf16be;
  std::array<std::size_t, 2> zeros{};
  const std::string_view probe = bytes.substr(0, probe_size);
  for (std::size_t at = 0; at < probe.size(); ++at) zeros.at(at % 2) += probe[at] == 0 ? 1U : 0U;
  for (const std::size_t high : {0U, 1U}) {
    if (zeros.at(high) * 3 > probe.size() && zeros.at(1 - high) * 50 < probe.size())
      return high == 1 ? Charset::utf16le : Charset::utf16be;
  }
  return std::nullopt;
}

bool looks_binary(std::string_view text) {
  const std::string_view probe = text.substr(0, probe_size);
  const auto odd = std::ranges::count_if(probe, [](char byte) {
    return static_cast<unsigned char>(byte) < ' ' && !is_layout(static_cast<char32_t>(byte));
  });
  return odd > 3 && static_cast<std::size_t>(odd) * 20 > probe.size();
}

void normalise_line_breaks(Text& text) {
  std::size_t to = text.find('\r');
  if (to == Text::npos) return;
  for (std::size_t from = to; from < text.size(); ++from) {
    if (text[from] == '\r' && text[from + 1] == '\n') continue;
    text[to++] = text[from] == '\r' ? '\n' : text[from];
  }
  text.resize(to);
}

}  // namespace

Decoded decode_source(Text& bytes) {
  if (const std::optional<Charset> charset = utf16_order(bytes)) {
    Text text(bytes.get_allocator());
    decode(*charset, bytes, true, "\ufffd", text);
    bytes.swap(text);
  }
  if (looks_binary(bytes)) return {Encoding::binary, 0};
  if (bytes.starts_with("\xef\xbb\xbf")) bytes.erase(0, 3);
  if (bytes.ends_with('\x1a')) bytes.pop_back();  // how DOS ended a file
  normalise_line_breaks(bytes);
  const bool is_ascii =
      std::ranges::all_of(bytes, [](char byte) { return static_cast<unsigned char>(byte) < 0x80; });
  if (is_ascii || utf8::is_valid(bytes)) return {Encoding::unicode, 0};

  // What is valid UTF-8 stays so, because such files are often a mixture.
  Text text(bytes.get_allocator());
  std::optional<std::size_t> first;
  for (std::size_t at = 0; at < bytes.size();) {
    char32_t code = utf8::decode(bytes, at);
    if (code == utf8::invalid) {
      first = first.value_or(text.size());
      code = static_cast<unsigned char>(bytes[at - 1]);
      if (code < 0xa0) code = windows_row[code - 0x80];
    }
    utf8::append(text, code);
  }
  bytes.swap(text);
  return {Encoding::windows_1252, first.value_or(0)};
}

}  // namespace mgu::core
