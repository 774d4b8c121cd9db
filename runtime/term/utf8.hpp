// UTF-8, the form of all text inside the engine.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace mgu::core::utf8 {

constexpr char32_t invalid = 0xffffffff;

constexpr bool is_scalar(long long code) {
  return code >= 0 && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
}

constexpr bool is_continuation(char byte) { return (static_cast<unsigned char>(byte) >> 6U) == 2; }

/// The bytes in the character that starts with this one.
constexpr std::size_t width(char first) {
  const auto byte = static_cast<unsigned char>(first);
  if (byte < 0xc2 || byte > 0xf4) return 1;
  if (byte < 0xe0) return 2;
  return byte < 0xf0 ? 3 : 4;
}

/// Reads the character at `at` and steps over it. A bad byte gives `invalid` and is one step.
constexpr char32_t decode(std::string_view text, std::size_t& at) {
  const auto first = static_cast<unsigned char>(text[at]);
  const std::size_t size = width(text[at++]);
  if (first < 0x80) return first;
  if (size == 1 || at + size - 1 > text.size()) return invalid;
  char32_t code = first & (0x7fU >> size);
  for (std::size_t i = 0; i + 1 < size; ++i) {
    if (!is_continuation(text[at + i])) return invalid;
    code = code << 6U | (static_cast<unsigned char>(text[at + i]) & 0x3fU);
  }
  if (!is_scalar(code) || (size == 3 && code < 0x800) || (size == 4 && code < 0x10000)) {
    return invalid;
  }
  at += size - 1;
  return code;
}

constexpr char32_t first(std::string_view text) {
  std::size_t at = 0;
  return decode(text, at);
}

template <class String>
void append(String& text, char32_t code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  unsigned rest = 1 + static_cast<unsigned>(code >= 0x800) + static_cast<unsigned>(code >= 0x10000);
  text += static_cast<char>((0xff80U >> rest) | code >> (6 * rest));
  while (rest-- > 0) text += static_cast<char>(0x80U | (code >> (6 * rest) & 0x3fU));
}

/// Counts the bytes that are no continuation.
constexpr std::size_t length(std::string_view text) {
  std::size_t count = 0;
  for (const char byte : text) count += static_cast<signed char>(byte) >= -0x40 ? 1U : 0U;
  return count;
}

/// The offset that is `count` characters after `at`.
constexpr std::size_t advance(std::string_view text, std::size_t at, std::size_t count) {
  for (; count > 0 && at < text.size(); --count) at += width(text[at]);
  return at;
}

/// At most `size` bytes, and whole characters.
constexpr std::string_view prefix(std::string_view text, std::size_t size) {
  while (size < text.size() && size > 0 && is_continuation(text[size])) --size;
  return text.substr(0, size);
}

/// With U+FFFD in place of each bad byte.
inline std::string repaired(std::string_view text) {
  std::string valid;
  for (std::size_t at = 0; at < text.size();) {
    const char32_t code = decode(text, at);
    append(valid, code == invalid ? U'\ufffd' : code);
  }
  return valid;
}

constexpr bool is_valid(std::string_view text) {
  for (std::size_t at = 0; at < text.size();) {
    if (decode(text, at) == invalid) return false;
  }
  return true;
}

}  // namespace mgu::core::utf8
