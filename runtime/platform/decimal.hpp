// Reading a float from decimal text. Not every C++ library has std::from_chars for double.
#pragma once

#include <charconv>

namespace mgu::core {

/// As std::from_chars, for text of the form [-]DIGITS[.DIGITS][e[+|-]DIGITS].
std::from_chars_result read_decimal_by_strtod(const char* first, const char* last, double& value);

/// The same, by the quickest means. It rounds correctly and ignores the locale.
inline std::from_chars_result read_decimal(const char* first, const char* last, double& value) {
#ifdef __cpp_lib_to_chars
  return std::from_chars(first, last, value);
#else
  return read_decimal_by_strtod(first, last, value);
#endif
}

}  // namespace mgu::core
