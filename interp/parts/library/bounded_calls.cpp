// Calls that are checked or bounded: det/1 and $/1, and the primitives of
// lib/library/bounded_calls.pl.
//
// A goal that must succeed just once runs above a choice point of its own. If that is failed into,
// the goal has failed. If it is not the newest when the goal exits, the goal has left another.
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

/// A predicate has room for one wrapper, so one that has another goes unchecked.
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

/// Sets the machine's alarm for `count` more inferences, unless `outer` is sooner.
bool set_alarm(Call call, Cell outer, Cell count) {
  const std::int64_t last =
      call.runtime().inferences() + static_cast<std::int64_t>(need_natural(call, count));
  const std::int64_t soonest = std::min(last, need_integer(call, outer));
  call.set_inference_alarm(soonest >= Cell::max_small ? Budget::unlimited : soonest);
  return true;
}

/// Turns the alarm off, and gives what it was set to.
bool take_alarm(Call call, Cell last) {
  const std::int64_t old = call.set_inference_alarm(Budget::unlimited);
  return call.unify(last, Cell::small(std::min(old, Cell::max_small)));
}

/// The module whose clauses a goal runs, and the goal as they get it. Fails for a built-in and for
/// a tabled predicate.
bool find_clauses(Control call, Cell goal, Cell module, Cell head) {
  Predicate& named = predicate_of(call.engine(), call.heap(), goal, call.module());
  const Predicate* found = call.engine().definition_of(named);
  if (found == nullptr || !found->is_defined ||
      (found->wrapper != nullptr && found->wrapper->properties[0] == "tabled"))
    return false;
  if ((found != &named || found->wrapper != nullptr) && !found->meta_modes.empty()) {
    Cells args(args_of(goal).begin(), args_of(goal).end(), call.account());
    for (std::size_t n = 0; n < args.size(); ++n) {
      if (is_module_sensitive(found->meta_modes[n]) &&
          !has_functor(deref(args[n]), atoms::colon, 2))
        args[n] = call.make(atoms::colon, {named.module->name, args[n]});
    }
    goal = call.make(named.functor.name(), args);
  }
  if (found->functor != named.functor) goal = call.make(found->functor.name(), args_of(goal));
  return call.unify(module, found->module->name) && call.unify(head, goal);
}

constexpr std::array table = {
    builtin<call_det>("$call_det", "0??"),      builtin<declare_det>("$declare_det"),
    builtin<set_alarm>("$set_inference_alarm"), builtin<take_alarm>("$take_inference_alarm"),
    builtin<find_clauses>("$find_clauses"),
};

}  // namespace

Builtins bounded_call_builtins() { return table; }

}  // namespace mgu::core
