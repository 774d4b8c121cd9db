// The search of labeling/2. Each decision leaves a choice point, and the search goes on in C++
// until it has a solution, fails, or must let the machine run a woken goal or poll.
#include "interp/parts/constraints/constraints.hpp"
#include "runtime/constraints/selection.hpp"

namespace mgu::core {
namespace {

enum class Branching : std::uint8_t { step, enumerate, bisect };

/// The options, as a compound that only this file sees. `bound` is [], or Cost-Best: then each
/// solution must have a Cost below Best, which the caller lowers with nb_setarg/3.
class Plan {
 public:
  explicit Plan(Cell plan) : term(plan) {}

  fd::Selection selection() const { return static_cast<fd::Selection>(option(0)); }
  bool goes_down() const { return option(1) == 1; }
  Branching branching() const { return static_cast<Branching>(option(2)); }

  bool apply_bound(fd::Solver& solver) const {
    const Cell bound = arg_of(term, 3);
    if (!has_functor(bound, atoms::minus, 2) || !arg_of(bound, 1).is(types::integer)) return true;
    return solver.var_of(arg_of(bound, 0)).at_most(solver.number(arg_of(bound, 1)) - 1);
  }

  Cell term;

 private:
  std::int64_t option(std::size_t n) const { return arg_of(term, n).small_value(); }
};

bool search(Control call, Propagation& solver, Cell list, Plan plan);

bool go_on(Control call, Cell list, Cell plan) {
  Propagation solver(call);
  return Plan(plan).apply_bound(solver) && search(call, solver, list, Plan(plan));
}

bool retry(Control call, Cell list, Cell plan, Cell record, Cell value);

/// The first branch: that the variable has a value, or with `bisect`, is on the near side of it.
bool decide(Control call, fd::Var var, fd::Int value, Cell list, Plan plan) {
  const fd::Int last = plan.goes_down() ? var.min() : var.max();
  if (plan.branching() != Branching::enumerate || value != last)
    call.push_retry(foreign<retry>, {list, plan.term, var.record(), value.cell()});
  if (plan.branching() != Branching::bisect) return var.fix(value);
  return plan.goes_down() ? var.at_least(value + 1) : var.at_most(value);
}

bool retry(Control call, Cell list, Cell options, Cell record, Cell tried) {
  Propagation solver(call);
  const Plan plan(options);
  const fd::Var var(solver, record);
  const fd::Int value = solver.number(tried);
  bool is_open = false;
  if (plan.branching() == Branching::step) {
    is_open = var.remove(value);
  } else if (plan.branching() == Branching::bisect) {
    is_open = plan.goes_down() ? var.at_most(value) : var.at_least(value + 1);
  } else {
    const fd::Int next = plan.goes_down() ? var.previous_from(value - 1) : var.next_from(value + 1);
    is_open = decide(call, var, next, list, plan);
  }
  return is_open && plan.apply_bound(solver) && search(call, solver, list, plan);
}

fd::Int first_value(fd::Var var, Plan plan) {
  if (!var.is_finite()) throw_instantiation_error();
  if (plan.branching() != Branching::bisect) return plan.goes_down() ? var.max() : var.min();
  return min(truncated_div(var.min() + var.max(), var.min().with(2)), var.max() - 1);
}

bool search(Control call, Propagation& solver, Cell list, Plan plan) {
  using Result = fd::Solver::Result;
  while (true) {
    const Result result = solver.propagate();
    if (result == Result::failure) return false;
    if (result == Result::unfinished || !call.store().woken.empty()) {
      call.then<foreign<go_on>>(list, plan.term);
      return result == Result::fixed_point || solver.pause();
    }
    const std::optional<fd::Var> var = select_variable(solver, list, plan.selection());
    if (!var) return true;
    solver.spend(32);
    if (!decide(call, *var, first_value(*var, plan), list, plan)) return false;
  }
}

Cell need_option(Call call, Cell option, std::initializer_list<std::string_view> choices) {
  const auto* found = std::ranges::find(choices, call.text(need_atom(option)));
  if (found == choices.end()) throw domain_error(call.atom("labeling_option"), option);
  return Cell::small(found - choices.begin());
}

bool label(Control call, Cell list, Cell selection, Cell order, Cell branching, Cell bound) {
  Propagation solver(call);
  Cells terms = need_list(call, list);
  for (const Cell term : terms) {
    allow_integer(term);
    if (term.is_ref() && !solver.var_of(term).is_finite()) throw_instantiation_error();
  }
  std::erase_if(terms, [](Cell term) { return !term.is_ref(); });
  const Plan plan(call.make(atoms::minus,
                            {need_option(call, selection, {"leftmost", "ff", "ffc", "min", "max"}),
                             need_option(call, order, {"up", "down"}),
                             need_option(call, branching, {"step", "enum", "bisect"}), bound}));
  return search(call, solver, call.make_list(terms), plan);
}

constexpr std::array table = {builtin<label>("$fd_label")};

}  // namespace

Builtins labeling_builtins() { return table; }

}  // namespace mgu::core
