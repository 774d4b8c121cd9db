// What consulting and asserting share: taking a clause apart, and storing it.
#pragma once

#include "interp/load/resolver.hpp"

namespace mgu::core {

struct ClauseParts {
  Predicate& predicate;
  Cell head;
  Cell body;  // as given, but qualified if its module is not the head's
  /// rules.hpp makes a `rule` from one with `=>`, and adds it and its hidden clause as `checked`.
  enum Kind : std::uint8_t { plain, rule, checked } kind = plain;
};

/// The predicate of a head, which loses its `Module:`. Raises unless it is callable.
Predicate& predicate_of(Interpreter& engine, Heap& heap, Cell& head, Module& module);
ClauseParts split_clause(Interpreter& engine, Heap& heap, Cell term, Module& module);
/// The predicate of Name/Arity or Name//Arity, with the errors of ISO 8.9.4.
Predicate& predicate_of_indicator(Interpreter& engine, Heap& heap, Cell indicator, Module& module);

/// Checks the body, and changes nothing if that or anything else raises.
Clause& add_clause(Interpreter& engine, Heap& heap, const ClauseParts& parts, bool at_front,
                   Origin origin);
/// A meta-predicate's own module passes it qualified goals only once a clause may look at that.
void qualify_calls_if_needed(Database& database, Predicate& predicate, std::span<const Cell> block,
                             bool has_body);
Clause& assert_term(Interpreter& engine, Heap& heap, Cell term, Module& module, bool at_front);
void make_dynamic(Database& database, Predicate& predicate);

}  // namespace mgu::core
