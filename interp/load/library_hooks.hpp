// What the core asks of the part `library` in C++: fuller messages, and the work behind `=>` rules
// and imports of libraries. Nothing else refers to that code, so a host without the part does not
// link it.
#pragma once

#include <vector>

#include "mgu/diagnostic.hpp"
#include "runtime/database/database.hpp"

namespace mgu::core {

class Interpreter;
struct RuleFunctions;
struct Source;
struct SyntaxError;

/// A place in a program, as far as it is known.
struct Site {
  const Predicate* predicate = nullptr;
  const Clause* clause = nullptr;
  const Word* instruction = nullptr;
};

struct LibraryHooks {
  /// The feature that mgu leaves out on purpose and that a name belongs to, or nothing. The name is
  /// that of a predicate or an evaluable, or `library(Name)`.
  std::string_view (*left_out)(std::string_view name);
  /// The sites that a call must have passed through, by last calls, to come to `last`; the
  /// innermost first. It is a call of `first`, or if that is null, of the first of `names`. If it
  /// is a meta-call, then any atom or functor in `names` may be what it has called.
  std::vector<Site> (*find_last_calls)(Database& database, const Predicate* first,
                                       std::span<const Cell> names, const Predicate& last);
  /// The goal that is most likely to be calling a predicate over and over. It may be unknown.
  Site (*find_loop)(const Predicate& predicate);
  /// Moves a frame from the line of its clause to that of its goal, and names the library
  /// predicate that the goal calls.
  void (*refine_frame)(Interpreter& engine, Heap& heap, const Site& site, Frame& frame);
  /// What the text at an error looks like, if a slip from another language or syntax that mgu
  /// leaves out; or else nothing.
  std::string_view (*find_slip)(const SyntaxError& error, std::string_view text);

  /// See interp/parts/library/library.hpp, and rules.hpp.
  const Source* (*import_library)(Interpreter& engine, Heap& heap, const std::string& name,
                                  Cell imports, Module& into);
  const RuleFunctions& rules;
};

/// What a name was last linked to, or else itself.
inline const Predicate& meaning_of(const Database& database, const Predicate& name) {
  const Predicate& named = database.as_seen(name);
  return named.is_defined || named.definition == nullptr ? named
                                                         : database.as_seen(*named.definition);
}

/// Null unless the instruction is a call.
inline const Predicate* callee_at(const Database& database, const Site& site) {
  if (site.instruction == nullptr) return nullptr;
  const Opcode opcode = unfused(site.instruction->head.opcode);
  if (opcode != Opcode::call && opcode != Opcode::execute) return nullptr;
  return &meaning_of(database, *site.instruction[1].predicate);
}

}  // namespace mgu::core
