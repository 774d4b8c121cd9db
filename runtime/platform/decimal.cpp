// strtod rounds correctly, but takes its decimal point from the locale. So it is given the number
// without one: 1.25e3 as 125e1.
#include "runtime/platform/decimal.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstdlib>

namespace mgu::core {
namespace {

// A number half way between two doubles has at most 768 significant digits. Of those after that,
// it matters only whether all are zero.
constexpr std::ptrdiff_t most_digits = 768;

bool has_digit(const char* at, const char* last) { return at != last && *at >= '0' && *at <= '9'; }

/// Gives 0, and leaves `at` alone, if no whole exponent is there.
std::int64_t take_exponent(const char*& at, const char* last) {
  constexpr std::int64_t beyond_any_text = std::int64_t{1} << 56U;
  if (at == last || (*at != 'e' && *at != 'E')) return 0;
  const char* digit = at + 1;
  const bool is_negative = digit != last && *digit == '-';
  if (is_negative || (digit != last && *digit == '+')) ++digit;
  std::int64_t exponent = 0;
  for (; has_digit(digit, last); at = ++digit)
    exponent = std::min(exponent * 10 + (*digit - '0'), beyond_any_text);
  return is_negative ? -exponent : exponent;
}

}  // namespace

std::from_chars_result read_decimal_by_strtod(const char* first, const char* last, double& value) {
  const bool is_negative = first != last && *first == '-';
  const char* at = is_negative ? first + 1 : first;
  if (!has_digit(at, last)) return {first, std::errc::invalid_argument};

  std::array<char, most_digits + 32> text{};
  char* end = text.data();
  std::int64_t exponent = 0;
  bool has_dropped_nonzero = false;
  const auto take_digits = [&](int exponent_step) {
    for (; has_digit(at, last); ++at) {
      exponent += exponent_step;
      if (end - text.data() == most_digits) {
        ++exponent;
        has_dropped_nonzero = has_dropped_nonzero || *at != '0';
      } else if (end != text.data() || *at != '0') {
        *end++ = *at;
      }
    }
  };
  take_digits(0);
  if (at != last && *at == '.') {
    ++at;
    take_digits(-1);
  }
  exponent += take_exponent(at, last);

  double magnitude = 0;
  if (end != text.data()) {
    *end++ = has_dropped_nonzero ? '1' : '0';
    *end++ = 'e';
    std::to_chars(end, &text.back(), exponent - 1);
    magnitude = std::strtod(text.data(), nullptr);
    if (magnitude == 0 || std::isinf(magnitude)) return {at, std::errc::result_out_of_range};
  }
  value = is_negative ? -magnitude : magnitude;
  return {at, std::errc()};
}

}  // namespace mgu::core
