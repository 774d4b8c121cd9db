// The store is a heap and its trail: terms whose variables can be bound, and unbound again. It is
// the substitution of the textbooks, kept in place. An unbound variable is a cell that points to
// itself, and binding it overwrites that cell.
//
// Every binding that backtracking undoes is made by Store::bind(). What to bind to what is
// decided in unifier.cpp.
#pragma once

#include "runtime/unify/trail.hpp"

namespace mgu::core {

/// The flag `occurs_check`.
enum class OccursCheck : std::uint8_t { off, on, error };

/// What a binding must look out for. The dispatch loop is compiled once for each, so a program
/// pays only for what it uses.
enum class Mode : std::uint8_t {
  plain,
  checked,     // the occurs check is on
  attributed,  // some variable has attributes; the check may be on or off
};

class Store {
 public:
  /// The arguments are those of Heap.
  Store(Symbols& symbols, Account& account, std::size_t cells, std::size_t margin = 0,
        Supervisor* supervisor = nullptr)
      : heap(symbols, account, cells, margin, supervisor), trail(heap.areas()) {}

  Mode mode() const { return mode_; }
  OccursCheck occurs_check() const { return occurs_check_; }
  void set_occurs_check(OccursCheck check);

  // ---- Binding

  /// Binds an unbound variable, and trails it if need be. It makes no check and wakes no goal.
  void bind(Cell var, Cell value) {
    MGU_ASSERT(var.is_ref() && *var.target() == var && value != var);
    *var.target() = value;
    trail.record_binding(var);
  }
  /// Binds to a term that is not a variable, and queues the variable if it has attributes.
  void bind_and_wake(Cell var, Cell value) {
    if (Heap::is_attributed(var)) [[unlikely]]
      queue_wake_up(var);
    bind(var, value);
  }
  /// Makes two unbound variables one. The younger is bound to the older, so that it seldom needs
  /// trailing, unless only the younger has attributes.
  void bind_variables(Cell a, Cell b);
  /// Overwrites a cell until backtracking. It must be one that the occurs check cannot reach; for
  /// an argument of a program's term, call Trail::forget_hints() first.
  void assign(Cell& cell, Cell value) {
    trail.record_assignment(cell);
    cell = heap.embed(value);
  }

  // ---- Attributed variables

  /// Gives an unbound variable these attributes. It changes the mode.
  void put_attributes(Cell var, Cell attributes);
  /// A new variable with a cell for attributes below it. The mode stays as it is.
  Cell new_attributed(Cell attributes);
  /// Call it when the heap has been emptied.
  void forget_attributes();
  /// Goes back to a faster mode, if backtracking has removed every attributed variable. The machine
  /// must be at a call.
  void leave_attributed_mode_if_done() {
    if (mode_ == Mode::attributed && !trail.may_have_attributes()) forget_attributes();
  }

  class Trial;

  Heap heap;
  Trail trail;
  std::vector<Cell> woken;  // attributed variables that were bound, and whose goals are due
  /// How often compounds have been changed in place, or moved. Whoever remembers one by its
  /// address, must forget it when this changes.
  std::uint64_t mutations = 0;

 private:
  void queue_wake_up(Cell var);

  Mode mode_ = Mode::plain;
  OccursCheck occurs_check_ = OccursCheck::off;
};

/// Undoes, when it ends, every binding made while it lived. It acts as a choice point would.
class Store::Trial {
 public:
  explicit Trial(Store& store)
      : store_(store),
        mark_(store.trail.top),
        heap_backtrack_(std::exchange(store.trail.heap_backtrack, store.heap.areas().stack_end())),
        woken_(store.woken.size()) {}
  Trial(const Trial&) = delete;
  Trial& operator=(const Trial&) = delete;
  ~Trial() {
    store_.trail.undo_to(mark_);
    store_.trail.heap_backtrack = heap_backtrack_;
    store_.woken.resize(woken_);
  }

  /// The variables bound so far, in order.
  Cells bound() const;

 private:
  Store& store_;
  Trail::Mark mark_;
  Cell* heap_backtrack_;
  std::size_t woken_;
};

inline void Store::bind_variables(Cell a, Cell b) {
  if (a.bits() < b.bits()) std::swap(a, b);
  if (mode_ == Mode::plain) return bind(a, b);
  if (Heap::is_attributed(a)) [[unlikely]] {
    const bool older_is_bare = !Heap::is_attributed(b) || Heap::attributes(b) == atoms::nil;
    if (older_is_bare) {
      std::swap(a, b);
    } else {
      queue_wake_up(a);
    }
  }
  if (!heap.is_standalone(a)) heap.embed(b);  // whatever contains `a` now contains `b`
  bind(a, b);
}

}  // namespace mgu::core
