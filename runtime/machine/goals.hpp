// Terms as goals.
#pragma once

#include "runtime/database/database.hpp"

namespace mgu::core {

/// ISO 7.6.2: checks the control constructs in a goal, and wraps its variables in call/1. A bar
/// becomes a semicolon.
Cell to_body(Heap& heap, Cell goal);

Cell strip_modules(Heap& heap, Database& database, Cell term, Module*& module);

/// Removes each `Module:` from the front of a term, and sets `module` to the innermost.
inline Cell strip_module(Heap& heap, Database& database, Cell term, Module*& module) {
  term = deref(term);
  return has_functor(term, atoms::colon, 2) ? strip_modules(heap, database, term, module) : term;
}

}  // namespace mgu::core
