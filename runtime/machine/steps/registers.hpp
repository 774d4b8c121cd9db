// What the dispatch loop keeps in the processor's registers, and the ways in which a step ends.
//
// A step is the function that does one instruction, and has its name. Every step is inlined into
// the loop, and so is whatever it gives its Registers to, or they would have to live in memory.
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
};

MGU_HOT Flow next_if(bool holds) { return holds ? Flow::next : Flow::fail; }

struct Registers {
  MGU_HOT Cell& a() const { return m.x[p->head.a]; }
  MGU_HOT Cell& b() const { return m.x[p->head.b]; }
  MGU_HOT Cell& c() const { return m.x[p->head.c]; }

  /// Before anything that may read the machine's registers, or throw.
  MGU_HOT void save() const {
    m.top = h;
    m.frame = e;
  }
  /// After something that may have used the heap.
  MGU_HOT Flow reload_heap() {
    h = m.top;
    return Flow::next;
  }
  /// After something that may have sent the machine anywhere.
  MGU_HOT Flow reload() {
    h = m.top;
    e = m.frame;
    return jump(m.next);
  }

  MGU_HOT Flow jump(const Word* to) {
    p = to;
    return Flow::jump;
  }
  MGU_HOT Flow select(const Word* to) {
    p = to;
    return Flow::select;
  }
  MGU_HOT Flow test(bool holds, const Word* otherwise) {
    if (holds) return Flow::next;
    return otherwise == &fail_code ? Flow::fail : jump(otherwise);
  }
  MGU_HOT Flow leave(Exit why, const Word* resume_at) {
    save();
    m.next = resume_at;
    exit = why;
    return Flow::leave;
  }

  MGU_HOT Cell push_variable() {
    const Cell var = Cell::ref(h);
    *h++ = var;
    return var;
  }

  Machine& m;
  const Word* p = m.next;
  Cell* h = m.top;
  Frame* e = m.frame;
  Cell* s = nullptr;  // the compound being read; in a write stream, the variable that waits for it
  Exit exit = Exit::poll;
};

/// For the steps that depend on the mode.
template <Mode M>
struct RegistersIn : Registers {
  MGU_HOT bool checks() const {
    return M == Mode::checked || (M == Mode::general && m.occurs_check != OccursCheck::off);
  }
  MGU_HOT bool must_wake() const { return M == Mode::general && !m.woken.empty(); }
};

/// deref(), for a term that is most likely to have this tag already.
MGU_HOT Cell deref_to(Tag likely, Cell term) {
  if (term.tag() == likely) [[likely]]
    return term;
  return deref(term);
}

}  // namespace mgu::core::steps
