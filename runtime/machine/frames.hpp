// Frames and choice points share one stack, which grows downward. Its top is the lower of the
// current frame and the newest choice point, so neither needs to record its size.
#pragma once

#include <algorithm>

#include "runtime/database/instruction.hpp"

namespace mgu::core {

/// The variables of a clause that must outlive a call. Its slots follow it.
struct Frame {
  Cell* slots() { return reinterpret_cast<Cell*>(this + 1); }

  Frame* parent;
  const Word* continuation;  // runs in the parent, and says which of its slots are live
};

/// The state to come back to on failure. Its saved cells follow it.
///
/// A shallow one fills only the first four fields. It is gone before the next call, so the
/// collector never meets it.
struct Choice {
  Cell* cells() { return reinterpret_cast<Cell*>(this + 1); }

  Choice* previous;
  const Word* alternative;
  Cell* heap_top;
  Cell* trail_top;
  Frame* frame;
  const Word* continuation;
  std::size_t count;
};

/// Where a record with `cells` after it goes, on top of a stack that holds these two.
template <class Record>
Record* push_position(Frame* frame, Choice* choice, std::size_t cells) {
  Cell* top = std::min(reinterpret_cast<Cell*>(frame), reinterpret_cast<Cell*>(choice));
  return reinterpret_cast<Record*>(top - cells) - 1;
}

}  // namespace mgu::core
