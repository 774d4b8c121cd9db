// The sentences that describe syntax errors.
#pragma once

#include <optional>
#include <string>

#include "interp/syntax/syntax_error.hpp"

namespace mgu::core {

std::string syntax_sentence(const Symbols& symbols, const SyntaxError& error);
/// For the Id of `syntax_error(Id)`. There is none for a term that the reader never raises.
std::optional<std::string> syntax_sentence(const Symbols& symbols, Cell id);
}  // namespace mgu::core
