// The steps that test terms, order them and take them apart.
#pragma once

#include "runtime/machine/steps/loop.hpp"

namespace mgu::core::steps {

MGU_HOT Flow test_type(Loop& r) { return r.test(deref(r.a()).is(r.p->head.b), r.p[1].label); }

MGU_HOT Flow test_key(Loop& r) {
  Cell term = r.a();
  const Cell key = r.p[1].cell;
  return r.test(term == key || is_unbound(term) || key_of(term) == key, r.p[2].label);
}

MGU_HOT Flow test_identical(Loop& r) {
  const Cell left = deref(r.a());
  const Cell right = deref(r.b());
  if (left == right) return r.test(r.p->head.c != 0, r.p[1].label);
  if (!have_same_functor(left, right)) return r.test(r.p->head.c == 0, r.p[1].label);
  r.save();
  return r.test(are_identical(r.heap(), left, right) == (r.p->head.c != 0), r.p[1].label);
}

MGU_HOT Orders order_of(Loop& r, Cell a, Cell b) {
  if (a == b) return order_equal;
  if (Cell::both_small(a, b)) return a.ordinal() < b.ordinal() ? order_less : order_greater;
  r.save();
  const std::strong_ordering order =
      compare_terms(r.heap(), a, b, r.m.runtime().flags().number_order());
  if (order == 0) return order_equal;
  return order < 0 ? order_less : order_greater;
}

MGU_HOT Flow test_order(Loop& r) {
  return r.test((order_of(r, r.a(), r.b()) & r.p->head.c) != 0, r.p[1].label);
}

MGU_HOT Flow put_order(Loop& r) {
  const Orders order = order_of(r, r.b(), r.c());
  r.a() = atoms::equals;
  if (order != order_equal) r.a() = order == order_less ? atoms::less : atoms::greater;
  return Flow::next;
}

MGU_COLD Cell arg_goal(Heap& heap, Cell position, Cell term, Cell& argument) {
  argument = heap.new_var();
  return heap.make(atoms::arg, {position, term, argument});
}

MGU_HOT Flow put_arg(Loop& r) {
  const Cell position = deref_to(Tag::integer, r.b());
  const Cell term = deref_to(Tag::structure, r.c());
  const std::span<Cell> args = args_of(term);
  const auto n = static_cast<std::size_t>(position.small_value() - 1);
  if (position.is_small() && n < args.size()) [[likely]] {
    r.a() = args[n];
    return Flow::next;
  }
  if (r.in_fusion) return Flow::alone;
  // arg/3 itself fails, raises or enumerates.
  r.save();
  return r.interrupt_with(arg_goal(r.heap(), position, term, r.a()));
}

MGU_HOT Flow get_functor(Loop& r) {
  const Cell term = deref(r.a());
  if (term.is_ref()) [[unlikely]] {
    r.save();
    r.wam().callee = r.p[1].predicate;
    throw instantiation_error();
  }
  r.b() = term.is_compound() ? functor_of(term).name() : term;
  r.c() = Cell::small(args_of(term).size());
  return Flow::next;
}

}  // namespace mgu::core::steps
