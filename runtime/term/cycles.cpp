// Finding the cycles of a term, and cutting them. walk.hpp declares these.
#include "runtime/term/walk.hpp"

namespace mgu::core {

Cells find_cycles(Heap& heap, std::span<const Cell> roots, bool all) {
  enum State : std::uint8_t { open, reported, closed };
  Cells found(heap.account);
  Marks marks(heap);
  WorkStack pending(heap);  // a term to enter, or none() on top of a compound to close
  for (const Cell root : roots) pending.push(root);
  for (std::size_t steps = 1; !pending.empty(); ++steps) {
    heap.tick(steps);
    const Cell next = pending.pop();
    if (!next) {
      marks.set(pending.pop(), closed);
      continue;
    }
    const Cell term = deref(next);
    if (!term.is_compound()) continue;
    if (const auto state = marks.find(term)) {
      if (*state != open) continue;
      marks.set(term, reported);
      found.push_back(term);
      if (all) continue;
      break;
    }
    marks.set(term, open);
    pending.push(term);
    pending.push(Cell::none());
    const std::span<Cell> args = args_of(term);
    heap.spend(args.size());
    for (std::size_t n = args.size(); n-- > 0;) {
      if (args[n].is_pointer()) pending.push(args[n]);
    }
  }
  return found;
}

Unrolled cut_cycles(Heap& heap, Cell term) {
  const Cells knots = find_cycles(heap, {&term, 1}, true);
  if (knots.empty()) return {term, WorkTable<std::pair<Cell, Cell>>(heap.account)};
  Marks marks(heap);
  Cells images(heap.account);  // of the marked compounds
  Cells copies(heap.account);  // whose arguments are still the originals
  const auto copy = [&](Cell compound) {
    return copies.emplace_back(heap.make(functor_of(compound).name(), args_of(compound)));
  };
  const auto image_of = [&](Cell part) {
    if (!part.is_compound()) return part;
    if (const auto known = marks.find(part)) return images[*known];
    marks.set(part, images.size());
    return images.emplace_back(copy(part));
  };
  Unrolled result{term, WorkTable<std::pair<Cell, Cell>>(heap.account)};
  for (const Cell knot : knots) {
    marks.set(knot, images.size());
    result.equations.emplace_back(images.emplace_back(heap.new_var()), copy(knot));
  }
  result.skeleton = image_of(deref(term));
  for (std::size_t steps = 1; !copies.empty(); heap.tick(steps++)) {
    const Cell next = copies.back();
    heap.spend(args_of(next).size());
    copies.pop_back();
    for (Cell& arg : args_of(next)) arg = image_of(deref(arg));
  }
  return result;
}

}  // namespace mgu::core
