#pragma once

#include "interp/api/engine_state.hpp"

namespace mgu::detail {

/// Defines name/arity or a mode such as name(+,-), in `user` or after `module:`. It replaces the
/// function that had that mode. Throws Misuse.
void define_host_predicate(EngineState& engine, std::string_view declaration,
                           HostPredicate function);

}  // namespace mgu::detail
