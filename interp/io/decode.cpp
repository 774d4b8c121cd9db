#include "interp/io/decode.hpp"

#include <algorithm>

#include "interp/syntax/characters.hpp"
#include "runtime/term/utf8.hpp"

namespace mgu::core {
namespace {

constexpr std::size_t probe_size = 4096;
constexpr char32_t replacement = 0xfffd;

/// Windows-1252 is Latin-1 but for these, from 0x80.
constexpr std::u16string_view windows_row =
    u"€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";

/// For UTF-16, the offset of the high byte in each pair. With no mark, it goes by the zero bytes.
std::optional<std::size_t> utf16_order(std::string_view bytes) {
  if (bytes.starts_with("\xff\xfe")) return 1;
  if (bytes.starts_with("\xfe\xff")) return 0;
  std::array<std::size_t, 2> zeros{};
  const std::string_view probe = bytes.substr(0, probe_size);
  for (std::size_t at = 0; at < probe.size(); ++at) zeros.at(at % 2) += probe[at] == 0 ? 1U : 0U;
  for (const std::size_t high : {0U, 1U}) {
    if (zeros.at(high) * 3 > probe.size() && zeros.at(1 - high) * 50 < probe.size()) return high;
  }
  return std::nullopt;
}

void decode_utf16(Text& bytes, std::size_t high) {
  Text text(bytes.get_allocator());
  const auto unit = [&](std::size_t at) -> char32_t {
    if (at + 1 >= bytes.size()) return replacement;
    return static_cast<unsigned char>(bytes[at + high]) * 256U +
           static_cast<unsigned char>(bytes[at + 1 - high]);
  };
  for (std::size_t at = 0; at < bytes.size(); at += 2) {
    char32_t code = unit(at);
    if (code >> 10U == 0x36 && unit(at + 2) >> 10U == 0x37) {
      at += 2;
      code = 0x10000 + ((code & 0x3ffU) << 10U | (unit(at) & 0x3ffU));
    }
    utf8::append(text, utf8::is_scalar(code) ? code : replacement);
  }
  bytes.swap(text);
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
  if (const auto high = utf16_order(bytes)) decode_utf16(bytes, *high);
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
