// What a part may add to the core's messages. A host that leaves it out gets plainer ones.
#pragma once

#include <vector>

#include "runtime/database/database.hpp"

namespace mgu::core {

/// A place in a program, as far as it is known.
struct Site {
  const Predicate* predicate = nullptr;
  const Clause* clause = nullptr;
  const Word* instruction = nullptr;
};

struct Advisor {
  /// The feature that mgu leaves out on purpose and that a name belongs to, or nothing. The name is
  /// that of a predicate or an evaluable, or `library(Name)`.
  std::string_view (*left_out)(std::string_view name);
  /// The sites that a call must have passed through, by last calls, to come to `last`; the
  /// innermost first. It is a call of `first`, or if that is null, of the first of `names`. If it
  /// is a meta-call, then any atom or functor in `names` may be what it has called.
  std::vector<Site> (*find_last_calls)(Database& database, const Predicate* first,
                                       std::span<const Cell> names, const Predicate& last);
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
