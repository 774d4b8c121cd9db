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

/// The copy is its own queue, as in Cheney's collector: cells are appended raw, then translated.
/// With `Marking` it notes each compound, and so keeps sharing and cycles. Without, it is faster,
/// but returns false for a term that is not small.
template <bool Marking>
bool copy_terms(Heap& heap, std::span<const Cell> roots, Block& block) {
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
      // A wide compound that is shared must not be copied again and again.
      if ((++steps > unmarked_steps || size > unmarked_steps) && !Marking) return false;
      if (Marking) {
        heap.tick(steps);
        if (const auto copied = marks.find(term)) {
          block[at] = Cell::relative(term.tag(), start + *copied);
          continue;
        }
        marks.set(term, block.size() - start);
      }
      block[at] = Cell::relative(term.tag(), block.size());
      if (Marking) heap.spend(size);
      for (std::size_t n = 0; n < size; ++n) block.push_back(cells[n]);
    }
  }
  return true;
}

}  // namespace

// Starting again, rather than marking from halfway, gives a cycle the shape that it had.
void store_terms(Heap& heap, std::span<const Cell> roots, Block& block) {
  const std::size_t start = block.size();
  if (copy_terms<false>(heap, roots, block)) return;
  block.resize(start);
  store_graph(heap, roots, block);
}

void store_graph(Heap& heap, std::span<const Cell> roots, Block& block) {
  copy_terms<true>(heap, roots, block);
}

}  // namespace mgu::core
