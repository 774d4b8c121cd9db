// The heap's garbage collector: mark the live cells in a bitmap, then slide them down.
//
// Sliding keeps cells in their order. Choice points rely on that, since each remembers a height of
// the heap, and so does the standard order of variables. A cell's new address is the count of marks
// below it, so no forwarding pointers are needed.
//
// The roots are the registers and the slots that the code still to run will read (liveness.hpp),
// the cells that choice points saved, and the old values on the trail. Cells are marked one by one,
// so a variable inside a dead compound keeps only itself.
#include <algorithm>
#include <unordered_map>

#include "runtime/machine/machine.hpp"

namespace mgu::core {
namespace {

class Bitmap {
 public:
  explicit Bitmap(std::size_t size) : words_(size / 64 + 1) {}

  bool test(std::size_t n) const { return (words_[n / 64] >> (n % 64) & 1U) != 0; }
  /// Returns whether the bit was clear.
  bool set(std::size_t n) {
    const bool was_clear = !test(n);
    words_[n / 64] |= std::uint64_t{1} << (n % 64);
    return was_clear;
  }
  const std::vector<std::uint64_t>& words() const { return words_; }

  template <class Visit>
  void for_each(Visit visit) const {
    for (std::size_t word = 0; word < words_.size(); ++word) {
      for (std::uint64_t bits = words_[word]; bits != 0; bits &= bits - 1) {
        visit(word * 64 + static_cast<std::size_t>(std::countr_zero(bits)));
      }
    }
  }

 private:
  std::vector<std::uint64_t> words_;
};

// Without an instruction for it, the library's popcount is a call.
[[gnu::always_inline]] inline std::size_t count_ones(std::uint64_t bits) {
  bits -= bits >> 1U & 0x5555555555555555ULL;
  bits = (bits & 0x3333333333333333ULL) + (bits >> 2U & 0x3333333333333333ULL);
  return ((bits + (bits >> 4U)) & 0x0f0f0f0f0f0f0f0fULL) * 0x0101010101010101ULL >> 56U;
}

}  // namespace

class Collector {
 public:
  explicit Collector(Machine& machine)
      : heap_(machine.heap()),
        trail_(machine.store().trail),
        registers_(machine.registers_),
        machine_(machine),
        base_(heap_.base()),
        stack_(machine.stack_top()),
        live_(heap_.size()),
        roots_(static_cast<std::size_t>(machine.stack_end() - stack_)),
        seen_environments_(static_cast<std::size_t>(machine.stack_end() - stack_)),
        here_(machine.runtime().liveness(registers_.next)) {}

  bool collect() {
    mark_roots();
    count_marks();
    // Nothing below allocates, so a shortage of memory leaves the heap as it was.
    trail_.set_all_hints(false);
    compact_trail();
    for (const std::size_t n : here_.registers) relocate(registers_.x[n]);
    roots_.for_each([this](std::size_t n) { relocate(stack_[n]); });
    slide();
    trail_.set_all_hints(true);
    return may_wake_;
  }

 private:
  std::size_t offset(const Cell* cell) const { return static_cast<std::size_t>(cell - base_); }

  void mark_roots() {
    live_.set(0);
    for (const std::size_t n : here_.registers) mark(registers_.x[n]);
    mark_environments(registers_.environment,
                      here_.owns_environment ? registers_.next : registers_.continuation);
    for (ChoicePoint* choice = registers_.choice;; choice = choice->previous) {
      choices_.push_back(choice);
      for (std::size_t n = 0; n < choice->count; ++n) mark_root(choice->cells()[n]);
      mark_environments(choice->environment, choice->continuation);
      if (choice == machine_.bottom_) break;
    }
    mark_old_values();
    mark_dropped();
  }

  // Backtracking leaves a cell with the oldest value that it has since the choice point. Any newer
  // one is made a none(), which compact_trail() drops.
  [[gnu::cold, gnu::noinline]] void mark_old_values() {
    std::unordered_map<const Cell*, Cell*> newer;
    Trail::Mark from = trail_.top;
    for (const ChoicePoint* choice : choices_) {
      Trail::for_each(from, choice->trail_top, [&](const Trail::Entry& entry) {
        if (entry.kind != Trail::Kind::assignment) return;
        if (Cell* value = std::exchange(newer[entry.cell], entry.old_value)) *value = Cell::none();
      });
      from = choice->trail_top;
      if (newer.empty()) continue;
      for (const auto& [cell, value] : std::exchange(newer, {})) {
        if (*value) mark(*value);
      }
    }
  }

  void mark_root(Cell& cell) {
    if (cell.is_pointer() && roots_.set(static_cast<std::size_t>(&cell - stack_))) mark(cell);
  }

  // An environment that several choice points reach keeps the slots that any of them needs.
  void mark_environments(Environment* environment, const Word* resume) {
    for (; environment != nullptr;
         resume = environment->continuation, environment = environment->parent) {
      may_wake_ = may_wake_ || resume == Machine::interrupt_return.data();
      machine_.for_each_live_slot(*environment, resume, [this](Cell& slot) { mark_root(slot); });
      if (!seen_environments_.set(
              static_cast<std::size_t>(reinterpret_cast<Cell*>(environment) - stack_)))
        return;
    }
  }

