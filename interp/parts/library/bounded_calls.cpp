// The primitives of lib/library/bounded_calls.pl: calls with a bound on their inferences or depth.
#include "interp/builtins/arguments.hpp"
#include "interp/load/definitions.hpp"
#include "interp/parts/library/received_goal.hpp"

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
  return call.unify(module, found->module->name) &&
         call.unify(head, received_goal(call, goal, named, *found));
}

constexpr std::array table = {
    builtin<set_inference_alarm>("$set_inference_alarm"),
    builtin<take_inference_alarm>("$take_inference_alarm"),
    builtin<find_clauses>("$find_clauses"),
};

}  // namespace

Builtins bounded_call_builtins() { return table; }

}  // namespace mgu::core
