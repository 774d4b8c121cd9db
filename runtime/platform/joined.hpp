// Putting a message together. A chain of `+` on strings compiles to several times as much code.
#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

namespace mgu::core {

/// The pieces, one after another.
std::string joined(std::initializer_list<std::string_view> pieces);

}  // namespace mgu::core
