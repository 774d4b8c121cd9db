#pragma once

#include "interp/api/engine_state.hpp"

namespace mgu::detail {

/// Defines name/arity or a mode such as name(+,-), in `user` or after `module:`. It replaces the
/// function that had that mode. Throws Misuse.
void define_host_predicate(EngineState& engine, std::string_view declaration,
                           HostPredicate function);

/// Has a new image share the functions of its loader's host predicates. The result must last as
/// long as the image.
std::shared_ptr<const void> adopt_host_predicates(core::Database& image);

}  // namespace mgu::detail
