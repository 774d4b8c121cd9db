// The trail: a log of the changes to the heap that backtracking must undo.
//
// A cell that is newer than the newest choice point vanishes with the top of the heap, so a change
// to it needs no entry. That test, against the WAM's register HB, is all that most bindings cost.
//
// An entry is the address of a heap cell, whose tag says what kind of change it was. Only this file
// knows the encoding: all else reads entries through for_each() or retain().
#pragma once

#include "runtime/term/heap.hpp"

namespace mgu::core {

class Trail {
 public:
  /// A height of the trail, to undo back to.
  using Mark = Cell*;

  /// Each has the value of the tag that encodes it.
  enum class Kind : std::uint8_t {
    binding,      // the cell was an unbound variable
    assignment,   // the cell held `old_value`, which is stored below the entry
    ground_hint,  // the compound that starts at the cell was not known to be ground
    stale_hint,   // a hint that forget_hints() has withdrawn; there is nothing to undo
    attributes,   // no variable had attributes; the cell is the first of the heap
  };
  struct Entry {
    Kind kind;
    Cell* cell;
    Cell* old_value;  // null unless it is an assignment
  };

  explicit Trail(const Areas& areas)
      : top(areas.trail_begin()),
        heap_backtrack(areas.heap_begin()),
        heap_begin_(areas.heap_begin()),
        begin_(areas.trail_begin()),
        oldest_hint_(begin_),
        ground_bits_(areas.ground_bits()) {}

  Mark begin() const { return begin_; }

  // ---- Recording

  void record_binding(Cell var) {
    if (var.target() < heap_backtrack) *top++ = var;
  }
  /// Call it before the cell changes.
  void record_assignment(Cell& cell) {
    if (&cell >= heap_backtrack) return;
    *top++ = cell;
    *top++ = encode(Kind::assignment, &cell);
  }

  /// Notes that a compound has no unbound variable, which spares the occurs check a scan. Undoing
  /// any binding inside it could make that false, so a hint is always trailed.
  void hint_ground(Cell compound) {
    set_ground_bit(compound.address(), true);
    if (top < oldest_hint_) oldest_hint_ = top;
    *top++ = encode(Kind::ground_hint, compound.address());
  }
  bool is_known_ground(Cell compound) const {
    const auto at = static_cast<std::size_t>(compound.address() - heap_begin_);
    return (ground_bits_[at / 64] >> (at % 64) & 1U) != 0;
  }

  /// Withdraws every hint, as a compound is about to be changed in place. It reads only the entries
  /// that are newer than the first hint since it was last called.
  void forget_hints();

  /// Call it before a variable gains attributes. Backtracking past the first such call shows that
  /// none has any, unless keep_attributes() has been called.
  void record_attributes() {
    if (attributes_ != Attributes::none) return;
    attributes_ = Attributes::until_undone;
    *top++ = encode(Kind::attributes, heap_begin_);
  }
  void keep_attributes() { attributes_ = Attributes::lasting; }
  void forget_attributes() { attributes_ = Attributes::none; }
  bool may_have_attributes() const { return attributes_ != Attributes::none; }

  // ---- Undoing

  void undo_to(Mark mark) {
    MGU_ASSERT(begin_ <= mark && mark <= top);
    Cell* at = top;
    while (at != mark) {
      // Nearly every entry is a binding, which is the variable itself.
      if (const Cell var = at[-1]; var.is_ref()) [[likely]] {
        *var.target() = var;
        --at;
      } else {
        at = undo_rare_entry(at);
      }
    }
    top = at;
  }

  // ---- Reading

  /// Gives `visit` each Entry between two marks, the newest first.
  template <class Visit>
  static void for_each(Mark newest, Mark oldest, Visit visit) {
    while (newest != oldest) visit(pop(newest));
  }

  /// For the collector. Goes through the entries between two marks, the newest first, and packs
  /// those that `keep` accepts downward from `to`, which it returns. `keep` may change an entry.
  template <class Keep>
  static Mark retain(Mark newest, Mark oldest, Mark to, Keep keep) {
    for_each(newest, oldest, [&](Entry entry) {
      if (!keep(entry)) return;
      const Cell old_value = entry.old_value != nullptr ? *entry.old_value : Cell::none();
      *--to = encode(entry.kind, entry.cell);
      if (entry.kind == Kind::assignment) *--to = old_value;
    });
    return to;
  }
  /// The bit of a hint goes by its compound's address. So the collector clears them all before it
  /// moves cells, and sets them again afterward.
  void set_all_hints(bool are_set);

  Mark top;              // the WAM's TR
  Cell* heap_backtrack;  // the WAM's HB: a cell below it outlives the newest choice point

 private:
  enum class Attributes : std::uint8_t { none, until_undone, lasting };

  static Cell encode(Kind kind, Cell* cell) { return Cell::pointer(static_cast<Tag>(kind), cell); }
  /// Decodes the entry below a mark, and moves the mark below it.
  static Entry pop(Mark& mark) {
    const Cell word = *--mark;
    const auto kind = static_cast<Kind>(word.tag());
    return {kind, word.address(), kind == Kind::assignment ? --mark : nullptr};
  }
  Mark undo_rare_entry(Mark mark);
  void set_ground_bit(const Cell* compound, bool is_ground) {
    const auto at = static_cast<std::size_t>(compound - heap_begin_);
    const std::uint64_t bit = std::uint64_t{1} << (at % 64);
    std::uint64_t& bits = ground_bits_[at / 64];
    bits = is_ground ? bits | bit : bits & ~bit;
  }

  Cell* heap_begin_;
  Mark begin_;
  Mark oldest_hint_;  // no entry below it is a hint
  std::uint64_t* ground_bits_;
  Attributes attributes_ = Attributes::none;
};

static_assert(static_cast<Tag>(Trail::Kind::binding) == Tag::ref);

}  // namespace mgu::core
