// What consulting and asserting share: taking a clause apart, and who may change what.
#pragma once

#include "interp/load/interpreter.hpp"

namespace mgu::core {

struct ClauseParts {
  Predicate& predicate;
  Cell head;
  Cell body;  // as given, but qualified if its module is not the head's
};

/// The predicate of a head, which loses its `Module:`. Raises unless it is callable.
Predicate& predicate_of(Machine& machine, Cell& head, Module& module);
ClauseParts split_clause(Machine& machine, Cell term, Module& module);
/// The predicate of Name/Arity or Name//Arity, with the errors of ISO 8.9.4.
Predicate& predicate_of_indicator(Machine& machine, Cell indicator, Module& module);

/// The standard's predicates and control constructs, which no program may define.
bool is_iso_predicate(const Symbols& symbols, Cell functor);
/// One of those, or part of the library, or the host's.
bool is_protected(const Interpreter& engine, const Predicate& predicate);
Fault static_procedure_error(Heap& heap, const Predicate& predicate);

/// Checks the body, and changes nothing if that or anything else raises.
Clause& add_clause(Machine& machine, const ClauseParts& parts, bool at_front, Origin origin);
/// The predicate that a name changes, which may be an imported one. Raises if it is static.
Predicate& predicate_to_change(Machine& machine, Predicate& named);
void assert_term(Machine& machine, Cell term, Module& module, bool at_front);
void make_dynamic(Database& database, Predicate& predicate);
/// With a functor, it goes by that name in `into`.
void import_predicate(Database& database, Module& into, Predicate& definition,
                      Cell functor = Cell::none());

}  // namespace mgu::core
