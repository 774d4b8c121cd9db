// The steps that move terms and build them.
#pragma once

#include "runtime/machine/steps/loop.hpp"

namespace mgu::core::steps {

/// Heap::embed(), for the modes that keep hints.
template <Mode M>
MGU_HOT Cell embedded(const LoopIn<M>& r, Cell term) {
  if (M != Mode::plain && is_unbound(term) && r.heap().is_standalone(term))
    term.target()[-1] = atoms::nil;
  return term;
}

MGU_HOT Flow move(Loop& r) {
  r.a() = r.b();
  return Flow::next;
}

MGU_HOT Flow load(Loop& r) {
  r.a() = r.e->slots()[r.p->head.b];
  return Flow::next;
}

MGU_HOT Flow store(Loop& r) {
  r.e->slots()[r.p->head.a] = r.b();
  return Flow::next;
}

MGU_HOT Flow put_const(Loop& r) {
  r.a() = r.p[1].cell;
  return Flow::next;
}

template <Mode M>
MGU_HOT Flow put_var(LoopIn<M>& r) {
  if (r.checks()) *r.h++ = r.heap().standalone();
  r.a() = r.push_variable();
  return Flow::next;
}

MGU_HOT Flow put_block(Loop& r) {
  const Word* block = r.p[1].label;
  r.wam().callee = nullptr;
  r.save();
  r.a() =
      load_term(r.heap(), {&block[1].cell, static_cast<std::size_t>(block->cell.small_value())});
  return r.reload_heap();
}

template <Mode M>
MGU_HOT Flow put_list(LoopIn<M>& r) {
  r.h[0] = embedded(r, r.b());
  r.h[1] = embedded(r, r.c());
  r.a() = Cell::list(r.h);
  r.h += 2;
  return Flow::next;
}

MGU_HOT Flow put_built(Loop& r) {
  r.a() = Cell::pointer(static_cast<Tag>(r.p->head.b), r.h - r.p->head.c);
  return Flow::next;
}

MGU_HOT Flow set_const(Loop& r) {
  *r.h++ = r.p[1].cell;
  return Flow::next;
}

/// Only the older terms in a compound can hold the variable that waits for it.
template <Mode M>
MGU_HOT Flow set_value(LoopIn<M>& r) {
  const Cell value = *r.h++ = embedded(r, r.a());
  if (M != Mode::plain && value.is_pointer() && (!value.is_ref() || value.target() == r.s))
    r.wam().written.may_hold_variable = true;
  return Flow::next;
}

MGU_HOT Flow set_var(Loop& r) {
  r.a() = r.push_variable();
  return Flow::next;
}

MGU_HOT Flow set_pointer(Loop& r) {
  *r.h = Cell::pointer(static_cast<Tag>(r.p->head.b), r.h + r.p->head.c);
  ++r.h;
  return Flow::next;
}

}  // namespace mgu::core::steps
