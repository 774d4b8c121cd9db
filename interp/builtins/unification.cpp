// Unification, type tests and comparison (ISO 8.2 to 8.4). In a clause most of these are
// instructions; the versions here serve call/1.
#include "interp/builtins/arguments.hpp"
#include "runtime/term/walk.hpp"
#include "runtime/unify/occurs.hpp"

namespace mgu::core {
namespace {

bool unify(Call call, Cell a, Cell b) { return call.unify(a, b); }
bool unify_soundly(Call call, Cell a, Cell b) { return unify_with_check(call.store(), a, b); }

/// Under the flag's `error` too, a trial only fails.
bool try_unify(Call call, Cell a, Cell b) {
  return core::unify(call.store(), a, b, std::min(call.store().occurs_check(), OccursCheck::on));
}

bool are_distinct_variables(Call call, std::span<const Cell> variables) {
  VariableNumbers seen(call.heap());
  for (const Cell var : variables) {
    if (!deref(var).is_ref()) return false;
    seen.add(deref(var));
  }
  return true;
}

bool subsumes(Call call, Cell general, Cell specific) {
  if (surely_no_instance(general, specific)) return false;
  const Cells variables = term_variables(call.heap(), specific);
  const Store::Trial trial(call.store());
  return unify_without_check(call.store(), general, specific) &&
         are_distinct_variables(call, variables);
}

// A copy shares no variable with anything, so two can be numbered in step.
bool are_variants(Call call, Cell a, Cell b) {
  if (a.is_atomic() || b.is_atomic()) return a == b;
  Cell* const top = call.heap().top;
  const Cell copy = load_term(call.heap(), store_term(call.heap(), b));
  bool same = false;
  {
    VariableNumbers numbers(call.heap());
    same = visit_pairs(call.heap(), a, copy, [&](Cell x, Cell y) {
      if (x.is_ref() && y.is_ref()) *y.target() = numbers.add(x);
      return x.is_ref() && y.is_ref();
    });
  }
  call.heap().top = top;
  return same;
}

bool are_not_variants(Call call, Cell a, Cell b) { return !are_variants(call, a, b); }

bool unifiable(Call call, Cell a, Cell b, Cell unifier) {
  Cells variables = call.cells();
  Cells values = call.cells();
  {
    const Store::Trial trial(call.store());
    if (!try_unify(call, a, b)) return false;
    variables = trial.bound();
    for (const Cell var : variables) values.push_back(*var.target());
  }
  Cell list = atoms::nil;
  for (std::size_t n = 0; n < variables.size(); ++n) {
    const Cell equation = call.make(atoms::equals, {variables[n], values[n]});
    list = call.make_list({&equation, 1}, list);
  }
  return call.unify(unifier, list);
}

bool is_decided(Call call, Cell a, Cell b) {
  const Store::Trial trial(call.store());
  return !try_unify(call, a, b) || trial.bound().empty();
}

template <TypeMask Mask>
bool has_type(Call, Cell term) {
  return term.is(Mask);
}

bool is_list(Call call, Cell term) { return end_of_list(call, term).tail == atoms::nil; }

bool ground(Call call, Cell term) { return is_ground(call.store(), term); }
bool cyclic_term(Call call, Cell term) { return is_cyclic(call.heap(), term); }
bool acyclic_term(Call call, Cell term) { return !is_cyclic(call.heap(), term); }

template <bool Wanted>
bool is_identical(Call call, Cell a, Cell b) {
  return (a == b || (have_same_functor(a, b) && are_identical(call.heap(), a, b))) == Wanted;
}

template <auto Holds>
bool is_ordered(Call call, Cell a, Cell b) {
  return Holds(compare_terms(call.heap(), a, b, call.runtime().flags().number_order()));
}

bool compare(Call call, Cell order, Cell a, Cell b) {
  allow_atom(order);
  if (order.is_atom() && order != atoms::less && order != atoms::equals && order != atoms::greater)
    throw domain_error(atoms::order, order);
  const std::strong_ordering found =
      compare_terms(call.heap(), a, b, call.runtime().flags().number_order());
  if (found == 0) return call.unify(order, atoms::equals);
  return call.unify(order, found < 0 ? atoms::less : atoms::greater);
}

constexpr std::array table = {
    builtin<unify>("="),
    builtin<unify_soundly>("unify_with_occurs_check"),
    builtin<subsumes>("subsumes_term"),
    builtin<are_variants>("=@="),
    builtin<are_not_variants>("\\=@="),
    builtin<unifiable>("unifiable"),
    builtin<is_decided>("?="),
    builtin<has_type<types::var>>("var"),
    builtin<has_type<types::nonvar>>("nonvar"),
    builtin<has_type<types::atom>>("atom"),
    builtin<has_type<types::number>>("number"),
    builtin<has_type<types::integer>>("integer"),
    builtin<has_type<types::integer>>("rational"),
    builtin<has_type<types::real>>("float"),
    builtin<has_type<types::atomic>>("atomic"),
    builtin<has_type<types::compound>>("compound"),
    builtin<has_type<types::callable>>("callable"),
    builtin<has_type<types::string>>("string"),
    builtin<is_list>("is_list"),
    builtin<ground>("ground"),
    builtin<cyclic_term>("cyclic_term"),
    builtin<acyclic_term>("acyclic_term"),
    builtin<is_identical<true>>("=="),
    builtin<is_identical<false>>("\\=="),
    builtin<is_ordered<std::is_lt>>("@<"),
    builtin<is_ordered<std::is_gt>>("@>"),
    builtin<is_ordered<std::is_lteq>>("@=<"),
    builtin<is_ordered<std::is_gteq>>("@>="),
    builtin<compare>("compare"),
};

}  // namespace

Builtins unification_builtins() { return table; }

}  // namespace mgu::core
