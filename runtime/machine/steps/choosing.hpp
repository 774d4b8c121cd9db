// The steps that select clauses, make choice points, come back to them and cut them away.
//
// The switch_ steps are the nodes of a Selector's decision tree. Where it leaves several clauses,
// try_clause pushes a choice point, retry_clause updates it and trust_clause pops it, as the WAM's
// try, retry and trust do. `fail` is backtracking.
#pragma once

#include "runtime/machine/steps/arithmetic.hpp"

namespace mgu::core::steps {

// ---- Selecting clauses

/// An argument is left dereferenced, which a place inside it relies on.
MGU_HOT Cell term_at(Loop& r, const Word::Head& place) {
  Cell term = r.wam().x[place.a];
  if (place.b != 0) [[unlikely]]
    return deref(term.address()[place.b - 1]);
  if (term.is_ref()) {
    term = deref(term);
    r.wam().x[place.a] = term;
  }
  return term;
}

MGU_HOT Flow select_by_tag(Loop& r, Cell term) {
  return r.select(r.p[1 + static_cast<std::size_t>(term.tag())].label);
}

MGU_HOT Flow switch_tag(Loop& r) { return select_by_tag(r, term_at(r, r.p->head)); }

MGU_HOT Flow switch_key(Loop& r) {
  const Cell term = term_at(r, r.p->head);
  Cell key = term;
  if (term.is_structure()) {
    key = *term.address(Tag::structure);
  } else if (term.is_pointer()) {
    return select_by_tag(r, term);
  }
  const Word* slot =
      r.p + Selector::key_table + Selector::slot_words * (key_slot(key) & r.p->head.c);
  while (slot[0].cell != key) {
    if (slot[2].label == nullptr) return select_by_tag(r, term);
    slot = slot[2].label;
  }
  return r.select(slot[1].label);
}

template <class Number>
MGU_HOT Flow select_by_order(Loop& r, Number a, Number b) {
  if (a < b) return r.select(r.p[2].label);
  if (a > b) return r.select(r.p[4].label);
  return r.select(r.p[3].label);
}

MGU_HOT Flow switch_compare(Loop& r) {
  const Cell a = term_at(r, r.p->head);
  Cell b = r.p[1].cell;
  if (r.p->head.c == 0) b = term_at(r, r.p[1].head);
  if (Cell::both_small(a, b)) [[likely]]
    return select_by_order(r, a.ordinal(), b.ordinal());
  if (both_real(a, b)) return select_by_order(r, a.real_value(), b.real_value());
  return r.select(r.p[5].label);
}

MGU_HOT Flow switch_clash(Loop& r) {
  if (repeat_clashes(r.a(), r.wam().x.data(), r.p[1].head)) return r.select(r.p[3].label);
  return r.select(r.p[2].label);
}

// ---- Choice points

/// Unrolled for the usual arities, where a loop would cost more than the copying.
MGU_HOT void copy_cells(Cell* to, const Cell* from, std::size_t count) {
  if (count >= 2) {
    to[0] = from[0];
    to[1] = from[1];
    if (count == 2) return;
    to[2] = from[2];
    if (count == 3) return;
    for (std::size_t n = 3; n + 1 < count; n += 2) {
      to[n] = from[n];
      to[n + 1] = from[n + 1];
    }
  }
  if (count != 0) to[count - 1] = from[count - 1];
}

MGU_HOT ChoicePoint* push_shallow(Loop& r, const Word* alternative, std::size_t count) {
  auto* pushed = push_position<ChoicePoint>(r.e, r.wam().choice, count);
  pushed->previous = r.wam().choice;
  pushed->alternative = alternative;
  pushed->heap_top = r.trail().heap_backtrack = r.h;
  pushed->trail_top = r.trail().top;
  return r.wam().choice = pushed;
}

MGU_HOT ChoicePoint* push_full(Loop& r, const Word* alternative, const Word* continuation,
                               std::size_t count) {
  ChoicePoint* pushed = push_shallow(r, alternative, count);
  pushed->environment = r.e;
  pushed->continuation = continuation;
  pushed->count = count;
  copy_cells(pushed->cells(), r.wam().x.data(), count);
  return pushed;
}

/// Puts back the state of the call that made the newest choice point.
MGU_HOT void restore_call(Loop& r, std::size_t count) {
  ChoicePoint* choice = r.wam().choice;
  copy_cells(r.wam().x.data(), choice->cells(), count);
  r.wam().continuation = choice->continuation;
  r.wam().cut_barrier = choice->previous;
  r.e = choice->environment;
}

template <Mode M>
MGU_HOT Flow fail(LoopIn<M>& r) {
  const ChoicePoint* choice = r.wam().choice;
  if constexpr (M == Mode::attributed) r.store().woken.clear();
  r.trail().undo_to(choice->trail_top);
  r.h = choice->heap_top;
  return r.jump(choice->alternative);
}

MGU_HOT Flow try_clause(Loop& r) {
  push_full(r, r.p + 2, r.wam().continuation, r.p->head.a);
  return r.jump(r.p[1].label);
}

MGU_HOT Flow retry_clause(Loop& r) {
  restore_call(r, r.p->head.a);
  r.wam().choice->alternative = r.p + 2;
  return r.jump(r.p[1].label);
}

MGU_HOT Flow trust_clause(Loop& r) {
  restore_call(r, r.p->head.a);
  r.pop_choice();
  return r.jump(r.p[1].label);
}

// A woken goal may run before the cut, so the attributed mode has no shallow choice points.

template <Mode M>
MGU_HOT Flow try_shallow(LoopIn<M>& r) {
  if constexpr (M == Mode::attributed) return try_clause(r);
  push_shallow(r, r.p + 2, 0);
  return r.jump(r.p[1].label);
}

template <Mode M>
MGU_HOT Flow retry_shallow(LoopIn<M>& r) {
  if constexpr (M == Mode::attributed) return retry_clause(r);
  r.wam().choice->alternative = r.p + 2;
  return r.jump(r.p[1].label);
}

template <Mode M>
MGU_HOT Flow trust_shallow(LoopIn<M>& r) {
  if constexpr (M == Mode::attributed) return trust_clause(r);
  r.pop_choice();
  return r.jump(r.p[1].label);
}

template <Mode M>
MGU_HOT Flow try_else_shallow(LoopIn<M>& r) {
  if constexpr (M == Mode::attributed) {
    r.push_choice_saving_registers(r.p[1].label);
  } else {
    push_shallow(r, r.p[1].label, 0);
  }
  r.a() = Cell::opaque(r.wam().choice);
  return Flow::next;
}

template <Mode M>
MGU_HOT Flow trust_else_shallow(LoopIn<M>& r) {
  if constexpr (M == Mode::attributed) r.restore_saved_registers();
  r.pop_choice();
  return Flow::next;
}

MGU_HOT Flow try_else(Loop& r) {
  r.a() = Cell::opaque(push_full(r, r.p[1].label, r.p[1].label, 0));
  return Flow::next;
}

MGU_HOT Flow trust_else(Loop& r) {
  r.e = r.wam().choice->environment;
  r.pop_choice();
  return Flow::next;
}

// ---- Cuts

MGU_HOT Flow cut_to(Loop& r, ChoicePoint* kept) {
  if (kept > r.wam().watched) [[unlikely]]
    return r.in_fusion ? Flow::alone : r.cut_with_cleanups(kept);
  r.set_choice(kept);
  return Flow::next;
}

MGU_HOT Flow get_level(Loop& r) {
  r.a() = Cell::opaque(r.wam().cut_barrier);
  return Flow::next;
}

/// Before any call, only a woken goal can have left something to clean up.
template <Mode M>
MGU_HOT Flow neck_cut(LoopIn<M>& r) {
  if constexpr (M == Mode::attributed) return cut_to(r, r.wam().cut_barrier);
  r.set_choice(r.wam().cut_barrier);
  return Flow::next;
}

MGU_HOT Flow cut(Loop& r) { return cut_to(r, r.a().as_opaque<ChoicePoint>()); }
MGU_HOT Flow commit(Loop& r) { return cut_to(r, r.a().as_opaque<ChoicePoint>()->previous); }

inline constexpr std::array no_alternative = {instruction(Opcode::trust_else), fail_code};

MGU_HOT Flow soft_cut(Loop& r) {
  if (auto* choice = r.a().as_opaque<ChoicePoint>(); choice == r.wam().choice) {
    r.pop_choice();
  } else {
    choice->alternative = no_alternative.data();
  }
  return Flow::next;
}

}  // namespace mgu::core::steps
