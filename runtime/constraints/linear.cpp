// Linear constraints. A sum narrows the bounds of its variables.
//
// Y = N * X carries holes across as well. So does an equation that is down to two unknowns of equal
// weight, but a new hole alone does not wake that. This is just how far SWI-Prolog prunes, and
// under `ff` the order of solutions depends on it.
#include "runtime/constraints/propagators.hpp"
#include "runtime/unify/unifier.hpp"

namespace mgu::core::fd {
namespace {

enum Argument : std::uint8_t { relation_arg, truth_arg, constant_arg, first_addend };

// The algorithm is written once, for an Int and for a machine word. These hide the difference.
bool is_finite(std::int64_t) { return true; }
bool is_finite(Int n) { return n.is_finite(); }
Int to_int(const Solver& solver, std::int64_t n) { return solver.number(n); }
Int to_int(const Solver&, Int n) { return n; }

template <class Number>
[[gnu::always_inline]] inline Number from_cell(const Solver& solver, Cell cell) {
  if constexpr (std::same_as<Number, Int>) {
    return solver.number(cell);
  } else {
    return cell.small_value();
  }
}

/// The value for which coefficient * value + rest = 0.
std::optional<Int> solution(Int coefficient, Int rest) {
  if (coefficient == 1) return -rest;
  if (coefficient == -1) return rest;
  if (modulo(rest, coefficient) != 0) return {};
  return floor_div(-rest, coefficient);
}

/// Enforces coefficient * x <= most.
template <class Number>
[[gnu::always_inline]] inline bool limit(const Solver& solver, Var x, Number coefficient,
                                         Number most) {
  return coefficient > 0 ? x.at_most(to_int(solver, floor_div(most, coefficient)))
                         : x.at_least(to_int(solver, -floor_div(most, -coefficient)));
}

std::uint64_t reversed(std::uint64_t bits, std::int64_t highest) {
  std::uint64_t result = 0;
  for (; bits != 0; bits &= bits - 1)
    result |= std::uint64_t{1} << (highest - std::countr_zero(bits));
  return result;
}

/// Keeps in y only sign * x + constant, for some x.
bool keep_image(Var x, Var y, int sign, Int constant) {
  const auto image = [&](Range range) {
    return sign > 0 ? Range{range.low + constant, range.high + constant}
                    : Range{constant - range.high, constant - range.low};
  };
  const Range bounds = image(x.bounds());
  if (x.has_holes() && x.is_narrow() && y.is_narrow() && bounds.low.is_small()) {
    const std::int64_t shift = bounds.low.small() - y.min().small();
    if (std::abs(shift) >= Var::most_bits) return false;
    const std::uint64_t bits =
        sign > 0 ? x.bits() : reversed(x.bits(), (x.max() - x.min()).small());
    return y.keep_bits(shift >= 0 ? bits << shift : bits >> -shift);
  }
  return keep_mapped(x, y, image);
}

/// Enforces y = sign * x + constant. A second call would do no more.
bool keep_offset(Var x, Var y, int sign, Int constant) {
  return keep_image(x, y, sign, constant) &&
         keep_image(y, x, sign, sign > 0 ? -constant : constant);
}

/// Enforces y = factor * x, range by range.
bool keep_multiples(Var x, Var y, Int factor) {
  const auto in_order = [&](Range range) {
    return factor > 0 ? range : Range{range.high, range.low};
  };
  const auto times = [&](Range range) {
    return in_order({range.low * factor, range.high * factor});
  };
  const auto over = [&](Range range) {
    range = in_order(range);
    return Range{ceiling_div(range.low, factor), floor_div(range.high, factor)};
  };
  return keep_mapped(y, x, over) && keep_mapped(x, y, times);
}

/// One run of a linear propagator.
template <class Number>
class Sum {
 public:
  explicit Sum(Propagator self)
      : self_(self), known_(number(self[constant_arg])), least_{zero()}, most_{zero()} {
    for (std::size_t n = first_addend; n < self.size(); n += 2) {
      const Var x = self.var(n + 1);
      if (x.is_fixed()) {
        known_ = known_ + number(self[n]) * number(x[Var::low]);
        continue;
      }
      const auto [low, high] = bounds_of(n);
      least_.add(low);
      most_.add(high);
      open_ = {n, open_[0]};
      ++open_count_;
    }
    least_.add(known_);
    most_.add(known_);
  }

