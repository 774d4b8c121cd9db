// The traversals that the rest is built on. None recurses, each ends on cyclic terms, and each is
// linear on shared ones. Small terms, which are most, are walked with no bookkeeping: a walk starts
// to remember where it has been only after `unmarked_steps` compounds.
#pragma once

#include "runtime/term/heap.hpp"

namespace mgu::core {

constexpr std::size_t unmarked_steps = 256;

/// A walk's own part of the heap's scratch stack.
class WorkStack {
 public:
  explicit WorkStack(Heap& heap) : cells_(heap.scratch), floor_(cells_.size()) {}
  WorkStack(const WorkStack&) = delete;
  WorkStack& operator=(const WorkStack&) = delete;
  ~WorkStack() { cells_.erase(cells_.begin() + static_cast<std::ptrdiff_t>(floor_), cells_.end()); }

  bool empty() const { return cells_.size() == floor_; }
  std::size_t size() const { return cells_.size() - floor_; }
  Cell& operator[](std::size_t n) { return cells_[floor_ + n]; }
  void push(Cell cell) { cells_.push_back(cell); }
  Cell pop() {
    const Cell cell = cells_.back();
    cells_.pop_back();
    return cell;
  }

 private:
  std::vector<Cell>& cells_;
  std::size_t floor_;
};

/// Replaces unbound variables by numbered markers for as long as it lives.
class VariableNumbers {
 public:
  VariableNumbers() = default;
  VariableNumbers(const VariableNumbers&) = delete;
  VariableNumbers& operator=(const VariableNumbers&) = delete;
  ~VariableNumbers() {
    for (const Cell var : variables_) *var.target() = var;
  }

  Cell add(Cell var) {
    variables_.push_back(var);
    return *var.target() = Cell::marker(first + variables_.size() - 1);
  }
  static std::size_t number(Cell marker) { return marker.payload() - first; }
  const std::vector<Cell>& variables() const { return variables_; }

  /// Above every marker that stands below a variable.
  static constexpr std::uint64_t first = std::uint64_t{1} << 48U;

 private:
  std::vector<Cell> variables_;
};

/// Visits subterms depth first, left to right, until `visit` returns false. A shared compound may
/// be visited more than once, but not exponentially often.
template <class Visit>
bool visit_subterms(Heap& heap, Cell term, Visit visit) {
  WorkStack pending(heap);
  Marks marks(heap);
  for (std::size_t steps = 0;;) {
    term = deref(term);
    if (!visit(term)) return false;
    bool descend = term.is_compound();
    if (descend && ++steps > unmarked_steps) {
      heap.tick(steps);
      descend = !marks.find(term);
      marks.set(term, 0);
    }
    if (descend) {
      const std::span<Cell> args = args_of(term);
      for (std::size_t n = args.size() - 1; n > 0; --n) pending.push(args[n]);
      term = args[0];
    } else if (pending.empty()) {
      return true;
    } else {
      term = pending.pop();
    }
  }
}

/// Compounds that a walk over two terms has taken to be equal: a union-find forest.
class Equivalences {
 public:
  explicit Equivalences(Heap& heap) : marks_(heap) {}

  /// Joins the classes of two compounds; false if they were one already. The first call makes the
  /// forest.
  static bool join_in(Heap& heap, std::optional<Equivalences>& forest, Cell a, Cell b,
                      std::size_t steps);

 private:
  std::uint32_t root(Cell compound);

  Marks marks_;
  std::vector<std::uint32_t> parents_;
};

/// Walks two terms in step, left to right. `differ(a, b, marking)` gets each pair that is neither
/// identical nor two compounds of one functor, and returns false to stop. While `marking` is false
/// it may start a walk of its own.
template <class Differ>
[[gnu::always_inline]] inline bool visit_pairs(Heap& heap, Cell a, Cell b, Differ differ) {
  WorkStack pending(heap);  // for each unfinished pair of compounds: where it goes on, and how far
  std::optional<Equivalences> equal;
  const Cell* left = nullptr;
  const Cell* right = nullptr;
  std::size_t remaining = 0;
  for (std::size_t steps = 0;; a = *left++, b = *right++, --remaining) {
    a = deref(a);
    b = deref(b);
    if (a == b) {
      // Nothing to do.
    } else if (!a.is_compound() || a.tag() != b.tag() ||
               (!a.is_list() && *a.address() != *b.address())) {
      if (!differ(a, b, equal.has_value())) return false;
    } else if (++steps <= unmarked_steps || Equivalences::join_in(heap, equal, a, b, steps)) {
      if (remaining != 0) {
        for (const Cell cell : {Cell::ref(left), Cell::ref(right), Cell::small(remaining)})
          pending.push(cell);
      }
      remaining = a.is_list() ? 2 : a.address()->arity();
      left = a.address() + (a.is_list() ? 0 : 1);
      right = b.address() + (a.is_list() ? 0 : 1);
    }
    if (remaining != 0) continue;
    if (pending.empty()) return true;
    remaining = static_cast<std::size_t>(pending.pop().small_value());
    right = pending.pop().target();
    left = pending.pop().target();
  }
}

/// The unbound variables of a term, in order of first appearance.
std::vector<Cell> term_variables(Heap& heap, Cell term);

/// Compounds that are met again inside themselves: at least one for each cycle, or only the first.
std::vector<Cell> find_cycles(Heap& heap, std::span<const Cell> roots, bool all);

inline bool is_cyclic(Heap& heap, Cell term) {
  return !find_cycles(heap, {&term, 1}, false).empty();
}

}  // namespace mgu::core
