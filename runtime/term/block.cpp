#include "runtime/term/block.hpp"

#include "runtime/term/walk.hpp"

namespace mgu::core {
namespace {

/// While a copy is made, each variable that has been met holds a marker with its offset in the
/// block. The destructor makes them unbound variables once more.
class Forwarded {
 public:
  explicit Forwarded(Heap& heap) : variables_(heap) {}
  Forwarded(const Forwarded&) = delete;
  Forwarded& operator=(const Forwarded&) = delete;
  ~Forwarded() {
    while (!variables_.empty()) {
      const Cell var = variables_.pop();
      *var.target() = var;
    }
  }

  void add(Cell var, std::size_t home) {
    variables_.push(var);
    *var.target() = Cell::marker(VariableNumbers::first + home);
  }

 private:
  WorkStack variables_;
};

/// Most terms are small. Such a one is copied as a tree, with no marks and no test for room at each
/// cell. Returns false for any other.
bool store_small(std::span<const Cell> roots, Block& block) {
  constexpr std::size_t most_cells = 1024;
  std::array<Cell, most_cells> copy;
  std::array<Cell, unmarked_steps> variables;
  if (roots.size() > most_cells) return false;
  const std::size_t start = block.size();
  std::size_t size = 0;
  std::size_t variable_count = 0;
  for (const Cell root : roots) copy[size++] = root;
  std::size_t at = 0;
  for (; at < size; ++at) {
    if (copy[at].is_atomic() && !copy[at].is_marker()) continue;
    const Cell term = copy[at] = deref(copy[at]);
    if (term.is_compound()) {
      const Cell* cells = term.address();
      const std::size_t count = term.is_list() ? 2 : cells->arity() + 1;
      if (count > most_cells - size) break;
      copy[at] = Cell::relative(term.tag(), start + size);
      copy[size] = cells[0];
      copy[size + 1] = cells[1];
      for (std::size_t n = 2; n < count; ++n) copy[size + n] = cells[n];
      size += count;
    } else if (term.is_ref()) {
      if (variable_count == variables.size()) break;
      variables[variable_count++] = term;
      *term.target() = Cell::marker(VariableNumbers::first + start + at);
      copy[at] = Cell::relative(Tag::ref, start + at);
    } else if (term.is_marker()) {
      copy[at] = Cell::relative(Tag::ref, VariableNumbers::number(term));
    }
  }
  for (const Cell var : std::span(variables).first(variable_count)) *var.target() = var;
  if (at < size) return false;
  block.insert(block.end(), copy.data(), copy.data() + size);
  return true;
}

}  // namespace

// Starting again, rather than marking from halfway, gives a cycle the shape that it had.
void store_terms(Heap& heap, std::span<const Cell> roots, Block& block) {
  const std::size_t start = block.size();
  if (store_small(roots, block)) return heap.spend(block.size() - start);
  store_graph(heap, roots, block);
}

// The copy is its own queue, as in Cheney's collector: cells are appended raw, then translated.
void store_graph(Heap& heap, std::span<const Cell> roots, Block& block) {
  const std::size_t start = block.size();
  Forwarded forwarded(heap);
  Marks marks(heap);
  for (const Cell root : roots) block.push_back(root);
  for (std::size_t at = start, steps = 0; at < block.size(); ++at) {
    if (block[at].is_atomic() && !block[at].is_marker()) continue;
    const Cell term = deref(block[at]);
    if (term.is_marker()) {
      block[at] = Cell::relative(Tag::ref, VariableNumbers::number(term));
    } else if (term.is_ref()) {
      forwarded.add(term, at);
      block[at] = Cell::relative(Tag::ref, at);
    } else if (term.is_atomic()) {
      block[at] = term;
    } else {
      const Cell* cells = term.address();
      const std::size_t size = term.is_list() ? 2 : cells->arity() + 1;
      heap.tick(++steps);
      if (const auto copied = marks.find(term)) {
        block[at] = Cell::relative(term.tag(), start + *copied);
        continue;
      }
      marks.set(term, block.size() - start);
      block[at] = Cell::relative(term.tag(), block.size());
      heap.spend(size);
      for (std::size_t n = 0; n < size; ++n) block.push_back(cells[n]);
    }
  }
}

}  // namespace mgu::core
