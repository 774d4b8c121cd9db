// For built-ins that look at a call without making it.
#pragma once

#include "interp/builtins/arguments.hpp"
#include "runtime/machine/linker.hpp"

namespace mgu::core {

/// A goal for `named`, as the clauses of its definition would get it: under their name, and with
/// the caller's module on its meta-arguments.
inline Cell received_goal(Call call, Cell goal, const Predicate& named,
                          const Predicate& definition) {
  const bool is_qualified =
      (&definition != &named || definition.qualifies_own_calls) && !definition.meta_modes.empty();
  if (!is_qualified && definition.functor == named.functor) return goal;
  Cells args(args_of(goal).begin(), args_of(goal).end(), call.account());
  qualify_arguments(call.heap(), definition.meta_modes, *named.module, args.data());
  return call.make(definition.functor.name(), args);
}

}  // namespace mgu::core
