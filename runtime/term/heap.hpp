// The heap holds every compound and every unbound variable of one query.
//
// A variable may have a marker in the cell just below it. `attributed` says that the cell below
// that holds its attributes. `loose` says that no compound contains it, so binding it needs no
// occurs check; whatever stores a term in a compound must pass it through share().
#pragma once

#include <initializer_list>
#include <vector>

#include "runtime/term/region.hpp"
#include "runtime/term/symbols.hpp"
#include "runtime/term/term.hpp"

namespace mgu::core {

class Heap {
 public:
  static constexpr Cell attributed = Cell::marker(0);

  /// Reserves room for `cells`, and `margin` more that the machine may overrun between checks.
  Heap(Symbols& symbol_table, Account& charged_to, std::size_t cells, std::size_t margin);
  Heap(const Heap&) = delete;
  Heap& operator=(const Heap&) = delete;
  virtual ~Heap();

  Cell* base() const { return base_; }
  std::size_t size() const { return static_cast<std::size_t>(top - base_); }
  std::size_t offset(const Cell* cell) const { return static_cast<std::size_t>(cell - base_); }

  /// The caller fills the cells before the next collection.
  Cell* allocate(std::size_t cells) {
    if (paid_end - top < static_cast<std::ptrdiff_t>(cells)) [[unlikely]]
      pay_for(cells);
    Cell* start = top;
    top += cells;
    return start;
  }
  Cell new_var() {
    Cell* cell = allocate(1);
    return *cell = Cell::ref(cell);
  }
  /// A compound whose arguments the caller fills, through args_of().
  Cell new_compound(Cell functor) {
    if (functor == list_functor) return Cell::list(allocate(2));
    Cell* cells = allocate(functor.arity() + 1);
    *cells = functor;
    return Cell::structure(cells);
  }
  /// A compound, or an atom if there are no arguments.
  Cell make(Cell name, std::span<const Cell> args);
  Cell make(Cell name, std::initializer_list<Cell> args) { return make(name, std::span(args)); }
  Cell make_list(std::span<const Cell> items, Cell tail = atoms::nil);
  Cell make_indicator(Cell functor) {
    return make(atoms::slash, {functor.name(), Cell::small(functor.arity())});
  }

  bool is_loose(Cell var) const { return var.target()[-1] == loose; }
  static bool is_attributed(Cell var) { return var.target()[-1] == attributed; }
  static Cell& attributes(Cell var) { return var.target()[-2]; }
  /// Dereferences a term that is about to go into a compound.
  Cell share(Cell term) const {
    term = deref(term);
    if (term.is_ref() && is_loose(term)) term.target()[-1] = atoms::nil;
    return term;
  }

  /// Charges for a stretch of work inside one built-in, and stops the query if it must.
  void spend(std::size_t steps) {
    if (steps < steps_per_inference) return;
    fuel -= static_cast<std::int64_t>(steps / steps_per_inference);
    if (fuel < 0) check_limits();
  }
  /// The same for a loop that counts its own steps.
  void tick(std::size_t step) {
    if (step % (4 * steps_per_inference) == 0) [[unlikely]]
      spend(4 * steps_per_inference);
  }
  /// Has the machine look for events at the next call.
  void request_poll() {
    fuel_granted -= fuel;
    fuel = 0;
  }

  Symbols& symbols;
  Account& account;
  Cell* top;
  Cell* paid_end;                 // the account is charged up to here
  Cell* collect_at = nullptr;     // the next poll beyond here collects
  Cell loose = Cell::marker(1);   // changing it makes every earlier hint void
  std::int64_t fuel = 0;          // calls until the next poll
  std::int64_t fuel_granted = 0;  // what the fuel was when it was last counted
  std::vector<Cell> scratch;      // the pending work of walks, which restore its size

 protected:
  virtual void check_limits() {}
  void set_paid_end(Cell* end);
  /// Forgets the marks that walks have left, and gives back their pages.
  void discard_marks();

  Region region_;
  std::size_t capacity_;  // in cells, with the margin
  std::size_t margin_;
  Cell* base_;
  Cell* end_;      // the machine's stack grows down from here, and the trail up
  Cell* ceiling_;  // allocate() goes no further
  std::uint64_t* ground_bits_;
  /// No collection can run inside a built-in, so it may borrow this many cells against the garbage.
  std::size_t credit_ = 0;

 private:
  friend class Marks;
  static constexpr std::size_t steps_per_inference = 256;

  void pay_for(std::size_t cells);

  std::uint32_t* marks_;
  std::uint32_t last_mark_ = 0;
};

/// Numbers the compounds that a walk has met, in a table beside the heap. Numbers only grow, so
/// nothing is cleared between walks. One walk at a time may use it.
class Marks {
 public:
  explicit Marks(Heap& heap) : heap_(heap) {
    if (heap.last_mark_ > UINT32_MAX / 2) [[unlikely]]
      heap.discard_marks();
    first_ = heap.last_mark_ + 1;
  }

  std::optional<std::size_t> find(Cell compound) const {
    const std::uint32_t mark = heap_.marks_[heap_.offset(compound.address())];
    return mark >= first_ ? std::optional<std::size_t>(mark - first_) : std::nullopt;
  }
  void set(Cell compound, std::size_t number) {
    const auto mark = static_cast<std::uint32_t>(first_ + number);
    heap_.marks_[heap_.offset(compound.address())] = mark;
    if (mark > heap_.last_mark_) heap_.last_mark_ = mark;
  }

 private:
  Heap& heap_;
  std::uint32_t first_;
};

}  // namespace mgu::core
