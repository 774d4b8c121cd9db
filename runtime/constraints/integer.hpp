// The numbers that bounds are made of: integers of any size, and the two infinities.
//
// No operation overflows or rounds unasked, so no bound is ever clipped. Small integers take a test
// and an instruction. The rest go to runtime/arith/big.hpp, for which an Int carries its heap.
#pragma once

#include <compare>

#include "runtime/arith/big.hpp"

namespace mgu::core::fd {

class Int {
 public:
  static constexpr Cell inf = atoms::minus;
  static constexpr Cell sup = atoms::plus;

  Int(Heap& heap, Cell cell) : cell_(cell), heap_(&heap) {}

  Cell cell() const { return cell_; }
  bool is_small() const { return cell_.is_small(); }
  bool is_finite() const { return !cell_.is_atom(); }
  std::int64_t small() const { return cell_.small_value(); }
  /// Another number on the same heap.
  Int with(Cell cell) const { return {*heap_, cell}; }
  Int with(std::int64_t small) const { return with(Cell::small(small)); }

  friend bool operator==(Int a, Int b) { return a.cell_ == b.cell_; }
  friend bool operator==(Int a, int b) { return a.cell_ == Cell::small(b); }
  [[gnu::always_inline]] friend std::strong_ordering operator<=>(Int a, Int b) {
    if (Cell::both_small(a.cell_, b.cell_)) [[likely]]
      return a.cell_.ordinal() <=> b.cell_.ordinal();
    return compare_large(a, b) <=> 0;
  }
  [[gnu::always_inline]] friend std::strong_ordering operator<=>(Int a, int b) {
    return a <=> a.with(b);
  }

  /// Infinities of opposite signs must not be added. An infinity times zero is zero.
  friend Int operator+(Int a, Int b) { return apply<Cell::add, big::Operation::add>(a, b); }
  friend Int operator-(Int a, Int b) {
    return apply<Cell::subtract, big::Operation::subtract>(a, b);
  }
  friend Int operator*(Int a, Int b) {
    return apply<Cell::multiply, big::Operation::multiply>(a, b);
  }
  friend Int operator+(Int a, int b) { return a + a.with(b); }
  friend Int operator-(Int a, int b) { return a - a.with(b); }
  friend Int operator*(Int a, int b) { return a * a.with(b); }
  friend Int operator-(Int a) { return a.with(0) - a; }

  /// The divisor is not zero, and at most one of the two is infinite.
  friend Int floor_div(Int a, Int b);
  friend Int truncated_div(Int a, Int b);
  /// These take finite numbers. The modulus has the sign of the divisor.
  friend Int modulo(Int a, Int b);
  friend Int gcd(Int a, Int b);
  friend Int power(Int base, std::uint64_t exponent);
  /// The bits in its magnitude.
  std::size_t bit_length() const;

 private:
  template <auto OnSmall, big::Operation OnLarge>
  [[gnu::always_inline]] static Int apply(Int a, Int b) {
    Cell result = Cell::none();
    if (Cell::both_small(a.cell_, b.cell_) && OnSmall(a.cell_, b.cell_, result)) [[likely]]
      return a.with(result);
    return a.with(apply_to_large(OnLarge, a, b));
  }
  static Cell apply_to_large(big::Operation operation, Int a, Int b);
  static int compare_large(Int a, Int b);

  Cell cell_;
  Heap* heap_;
};

inline std::int64_t floor_div(std::int64_t a, std::int64_t b) {
  if (b == 1) return a;
  return a / b - (a % b != 0 && (a < 0) != (b < 0) ? 1 : 0);
}

template <class Number>
Number ceiling_div(Number a, Number b) {
  return -floor_div(-a, b);
}

inline Int abs(Int n) { return n < 0 ? -n : n; }
inline Int min(Int a, Int b) { return b < a ? b : a; }
inline Int max(Int a, Int b) { return a < b ? b : a; }

/// The largest integer whose power is at most `n`, which is not negative.
Int floor_root(Int n, std::uint64_t exponent);

}  // namespace mgu::core::fd
