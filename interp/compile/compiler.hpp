// Compiles one clause to instructions, as a row of passes:
//
//   analyse   turns the body into a tree of goals, with the variables that each uses
//   generate  writes instructions, on as many virtual registers as it likes
//   allocate  maps those to real registers, so that most moves vanish
//   emit      lays out the words, with write streams out of line and frequent runs fused
//
// The code of a clause does not depend on the other clauses of its predicate. Choosing among them
// is the Selector's work, for which find_guards() describes the clause. docs/walkthrough.md has
// listings.
#pragma once

#include <string>

#include "runtime/arith/arithmetic.hpp"
#include "runtime/database/database.hpp"

namespace mgu::core {

/// What the compiler needs to know of the names in a clause.
class Names {
 public:
  virtual Database& database() = 0;
  /// Whether a name in a module means the system's predicate, and not one of the program's. If so,
  /// a later definition of that name will have the code compiled again.
  virtual bool means_system_predicate(Predicate& predicate) = 0;
  /// What a part would have compiled in the place of a goal, or none().
  virtual Cell in_line(Heap&, Cell, Module&) { return Cell::none(); }
  /// The built-in of this name and arity, or null.
  virtual const Builtin* find_builtin(Cell functor) = 0;

 protected:
  ~Names() = default;
};

/// Is shown what the code does not keep, while the clause's terms are still on the heap.
class Inspector {
 public:
  /// `goals` has the goal of each instruction, or none() for one of the head. `roots` are the
  /// head's arguments and the body.
  virtual void inspect(const Code& code, std::span<const Cell> goals,
                       std::span<const Cell> roots) = 0;

 protected:
  ~Inspector() = default;
};

/// Null if the clause is too large, too deep or too shared to be worth compiling. It is then run
/// from its block. The heap is used as scratch, and left as it was.
std::unique_ptr<Code> compile_clause(Heap& heap, Names& names, Arithmetic& arithmetic,
                                     const Clause& clause, Inspector* inspector = nullptr);

/// Whether a goal does the same as part of a clause's body as it would under call/1.
bool can_run_in_line(Cell goal);

/// A body that does what findall/3 or one of its kin would. interp/builtins/gathering.hpp has the
/// two built-ins:
///
///   Opener(Result, Level), ( var(Level) -> true ; Goal, '$gather'(Level, Item), fail )
Cell gathering_loop(Heap& heap, Cell opener, Cell item, Cell goal, Cell result);

/// One line for each instruction.
std::string list_code(const Symbols& symbols, const Code& code);

}  // namespace mgu::core
