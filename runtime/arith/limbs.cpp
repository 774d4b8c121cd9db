#include "runtime/arith/limbs.hpp"

#include <algorithm>
#include <bit>

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace mgu::core::limbs {
namespace {

Limb low(Wide value) { return static_cast<Limb>(value); }
Limb high(Wide value) { return static_cast<Limb>(value >> 64U); }
Wide join(Limb upper, Limb lower) { return Wide{upper} << 64U | lower; }

/// The bits that a left shift pushes out of a limb. It takes two steps, as `>> 64` is undefined.
Limb pushed_out(Limb limb, unsigned bits) { return limb >> 1U >> (63 - bits); }

/// Adds or subtracts one pair of limbs, taking and leaving a carry or borrow of 0 or 1.
template <bool Subtracts>
[[gnu::always_inline]] inline void with_carry(Limb* out, Limb a, Limb b, unsigned char& carry) {
#ifdef __x86_64__
  // The intrinsic stores the limb itself, as GCC would keep a local variable in memory.
  auto* result = reinterpret_cast<unsigned long long*>(out);
  carry = Subtracts ? _subborrow_u64(carry, a, b, result) : _addcarry_u64(carry, a, b, result);
#else
  const Wide result = Subtracts ? Wide{a} - b - carry : Wide{a} + b + carry;
  carry = high(result) & 1U;
  *out = low(result);
#endif
}

template <bool Subtracts>
Limb add_or_subtract(Limb* out, View a, View b) {
  constexpr std::size_t run = 8;  // within a run, the carry stays in the processor's flag
  const Limb* x = a.data();
  const Limb* y = b.data();
  unsigned char carry = 0;
  for (std::size_t runs = b.size() / run; runs > 0; --runs, out += run, x += run, y += run) {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < run; ++i) with_carry<Subtracts>(out + i, x[i], y[i], carry);
  }
  for (std::size_t n = b.size() % run; n > 0; --n) with_carry<Subtracts>(out++, *x++, *y++, carry);
  const Limb* end = a.data() + a.size();
  while (carry != 0 && x != end) with_carry<Subtracts>(out++, *x++, 0, carry);
  if (out != x) std::copy(x, end, out);
  return carry;
}

/// Adds a * factor to `out`, or subtracts it. Returns the limb to carry or borrow.
template <bool Subtracts>
[[gnu::noinline]] Limb accumulate(Limb* out, View a, Limb factor) {
  const auto step = [](Limb& limb, Limb amount) -> Limb {
    return Subtracts ? __builtin_sub_overflow(limb, amount, &limb)
                     : __builtin_add_overflow(limb, amount, &limb);
  };
  Limb carry = 0;
#pragma GCC unroll 4
  for (const Limb from_a : a) {
    const Wide product = Wide{from_a} * factor;
    Limb limb = *out;
    // The carry goes in last, so that the rest need not wait for the limb before.
    const Limb upper = high(product) + step(limb, low(product));
    carry = upper + step(limb, carry);
    *out++ = limb;
  }
  return carry;
}

/// A sum of products of limbs, which takes three limbs.
struct Column {
  void add(Wide amount) { top += Limb{__builtin_add_overflow(sum, amount, &sum)}; }

  Wide sum = 0;
  Limb top = 0;
};

constexpr std::size_t fewest_for_columns = 8;  // limbs in the shorter factor

/// Comba's order: all the products for one limb of the result are summed in registers. In a square
/// they come in equal pairs, so only half of them are worked out.
void multiply_by_columns(Limb* out, View a, View b) {
  const bool is_square = a.data() == b.data() && a.size() == b.size();
  const std::size_t last = a.size() + b.size() - 1;
  Wide carry = 0;
  for (std::size_t k = 0; k < last; ++k) {
    const std::size_t first = k < b.size() ? 0 : k + 1 - b.size();
    const Limb* end = a.data() + (is_square ? (k + 1) / 2 : std::min(k + 1, a.size()));
    const Limb* y = b.data() + (k + 1 - first);
    Column column;
#pragma GCC unroll 4
    for (const Limb* x = a.data() + first; x != end; ++x) column.add(Wide{*x} * *--y);
    if (is_square) {
      column.top *= 2;
      column.add(column.sum);
      if (k % 2 == 0) column.add(Wide{*end} * *end);
    }
    column.add(carry);
    out[k] = low(column.sum);
    carry = join(column.top, high(column.sum));
  }
  out[last] = low(carry);
}

/// Divides by a limb whose top bit is set, by multiplying with its reciprocal. See Möller and
/// Granlund, "Improved division by invariant integers".
class Reciprocal {
 public:
  explicit Reciprocal(Limb divisor)
      : divisor_(divisor), inverse_(low(join(~divisor, ~Limb{0}) / divisor)) {}

  /// Divides the two limbs (rest, next), and leaves the remainder in `rest`. Needs rest < divisor.
  Limb divide(Limb& rest, Limb next) const {
    const Wide product = Wide{rest} * inverse_;
    const Limb fraction = low(product) + next;
    Limb quotient = high(product) + (rest + 1) + Limb{fraction < next};
    rest = next - quotient * divisor_;
    const Limb too_large = 0 - Limb{rest > fraction};  // a mask, as a branch would be unpredictable
    quotient += too_large;
    rest += too_large & divisor_;
    if (__builtin_expect_with_probability(rest >= divisor_, 0, 0.999)) {
      ++quotient;
      rest -= divisor_;
    }
    return quotient;
  }

 private:
  Limb divisor_;
  Limb inverse_;
};

/// The 127 leading bits of a number that has been shifted left.
Wide leading_bits(View a, unsigned shift) {
  const std::size_t n = a.size();
  return (join(a[n - 1], a[n - 2]) << shift | (n > 2 ? pushed_out(a[n - 3], shift) : 0)) >> 1U;
}

/// One of the two numbers in Euclid's algorithm, as `own` times its first value less `other` times
/// the first value of its partner.
struct Combination {
  /// Subtracts a multiple of the smaller partner, unless that would leave less than 2^64. That
  /// bound keeps the cofactors below 2^63, and so below `leading`: whatever bits follow the
  /// leading ones, they cannot make the whole number negative.
  bool reduce_by(const Combination& partner) {
    // Too small a quotient only costs one more step.
    const Limb quotient = std::max<Limb>(high(leading) / (high(partner.leading) + 1), 1);
    const Wide rest = leading - partner.leading * quotient;
    if (high(rest) == 0) return false;
    leading = rest;
    own += quotient * partner.other;
    other += quotient * partner.own;
    return true;
  }

  /// The next limb of the whole number, from the same limb of both first values.
  Limb next_limb(Limb own_limb, Limb other_limb) {
    const Wide sum = Wide{own} * own_limb - Wide{other} * other_limb + static_cast<Wide>(carry);
    carry = static_cast<std::int64_t>(high(sum));
    return low(sum);
  }

  Wide leading;
  Limb own = 1;
  Limb other = 0;
  std::int64_t carry = 0;
};

}  // namespace

