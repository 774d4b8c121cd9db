#include "runtime/constraints/selection.hpp"

namespace mgu::core::fd {
namespace {

/// The variable with the least of these is taken.
Int rank(Var var, Selection selection) {
  if (selection == Selection::min) return var.min();
  return selection == Selection::max ? -var.max() : var.size();
}

}  // namespace

std::optional<Var> select_variable(Solver& solver, Cell& list, Selection selection) {
  for (; list.is_list() && !arg_of(list, 0).is_ref(); list = arg_of(list, 1)) solver.spend(1);
  if (!list.is_list()) return {};
  Var best = solver.var_of(arg_of(list, 0));
  if (selection == Selection::leftmost) return best;
  Int best_rank = rank(best, selection);
  for (Cell rest = arg_of(list, 1); rest.is_list(); rest = arg_of(rest, 1)) {
    if (selection == Selection::ff && best_rank == 2) break;
    solver.spend(2);
    if (!arg_of(rest, 0).is_ref()) continue;
    const Var var = solver.var_of(arg_of(rest, 0));
    const Int own_rank = rank(var, selection);
    if (own_rank < best_rank || (selection == Selection::ffc && own_rank == best_rank &&
                                 degree(solver, var) > degree(solver, best))) {
      best = var;
      best_rank = own_rank;
    }
  }
  return best;
}

std::size_t degree(Solver& solver, Var var) {
  std::size_t count = 0;
  for (const Event event : {Event::fixed, Event::bounds, Event::domain}) {
    for (Cell rest = var.watchers_of(event); rest.is_list(); rest = arg_of(rest, 1)) {
      const Kind kind = Propagator(solver, arg_of(rest, 0)).kind();
      count += kind != Kind::retired && kind != Kind::matching ? 1 : 0;
      solver.spend(1);
    }
  }
  return count;
}

}  // namespace mgu::core::fd
