// What the arithmetic instructions do with operands that are not small integers or plain floats.
// An error in an operand blames the predicate that the program called, although the compiler has
// taken that apart, and has turned X > Y into Y < X.
#pragma once

#include "runtime/machine/machine.hpp"

namespace mgu::core {

/// `at` is the instruction.
Cell apply_slowly(Machine& machine, const Word* at, const Evaluable& function, Cell a, Cell b);
Cell apply_slowly(Machine& machine, const Word* at, Cell name, Cell a, Cell b);
std::partial_ordering compare_slowly(Machine& machine, const Word* at, Cell a, Cell b);

}  // namespace mgu::core
