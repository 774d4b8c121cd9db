// The classes of characters (ISO 6.5), extended to Unicode.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace mgu::core {

enum class CharClass : std::uint8_t {
  small_letter,    // any letter that is not a capital
  capital_letter,  // and the underscore
  digit,
  continuing,  // marks, and the digits of other scripts
  symbol,
  solo,
  punctuation,
  quote,
  layout,
  other,
};

CharClass classify_beyond_ascii(char32_t code);

inline CharClass classify(char32_t code) {
  static constexpr auto ascii = [] {
    std::array<CharClass, 128> table{};
    table.fill(CharClass::other);
    const auto set = [&](std::string_view members, CharClass kind) {
      for (const char member : members) table.at(static_cast<std::size_t>(member)) = kind;
    };
    set("abcdefghijklmnopqrstuvwxyz", CharClass::small_letter);
    set("ABCDEFGHIJKLMNOPQRSTUVWXYZ_", CharClass::capital_letter);
    set("0123456789", CharClass::digit);
    set("#$&*+-./:<=>?@^~\\", CharClass::symbol);
    set("!;", CharClass::solo);
    set("()[]{},|", CharClass::punctuation);
    set("'\"`", CharClass::quote);
    set(" \t\n\r\v\f", CharClass::layout);
    return table;
  }();
  return code < ascii.size() ? ascii[code] : classify_beyond_ascii(code);
}

inline bool is_alphanumeric(char32_t code) { return classify(code) <= CharClass::continuing; }
inline bool is_symbol(char32_t code) { return classify(code) == CharClass::symbol; }
inline bool is_layout(char32_t code) { return classify(code) == CharClass::layout; }
constexpr bool is_control_code(char32_t code) {
  return code < 0x20 || (code >= 0x7f && code < 0xa0);
}

/// What a word processor puts in place of a plain quote.
constexpr bool is_typographic_quote(char32_t code) {
  return (code >= U'‘' && code <= U'‟') || code == U'«' || code == U'»' || code == U'‹' ||
         code == U'›';
}

/// Of the characters that only continue a name: whether it is a vowel sign or a digit.
bool is_sign_or_digit(char32_t code);
/// The columns that it takes on a terminal.
std::size_t display_width(char32_t code);
bool is_lower(char32_t code);
bool is_upper(char32_t code);
char32_t to_lower(char32_t code);
char32_t to_upper(char32_t code);

/// 36 for a character that is no digit in any radix.
constexpr unsigned digit_weight(char32_t code) {
  if (code >= '0' && code <= '9') return code - '0';
  if (code >= 'a' && code <= 'z') return code - 'a' + 10;
  return code >= 'A' && code <= 'Z' ? code - 'A' + 10 : 36;
}

}  // namespace mgu::core