  bool run() {
    const auto relation = static_cast<Relation>(self_.count(relation_arg));
    bool holds = true;
    if (self_[truth_arg] != atoms::nil) {
      const Var truth = self_.var(truth_arg);
      if (!truth.is_fixed()) {
        const std::optional<bool> found = relation == Relation::at_most ? is_at_most() : is_zero();
        const bool is_negated = relation == Relation::unequal;
        return !found || (self_.retire() && truth.fix(solver().number(*found != is_negated)));
      }
      holds = truth.is(1);
    }
    if (relation == Relation::at_most) return holds ? enforce_at_most() : enforce_positive();
    return holds == (relation == Relation::equal) ? enforce_zero() : enforce_not_zero();
  }

 private:
  /// A bound of the sum, with the addends that would make it infinite counted apart.
  struct Bound {
    void add(Number n) {
      if (is_finite(n)) {
        finite = finite + n;
      } else {
        ++infinite;
      }
    }
    /// The bound of the other addends, if it is finite.
    std::optional<Number> without(Number own) const {
      if (infinite != (is_finite(own) ? 0 : 1)) return {};
      return is_finite(own) ? finite - own : finite;
    }
    bool is_above_zero() const { return infinite == 0 && finite > 0; }
    bool is_below(int n) const { return infinite == 0 && finite < n; }

    Number finite;
    std::size_t infinite = 0;
  };

  Solver& solver() const { return self_.solver(); }
  Number number(Cell cell) const { return from_cell<Number>(solver(), cell); }
  Number zero() const { return number(Cell::small(0)); }
  Int known() const { return to_int(solver(), known_); }

  [[gnu::always_inline]] std::pair<Number, Number> bounds_of(std::size_t n) const {
    const Number coefficient = number(self_[n]);
    const Number first = coefficient * number(self_.var(n + 1)[Var::low]);
    const Number second = coefficient * number(self_.var(n + 1)[Var::high]);
    return coefficient > 0 ? std::pair(first, second) : std::pair(second, first);
  }

  std::optional<bool> is_at_most() const {
    if (least_.is_above_zero()) return false;
    return most_.is_below(1) ? std::optional(true) : std::nullopt;
  }

  std::optional<bool> is_zero() const {
    if (least_.is_above_zero() || most_.is_below(0)) return false;
    if (open_count_ == 0) return true;
    if (open_count_ > 1) return {};
    const std::optional<Int> value = solution(self_.number(open_[0]), known());
    if (!value || !self_.var(open_[0] + 1).contains(*value)) return false;
    return {};
  }

  /// Enforces sum <= 0 if `FromAbove`, and sum >= floor if `FromBelow`.
  template <bool FromAbove, bool FromBelow>
  bool narrow(int floor = 0) const {
    for (std::size_t n = first_addend; n < self_.size(); n += 2) {
      const Var x = self_.var(n + 1);
      if (x.is_fixed()) continue;
      const auto [low, high] = bounds_of(n);
      if (const std::optional<Number> rest = least_.without(low); FromAbove && rest) {
        if (high > -*rest && !limit(solver(), x, number(self_[n]), -*rest)) return false;
      }
      if (const std::optional<Number> rest = most_.without(high); FromBelow && rest) {
        if (-low > *rest - floor && !limit(solver(), x, -number(self_[n]), *rest - floor))
          return false;
      }
    }
    return true;
  }

  bool enforce_at_most() const {
    if (const std::optional<bool> found = is_at_most()) return *found && self_.retire();
    return (open_count_ > 1 || self_.retire()) && narrow<true, false>();
  }

  bool enforce_positive() const {
    if (const std::optional<bool> found = is_at_most()) return !*found && self_.retire();
    return (open_count_ > 1 || self_.retire()) && narrow<false, true>(1);
  }

  bool enforce_zero() const {
    if (least_.is_above_zero() || most_.is_below(0)) return false;
    if (open_count_ == 2 &&
        (self_.var(open_[0] + 1).has_holes() || self_.var(open_[1] + 1).has_holes())) {
      if (const std::optional<bool> result = carry_holes()) return *result;
    }
    return (open_count_ > 1 || self_.retire()) && narrow<true, true>();
  }

