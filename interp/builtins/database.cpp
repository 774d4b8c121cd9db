// Clause retrieval, creation and destruction (ISO 8.8, 8.9).
#include "interp/builtins/arguments.hpp"
#include "interp/load/rules.hpp"

namespace mgu::core {
namespace {

template <bool AtFront>
bool assert_clause(Call call, Cell term) {
  assert_term(call.engine(), call.heap(), term, call.module(), AtFront);
  return true;
}

void erase(Call call, Clause& clause) {
  call.database().erase(clause);
  if (call.database().graveyard.wants_sweep()) call.request_poll();
}

bool matches(Machine& machine, Clause& clause, Cell* args) {
  const Call call(machine);
  const Cell wanted = args[clause.owner->arity()];
  const Cell body = unify_written_clause(call.engine(), call.store(), clause, args);
  return body && call.unify(wanted, body);
}

bool matches_and_erases(Machine& machine, Clause& clause, Cell* args) {
  const Call call(machine);
  // By the logical update view, a clause that was erased since the call began is still a solution.
  if (!matches(machine, clause, args)) return false;
  erase(call, clause);
  return true;
}

bool matches_with_origin(Machine& machine, Clause& clause, Cell* args) {
  const Call call(machine);
  const Cell source = atom_from_bytes(call, call.program().sources[clause.origin.source].name);
  const Cell origin = call.make(atoms::colon, {source, Cell::small(clause.origin.line)});
  const Cell body = unify_clause(call.store(), clause, args);
  return body && call.unify(args[clause.owner->arity()], body) &&
         call.unify(args[clause.owner->arity() + 1], origin);
}

bool clause(Control call, Cell head, Cell body) {
  Predicate& named = predicate_of(call.engine(), call.heap(), head, call.module());
  if (call.is_iso()) allow(types::callable, atoms::callable, body);
  Predicate* predicate = call.engine().definition_of(named);
  if (predicate == nullptr &&
      (!call.is_iso() || !Resolver(call.engine()).is_iso_predicate(named.functor)))
    return false;
  if (predicate == nullptr || !predicate->is_defined ||
      (!predicate->is_dynamic && (call.is_iso() || predicate->module->is_library))) {
    throw permission_error(atoms::access, atoms::private_procedure,
                           call.heap().make_indicator(named.functor));
  }
  return call.search_clauses<matches>(*predicate, head, {body});
}

/// For the tools: any clause of a predicate in its own module, and File:Line. A `=>` rule
/// comes as it is stored (interp/load/rules.hpp).
bool clause_with_origin(Control call, Cell head, Cell body, Cell origin) {
  Predicate& predicate = predicate_of(call.engine(), call.heap(), head, call.module());
  return call.search_clauses<matches_with_origin>(predicate, head, {body, origin});
}

bool retract(Control call, Cell term) {
  const ClauseParts parts = split_clause(call.engine(), call.heap(), term, call.module());
  return call.search_clauses<matches_and_erases>(
      Resolver(call.engine()).predicate_to_change(call.heap(), parts.predicate), parts.head,
      {parts.body});
}

bool is_most_general(Call call, Cell head) {
  const std::span<Cell> args = args_of(head);
  return std::ranges::all_of(args, [](Cell arg) { return deref(arg).is_ref(); }) &&
         term_variables(call.heap(), head).size() == args.size();
}

bool retractall(Call call, Cell head) {
  Predicate& predicate =
      Resolver(call.engine())
          .predicate_to_change(call.heap(),
                               predicate_of(call.engine(), call.heap(), head, call.module()));
  if (!predicate.is_dynamic) make_dynamic(call.database(), predicate);
  if (predicate.shared_clauses && is_most_general(call, head) &&
      !is_single_sided(call.engine(), predicate))
    call.database().erase_shared_clauses(predicate);
  const Cell* args = args_of(head).data();
  MergedCursor cursor(predicate.table.get(), predicate.shared_clauses.get(), args,
                      call.database().generation());
  std::size_t steps = 0;
  while (Clause* clause = cursor.take(args)) {
    call.tick(++steps);
    Cell* const top = call.heap().top;
    const bool unifies = [&] {
      const Store::Trial trial(call.store());
      return static_cast<bool>(unify_written_clause(call.engine(), call.store(), *clause, args));
    }();
    call.heap().top = top;
    if (unifies) erase(call, *clause);
  }
  return true;
}

bool abolish(Control call, Cell indicator) {
  Predicate& predicate =
      predicate_of_indicator(call.engine(), call.heap(), indicator, call.module());
  if (call.is_iso() || predicate.module->is_library || !predicate.is_defined)
    Resolver(call.engine()).predicate_to_change(call.heap(), predicate);
  if (!predicate.module->is_library) call.database().undefine(predicate);
  call.request_poll();
  return true;
}

bool abolish_named(Control call, Cell name, Cell arity) {
  return abolish(call, call.make(atoms::slash, {name, arity}));
}

constexpr std::array table = {
    builtin<assert_clause<true>>("asserta"), builtin<assert_clause<false>>("assertz"),
    builtin<assert_clause<false>>("assert"), builtin<retract>("retract"),
    builtin<retractall>("retractall"),       builtin<abolish>("abolish"),
    builtin<abolish_named>("abolish"),       builtin<clause>("clause"),
    builtin<clause_with_origin>("$clause"),
};

}  // namespace

Builtins database_builtins() { return table; }

}  // namespace mgu::core
