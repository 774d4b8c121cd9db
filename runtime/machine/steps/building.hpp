// The steps that move terms and build them.
#pragma once

#include "runtime/machine/steps/registers.hpp"

namespace mgu::core::steps {

/// Heap::share(), for the modes that keep hints.
template <Mode M>
MGU_HOT Cell shared(const RegistersIn<M>& r, Cell term) {
  if (M != Mode::plain && is_unbound(term) && r.m.is_loose(term)) term.target()[-1] = atoms::nil;
  return term;
}

MGU_HOT Flow move(Registers& r) {
  r.a() = r.b();
  return Flow::next;
}

MGU_HOT Flow load(Registers& r) {
  r.a() = r.e->slots()[r.p->head.b];
  return Flow::next;
}

MGU_HOT Flow store(Registers& r) {
  r.e->slots()[r.p->head.a] = r.b();
  return Flow::next;
}

MGU_HOT Flow put_const(Registers& r) {
  r.a() = r.p[1].cell;
  return Flow::next;
}

template <Mode M>
MGU_HOT Flow put_var(RegistersIn<M>& r) {
  if (r.checks()) *r.h++ = r.m.loose;
  r.a() = r.push_variable();
  return Flow::next;
}

MGU_HOT Flow put_block(Registers& r) {
  const Word* block = r.p[1].label;
  r.m.current = nullptr;
  r.save();
  r.a() = load_term(r.m, {&block[1].cell, static_cast<std::size_t>(block->cell.small_value())});
  return r.reload_heap();
}

template <Mode M>
MGU_HOT Flow put_list(RegistersIn<M>& r) {
  r.h[0] = shared(r, r.b());
  r.h[1] = shared(r, r.c());
  r.a() = Cell::list(r.h);
  r.h += 2;
  return Flow::next;
}

MGU_HOT Flow put_built(Registers& r) {
  r.a() = Cell::pointer(static_cast<Tag>(r.p->head.b), r.h - r.p->head.c);
  return Flow::next;
}

MGU_HOT Flow set_const(Registers& r) {
  *r.h++ = r.p[1].cell;
  return Flow::next;
}

/// Only the older terms in a compound can hold the variable that waits for it.
template <Mode M>
MGU_HOT Flow set_value(RegistersIn<M>& r) {
  const Cell value = *r.h++ = shared(r, r.a());
  if (M != Mode::plain && value.is_pointer() && (!value.is_ref() || value.target() == r.s))
    r.m.written.may_hold_variable = true;
  return Flow::next;
}

MGU_HOT Flow set_var(Registers& r) {
  r.a() = r.push_variable();
  return Flow::next;
}

MGU_HOT Flow set_pointer(Registers& r) {
  *r.h = Cell::pointer(static_cast<Tag>(r.p->head.b), r.h + r.p->head.c);
  ++r.h;
  return Flow::next;
}

}  // namespace mgu::core::steps
