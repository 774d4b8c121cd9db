// An image is a frozen copy of an engine's program, which engines on many threads lie over
// (runtime/database/overlay.cpp).
//
// All that an engine would do at a first call is done ahead: each name is linked, each rule is
// compiled, and the libraries that the rules mention are loaded. After that only selectors, indexes
// and detours change, under one lock.
#pragma once

#include "interp/load/interpreter.hpp"

namespace mgu::core {

/// It refers to nothing of the loader's but the Builtins of predicates. No load may be under way.
std::unique_ptr<Interpreter> make_image(Interpreter& loader, const Part& core);

}  // namespace mgu::core
