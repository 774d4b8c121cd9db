// `=>` rules. They are stored as ordinary clauses, so the compiler, images and saved states
// need not know of them. The module `$hidden` marks what clause/2 must leave out.
//
// A rule's head becomes tests that bind nothing in the call, and its neck a cut:
//
//   p([X|_], a), X > 0 => q(X).
//   p(A, B) :- '$hidden':true, (nonvar(A), A = [X|_], B == a, true), X > 0, !, q(X).
//
// After the rules comes one hidden clause, which is erased and added again with each new rule:
//
//   p(A, B) :- '$hidden':throw(error(existence_error(matching_rule, p(A, B)), ...)).
#pragma once

#include "interp/load/definitions.hpp"

namespace mgu::core {

/// Whether a term is `Head => Body` and means a rule. It is a fact of (=>)/2 if the program has
/// made that predicate its own, or that operator; but `is_expansion` says that it was not read.
inline bool is_rule(Interpreter& engine, const ClauseParts& parts, bool is_expansion = false) {
  return parts.predicate.functor == Cell::functor(atoms::single_sided, 2) &&
         parts.body == atoms::true_ && !parts.predicate.is_defined && !engine.program().is_iso() &&
         (is_expansion || engine.program().syntax.roles(atoms::single_sided).infix.is_weak);
}

/// With `is_static`, an equation that starts the guard and has an argument on its left is part of
/// the head.
ClauseParts translate_rule(Interpreter& engine, Heap& heap, const ClauseParts& rule,
                           bool is_static = false);
/// Raises unless the clause and those that the predicate has are all rules.
Clause& add_rule(Interpreter& engine, Heap& heap, const ClauseParts& parts, bool at_front,
                 Origin origin);

/// A quick test to make before has_rules().
inline bool may_have_rules(const Predicate& predicate) {
  return predicate.shared_clauses || (predicate.table && predicate.table->has_rules());
}
bool has_rules(const Predicate& predicate);
/// Without the hidden one.
std::size_t visible_clause_count(const Predicate& predicate);

inline bool is_hidden_body(Cell body) {
  return has_functor(body, atoms::colon, 2) && arg_of(body, 0) == atoms::hidden;
}
bool is_rule_body(Cell body);

/// As unify_clause(), for the clause as it was written. The body of a rule is `Guard, !, Body`, or
/// with `as_rule`, `Guard => Body`. A hidden clause never unifies.
Cell unify_written_clause(Store& store, const Clause& clause, const Cell* args,
                          bool as_rule = false);

}  // namespace mgu::core
