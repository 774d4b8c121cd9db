#include "runtime/arith/natural.hpp"

#include <bit>
#include <numeric>

namespace mgu::core::natural {
namespace {

using limbs::trimmed;
using Limbs = std::span<Limb>;

// Below these numbers of limbs, the schoolbook methods are faster than halving.
constexpr std::size_t short_factor = 56;
constexpr std::size_t short_quotient = 48;
/// The most products of two limbs in one piece of work: a few milliseconds.
constexpr std::size_t longest_piece = std::size_t{1} << 22U;

constexpr std::array<Limb, 1> one = {1};

Limb add_to(Limbs a, View b) { return limbs::add(a.data(), a, b); }
Limb subtract_from(Limbs a, View b) { return limbs::subtract(a.data(), a, b); }

/// Powers of two and of ten end in many zero limbs, which products and quotients can skip.
std::size_t low_zeros(View a) {
  std::size_t count = 0;
  while (count < a.size() && a[count] == 0) ++count;
  return count;
}

/// Karatsuba's method: three products of half the size. Both factors are longer than `half`.
void multiply_halves(Heap& heap, Limbs out, View a, View b, std::size_t half) {
  const Scratch scratch(heap, 4 * (half + 1));
  const Limbs a_sum = scratch.all().first(half + 1);
  const Limbs b_sum = scratch.all().subspan(half + 1, half + 1);
  const Limbs middle = scratch.all().subspan(2 * (half + 1));
  const Limbs low = out.first(2 * half);
  const Limbs high = out.subspan(2 * half);
  a_sum[half] = limbs::add(a_sum.data(), a.first(half), a.subspan(half));
  const bool is_square = a.data() == b.data() && a.size() == b.size();
  if (!is_square) b_sum[half] = limbs::add(b_sum.data(), b.first(half), b.subspan(half));
  multiply(heap, middle, a_sum, is_square ? a_sum : b_sum);
  multiply(heap, low, a.first(half), b.first(half));
  multiply(heap, high, a.subspan(half), b.subspan(half));
  subtract_from(middle, low);
  subtract_from(middle, high);
  add_to(out.subspan(half), trimmed(middle));
}

/// Does what limbs::divide() does, by Burnikel and Ziegler's recursion.
void divide(Heap& heap, Limb* quotient, Limbs rest, View divisor) {
  const std::size_t n = divisor.size();
  const std::size_t size = rest.size() - n;  // of the quotient
  heap.spend(rest.size() * 4);
  if (size == 1 || (size < short_quotient && size * n <= longest_piece)) {
    heap.spend(size * n / 4);
    limbs::divide(quotient, rest, divisor);
    return;
  }
  if (size >= n) {
    divide(heap, quotient + size / 2, rest.subspan(size / 2), divisor);
    divide(heap, quotient, rest.first(n + size / 2), divisor);
    return;
  }
  // The divisor's leading limbs give a quotient that is at most two too large. So it may overflow
  // its limbs, by a bit that the correction takes away again.
  const View leading = divisor.last(size);
  const View ignored = divisor.first(n - size);
  const bool overflows = !limbs::is_less(rest.last(size), leading);
  if (overflows) subtract_from(rest.last(size), leading);
  divide(heap, quotient, rest.last(2 * size), leading);

  const Limbs remainder = rest.first(n);
  const Scratch excess(heap, n);
  multiply(heap, excess.all(), {quotient, size}, ignored);
  Limb borrow = subtract_from(remainder, excess.all());
  if (overflows) borrow += subtract_from(remainder.subspan(size), ignored);
  for (; borrow != 0; borrow -= add_to(remainder, divisor)) subtract_from({quotient, size}, one);
}

/// Copies a number, and pads it with zeros.
void assign(Limbs to, View from) {
  std::fill(std::copy(from.begin(), from.end(), to.begin()), to.end(), 0);
}

}  // namespace

void multiply(Heap& heap, Limbs out, View a, View b) {
  a = trimmed(a);
  b = trimmed(b);
  if (a.empty() || b.empty()) {
    assign(out, {});
    return;
  }
  for (View* factor : {&a, &b}) {
    const std::size_t zeros = low_zeros(*factor);
    assign(out.first(zeros), {});
    out = out.subspan(zeros);
    *factor = factor->subspan(zeros);
  }
  if (a.size() < b.size()) std::swap(a, b);
  assign(out.subspan(a.size() + b.size()), {});
  out = out.first(a.size() + b.size());

  const std::size_t half = (a.size() + 1) / 2;
  if (b.size() < short_factor && a.size() * b.size() <= longest_piece) {
    heap.spend(a.size() * b.size() / 4);
    limbs::multiply(out.data(), a, b);
    return;
  }
  heap.spend(out.size() * 4);
  if (b.size() > half) {
    multiply_halves(heap, out, a, b, half);
  } else {
    multiply(heap, out, a.first(half), b);
    const Scratch high(heap, out.size() - half);
    multiply(heap, high.all(), a.subspan(half), b);
    add_to(out.subspan(half), high.all());
  }
}

Division::Division(Heap& heap, View a, View b) : remainder(a), scratch_(heap, 2 * a.size() + 2) {
  if (a.size() < b.size()) return;
  heap.spend(a.size() * 4);
  const Limbs whole = scratch_.all().first(a.size() - b.size() + 1);
  Limb* const rest = whole.data() + whole.size();  // a.size() + 1 limbs, and then the divisor's
  const std::size_t zeros = low_zeros(b);
  std::copy_n(a.begin(), zeros, rest);
  const View dividend = a.subspan(zeros);
  const View divisor = b.subspan(zeros);
  if (divisor.size() == 1 && std::has_single_bit(divisor[0])) {
    rest[zeros] = dividend[0] & (divisor[0] - 1);
    limbs::shift_right(whole.data(), dividend, static_cast<unsigned>(std::countr_zero(divisor[0])));
  } else if (divisor.size() == 1) {
    rest[zeros] = limbs::divide_by_limb(whole.data(), dividend, divisor[0]);
  } else {
    // Both are shifted left until the divisor's top bit is set.
    const auto shift = static_cast<unsigned>(std::countl_zero(b.back()));
    Limb* const shifted = rest + a.size() + 1;
    limbs::multiply_by_limb(shifted, divisor, Limb{1} << shift);
    rest[a.size()] = limbs::multiply_by_limb(rest + zeros, dividend, Limb{1} << shift);
    divide(heap, whole.data(), {rest + zeros, dividend.size() + 1}, {shifted, divisor.size()});
    limbs::shift_right(rest + zeros, {rest + zeros, divisor.size()}, shift);
  }
  quotient = trimmed(whole);
  remainder = trimmed({rest, b.size()});
}

// Lehmer's algorithm.
View gcd(Heap& heap, Limb* room, View a, View b) {
  std::size_t size = std::max(a.size(), b.size());
  Limb* x = room;
  Limb* y = room + size;
  assign({x, size}, a);
  assign({y, size}, b);
  while (true) {
    if (limbs::is_less({x, size}, {y, size})) std::swap(x, y);
    const View larger = trimmed({x, size});
    const View smaller = trimmed({y, size});
    size = larger.size();
    if (smaller.empty()) return larger;
    if (size == 1) {
      *x = std::gcd(*x, *y);
      return larger;
    }
    heap.spend(size);
    if (!limbs::lehmer_step({x, size}, {y, size}))
      assign({x, size}, Division(heap, larger, smaller).remainder);
  }
}

View power(Heap& heap, Limbs room, View base, std::uint64_t exponent) {
  Limb* spare = room.data();
  Limb* used = spare + room.size() / 2;
  View result = one;
  const auto multiply_by = [&](View factor) {
    const Limbs product(spare, result.size() + factor.size());
    multiply(heap, product, result, factor);
    result = trimmed(product);
    std::swap(spare, used);
  };
  for (std::uint64_t bit = std::bit_floor(exponent); bit != 0; bit >>= 1U) {
    multiply_by(result);
    if ((exponent & bit) != 0) multiply_by(base);
  }
  return result;
}

}  // namespace mgu::core::natural
