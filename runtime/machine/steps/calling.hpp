// The steps that call predicates and built-ins, and return from them.
#pragma once

#include "runtime/machine/steps/choosing.hpp"

namespace mgu::core::steps {

MGU_HOT Flow allocate(Loop& r) {
  auto* pushed = push_position<Environment>(r.e, r.wam().choice, r.p->head.a);
  *pushed = {r.e, r.wam().continuation};
  r.e = pushed;
  return Flow::next;
}

MGU_HOT Flow deallocate(Loop& r) {
  r.wam().continuation = r.e->continuation;
  r.e = r.e->parent;
  return Flow::next;
}

/// Out of line, so that the test of the fuel is one instruction.
MGU_COLD void refund_call(Machine& m) { m.heap().fuel.unburn(); }

MGU_HOT Flow redirect(Loop& r) {
  return r.select(r.p[1].predicate->entries[static_cast<std::size_t>(r.wam().x[0].tag())]);
}

MGU_HOT Flow execute(Loop& r) {
  if (!r.heap().fuel.burn()) [[unlikely]] {
    refund_call(r.m);
    return r.leave(Exit::poll, r.p[1].predicate->self_call.data());
  }
  r.wam().cut_barrier = r.wam().choice;
  return redirect(r);
}

MGU_HOT Flow call(Loop& r) {
  r.wam().continuation = r.p + 2;
  return execute(r);
}

template <Mode M>
MGU_HOT Flow proceed(LoopIn<M>& r) {
  return r.must_wake() ? r.leave(Exit::poll, &proceed_code) : r.jump(r.wam().continuation);
}

/// For code that makes no call, and so burns no fuel.
MGU_HOT bool is_poll_due(Loop& r) {
  return !r.heap().fuel.count_jump() || r.h > r.heap().collect_at;
}

template <Mode M>
MGU_HOT Flow leave(LoopIn<M>& r) {
  deallocate(r);
  // A deep recursion can build as it returns, and return again after each backtracking.
  if (is_poll_due(r)) [[unlikely]]
    return r.leave(Exit::poll, &proceed_code);
  return proceed(r);
}

MGU_HOT Flow jump(Loop& r) { return r.jump(r.p[1].label); }

MGU_HOT Flow burn(Loop& r) {
  r.heap().fuel.request_poll();
  return Flow::next;
}

MGU_HOT Flow poll_if_due(Loop& r) {
  return is_poll_due(r) ? r.leave(Exit::poll, r.p + 1) : Flow::next;
}

MGU_HOT Flow finish(Loop& r) { return r.leave(static_cast<Exit>(r.p->head.a), r.p); }

// ---- C++

MGU_HOT Flow builtin(Loop& r) {
  r.wam().operands = {r.a(), r.b(), r.c()};
  r.wam().callee = r.p[1].predicate;
  r.save();
  return r.wam().callee->builtin->foreign(r.m, r.wam().operands.data()) ? r.reload_heap()
                                                                        : Flow::fail;
}

template <Mode M>
MGU_HOT Flow run_foreign(LoopIn<M>& r, Foreign foreign) {
  r.save();
  r.wam().next = &proceed_code;
  if (!foreign(r.m, r.wam().x.data())) r.wam().next = &fail_code;
  r.reload();
  return r.store().mode() == M ? Flow::jump : r.leave(Exit::other_mode, r.p);
}

template <Mode M>
MGU_HOT Flow foreign(LoopIn<M>& r) {
  r.wam().callee = r.p[2].predicate;
  r.wam().call_site = r.p;
  const Flow flow = run_foreign(r, r.p[1].foreign);
  // With no callee this was a continuation, and those can be as deep as a recursion.
  const bool has_returned = r.wam().callee == nullptr && r.p == &proceed_code;
  if (has_returned && !r.heap().fuel.count_jump()) [[unlikely]]
    return r.leave(Exit::poll, r.p);
  return flow;
}

/// Machine::push_retry() says what the choice point holds.
template <Mode M>
MGU_HOT Flow retry_foreign(LoopIn<M>& r) {
  ChoicePoint* choice = r.wam().choice;
  const std::size_t count = r.wam().retried_cells = choice->count - 2;
  restore_call(r, count);
  if (!r.heap().fuel.burn()) [[unlikely]] {
    refund_call(r.m);
    return r.leave(Exit::poll, r.p);
  }
  r.wam().callee = choice->cells()[count + 1].as_opaque<Predicate>();
  r.pop_choice();
  return run_foreign(r, reinterpret_cast<Foreign>(choice->cells()[count].small_value()));
}

}  // namespace mgu::core::steps