View trimmed(View a) {
  while (!a.empty() && a.back() == 0) a = a.first(a.size() - 1);
  return a;
}

bool is_less(View a, View b) {
  if (a.size() != b.size()) return a.size() < b.size();
  return std::lexicographical_compare(a.rbegin(), a.rend(), b.rbegin(), b.rend());
}

Limb add(Limb* out, View a, View b) { return add_or_subtract<false>(out, a, b); }
Limb subtract(Limb* out, View a, View b) { return add_or_subtract<true>(out, a, b); }

[[gnu::noinline]] Limb multiply_by_limb(Limb* out, View a, Limb factor, Limb carry) {
#pragma GCC unroll 4
  for (const Limb limb : a) {
    const Wide product = Wide{limb} * factor;
    const Limb sum = low(product) + carry;
    carry = high(product) + Limb{sum < carry};
    *out++ = sum;
  }
  return carry;
}

// Both operands are shifted left until the divisor's top bit is set, the dividend as it is read.
Limb divide_by_limb(Limb* out, View a, Limb divisor) {
  if (a.empty()) return 0;
  const auto shift = static_cast<unsigned>(std::countl_zero(divisor));
  const Reciprocal reciprocal(divisor << shift);
  Limb rest = pushed_out(a.back(), shift);
  for (std::size_t i = a.size(); i-- > 0;)
    out[i] = reciprocal.divide(rest, a[i] << shift | (i > 0 ? pushed_out(a[i - 1], shift) : 0));
  return rest >> shift;
}

void shift_right(Limb* out, View a, unsigned bits) {
  if (a.empty()) return;
  for (std::size_t i = 1; i < a.size(); ++i) *out++ = a[i - 1] >> bits | a[i] << 1U << (63 - bits);
  *out = a.back() >> bits;
}

void multiply(Limb* out, View a, View b) {
  if (b.size() >= fewest_for_columns) {
    multiply_by_columns(out, a, b);
    return;
  }
  out[a.size()] = multiply_by_limb(out, a, b[0]);
  for (std::size_t i = 1; i < b.size(); ++i)
    out[a.size() + i] = accumulate<false>(out + i, a, b[i]);
}

// Knuth's Algorithm D.
void divide(Limb* quotient, std::span<Limb> rest, View divisor) {
  const std::size_t n = divisor.size();
  const Reciprocal reciprocal(divisor.back());
  for (std::size_t i = rest.size() - n; i-- > 0;) {
    Limb* window = &rest[i];  // of n + 1 limbs
    Limb guess = ~Limb{0};    // never too small, and at most two too large
    if (Limb left = window[n]; left < divisor.back()) {
      guess = reciprocal.divide(left, window[n - 1]);
      guess -= Limb{Wide{guess} * divisor[n - 2] > join(left, window[n - 2])};
    }
    window[n] -= accumulate<true>(window, divisor, guess);
    for (; window[n] != 0; --guess) window[n] += add(window, {window, n}, divisor);
    quotient[i] = guess;
  }
}

// Euclid's algorithm runs on the leading bits alone, and then its steps are applied all at once.
bool lehmer_step(std::span<Limb> a, std::span<Limb> b) {
  const auto shift = static_cast<unsigned>(std::countl_zero(a.back()));
  Combination x{leading_bits(a, shift)};
  Combination y{leading_bits(b, shift)};
  if (high(y.leading) == 0) return false;
  while (x.leading >= y.leading ? x.reduce_by(y) : y.reduce_by(x)) {
  }
  if (x.other == 0) return false;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const Limb from_a = a[i];
    const Limb from_b = b[i];
    a[i] = x.next_limb(from_a, from_b);
    b[i] = y.next_limb(from_b, from_a);
  }
  return true;
}

}  // namespace mgu::core::limbs
