// Sorting (ISO 8.4.3, 8.4.4). Every sort is stable.
#include <algorithm>

#include "interp/builtins/arguments.hpp"

namespace mgu::core {
namespace {

struct Keyed {
  Cell key;
  Cell item;
};

/// Merges by hand, because the order of cyclic terms is not one that std::stable_sort may assume.
template <class Before>
void merge_sort(Heap& heap, WorkTable<Keyed>& items, Before before) {
  WorkTable<Keyed> spare(items.size(), heap.account);
  for (std::size_t width = 1, steps = 0; width < items.size(); width *= 2, items.swap(spare)) {
    for (std::size_t start = 0; start < items.size(); start += 2 * width) {
      const Keyed* left = items.data() + start;
      const Keyed* const middle = items.data() + std::min(start + width, items.size());
      const Keyed* const end = items.data() + std::min(start + 2 * width, items.size());
      const Keyed* right = middle;
      Keyed* out = spare.data() + start;
      while (left != middle && right != end) {
        heap.tick(++steps);
        *out++ = before(right->key, left->key) ? *right++ : *left++;
      }
      std::copy(right, end, std::copy(left, middle, out));
    }
  }
}

/// `key` is an argument number, or 0 for the whole element.
Cell sorted(Call call, const Cells& elements, std::size_t key, bool descending, bool unique) {
  WorkTable<Keyed> items(call.account());
  items.reserve(elements.size());
  for (const Cell element : elements)
    items.push_back({key == 0 ? element : arg_of(element, key - 1), element});
  merge_sort(call.heap(), items,
             [call, descending, numbers = call.runtime().flags().number_order()](Cell a, Cell b) {
               if (descending) std::swap(a, b);
               return Cell::both_small(a, b) ? a.ordinal() < b.ordinal()
                                             : compare_terms(call.heap(), a, b, numbers) < 0;
             });
  Cells result = call.cells();
  result.reserve(items.size());
  for (std::size_t n = 0; n < items.size(); ++n) {
    const bool repeats =
        unique && n > 0 &&
        compare_terms(call.heap(), items[n - 1].key, items[n].key, NumberOrder::floats_first) == 0;
    if (!repeats) result.push_back(items[n].item);
  }
  return call.make_list(result);
}

template <bool Unique>
bool sort(Call call, Cell list, Cell result) {
  const Cells elements = need_list(call, list);
  allow_result_list(call, result);
  return call.unify(result, sorted(call, elements, 0, false, Unique));
}

bool keysort(Call call, Cell list, Cell result) {
  const auto allow_pair = [](Cell item) {
    if (!item.is_ref() && !has_functor(item, atoms::minus, 2)) throw type_error(atoms::pair, item);
  };
  const Cells pairs = need_bound_elements(call, list);
  allow_result_list(call, result);
  std::ranges::for_each(pairs, allow_pair);
  for (Cell rest = result; call.is_iso() && rest.is_list(); rest = arg_of(rest, 1))
    allow_pair(arg_of(rest, 0));
  return call.unify(result, sorted(call, pairs, 1, false, false));
}

bool sort_by(Call call, Cell position, Cell order, Cell list, Cell result) {
  const std::size_t key = need_natural(call, position);
  const std::array orders = {atoms::precedes, atoms::precedes_or_is, atoms::follows,
                             atoms::follows_or_is};
  const auto choice =
      static_cast<std::size_t>(std::ranges::find(orders, need_atom(order)) - orders.begin());
  if (choice == orders.size()) throw domain_error(atoms::order, order);
  const Cells elements = need_list(call, list);
  allow_result_list(call, result);
  for (const Cell element : elements) {
    if (key > 0 && args_of(need(types::compound, atoms::compound, element)).size() < key) {
      throw Fault{atoms::existence_error, {call.atom("argument"), position, element}};
    }
  }
  return call.unify(result, sorted(call, elements, key, choice >= 2, choice % 2 == 0));
}

constexpr std::array table = {
    builtin<sort<true>>("sort"),
    builtin<sort<false>>("msort"),
    builtin<keysort>("keysort"),
    builtin<sort_by>("sort"),
};

}  // namespace

Builtins sorting_builtins() { return table; }

}  // namespace mgu::core
