// Compiles a clause to instructions, as a row of passes:
//
//   analyse   the body as a tree of goals, with the variables that each uses
//   generate  instructions on as many virtual registers as they like
//   allocate  real registers, so that most moves vanish
//   emit      words, with write streams out of line and pairs fused
#pragma once

#include <string>

#include "runtime/arith/arithmetic.hpp"
#include "runtime/database/database.hpp"

namespace mgu::core {

using FindBuiltin = const Builtin* (*)(std::string_view name, std::size_t arity);

/// Null if the clause is too large, too deep or too shared to be worth compiling. It is then run
/// from its block. The heap is used as scratch, and left as it was.
std::unique_ptr<Code> compile_clause(Heap& heap, Database& database, Arithmetic& arithmetic,
                                     FindBuiltin find_builtin, const Clause& clause);

/// The predicate, or else user's of that name, if the program has defined or imported it.
Predicate* programs_own(Database& database, Predicate& predicate);
/// Whether a name in a module means the system's predicate, and not one of the program's. If so, a
/// later definition of that name will have the code compiled again.
bool means_system_predicate(Database& database, Predicate& predicate);

/// One line for each instruction.
std::string list_code(const Symbols& symbols, const Code& code);

}  // namespace mgu::core
