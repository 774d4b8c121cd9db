#include "interp/syntax/characters.hpp"

#include <utf8proc.h>

#include "runtime/term/utf8.hpp"

namespace mgu::core {
namespace {

utf8proc_int32_t signed_code(char32_t code) { return static_cast<utf8proc_int32_t>(code); }

}  // namespace

CharClass classify_beyond_ascii(char32_t code) {
  if (code == utf8::invalid) return CharClass::other;
  if (code == 0xfeff || code == 0x200b) return CharClass::layout;  // spaces of no width
  switch (utf8proc_category(signed_code(code))) {
    case UTF8PROC_CATEGORY_LU:
    case UTF8PROC_CATEGORY_LT: return CharClass::capital_letter;
    case UTF8PROC_CATEGORY_LL:
    case UTF8PROC_CATEGORY_LM:
    case UTF8PROC_CATEGORY_LO:
    case UTF8PROC_CATEGORY_NL: return CharClass::small_letter;
    case UTF8PROC_CATEGORY_MN:
    case UTF8PROC_CATEGORY_MC:
    case UTF8PROC_CATEGORY_ND:
    case UTF8PROC_CATEGORY_NO:
    case UTF8PROC_CATEGORY_PC: return CharClass::continuing;
    case UTF8PROC_CATEGORY_SM:
    case UTF8PROC_CATEGORY_SC:
    case UTF8PROC_CATEGORY_SK:
    case UTF8PROC_CATEGORY_SO:
    case UTF8PROC_CATEGORY_PD:
    case UTF8PROC_CATEGORY_PS:
    case UTF8PROC_CATEGORY_PE:
    case UTF8PROC_CATEGORY_PI:
    case UTF8PROC_CATEGORY_PF:
    case UTF8PROC_CATEGORY_PO: return CharClass::symbol;
    case UTF8PROC_CATEGORY_ZS:
    case UTF8PROC_CATEGORY_ZL:
    case UTF8PROC_CATEGORY_ZP: return CharClass::layout;
    default: return CharClass::other;
  }
}

// utf8proc lacks Unicode's property Alphabetic, but a mark's combining class comes close to it.
// Classes 1 to 9 are overlays, nuktas and viramas, and those from 200 are accents.
bool is_sign_or_digit(char32_t code) {
  const utf8proc_property_t& property = *utf8proc_get_property(signed_code(code));
  if (property.category == UTF8PROC_CATEGORY_ND) return true;
  const bool is_mark =
      property.category == UTF8PROC_CATEGORY_MN || property.category == UTF8PROC_CATEGORY_MC;
  const int place = property.combining_class;
  return is_mark && property.ignorable == 0 && (place == 0 || (place >= 10 && place < 200));
}

std::size_t display_width(char32_t code) {
  return static_cast<std::size_t>(utf8proc_charwidth(signed_code(code)));
}

bool is_lower(char32_t code) {
  return utf8proc_category(signed_code(code)) == UTF8PROC_CATEGORY_LL;
}
bool is_upper(char32_t code) {
  return utf8proc_category(signed_code(code)) == UTF8PROC_CATEGORY_LU;
}
char32_t to_lower(char32_t code) {
  return static_cast<char32_t>(utf8proc_tolower(signed_code(code)));
}
char32_t to_upper(char32_t code) {
  if (code == U'ß') return code;  // utf8proc gives ẞ, which is not in Unicode's simple mapping
  return static_cast<char32_t>(utf8proc_toupper(signed_code(code)));
}

}  // namespace mgu::core
