// The evaluable functors (ISO 9). Each takes numbers and gives a number or raises.
#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>

#include "runtime/arith/arithmetic.hpp"
#include "runtime/arith/big.hpp"
#include "runtime/arith/natural.hpp"
#include "runtime/platform/clock.hpp"
#include "runtime/term/fault.hpp"
#include "runtime/term/number.hpp"

namespace mgu::core {
namespace {

using big::Operation;

constexpr Cell zero = Cell::small(0);
constexpr Cell one = Cell::small(1);
constexpr Cell minus_one = Cell::small(-1);

[[gnu::always_inline]] inline bool is_integer(Cell number) { return number.is(types::integer); }
bool are_integers(Cell a, Cell b) { return is_integer(a) && is_integer(b); }
bool is_zero(const Heap& heap, Cell n) { return compare_numbers(heap.symbols, n, zero) == 0; }
bool is_below_zero(const Heap& heap, Cell n) { return compare_numbers(heap.symbols, n, zero) < 0; }

void need_integers(Cell a, Cell b) {
  if (!are_integers(a, b)) throw type_error(atoms::integer, is_integer(a) ? b : a);
}

void need_divisor(Cell a, Cell b) {
  need_integers(a, b);
  if (b == zero) throw evaluation_error(atoms::zero_divisor);
}

void need_defined(bool defined) {
  if (!defined) throw evaluation_error(atoms::undefined);
}

double real(Heap& heap, Cell number) {
  if (!is_integer(number)) return float_value(heap.symbols, number);
  const double value = big::to_double(heap, number);
  if (std::isinf(value)) throw evaluation_error(atoms::float_overflow);
  return value;
}

/// A float result, or an error for a NaN, or for an infinity when no operand was one.
Cell checked(Heap& heap, double result, double x, double y = 0) {
  need_defined(!std::isnan(result));
  if (std::isinf(result) && std::isfinite(x) && std::isfinite(y)) {
    throw evaluation_error(atoms::float_overflow);
  }
  return make_float(heap.symbols, result);
}

Cell apply_to_float(Heap& heap, Cell a, double (*function)(double)) {
  const double x = real(heap, a);
  return checked(heap, function(x), x);
}

template <auto Function>
Cell on_float(Arithmetic&, Heap& heap, Cell a, Cell) {
  return apply_to_float(heap, a, Function);
}

template <auto Function>
Cell on_floats(Arithmetic&, Heap& heap, Cell a, Cell b) {
  const double x = real(heap, a);
  const double y = real(heap, b);
  return checked(heap, Function(x, y), x, y);
}

template <auto Function>
Cell float_constant(Arithmetic&, Heap& heap, Cell, Cell) {
  return make_float(heap.symbols, Function());
}

template <std::int64_t Value>
Cell integer_constant(Arithmetic&, Heap& heap, Cell, Cell) {
  return make_integer(heap.symbols, Value);
}

template <auto OnSmall, Operation OnBig, auto OnFloats>
Cell on_numbers(Arithmetic& arithmetic, Heap& heap, Cell a, Cell b) {
  Cell result = zero;
  if (Cell::both_small(a, b) && OnSmall(a, b, result)) return result;
  if (are_integers(a, b)) return big::apply(heap, OnBig, a, b);
  return on_floats<OnFloats>(arithmetic, heap, a, b);
}

constexpr bool divides(Operation operation) {
  return operation == Operation::quotient || operation == Operation::remainder ||
         operation == Operation::floor_quotient || operation == Operation::modulo;
}

std::int64_t small_modulo(std::int64_t a, std::int64_t b) {
  const std::int64_t rest = a % b;
  return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

std::int64_t small_floor_quotient(std::int64_t a, std::int64_t b) {
  return (a - small_modulo(a, b)) / b;
}

template <auto OnSmall, Operation OnBig>
Cell on_integers(Arithmetic&, Heap& heap, Cell a, Cell b) {
  if (divides(OnBig)) need_divisor(a, b);
  need_integers(a, b);
  if (!Cell::both_small(a, b)) return big::apply(heap, OnBig, a, b);
  return make_integer(heap.symbols, OnSmall(a.small_value(), b.small_value()));
}

constexpr auto add = on_numbers<Cell::add, Operation::add, std::plus<double>{}>;
constexpr auto subtract = on_numbers<Cell::subtract, Operation::subtract, std::minus<double>{}>;
constexpr auto multiply =
    on_numbers<Cell::multiply, Operation::multiply, std::multiplies<double>{}>;
constexpr auto quotient = on_integers<std::divides<std::int64_t>{}, Operation::quotient>;
constexpr auto remainder = on_integers<std::modulus<std::int64_t>{}, Operation::remainder>;
constexpr auto floor_quotient = on_integers<small_floor_quotient, Operation::floor_quotient>;
constexpr auto modulo = on_integers<small_modulo, Operation::modulo>;
constexpr auto bit_and = on_integers<std::bit_and<std::int64_t>{}, Operation::bit_and>;
constexpr auto gcd = on_integers<std::gcd<std::int64_t, std::int64_t>, Operation::gcd>;

Cell identity(Arithmetic&, Heap&, Cell a, Cell) { return a; }

Cell negate(Arithmetic& arithmetic, Heap& heap, Cell a, Cell) {
  return is_integer(a) ? subtract(arithmetic, heap, zero, a)
                       : make_float(heap.symbols, -real(heap, a));
}

Cell absolute(Arithmetic& arithmetic, Heap& heap, Cell a, Cell) {
  return is_negative(heap.symbols, a) ? negate(arithmetic, heap, a, a) : a;
}

Cell sign(Arithmetic&, Heap& heap, Cell a, Cell) {
  if (is_zero(heap, a)) return a;
  const int unit = is_negative(heap.symbols, a) ? -1 : 1;
  return is_integer(a) ? Cell::small(unit) : make_float(heap.symbols, unit);
}

Cell minimum(Arithmetic&, Heap& heap, Cell a, Cell b) {
  return compare_numbers(heap, a, b) > 0 ? b : a;
}
Cell maximum(Arithmetic&, Heap& heap, Cell a, Cell b) {
  return compare_numbers(heap, a, b) < 0 ? b : a;
}

/// The position of the highest bit of an integer's magnitude, counted from 1.
std::int64_t bit_length(const Heap& heap, Cell integer) {
  if (integer.is_small()) {
    return static_cast<std::int64_t>(
        std::bit_width(static_cast<std::uint64_t>(std::abs(integer.small_value()))));
  }
  const std::span<const std::uint64_t> limbs = magnitude_of(heap.symbols, integer).limbs;
  return static_cast<std::int64_t>(limbs.size() * 64) - std::countl_zero(limbs.back());
}

Cell divide(Arithmetic& arithmetic, Heap& heap, Cell a, Cell b) {
  if (is_zero(heap, b)) {
    need_defined(!is_zero(heap, a) || are_integers(a, b));
    throw evaluation_error(atoms::zero_divisor);
  }
  if (are_integers(a, b)) {
    if (!arithmetic.iso && remainder(arithmetic, heap, a, b) == zero)
      return quotient(arithmetic, heap, a, b);
    if (!Cell::both_small(a, b)) {  // the ratio may be a float when the operands are too large
      const std::int64_t scale = bit_length(heap, b) - bit_length(heap, a) + 128;
      const Cell scaled = quotient(arithmetic, heap, big::shift(heap, a, scale), b);
      return checked(heap, std::ldexp(real(heap, scaled), static_cast<int>(-scale)), 0);
    }
  }
  return on_floats<std::divides<double>{}>(arithmetic, heap, a, b);
}

double float_power(double x, double y) {
  need_defined(x != 0 || y >= 0);
  return std::pow(x, y);
}

Cell integer_power(Arithmetic& arithmetic, Heap& heap, Cell a, Cell b) {
  if (!are_integers(a, b)) return on_floats<float_power>(arithmetic, heap, a, b);
  if (a == one || b == zero) return one;
  if (a == minus_one) return bit_and(arithmetic, heap, b, one) == one ? a : one;
  if (is_negative(heap.symbols, b)) {
    throw a == zero ? evaluation_error(atoms::undefined) : type_error(atoms::float_, a);
  }
  if (a == zero) return a;
  if (!b.is_small()) throw resource_error(atoms::memory);
  if (b.small_value() > 60 || bit_length(heap, a) * b.small_value() > 60) {
    return big::power(heap, a, static_cast<std::uint64_t>(b.small_value()));
  }
  std::int64_t result = 1;
  for (std::int64_t n = b.small_value(); n > 0; --n) result *= a.small_value();
  return Cell::small(result);
}

Cell power(Arithmetic& arithmetic, Heap& heap, Cell a, Cell b) {
  const bool exact = !arithmetic.iso && (!is_below_zero(heap, b) || a == one || a == minus_one);
  return exact ? integer_power(arithmetic, heap, a, b)
               : on_floats<float_power>(arithmetic, heap, a, b);
}

template <int Direction>
Cell shift(Arithmetic&, Heap& heap, Cell a, Cell b) {
  need_integers(a, b);
  const std::int64_t extreme = is_negative(heap.symbols, b) ? Cell::min_small : Cell::max_small;
  const std::int64_t left = Direction * (b.is_small() ? b.small_value() : extreme);
  if (!a.is_small() || bit_length(heap, a) + left > 60) return big::shift(heap, a, left);
  return Cell::small(left >= 0 ? a.small_value() << left
                               : a.small_value() >> std::min<std::int64_t>(-left, 63));
}

Cell complement(Arithmetic& arithmetic, Heap& heap, Cell a, Cell) {
  need_integers(a, a);
  return subtract(arithmetic, heap, minus_one, a);
}

void need_positive(const Heap& heap, Cell a) {
  need_integers(a, a);
  if (a == zero || is_negative(heap.symbols, a)) {
    throw domain_error(heap.symbols.atom("not_less_than_one"), a);
  }
}

Cell highest_bit(Arithmetic&, Heap& heap, Cell a, Cell) {
  need_positive(heap, a);
  return Cell::small(bit_length(heap, a) - 1);
}

Cell lowest_bit(Arithmetic& arithmetic, Heap& heap, Cell a, Cell) {
  need_positive(heap, a);
  return Cell::small(
      bit_length(heap, bit_and(arithmetic, heap, a, negate(arithmetic, heap, a, a))) - 1);
}

void need_natural(const Heap& heap, Cell a) {
  need_integers(a, a);
  if (is_negative(heap.symbols, a)) throw domain_error(atoms::not_less_than_zero, a);
}

Cell count_bits(Arithmetic&, Heap& heap, Cell a, Cell) {
  need_natural(heap, a);
  if (a.is_small()) return Cell::small(std::popcount(static_cast<std::uint64_t>(a.small_value())));
  const std::span<const std::uint64_t> limbs = magnitude_of(heap.symbols, a).limbs;
  heap.spend(limbs.size() * 4);
  int count = 0;
  for (const std::uint64_t limb : limbs) count += std::popcount(limb);
  return Cell::small(count);
}

Cell get_bit(Arithmetic&, Heap& heap, Cell a, Cell b) {
  need_natural(heap, a);
  need_natural(heap, b);
  if (!b.is_small() || b.small_value() >= bit_length(heap, a)) return zero;
  const auto position = static_cast<std::size_t>(b.small_value());
  const std::uint64_t limb = a.is_small() ? static_cast<std::uint64_t>(a.small_value())
                                          : magnitude_of(heap.symbols, a).limbs[position / 64];
  return Cell::small(limb >> position % 64 & 1U);
}

Cell lcm(Arithmetic& arithmetic, Heap& heap, Cell a, Cell b) {
  const Cell divisor = gcd(arithmetic, heap, a, b);
  if (divisor == zero) return zero;
  return absolute(arithmetic, heap,
                  multiply(arithmetic, heap, quotient(arithmetic, heap, a, divisor), b), a);
}

Cell rounded(Heap& heap, Cell a, bool takes_integers, double (*round)(double)) {
  if (is_integer(a)) {
    if (!takes_integers) throw type_error(atoms::float_, a);
    return a;
  }
  need_defined(std::isfinite(real(heap, a)));
  return big::from_double(heap, round(real(heap, a)));
}

template <auto Round, bool IsoTakesIntegers = false>
Cell to_integer(Arithmetic& arithmetic, Heap& heap, Cell a, Cell) {
  return rounded(heap, a, IsoTakesIntegers || !arithmetic.iso, Round);
}

template <auto Part>
Cell float_part(Arithmetic& arithmetic, Heap& heap, Cell a, Cell) {
  if (arithmetic.iso && is_integer(a)) throw type_error(atoms::float_, a);
  return on_float<Part>(arithmetic, heap, a, a);
}

/// Takes an integer of any size, by scaling it into range.
Cell logarithm_of(Heap& heap, Cell a, double (*log)(double)) {
  need_defined(compare_numbers(heap.symbols, a, zero) > 0);
  const std::int64_t scale =
      is_integer(a) ? std::max<std::int64_t>(bit_length(heap, a) - 1000, 0) : 0;
  const double x = real(heap, scale == 0 ? a : big::shift(heap, a, -scale));
  return checked(heap, scale == 0 ? log(x) : log(x) + static_cast<double>(scale) * log(2.0), x);
}

template <auto Logarithm>
Cell logarithm(Arithmetic&, Heap& heap, Cell a, Cell) {
  return logarithm_of(heap, a, Logarithm);
}

// The functions of <cmath> are overloaded, and may not have their address taken.
#define MGU_MATH(function) [](double x) { return std::function(x); }

constexpr auto natural_logarithm = logarithm<MGU_MATH(log)>;

Cell logarithm_to_base(Arithmetic& arithmetic, Heap& heap, Cell base, Cell a) {
  const double divisor = real(heap, natural_logarithm(arithmetic, heap, base, base));
  need_defined(divisor != 0);
  const double dividend = real(heap, natural_logarithm(arithmetic, heap, a, a));
  return checked(heap, dividend / divisor, dividend);
}

/// floor(x + 1/2), as ISO has it, without the error of that addition.
double round_half_up(double x) {
  const double below = std::floor(x);
  return x - below >= 0.5 ? below + 1 : below;
}

double arc_tangent(double y, double x) {
  need_defined(x != 0 || y != 0);
  return std::atan2(y, x);
}

double cotangent(double x) {
  need_defined(x != 0);
  return 1 / std::tan(x);
}

double area_tangent(double x) {
  need_defined(std::abs(x) < 1);
  return std::atanh(x);
}

Cell random_below(Arithmetic& arithmetic, Heap& heap, Cell bound, Cell) {
  need_positive(heap, bound);
  // Sixty bits more than the bound has leave no bias that could be seen.
  const natural::Scratch scratch(heap, static_cast<std::size_t>(bit_length(heap, bound)) / 64 + 2);
  const std::span<std::uint64_t> limbs = scratch.all();
  for (std::uint64_t& limb : limbs) limb = arithmetic.next_random();
  if (bound.is_small()) {
    const __uint128_t wide = __uint128_t{limbs[0]} << 64U | limbs[1];
    return Cell::small(wide % static_cast<std::uint64_t>(bound.small_value()));
  }
  limbs.back() |= std::uint64_t{1} << 63U;
  return remainder(arithmetic, heap, make_integer(heap.symbols, {false, limbs}), bound);
}

Cell random_float(Arithmetic& arithmetic, Heap& heap, Cell, Cell) {
  return make_float(heap.symbols,
                    (static_cast<double>(arithmetic.next_random() >> 12U) + 0.5) * 0x1p-52);
}

Cell real_time(Arithmetic&, Heap&, Cell, Cell) {
  return Cell::small(std::chrono::duration_cast<std::chrono::seconds>(time_since_epoch()).count());
}

using Limits = std::numeric_limits<double>;

constexpr auto table = std::to_array<Evaluable>({
    {"+", 2, add},
    {"-", 2, subtract},
    {"*", 2, multiply},
    {"/", 2, divide},
    {"//", 2, quotient},
    {"rem", 2, remainder},
    {"mod", 2, modulo},
    {"div", 2, floor_quotient},
    {"-", 1, negate},
    {"+", 1, identity},
    {"abs", 1, absolute},
    {"sign", 1, sign},
    {"min", 2, minimum},
    {"max", 2, maximum},
    {"gcd", 2, gcd},
    {"lcm", 2, lcm},
    {"**", 2, power},
    {"^", 2, integer_power},
    {"<<", 2, shift<1>},
    {">>", 2, shift<-1>},
    {"/\\", 2, bit_and},
    {"\\/", 2, on_integers<std::bit_or<std::int64_t>{}, Operation::bit_or>},
    {"xor", 2, on_integers<std::bit_xor<std::int64_t>{}, Operation::bit_xor>},
    {"\\", 1, complement},
    {"msb", 1, highest_bit},
    {"lsb", 1, lowest_bit},
    {"popcount", 1, count_bits},
    {"getbit", 2, get_bit},
    {"float", 1, on_float<[](double x) { return x; }>},
    {"integer", 1, to_integer<MGU_MATH(round), true>},
    {"floor", 1, to_integer<MGU_MATH(floor)>},
    {"ceiling", 1, to_integer<MGU_MATH(ceil)>},
    {"round", 1, to_integer<round_half_up>},
    {"truncate", 1, to_integer<MGU_MATH(trunc)>},
    {"float_integer_part", 1, float_part<MGU_MATH(trunc)>},
    {"float_fractional_part", 1, float_part<[](double x) { return x - std::trunc(x); }>},
    {"copysign", 2, on_floats<[](double x, double y) { return std::copysign(x, y); }>},
    {"sqrt", 1, on_float<MGU_MATH(sqrt)>},
    {"exp", 1, on_float<MGU_MATH(exp)>},
    {"log", 1, natural_logarithm},
    {"log", 2, logarithm_to_base},
    {"log2", 1, logarithm<MGU_MATH(log2)>},
    {"log10", 1, logarithm<MGU_MATH(log10)>},
    {"sin", 1, on_float<MGU_MATH(sin)>},
    {"cos", 1, on_float<MGU_MATH(cos)>},
    {"tan", 1, on_float<MGU_MATH(tan)>},
    {"cot", 1, on_float<cotangent>},
    {"asin", 1, on_float<MGU_MATH(asin)>},
    {"acos", 1, on_float<MGU_MATH(acos)>},
    {"atan", 1, on_float<MGU_MATH(atan)>},
    {"atan", 2, on_floats<arc_tangent>},
    {"atan2", 2, on_floats<arc_tangent>},
    {"sinh", 1, on_float<MGU_MATH(sinh)>},
    {"cosh", 1, on_float<MGU_MATH(cosh)>},
    {"tanh", 1, on_float<MGU_MATH(tanh)>},
    {"asinh", 1, on_float<MGU_MATH(asinh)>},
    {"acosh", 1, on_float<MGU_MATH(acosh)>},
    {"atanh", 1, on_float<area_tangent>},
    {"pi", 0, float_constant<[] { return std::numbers::pi; }>},
    {"e", 0, float_constant<[] { return std::numbers::e; }>},
    {"epsilon", 0, float_constant<Limits::epsilon>},
    {"inf", 0, float_constant<Limits::infinity>, false},
    {"infinite", 0, float_constant<Limits::infinity>, false},
    {"max_integer", 0, integer_constant<INT64_MAX>, false},
    {"min_integer", 0, integer_constant<INT64_MIN>, false},
    {"max_tagged_integer", 0, integer_constant<Cell::max_small>, false},
    {"min_tagged_integer", 0, integer_constant<Cell::min_small>, false},
    {"random", 1, random_below, false},
    {"random_float", 0, random_float, false},
    {"cputime", 0, float_constant<thread_cpu_time>, false},
    {"realtime", 0, real_time, false},
    {"eval", 1, identity, false},
    {"erf", 1, on_float<MGU_MATH(erf)>, false},
    {"erfc", 1, on_float<MGU_MATH(erfc)>, false},
    {"nexttoward", 2, on_floats<[](double x, double y) { return std::nextafter(x, y); }>, false},
});

#undef MGU_MATH

}  // namespace

std::span<const Evaluable> Arithmetic::evaluables() { return table; }

}  // namespace mgu::core
