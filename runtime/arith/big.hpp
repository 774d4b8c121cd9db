// Operations on integers of any size. Long ones work in pieces, so that limits can stop them.
#pragma once

#include <string>
#include <string_view>

#include "runtime/term/heap.hpp"

namespace mgu::core::big {

enum class Operation : std::uint8_t {
  add,
  subtract,
  multiply,
  quotient,        // rounded toward zero
  remainder,       // with the sign of the dividend
  floor_quotient,  // rounded down
  modulo,          // with the sign of the divisor
  bit_and,
  bit_or,
  bit_xor,
  gcd,
};

/// Raises a resource error unless an integer may have this many bits.
void require_bits(const Heap& heap, double count);

Cell apply(Heap& heap, Operation operation, Cell a, Cell b);
/// Multiplies by a power of two, rounding down.
Cell shift(Heap& heap, Cell integer, std::int64_t left);
Cell power(Heap& heap, Cell base, std::uint64_t exponent);

/// The nearest double, or an infinity.
double to_double(Heap& heap, Cell integer);
Cell from_double(Heap& heap, double whole);

std::string to_digits(Heap& heap, Cell integer, unsigned radix);
/// Every character must be a digit of the radix.
Cell from_digits(Heap& heap, std::string_view digits, unsigned radix);

}  // namespace mgu::core::big
