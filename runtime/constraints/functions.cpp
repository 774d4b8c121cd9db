// The functions that are not linear, each as z = f(x, y). Most narrow only bounds. Those on bits
// narrow nothing, and wait for their arguments.
#include <functional>

#include "runtime/constraints/propagators.hpp"

namespace mgu::core::fd {
namespace {

constexpr auto names =
    std::to_array<std::string_view>({"*", "//", "div", "mod", "rem", "^", "min", "max", "<<", ">>",
                                     "/\\", "\\/", "xor", "abs", "msb", "lsb", "popcount"});

/// A power with more bits than this is not worth working out as a bound.
constexpr std::size_t most_bits_in_a_bound = 4096;

bool divides(Function function) {
  return function >= Function::quotient && function <= Function::remainder;
}

Range negated(Range range) { return {-range.high, -range.low}; }

Int largest_magnitude(Var x) { return max(-x.min(), x.max()); }

Int least_magnitude(Var x) {
  const Int zero = x.min().with(0);
  if (x.min() >= 0 || x.max() <= 0) return min(abs(x.min()), abs(x.max()));
  return min(x.next_from(zero), -x.previous_from(zero));
}

bool has_magnitude_within(Solver& solver, Var x, Range range) {
  Ranges set({negated(range), range}, solver.heap.account);
  normalise(set);
  return x.keep(set);
}

/// Narrows `target` to the hull of what `part` gives for each sign of y. That gets the magnitudes
/// of y on that side of zero, and whether they are negative.
template <class Part>
bool within_hull(Var target, Var y, Part part) {
  const Int one = y.min().with(1);
  Range hull = {one.with(Int::sup), one.with(Int::inf)};
  const auto add = [&](Range range) {
    if (range.low <= range.high) hull = {min(hull.low, range.low), max(hull.high, range.high)};
  };
  if (y.max() > 0) add(part(Range{y.next_from(max(y.min(), one)), y.max()}, false));
  if (y.min() < 0) add(part(Range{-y.previous_from(min(y.max(), -one)), -y.min()}, true));
  return target.within(hull);
}

/// The bounds of a / b for a positive b, with the low one and the high one rounded as given.
template <class Low, class High>
Range divided(Range a, Range b, Low round_low, High round_high) {
  return {round_low(a.low, a.low >= 0 ? b.high : b.low),
          round_high(a.high, a.high >= 0 ? b.low : b.high)};
}

Range multiplied(Range a, Range b) {
  const auto [least, most] =
      std::minmax({a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high}, std::less());
  return {least, most};
}

constexpr auto round_down = [](Int a, Int b) { return floor_div(a, b); };
constexpr auto round_up = [](Int a, Int b) { return ceiling_div(a, b); };

// ---- Powers

/// For a base that is not negative. It gives `otherwise` if the power is vast.
Int bounded_power(Int base, Int exponent, Int otherwise) {
  if (exponent == 0) return base.with(1);
  if (base <= 1 || !base.is_finite()) return base;
  const auto most = static_cast<int>(most_bits_in_a_bound / base.bit_length());
  return exponent <= most ? power(base, static_cast<std::uint64_t>(exponent.small())) : otherwise;
}

Int power_at_most(Int base, Int exponent) {
  return bounded_power(base, exponent, base.with(Int::sup));
}
Int power_at_least(Int base, Int exponent) { return bounded_power(base, exponent, base); }

Int root_down(Int n, Int exponent) {
  return floor_root(n,
                    exponent.is_small() ? static_cast<std::uint64_t>(exponent.small()) : SIZE_MAX);
}
Int root_up(Int n, Int exponent) { return n <= 0 ? n.with(0) : root_down(n - 1, exponent) + 1; }

/// How many of base^1, base^2... are at most n.
Int floor_log(Solver& solver, Int n, Int base) {
  std::int64_t count = 0;
  for (; n >= base; ++count, solver.spend(8)) n = floor_div(n, base);
  return n.with(count);
}

bool narrow_known_power(Solver& solver, Var x, Int exponent, Var z) {
  const Int one = solver.number(1);
  if (exponent == 0) return z.fix(one);
  if (exponent < 0)
    return has_magnitude_within(solver, x, {one, one}) &&
           has_magnitude_within(solver, z, {one, one});
  if (modulo(exponent, solver.number(2)) == 0) {
    return z.within({power_at_least(least_magnitude(x), exponent),
                     power_at_most(largest_magnitude(x), exponent)}) &&
           has_magnitude_within(solver, x,
                                {root_up(z.min(), exponent), root_down(z.max(), exponent)});
  }
  // An odd power rises with its base, and is symmetric about zero.
  const auto power_above = [&](Int n) {
    return n >= 0 ? power_at_most(n, exponent) : -power_at_least(-n, exponent);
  };
  const auto root_below = [&](Int n) {
    return n >= 0 ? root_down(n, exponent) : -root_up(-n, exponent);
  };
  return z.within({-power_above(-x.min()), power_above(x.max())}) &&
         x.within({-root_below(-z.min()), root_below(z.max())});
}

bool narrow_power(Solver& solver, Var x, Var y, Var z) {
  if (y.is_fixed()) return narrow_known_power(solver, x, y.min(), z);
  const Int zero = solver.number(0);
  const Int least_base = least_magnitude(x);
  if (least_base >= 2 && !y.at_least(zero)) return false;
  const Int most = max(power_at_most(largest_magnitude(x), max(y.max(), zero)), zero + 1);
  const Int least = x.min() >= 1 ? power_at_least(x.min(), max(y.min(), zero)) : zero;
  if (!z.within({x.min() >= 0 ? least : -most, most})) return false;
  const Int largest = largest_magnitude(z);
  if (largest.is_finite() && least_base >= 2 && !y.at_most(floor_log(solver, largest, least_base)))
    return false;
  const Int largest_base = largest_magnitude(x);
  if (z.min() >= 2 && largest_base.is_finite() && largest_base >= 2 &&
      !y.at_least(floor_log(solver, z.min() - 1, largest_base) + 1))
    return false;
  return y.min() < 1 || has_magnitude_within(solver, x, {zero, root_down(largest, y.min())});
}

// ---- Products and quotients

/// Narrows x, where x * y = z.
bool narrow_factor(Var x, Var y, Var z) {
  const Int zero = z.min().with(0);
  if (!z.contains(zero) && !y.remove(zero)) return false;
  return y.contains(zero) || within_hull(x, y, [&](Range magnitudes, bool is_negative) {
           return divided(is_negative ? negated(z.bounds()) : z.bounds(), magnitudes, round_up,
                          round_down);
         });
}

bool narrow_product(Propagator self, Var x, Var y, Var z) {
  if (x.is(0) || y.is(0)) return self.retire() && z.fix(z.min().with(0));
  if (y.is_fixed()) std::swap(x, y);
  if (x.is_fixed()) return self.retire() && post_multiple(self.solver(), y, z, x.min());
  return z.within(multiplied(x.bounds(), y.bounds())) && narrow_factor(x, y, z) &&
         narrow_factor(y, x, z);
}

bool narrow_quotient(Var x, Var y, Var z, bool floors) {
  const auto round = [floors](Int a, Int b) {
    return floors ? floor_div(a, b) : truncated_div(a, b);
  };
  const auto quotients_of = [&](Range dividends, Range divisors, bool is_negative) {
    return divided(is_negative ? negated(dividends) : dividends, divisors, round, round);
  };
  const auto dividends_of = [&](Range quotients, Range divisors, bool is_negative) {
    // The exact quotient is among these, or under one beyond them on a side that is rounded.
    const bool is_open_below = !floors && quotients.low <= 0;
    const bool is_open_above = floors || quotients.high >= 0;
    const Range products = multiplied(
        {quotients.low - int{is_open_below}, quotients.high + int{is_open_above}}, divisors);
    const Range found = {products.low + int{is_open_below}, products.high - int{is_open_above}};
    return is_negative ? negated(found) : found;
  };
  if (y.is_fixed()) {
    const Range divisor = {abs(y.min()), abs(y.min())};
    return keep_mapped(x, z,
                       [&](Range range) { return quotients_of(range, divisor, y.min() < 0); }) &&
           keep_mapped(z, x,
                       [&](Range range) { return dividends_of(range, divisor, y.min() < 0); });
  }
  if (!within_hull(z, y, std::bind_front(quotients_of, x.bounds())) ||
      !within_hull(x, y, std::bind_front(dividends_of, z.bounds())))
    return false;
  const Int least = floors && z.min() < 0 ? z.min().with(0) : least_magnitude(z);
  if (least == 0) return true;
  const Int most = floor_div(largest_magnitude(x), least);
  return y.within({-most, most});
}

/// For z = x mod m, with a known and positive m, where z is from 0 to m - 1.
bool narrow_residue(Var x, Int m, Var z) {
  if (x.min().is_finite()) {
    const Int residue = modulo(x.min(), m);
    const Int next = residue > z.max() ? z.min() + m : z.next_from(max(residue, z.min()));
    if (!x.at_least(x.min() + next - residue)) return false;
  }
  if (x.max().is_finite()) {
    const Int residue = modulo(x.max(), m);
    const Int previous = residue < z.min() ? z.max() - m : z.previous_from(min(residue, z.max()));
    if (!x.at_most(x.max() + previous - residue)) return false;
  }
  return !x.is_finite() || floor_div(x.min(), m) != floor_div(x.max(), m) ||
         z.within({modulo(x.min(), m), modulo(x.max(), m)});
}

bool narrow_modulus(Var x, Var y, Var z) {
  const Int zero = z.min().with(0);
  if (!z.within({min(y.min() + 1, zero), max(y.max() - 1, zero)})) return false;
  if (z.min() > 0 && !y.at_least(z.min() + 1)) return false;
  if (z.max() < 0 && !y.at_most(z.max() - 1)) return false;
  if (y.min() < 0) return true;
  if (x.min() >= 0 && !z.at_most(x.max())) return false;
  return !y.is_fixed() || (z.within({zero, y.min() - 1}) && narrow_residue(x, y.min(), z));
}

bool narrow_remainder(Var x, Var y, Var z) {
  const Int zero = z.min().with(0);
  const Int most = largest_magnitude(y) - 1;
  if (!z.within({max(-most, min(x.min(), zero)), min(most, max(x.max(), zero))})) return false;
  if ((z.min() > 0 && !x.at_least(z.min())) || (z.max() < 0 && !x.at_most(z.max()))) return false;
  if (!y.is_fixed() || x.min() < 0) return true;
  return z.within({zero, abs(y.min()) - 1}) && narrow_residue(x, abs(y.min()), z);
}

// ---- The rest

bool narrow_absolute(Solver& solver, Var x, Var z) {
  if (!z.at_least(solver.number(0))) return false;
  Ranges set = x.ranges();
  for (Range& range : set) {
    if (range.high < 0) range = negated(range);
    if (range.low < 0) range = {solver.number(0), max(-range.low, range.high)};
  }
  normalise(set);
  if (!z.keep(set)) return false;
  set.clear();
  z.list_ranges(set);
  for (std::size_t n = set.size(); n-- > 0;) set.push_back(negated(set[n]));
  normalise(set);
  return x.keep(set);
}

bool narrow_maximum(Var x, Var y, Var z) {
  return z.within({max(x.min(), y.min()), max(x.max(), y.max())}) && x.at_most(z.max()) &&
         y.at_most(z.max()) && (x.max() >= z.min() || y.at_least(z.min())) &&
         (y.max() >= z.min() || x.at_least(z.min()));
}

bool narrow_minimum(Var x, Var y, Var z) {
  return z.within({min(x.min(), y.min()), min(x.max(), y.max())}) && x.at_least(z.min()) &&
         y.at_least(z.min()) && (x.min() <= z.max() || y.at_most(z.max())) &&
         (y.min() <= z.max() || x.at_most(z.max()));
}

/// Where z is fixed already, some narrowings leave x with just the right values, and can retire.
bool narrow(Propagator self, Function function, Var x, Var y, Var z) {
  Solver& solver = self.solver();
  if (divides(function) && !y.remove(solver.number(0))) return false;
  if (function == Function::multiply && x == y) {
    function = Function::power;
    y = solver.constant(solver.number(2), solver.number(2));
  }
  switch (function) {
    case Function::multiply: return narrow_product(self, x, y, z);
    case Function::quotient:
    case Function::floor_quotient:
      if (y.is_fixed() && z.is_fixed()) self.retire();
      return narrow_quotient(x, y, z, function == Function::floor_quotient);
    case Function::modulo: return narrow_modulus(x, y, z);
    case Function::remainder: return narrow_remainder(x, y, z);
    case Function::power:
      if (y.is(0) || (y.is(2) && z.is_fixed())) self.retire();
      return narrow_power(solver, x, y, z);
    case Function::minimum: return narrow_minimum(x, y, z);
    case Function::maximum: return narrow_maximum(x, y, z);
    case Function::absolute:
      if (z.is_fixed()) self.retire();
      return narrow_absolute(solver, x, z);
    case Function::highest_bit:
    case Function::lowest_bit: return x.at_least(solver.number(1));
    case Function::count_bits: return x.at_least(solver.number(0));
    default: return true;
  }
}

std::optional<Int> evaluate_power(Int x, Int y) {
  if (x == 1 || y == 0) return x.with(1);
  if (x == -1) return x.with(modulo(y, y.with(2)) == 0 ? 1 : -1);
  if (y < 0) return {};
  if (x == 0) return x;
  if (!y.is_small()) throw OutOfMemory();
  return power(x, static_cast<std::uint64_t>(y.small()));
}

}  // namespace

std::optional<Function> find_function(const Symbols& symbols, Cell functor) {
  const auto* found = std::ranges::find(names, symbols.text(functor));
  const auto function = static_cast<Function>(found - names.begin());
  if (found == names.end() || arity_of(function) != functor.arity()) return {};
  return function;
}

std::string_view name_of(Function function) { return names.at(static_cast<std::size_t>(function)); }

std::optional<Int> evaluate(Solver& solver, Function function, Int x, Int y) {
  if (divides(function) && y == 0) return {};
  switch (function) {
    case Function::multiply: return x * y;
    case Function::quotient: return truncated_div(x, y);
    case Function::floor_quotient: return floor_div(x, y);
    case Function::modulo: return modulo(x, y);
    case Function::remainder: return x - truncated_div(x, y) * y;
    case Function::power: return evaluate_power(x, y);
    case Function::minimum: return min(x, y);
    case Function::maximum: return max(x, y);
    case Function::absolute: return abs(x);
    default: break;
  }
  if (arity_of(function) == 1 && x < (function == Function::count_bits ? 0 : 1)) return {};
  const Cell functor =
      Cell::functor(solver.heap.symbols.atom(name_of(function)), arity_of(function));
  return x.with(solver.arithmetic.apply_to_numbers(solver.heap, *solver.arithmetic.find(functor),
                                                   x.cell(), y.cell()));
}

bool is_surely_defined(Function function, Var x, Var y) {
  if (divides(function)) return !y.contains(y.min().with(0));
  if (function == Function::power) return y.min() >= 0;
  return function < Function::highest_bit || x.min() >= (function == Function::count_bits ? 0 : 1);
}

void post_function(Solver& solver, Function function, Var x, Var y, Var z,
                   std::optional<Var> defined) {
  const Propagator self =
      solver.post(Kind::function, {Cell::small(function), x.record(), y.record(), z.record(),
                                   defined ? defined->record() : atoms::nil});
  const bool carries_holes = function == Function::absolute || function == Function::quotient ||
                             function == Function::floor_quotient;
  const Event event = carries_holes ? Event::domain : Event::bounds;
  self.watch(x, event);
  if (y != x) self.watch(y, defined ? Event::domain : event);
  self.watch(z, event);
  if (defined) self.watch(*defined, Event::fixed);
}

bool run_function(Propagator self) {
  Solver& solver = self.solver();
  const auto function = static_cast<Function>(self.count(0));
  const Var x = self.var(1);
  const Var y = self.var(2);
  const Var z = self.var(3);
  const bool is_guarded = self[4] != atoms::nil;
  solver.spend(32);
  if ((x.is_fixed() && y.is_fixed()) || (divides(function) && y.is(0))) {
    const std::optional<Int> value = evaluate(solver, function, x.min(), y.min());
    return self.retire() &&
           (is_guarded ? self.var(4).fix(solver.number(value.has_value())) : value.has_value()) &&
           z.fix(value.value_or(solver.number(0)));
  }
  if (is_guarded) {
    const Var defined = self.var(4);
    if (is_surely_defined(function, x, y) && !defined.fix(solver.number(1))) return false;
    if (defined.is(0) && divides(function)) return y.fix(solver.number(0));
    if (!defined.is(1)) return true;
  }
  return narrow(self, function, x, y, z);
}

}  // namespace mgu::core::fd
