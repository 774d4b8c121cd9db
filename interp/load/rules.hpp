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
#include "runtime/machine/linker.hpp"

namespace mgu::core {

/// The core reaches these through LibraryHooks, so a host with no library has no such rules.
struct RuleFunctions {
  /// With `is_static`, an equation that starts the guard and has an argument on its left is part of
  /// the head.
  ClauseParts (*translate)(Interpreter& engine, Heap& heap, const ClauseParts& rule,
                           bool is_static);
  /// Raises unless the clause and those that the predicate has are all rules.
  Clause& (*add)(Interpreter& engine, Heap& heap, const ClauseParts& parts, bool at_front,
                 Origin origin);
  bool (*is_single_sided)(const Predicate& predicate);
  /// From the stored body of a clause whose head has been unified, the body as it was written. That
  /// of a rule is `Guard, !, Body`, or with `as_rule`, `Guard => Body`. It unifies the rule's
  /// patterns, and gives none() if they clash or the clause is the hidden one.
  Cell (*written_body)(Store& store, Cell stored, bool as_rule);
};

extern const RuleFunctions rule_functions;

/// Null if the engine has none.
inline const RuleFunctions* rules_of(Interpreter& engine) {
  const LibraryHooks* library = engine.program().parts.library_hooks();
  return library != nullptr ? &library->rules : nullptr;
}

/// Whether a term is `Head => Body` and means a rule. It is a fact of (=>)/2 if the program has
/// made that predicate its own, or that operator; but `is_expansion` says that it was not read.
inline bool is_rule(Interpreter& engine, const ClauseParts& parts, bool is_expansion = false) {
  return parts.predicate.functor == Cell::functor(atoms::single_sided, 2) &&
         parts.body == atoms::true_ && !parts.predicate.is_defined && !engine.program().is_iso() &&
         (is_expansion || engine.program().syntax.roles(atoms::single_sided).infix.is_weak) &&
         rules_of(engine) != nullptr;
}

/// Whether the body at `at` in a clause's block starts as that of a rule does.
inline bool is_stored_rule(const Cell* block, std::size_t at) {
  if (stored_key(block, at) != Cell::functor(atoms::comma, 2)) return false;
  const std::size_t first = block[at].offset() + 1;
  return stored_key(block, first) == Cell::functor(atoms::colon, 2) &&
         block[block[first].offset() + 1] == atoms::hidden;
}

/// Whether some clause has a body.
inline bool may_have_rules(const Predicate& predicate) {
  return (predicate.table && predicate.table->has_rules()) ||
         (predicate.shared_clauses && predicate.shared_clauses->table().has_rules());
}

/// Then it also has the hidden clause.
inline bool is_single_sided(Interpreter& engine, const Predicate& predicate) {
  return may_have_rules(predicate) && rules_of(engine) != nullptr &&
         rules_of(engine)->is_single_sided(predicate);
}

/// As unify_clause(), for the clause as it was written.
[[gnu::always_inline]] inline Cell unify_written_clause(Interpreter& engine, Store& store,
                                                        const Clause& clause, const Cell* args,
                                                        bool as_rule = false) {
  const Cell stored = unify_clause(store, clause, args);
  if (!clause.has_body || !stored) return stored;
  // What rules.cpp makes starts with a module.
  Cell first = deref(stored);
  if (first.is_structure() && functor_of(first) == Cell::functor(atoms::comma, 2))
    first = arg_of(first, 0);
  if (!first.is_structure() || functor_of(first) != Cell::functor(atoms::colon, 2)) return stored;
  const RuleFunctions* rules = rules_of(engine);
  return rules != nullptr ? rules->written_body(store, deref(stored), as_rule) : stored;
}

}  // namespace mgu::core
