// The words that the dispatch loop is written in. They are macros because they jump.
//
// p, h and e live in the processor's registers. SAVE() writes them back before anything that may
// read them or throw, and LOAD() follows anything that may change them.
#pragma once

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
/// A branch on a likely opcode is quicker than the jump through the table, which has many targets.
#define EXPECT(name) if (p->head.opcode == static_cast<Opcode>(Handler::name)) goto name
#define OTHERWISE(to) do { p = (to); if (p == &fail_code) goto fail; DISPATCH(); } while (false)
#define FAIL_UNLESS(condition) if (!(condition)) goto fail
#define TEST(condition) if (!(condition)) OTHERWISE(p[1].label); p += 2
#define POLL_AT(resume) do { SAVE(); m.next = (resume); return Exit::poll; } while (false)
/// Goals that a binding woke must run before anything can see or commit to that binding.
#define WAKE() if (general && !m.woken.empty()) POLL_AT(p)
/// Runs a slow path, which may allocate or throw.
#define SLOW(statement) do { SAVE(); statement; h = m.top; } while (false)
#define UNIFY(left, right)                                    \
  do {                                                        \
    Cell first = (left);                                      \
    Cell second = (right);                                    \
    const Quick quick = unify_quickly<M>(m, first, second);   \
    if (quick == Quick::failed) goto fail;                    \
    if (quick == Quick::undecided) {                          \
      SAVE();                                                 \
      FAIL_UNLESS(unify_slowly<M>(m, first, second));         \
    }                                                         \
  } while (false)
#define ARITHMETIC(name, on_small, on_floats)                                   \
  WAKE();                                                                       \
  if (!Cell::both_small(XB, XC) || !on_small(XB, XC, XA)) [[unlikely]] {        \
    const Cell left = deref(XB);                                                \
    const Cell right = deref(XC);                                               \
    if (!(Cell::both_small(left, right) ? on_small(left, right, XA)             \
                                        : float_step(on_floats, left, right, XA))) { \
      SLOW(XA = m.world.arithmetic.apply(m, atoms::name, left, right));         \
    }                                                                           \
  }                                                                             \
  ++p
#define COMPARISON(name, relation)                                              \
  WAKE();                                                                       \
  if (Cell::both_small(XA, XB)) [[likely]] {                                    \
    TEST(XA.ordinal() relation XB.ordinal());                                   \
  } else if (const Cell left = deref(XA), right = deref(XB); Cell::both_small(left, right)) { \
    TEST(left.ordinal() relation right.ordinal());                              \
  } else if (both_real(left, right)) {                                          \
    TEST(left.real_value() relation right.real_value());                        \
  } else {                                                                      \
    SAVE();                                                                     \
    TEST(compare_values(m, left, right, atoms::name) relation 0);               \
  }
/// With a check to make, the variable waits until the write stream has built its value.
#define START_WRITING(var, value)                                               \
  FAIL_UNLESS(found == Found::variable);                                              \
  if constexpr (M == Mode::plain) {                                             \
    m.bind(var, value);                                                         \
  } else {                                                                      \
    s = (var).target();                                                         \
    written = (value).bits();                                                   \
  }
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
#define ENTER()                                                       \
  if (--m.fuel < 0) [[unlikely]] goto out_of_fuel;                    \
  m.cut_level = m.choice;                                             \
  p = p[1].predicate->entries[static_cast<std::size_t>(m.x[0].tag())]; \
  EXPECT(try_clause);                                                 \
  DISPATCH()

