// From the addresses that a machine recorded to the frames that a host reads.
#pragma once

#include "interp/load/program.hpp"
#include "mgu/errors.hpp"
#include "runtime/machine/call_stack.hpp"

namespace mgu::detail {

/// The innermost first, without the library's clauses.
std::vector<Frame> backtrace_of(core::Program& program, const core::CallStack& stack);

}  // namespace mgu::detail
