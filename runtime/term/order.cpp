#include "runtime/term/order.hpp"

#include <cmath>

#include "runtime/term/number.hpp"
#include "runtime/term/walk.hpp"

namespace mgu::core {
namespace {

enum class Rank : std::uint8_t { variable, number, handle, string, atom, compound };

Rank rank_of(Cell term) {
  if (term.is_ref()) return Rank::variable;
  if (term.is_compound()) return Rank::compound;
  if (term.is_atom()) return Rank::atom;
  if (term.is(types::number)) return Rank::number;
  return term.is(Box::string) ? Rank::string : Rank::handle;
}

std::strong_ordering order_numbers(const Symbols& symbols, Cell a, Cell b, NumberOrder numbers) {
  const auto by_type = a.is(types::integer) <=> b.is(types::integer);
  if (by_type != 0 && numbers == NumberOrder::floats_first) return by_type;
  const std::partial_ordering by_value = compare_numbers(symbols, a, b);
  if (by_value < 0) return std::strong_ordering::less;
  if (by_value > 0) return std::strong_ordering::greater;
  return by_type != 0 ? by_type : is_negative(symbols, b) <=> is_negative(symbols, a);
}

/// Orders two terms that differ at the root.
std::strong_ordering order_roots(Heap& heap, Cell a, Cell b, NumberOrder numbers) {
  if (Cell::both_small(a, b)) return a.ordinal() <=> b.ordinal();
  const Rank rank = rank_of(a);
  if (rank != rank_of(b)) return rank <=> rank_of(b);
  if (rank == Rank::variable) return a.bits() <=> b.bits();
  if (rank == Rank::number) return order_numbers(heap.symbols, a, b, numbers);
  if (rank == Rank::compound) {
    a = functor_of(a);
    b = functor_of(b);
    if (a.arity() != b.arity()) return a.arity() <=> b.arity();
  }
  const std::string_view left = heap.symbols.text(a);
  const std::string_view right = heap.symbols.text(b);
  heap.spend(std::min(left.size(), right.size()) / 16);
  return left <=> right;  // UTF-8 sorts as its code points do
}

}  // namespace

std::strong_ordering compare_terms(Heap& heap, Cell a, Cell b, NumberOrder numbers) {
  a = deref(a);
  b = deref(b);
  if (a == b) return std::strong_ordering::equal;
  if (!a.is_compound() || a.tag() != b.tag() || functor_of(a) != functor_of(b)) {
    return order_roots(heap, a, b, numbers);
  }
  // Keys are mostly flat, and are decided here with no stack.
  const std::size_t arity = args_of(a).size();
  for (std::size_t n = 0; n < arity; ++n) {
    const Cell left = arg_of(a, n);
    const Cell right = arg_of(b, n);
    if (left == right) continue;
    if (Cell::both_small(left, right)) return left.ordinal() <=> right.ordinal();
    if (!left.is_compound() || !right.is_compound()) return order_roots(heap, left, right, numbers);
    std::strong_ordering order = std::strong_ordering::equal;
    visit_pairs(heap, a, b, [&](Cell x, Cell y, bool) {
      order = order_roots(heap, x, y, numbers);
      return false;
    });
    return order;
  }
  heap.spend(arity);
  return std::strong_ordering::equal;
}

bool are_identical(Heap& heap, Cell a, Cell b) {
  return visit_pairs(heap, a, b, [](Cell, Cell, bool) { return false; });
}

}  // namespace mgu::core
