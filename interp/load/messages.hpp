// Errors as sentences.
#pragma once

#include "interp/load/interpreter.hpp"

namespace mgu::core {

/// An uncaught exception, in words.
std::string describe_exception(Machine& machine, Cell ball);
/// "unknown procedure parnet/2; did you mean parent/2?"
std::string describe_unknown(Machine& machine, Cell functor);

}  // namespace mgu::core
