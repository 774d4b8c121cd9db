// Blocks leave attributes behind. These two carry them along, as a list of Variable-Attributes.
#pragma once

#include "runtime/machine/machine.hpp"

namespace mgu::core {

/// For the variables in a term, and in their attributes in turn.
Cell attributes_in(Machine& machine, Cell term);
/// The variables are those of a fresh copy. Only a built-in of kind `control` may call it.
void attach_attributes(Machine& machine, Cell pairs);

}  // namespace mgu::core
