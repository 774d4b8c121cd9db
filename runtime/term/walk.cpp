#include "runtime/term/walk.hpp"

namespace mgu::core {

std::uint32_t MarkedPath::root(Cell compound) {
  const std::optional<std::size_t> known = marks_.find(compound);
  auto node = static_cast<std::uint32_t>(known.value_or(parents_.size()));
  if (!known) {
    parents_.push_back(node);
    marks_.set(compound, node);
  }
  while (parents_[node] != node) node = parents_[node] = parents_[parents_[node]];
  return node;
}

bool MarkedPath::enters(Cell a, Cell b) {
  heap_.tick(steps_++);  // the first pays for the short walk that gave up
  const std::uint32_t left = root(a);
  const std::uint32_t right = root(b);
  parents_[std::max(left, right)] = std::min(left, right);
  if (left != right) heap_.spend(args_of(a).size());
  return left != right;
}

namespace {

[[gnu::noinline]] bool short_look_fails(Cell a, Cell b, bool binds_b) {
  ShortPath path;
  const auto may_bind = [binds_b](Cell x, Cell y) { return x.is_ref() || (y.is_ref() && binds_b); };
  return !walk_pairs(path, a, b, may_bind) && !path.is_exhausted();
}

}  // namespace

bool surely_clash(Cell a, Cell b) { return short_look_fails(a, b, true); }
bool surely_no_instance(Cell general, Cell specific) {
  return short_look_fails(general, specific, false);
}

// This is visit_subterms() for a visitor that has no use for constants.
Cells term_variables(Heap& heap, Cell term) {
  VariableNumbers numbers(heap);
  WorkStack pending(heap);
  Marks marks(heap);
  for (std::size_t steps = 0;;) {
    term = deref(term);
    Cell next = Cell::none();
    if (term.is_ref()) {
      numbers.add(term);
    } else if (term.is_compound() && (++steps <= unmarked_steps || !marks.find(term))) {
      if (steps > unmarked_steps) marks.set(term, 0);
      const std::span<Cell> args = args_of(term);
      heap.spend(args.size());
      for (std::size_t n = args.size(); n-- > 0;) {
        if (args[n].is_atomic()) continue;
        if (next) pending.push(next);
        next = args[n];
      }
    }
    if (term.is_compound()) heap.tick(steps);
    if (!next && pending.empty()) return numbers.variables();
    term = next ? next : pending.pop();
  }
}

}  // namespace mgu::core
