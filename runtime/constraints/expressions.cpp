// An expression is flattened into one linear sum. Each part that is not linear gets a new variable
// and a propagator of its own, and parts with no unknown are worked out at once.
#include "runtime/constraints/expressions.hpp"

#include "runtime/term/fault.hpp"
#include "runtime/term/walk.hpp"

namespace mgu::core::fd {
namespace {

/// A walk that has taken this many steps makes sure that its term is not cyclic.
constexpr std::size_t steps_before_suspicion = 1000;

bool is_named(const Solver& solver, Cell term, std::string_view name, std::size_t arity) {
  return term.is_structure() && functor_of(term).arity() == arity &&
         solver.heap.symbols.text(functor_of(term)) == name;
}

/// A stack of linear sums, whose addends lie one after another in one table.
class Flattener {
 public:
  Flattener(Solver& solver, bool is_reified)
      : solver_(solver),
        is_reified_(is_reified),
        addends_(solver.heap.account),
        sums_(solver.heap.account),
        conditions_(solver.heap.account) {
    addends_.reserve(8);
    sums_.reserve(8);
  }

  /// Pushes the sum for an expression. Returns false if that can have no value.
  bool push(Cell expression) {
    WorkStack pending(solver_.heap);  // a term to visit, or none() on top of one to finish
    pending.push(expression);
    for (std::size_t steps = 1; !pending.empty(); ++steps) {
      solver_.spend(4);
      if (steps == steps_before_suspicion && is_cyclic(solver_.heap, expression))
        throw not_an_expression(expression);
      const Cell next = pending.pop();
      if (!next) {
        if (!finish(pending.pop())) return false;
        continue;
      }
      const Cell term = deref(next);
      if (push_leaf(term)) continue;
      if (!is_operation(term)) throw not_an_expression(term);
      pending.push(term);
      pending.push(Cell::none());
      for (std::size_t n = args_of(term).size(); n-- > 0;) pending.push(args_of(term)[n]);
    }
    return true;
  }

  /// Replaces the top two sums by their difference.
  void subtract() {
    scale(sums_.size() - 1, solver_.number(-1));
    add();
  }

  /// Posts `top + extra RELATION 0`.
  bool post(int extra, Relation relation, std::optional<Var> truth) {
    const Int constant = sums_.back().constant + extra;
    if (conditions_.empty()) return post_linear(solver_, addends_, constant, relation, truth);
    if (!post_linear(solver_, addends_, constant, relation, new_condition())) return false;
    const Int count = solver_.number(Cell::small(conditions_.size()));
    return post_linear(solver_, conditions_, count, Relation::at_most, truth);
  }

 private:
  struct Sum {
    std::size_t first;
    Int constant;
  };

  Fault not_an_expression(Cell term) const {
    return domain_error(solver_.heap.symbols.atom("clpfd_expression"), term);
  }

  bool push_leaf(Cell term) {
    if (is_named(solver_, term, "#", 1) || is_named(solver_, term, "?", 1)) {
      term = arg_of(term, 0);
      if (!term.is(types::var | types::integer)) throw type_error(atoms::integer, term);
    }
    if (!term.is(types::var | types::integer)) return false;
    sums_.push_back({addends_.size(), solver_.number(term.is_ref() ? Cell::small(0) : term)});
    if (term.is_ref()) addends_.push_back({solver_.number(1), term});
    return true;
  }

  bool is_operation(Cell term) const {
    return has_functor(term, atoms::plus, 2) || has_functor(term, atoms::minus, 2) ||
           has_functor(term, atoms::minus, 1) || is_named(solver_, term, "\\", 1) ||
           (term.is_structure() && find_function(solver_.heap.symbols, functor_of(term)));
  }

  std::span<Addend> addends_of(std::size_t n) {
    const std::size_t end = n + 1 < sums_.size() ? sums_[n + 1].first : addends_.size();
    return {addends_.data() + sums_[n].first, addends_.data() + end};
  }

  void scale(std::size_t n, Int factor) {
    solver_.spend(addends_of(n).size());
    for (Addend& addend : addends_of(n)) addend.coefficient = addend.coefficient * factor;
    sums_[n].constant = sums_[n].constant * factor;
  }

  void add() {
    const Int constant = sums_.back().constant;
    sums_.pop_back();
    sums_.back().constant = sums_.back().constant + constant;
  }

  /// The sums for its arguments are on top.
  bool finish(Cell term) {
    const Cell functor = functor_of(term);
    if (functor == Cell::functor(atoms::plus, 2)) {
      add();
    } else if (functor == Cell::functor(atoms::minus, 2)) {
      subtract();
    } else if (const std::optional<Function> function =
                   find_function(solver_.heap.symbols, functor)) {
      return apply(*function);
    } else {
      scale(sums_.size() - 1, solver_.number(-1));
      if (functor.name() != atoms::minus) sums_.back().constant = sums_.back().constant - 1;
    }
    return true;
  }

