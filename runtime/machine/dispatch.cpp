// The dispatch loop. instruction.hpp says what each instruction does.
// A computed goto runs no destructors, so handlers hold only trivial objects.
#include "runtime/database/fusions.hpp"
#include "runtime/machine/steps.hpp"

namespace mgu::core {

// clang-format off
template <Mode M>
Exit dispatch(Machine& m) {
  constexpr bool general = M == Mode::general;
  const Word* p = m.next;
  Cell* h = m.top;
  Frame* e = m.frame;
  Cell* s = nullptr;  // the compound being read
  // When checking, the term that a write stream is making; s is the variable that waits for it.
  // It is volatile so that it takes none of the processor's registers.
  volatile std::uint64_t written = 0;
  Native native = nullptr;

#ifdef MGU_THREADED
#define MGU_PLAIN(name, ...) &&name,
#define MGU_FUSED(first, second) &&first##_##second,
  static const void* const handlers[] = {MGU_INSTRUCTIONS(MGU_PLAIN) MGU_FUSIONS(MGU_FUSED)};
  DISPATCH();
#else
#define MGU_PLAIN(name, ...) case Handler::name: goto name;
#define MGU_FUSED(first, second) MGU_PLAIN(first##_##second, )
next_instruction:
  switch (static_cast<Handler>(p->head.opcode)) { MGU_INSTRUCTIONS(MGU_PLAIN) MGU_FUSIONS(MGU_FUSED) }
#endif
#undef MGU_PLAIN
#undef MGU_FUSED

#define MGU_PAIR(first, second) first##_##second : if constexpr (general) goto first; STEP_##first; goto second;
  MGU_FUSIONS(MGU_PAIR)
#undef MGU_PAIR

  // ---- Moving and building

move: STEP_move; DISPATCH();
load: STEP_load; DISPATCH();
store: STEP_store; DISPATCH();
put_const: STEP_put_const; DISPATCH();
put_var: STEP_put_var; DISPATCH();
set_const: STEP_set_const; DISPATCH();
set_value: STEP_set_value; DISPATCH();
set_var: STEP_set_var; DISPATCH();
put_block:
  m.current = nullptr;
  SLOW(XA = load_term(m, {&p[1].label[1].cell, static_cast<std::size_t>(p[1].label->cell.small_value())}));
  NEXT(2);
put_list:
  h[0] = shared<M>(m, XB);
  h[1] = shared<M>(m, XC);
  XA = Cell::list(h);
  h += 2;
  NEXT(1);
put_built: STEP_put_built; DISPATCH();
set_pointer: STEP_set_pointer; DISPATCH();

  // ---- Unifying

get_const: STEP_get_const; DISPATCH();
get_value: STEP_get_value; DISPATCH();
read_var: STEP_read_var; DISPATCH();
read_value: STEP_read_value; DISPATCH();
read_const: STEP_read_const; DISPATCH();
get_struct: STEP_get_struct; DISPATCH();
get_list: STEP_get_list; DISPATCH();
get_list_new: STEP_get_list_new; DISPATCH();
get_list_value: STEP_get_list_value; DISPATCH();
end_write:
  if constexpr (M != Mode::plain) {
    FAIL_UNLESS(bind_built<M>(m, Cell::ref(s), Cell::from_bits(written), h, p->head.a != 0));
  }
  p = p[1].label;
  EXPECT(proceed);
  DISPATCH();
get_list_const: {
  const auto [term, found] = look_for(Tag::list, XA);
  if (found == Found::it) {
    const Cell* cells = term.address(Tag::list);
    FAIL_UNLESS(unify_constant<M>(m, cells[0], p[1].cell));
    XC = cells[1];
    NEXT(2);
  }
  FAIL_UNLESS(found == Found::variable);
  bind<M>(m, term, Cell::list(h));
  *h++ = p[1].cell;
  XC = push_variable(h);
  NEXT(2);
}

  // ---- Arithmetic and tests

add: STEP_add; DISPATCH();
subtract: STEP_subtract; DISPATCH();
multiply: STEP_multiply; DISPATCH();
add_const: STEP_add_const; DISPATCH();
divide: ARITHMETIC(slash, no_small_step, std::divides<>()); DISPATCH();
quotient: ARITHMETIC(slash2, small_quotient, nullptr); DISPATCH();
modulo: ARITHMETIC(mod, small_modulo, nullptr); DISPATCH();
evaluate:
  WAKE();
  if (const Cell term = deref(XB); term.is_small()) {
    XA = term;
  } else {
    SLOW(XA = evaluate_slowly(m, term));
  }
  NEXT(1);
function:
  WAKE();
  SLOW(XA = m.world.arithmetic.apply(m, *p[1].function, XB, XC));
  NEXT(2);
test_less: STEP_test_less; DISPATCH();
test_at_most: STEP_test_at_most; DISPATCH();
test_equal: STEP_test_equal; DISPATCH();
test_unequal: STEP_test_unequal; DISPATCH();
test_type: STEP_test_type; DISPATCH();
test_order:
  WAKE();
  SAVE();
  TEST(order_is(m, deref(XA), deref(XB), p->head.c));
  DISPATCH();
put_order:
  WAKE();
  SAVE();
  XA = order_atom(m, XB, XC);
  NEXT(1);
test_unbound:
  WAKE();
  TEST(deref(XA).is_ref());
  DISPATCH();
test_key: {
  WAKE();
  const Cell term = deref(XA);
  if (term == p[1].cell || term.is_ref() || key_of(term) == p[1].cell) NEXT(3);
  OTHERWISE(p[2].label);
}
put_arg: {
  WAKE();
  const Cell position = deref_to(Tag::integer, XB);
  const Cell term = deref(XC);
  const std::span<Cell> args = args_of(term);
  const auto n = static_cast<std::size_t>(position.small_value() - 1);
  if (position.is_small() && n < args.size()) [[likely]] {
    XA = args[n];
    NEXT(1);
  }
  // arg/3 itself fails, raises or enumerates.
  SAVE();
  m.next = p + 1;
  m.interrupt(atoms::call, m.make(atoms::arg, {position, term, XA = m.new_var()}));
  LOAD();
  DISPATCH();
}
get_functor: {
  WAKE();
  const Cell term = deref(XA);
  if (term.is_ref()) [[unlikely]] {
    SAVE();
    m.current = p[1].predicate;
    throw instantiation_error();
  }
  XB = term.is_compound() ? functor_of(term).name() : term;
  XC = Cell::small(args_of(term).size());
  NEXT(2);
}
builtin: {
  WAKE();
  std::array<Cell, 3> args = {XA, XB, XC};
  m.current = p[1].predicate;
  SAVE();
  FAIL_UNLESS(m.current->builtin->native(m, args.data()));
  h = m.top;
  NEXT(2);
}

  // ---- Calling and returning

allocate: STEP_allocate; DISPATCH();
deallocate: STEP_deallocate; DISPATCH();
call:
  m.continuation = p + 2;
  ENTER();
execute:
  ENTER();
out_of_fuel:
  refund_call(m);
  POLL_AT(p[1].predicate->again.data());
redirect:
  JUMP(p[1].predicate->entries[static_cast<std::size_t>(m.x[0].tag())]);
leave:
  STEP_deallocate;
  // A deep recursion can build without end as it returns, and make no call.
  if (h > m.collect_at) [[unlikely]] POLL_AT(&proceed_code);
  goto proceed;
proceed:
  if (general && !m.woken.empty()) POLL_AT(&proceed_code);
  JUMP(m.continuation);
jump:
  JUMP(p[1].label);
burn:
  m.request_poll();
  NEXT(1);
finish:
  SAVE();
  m.next = p;
  return static_cast<Exit>(p->head.a);
retry_native: {
  Choice* const choice = m.choice;
  e = choice->frame;
  m.continuation = choice->continuation;
  if (--m.fuel < 0) [[unlikely]] {
    ++m.fuel;
    POLL_AT(p);
  }
  const std::size_t count = m.retried_cells = choice->count - 2;
  restore_cells(m, choice, count);
  native = reinterpret_cast<Native>(choice->cells()[count].small_value());
  m.current = choice->cells()[count + 1].as_opaque<Predicate>();
  m.pop_choice();
  goto run_native;
}
native:
  native = p[1].native;
  m.current = p[2].predicate;
  m.caller = p;
run_native:
  SAVE();
  m.next = &proceed_code;
  if (!native(m, m.x.data())) m.next = &fail_code;
  if (m.mode != M) [[unlikely]] return Exit::other_mode;
  LOAD();
  EXPECT(proceed);
  EXPECT(execute);
  DISPATCH();

  // ---- Choosing and cutting

fail: {
  const Choice* const choice = m.choice;
  if constexpr (general) m.woken.clear();
  m.undo_to(choice->trail_top);
  h = choice->heap_top;
  p = choice->alternative;
  EXPECT(trust_clause);
  EXPECT(retry_clause);
  EXPECT(trust_shallow);
  DISPATCH();
}
get_level: STEP_get_level; DISPATCH();
neck_cut: STEP_neck_cut; DISPATCH();
trust_else: STEP_trust_else; DISPATCH();
cut:
  WAKE();
  CUT_TO(XA.as_opaque<Choice>());
commit:
  WAKE();
  CUT_TO(XA.as_opaque<Choice>()->previous);
soft_cut:
  WAKE();
  if (auto* const choice = XA.as_opaque<Choice>(); choice == m.choice) {
    m.pop_choice();
  } else {
    choice->alternative = dead_alternative.data();
  }
  NEXT(1);
try_else:
  WAKE();
  XA = Cell::opaque(push_full(m, e, h, p[1].label, p[1].label, 0));
  NEXT(2);
guard:
  WAKE();
  if constexpr (general) {
    SLOW(m.push_guard(p[1].label));
  } else {
    push_shallow(m, e, h, p[1].label, 0);
  }
  XA = Cell::opaque(m.choice);
  NEXT(2);
unguard:
  if constexpr (general) {
    SLOW(m.restore_guard());
    e = m.frame;
  }
  m.pop_choice();
  NEXT(1);
try_shallow:
  if constexpr (general) goto try_clause;
  push_shallow(m, e, h, p + 2, 0);
  JUMP(p[1].label);
retry_shallow:
  if constexpr (general) goto retry_clause;
  m.choice->alternative = p + 2;
  JUMP(p[1].label);
trust_shallow:
  if constexpr (general) goto trust_clause;
  m.pop_choice();
  JUMP(p[1].label);
try_clause:
  push_full(m, e, h, p + 2, m.continuation, p->head.a);
  JUMP(p[1].label);
retry_clause:
  e = restore_call(m, p->head.a);
  m.choice->alternative = p + 2;
  JUMP(p[1].label);
trust_clause:
  e = restore_call(m, p->head.a);
  m.pop_choice();
  JUMP(p[1].label);
switch_tag:
  JUMP(p[1 + static_cast<std::size_t>(term_at(m, p->head).tag())].label);
switch_key:
  JUMP(find_branch(p, term_at(m, p->head)));
switch_compare:
  JUMP(p[2 + outcome_of(term_at(m, p->head), p->head.c != 0 ? p[1].cell : term_at(m, p[1].head))].label);
}
// clang-format on

template Exit dispatch<Mode::plain>(Machine&);
template Exit dispatch<Mode::checked>(Machine&);
template Exit dispatch<Mode::general>(Machine&);

}  // namespace mgu::core
