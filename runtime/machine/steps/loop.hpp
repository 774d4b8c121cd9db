// The state of the dispatch loop, and the ways in which a step ends.
//
// A step is the function that does one instruction, and has its name. The busiest registers of the
// machine (P, H, E and S) are copied into a Loop, so that the compiler can keep them in the
// processor's. For that, every function that takes a Loop is inlined. Before a step calls any other
// that may use H or E, or throw, it must save() them.
#pragma once

#include "runtime/machine/machine.hpp"

#define MGU_HOT [[gnu::always_inline]] inline
#define MGU_COLD [[gnu::noinline]] inline

namespace mgu::core::steps {

enum class Flow : std::uint8_t {
  next,    // the instruction that follows
  jump,    // the one at p
  select,  // the same, and it is likely to choose among clauses
  fail,
  leave,  // the loop returns
  alone,  // a step in a fusion did nothing, and leaves the work to the instruction's own handler
};

MGU_HOT Flow next_if(bool holds) { return holds ? Flow::next : Flow::fail; }

struct Loop {
  /// The registers that stay in the machine.
  MGU_HOT Registers& wam() const { return m.registers_; }
  MGU_HOT Store& store() const { return m.store_; }
  MGU_HOT Heap& heap() const { return m.store_.heap; }
  MGU_HOT Trail& trail() const { return m.store_.trail; }

  /// The X registers that the instruction's three operands name.
  MGU_HOT Cell& a() const { return wam().x[p->head.a]; }
  MGU_HOT Cell& b() const { return wam().x[p->head.b]; }
  MGU_HOT Cell& c() const { return wam().x[p->head.c]; }

  /// Before anything that may read the machine's registers, or throw.
  MGU_HOT void save() const {
    heap().top = h;
    wam().environment = e;
    wam().faulting = p;
  }
  /// After something that may have used the heap.
  MGU_HOT Flow reload_heap() {
    h = heap().top;
    return Flow::next;
  }
  /// After something that may have sent the machine anywhere.
  MGU_HOT Flow reload() {
    h = heap().top;
    e = wam().environment;
    return jump(wam().next);
  }

  MGU_HOT void set_choice(ChoicePoint* newest) const { m.set_choice(newest); }
  MGU_HOT void pop_choice() const { m.pop_choice(); }
  /// A cut that removes a watched choice point.
  MGU_HOT Flow cut_with_cleanups(ChoicePoint* kept) {
    save();
    wam().next = p + 1;
    m.cut_to(kept);
    return reload();
  }
  /// Runs a goal, and then the next instruction. Call save() before building the goal.
  MGU_HOT Flow interrupt_with(Cell goal) {
    wam().next = p + 1;
    m.interrupt(hooks::call, goal);
    return reload();
  }
  /// What Machine::run() does with an error that a step has thrown.
  void raise(const Fault& fault) const {
    m.set_ball(fault);
    m.unwind();
  }
  MGU_HOT void push_choice_saving_registers(const Word* alternative) const {
    save();
    m.push_choice_saving_registers(alternative);
  }
  MGU_HOT void restore_saved_registers() {
    save();
    m.restore_saved_registers();
    e = wam().environment;
  }

  MGU_HOT Flow jump(const Word* to) {
    p = to;
    return Flow::jump;
  }
  /// Another thread may be replacing the label, if it is an image's.
  MGU_HOT Flow select(const Word* const& label) {
    p = read_published(label);
    return Flow::select;
  }
  MGU_HOT Flow test(bool holds, const Word* otherwise) {
    if (holds) return Flow::next;
    return otherwise == &fail_code ? Flow::fail : jump(otherwise);
  }
  MGU_HOT Flow leave(Exit why, const Word* resume_at) {
    save();
    wam().next = resume_at;
    exit = why;
    return Flow::leave;
  }

  MGU_HOT Cell push_variable() {
    const Cell var = Cell::ref(h);
    *h++ = var;
    return var;
  }

  Machine& m;
  const Word* p = wam().next;          // P
  Cell* h = heap().top;                // H
  Environment* e = wam().environment;  // E
  /// S: the compound being read; in a write stream, the variable that awaits it.
  Cell* s = wam().structure;
  Exit exit = Exit::poll;
  /// Set before each step, so the compiler knows it. A step in a fusion answers a rare case with
  /// Flow::alone, and then its copy there has no code for that case.
  bool in_fusion = false;
};

/// For the steps that depend on the mode.
template <Mode M>
struct LoopIn : Loop {
  MGU_HOT bool checks() const {
    return M == Mode::checked ||
           (M == Mode::attributed && store().occurs_check() != OccursCheck::off);
  }
  MGU_HOT bool must_wake() const { return M == Mode::attributed && !store().woken.empty(); }
};

/// deref(), for a term that is most likely to have this tag already.
MGU_HOT Cell deref_to(Tag likely, Cell term) {
  if (term.tag() == likely) [[likely]]
    return term;
  return deref(term);
}

}  // namespace mgu::core::steps
