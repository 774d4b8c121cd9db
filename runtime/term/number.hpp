// How numbers are stored, and how they compare. An integer of 61 bits or an ordinary float is held
// in its cell, and any other is interned as a symbol. The make_ functions choose the short form
// whenever it fits, so each integer and each float has exactly one cell.
#pragma once

#include <compare>

#include "runtime/term/symbols.hpp"

namespace mgu::core {

class Heap;

/// An integer as a sign and 64-bit limbs, the least significant first, with no leading zero limb.
struct Magnitude {
  bool negative;
  std::span<const std::uint64_t> limbs;
};

Cell make_integer(Symbols& symbols, Magnitude value);
Cell make_integer(Symbols& symbols, std::int64_t value);
Cell make_float(Symbols& symbols, double value);

Magnitude magnitude_of(const Symbols& symbols, Cell big_integer);
double float_value(const Symbols& symbols, Cell number);
std::optional<std::int64_t> int64_value(const Symbols& symbols, Cell integer);
/// True for -0.0 too.
bool is_negative(const Symbols& symbols, Cell number);

/// Compares by value, exactly, even an integer with a float.
std::partial_ordering compare_numbers(const Symbols& symbols, Cell a, Cell b);
/// The same for two that may both be long: it spends fuel.
std::partial_ordering compare_numbers(Heap& heap, Cell a, Cell b);

}  // namespace mgu::core
