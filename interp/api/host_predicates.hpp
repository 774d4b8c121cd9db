#pragma once

#include "interp/api/engine_state.hpp"

namespace mgu::detail {

/// Defines Name/Arity in `user`, or Module:Name/Arity, or replaces an earlier host predicate.
/// Throws Misuse.
void define_host_predicate(EngineState& engine, std::string_view indicator,
                           HostPredicate predicate);

}  // namespace mgu::detail
