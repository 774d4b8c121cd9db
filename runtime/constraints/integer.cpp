#include "runtime/constraints/integer.hpp"

#include <numeric>

#include "runtime/term/number.hpp"

namespace mgu::core::fd {
namespace {

using big::Operation;

Cell infinity(bool is_negative) { return is_negative ? Int::inf : Int::sup; }

}  // namespace

int Int::compare_large(Int a, Int b) {
  if (a == b) return 0;
  if (a.cell_ == inf || b.cell_ == sup) return -1;
  if (a.cell_ == sup || b.cell_ == inf) return 1;
  return compare_numbers(*a.heap_, a.cell_, b.cell_) < 0 ? -1 : 1;
}

Cell Int::apply_to_large(Operation operation, Int a, Int b) {
  if (a.is_finite() && b.is_finite()) return big::apply(*a.heap_, operation, a.cell_, b.cell_);
  if (operation == Operation::add) return a.is_finite() ? b.cell_ : a.cell_;
  if (operation == Operation::subtract) return a.is_finite() ? infinity(b > 0) : a.cell_;
  const bool is_negative = (a < 0) != (b < 0);
  if (a == 0 || b == 0) return Cell::small(0);
  if (operation == Operation::multiply || b.is_finite()) return infinity(is_negative);
  return Cell::small(operation == Operation::floor_quotient && is_negative ? -1 : 0);
}

// Dividing the least small integer by -1 gives one that is not small.
Int floor_div(Int a, Int b) {
  if (!Cell::both_small(a.cell_, b.cell_))
    return a.with(Int::apply_to_large(Operation::floor_quotient, a, b));
  return b == -1 ? -a : a.with(floor_div(a.small(), b.small()));
}

Int truncated_div(Int a, Int b) {
  if (!Cell::both_small(a.cell_, b.cell_))
    return a.with(Int::apply_to_large(Operation::quotient, a, b));
  return b == -1 ? -a : a.with(a.small() / b.small());
}

Int modulo(Int a, Int b) {
  if (!Cell::both_small(a.cell_, b.cell_))
    return a.with(Int::apply_to_large(Operation::modulo, a, b));
  return a.with(a.small() - floor_div(a.small(), b.small()) * b.small());
}

Int gcd(Int a, Int b) {
  if (!Cell::both_small(a.cell_, b.cell_)) return a.with(Int::apply_to_large(Operation::gcd, a, b));
  return a.with(make_integer(a.heap_->symbols, std::gcd(a.small(), b.small())));
}

Int power(Int base, std::uint64_t exponent) {
  if (base.bit_length() <= 1 && exponent > 2) exponent = 2 - exponent % 2;
  if (exponent > 60) return base.with(big::power(*base.heap_, base.cell_, exponent));
  Int result = base.with(1);
  for (; exponent > 0; --exponent) result = result * base;
  return result;
}

std::size_t Int::bit_length() const {
  if (is_small())
    return static_cast<std::size_t>(std::bit_width(static_cast<std::uint64_t>(std::abs(small()))));
  const std::span<const std::uint64_t> limbs = magnitude_of(heap_->symbols, cell_).limbs;
  return limbs.size() * 64 - static_cast<std::size_t>(std::countl_zero(limbs.back()));
}

// Newton's method, from above.
Int floor_root(Int n, std::uint64_t exponent) {
  if (!n.is_finite() || n <= 1 || exponent == 1) return n;
  if (exponent >= n.bit_length()) return n.with(1);
  const Int degree = n.with(Cell::small(exponent));
  Int root = power(n.with(2), n.bit_length() / exponent + 1);
  while (true) {
    const Int next =
        floor_div(root * (degree - 1) + floor_div(n, power(root, exponent - 1)), degree);
    if (next >= root) return root;
    root = next;
  }
}

}  // namespace mgu::core::fd
