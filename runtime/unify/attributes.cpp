#include "runtime/unify/attributes.hpp"

#include "runtime/term/walk.hpp"

namespace mgu::core {
namespace {

Cell attributes_of(Cell var, Sealed records) {
  const Cell attributes = Heap::attributes(var);
  return records == Sealed::hidden ? open_attributes(attributes) : attributes;
}

/// One walk serves the term and all the attributes, since those may share a great deal.
[[gnu::cold]] Cells attributed_variables(Heap& heap, Cell term, Sealed records) {
  Cells found(heap.account);
  VariableNumbers seen(heap);
  Marks marks(heap);
  WorkStack pending(heap);
  pending.push(term);
  for (std::size_t steps = 0, done = 0; !pending.empty() || done < found.size();) {
    const Cell next =
        deref(pending.empty() ? attributes_of(found[done++], records) : pending.pop());
    if (has_attributes(next)) {
      found.push_back(next);
      seen.add(next);
    }
    if (!next.is_compound()) continue;
    if (++steps > unmarked_steps) {
      heap.tick(steps);
      if (marks.find(next)) continue;
      marks.set(next, 0);
    }
    const std::span<Cell> args = args_of(next);
    heap.spend(args.size());
    for (std::size_t n = args.size(); n-- > 0;) {
      if (args[n].is_pointer()) pending.push(args[n]);
    }
  }
  return found;
}

}  // namespace

[[gnu::cold]] Cell attributes_in(Store& store, Cell term, Sealed records) {
  if (store.mode() != Mode::attributed) return atoms::nil;
  Cells found = attributed_variables(store.heap, term, records);
  for (Cell& var : found) var = store.heap.make(atoms::minus, {var, attributes_of(var, records)});
  return store.heap.make_list(found);
}

void attach_attributes(Store& store, Cell pairs) {
  for (; pairs.is_list(); pairs = arg_of(pairs, 1))
    store.put_attributes(arg_of(arg_of(pairs, 0), 0), arg_of(arg_of(pairs, 0), 1));
}

void store_with_attributes(Store& store, Cell term, Block& block) {
  if (term.is_atomic()) return block.push_back(term);
  const Cell pairs = store.mode() == Mode::attributed ? attributes_in(store, term) : atoms::nil;
  if (pairs == atoms::nil) return store_terms(store.heap, {&term, 1}, block);
  store_graph(store.heap, std::array{term, pairs}, block);
  block.push_back(Cell::functor(atoms::sealed, 0));
}

}  // namespace mgu::core
