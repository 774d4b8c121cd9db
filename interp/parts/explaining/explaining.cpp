// The part `explaining`. Nearly all of it is Prolog, in lib/explaining/, so the machine pays
// nothing.
#include "interp/builtins/arguments.hpp"
#include "interp/load/definitions.hpp"
#include "interp/parts/library/library.hpp"
#include "mgu/parts.hpp"
#include "runtime/unify/mismatch.hpp"

namespace mgu::core {

PrologFiles explaining_files();  // the build writes it from lib/explaining/

namespace {

/// The path to where unification fails, and the two terms there. It leaves the bindings made so
/// far.
bool mismatch(Call call, Cell a, Cell b, Cell checks, Cell result) {
  const auto found = find_mismatch(call.store(), a, b,
                                   checks == atoms::true_ ? OccursCheck::on : OccursCheck::off);
  if (!found) return false;
  Cells path = call.cells();
  for (const std::size_t step : found->path) path.push_back(Cell::small(step));
  return call.unify(result,
                    call.make(call.atom("at"), {call.make_list(path), found->left, found->right}));
}

/// `args` has the pattern's arguments, then the head, the body, the origin and the rank.
bool offer_unbound(Machine& machine, Clause& clause, Cell* args) {
  const Call call(machine);
  {
    const Store::Trial trial(call.store());
    if (!unify_clause(call.store(), clause, args)) return false;
  }
  const Cell* results = args + clause.owner->arity();
  std::vector<Cell> fresh(clause.owner->arity());
  for (Cell& argument : fresh) argument = call.heap().new_var();
  const Cell head = call.make(clause.owner->functor.name(), fresh);
  const Cell body = unify_clause(call.store(), clause, fresh.data());
  const Cell source = atom_from_bytes(call, call.program().sources[clause.origin.source].name);
  const Cell origin = call.make(atoms::colon, {source, Cell::small(clause.origin.line)});
  return body && call.unify(results[0], head) && call.unify(results[1], body) &&
         call.unify(results[2], origin) && call.unify(results[3], Cell::small(clause.rank()));
}

/// Each clause whose head unifies with a pattern, found through the indexes. Unlike clause/2 it
/// binds neither side, so the clause comes as it was written. Ranks are in the order of the
/// clauses.
bool matching_clause(Control call, Cell pattern, Cell head, Cell body, Cell origin, Cell rank) {
  Predicate& predicate = predicate_of(call.engine(), call.heap(), pattern, call.module());
  return call.search_clauses<offer_unbound>(predicate, pattern, {head, body, origin, rank});
}

constexpr std::array table = {
    builtin<mismatch>("$mismatch"),
    builtin<matching_clause>("$matching_clause"),
};
constexpr std::array tables = {+[] { return Builtins(table); }};
constexpr Part explaining_part = {tables, explaining_files, "", library_part};

}  // namespace
}  // namespace mgu::core

mgu::Part mgu::parts::explaining() { return Part(core::explaining_part); }
