// The dispatch loop. instruction.hpp says what each instruction does.
//
// p, h and e live in the processor's registers. SAVE() writes them back before anything that may
// read them or throw, and LOAD() follows anything that may change them. A computed goto runs no
// destructors, so handlers hold only trivial objects.
#include "runtime/machine/machine.hpp"
#include "runtime/machine/operations.hpp"

#if defined(__GNUC__) && !defined(MGU_SWITCH_DISPATCH)
#define MGU_THREADED
#endif

// clang-format off
// NOLINTBEGIN(bugprone-macro-parentheses)
#ifdef MGU_THREADED
#define DISPATCH() goto* handlers[static_cast<std::size_t>(p->head.opcode)]
#else
#define DISPATCH() goto next_instruction
#endif

#define XA m.x[p->head.a]
#define XB m.x[p->head.b]
#define XC m.x[p->head.c]
#define SAVE() (m.top = h, m.frame = e)
#define LOAD() (h = m.top, e = m.frame, p = m.next)
#define JUMP(to) do { p = (to); DISPATCH(); } while (false)
#define NEXT(words) JUMP(p + (words))
#define FAIL_UNLESS(condition) if (!(condition)) goto fail
#define TEST(condition) do { if (condition) NEXT(2); JUMP(p[1].label); } while (false)
#define POLL_AT(resume) do { SAVE(); m.next = (resume); return Exit::poll; } while (false)
/// Goals that a binding woke must run before anything can see or commit to that binding.
#define WAKE() if (general && !m.woken.empty()) POLL_AT(p)
/// Runs a slow path, which may allocate or throw.
#define SLOW(statement) do { SAVE(); statement; h = m.top; } while (false)
#define UNIFY(left, right)                                    \
  do {                                                        \
    const Cell first = deref(left);                           \
    const Cell second = deref(right);                         \
    const Quick quick = unify_quickly<M>(m, first, second);   \
    if (quick == Quick::failed) goto fail;                    \
    if (quick == Quick::undecided) {                          \
      SAVE();                                                 \
      FAIL_UNLESS(unify_slowly<M>(m, first, second));         \
    }                                                         \
  } while (false)
#define ARITHMETIC(name, on_small, on_floats)                                     \
  do {                                                                            \
    WAKE();                                                                       \
    if (Cell::both_small(XB, XC) && on_small(XB, XC, XA)) [[likely]] NEXT(1);     \
    const Cell left = deref(XB);                                                  \
    const Cell right = deref(XC);                                                 \
    if (!(Cell::both_small(left, right) ? on_small(left, right, XA)               \
                                        : float_step(on_floats, left, right, XA))) { \
      SLOW(XA = m.world.arithmetic.apply(m, atoms::name, left, right));           \
    }                                                                             \
    NEXT(1);                                                                      \
  } while (false)
#define COMPARISON(name, relation)                                                      \
  do {                                                                            \
    WAKE();                                                                       \
    if (Cell::both_small(XA, XB)) [[likely]] TEST(XA.ordinal() relation XB.ordinal()); \
    const Cell left = deref(XA);                                                  \
    const Cell right = deref(XB);                                                 \
    if (Cell::both_small(left, right)) TEST(left.ordinal() relation right.ordinal()); \
    if (both_real(left, right)) TEST(left.real_value() relation right.real_value()); \
    SAVE();                                                                       \
    TEST(compare_values(m, left, right, atoms::name) relation 0);                              \
  } while (false)
#define CUT_TO(target)                                 \
  do {                                                 \
    Choice* const kept = (target);                     \
    if (kept > m.watched) [[unlikely]] {               \
      SAVE();                                          \
      m.next = p + 1;                                  \
      m.cut_to(kept);                                  \
      LOAD();                                          \
      DISPATCH();                                      \
    }                                                  \
    m.set_choice(kept);                                \
    NEXT(1);                                           \
  } while (false)
#define ENTER(callee)                                                 \
  do {                                                                \
    const Predicate* const entered = (callee);                        \
    if (--m.fuel < 0) [[unlikely]] {                                  \
      ++m.fuel;                                                       \
      POLL_AT(entered->again.data());                                 \
    }                                                                 \
    m.cut_level = m.choice;                                           \
    JUMP(entered->entries[static_cast<std::size_t>(m.x[0].tag())]);   \
  } while (false)

