// The traversals of terms that the rest is built on. None recurses, each ends on cyclic terms, and
// each is linear on shared ones.
//
// Small terms, which are most, are walked with no bookkeeping. Only after `unmarked_steps`
// compounds does a walk start to remember where it has been, in the heap's Marks. A heap has one
// table of those, so no walk that uses them may run inside another.
#pragma once

#include "runtime/term/heap.hpp"

namespace mgu::core {

constexpr std::size_t unmarked_steps = 256;

/// A walk's own part of a stack that the heap keeps, so that most walks allocate nothing.
class WorkStack {
 public:
  explicit WorkStack(Heap& heap) : cells_(heap.pending_work_), floor_(cells_.size()) {}
  WorkStack(const WorkStack&) = delete;
  WorkStack& operator=(const WorkStack&) = delete;
  ~WorkStack() {
    cells_.erase(cells_.begin() + static_cast<std::ptrdiff_t>(floor_), cells_.end());
    if (cells_.capacity() > 1024 && floor_ == 0) [[unlikely]]
      Cells(cells_.get_allocator()).swap(cells_);
  }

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
  Cells& cells_;
  std::size_t floor_;
};

/// Replaces unbound variables by numbered markers for as long as it lives.
class VariableNumbers {
 public:
  explicit VariableNumbers(Heap& heap) : variables_(heap.account) {}
  VariableNumbers(const VariableNumbers&) = delete;
  VariableNumbers& operator=(const VariableNumbers&) = delete;
  ~VariableNumbers() {
    for (const Cell var : variables_) *var.target() = var;
  }

  Cell add(Cell var) {
    if (variables_.empty()) variables_.reserve(16);
    variables_.push_back(var);
    return *var.target() = Cell::marker(first + variables_.size() - 1);
  }
  static std::size_t number(Cell marker) { return marker.payload() - first; }
  const Cells& variables() const { return variables_; }

  /// The payload for number 0. It is above that of any marker which heap.hpp puts beside a
  /// variable.
  static constexpr std::uint64_t first = std::uint64_t{1} << 48U;

 private:
  Cells variables_;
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
      heap.spend(args.size());
      for (std::size_t n = args.size() - 1; n > 0; --n) pending.push(args[n]);
      term = args[0];
    } else if (pending.empty()) {
      return true;
    } else {
      term = pending.pop();
    }
  }
}

/// The stack of a walk that gives up after `unmarked_steps` compounds, so that it cannot overflow.
template <class Entry>
class ShortStack {
 public:
  bool empty() const { return size_ == 0; }
  void push_back(const Entry& entry) { entries_[size_++] = entry; }
  const Entry& back() const { return entries_[size_ - 1]; }
  void pop_back() { --size_; }

 private:
  std::size_t size_ = 0;
  std::array<Entry, unmarked_steps> entries_;
};

/// What is left of the arguments of two compounds.
struct PendingPairs {
  const Cell* left;
  const Cell* right;
  const Cell* left_end;
};

/// A path is what a walk over two terms remembers. This one, for small terms, remembers no
/// compound, and is exhausted once it has entered `unmarked_steps` pairs of them.
class ShortPath {
 public:
  /// A wide compound counts as several, so that the walk does little work before it spends fuel.
  bool enters(Cell a, Cell) { return (steps_ += 1 + args_of(a).size() / 32) <= unmarked_steps; }
  bool is_exhausted() const { return steps_ > unmarked_steps; }

  ShortStack<PendingPairs> pending;

 private:
  std::size_t steps_ = 0;
};

/// The path for terms of any size. It merges each pair of compounds that it enters, in a union-find
/// forest, and enters no pair that is already merged.
class MarkedPath {
 public:
  explicit MarkedPath(Heap& heap)
      : pending(heap.account), heap_(heap), marks_(heap), parents_(heap.account) {}

  bool enters(Cell a, Cell b);
  static bool is_exhausted() { return false; }

  WorkTable<PendingPairs> pending;

 private:
  std::uint32_t root(Cell compound);

  Heap& heap_;
  Marks marks_;
  std::size_t steps_ = 0;
  WorkTable<std::uint32_t> parents_;
};

/// The pairs of subterms that a walk over two terms has yet to visit, leftmost first. `Path` is one
/// of the two above.
template <class Path>
class PairWorklist {
 public:
  explicit PairWorklist(Path& path) : path_(path) {}

  /// Adds the pairs of arguments of two compounds with one functor, unless the path has met the two
  /// before. Returns false if the path is exhausted.
  [[gnu::always_inline]] bool push_arguments(Cell a, Cell b) {
    if (!path_.enters(a, b)) return !path_.is_exhausted();
    if (rest_.left != rest_.left_end) path_.pending.push_back(rest_);
    const std::span<Cell> args = args_of(a);
    rest_ = {args.data(), args_of(b).data(), args.data() + args.size()};
    return true;
  }
  /// Takes the next pair, or returns false if there is none.
  [[gnu::always_inline]] bool pop(Cell& a, Cell& b) {
    if (rest_.left == rest_.left_end) {
      if (path_.pending.empty()) return false;
      rest_ = path_.pending.back();
      path_.pending.pop_back();
    }
    a = *rest_.left++;
    b = *rest_.right++;
    return true;
  }

 private:
  Path& path_;
  PendingPairs rest_{};  // the top of the stack, kept apart so that it can stay in registers
};

/// Returns false if `differ` stops it, or if the path is exhausted.
template <class Path, class Differ>
[[gnu::always_inline]] inline bool walk_pairs(Path& path, Cell a, Cell b, Differ& differ) {
  PairWorklist worklist(path);
  do {
    a = deref(a);
    b = deref(b);
    if (a == b) continue;
    if (!(have_same_functor(a, b) ? worklist.push_arguments(a, b) : differ(a, b))) return false;
  } while (worklist.pop(a, b));
  return true;
}

template <class Differ>
[[gnu::noinline]] bool visit_many_pairs(Heap& heap, Cell a, Cell b, Differ differ) {
  MarkedPath path(heap);
  return walk_pairs(path, a, b, differ);
}

/// Walks two terms in step, left to right. `differ(a, b)` gets each pair that is neither identical
/// nor two compounds of one functor, and either makes them identical or returns false to stop.
template <class Differ>
[[gnu::always_inline]] inline bool visit_pairs(Heap& heap, Cell a, Cell b, Differ differ) {
  ShortPath path;
  if (walk_pairs(path, a, b, differ)) return true;
  return path.is_exhausted() && visit_many_pairs(heap, a, b, differ);
}

/// Whether a short look shows that two terms cannot unify.
bool surely_clash(Cell a, Cell b);
/// The same for binding only the variables of the first.
bool surely_no_instance(Cell general, Cell specific);

/// The unbound variables of a term, in order of first appearance.
Cells term_variables(Heap& heap, Cell term);

/// Compounds that contain themselves: with `all`, at least one on each cycle, and else only the
/// first that is found.
Cells find_cycles(Heap& heap, std::span<const Cell> roots, bool all);

inline bool is_cyclic(Heap& heap, Cell term) {
  return !find_cycles(heap, {&term, 1}, false).empty();
}

/// A term with its cycles cut: in `skeleton`, a fresh variable stands at a point of each cycle, and
/// `equations` pairs each such variable with its value.
struct Unrolled {
  Cell skeleton;
  WorkTable<std::pair<Cell, Cell>> equations;
};
Unrolled cut_cycles(Heap& heap, Cell term);

}  // namespace mgu::core
