// The registers of the machine, with their names in the WAM. Three more are with what they
// describe: H is Heap::top, TR is Trail::top, and HB is Trail::heap_backtrack.
//
// They are private to Machine. Only the dispatch loop and the collector work on them directly.
#pragma once

#include "runtime/machine/stack.hpp"

namespace mgu::core {

struct Registers {
  const Word* next = nullptr;          // P: the instruction to run
  const Word* continuation = nullptr;  // CP: where to go when the clause succeeds
  Environment* environment = nullptr;  // E
  ChoicePoint* choice = nullptr;       // B: the newest choice point
  ChoicePoint* cut_barrier = nullptr;  // B0: what B was when the clause was called
  /// The newest choice point with a resource or a cleanup. A cut past it takes the slow road.
  ChoicePoint* watched = nullptr;
  /// S, only for a part that hands the machine to the dispatch loop in the middle of a compound.
  Cell* structure = nullptr;

  /// The last instruction that called C++, or null. A backtrace starts there.
  const Word* faulting = nullptr;

  // About the C++ function that is running.
  Predicate* callee = nullptr;
  const Word* call_site = nullptr;
  std::size_t retried_cells = 0;   // how many cells a retry was given
  std::array<Cell, 3> operands{};  // the arguments of a built-in that runs in line

  /// What a write stream is making, in the modes that bind it only when it is whole.
  struct Written {
    Cell compound;
    bool may_hold_variable;
  } written{};

  std::array<Cell, register_count> x{};  // A1..An, then the temporaries
};

}  // namespace mgu::core