  void mark(Cell term) {
    while (true) {
      Cell follow = Cell::none();
      if (term.is_pointer()) {
        Cell* cells = term.address();
        std::size_t count = 2;
        if (term.is_ref()) {
          count = 1;
          mark_markers(cells);
        } else if (term.is_structure()) {
          count = live_.set(offset(cells)) ? cells->arity() : 0;
          ++cells;
        }
        // The first argument is followed at once, so a long list needs no stack.
        while (count-- > 0) {
          if (!live_.set(offset(cells + count)) || !cells[count].is_pointer()) continue;
          if (follow) postpone(follow);
          follow = cells[count];
        }
      }
      if (!follow) {
        if (pending_.empty()) return;
        follow = pending_.back();
        pending_.pop_back();
      }
      term = follow;
    }
  }

  void mark_markers(Cell* var) {
    const Cell below = var[-1];
    if (!below.is_marker() || (below != Heap::attributed && below != heap_.standalone())) return;
    if (live_.set(offset(var - 1)) && below == Heap::attributed) {
      may_wake_ = may_wake_ || *var == Cell::ref(var);
      live_.set(offset(var - 2));
      postpone(var[-2]);
    }
  }

  // The collector's memory is not on the account, so its stack must stay small beside the heap.
  // What does not fit is in a cell that is marked already, where mark_dropped() will find it.
  void postpone(Cell term) {
    if (pending_.size() < most_pending_) {
      pending_.push_back(term);
    } else {
      has_dropped_ = true;
    }
  }

  [[gnu::cold]] void mark_dropped() {
    while (std::exchange(has_dropped_, false))
      live_.for_each([this](std::size_t n) { mark(base_[n]); });
  }

  void count_marks() {
    marks_below_.reserve(live_.words().size());
    std::size_t count = 0;
    for (const std::uint64_t word : live_.words()) {
      if (count == marks_below_.size() * 64) dense_end_ = base_ + count;
      marks_below_.push_back(static_cast<std::uint32_t>(count));
      count += count_ones(word);
    }
  }

  [[gnu::noinline]] Cell* new_address(Cell* cell) const {
    if (cell < dense_end_) return cell;
    const std::size_t at = offset(cell);
    const std::uint64_t earlier = live_.words()[at / 64] & ((std::uint64_t{1} << (at % 64)) - 1);
    return base_ + marks_below_[at / 64] + count_ones(earlier);
  }

  void relocate(Cell& cell) const {
    if (cell.is_pointer()) cell = Cell::pointer(cell.tag(), new_address(cell.address()));
  }

  // Keeps the entries for live cells that are hinted, or older than their choice point. Entries can
  // only be read from the top, so the kept ones gather there and then move down.
  void compact_trail() {
    Trail::Mark from = trail_.top;
    Trail::Mark to = trail_.top;
    for (ChoicePoint* choice : choices_) {
      to = Trail::retain(from, choice->trail_top, to, [&](Trail::Entry& entry) {
        const bool is_superseded = entry.old_value != nullptr && !*entry.old_value;
        if (entry.kind == Trail::Kind::stale_hint) return false;
        if (is_superseded || !live_.test(offset(entry.cell))) return false;
        if (entry.kind != Trail::Kind::ground_hint && entry.cell >= choice->heap_top) return false;
        if (entry.kind == Trail::Kind::binding && entry.cell[-1] == Heap::attributed)
          may_wake_ = true;
        entry.cell = new_address(entry.cell);
        if (entry.old_value != nullptr) relocate(*entry.old_value);
        return true;
      });
      from = std::exchange(choice->trail_top, to);
      choice->heap_top = new_address(choice->heap_top);
    }
    const std::ptrdiff_t gap = to - trail_.begin();
    if (gap > 0) trail_.top = std::copy(to, trail_.top, trail_.begin());
    for (ChoicePoint* choice : choices_) choice->trail_top -= gap;
    trail_.heap_backtrack = registers_.choice->heap_top;
  }

  void slide() {
    Cell* to = base_;
    live_.for_each([&](std::size_t n) {
      Cell cell = base_[n];
      relocate(cell);
      *to++ = cell;
    });
    heap_.top = to;
  }

  Heap& heap_;
  Trail& trail_;
  Registers& registers_;
  Machine& machine_;
  Cell* base_;
  Cell* stack_;
  Cell* dense_end_ = base_;  // every cell below it is live, and stays where it is
  Bitmap live_;
  Bitmap roots_;  // the cells of the stack that point into the heap
  Bitmap seen_environments_;
  const Liveness& here_;
  std::vector<Cell> pending_;
  const std::size_t most_pending_ = heap_.size() / 128 + 1024;
  bool has_dropped_ = false;
  bool may_wake_ = false;
  std::vector<ChoicePoint*> choices_;
  std::vector<std::uint32_t> marks_below_;
};

bool collect_garbage(Machine& machine) {
  ++machine.store().mutations;
  return Collector(machine).collect();
}

}  // namespace mgu::core
