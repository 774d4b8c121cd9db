// The steps that select clauses, make choice points, come back to them and cut them away.
#pragma once

#include "runtime/machine/steps/arithmetic.hpp"

namespace mgu::core::steps {

// ---- Selecting clauses

/// An argument is left dereferenced, which a place inside it relies on.
MGU_HOT Cell term_at(Registers& r, const Word::Head& place) {
  Cell term = r.m.x[place.a];
  if (place.b != 0) [[unlikely]]
    return deref(term.address()[place.b - 1]);
  if (term.is_ref()) {
    term = deref(term);
    r.m.x[place.a] = term;
  }
  return term;
}

MGU_HOT Flow select_by_tag(Registers& r, Cell term) {
  return r.select(r.p[1 + static_cast<std::size_t>(term.tag())].label);
}

MGU_HOT Flow switch_tag(Registers& r) { return select_by_tag(r, term_at(r, r.p->head)); }

MGU_HOT Flow switch_key(Registers& r) {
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
MGU_HOT Flow select_by_order(Registers& r, Number a, Number b) {
  if (a < b) return r.select(r.p[2].label);
  if (a > b) return r.select(r.p[4].label);
  return r.select(r.p[3].label);
}

MGU_HOT Flow switch_compare(Registers& r) {
  const Cell a = term_at(r, r.p->head);
  Cell b = r.p[1].cell;
  if (r.p->head.c == 0) b = term_at(r, r.p[1].head);
  if (Cell::both_small(a, b)) [[likely]]
    return select_by_order(r, a.ordinal(), b.ordinal());
  if (both_real(a, b)) return select_by_order(r, a.real_value(), b.real_value());
  return r.select(r.p[5].label);
}

MGU_HOT Flow switch_clash(Registers& r) {
  if (twins_clash(r.a(), r.m.x.data(), r.p[1].head)) return r.select(r.p[3].label);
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

MGU_HOT Choice* push_shallow(Registers& r, const Word* alternative, std::size_t count) {
  auto* pushed = push_position<Choice>(r.e, r.m.choice, count);
  pushed->previous = r.m.choice;
  pushed->alternative = alternative;
  pushed->heap_top = r.m.boundary = r.h;
  pushed->trail_top = r.m.trail_top;
  return r.m.choice = pushed;
}

MGU_HOT Choice* push_full(Registers& r, const Word* alternative, const Word* continuation,
                          std::size_t count) {
  Choice* pushed = push_shallow(r, alternative, count);
  pushed->frame = r.e;
  pushed->continuation = continuation;
  pushed->count = count;
  copy_cells(pushed->cells(), r.m.x.data(), count);
  return pushed;
}

/// Puts back the state of the call that made the newest choice point.
MGU_HOT void restore_call(Registers& r, std::size_t count) {
  Choice* choice = r.m.choice;
  copy_cells(r.m.x.data(), choice->cells(), count);
  r.m.continuation = choice->continuation;
  r.m.cut_level = choice->previous;
  r.e = choice->frame;
}

template <Mode M>
MGU_HOT Flow fail(RegistersIn<M>& r) {
  const Choice* choice = r.m.choice;
  if constexpr (M == Mode::general) r.m.woken.clear();
  r.m.undo_to(choice->trail_top);
  r.h = choice->heap_top;
  return r.jump(choice->alternative);
}

MGU_HOT Flow try_clause(Registers& r) {
  push_full(r, r.p + 2, r.m.continuation, r.p->head.a);
  return r.jump(r.p[1].label);
}

MGU_HOT Flow retry_clause(Registers& r) {
  restore_call(r, r.p->head.a);
  r.m.choice->alternative = r.p + 2;
  return r.jump(r.p[1].label);
}

MGU_HOT Flow trust_clause(Registers& r) {
  restore_call(r, r.p->head.a);
  r.m.pop_choice();
  return r.jump(r.p[1].label);
}

// A woken goal may run before the cut, so the general mode has no shallow choice points.

template <Mode M>
MGU_HOT Flow try_shallow(RegistersIn<M>& r) {
  if constexpr (M == Mode::general) return try_clause(r);
  push_shallow(r, r.p + 2, 0);
  return r.jump(r.p[1].label);
}

template <Mode M>
MGU_HOT Flow retry_shallow(RegistersIn<M>& r) {
  if constexpr (M == Mode::general) return retry_clause(r);
  r.m.choice->alternative = r.p + 2;
  return r.jump(r.p[1].label);
}

template <Mode M>
MGU_HOT Flow trust_shallow(RegistersIn<M>& r) {
  if constexpr (M == Mode::general) return trust_clause(r);
  r.m.pop_choice();
  return r.jump(r.p[1].label);
}

template <Mode M>
MGU_HOT Flow guard(RegistersIn<M>& r) {
  if constexpr (M == Mode::general) {
    r.save();
    r.m.push_guard(r.p[1].label);
  } else {
    push_shallow(r, r.p[1].label, 0);
  }
  r.a() = Cell::opaque(r.m.choice);
  return Flow::next;
}

template <Mode M>
MGU_HOT Flow unguard(RegistersIn<M>& r) {
  if constexpr (M == Mode::general) {
    r.save();
    r.m.restore_guard();
    r.e = r.m.frame;
  }
  r.m.pop_choice();
  return Flow::next;
}

MGU_HOT Flow try_else(Registers& r) {
  r.a() = Cell::opaque(push_full(r, r.p[1].label, r.p[1].label, 0));
  return Flow::next;
}

MGU_HOT Flow trust_else(Registers& r) {
  r.e = r.m.choice->frame;
  r.m.pop_choice();
  return Flow::next;
}

// ---- Cuts

MGU_HOT Flow cut_to(Registers& r, Choice* kept) {
  if (kept > r.m.watched) [[unlikely]] {
    r.save();
    r.m.next = r.p + 1;
    r.m.cut_to(kept);
    return r.reload();
  }
  r.m.set_choice(kept);
  return Flow::next;
}

MGU_HOT Flow get_level(Registers& r) {
  r.a() = Cell::opaque(r.m.cut_level);
  return Flow::next;
}

/// Before any call, only a woken goal can have left something to clean up.
template <Mode M>
MGU_HOT Flow neck_cut(RegistersIn<M>& r) {
  if constexpr (M == Mode::general) return cut_to(r, r.m.cut_level);
  r.m.set_choice(r.m.cut_level);
  return Flow::next;
}

MGU_HOT Flow cut(Registers& r) { return cut_to(r, r.a().as_opaque<Choice>()); }
MGU_HOT Flow commit(Registers& r) { return cut_to(r, r.a().as_opaque<Choice>()->previous); }

inline constexpr std::array no_alternative = {instruction(Opcode::trust_else), fail_code};

MGU_HOT Flow soft_cut(Registers& r) {
  if (auto* choice = r.a().as_opaque<Choice>(); choice == r.m.choice) {
    r.m.pop_choice();
  } else {
    choice->alternative = no_alternative.data();
  }
  return Flow::next;
}

}  // namespace mgu::core::steps