// The instructions that can start a fused pair. Each leaves p at the next instruction, or jumps.
#define STEP_move XA = XB, ++p
#define STEP_load XA = e->slots()[p->head.b], ++p
#define STEP_store e->slots()[p->head.a] = XB, ++p
#define STEP_put_const XA = p[1].cell, p += 2
#define STEP_put_var XA = push_argument_variable<M>(m, h), ++p
#define STEP_put_built XA = Cell::pointer(static_cast<Tag>(p->head.b), h - p->head.c), ++p
#define STEP_read_var XA = s[p->head.b], ++p
#define STEP_set_const *h++ = p[1].cell, p += 2
#define STEP_set_value *h++ = shared<M>(m, XA), ++p
#define STEP_set_var XA = push_variable(h), ++p
#define STEP_set_pointer *h = Cell::pointer(static_cast<Tag>(p->head.b), h + p->head.c), ++h, ++p
#define STEP_allocate e = push_frame(m, e, p->head.a), ++p
#define STEP_deallocate m.continuation = e->continuation, e = e->parent, ++p
#define STEP_get_level XA = Cell::opaque(m.cut_level), ++p
#define STEP_trust_else e = m.choice->frame, m.pop_choice(), ++p
#define STEP_get_const FAIL_UNLESS(unify_constant<M>(m, XA, p[1].cell)); p += 2
#define STEP_read_const FAIL_UNLESS(unify_constant<M>(m, s[p->head.b], p[1].cell)); p += 2
#define STEP_get_value UNIFY(XA, XB); ++p
#define STEP_read_value UNIFY(XA, s[p->head.b]); ++p
#define STEP_add ARITHMETIC(plus, Cell::add, std::plus<>())
#define STEP_subtract ARITHMETIC(minus, Cell::subtract, std::minus<>())
#define STEP_multiply ARITHMETIC(star, Cell::multiply, std::multiplies<>())
#define STEP_test_less COMPARISON(less, <)
#define STEP_test_at_most COMPARISON(at_most, <=)
#define STEP_test_equal COMPARISON(equal_value, ==)
#define STEP_test_unequal COMPARISON(unequal_value, !=)
#define STEP_test_type WAKE(); TEST(deref(XA).is(p->head.b))
#define STEP_neck_cut                                   \
  WAKE();                                               \
  if constexpr (general) CUT_TO(m.cut_level);           \
  m.set_choice(m.cut_level), ++p
#define STEP_add_const                                                          \
  WAKE();                                                                       \
  if (const Cell term = deref_to(Tag::integer, XB);                             \
      !term.is_small() || !Cell::add(term, p[1].cell, XA)) [[unlikely]] {       \
    SLOW(XA = add_slowly(m, term, p[1].cell));                                  \
  }                                                                             \
  p += 2
#define STEP_get_struct                                                         \
  if (const auto [term, found] = look_for(Tag::structure, XA); found == Found::it) { \
    s = term.address(Tag::structure);                                           \
    FAIL_UNLESS(*s == p[1].cell);                                               \
  } else {                                                                      \
    START_WRITING(term, Cell::structure(h));                                    \
    *h++ = p[1].cell;                                                           \
    JUMP(p[2].label);                                                           \
  }                                                                             \
  p += 3
#define STEP_get_list                                                           \
  if (const auto [term, found] = look_for(Tag::list, XA); found == Found::it) {  \
    s = term.address(Tag::list);                                                \
  } else {                                                                      \
    START_WRITING(term, Cell::list(h));                                         \
    JUMP(p[1].label);                                                           \
  }                                                                             \
  p += 2
#define STEP_get_list_new                                                       \
  if (const auto [term, found] = look_for(Tag::list, XA); found == Found::it) {  \
    XB = term.address(Tag::list)[0];                                            \
    XC = term.address(Tag::list)[1];                                            \
  } else {                                                                      \
    FAIL_UNLESS(found == Found::variable);                                      \
    bind<M>(m, term, Cell::list(h));                                            \
    XB = push_variable(h);                                                      \
    XC = push_variable(h);                                                      \
  }                                                                             \
  ++p
#define STEP_get_list_value                                                     \
  if (const auto [term, found] = look_for(Tag::list, XA); found == Found::it) {  \
    s = term.address(Tag::list);                                                \
    UNIFY(XB, s[0]);                                                            \
    XC = s[1];                                                                  \
  } else {                                                                      \
    FAIL_UNLESS(found == Found::variable);                                      \
    const Cell head = *h++ = shared<M>(m, XB);                                  \
    XC = push_variable(h);                                                      \
    FAIL_UNLESS(bind_list<M>(m, term, head, h));                                \
  }                                                                             \
  ++p
// NOLINTEND(bugprone-macro-parentheses)
// clang-format on
