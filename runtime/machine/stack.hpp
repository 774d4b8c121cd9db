// The WAM's local stack. It holds environments and choice points, and grows downward.
//
// Its top is the lower of the current environment and the newest choice point. So a choice point
// protects the environments that it may return to, and neither record needs to hold its size.
#pragma once

#include <algorithm>

#include "runtime/database/instruction.hpp"
#include "runtime/unify/trail.hpp"

namespace mgu::core {

/// The variables of a clause that must outlive a call. Its slots, the WAM's Y registers, follow it.
struct Environment {
  Cell* slots() { return reinterpret_cast<Cell*>(this + 1); }

  Environment* parent;
  const Word* continuation;  // runs in the parent, and says which of its slots are live
};

/// The state to come back to on failure. The cells that it saved follow it.
///
/// A shallow one fills only the first four fields, because the code under it changes no register
/// that the alternative needs. It is gone before the next call, so the collector never meets it.
struct ChoicePoint {
  Cell* cells() { return reinterpret_cast<Cell*>(this + 1); }

  ChoicePoint* previous;
  const Word* alternative;
  Cell* heap_top;
  Trail::Mark trail_top;
  Environment* environment;
  const Word* continuation;
  std::size_t count;
};

inline Cell* stack_top(Environment* environment, ChoicePoint* choice) {
  return std::min(reinterpret_cast<Cell*>(environment), reinterpret_cast<Cell*>(choice));
}

/// Where a record with `cells` after it goes, on top of a stack that holds these two.
template <class Record>
inline Record* push_position(Environment* environment, ChoicePoint* choice, std::size_t cells) {
  return reinterpret_cast<Record*>(stack_top(environment, choice) - cells) - 1;
}

}  // namespace mgu::core
