#include "interp/io/charset.hpp"

#include "runtime/term/fault.hpp"
#include "runtime/term/utf8.hpp"

namespace mgu::core {
namespace {

// UTF-16 spells a code from 0x10000 up as a pair of surrogates, with ten bits of it in each.
constexpr char32_t first_paired = 0x10000;
constexpr char32_t high_surrogate = 0xd800;
constexpr char32_t low_surrogate = 0xdc00;
constexpr char32_t ten_bits = 0x3ff;

}  // namespace

std::size_t decode(Charset charset, std::string_view bytes, bool is_last, std::string_view bad,
                   Text& text) {
  if (charset == Charset::latin1) {
    for (const char byte : bytes) utf8::append(text, static_cast<unsigned char>(byte));
    return bytes.size();
  }
  const std::size_t high = charset == Charset::utf16le ? 1 : 0;
  const auto unit = [&](std::size_t at) -> char32_t {
    if (at + 1 >= bytes.size()) return utf8::invalid;
    return static_cast<unsigned char>(bytes[at + high]) * 256U +
           static_cast<unsigned char>(bytes[at + 1 - high]);
  };
  for (std::size_t at = 0; at < bytes.size(); at += 2) {
    char32_t code = unit(at);
    const bool starts_pair = (code & ~ten_bits) == high_surrogate;
    if (!is_last && at + (starts_pair ? 4 : 2) > bytes.size()) return at;
    if (starts_pair && (unit(at + 2) & ~ten_bits) == low_surrogate) {
      at += 2;
      code = first_paired + ((code & ten_bits) << 10U | (unit(at) & ten_bits));
    }
    if (utf8::is_scalar(code)) {
      utf8::append(text, code);
    } else {
      text += bad;
    }
  }
  return bytes.size();
}

void encode(Charset charset, std::string_view text, Text& bytes) {
  const auto put = [&](char32_t unit) {
    if (charset == Charset::utf16be) bytes += static_cast<char>(unit >> 8U);
    bytes += static_cast<char>(unit);
    if (charset == Charset::utf16le) bytes += static_cast<char>(unit >> 8U);
  };
  for (std::size_t at = 0; at < text.size();) {
    char32_t code = utf8::decode(text, at);
    if (charset == Charset::latin1 && code > 0xff) throw representation_error(atoms::character);
    if (code >= first_paired) {
      if (code != utf8::invalid) put(high_surrogate | (code - first_paired) >> 10U);
      code = low_surrogate | (code & ten_bits);
    }
    put(code);
  }
}

std::size_t encoded_size(Charset charset, std::string_view text) {
  if (charset == Charset::utf8) return text.size();
  std::size_t units = utf8::length(text);
  if (charset == Charset::latin1) return units;
  for (const char byte : text) units += utf8::width(byte) / 4;  // the second of a pair
  return 2 * units;
}

}  // namespace mgu::core
