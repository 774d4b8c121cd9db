// The entry points of the token grammar. Each matches at the start of a text, and gives a length.
#pragma once

#include "interp/syntax/token_builder.hpp"

namespace mgu::core {

/// Layout and whole comments. It stops before a `/*` that the text does not close.
std::size_t match_layout(std::string_view text);

/// One token, which gets its kind and its value. Any text starts with one, though it may be bad.
std::size_t match_token(std::string_view text, TokenBuilder& builder, Token& result);

}  // namespace mgu::core