  /// For two unknowns. It gives nothing if their bounds are all that can be narrowed.
  [[gnu::noinline]] std::optional<bool> carry_holes() const {
    auto [first, second] = open_;
    if (abs(self_.number(first)) > abs(self_.number(second))) std::swap(first, second);
    const Var y = self_.var(first + 1);
    const Var x = self_.var(second + 1);
    const std::optional<Int> factor = solution(self_.number(first), self_.number(second));
    if (!factor) return {};
    const std::optional<Int> constant = solution(self_.number(first), known());
    if (!constant) return false;
    if (abs(*factor) == 1) return keep_offset(x, y, *factor == 1 ? 1 : -1, *constant);
    if (self_.size() > first_addend + 4 || *constant != 0) return {};
    return keep_multiples(x, y, *factor);
  }

  bool enforce_not_zero() const {
    if (const std::optional<bool> found = is_zero()) return !*found && self_.retire();
    if (open_count_ > 1) return true;
    return self_.retire() &&
           self_.var(open_[0] + 1).remove(*solution(self_.number(open_[0]), known()));
  }

  Propagator self_;
  Number known_;  // the constant and the fixed addends
  Bound least_;
  Bound most_;
  std::size_t open_count_ = 0;
  std::array<std::size_t, 2> open_{};  // the last two addends that are not fixed
};

/// Domains only shrink, so this stays true once it is.
bool cannot_overflow(Propagator self) {
  constexpr std::size_t safe_bits = 57;
  Int total = abs(self.number(constant_arg));
  for (std::size_t n = first_addend; n < self.size() && total.is_small(); n += 2) {
    const Var x = self.var(n + 1);
    if (!x.min().is_small() || !x.max().is_small()) return false;
    total = total + abs(self.number(n)) * (max(abs(x.min()), abs(x.max())) + 1);
  }
  return total.bit_length() <= safe_bits;
}

/// Leaves each unknown once, with a coefficient that is not zero, and adds the rest to `constant`.
std::span<Addend> simplified(Solver& solver, std::span<Addend> sum, Int& constant) {
  constexpr std::size_t few = 16;
  for (Addend& addend : sum) addend.variable = deref(addend.variable);
  if (sum.size() > few)
    std::ranges::sort(sum, {}, [](const Addend& addend) { return addend.variable.bits(); });
  solver.spend(sum.size() * few);
  std::size_t count = 0;
  for (const Addend addend : sum) {
    const std::span<Addend> recent = sum.first(count).last(std::min(count, few));
    const auto same = std::ranges::find(recent, addend.variable, &Addend::variable);
    if (!addend.variable.is_ref()) {
      constant = constant + addend.coefficient * solver.number(addend.variable);
    } else if (same != recent.end()) {
      same->coefficient = same->coefficient + addend.coefficient;
    } else {
      sum[count++] = addend;
    }
  }
  const auto cancels = [&](const Addend& addend) {
    if (addend.coefficient == 0) solver.var_of(addend.variable);  // it must still be an integer
    return addend.coefficient == 0;
  };
  return sum.first(count - std::ranges::remove_if(sum.first(count), cancels).size());
}

/// An equation in one unknown makes no record, so a program that only calculates has none.
bool post_unary(Solver& solver, Addend addend, Int constant, Relation relation) {
  if (relation == Relation::at_most)
    return limit(solver, solver.var_of(addend.variable), addend.coefficient, -constant);
  const std::optional<Int> value = solution(addend.coefficient, constant);
  if (relation == Relation::unequal) {
    const Var x = solver.var_of(addend.variable);
    return !value || x.remove(*value);
  }
  if (!value) return false;
  return Solver::has_record(addend.variable)
             ? solver.var_of(addend.variable).fix(*value)
             : unify_with_constant(solver.store, addend.variable, value->cell());
}

bool post_difference(Solver& solver, Cell x, Cell y, Int constant, Relation relation) {
  if (relation == Relation::unequal) {
    const Cell first = solver.var_of(x).record();
    const Propagator differ =
        solver.post(Kind::differ, {first, solver.var_of(y).record(), constant.cell()});
    differ.watch(differ.var(0), Event::fixed);
    differ.watch(differ.var(1), Event::fixed);
    return true;
  }
  if (!Solver::has_record(y)) solver.var_of(x);
  return unify(solver.store, x, y);
}

bool has_integer_solutions(std::span<const Addend> sum, Int constant) {
  Int divisor = constant.with(0);
  for (const Addend& addend : sum) {
    divisor = gcd(divisor, addend.coefficient);
    if (divisor == 1) return true;
  }
  return divisor == 0 || modulo(constant, divisor) == 0;
}

}  // namespace

bool post_linear(Solver& solver, std::span<Addend> sum, Int constant, Relation relation,
                 std::optional<Var> truth) {
  if (truth && !truth->within({solver.number(0), solver.number(1)})) return false;
  sum = simplified(solver, sum, constant);
  if (truth && truth->is(1)) truth.reset();
  if (sum.empty() || (relation != Relation::at_most && !has_integer_solutions(sum, constant))) {
    for (const Addend& addend : sum) solver.var_of(addend.variable);
    const bool holds = relation == Relation::at_most
                           ? constant <= 0
                           : (constant == 0) == (relation == Relation::equal);
    return truth ? truth->fix(solver.number(holds)) : holds;
  }
  if (!truth && sum.size() == 1) return post_unary(solver, sum[0], constant, relation);
  if (!truth && sum.size() == 2 && sum[0].coefficient == -sum[1].coefficient &&
      (relation == Relation::unequal || (relation == Relation::equal && constant == 0))) {
    return post_difference(solver, sum[0].variable, sum[1].variable,
                           *solution(sum[0].coefficient, constant), relation);
  }

  Cells args(solver.heap.account);
  args.reserve(first_addend + 2 * sum.size());
  args.assign({Cell::small(relation), truth ? truth->record() : atoms::nil, constant.cell()});
  for (const Addend& addend : sum) {
    args.push_back(addend.coefficient.cell());
    args.push_back(solver.var_of(addend.variable).record());
  }
  const Propagator self = solver.post(Kind::linear, args);
  Event event = relation == Relation::unequal ? Event::fixed : Event::bounds;
  if (truth && relation != Relation::at_most)
    event = sum.size() <= 2 ? Event::domain : Event::bounds;
  if (relation == Relation::equal && sum.size() == 2 && constant == 0 &&
      sum[0].coefficient != sum[1].coefficient)
    event = Event::domain;
  for (std::size_t n = first_addend; n < args.size(); n += 2) self.watch(self.var(n + 1), event);
  if (truth) self.watch(*truth, Event::fixed);
  return true;
}

bool run_linear(Propagator self) {
  if (!cannot_overflow(self)) return Sum<Int>(self).run();
  self.become(Kind::small_linear);
  return run_small_linear(self);
}

[[gnu::flatten]] bool run_small_linear(Propagator self) { return Sum<std::int64_t>(self).run(); }

void merge_addends(Propagator self, Var repeated) {
  const Int zero = self.solver().number(0);
  const Cell nothing = self.solver().constant(zero, zero).record();
  std::size_t first = 0;
  for (std::size_t n = first_addend; n < self.size(); n += 2) {
    if (self.var(n + 1) != repeated) continue;
    if (first == 0) {
      first = n;
    } else {
      self.set(first, (self.number(first) + self.number(n)).cell());
      self.set(n + 1, nothing);
    }
  }
  if (first != 0 && self.number(first) == 0) self.set(first + 1, nothing);
}

bool run_differ(Propagator self) {
  const Var x = self.var(0);
  const Var y = self.var(1);
  if (x.is_fixed()) return self.retire() && y.remove(x.min() - self.number(2));
  if (y.is_fixed()) return self.retire() && x.remove(y.min() + self.number(2));
  return x != y || (self.number(2) != 0 && self.retire());
}

bool post_multiple(Solver& solver, Var x, Var y, Int factor) {
  const Propagator self =
      solver.post(Kind::linear, {Cell::small(Relation::equal), atoms::nil, Cell::small(0),
                                 factor.cell(), x.record(), Cell::small(-1), y.record()});
  if (x == y) merge_addends(self, x);
  self.watch(x, Event::domain);
  self.watch(y, Event::domain);
  return true;
}

}  // namespace mgu::core::fd
