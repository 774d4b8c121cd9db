// Arithmetic predicates (ISO 8.6, 8.7).
#include "interp/builtins/arguments.hpp"

namespace mgu::core {
namespace {

bool is(Call call, Cell result, Cell expression) {
  return call.unify(result,
                    call.runtime().arithmetic().evaluate_for(call.heap(), atoms::is, expression));
}

template <auto Holds>
bool compares(Call call, Cell a, Cell b) {
  return Holds(
      call.runtime().arithmetic().compare(call.heap(), call.predicate().functor.name(), a, b));
}

bool succ(Call call, Cell before, Cell after) {
  if (Cell next = before; before.is_small() && before.small_value() >= 0 && after.is_ref() &&
                          Cell::add(before, Cell::small(1), next))
    return call.unify(after, next);
  allow_natural(call, before);
  allow_natural(call, after);
  if (!before.is_ref())
    return call.unify(after, call.calculate(atoms::plus, before, Cell::small(1)));
  return need_natural(call, after) > 0 &&
         call.unify(before, call.calculate(atoms::minus, after, Cell::small(1)));
}

bool plus(Call call, Cell a, Cell b, Cell sum) {
  for (const Cell term : {a, b, sum})
    allow(call.is_iso() ? types::integer : types::number, atoms::integer, term);
  if (a.is_ref()) std::swap(a, b);
  need_bound(a);
  if (!b.is_ref()) return call.unify(sum, call.calculate(atoms::plus, a, b));
  need_bound(sum);
  return call.unify(b, call.calculate(atoms::minus, sum, a));
}

/// `high` is an atom for no bound.
bool count_up(Control call, Cell low, Cell high, Cell value) {
  if (low != high) {
    Cell next = low;
    if (!low.is_small() || !Cell::add(low, Cell::small(1), next))
      next = call.calculate(atoms::plus, low, Cell::small(1));
    call.push_retry(foreign<count_up>, {next, high, value});
  }
  return unify_with_constant(call.store(), value, low);
}

bool between(Control call, Cell low, Cell high, Cell value) {
  need_integer(call, low);
  const bool is_endless =
      high.is_atom() && (call.text(high) == "inf" || call.text(high) == "infinite");
  if (!is_endless) need_integer(call, high);
  allow_integer(value);
  const auto is_in_range = [&](Cell n) {
    return compare_numbers(call.heap(), low, n) <= 0 &&
           (is_endless || compare_numbers(call.heap(), n, high) <= 0);
  };
  return value.is_ref() ? is_in_range(low) && count_up(call, low, high, value) : is_in_range(value);
}

constexpr std::array table = {
    builtin<is>("is"),
    builtin<compares<std::is_eq>>("=:="),
    builtin<compares<std::is_neq>>("=\\="),
    builtin<compares<std::is_lt>>("<"),
    builtin<compares<std::is_gt>>(">"),
    builtin<compares<std::is_lteq>>("=<"),
    builtin<compares<std::is_gteq>>(">="),
    builtin<succ>("succ"),
    builtin<plus>("plus"),
    builtin<between>("between"),
};

}  // namespace

Builtins arithmetic_builtins() { return table; }

}  // namespace mgu::core
