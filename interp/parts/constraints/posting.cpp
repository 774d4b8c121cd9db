// The built-ins that post constraints.
#include "interp/parts/constraints/constraints.hpp"

namespace mgu::core {
namespace {

Cell need_relation(Call call, Cell name) {
  static constexpr std::array relations = {atoms::equals,  atoms::differs, atoms::less,
                                           atoms::at_most, atoms::greater, atoms::at_least};
  if (std::ranges::count(relations, name) == 0) throw domain_error(call.atom("relation"), name);
  return name;
}

/// A list of variables and integers.
Cells need_unknowns(Call call, Cell list) {
  Cells terms = need_list(call, list);
  for (const Cell term : terms) allow_integer(term);
  return terms;
}

Cells need_groups(Call call, Cell list, std::size_t size) {
  Cells terms = need_unknowns(call, list);
  if (terms.size() % size != 0) throw domain_error(atoms::list, list);
  return terms;
}

bool compare(Control call, Cell relation, Cell left, Cell right) {
  Propagation solver(call);
  return fd::post_comparison(solver, need_relation(call, relation), left, right) && solver.finish();
}

bool reify(Control call, Cell relation, Cell left, Cell right, Cell truth) {
  Propagation solver(call);
  const fd::Var holds = solver.var_of(truth);
  return fd::post_comparison(solver, need_relation(call, relation), deref(left), deref(right),
                             holds) &&
         solver.finish();
}

bool restrict(Control call, Cell list, Cell domain) {
  Propagation solver(call);
  const fd::Ranges set = fd::read_domain(solver, domain);
  for (const Cell term : need_unknowns(call, list)) {
    const bool is_one_value = set.size() == 1 && set[0].low == set[0].high;
    if (!(is_one_value ? call.unify(term, set[0].low.cell()) : solver.var_of(term).keep(set)))
      return false;
  }
  return solver.finish();
}

bool member(Control call, Cell term, Cell domain, Cell truth) {
  Propagation solver(call);
  const fd::Ranges set = fd::read_domain(solver, domain);
  const fd::Var x = solver.var_of(term);
  return fd::post_member(solver, x, set, solver.var_of(truth)) && solver.finish();
}

bool connective(Control call, Cell table, Cell p, Cell q, Cell truth) {
  Propagation solver(call);
  const auto rows = static_cast<unsigned>(need_natural(call, table) % 16);
  const std::array vars = {solver.var_of(p), solver.var_of(q), solver.var_of(truth)};
  return fd::post_connective(solver, rows, vars[0], vars[1], vars[2]) && solver.finish();
}

/// Unification has bound the variable of a record.
bool bound(Control call, Cell record, Cell value) {
  if (!is_sealed(record)) throw type_error(call.atom("attributes"), record);
  Propagation solver(call);
  return solver.note_binding({solver, record}, value) && solver.finish();
}

template <auto Post>
bool over_list(Control call, Cell goal, Cell list) {
  Propagation solver(call);
  return Post(solver, goal, need_unknowns(call, list)) && solver.finish();
}

bool element(Control call, Cell goal, Cell index, Cell list, Cell value) {
  Propagation solver(call);
  return fd::post_element(solver, goal, index, value, need_unknowns(call, list)) && solver.finish();
}

/// The integers of the rows that have a width, as one compound; or an atom if there are none.
Cell rows_of_width(Call call, Cell relation, std::size_t width) {
  Cells values = call.cells();
  for (const Cell row : need_list(call, relation)) {
    const Cells own = need_list(call, row);
    call.spend(256);
    for (const Cell value : own) need(types::integer, atoms::integer, value);
    if (own.size() == width) values.insert(values.end(), own.begin(), own.end());
  }
  return call.make(atoms::minus, values);
}

bool tuples(Control call, Cell list, Cell relation) {
  Propagation solver(call);
  const Cell name = call.atom("tuples_in");
  std::size_t width = 0;
  Cell rows = rows_of_width(call, relation, width);
  for (const Cell tuple : need_list(call, list)) {
    const Cells terms = need_unknowns(call, tuple);
    if (terms.empty()) {
      if (std::ranges::count(need_list(call, relation), atoms::nil) == 0) return false;
      continue;
    }
    if (std::exchange(width, terms.size()) != terms.size())
      rows = rows_of_width(call, relation, width);
    const Cell goal = call.make(name, {call.make_list({&tuple, 1}), relation});
    if (!rows.is_compound() || !fd::post_table(solver, goal, rows, terms)) return false;
  }
  return solver.finish();
}

bool cardinality(Control call, Cell goal, Cell list, Cell keys_and_counts) {
  Propagation solver(call);
  const Cells pairs = need_groups(call, keys_and_counts, 2);
  for (std::size_t n = 0; n < pairs.size(); n += 2) need_bound(pairs[n]);
  return fd::post_cardinality(solver, goal, need_unknowns(call, list), pairs) && solver.finish();
}

bool cumulative(Control call, Cell goal, Cell limit, Cell tasks) {
  Propagation solver(call);
  need(types::integer, atoms::integer, limit);
  return fd::post_cumulative(solver, goal, limit, need_groups(call, tasks, 4)) && solver.finish();
}

constexpr std::array table = {
    builtin<compare>("$fd_compare"),
    builtin<reify>("$fd_reify"),
    builtin<restrict>("$fd_in"),
    builtin<member>("$fd_member"),
    builtin<connective>("$fd_connective"),
    builtin<bound>("$sealed_bound"),
    builtin<over_list<fd::post_all_different>>("$fd_all_different"),
    builtin<over_list<fd::post_all_distinct>>("$fd_all_distinct"),
    builtin<over_list<fd::post_circuit>>("$fd_circuit"),
    builtin<element>("$fd_element"),
    builtin<tuples>("$fd_tuples"),
    builtin<cardinality>("$fd_cardinality"),
    builtin<cumulative>("$fd_cumulative"),
};

}  // namespace

Builtins posting_builtins() { return table; }

}  // namespace mgu::core
