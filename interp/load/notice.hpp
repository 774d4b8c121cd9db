// What the engine has to tell a person, as data. interp/messages/ puts it in words.
#pragma once

#include <string>
#include <vector>

#include "interp/syntax/syntax_error.hpp"
#include "mgu/diagnostic.hpp"

namespace mgu::core {

class Machine;
struct Program;

/// Something that is wrong with a source, and is no exception.
struct Notice {
  /// The comments say what is in `cells`.
  enum Kind : std::uint8_t {
    // Errors
    no_such_file,
    unclosed_if,
    stray_else,
    conjunction_as_clause,
    goal_as_clause,  // the functor of a protected predicate
    // Warnings
    not_utf8,
    singletons,          // the names of the variables
    scattered_clauses,   // a functor
    replaced_predicate,  // a functor, and the id of the source that had it
    import_conflict,     // a functor, the module that offers it, and the one that gave it first
    not_exported,        // a functor, and the name of a library
    no_rationals,
    unfinished_cleanup,
    failed_directive,
    failed_initialization,
  };

  bool is_error() const { return kind < not_utf8; }

  Kind kind;
  std::vector<Cell> cells{};
};

/// The functions of interp/messages/, which the engine is given when it is made.
struct Wording {
  std::string (*exception)(Program& program, Heap& heap, Cell ball);
  std::string (*notice)(Program& program, const Notice& notice);
  std::string (*syntax_error)(const Symbols& symbols, const SyntaxError& error);
  std::string (*argument_at_fault)(const Machine& machine);
  std::vector<Frame> (*backtrace)(Machine& machine);
};

}  // namespace mgu::core
