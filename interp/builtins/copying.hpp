// runtime/unify/attributes.hpp, as built-ins use it.
#pragma once

#include "interp/builtins/call.hpp"
#include "runtime/unify/attributes.hpp"

namespace mgu::core {

inline Cell attributes_in(Call call, Cell term) { return attributes_in(call.store(), term); }
/// It takes a Control, since it changes the mode.
inline void attach_attributes(Control call, Cell pairs) { attach_attributes(call.store(), pairs); }

}  // namespace mgu::core
