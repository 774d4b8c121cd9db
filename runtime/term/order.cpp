#include "runtime/term/order.hpp"

#include <cmath>

#include "runtime/term/number.hpp"
#include "runtime/term/walk.hpp"

namespace mgu::core {
namespace {

/// Ends a walk at the first pair that differs, and keeps that pair.
struct StopAt {
  bool operator()(Cell x, Cell y) const {
    left = x;
    right = y;
    return false;
  }

  Cell& left;
  Cell& right;
};

enum class Rank : std::uint8_t { variable, number, handle, string, atom, compound };

Rank rank_of(Cell term) {
  if (term.is_ref()) return Rank::variable;
  if (term.is_compound()) return Rank::compound;
  if (term.is_atom()) return Rank::atom;
  if (term.is(types::number)) return Rank::number;
  return term.is(Box::string) ? Rank::string : Rank::handle;
}

std::strong_ordering order_numbers(Heap& heap, Cell a, Cell b, NumberOrder numbers) {
  const auto by_type = a.is(types::integer) <=> b.is(types::integer);
  if (by_type != 0 && numbers == NumberOrder::floats_first) return by_type;
  const std::partial_ordering by_value = compare_numbers(heap, a, b);
  if (by_value < 0) return std::strong_ordering::less;
  if (by_value > 0) return std::strong_ordering::greater;
  return by_type != 0 ? by_type : is_negative(heap.symbols, b) <=> is_negative(heap.symbols, a);
}

[[gnu::always_inline]] inline std::strong_ordering order_texts(Heap& heap, Cell a, Cell b) {
  const std::string_view left = heap.symbols.text(a);
  const std::string_view right = heap.symbols.text(b);
  // UTF-8 sorts as its code points do.
  if (!left.empty() && !right.empty() && left[0] != right[0])
    return static_cast<unsigned char>(left[0]) <=> static_cast<unsigned char>(right[0]);
  heap.spend(std::min(left.size(), right.size()) / 16);
  return left <=> right;
}

/// Orders two terms that differ at the root.
[[gnu::noinline]] std::strong_ordering order_roots(Heap& heap, Cell a, Cell b,
                                                   NumberOrder numbers) {
  const Rank rank = rank_of(a);
  if (rank != rank_of(b)) return rank <=> rank_of(b);
  if (rank == Rank::variable) return a.bits() <=> b.bits();
  if (rank == Rank::number) return order_numbers(heap, a, b, numbers);
  if (rank == Rank::compound) {
    a = functor_of(a);
    b = functor_of(b);
    if (a.arity() != b.arity()) return a.arity() <=> b.arity();
  }
  return order_texts(heap, a, b);
}

}  // namespace

std::strong_ordering compare_terms(Heap& heap, Cell a, Cell b, NumberOrder numbers) {
  if (visit_pairs(heap, a, b, StopAt{a, b})) return std::strong_ordering::equal;
  if (a.is_atom() && b.is_atom()) return order_texts(heap, a, b);
  return Cell::both_small(a, b) ? a.ordinal() <=> b.ordinal() : order_roots(heap, a, b, numbers);
}

bool are_identical(Heap& heap, Cell a, Cell b) { return visit_pairs(heap, a, b, StopAt{a, b}); }

}  // namespace mgu::core
