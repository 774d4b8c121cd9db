// The heap's collector: mark cells in a bitmap, then slide them down. Sliding keeps cells in their
// order, which choice points and the comparison of variables rely on. A cell's new address is the
// count of marks below it.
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
std::size_t count_ones(std::uint64_t bits) {
  bits -= bits >> 1U & 0x5555555555555555ULL;
  bits = (bits & 0x3333333333333333ULL) + (bits >> 2U & 0x3333333333333333ULL);
  return ((bits + (bits >> 4U)) & 0x0f0f0f0f0f0f0f0fULL) * 0x0101010101010101ULL >> 56U;
}

}  // namespace

class Collector {
 public:
  explicit Collector(Machine& machine)
      : m_(machine),
        base_(machine.base()),
        stack_(machine.stack_top()),
        live_(machine.size()),
        roots_(static_cast<std::size_t>(machine.end_ - stack_)),
        seen_frames_(static_cast<std::size_t>(machine.end_ - stack_)),
        here_(machine.world.liveness(machine.next)) {}

  void collect() {
    mark_roots();
    count_marks();
    // Nothing below allocates, so a shortage of memory leaves the heap as it was.
    compact_trail();
    for (const std::size_t n : here_.registers) relocate(m_.x[n]);
    roots_.for_each([this](std::size_t n) { relocate(stack_[n]); });
    slide();
    restore_hints();
  }

 private:
  std::size_t offset(const Cell* cell) const { return static_cast<std::size_t>(cell - base_); }

  void mark_roots() {
    live_.set(0);
    for (const std::size_t n : here_.registers) mark(m_.x[n]);
    mark_frames(m_.frame, here_.owns_frame ? m_.next : m_.continuation);
    for (Choice* choice = m_.choice;; choice = choice->previous) {
      choices_.push_back(choice);
      for (std::size_t n = 0; n < choice->count; ++n) mark_root(choice->cells()[n]);
      mark_frames(choice->frame, choice->continuation);
      if (choice == m_.bottom_) break;
    }
    mark_old_values();
  }

  // Backtracking leaves a cell with the oldest value that it has since the choice point. Any newer
  // one is made a none(), which compact_trail() drops.
  void mark_old_values() {
    std::unordered_map<const Cell*, Cell*> newer;
    Cell* entry = m_.trail_top;
    for (const Choice* choice : choices_) {
      while (entry != choice->trail_top) {
        if ((--entry)->tag() != Store::assigned_entry) continue;
        Cell*& value = newer[entry->address()];
        if (value != nullptr) *value = Cell::none();
        value = --entry;
      }
      if (newer.empty()) continue;
      for (const auto& [cell, value] : std::exchange(newer, {})) {
        if (*value) mark(*value);
      }
    }
  }

  void mark_root(Cell& cell) {
    if (cell.is_pointer() && roots_.set(static_cast<std::size_t>(&cell - stack_))) mark(cell);
  }

  // A frame that several choice points reach keeps the slots that any of them needs.
  void mark_frames(Frame* frame, const Word* resume) {
    for (; frame != nullptr; resume = frame->continuation, frame = frame->parent) {
      Cell* slots = frame->slots();
      if (resume == Machine::interrupt_return.data()) {
        for (std::int64_t n = slots[0].small_value(); n > 0; --n) mark_root(slots[n]);
      } else {
        if (resume != last_resume_) last_liveness_ = &m_.world.liveness(resume);
        last_resume_ = resume;
        for (const std::size_t n : last_liveness_->slots) mark_root(slots[n]);
      }
      if (!seen_frames_.set(static_cast<std::size_t>(reinterpret_cast<Cell*>(frame) - stack_)))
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
          if (follow) pending_.push_back(follow);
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

  void mark_markers(const Cell* var) {
    const Cell below = var[-1];
    if (!below.is_marker() || (below != Heap::attributed && below != m_.loose)) return;
    if (live_.set(offset(var - 1)) && below == Heap::attributed) {
      live_.set(offset(var - 2));
      pending_.push_back(var[-2]);
    }
  }

  void count_marks() {
    marks_below_.reserve(live_.words().size());
    std::size_t count = 0;
    for (const std::uint64_t word : live_.words()) {
      if (count == marks_below_.size() * 64) settled_ = base_ + count;
      marks_below_.push_back(static_cast<std::uint32_t>(count));
      count += count_ones(word);
    }
  }

  Cell* new_address(Cell* cell) const {
    if (cell < settled_) return cell;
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
    Cell* from = m_.trail_top;
    Cell* to = m_.trail_top;
    for (Choice* choice : choices_) {
      while (from != choice->trail_top) {
        Cell entry = *--from;
        const bool is_hint = entry.tag() == Store::ground_entry;
        if (is_hint) m_.set_ground(entry.address(), false);
        const bool has_value = entry.tag() == Store::assigned_entry;
        Cell value = has_value ? *--from : atoms::nil;
        if (!value || !live_.test(offset(entry.address()))) continue;
        if (!is_hint && entry.address() >= choice->heap_top) continue;
        relocate(entry);
        relocate(value);
        *--to = entry;
        if (has_value) *--to = value;
      }
      choice->trail_top = to;
      choice->heap_top = new_address(choice->heap_top);
    }
    const std::ptrdiff_t gap = to - m_.end_;
    if (gap > 0) m_.trail_top = std::copy(to, m_.trail_top, m_.end_);
    for (Choice* choice : choices_) choice->trail_top -= gap;
    m_.boundary = m_.choice->heap_top;
  }

  void slide() {
    Cell* to = base_;
    live_.for_each([&](std::size_t n) {
      Cell cell = base_[n];
      relocate(cell);
      *to++ = cell;
    });
    m_.top = to;
  }

  void restore_hints() {
    for (const Cell* entry = m_.trail_top; entry != m_.end_;) {
      if ((--entry)->tag() == Store::ground_entry) m_.set_ground(entry->address(), true);
      if (entry->tag() == Store::assigned_entry) --entry;
    }
  }

  Machine& m_;
  Cell* base_;
  Cell* stack_;
  Cell* settled_ = base_;  // every cell below it is live, and stays where it is
  Bitmap live_;
  Bitmap roots_;  // the cells of the stack that point into the heap
  Bitmap seen_frames_;
  const Liveness& here_;
  const Word* last_resume_ = nullptr;
  const Liveness* last_liveness_ = nullptr;
  std::vector<Cell> pending_;
  std::vector<Choice*> choices_;
  std::vector<std::uint32_t> marks_below_;
};

void collect_garbage(Machine& machine) { Collector(machine).collect(); }

}  // namespace mgu::core
