// From the addresses that a machine recorded to the frames that a person reads.
#pragma once

#include "interp/load/interpreter.hpp"

namespace mgu::core {

/// Where its query raised or was stopped: the innermost first, without the library's clauses. If
/// memory is too short for that, it is empty.
std::vector<Frame> backtrace_of(Machine& machine) noexcept;

/// " (argument 2)", to follow the sentence for that exception; or nothing.
std::string argument_at_fault(const Machine& machine);

}  // namespace mgu::core
