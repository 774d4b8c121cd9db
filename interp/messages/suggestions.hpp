// "Did you mean ...?" for a predicate that does not exist.
#pragma once

#include "interp/load/program.hpp"

namespace mgu::core {

struct Suggestion {
  Cell functor = Cell::none();  // none() if nothing is near
  Cell module = Cell::none();   // set if the name is right, but is defined only there
};

Suggestion suggest_predicate(Program& program, Cell functor);

}  // namespace mgu::core
