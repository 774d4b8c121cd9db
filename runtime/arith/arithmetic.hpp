// Evaluation of arithmetic expressions (ISO 9). The instructions do the common operations on small
// integers and floats themselves, and come here for the rest, and for every error.
//
// Every number is one cell (runtime/term/number.hpp), so evaluating builds nothing on the heap
// unless it raises. It does not recurse, it is linear on shared terms, and a cyclic one is an
// error.
#pragma once

#include <compare>

#include "runtime/term/cell_map.hpp"
#include "runtime/term/heap.hpp"
#include "runtime/term/short_name.hpp"

namespace mgu::core {

class Arithmetic;

struct Evaluable {
  ShortName name;
  std::size_t arity;
  /// Takes numbers, and ignores those beyond its arity.
  Cell (*apply)(Arithmetic&, Heap&, Cell, Cell);
  bool in_iso = true;  // false if strict ISO must not know it
};

/// An engine's evaluable functors, and the state that they read.
class Arithmetic {
 public:
  Arithmetic(Symbols& symbols, Account& account, const bool& iso_flag);

  static std::span<const Evaluable> evaluables();
  /// Null if there is none in the current dialect.
  const Evaluable* find(Cell functor);

  /// The context of an error is the function that raised it, or else `caller`/2, such as is/2.
  Cell evaluate_for(Heap& heap, Cell caller, Cell expression);
  /// Evaluates the operands, then the function.
  Cell apply(Heap& heap, const Evaluable& function, Cell a, Cell b);
  Cell apply(Heap& heap, Cell name, Cell a, Cell b) {
    return apply(heap, *find(Cell::functor(name, 2)), a, b);
  }
  Cell apply_to_numbers(Heap& heap, const Evaluable& function, Cell a, Cell b);
  /// Evaluates both sides. `relation` names the comparison, for the context of an error.
  std::partial_ordering compare(Heap& heap, Cell relation, Cell a, Cell b);

  std::uint64_t next_random();
  void seed(std::uint64_t value) { random_state_ = value; }
  /// What seed() must be given to repeat the numbers that come next.
  std::uint64_t random_state();
  void unseed() { random_state_.reset(); }

  const bool& iso;

 private:
  Cell evaluate(Heap& heap, Cell expression) {
    expression = deref(expression);
    return expression.is(types::number) ? expression : evaluate_compound(heap, expression);
  }
  Cell evaluate_compound(Heap& heap, Cell expression);
  Cell evaluate_leaf(Heap& heap, Cell leaf);
  const Evaluable& need(Heap& heap, Cell term);

  Symbols& symbols_;
  CellMap<const Evaluable*> known_;
  std::optional<std::uint64_t> random_state_;
};

}  // namespace mgu::core
