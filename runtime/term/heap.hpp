// The heap, which the WAM also calls the global stack. It holds every compound and every unbound
// variable of one query. It grows at its top, and backtracking cuts it back.
//
// Unlike in the WAM, no variable lives in an environment. So nothing can dangle when one is popped,
// and there are no "unsafe" variables.
//
// A variable may have a marker in the cell just below it:
//
//   | attributes | attributed | variable |    it has attributes, and binding it wakes their goals
//                | standalone | variable |    no compound contains it
//
// A standalone variable cannot occur in any term but itself, so binding it needs no occurs check.
// For that to stay true, whatever stores a term in a compound must pass it through embed().
#pragma once

#include <initializer_list>
#include <vector>

#include "runtime/term/areas.hpp"
#include "runtime/term/fuel.hpp"
#include "runtime/term/symbols.hpp"
#include "runtime/term/term.hpp"

namespace mgu::core {

using Cells = WorkTable<Cell>;

class Heap {
 public:
  static constexpr Cell attributed = Cell::marker(0);
  /// What allocate() leaves in its cells in a build with checks, for the verifier to find.
  static constexpr Cell unfilled = Cell::marker((std::uint64_t{1} << 48U) - 1);

  /// Reserves room for `cells`, and `margin` more that a machine may overrun between its polls.
  Heap(Symbols& symbol_table, Account& charged_to, std::size_t cells, std::size_t margin = 0,
       Supervisor* supervisor = nullptr);
  Heap(const Heap&) = delete;
  Heap& operator=(const Heap&) = delete;
  ~Heap();

  const Areas& areas() const { return areas_; }
  Cell* base() const { return areas_.heap_begin(); }
  std::size_t size() const { return offset(top); }
  std::size_t offset(const Cell* cell) const { return static_cast<std::size_t>(cell - base()); }
  bool contains(const Cell* cell) const { return cell >= base() && cell < top; }

  // ---- Building terms

  /// The caller fills the cells before the next collection.
  Cell* allocate(std::size_t cells) {
    if (paid_end_ - top < static_cast<std::ptrdiff_t>(cells)) [[unlikely]]
      pay_for(cells);
    Cell* start = top;
    top += cells;
    if constexpr (has_checks) std::fill(start, top, unfilled);
    return start;
  }
  Cell new_var() {
    Cell* cell = allocate(1);
    return *cell = Cell::ref(cell);
  }
  /// A compound whose arguments the caller fills, through args_of().
  Cell new_compound(Cell functor) {
    MGU_ASSERT(functor.is_functor() && functor.arity() > 0);
    if (functor == list_functor) return Cell::list(allocate(2));
    Cell* cells = allocate(functor.arity() + 1);
    *cells = functor;
    return Cell::structure(cells);
  }
  /// A compound, or an atom if there are no arguments.
  Cell make(Cell name, std::span<const Cell> args);
  Cell make(Cell name, std::initializer_list<Cell> args) { return make(name, std::span(args)); }
  Cell make_list(std::span<const Cell> items, Cell tail = atoms::nil);
  /// Name/Arity.
  Cell make_indicator(Cell functor);

  // ---- The markers below variables

  static bool is_attributed(Cell var) { return var.target()[-1] == attributed; }
  static Cell& attributes(Cell var) { return var.target()[-2]; }

  const Cell& standalone() const { return standalone_; }
  bool is_standalone(Cell var) const { return var.target()[-1] == standalone_; }
  /// Dereferences a term that is about to go into a compound.
  Cell embed(Cell term) const {
    term = deref(term);
    if (term.is_ref() && is_standalone(term)) term.target()[-1] = atoms::nil;
    return term;
  }
  /// Makes every variable count as embedded, by choosing a new marker.
  void forget_standalone() { standalone_ = Cell::marker(standalone_.payload() + 1); }

  // ---- Work, and paying for room

  void spend(std::size_t steps) { fuel.spend(steps); }
  void tick(std::size_t step) { fuel.tick(step); }

  /// The account is charged for the heap up to here.
  Cell* paid_end() const { return paid_end_; }
  void set_paid_end(Cell* end);
  /// allocate() goes no further than this, where the stack is near.
  Cell* ceiling() const { return ceiling_; }
  void set_ceiling(Cell* ceiling) { ceiling_ = ceiling; }
  /// See Account::credit_against_garbage().
  void set_credit(std::size_t bytes) { credit_ = bytes / sizeof(Cell); }
  /// Has the next call of a predicate collect garbage.
  void request_collection() {
    collect_at = base();
    fuel.request_poll();
  }
  /// Whether some walk has yet to finish.
  bool has_pending_work() const { return !pending_work_.empty(); }
  /// What the Marks of walks have taken. It is not needed between walks.
  std::size_t mark_bytes() const { return marks_charge_.bytes(); }
  void clear_marks();

  Cell* top;         // the WAM's H
  Cell* collect_at;  // the first poll after `top` passes it collects garbage
  Fuel fuel;
  Symbols& symbols;
  Account& account;

 private:
  friend class Marks;
  friend class WorkStack;

  void pay_for(std::size_t cells);

  Cell standalone_ = Cell::marker(1);
  Areas areas_;
  Cell* paid_end_;
  Cell* ceiling_;
  std::size_t credit_ = 0;  // in cells
  std::uint32_t* marks_;
  std::uint32_t last_mark_ = 0;
  Charge marks_charge_;
  Cells pending_work_;
};

/// Numbers the compounds that a walk has met, in a table beside the heap. Numbers only grow, so
/// nothing is cleared between walks. One walk at a time may use it.
class Marks {
 public:
  explicit Marks(Heap& heap) : heap_(heap) {
    if (heap.last_mark_ > UINT32_MAX / 2) [[unlikely]]
      heap.clear_marks();
    first_ = heap.last_mark_ + 1;
  }

  std::optional<std::size_t> find(Cell compound) const {
    const std::uint32_t mark = mark_of(compound);
    return mark >= first_ ? std::optional<std::size_t>(mark - first_) : std::nullopt;
  }
  void set(Cell compound, std::size_t number) {
    const auto mark = static_cast<std::uint32_t>(first_ + number);
    mark_of(compound) = mark;
    const std::size_t page = heap_.offset(compound.address()) / Areas::marks_in_a_page;
    if (!std::exchange(heap_.areas_.mark_pages()[page], true))
      heap_.marks_charge_.add(Areas::marks_in_a_page * sizeof mark);
    if (mark > heap_.last_mark_) heap_.last_mark_ = mark;
  }

 private:
  std::uint32_t& mark_of(Cell compound) const {
    MGU_ASSERT(compound.is_compound() && heap_.contains(compound.address()));
    return heap_.marks_[heap_.offset(compound.address())];
  }

  Heap& heap_;
  std::uint32_t first_;
};

}  // namespace mgu::core
