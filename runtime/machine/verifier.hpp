// Checks the invariants that the unifier and the collector rely on. A built-in that breaks one of
// the rules in interp/builtins/builtins.hpp seldom fails at once, so builds with checks verify the
// machine after every forced collection.
#pragma once

#include "runtime/machine/machine.hpp"

namespace mgu::core {

/// Says which invariant is broken, or gives null. Every cell of the heap must be meant to be part
/// of a term, as it is just after a collection.
const char* find_corruption(const Store& store);
/// The same, and for the machine's choice points too.
const char* find_corruption(const Machine& machine);

inline void assert_sound(const Machine& machine) {
  if (const char* broken = find_corruption(machine)) assertion_failed(broken, __FILE__, __LINE__);
}

}  // namespace mgu::core
