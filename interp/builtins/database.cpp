// Clause retrieval, creation and destruction (ISO 8.8, 8.9).
#include "interp/builtins/arguments.hpp"
#include "interp/load/definitions.hpp"
#include "runtime/machine/linker.hpp"

namespace mgu::core {
namespace {

template <bool AtFront>
bool assert_clause(Machine& m, Cell term) {
  assert_term(m, term, m.context(), AtFront);
  return true;
}

void erase(Machine& m, Clause& clause) {
  m.world.database.erase(clause);
  if (m.world.database.graveyard.wants_sweep()) m.request_poll();
}

/// Starts a search with the head's arguments in the registers, and then some more cells.
template <auto Try>
bool search(Machine& m, Predicate& predicate, Cell head, std::initializer_list<Cell> more) {
  const Cell* end = std::ranges::copy(more, std::ranges::copy(args_of(head), m.x.data()).out).out;
  return ClauseSearch<Try>::start(m, predicate, m.x.data(),
                                  static_cast<std::size_t>(end - m.x.data()));
}

bool matches(Machine& m, Clause& clause, Cell* args) {
  const Cell wanted = args[clause.owner->arity()];
  if (clause.has_body && wanted == atoms::true_) return false;
  const Cell body = unify_clause(m, clause, args);
  return body && m.unify(wanted, body);
}

bool matches_and_erases(Machine& m, Clause& clause, Cell* args) {
  if (clause.is_erased() || !matches(m, clause, args)) return false;
  erase(m, clause);
  return true;
}

bool matches_with_origin(Machine& m, Clause& clause, Cell* args) {
  const Cell source = atom_from_bytes(m, interpreter(m).sources[clause.origin.source].name);
  const Cell origin = m.make(atoms::colon, {source, Cell::small(clause.origin.line)});
  return matches(m, clause, args) && m.unify(args[clause.owner->arity() + 1], origin);
}

bool clause(Machine& m, Cell head, Cell body) {
  Predicate& named = predicate_of(m, head, m.context());
  allow(types::callable, atoms::callable, body);
  Predicate* predicate = m.world.definition_of(m, named);
  if (predicate == nullptr && !is_iso_predicate(m.symbols, named.functor)) return false;
  if (predicate == nullptr || !predicate->is_defined ||
      (!predicate->is_dynamic && (m.world.iso || predicate->module->is_library))) {
    throw permission_error(atoms::access, atoms::private_procedure,
                           m.make_indicator(named.functor));
  }
  return search<matches>(m, *predicate, head, {body});
}

/// For the tools: any clause of a predicate in its own module, and File:Line.
bool clause_with_origin(Machine& m, Cell head, Cell body, Cell origin) {
  Predicate& predicate = predicate_of(m, head, m.context());
  return search<matches_with_origin>(m, predicate, head, {body, origin});
}

bool retract(Machine& m, Cell term) {
  const ClauseParts parts = split_clause(m, term, m.context());
  return search<matches_and_erases>(m, predicate_to_change(m, parts.predicate), parts.head,
                                    {parts.body});
}

bool retractall(Machine& m, Cell head) {
  Predicate& predicate = predicate_to_change(m, predicate_of(m, head, m.context()));
  if (!predicate.is_dynamic) make_dynamic(m.world.database, predicate);
  if (!predicate.table) return true;
  const Cell* args = args_of(head).data();
  ClauseTable::Cursor cursor = predicate.table->find(args, m.world.database.generation());
  std::size_t steps = 0;
  while (Clause* clause = cursor.take(args)) {
    m.tick(++steps);
    Cell* const top = m.top;
    const bool unifies = [&] {
      const Store::Trial trial(m);
      return static_cast<bool>(unify_clause(m, *clause, args));
    }();
    m.top = top;
    if (unifies) erase(m, *clause);
  }
  return true;
}

bool abolish(Machine& m, Cell indicator) {
  Predicate& predicate = predicate_of_indicator(m, indicator, m.context());
  if (m.world.iso || predicate.module->is_library || !predicate.is_defined)
    predicate_to_change(m, predicate);
  if (!predicate.module->is_library) m.world.database.undefine(predicate);
  m.request_poll();
  return true;
}

bool abolish_named(Machine& m, Cell name, Cell arity) {
  return abolish(m, m.make(atoms::slash, {name, arity}));
}

constexpr std::array table = {
    simple<assert_clause<true>>("asserta"), simple<assert_clause<false>>("assertz"),
    simple<assert_clause<false>>("assert"), control<retract>("retract"),
    simple<retractall>("retractall"),       control<abolish>("abolish"),
    control<abolish_named>("abolish"),      control<clause>("clause"),
    control<clause_with_origin>("$clause"),
};

}  // namespace

Builtins database_builtins() { return table; }

}  // namespace mgu::core
