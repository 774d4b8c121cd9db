// Arithmetic predicates (ISO 8.6, 8.7).
#include "interp/builtins/arguments.hpp"

namespace mgu::core {
namespace {

bool is(Machine& m, Cell result, Cell expression) {
  return m.unify(result, m.world.arithmetic.evaluate_for(m, atoms::is, expression));
}

template <auto Holds>
bool compares(Machine& m, Cell a, Cell b) {
  return Holds(m.world.arithmetic.compare(m, m.current->functor.name(), a, b));
}

bool succ(Machine& m, Cell before, Cell after) {
  allow_natural(m, before);
  allow_natural(m, after);
  Arithmetic& arithmetic = m.world.arithmetic;
  if (!before.is_ref())
    return m.unify(after, arithmetic.apply(m, atoms::plus, before, Cell::small(1)));
  return need_natural(m, after) > 0 &&
         m.unify(before, arithmetic.apply(m, atoms::minus, after, Cell::small(1)));
}

bool plus(Machine& m, Cell a, Cell b, Cell sum) {
  for (const Cell term : {a, b, sum})
    allow(m.world.iso ? types::integer : types::number, atoms::integer, term);
  if (a.is_ref()) std::swap(a, b);
  need_bound(a);
  if (!b.is_ref()) return m.unify(sum, m.world.arithmetic.apply(m, atoms::plus, a, b));
  need_bound(sum);
  return m.unify(b, m.world.arithmetic.apply(m, atoms::minus, sum, a));
}

/// `high` is an atom for no bound.
bool count_up(Machine& m, Cell low, Cell high, Cell value) {
  if (low != high) {
    Cell next = low;
    if (!low.is_small() || !Cell::add(low, Cell::small(1), next))
      next = m.world.arithmetic.apply(m, atoms::plus, low, Cell::small(1));
    m.push_retry(native<count_up>, {next, high, value});
  }
  return m.unify(value, low);
}

bool between(Machine& m, Cell low, Cell high, Cell value) {
  need_integer(m, low);
  const bool is_endless =
      high.is_atom() && (m.symbols.text(high) == "inf" || m.symbols.text(high) == "infinite");
  if (!is_endless) need_integer(m, high);
  allow_integer(value);
  const auto is_in_range = [&](Cell n) {
    return compare_numbers(m.symbols, low, n) <= 0 &&
           (is_endless || compare_numbers(m.symbols, n, high) <= 0);
  };
  return value.is_ref() ? is_in_range(low) && count_up(m, low, high, value) : is_in_range(value);
}

bool seed(Machine& m, Cell value) {
  m.world.arithmetic.seed(static_cast<std::uint64_t>(need_integer(m, value)));
  return true;
}

/// random/1 as a predicate, because strict ISO hides the evaluable.
bool random_below(Machine& m, Cell bound, Cell result) {
  const Evaluable& random =
      *std::ranges::find(Arithmetic::evaluables(), "random", &Evaluable::name);
  return m.unify(result, m.world.arithmetic.apply(m, random, bound, bound));
}

constexpr std::array table = {
    simple<is>("is"),
    simple<compares<std::is_eq>>("=:="),
    simple<compares<std::is_neq>>("=\\="),
    simple<compares<std::is_lt>>("<"),
    simple<compares<std::is_gt>>(">"),
    simple<compares<std::is_lteq>>("=<"),
    simple<compares<std::is_gteq>>(">="),
    simple<succ>("succ"),
    simple<plus>("plus"),
    control<between>("between"),
    simple<random_below>("$random"),
    simple<seed>("$seed"),
};

}  // namespace

Builtins arithmetic_builtins() { return table; }

}  // namespace mgu::core
