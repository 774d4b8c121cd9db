// The primitives of lib/library/bounded_calls.pl: calls with a bound on their inferences or depth.
#include "interp/builtins/arguments.hpp"
#include "interp/load/definitions.hpp"

namespace mgu::core {
namespace {

/// Sets the machine's alarm for `count` more inferences, unless `outer` is sooner.
bool set_inference_alarm(Call call, Cell outer, Cell count) {
  const std::int64_t last =
      call.runtime().inferences() + static_cast<std::int64_t>(need_natural(call, count));
  const std::int64_t soonest = std::min(last, need_integer(call, outer));
  call.set_inference_alarm(soonest >= Cell::max_small ? Budget::unlimited : soonest);
  return true;
}

/// Turns the alarm off, and gives what it was set to.
bool take_inference_alarm(Call call, Cell last) {
  const std::int64_t old = call.set_inference_alarm(Budget::unlimited);
  return call.unify(last, Cell::small(std::min(old, Cell::max_small)));
}

/// The module whose clauses a goal runs, and the goal as they get it. Fails for a built-in and for
/// a tabled predicate.
bool find_clauses(Control call, Cell goal, Cell module, Cell head) {
  Predicate& named = predicate_of(call.engine(), call.heap(), goal, call.module());
  const Predicate* found = call.engine().definition_of(named);
  if (found == nullptr || !found->is_defined ||
      (found->wrapper != nullptr && found->wrapper->keeps_answers))
    return false;
  if ((found != &named || found->qualifies_own_calls) && !found->meta_modes.empty()) {
    Cells args(args_of(goal).begin(), args_of(goal).end(), call.account());
    qualify_arguments(call.heap(), found->meta_modes, *named.module, args.data());
    goal = call.make(named.functor.name(), args);
  }
  if (found->functor != named.functor) goal = call.make(found->functor.name(), args_of(goal));
  return call.unify(module, found->module->name) && call.unify(head, goal);
}

constexpr std::array table = {
    builtin<set_inference_alarm>("$set_inference_alarm"),
    builtin<take_inference_alarm>("$take_inference_alarm"),
    builtin<find_clauses>("$find_clauses"),
};

}  // namespace

Builtins bounded_call_builtins() { return table; }

}  // namespace mgu::core
