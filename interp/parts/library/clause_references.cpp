// References to clauses: assertz/2, clause/3 and the primitives of
// lib/library/clause_references.pl.
//
// A reference is '$clause'(Module:Name/Arity, Id), and holds no pointer. The Id has the generation
// in which the clause was born, by which its table is searched. An image or a restored state
// numbers its clauses anew, so the Id also has a hash of the clause: there an old reference reads
// as erased, and not as some other clause.
#include "interp/builtins/arguments.hpp"
#include "interp/load/rules.hpp"

namespace mgu::core {
namespace {

constexpr unsigned hash_bits = 16;

std::int64_t id_of(const Clause& clause) {
  std::uint64_t hash = clause.size;
  for (const Cell cell : clause.block().first(std::min<std::size_t>(clause.size, 32)))
    hash = (hash ^ cell.bits()) * 0x9e3779b97f4a7c15ULL;
  return static_cast<std::int64_t>(clause.born << hash_bits | hash >> (64 - hash_bits));
}

Cell reference_to(Call call, const Clause& clause) {
  const Predicate& owner = *clause.owner;
  const Cell indicator =
      call.make(atoms::colon, {owner.module->name, call.heap().make_indicator(owner.functor)});
  return call.make(call.atom("$clause"), {indicator, Cell::small(id_of(clause))});
}

/// A fresh table starts with the clauses of asserta/1, the youngest first. All others follow in the
/// order of their births.
Clause* find_born(std::span<Clause* const> clauses, Generation born) {
  if (clauses.empty()) return nullptr;
  const auto falls = [](Clause* const& clause) { return clause->born > (&clause)[1]->born; };
  const auto oldest = std::partition_point(clauses.begin(), clauses.end() - 1, falls);
  const auto before =
      std::ranges::lower_bound(clauses.begin(), oldest, born, std::greater(), &Clause::born);
  if ((*before)->born == born) return *before;
  const auto after = std::ranges::lower_bound(oldest, clauses.end(), born, {}, &Clause::born);
  return after != clauses.end() && (*after)->born == born ? *after : nullptr;
}

/// Null if it has been erased. The library's own clauses are never found.
Clause* need_clause(Call call, Cell reference) {
  need_bound(reference);
  if (!has_functor(reference, call.atom("$clause"), 2) || !arg_of(reference, 1).is_small())
    throw type_error(call.atom("db_reference"), reference);
  const Predicate& predicate =
      predicate_of_indicator(call.engine(), call.heap(), arg_of(reference, 0), call.module());
  if (Resolver(call.engine()).is_protected(predicate)) return nullptr;
  const std::int64_t id = arg_of(reference, 1).small_value();
  const Generation born = static_cast<Generation>(id) >> hash_bits;
  Clause* clause = predicate.table ? find_born(predicate.table->clauses(), born) : nullptr;
  if (const SharedClauses* shared = predicate.shared_clauses.get();
      shared != nullptr && clause == nullptr) {
    clause = find_born(shared->table().clauses(), born);
    if (clause != nullptr && shared->is_erased(*clause)) return nullptr;
  }
  return clause != nullptr && !clause->is_erased() && id_of(*clause) == id ? clause : nullptr;
}

template <bool AtFront>
bool assert_with_reference(Call call, Cell term, Cell reference) {
  if (!reference.is_ref()) throw uninstantiation_error(reference);
  const Clause& added = assert_term(call.engine(), call.heap(), term, call.module(), AtFront);
  return call.unify(reference, reference_to(call, added));
}

bool erase_clause(Call call, Cell reference) {
  Clause* clause = need_clause(call, reference);
  if (clause == nullptr) return false;
  if (!call.database().as_seen(*clause->owner).is_dynamic)
    throw permission_error(call.atom("clause"), call.atom("erase"), reference);
  call.database().erase(*clause);
  if (call.database().graveyard.wants_sweep()) call.request_poll();
  return true;
}

/// After the head's arguments come the body and the reference.
template <bool AsRule>
bool matches(Machine& machine, Clause& clause, Cell* args) {
  const Call call(machine);
  const Cell* more = args + clause.owner->arity();
  const Cell body = unify_written_clause(call.engine(), call.store(), clause, args, AsRule);
  return body && call.unify(more[0], body) && call.unify(more[1], reference_to(call, clause));
}

template <bool AsRule>
bool match_referenced(Control call, Cell head, Cell body, Cell reference) {
  const Clause* clause = need_clause(call, reference);
  if (clause == nullptr) return false;
  const Predicate& owner = *clause->owner;
  Cells args = call.cells();
  while (args.size() < owner.arity()) args.push_back(call.new_var());
  Cell found = call.make(owner.functor.name(), args);
  Module* module = &call.module();
  // The innermost module may be unbound.
  for (int n = 0; n < 8 && has_functor(head, atoms::colon, 2) && arg_of(head, 0).is_atom(); ++n) {
    module = &call.database().module(arg_of(head, 0));
    head = arg_of(head, 1);
  }
  if (has_functor(head, atoms::colon, 2) || (head.is_ref() && module != owner.module))
    found = call.make(atoms::colon, {owner.module->name, found});
  const Cell written =
      unify_written_clause(call.engine(), call.store(), *clause, args.data(), AsRule);
  return written && call.unify(head, found) && call.unify(body, written);
}

/// With `AsRule`, the body of a `=>` rule comes as `Guard => Body`.
template <bool AsRule>
bool clause_with_reference(Control call, Cell head, Cell body, Cell reference) {
  if (!reference.is_ref()) return match_referenced<AsRule>(call, head, body, reference);
  Predicate& named = predicate_of(call.engine(), call.heap(), head, call.module());
  Predicate* predicate = call.engine().definition_of(named);
  if (predicate == nullptr) return false;
  if (!predicate->is_defined || Resolver(call.engine()).is_protected(*predicate) ||
      (!predicate->is_dynamic && call.is_iso())) {
    throw permission_error(atoms::access, atoms::private_procedure,
                           call.heap().make_indicator(named.functor));
  }
  return call.search_clauses<matches<AsRule>>(*predicate, head, {body, reference});
}

/// Fails if the clause has been erased. The name of its source is '' if it was asserted.
bool clause_origin(Call call, Cell reference, Cell source, Cell line) {
  const Clause* clause = need_clause(call, reference);
  if (clause == nullptr) return false;
  const Source& home = call.program().sources[clause->origin.source];
  return call.unify(source, atom_from_bytes(call, home.path.empty() ? home.name : home.path)) &&
         call.unify(line, Cell::small(clause->origin.line));
}

constexpr std::array table = {
    builtin<assert_with_reference<true>>("asserta"),
    builtin<assert_with_reference<false>>("assertz"),
    builtin<assert_with_reference<false>>("assert"),
    builtin<clause_with_reference<false>>("clause"),
    builtin<clause_with_reference<true>>("$rule"),
    builtin<erase_clause>("$erase_clause"),
    builtin<clause_origin>("$clause_origin"),
};

}  // namespace

Builtins clause_reference_builtins() { return table; }

}  // namespace mgu::core
