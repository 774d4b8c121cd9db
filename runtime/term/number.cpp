#include "runtime/term/number.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <memory>

#include "runtime/term/heap.hpp"

namespace mgu::core {
namespace {

/// Room for the integer part of any double.
using Limbs = std::array<std::uint64_t, 18>;

Magnitude integer_magnitude(const Symbols& symbols, Cell integer, Limbs& scratch) {
  if (!integer.is_small()) return magnitude_of(symbols, integer);
  const std::int64_t value = integer.small_value();
  scratch[0] = static_cast<std::uint64_t>(std::abs(value));
  return {value < 0, std::span(scratch).first(value == 0 ? 0 : 1)};
}

Magnitude whole_magnitude(double whole, Limbs& scratch) {
  std::size_t size = 0;
  for (double rest = std::abs(whole); rest > 0;) {
    scratch.at(size++) = static_cast<std::uint64_t>(std::fmod(rest, 0x1p64));
    rest = std::floor(rest * 0x1p-64);
  }
  return {whole < 0, std::span(scratch).first(size)};
}

std::strong_ordering compare_magnitudes(Magnitude a, Magnitude b) {
  if (a.negative != b.negative) return b.negative <=> a.negative;
  if (a.negative) std::swap(a, b);
  if (a.limbs.size() != b.limbs.size()) return a.limbs.size() <=> b.limbs.size();
  return std::lexicographical_compare_three_way(a.limbs.rbegin(), a.limbs.rend(), b.limbs.rbegin(),
                                                b.limbs.rend());
}

std::partial_ordering compare_with_float(const Symbols& symbols, Cell integer, double real) {
  if (!std::isfinite(real)) return 0.0 <=> real;
  if (integer.is_small() && std::abs(integer.small_value()) < std::int64_t{1} << 53) {
    return static_cast<double>(integer.small_value()) <=> real;
  }
  Limbs left;
  Limbs right;
  const double whole = std::trunc(real);
  const auto order =
      compare_magnitudes(integer_magnitude(symbols, integer, left), whole_magnitude(whole, right));
  return order != 0 ? std::partial_ordering(order) : whole <=> real;
}

}  // namespace

// A big integer's bytes are its limbs, and one byte more if it is negative.
Cell make_integer(Symbols& symbols, Magnitude value) {
  if (value.limbs.empty()) return Cell::small(0);
  const std::uint64_t largest = std::uint64_t{Cell::max_small} + (value.negative ? 1 : 0);
  if (value.limbs.size() == 1 && value.limbs[0] <= largest) {
    return Cell::small(value.negative ? 0 - value.limbs[0] : value.limbs[0]);
  }
  const std::string_view bytes(reinterpret_cast<const char*>(value.limbs.data()),
                               value.limbs.size_bytes());
  if (!value.negative) return symbols.box(Box::big_integer, bytes);
  const auto with_sign = std::make_unique_for_overwrite<char[]>(bytes.size() + 1);
  *std::copy_n(bytes.data(), bytes.size(), with_sign.get()) = '-';
  return symbols.box(Box::big_integer, {with_sign.get(), bytes.size() + 1});
}

Cell make_integer(Symbols& symbols, std::int64_t value) {
  if (Cell::fits(value)) return Cell::small(value);
  const auto bits = static_cast<std::uint64_t>(value);
  const std::uint64_t limb = value < 0 ? 0 - bits : bits;
  return make_integer(symbols, {value < 0, {&limb, 1}});
}

Cell make_float(Symbols& symbols, double value) {
  if (const Cell immediate = Cell::real(value)) return immediate;
  return symbols.box(Box::wide_float, {reinterpret_cast<const char*>(&value), sizeof value});
}

Magnitude magnitude_of(const Symbols& symbols, Cell big_integer) {
  const std::string_view bytes = symbols.text(big_integer);
  return {bytes.size() % 8 != 0,
          {reinterpret_cast<const std::uint64_t*>(bytes.data()), bytes.size() / 8}};
}

double float_value(const Symbols& symbols, Cell number) {
  if (number.tag() == Tag::real) return number.real_value();
  double value = 0;
  std::memcpy(&value, symbols.text(number).data(), sizeof value);
  return value;
}

std::optional<std::int64_t> int64_value(const Symbols& symbols, Cell integer) {
  if (integer.is_small()) return integer.small_value();
  const auto [negative, limbs] = magnitude_of(symbols, integer);
  if (limbs.size() > 1 || limbs[0] - (negative ? 1 : 0) > INT64_MAX) return std::nullopt;
  return static_cast<std::int64_t>(negative ? 0 - limbs[0] : limbs[0]);
}

bool is_negative(const Symbols& symbols, Cell number) {
  if (number.is_small()) return number.small_value() < 0;
  if (number.is(types::real)) return std::signbit(float_value(symbols, number));
  return magnitude_of(symbols, number).negative;
}

std::partial_ordering compare_numbers(Heap& heap, Cell a, Cell b) {
  if (a.is(Box::big_integer) && b.is(Box::big_integer))
    heap.spend(std::min(heap.symbols.text(a).size(), heap.symbols.text(b).size()) / 8);
  return compare_numbers(heap.symbols, a, b);
}

std::partial_ordering compare_numbers(const Symbols& symbols, Cell a, Cell b) {
  if (Cell::both_small(a, b)) return a.ordinal() <=> b.ordinal();
  if (a.is(types::real)) {
    if (b.is(types::real)) return float_value(symbols, a) <=> float_value(symbols, b);
    return 0 <=> compare_with_float(symbols, b, float_value(symbols, a));
  }
  if (b.is(types::real)) return compare_with_float(symbols, a, float_value(symbols, b));
  Limbs left;
  Limbs right;
  return compare_magnitudes(integer_magnitude(symbols, a, left),
                            integer_magnitude(symbols, b, right));
}

}  // namespace mgu::core
