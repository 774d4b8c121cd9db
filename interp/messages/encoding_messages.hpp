// The sentence for a stream whose bytes are not in its encoding.
#pragma once

#include <optional>
#include <string>

#include "runtime/term/symbols.hpp"

namespace mgu::core {

/// For an error whose context is `context(_, undecodable(Encoding, File, Line, Column))`.
std::optional<std::string> encoding_sentence(Symbols& symbols, Cell context);

}  // namespace mgu::core
