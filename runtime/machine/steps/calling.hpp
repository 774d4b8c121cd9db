// The steps that call predicates and built-ins, and return from them.
#pragma once

#include "runtime/machine/steps/choosing.hpp"

namespace mgu::core::steps {

MGU_HOT Flow allocate(Registers& r) {
  auto* pushed = push_position<Frame>(r.e, r.m.choice, r.p->head.a);
  *pushed = {r.e, r.m.continuation};
  r.e = pushed;
  return Flow::next;
}

MGU_HOT Flow deallocate(Registers& r) {
  r.m.continuation = r.e->continuation;
  r.e = r.e->parent;
  return Flow::next;
}

/// Out of line, so that the test of the fuel is one instruction.
MGU_COLD void refund_call(Machine& m) { ++m.fuel; }

MGU_HOT Flow redirect(Registers& r) {
  return r.select(r.p[1].predicate->entries[static_cast<std::size_t>(r.m.x[0].tag())]);
}

MGU_HOT Flow execute(Registers& r) {
  if (--r.m.fuel < 0) [[unlikely]] {
    refund_call(r.m);
    return r.leave(Exit::poll, r.p[1].predicate->again.data());
  }
  r.m.cut_level = r.m.choice;
  return redirect(r);
}

MGU_HOT Flow call(Registers& r) {
  r.m.continuation = r.p + 2;
  return execute(r);
}

template <Mode M>
MGU_HOT Flow proceed(RegistersIn<M>& r) {
  return r.must_wake() ? r.leave(Exit::poll, &proceed_code) : r.jump(r.m.continuation);
}

template <Mode M>
MGU_HOT Flow leave(RegistersIn<M>& r) {
  deallocate(r);
  // A deep recursion can build without end as it returns, and make no call.
  if (r.h > r.m.collect_at) [[unlikely]]
    return r.leave(Exit::poll, &proceed_code);
  return proceed(r);
}

MGU_HOT Flow jump(Registers& r) { return r.jump(r.p[1].label); }

MGU_HOT Flow burn(Registers& r) {
  r.m.request_poll();
  return Flow::next;
}

MGU_HOT Flow poll_if_full(Registers& r) {
  return r.h > r.m.collect_at ? r.leave(Exit::poll, r.p + 1) : Flow::next;
}

MGU_HOT Flow finish(Registers& r) { return r.leave(static_cast<Exit>(r.p->head.a), r.p); }

// ---- C++

MGU_HOT Flow builtin(Registers& r) {
  r.m.operands = {r.a(), r.b(), r.c()};
  r.m.current = r.p[1].predicate;
  r.save();
  return r.m.current->builtin->native(r.m, r.m.operands.data()) ? r.reload_heap() : Flow::fail;
}

template <Mode M>
MGU_HOT Flow run_native(RegistersIn<M>& r, Native native) {
  r.save();
  r.m.next = &proceed_code;
  if (!native(r.m, r.m.x.data())) r.m.next = &fail_code;
  r.reload();
  return r.m.mode == M ? Flow::jump : r.leave(Exit::other_mode, r.p);
}

template <Mode M>
MGU_HOT Flow native(RegistersIn<M>& r) {
  r.m.current = r.p[2].predicate;
  r.m.caller = r.p;
  return run_native(r, r.p[1].native);
}

/// Machine::push_retry() says what the choice point holds.
template <Mode M>
MGU_HOT Flow retry_native(RegistersIn<M>& r) {
  Choice* choice = r.m.choice;
  const std::size_t count = r.m.retried_cells = choice->count - 2;
  restore_call(r, count);
  if (--r.m.fuel < 0) [[unlikely]] {
    refund_call(r.m);
    return r.leave(Exit::poll, r.p);
  }
  r.m.current = choice->cells()[count + 1].as_opaque<Predicate>();
  r.m.pop_choice();
  return run_native(r, reinterpret_cast<Native>(choice->cells()[count].small_value()));
}

}  // namespace mgu::core::steps
