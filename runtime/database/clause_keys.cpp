#include "runtime/database/clause_keys.hpp"

#include <algorithm>
#include <bitset>

namespace mgu::core {
namespace {

constexpr std::size_t most_hashed_cells = 512;
constexpr std::size_t most_inner_paths = 32;

/// A call and a clause are read by the same code, through one of these two.
struct OnHeap {
  Cell at(const Cell* cell) const { return deref(*cell); }
  const Cell* cells_of(Cell compound) const { return compound.address(); }

  const Cell* args;
};

struct InBlock {
  Cell at(const Cell* cell) const { return *cell; }
  const Cell* cells_of(Cell compound) const { return args + compound.offset(); }

  const Cell* args;
};

/// Gives a term's constant or functor, or none() for a variable. Sets `args` to its arguments.
template <class Head>
Cell open_term(Head head, Cell term, std::span<const Cell>& args) {
  args = {};
  if (!term.is_compound()) return term.is_ref() ? Cell::none() : term;
  const Cell* cells = head.cells_of(term);
  args = term.is_list() ? std::span(cells, 2) : std::span(cells + 1, cells->arity());
  return term.is_list() ? list_functor : *cells;
}

Cell mixed(Cell key, Cell part) {
  return Cell::small(std::rotl(key.bits() * 0x9e3779b97f4a7c15ULL, 29) ^ part.bits() ^
                     part.bits() >> 32U);
}

/// Mixes the first cells of a subterm into its key, breadth first. none() if one is a variable.
template <class Head>
[[gnu::noinline]] Cell whole_key(Head head, Cell key, std::span<const Cell> args) {
  std::array<const Cell*, most_hashed_cells> queue;
  for (std::size_t done = 0, size = 0;; ++done) {
    for (std::size_t n = 0; n < args.size() && size < queue.size(); ++n) queue[size++] = &args[n];
    if (done == size) return key;
    const Cell part = open_term(head, head.at(queue[done]), args);
    if (!part) return part;
    key = mixed(key, part);
  }
}

/// none() if a variable is in the way. A term that has no such subterm is its own key.
template <class Head>
[[gnu::always_inline]] inline Cell key_at(Head head, const Path& path) {
  std::span<const Cell> args;
  Cell key = open_term(head, head.at(head.args + path.steps[0]), args);
  for (std::size_t n = 1; n < path.length && path.steps[n] < args.size(); ++n)
    key = open_term(head, head.at(&args[path.steps[n]]), args);
  return path.is_whole ? whole_key(head, key, args) : key;
}

template <class Head>
Key key_for(Head head, const Shape& shape) {
  Cell key = Cell::none();
  for (const Path& path : shape) {
    const Cell part = key_at(head, path);
    if (!part) return no_key;
    key = key ? mixed(key, part) : part;
  }
  return key ? key_from(key) : no_key;
}

/// The paths at which a call is bound, the cheapest first.
[[gnu::cold]] std::vector<Path> bound_paths(std::span<const Cell> args) {
  std::vector<Path> paths;
  std::vector<Cell> terms;
  const auto add_bound = [&](std::span<const Cell> cells, Path path) {
    const std::size_t depth = path.length++;
    for (std::size_t n = 0; n < std::min(cells.size(), max_procedure_arity); ++n) {
      if (deref(cells[n]).is_ref() || paths.size() == args.size() + most_inner_paths) continue;
      path.steps.at(depth) = static_cast<std::uint16_t>(n);
      paths.push_back(path);
      terms.push_back(deref(cells[n]));
    }
  };
  add_bound(args, {});
  for (std::size_t n = 0; n < paths.size() && paths[n].length < paths[n].steps.size(); ++n)
    add_bound(args_of(terms[n]), paths[n]);
  for (std::size_t n = 0; n < terms.size(); ++n) {
    const Path whole = {paths[n].steps, paths[n].length, true};
    if (terms[n].is_compound() && whole.length <= 2 && key_at(OnHeap{args.data()}, whole))
      paths.push_back(whole);
  }
  return paths;
}

/// For each clause in a sample: whether its key at some paths differs from the call's, and whether
/// it has none. An index on those paths rules out the clauses that have a key which differs.
struct Verdict {
  Verdict operator|(const Verdict& other) const {
    return {differs | other.differs, is_open | other.is_open};
  }
  std::size_t ruled_out() const { return (differs & ~is_open).count(); }

  std::bitset<most_samples> differs;
  std::bitset<most_samples> is_open;
};

Verdict judge(const Path& path, std::span<const Clause* const> sample, const Cell* args) {
  const Cell wanted = key_at(OnHeap{args}, path);
  Verdict verdict;
  for (std::size_t n = 0; n < sample.size(); ++n) {
    const Cell key = key_at(InBlock{sample[n]->block().data()}, path);
    verdict.differs[n] = key != wanted;
    verdict.is_open[n] = !key;
  }
  return verdict;
}

}  // namespace

Key clause_key(const Clause& clause, const Shape& shape) {
  return key_for(InBlock{clause.block().data()}, shape);
}

Key call_key(const Cell* args, const Shape& shape) { return key_for(OnHeap{args}, shape); }

[[gnu::cold]] Refinement refine(Shape shape, std::span<const Clause* const> sample,
                                std::span<const Cell> args) {
  Verdict so_far;
  for (const Path& path : shape) so_far = so_far | judge(path, sample, args.data());
  const std::vector<Path> paths = bound_paths(args);
  std::vector<Verdict> verdicts;
  verdicts.reserve(paths.size());
  for (const Path& path : paths) verdicts.push_back(judge(path, sample, args.data()));

  // Take the best path while it rules out a quarter of what is left. Two clauses are few enough.
  const auto left = [&](const Verdict& verdict) { return sample.size() - verdict.ruled_out(); };
  while (!paths.empty() && left(so_far) > 2) {
    const auto best = std::ranges::min_element(
        verdicts, {}, [&](const Verdict& verdict) { return left(so_far | verdict); });
    if (left(so_far | *best) * 4 > left(so_far) * 3) break;
    so_far = so_far | *best;
    shape.push_back(paths[static_cast<std::size_t>(best - verdicts.begin())]);
  }
  if (left(so_far) * 2 > sample.size()) shape.clear();
  return {std::move(shape), (paths.size() + 1) * sample.size()};
}

}  // namespace mgu::core
