// Unification, type tests and comparison (ISO 8.2 to 8.4). In a clause most of these are
// instructions; the versions here serve call/1.
#include "interp/builtins/arguments.hpp"
#include "runtime/term/walk.hpp"
#include "runtime/unify/mismatch.hpp"

namespace mgu::core {
namespace {

bool unify(Machine& m, Cell a, Cell b) { return m.unify(a, b); }
bool unify_soundly(Machine& m, Cell a, Cell b) { return m.unify(a, b, OccursCheck::on); }

/// Under the flag's `error` too, a trial only fails.
bool try_unify(Machine& m, Cell a, Cell b) {
  return m.unify(a, b, std::min(m.occurs_check, OccursCheck::on));
}

bool are_distinct_variables(std::span<const Cell> variables) {
  VariableNumbers seen;
  for (const Cell var : variables) {
    if (!deref(var).is_ref()) return false;
    seen.add(deref(var));
  }
  return true;
}

bool subsumes(Machine& m, Cell general, Cell specific) {
  const std::vector<Cell> variables = term_variables(m, specific);
  const Store::Trial trial(m);
  return m.unify(general, specific, OccursCheck::off) && are_distinct_variables(variables);
}

// A copy shares no variable with anything, so two can be numbered in step.
bool are_variants(Machine& m, Cell a, Cell b) {
  if (a.is_atomic() || b.is_atomic()) return a == b;
  Cell* const top = m.top;
  const Cell copy = load_term(m, store_term(m, b));
  bool same = false;
  {
    VariableNumbers numbers;
    same = visit_pairs(m, a, copy, [&](Cell x, Cell y, bool) {
      if (x.is_ref() && y.is_ref()) *y.target() = numbers.add(x);
      return x.is_ref() && y.is_ref();
    });
  }
  m.top = top;
  return same;
}

bool are_not_variants(Machine& m, Cell a, Cell b) { return !are_variants(m, a, b); }

bool unifiable(Machine& m, Cell a, Cell b, Cell unifier) {
  std::vector<Cell> variables;
  std::vector<Cell> values;
  {
    const Store::Trial trial(m);
    if (!try_unify(m, a, b)) return false;
    variables = trial.bound();
    for (const Cell var : variables) values.push_back(*var.target());
  }
  Cell list = atoms::nil;
  for (std::size_t n = 0; n < variables.size(); ++n) {
    const Cell equation = m.make(atoms::equals, {variables[n], values[n]});
    list = m.make_list({&equation, 1}, list);
  }
  return m.unify(unifier, list);
}

bool is_decided(Machine& m, Cell a, Cell b) {
  const Store::Trial trial(m);
  return !try_unify(m, a, b) || trial.bound().empty();
}

/// The path to where unification fails, and the two terms there. It leaves the bindings made so
/// far.
bool mismatch(Machine& m, Cell a, Cell b, Cell checks, Cell result) {
  const auto found =
      find_mismatch(m, a, b, checks == atoms::true_ ? OccursCheck::on : OccursCheck::off);
  if (!found) return false;
  std::vector<Cell> path;
  for (const std::size_t step : found->path) path.push_back(Cell::small(step));
  return m.unify(result,
                 m.make(m.symbols.atom("at"), {m.make_list(path), found->left, found->right}));
}

template <TypeMask Mask>
bool has_type(Machine&, Cell term) {
  return term.is(Mask);
}

bool is_list(Machine& m, Cell term) {
  const auto [length, tail] = skip_list(term);
  m.spend(length);
  return tail == atoms::nil;
}

bool is_ground(Machine& m, Cell term) { return m.is_ground(term); }
bool cyclic_term(Machine& m, Cell term) { return is_cyclic(m, term); }
bool acyclic_term(Machine& m, Cell term) { return !is_cyclic(m, term); }

template <auto Holds>
bool is_ordered(Machine& m, Cell a, Cell b) {
  return Holds(compare_terms(m, a, b, m.world.number_order()));
}

bool compare(Machine& m, Cell order, Cell a, Cell b) {
  allow_atom(order);
  if (order.is_atom() && order != atoms::less && order != atoms::equals && order != atoms::greater)
    throw domain_error(atoms::order, order);
  const std::strong_ordering found = compare_terms(m, a, b, m.world.number_order());
  if (found == 0) return m.unify(order, atoms::equals);
  return m.unify(order, found < 0 ? atoms::less : atoms::greater);
}

constexpr std::array table = {
    simple<unify>("="),
    simple<unify_soundly>("unify_with_occurs_check"),
    simple<subsumes>("subsumes_term"),
    simple<are_variants>("=@="),
    simple<are_not_variants>("\\=@="),
    simple<unifiable>("unifiable"),
    simple<is_decided>("?="),
    simple<mismatch>("$mismatch"),
    simple<has_type<types::var>>("var"),
    simple<has_type<types::nonvar>>("nonvar"),
    simple<has_type<types::atom>>("atom"),
    simple<has_type<types::number>>("number"),
    simple<has_type<types::integer>>("integer"),
    simple<has_type<types::integer>>("rational"),
    simple<has_type<types::real>>("float"),
    simple<has_type<types::atomic>>("atomic"),
    simple<has_type<types::compound>>("compound"),
    simple<has_type<types::callable>>("callable"),
    simple<has_type<types::string>>("string"),
    simple<is_list>("is_list"),
    simple<is_ground>("ground"),
    simple<cyclic_term>("cyclic_term"),
    simple<acyclic_term>("acyclic_term"),
    simple<is_ordered<std::is_eq>>("=="),
    simple<is_ordered<std::is_neq>>("\\=="),
    simple<is_ordered<std::is_lt>>("@<"),
    simple<is_ordered<std::is_gt>>("@>"),
    simple<is_ordered<std::is_lteq>>("@=<"),
    simple<is_ordered<std::is_gteq>>("@>="),
    simple<compare>("compare"),
};

}  // namespace

Builtins unification_builtins() { return table; }

}  // namespace mgu::core
