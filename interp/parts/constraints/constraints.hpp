// What the built-ins of the part `constraints` share. lib/constraints/ gives them their names.
#pragma once

#include "interp/builtins/arguments.hpp"
#include "runtime/constraints/expressions.hpp"

namespace mgu::core {

/// The solver for one call of a built-in.
class Propagation : public fd::Solver {
 public:
  explicit Propagation(Control call)
      : Solver(call.store(), call.runtime().arithmetic()), call_(call) {
    call.runtime().allow_attributes();
  }

  /// Propagates to the fixed point, and gives what the built-in should return.
  bool finish();
  /// Lets the machine poll, and has it go on propagating afterward.
  bool pause();

 private:
  Control call_;
};

/// See Part::in_line.
Cell arithmetic_in_line(Heap& heap, Cell goal);

Builtins posting_builtins();
Builtins labeling_builtins();
Builtins domain_builtins();

}  // namespace mgu::core
