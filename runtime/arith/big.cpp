// Signs, and the way from cells to limbs and back. An operand is read where the symbol table keeps
// it. A result is made in scratch limbs, and then interned.
#include "runtime/arith/big.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "runtime/arith/natural.hpp"
#include "runtime/term/fault.hpp"
#include "runtime/term/number.hpp"

namespace mgu::core::big {
namespace {

using limbs::Limb;
using limbs::View;
using natural::Scratch;

/// Any integer as a sign and limbs.
class Operand : public Magnitude {
 public:
  Operand(const Heap& heap, Cell integer) : Magnitude{} {
    if (integer.is_small()) {
      negative = integer.small_value() < 0;
      small_ = static_cast<Limb>(std::abs(integer.small_value()));
      limbs = {&small_, small_ == 0 ? 0U : 1U};
    } else {
      // Field by field: a wide load of what was just stored in parts would stall.
      const Magnitude stored = magnitude_of(heap.symbols, integer);
      negative = stored.negative;
      limbs = {stored.limbs.data(), stored.limbs.size()};
    }
  }
  Operand(const Operand&) = delete;
  Operand& operator=(const Operand&) = delete;
  ~Operand() = default;

 private:
  Limb small_ = 0;
};

std::size_t bits(View value) {
  if (value.empty()) return 0;
  return value.size() * 64 - static_cast<std::size_t>(std::countl_zero(value.back()));
}

/// Whether any of the `count` lowest bits is set. There must be more bits than that.
bool has_low_bits(View value, std::size_t count) {
  const auto lowest = std::ranges::find_if(value, [](Limb limb) { return limb != 0; });
  return static_cast<std::size_t>((lowest - value.begin()) * 64 + std::countr_zero(*lowest)) <
         count;
}

Cell save(Heap& heap, bool negative, View value) {
  heap.spend(value.size() * 4);
  value = limbs::trimmed(value);
  return make_integer(heap.symbols, {negative, {value.data(), value.size()}});
}

Cell sum(Heap& heap, const Magnitude& a, const Magnitude& b) {
  const bool swaps = limbs::is_less(a.limbs, b.limbs);
  const Magnitude& x = swaps ? b : a;
  const Magnitude& y = swaps ? a : b;
  const Scratch result(heap, x.limbs.size() + 1);
  const auto operation = x.negative == y.negative ? limbs::add : limbs::subtract;
  result.all().back() = operation(result.data(), x.limbs, y.limbs);
  return save(heap, x.negative, result.all());
}

Cell product(Heap& heap, const Magnitude& x, const Magnitude& y) {
  const Scratch result(heap, x.limbs.size() + y.limbs.size());
  natural::multiply(heap, result.all(), x.limbs, y.limbs);
  return save(heap, x.negative != y.negative, result.all());
}

/// One less than minus `value`: what rounding down makes of an inexact negative quotient.
Cell below_negated(Heap& heap, View value) {
  const Limb one = 1;
  return sum(heap, {true, limbs::trimmed(value)}, {true, {&one, 1}});
}

Cell divide(Heap& heap, Operation operation, const Magnitude& x, const Magnitude& y) {
  const natural::Division division(heap, x.limbs, y.limbs);
  const bool negative = x.negative != y.negative;
  if (negative && !division.remainder.empty()) {  // only then does the way of rounding matter
    if (operation == Operation::floor_quotient) return below_negated(heap, division.quotient);
    if (operation == Operation::modulo) return sum(heap, {x.negative, division.remainder}, y);
  }
  if (operation == Operation::quotient || operation == Operation::floor_quotient)
    return save(heap, negative, division.quotient);
  return save(heap, x.negative, division.remainder);
}

Cell gcd(Heap& heap, View a, View b) {
  const Scratch room(heap, 2 * std::max(a.size(), b.size()));
  return save(heap, false, natural::gcd(heap, room.data(), a, b));
}

/// Turns a magnitude into its two's complement or back again, a limb at a time from the lowest.
class Complement {
 public:
  explicit Complement(bool negative) : flip_(negative ? ~Limb{0} : 0), carry_(negative ? 1 : 0) {}

  Limb operator()(Limb limb) {
    limb = (limb ^ flip_) + carry_;
    carry_ &= limb == 0 ? 1 : 0;
    return limb;
  }

