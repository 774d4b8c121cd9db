// A heap with a trail: terms that can be bound and unbound.
//
// Of two variables the younger is bound to the older, unless only the younger has attributes.
#pragma once

#include "runtime/term/heap.hpp"

namespace mgu::core {

enum class OccursCheck : std::uint8_t { off, on, error };

class Store : public Heap {
 public:
  Store(Symbols& symbol_table, Account& charged_to, std::size_t cells, std::size_t margin)
      : Heap(symbol_table, charged_to, cells, margin), trail_top(end_), boundary(base_) {}

  /// Unifies as the flag `occurs_check` says.
  bool unify(Cell a, Cell b) {
    a = deref(a);
    b = deref(b);
    if (a == b) return true;
    if (a.is_ref() && !b.is_ref() && !has_attributed &&
        (b.is_atomic() || occurs_check == OccursCheck::off || is_loose(a))) {
      bind(a, b);
      return true;
    }
    return is_plain() ? unify_plainly(a, b) : unify(a, b, occurs_check);
  }
  bool unify(Cell a, Cell b, OccursCheck check);
  /// Unifies each argument with a cell of a copy at the top of the heap, which nothing else has
  /// seen.
  bool unify_with_copy(std::span<const Cell> args, Cell* copy);
  /// The unifier for a store with no check and no attributed variables.
  bool unify_plainly(Cell a, Cell b);

  bool is_plain() const { return occurs_check == OccursCheck::off && !has_attributed; }

  /// Binds with no check and no wake-up.
  void bind(Cell var, Cell value) {
    *var.target() = value;
    if (var.target() < boundary) *trail_top++ = var;
  }
  /// Binds to a term that is not a variable, and queues the variable if it has attributes.
  void bind_and_wake(Cell var, Cell value) {
    if (is_attributed(var)) [[unlikely]]
      queue_wake_up(var);
    bind(var, value);
  }
  /// Whether binding `var` to a compound keeps it finite. If not, the flag's `error` raises.
  bool may_bind(Cell var, Cell compound);
  /// Overwrites a cell that is part of no compound, until backtracking.
  void assign(Cell& cell, Cell value);
  /// Gives an unbound variable room for attributes, and returns the variable that it now is.
  Cell make_attributed(Cell var);
  Cell new_attributed(Cell value);

  void undo_to(const Cell* mark) {
    Cell* entry = trail_top;
    while (entry != mark) {
      const Cell var = *--entry;
      if (var.is_ref()) [[likely]] {
        *var.target() = var;
      } else {
        entry = undo_special(entry);
      }
    }
    trail_top = entry;
  }

  /// Whether a term has no variable. It remembers large ground parts, as the occurs check does.
  bool is_ground(Cell term);
  bool is_known_ground(Cell compound) const {
    const std::size_t at = offset(compound.address());
    return (ground_bits_[at / 64] >> (at % 64) & 1U) != 0;
  }

  /// Undoes, when it ends, every binding made while it lived.
  class Trial {
   public:
    explicit Trial(Store& store)
        : store_(store),
          mark_(store.trail_top),
          boundary_(store.boundary),
          woken_(store.woken.size()) {
      store.boundary = store.end_;
    }
    Trial(const Trial&) = delete;
    Trial& operator=(const Trial&) = delete;
    ~Trial() {
      store_.undo_to(mark_);
      store_.boundary = boundary_;
      store_.woken.resize(woken_);
    }
    /// The variables bound so far, in order.
    std::vector<Cell> bound() const;

   private:
    Store& store_;
    Cell* mark_;
    Cell* boundary_;
    std::size_t woken_;
  };

  // A trail entry is a pointer to a heap cell, whose tag says how to undo it.
  static constexpr Tag assigned_entry = Tag::structure;  // the old value is the entry below
  static constexpr Tag ground_entry = Tag::list;         // forget that the compound is ground

  Cell* trail_top;
  Cell* boundary;  // cells below it are older than the newest choice point
  OccursCheck occurs_check = OccursCheck::off;
  bool has_attributed = false;
  std::vector<Cell> woken;  // attributed variables that were bound, and whose hooks are due

 protected:
  Cell* undo_special(Cell* entry);
  void set_ground(const Cell* compound, bool is_ground) {
    const std::uint64_t bit = std::uint64_t{1} << (offset(compound) % 64);
    std::uint64_t& bits = ground_bits_[offset(compound) / 64];
    bits = is_ground ? bits | bit : bits & ~bit;
  }

 private:
  friend class CheckedUnifier;

  struct Scan {
    bool found = false;
    std::uint32_t open_steps = 0;  // compounds visited that are not ground, and would be again
  };

  /// With none() for `var`, it stops at any variable.
  Scan scan_for(Cell var, Cell compound);
  template <bool Marking>
  Scan scan(Cell var, Cell root);
  void remember_ground(Cell compound) {
    set_ground(compound.address(), true);
    *trail_top++ = Cell::pointer(ground_entry, compound.address());
  }
  void bind_variables(Cell a, Cell b);
  void queue_wake_up(Cell var);
};

inline void Store::bind_variables(Cell a, Cell b) {
  if (a.bits() < b.bits()) std::swap(a, b);
  if (is_attributed(a)) [[unlikely]] {
    const bool older_is_bare = !is_attributed(b) || attributes(b) == atoms::nil;
    if (older_is_bare) {
      std::swap(a, b);
    } else {
      queue_wake_up(a);
    }
  }
  if (!is_loose(a)) share(b);
  bind(a, b);
}

}  // namespace mgu::core
