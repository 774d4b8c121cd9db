// The entry point of the clause grammar.
#pragma once

#include "interp/syntax/clause_builder.hpp"

namespace mgu::core {

/// Reads from `first` to the end of the clause, and gives its term. Throws SyntaxError.
Cell parse_clause(TokenStream::Iterator first, ClauseBuilder& builder);

}  // namespace mgu::core