 private:
  Limb flip_;
  Limb carry_;
};

Cell bitwise(Heap& heap, Operation operation, const Magnitude& x, const Magnitude& y) {
  std::size_t size = std::max(x.limbs.size(), y.limbs.size());
  for (const Magnitude* mask : {&x, &y}) {
    if (operation == Operation::bit_and && !mask->negative)
      size = std::min(size, mask->limbs.size());
  }
  const auto combine = [operation](Limb a, Limb b) {
    if (operation == Operation::bit_and) return a & b;
    return operation == Operation::bit_or ? a | b : a ^ b;
  };
  const bool negative = combine(x.negative ? 1 : 0, y.negative ? 1 : 0) != 0;
  const Scratch result(heap, size + (negative ? 1 : 0));
  Complement left(x.negative);
  Complement right(y.negative);
  Complement back(negative);
  for (std::size_t n = 0; n < result.all().size(); ++n) {
    result.data()[n] = back(combine(left(n < x.limbs.size() ? x.limbs[n] : 0),
                                    right(n < y.limbs.size() ? y.limbs[n] : 0)));
  }
  return save(heap, negative, result.all());
}

Cell shift_left(Heap& heap, const Magnitude& x, std::size_t count) {
  require_bits(heap, static_cast<double>(bits(x.limbs)) + static_cast<double>(count));
  const Scratch result(heap, count / 64 + x.limbs.size() + 1);
  Limb* above_zeros = std::fill_n(result.data(), count / 64, Limb{0});
  result.all().back() = limbs::multiply_by_limb(above_zeros, x.limbs, Limb{1} << count % 64);
  return save(heap, x.negative, result.all());
}

Cell shift_right(Heap& heap, const Magnitude& x, std::size_t count) {
  if (count >= bits(x.limbs)) return Cell::small(x.negative ? -1 : 0);
  const View kept = x.limbs.subspan(count / 64);
  const Scratch result(heap, kept.size());
  limbs::shift_right(result.data(), kept, count % 64);
  if (x.negative) {
    heap.spend(count / 64);
    if (has_low_bits(x.limbs, count)) return below_negated(heap, result.all());
  }
  return save(heap, x.negative, result.all());
}

}  // namespace

// A result may take a thirty-second of the cap: a longer one would take minutes to compute.
void require_bits(const Heap& heap, double count) {
  constexpr std::size_t max_bits = std::size_t{1} << 27U;
  if (count > static_cast<double>(std::min(max_bits, heap.account.limit() / 4)))
    throw resource_error(atoms::memory);
  heap.account.require(static_cast<std::size_t>(count) / 2);  // the result and three temporaries
}

Cell apply(Heap& heap, Operation operation, Cell a, Cell b) {
  const Operand x(heap, a);
  const Operand y(heap, b);
  const std::size_t x_bits = bits(x.limbs);
  const std::size_t y_bits = bits(y.limbs);
  const bool grows = operation == Operation::multiply;
  require_bits(heap, static_cast<double>(grows ? x_bits + y_bits : std::max(x_bits, y_bits)));
  switch (operation) {
    case Operation::add: return sum(heap, x, y);
    case Operation::subtract: return sum(heap, x, {!y.negative, {y.limbs.data(), y.limbs.size()}});
    case Operation::multiply: return product(heap, x, y);
    case Operation::quotient:
    case Operation::remainder:
    case Operation::floor_quotient:
    case Operation::modulo: return divide(heap, operation, x, y);
    case Operation::bit_and:
    case Operation::bit_or:
    case Operation::bit_xor: return bitwise(heap, operation, x, y);
    case Operation::gcd: break;
  }
  return gcd(heap, x.limbs, y.limbs);
}

Cell shift(Heap& heap, Cell integer, std::int64_t left) {
  const Operand x(heap, integer);
  if (x.limbs.empty()) return integer;
  const auto count = static_cast<std::size_t>(left);
  return left >= 0 ? shift_left(heap, x, count) : shift_right(heap, x, 0 - count);
}

Cell power(Heap& heap, Cell base, std::uint64_t exponent) {
  const Operand x(heap, base);
  const double base_bits = base.is_small() ? std::log2(std::abs(to_double(heap, base)))
                                           : static_cast<double>(bits(x.limbs));
  const double count = std::max(base_bits, 0.0) * static_cast<double>(exponent);
  require_bits(heap, count);
  const Scratch room(heap, 2 * (static_cast<std::size_t>(count) / 64 + 3));
  return save(heap, x.negative && exponent % 2 == 1,
              natural::power(heap, room.all(), x.limbs, exponent));
}

double to_double(Heap& heap, Cell integer) {
  if (integer.is_small()) return static_cast<double>(integer.small_value());
  const auto [negative, value] = magnitude_of(heap.symbols, integer);
  double size = HUGE_VAL;
  if (bits(value) <= std::numeric_limits<double>::max_exponent) {
    // Keep 63 bits, the last of them sticky, so that the conversion rounds once and rightly.
    const std::size_t dropped = bits(value) - std::min<std::size_t>(bits(value), 63);
    std::array<Limb, 2> leading{};
    limbs::shift_right(leading.data(), value.subspan(dropped / 64), dropped % 64);
    size = std::ldexp(static_cast<double>(leading[0] | Limb{has_low_bits(value, dropped)}),
                      static_cast<int>(dropped));
  }
  return negative ? -size : size;
}

Cell from_double(Heap& heap, double whole) {
  if (std::abs(whole) < 0x1p60) return Cell::small(static_cast<std::int64_t>(whole));
  int exponent = 0;
  const double mantissa = std::ldexp(std::frexp(whole, &exponent), 53);
  return shift(heap, Cell::small(static_cast<std::int64_t>(mantissa)), exponent - 53);
}

}  // namespace mgu::core::big
