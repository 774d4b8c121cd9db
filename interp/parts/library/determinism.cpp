// Calls that are checked to succeed just once: det/1, $/1 and $/0.
//
// Such a goal runs above a choice point of its own. If that is failed into, the goal has failed. If
// it is not the newest when the goal exits, the goal has left another.
#include "interp/builtins/arguments.hpp"
#include "interp/load/loader.hpp"

namespace mgu::core {
namespace {

[[noreturn]] void throw_determinism_error(Call call, Cell culprit, std::string_view outcome,
                                          Cell kind) {
  const Cell formal = call.make(call.atom("determinism_error"),
                                {culprit, call.atom("det"), call.atom(outcome), kind});
  throw Ball{call.make(atoms::error, {formal, call.new_var()})};
}

bool reject_failure(Control call, Cell culprit, Cell kind) {
  throw_determinism_error(call, culprit, "fail", kind);
}

bool check_exit(Control call, Cell own_level, Cell outer_level, Cell culprit, Cell kind) {
  if (call.level() != own_level) throw_determinism_error(call, culprit, "nondet", kind);
  call.cut_to_level(outer_level);
  return true;
}

/// Whether this is a last call of a goal that is being checked, with no choice point between. That
/// check will do for both, so a loop runs in constant memory.
bool is_checked_already(Control call) {
  const Cell* waiting = call.waiting_for<foreign<check_exit>, 4>();
  return waiting != nullptr && waiting[0] == call.level();
}

void check_what_follows(Control call, Cell culprit, Cell kind) {
  const Cell outer_level = call.level();
  call.push_retry(foreign<reject_failure>, {culprit, kind});
  call.then<foreign<check_exit>>(call.level(), outer_level, culprit, kind);
}

/// `kind` is `goal` for $/1, and `guard` for the goals after a $/0.
bool call_det(Control call, Cell goal, Cell culprit, Cell kind) {
  if (kind == call.atom("goal") || !is_checked_already(call))
    check_what_follows(call, culprit, kind);
  return call.solve(goal, call.module());
}

bool enter_det_predicate(Machine& machine, Cell* args) {
  const Control call(machine);
  if (!is_checked_already(call)) {
    Cell culprit = call.heap().make_indicator(call.predicate().functor);
    if (call.module().name != atoms::user)
      culprit = call.make(atoms::colon, {call.module().name, culprit});
    check_what_follows(call, culprit, call.atom("property"));
  }
  return run_clauses(machine, args);
}

constexpr Wrapper det_wrapper = {enter_det_predicate, {"det"}};

/// A predicate has room for one wrapper, so a tabled one goes unchecked.
bool declare_det(Control call, Cell indicator) {
  Interpreter& engine = call.engine();
  Predicate& predicate = predicate_of_indicator(engine, call.heap(), indicator, call.module());
  if (predicate.wrapper != nullptr || predicate.module->is_library ||
      Resolver(engine).is_protected(predicate))
    return true;
  call.database().note_change(predicate);
  if (engine.loading() != nullptr) engine.loading()->claim(predicate, true);
  predicate.wrapper = &det_wrapper;
  call.database().unlink(predicate);
  return true;
}

constexpr std::array table = {
    builtin<call_det>("$call_det", "0??"),
    builtin<declare_det>("$declare_det"),
};

}  // namespace

Builtins determinism_builtins() { return table; }

}  // namespace mgu::core