// The instructions that can start a fused pair. Each leaves p at the next instruction.
#define STEP_move XA = XB, ++p
#define STEP_load XA = e->slots()[p->head.b], ++p
#define STEP_store e->slots()[p->head.a] = XB, ++p
#define STEP_put_const XA = p[1].cell, p += 2
#define STEP_put_var XA = push_argument_variable<M>(m, h), ++p
#define STEP_read_var XA = s[p->head.b], ++p
#define STEP_set_const *h++ = p[1].cell, p += 2
#define STEP_set_value *h++ = shared<M>(m, XA), ++p
#define STEP_set_var XA = push_variable(h), ++p
#define STEP_allocate e = push_frame(m, e, p->head.a), ++p
#define STEP_deallocate m.continuation = e->continuation, e = e->parent, ++p
// NOLINTEND(bugprone-macro-parentheses)

namespace mgu::core {

// NOLINTBEGIN(readability-function-size,readability-function-cognitive-complexity)
template <Mode M>
Exit dispatch(Machine& m) {
  constexpr bool general = M == Mode::general;
  const Word* p = m.next;
  Cell* h = m.top;
  Frame* e = m.frame;
  Cell* s = nullptr;  // the compound being read
  Cell written = Cell::none();     // when checking: what a write stream makes, and
  Cell to_bind = Cell::none();     // the variable that waits for it
  Native native = nullptr;

#ifdef MGU_THREADED
#define MGU_PLAIN(name, ...) &&name,
#define MGU_FUSED(first, second) &&first##_##second,
  static const void* const handlers[] = {MGU_INSTRUCTIONS(MGU_PLAIN) MGU_FUSIONS(MGU_FUSED)};
  DISPATCH();
#else
#define MGU_PLAIN(name, ...) case Opcode::name: goto name;
#define MGU_FUSED(first, second) MGU_PLAIN(first##_##second, )
next_instruction:
  switch (p->head.opcode) { MGU_INSTRUCTIONS(MGU_PLAIN) MGU_FUSIONS(MGU_FUSED) }
#endif
#undef MGU_PLAIN
#undef MGU_FUSED

#define MGU_PAIR(first, second) first##_##second : STEP_##first; goto second;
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
put_built:
  XA = Cell::pointer(static_cast<Tag>(p->head.b), h - p->head.c);
  NEXT(1);
set_pointer:
  *h = Cell::pointer(static_cast<Tag>(p->head.b), h + p->head.c);
  ++h;
  NEXT(1);

  // ---- Unifying

get_const:
  FAIL_UNLESS(unify_constant<M>(m, XA, p[1].cell));
  NEXT(2);
get_value:
  UNIFY(XA, XB);
  NEXT(1);
read_var: STEP_read_var; DISPATCH();
read_value:
  UNIFY(XA, s[p->head.b]);
  NEXT(1);
read_const:
  FAIL_UNLESS(unify_constant<M>(m, s[p->head.b], p[1].cell));
  NEXT(2);
get_struct: {
  const Cell term = deref_to(Tag::structure, XA);
  if (term.is_structure()) {
    s = term.address(Tag::structure);
    FAIL_UNLESS(*s == p[1].cell);
    NEXT(3);
  }
  FAIL_UNLESS(term.is_ref());
  if constexpr (M == Mode::plain) {
    m.bind(term, Cell::structure(h));
  } else {
    to_bind = term;
    written = Cell::structure(h);
  }
  *h++ = p[1].cell;
  JUMP(p[2].label);
}
get_list: {
  const Cell term = deref_to(Tag::list, XA);
  if (term.is_list()) {
    s = term.address(Tag::list);
    NEXT(2);
  }
  FAIL_UNLESS(term.is_ref());
  if constexpr (M == Mode::plain) {
    m.bind(term, Cell::list(h));
  } else {
    to_bind = term;
    written = Cell::list(h);
  }
  JUMP(p[1].label);
}
end_write:
  if constexpr (M != Mode::plain) {
    SAVE();
    FAIL_UNLESS(bind_built<M>(m, to_bind, written, h));
  }
  JUMP(p[1].label);
get_list_new: {
  const Cell term = deref_to(Tag::list, XA);
  if (term.is_list()) {
    const Cell* cells = term.address(Tag::list);
    XB = cells[0];
    XC = cells[1];
    NEXT(1);
  }
  FAIL_UNLESS(term.is_ref());
  bind<M>(m, term, Cell::list(h));
  XB = push_variable(h);
  XC = push_variable(h);
  NEXT(1);
}
get_list_value: {
  const Cell term = deref(XA);
  if (term.is_ref()) {
    const Cell head = shared<M>(m, XB);
    const Cell list = Cell::list(h);
    *h++ = head;
    XC = push_variable(h);
    if (M != Mode::plain && head.is_pointer()) {
      SAVE();
      FAIL_UNLESS(bind_built<M>(m, term, list, h));
    } else {
      bind<M>(m, term, list);
    }
    NEXT(1);
  }
  FAIL_UNLESS(term.is_list());
  s = term.address(Tag::list);
  UNIFY(XB, s[0]);
  XC = s[1];
  NEXT(1);
}
get_list_const: {
  const Cell term = deref_to(Tag::list, XA);
  if (term.is_list()) {
    const Cell* cells = term.address(Tag::list);
    FAIL_UNLESS(unify_constant<M>(m, cells[0], p[1].cell));
    XC = cells[1];
    NEXT(2);
  }
  FAIL_UNLESS(term.is_ref());
  bind<M>(m, term, Cell::list(h));
  *h++ = p[1].cell;
  XC = push_variable(h);
  NEXT(2);
}

  // ---- Arithmetic and tests

add: ARITHMETIC(plus, Cell::add, std::plus<>());
subtract: ARITHMETIC(minus, Cell::subtract, std::minus<>());
multiply: ARITHMETIC(star, Cell::multiply, std::multiplies<>());
divide: ARITHMETIC(slash, no_small_step, std::divides<>());
quotient: ARITHMETIC(slash2, small_quotient, nullptr);
modulo: ARITHMETIC(mod, small_modulo, nullptr);
add_const: {
  WAKE();
  const Cell term = deref_to(Tag::integer, XB);
  if (!term.is_small() || !Cell::add(term, p[1].cell, XA)) [[unlikely]] {
    SLOW(XA = add_slowly(m, term, p[1].cell));
  }
  NEXT(2);
}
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
test_less: COMPARISON(less, <);
test_at_most: COMPARISON(at_most, <=);
test_equal: COMPARISON(equal_value, ==);
test_unequal: COMPARISON(unequal_value, !=);
test_order:
  WAKE();
  SAVE();
  TEST(order_is(m, deref(XA), deref(XB), p->head.c));
put_order:
  WAKE();
  SAVE();
  XA = order_atom(m, XB, XC);
  NEXT(1);
test_type:
  WAKE();
  TEST(deref(XA).is(p->head.b));
test_unbound:
  WAKE();
  TEST(deref(XA).is_ref());
test_key: {
  WAKE();
  const Cell term = deref(XA);
  if (term == p[1].cell || term.is_ref() || key_of(term) == p[1].cell) NEXT(3);
  JUMP(p[2].label);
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
  ENTER(p[1].predicate);
execute:
  ENTER(p[1].predicate);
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
  DISPATCH();

  // ---- Choosing and cutting

fail: {
  const Choice* const choice = m.choice;
  if constexpr (general) m.woken.clear();
  m.undo_to(choice->trail_top);
  h = choice->heap_top;
  JUMP(choice->alternative);
}
get_level:
  XA = Cell::opaque(m.cut_level);
  NEXT(1);
neck_cut:
  WAKE();
  if constexpr (general) CUT_TO(m.cut_level);
  m.set_choice(m.cut_level);
  NEXT(1);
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
trust_else:
  e = m.choice->frame;
  m.pop_choice();
  NEXT(1);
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
// NOLINTEND(readability-function-size,readability-function-cognitive-complexity)
// clang-format on

template Exit dispatch<Mode::plain>(Machine&);
template Exit dispatch<Mode::checked>(Machine&);
template Exit dispatch<Mode::general>(Machine&);

}  // namespace mgu::core