  bool apply(Function function) {
    const std::size_t right = sums_.size() - 1;
    const std::size_t left = sums_.size() - arity_of(function);
    if (addends_.size() == sums_[left].first) {
      const std::optional<Int> value =
          evaluate(solver_, function, sums_[left].constant, sums_[right].constant);
      if (left != right) sums_.pop_back();
      if (value) sums_.back().constant = *value;
      return value.has_value();
    }
    Int& known = sums_[right].constant;
    const bool shifts = function == Function::shift_left || function == Function::shift_right;
    if (shifts && addends_of(right).empty() && known >= 0 && known <= 1024) {
      known = power(solver_.number(2), static_cast<std::uint64_t>(known.small()));
      function = function == Function::shift_left ? Function::multiply : Function::floor_quotient;
    }
    if (function == Function::multiply && (addends_of(left).empty() || addends_of(right).empty())) {
      const std::size_t factor = addends_of(left).empty() ? left : right;
      scale(left + right - factor, std::exchange(sums_[factor].constant, solver_.number(0)));
      add();
      return true;
    }
    const std::optional<Var> y = pop_as_variable();
    const std::optional<Var> x = left == right ? y : pop_as_variable();
    if (!x || !y) return false;
    const Var z = solver_.new_var();
    const bool needs_guard = is_reified_ && !is_surely_defined(function, *x, *y);
    post_function(solver_, function, *x, *y, z,
                  needs_guard ? std::optional(new_condition()) : std::nullopt);
    return push_leaf(z[Var::variable]);
  }

  std::optional<Var> pop_as_variable() {
    const Sum sum = sums_.back();
    const std::size_t count = addends_.size() - sum.first;
    std::optional<Var> result;
    if (count == 0) {
      result = solver_.constant(sum.constant, sum.constant);
    } else if (count == 1 && addends_.back().coefficient == 1 && sum.constant == 0) {
      result = solver_.var_of(addends_.back().variable);
    } else {
      // The equation may be solved at once, by binding it.
      const Cell value = solver_.heap.new_var();
      addends_.push_back({solver_.number(-1), value});
      if (post_linear(solver_, addends_of(sums_.size() - 1), sum.constant, Relation::equal))
        result = solver_.var_of(value);
    }
    addends_.erase(addends_.begin() + static_cast<std::ptrdiff_t>(sum.first), addends_.end());
    sums_.pop_back();
    return result;
  }

  /// A truth value that must be 1 for the whole comparison to hold.
  Var new_condition() {
    const Var truth = solver_.new_var();
    truth.within({solver_.number(0), solver_.number(1)});
    conditions_.push_back({solver_.number(-1), truth[Var::variable]});
    return truth;
  }

  Solver& solver_;
  bool is_reified_;
  WorkTable<Addend> addends_;
  WorkTable<Sum> sums_;
  WorkTable<Addend> conditions_;
};

/// abs(X - Y) #\= Distance, which is two plain disequalities.
bool is_distance(const Solver& solver, Cell term, Cell distance) {
  if (!is_named(solver, term, "abs", 1) || !distance.is_small() || distance.small_value() <= 0)
    return false;
  const Cell difference = arg_of(term, 0);
  return has_functor(difference, atoms::minus, 2) &&
         arg_of(difference, 0).is(types::var | types::integer) &&
         arg_of(difference, 1).is(types::var | types::integer);
}

std::optional<Int> read_bound(Solver& solver, Cell term, std::string_view name, Cell infinity) {
  if (term.is_ref()) throw instantiation_error();
  if (term.is(types::integer)) return solver.number(term);
  if (term.is_atom() && solver.heap.symbols.text(term) == name) return solver.number(infinity);
  return {};
}

}  // namespace

bool post_comparison(Solver& solver, Cell relation, Cell left, Cell right,
                     std::optional<Var> truth) {
  if (truth && truth->is(1)) truth.reset();
  if (relation == atoms::greater || relation == atoms::at_least ||
      (relation == atoms::differs && is_distance(solver, right, left)))
    std::swap(left, right);
  if (relation == atoms::differs && !truth && is_distance(solver, left, right)) {
    return post_comparison(solver, relation, arg_of(left, 0), right) &&
           post_comparison(solver, relation, arg_of(left, 0), Cell::small(-right.small_value()));
  }
  Flattener flattener(solver, truth.has_value());
  if (!flattener.push(left) || !flattener.push(right)) return truth && truth->fix(solver.number(0));
  flattener.subtract();
  if (relation == atoms::equals) return flattener.post(0, Relation::equal, truth);
  if (relation == atoms::differs) return flattener.post(0, Relation::unequal, truth);
  const bool is_strict = relation == atoms::less || relation == atoms::greater;
  return flattener.post(is_strict ? 1 : 0, Relation::at_most, truth);
}

Ranges read_domain(Solver& solver, Cell domain) {
  const auto malformed = [&] {
    return domain_error(solver.heap.symbols.atom("clpfd_domain"), domain);
  };
  Ranges set(solver.heap.account);
  WorkStack pending(solver.heap);
  pending.push(domain);
  for (std::size_t steps = 1; !pending.empty(); ++steps) {
    solver.spend(16);
    if (steps == steps_before_suspicion && is_cyclic(solver.heap, domain)) throw malformed();
    const Cell part = deref(pending.pop());
    if (is_named(solver, part, "\\/", 2)) {
      pending.push(arg_of(part, 1));
      pending.push(arg_of(part, 0));
      continue;
    }
    const bool is_range = is_named(solver, part, "..", 2);
    const auto low = read_bound(solver, is_range ? arg_of(part, 0) : part, "inf", Int::inf);
    const auto high = read_bound(solver, is_range ? arg_of(part, 1) : part, "sup", Int::sup);
    if (!low || !high) throw malformed();
    set.push_back({*low, *high});
  }
  normalise(set);
  return set;
}

}  // namespace mgu::core::fd
