// The steps that evaluate and compare numbers. Small integers and ordinary floats are done here.
// All else goes to Arithmetic, which also raises the errors.
#pragma once

#include <functional>

#include "runtime/machine/slow_arithmetic.hpp"
#include "runtime/machine/steps/loop.hpp"

namespace mgu::core::steps {

/// Dereferences both in place, unless they are small integers already.
MGU_HOT bool are_small(Cell& a, Cell& b) {
  if (Cell::both_small(a, b)) [[likely]]
    return true;
  a = deref(a);
  b = deref(b);
  return Cell::both_small(a, b);
}

MGU_HOT bool both_real(Cell a, Cell b) { return a.tag() == Tag::real && b.tag() == Tag::real; }

MGU_HOT bool as_real(Cell number, double& value) {
  if (number.tag() == Tag::real) [[likely]] {
    value = number.real_value();
    return true;
  }
  value = static_cast<double>(number.small_value());
  return number.is_small();
}

template <class Operation>
MGU_HOT bool on_floats(Cell a, Cell b, Cell& result) {
  double left = 0;
  double right = 0;
  if (!as_real(a, left) || !as_real(b, right)) return false;
  const Cell value = Cell::real(Operation()(left, right));
  if (value) result = value;
  return static_cast<bool>(value);
}

MGU_HOT bool never(Cell, Cell, Cell&) { return false; }

// Many processors divide 32 bits much faster than 64.
MGU_HOT bool are_short(Cell a, Cell b) { return (a.bits() | b.bits()) >> 35U == 0; }
MGU_HOT std::uint32_t short_value(Cell a) { return static_cast<std::uint32_t>(a.small_value()); }

MGU_HOT bool small_quotient(Cell a, Cell b, Cell& result) {
  if (b.small_value() <= 0) return false;
  result = are_short(a, b) ? Cell::small(short_value(a) / short_value(b))
                           : Cell::small(a.small_value() / b.small_value());
  return true;
}

MGU_HOT bool small_modulo(Cell a, Cell b, Cell& result) {
  if (b.small_value() <= 0) return false;
  const std::int64_t rest =
      are_short(a, b) ? short_value(a) % short_value(b) : a.small_value() % b.small_value();
  result = Cell::small(rest < 0 ? rest + b.small_value() : rest);
  return true;
}

template <auto OnSmall, auto OnFloats>
MGU_HOT Flow calculate(Loop& r, Cell name) {
  Cell left = r.b();
  Cell right = r.c();
  if (are_small(left, right) ? OnSmall(left, right, r.a()) : OnFloats(left, right, r.a()))
      [[likely]]
    return Flow::next;
  if (r.in_fusion) return Flow::alone;
  r.save();
  r.a() = apply_slowly(r.m, r.p, name, left, right);
  return r.reload_heap();
}

MGU_HOT Flow add(Loop& r) { return calculate<Cell::add, on_floats<std::plus<>>>(r, atoms::plus); }

MGU_HOT Flow subtract(Loop& r) {
  return calculate<Cell::subtract, on_floats<std::minus<>>>(r, atoms::minus);
}

MGU_HOT Flow multiply(Loop& r) {
  return calculate<Cell::multiply, on_floats<std::multiplies<>>>(r, atoms::star);
}

MGU_HOT Flow divide(Loop& r) {
  return calculate<never, on_floats<std::divides<>>>(r, atoms::slash);
}

MGU_HOT Flow quotient(Loop& r) { return calculate<small_quotient, never>(r, atoms::slash2); }
MGU_HOT Flow modulo(Loop& r) { return calculate<small_modulo, never>(r, atoms::mod); }

/// The compiler writes X - 1 as X + -1.
MGU_COLD Cell add_slowly(Machine& m, const Word* at, Cell term) {
  const Cell constant = at[1].cell;
  if (constant.small_value() >= 0) return apply_slowly(m, at, atoms::plus, term, constant);
  return apply_slowly(m, at, atoms::minus, term, Cell::small(-constant.small_value()));
}

MGU_HOT Flow add_const(Loop& r) {
  const Cell term = deref_to(Tag::integer, r.b());
  if (term.is_small() && Cell::add(term, r.p[1].cell, r.a())) [[likely]]
    return Flow::next;
  if (r.in_fusion) return Flow::alone;
  r.save();
  r.a() = add_slowly(r.m, r.p, term);
  return r.reload_heap();
}

MGU_HOT Flow evaluate(Loop& r) {
  const Cell term = r.a() = deref(r.b());
  if (term.is_small()) return Flow::next;
  r.save();
  r.a() = r.m.runtime().arithmetic().evaluate_for(r.m.heap(), atoms::is, term);
  return r.reload_heap();
}

MGU_HOT Flow function(Loop& r) {
  r.save();
  r.a() = apply_slowly(r.m, r.p, *r.p[1].function, r.b(), r.c());
  return r.reload_heap();
}

template <class Holds>
MGU_HOT Flow test_values(Loop& r) {
  Cell left = r.a();
  Cell right = r.b();
  if (are_small(left, right)) [[likely]]
    return r.test(Holds()(left.ordinal(), right.ordinal()), r.p[1].label);
  if (r.in_fusion) return Flow::alone;
  if (both_real(left, right))
    return r.test(Holds()(left.real_value(), right.real_value()), r.p[1].label);
  r.save();
  const std::partial_ordering order = compare_slowly(r.m, r.p, left, right);
  return r.test(Holds()(static_cast<int>(order > 0), static_cast<int>(order < 0)), r.p[1].label);
}

MGU_HOT Flow test_less(Loop& r) { return test_values<std::less<>>(r); }
MGU_HOT Flow test_at_most(Loop& r) { return test_values<std::less_equal<>>(r); }
MGU_HOT Flow test_equal(Loop& r) { return test_values<std::equal_to<>>(r); }

MGU_HOT Flow test_unequal(Loop& r) { return test_values<std::not_equal_to<>>(r); }

}  // namespace mgu::core::steps
