#include "runtime/machine/goals.hpp"

#include "runtime/machine/machine.hpp"
#include "runtime/term/walk.hpp"

namespace mgu::core {
namespace {

bool is_bar(Cell goal) { return has_functor(goal, atoms::bar, 2); }
bool has_goals(Cell goal) { return is_control(goal) || is_bar(goal); }

bool needs_rewriting(Heap& heap, Cell body) {
  bool found = false;
  bool repeats = false;
  Marks marks(heap);
  WorkStack pending(heap);
  pending.push(body);
  for (std::size_t steps = 1; !pending.empty(); ++steps) {
    heap.tick(steps);
    const Cell goal = deref(pending.pop());
    if (!goal.is(types::callable | types::var)) throw type_error(atoms::callable, body);
    found = found || goal.is_ref() || is_bar(goal);
    if (!has_goals(goal)) continue;
    if (steps > unmarked_steps) {
      if (marks.find(goal)) {
        repeats = true;
        continue;
      }
      marks.set(goal, 0);
    }
    pending.push(arg_of(goal, 1));
    pending.push(arg_of(goal, 0));
  }
  if (repeats && is_cyclic(heap, body)) throw representation_error(atoms::acyclic_term);
  return found;
}

[[gnu::cold, gnu::noinline]] Cell rewrite(Heap& heap, Cell body) {
  Marks marks(heap);
  Cells copies(heap.account);
  const auto translate = [&](Cell goal) {
    if (goal.is_ref()) return heap.make(atoms::call, {goal});
    if (!has_goals(goal)) return goal;
    if (const auto known = marks.find(goal)) return copies[*known];
    marks.set(goal, copies.size());
    return copies.emplace_back(
        heap.make(is_bar(goal) ? atoms::semicolon : functor_of(goal).name(), args_of(goal)));
  };
  const Cell result = translate(body);
  for (std::size_t done = 0; done < copies.size(); heap.tick(done)) {
    for (Cell& part : args_of(copies[done++])) part = translate(deref(part));
  }
  return result;
}

}  // namespace

Cell to_body(Heap& heap, Cell goal) {
  goal = deref(goal);
  if (goal.is(types::callable) && !has_goals(goal)) return goal;
  return needs_rewriting(heap, goal) ? rewrite(heap, goal) : goal;
}

Cell strip_modules(Heap& heap, Database& database, Cell term, Module*& module) {
  for (std::size_t depth = 0; has_functor(term, atoms::colon, 2); heap.tick(++depth)) {
    const Cell name = arg_of(term, 0);
    if (name.is_ref()) throw instantiation_error();
    if (!name.is_atom()) throw type_error(atoms::module, name);
    if (depth > heap.size()) throw type_error(atoms::acyclic_term, term);
    module = name == atoms::user ? &database.user() : &database.module(name);
    term = arg_of(term, 1);
  }
  return term;
}

bool Machine::call(Cell goal, Module& module, std::span<const Cell> extra) {
  Module* home = &module;
  goal = strip_module(heap(), runtime_.database(), goal, home);
  if (!goal.is_structure() && !goal.is_atom() && !goal.is_list())
    throw goal.is_ref() ? instantiation_error() : type_error(atoms::callable, goal);
  const std::span<Cell> args = args_of(goal);
  Predicate& predicate = runtime_.database().predicate_to_call(
      *home, Cell::functor(functor_of(goal).name(), args.size() + extra.size()));
  // The extra arguments are in the registers already, just after the goal.
  Cell* x = registers_.x.data();
  Cell* to = x + args.size();
  if (args.size() > 1) {
    for (std::size_t n = extra.size(); n-- > 0;) to[n] = extra[n];
  } else {
    for (std::size_t n = 0; n < extra.size(); ++n) to[n] = extra[n];
  }
  for (std::size_t n = 0; n < args.size(); ++n) x[n] = args[n];
  return enter(predicate);
}

}  // namespace mgu::core
