// Sorting (ISO 8.4.3, 8.4.4). Every sort is stable.
#include <algorithm>

#include "interp/builtins/arguments.hpp"

namespace mgu::core {
namespace {

/// `lead` is a number that puts two keys in the wanted order whenever it differs, so most
/// comparisons read no term.
struct Keyed {
  std::int64_t lead;
  Cell key;
  Cell item;
};

/// Runs this short are sorted by insertion.
constexpr std::size_t shortest_run = 4;
constexpr std::size_t deepest_lead = 3;

/// Keys that all have one functor are ordered first by their first arguments. If that comes down to
/// small integers or to atoms, those give the leads. Returns how far apart they lie at most.
std::uint64_t find_leads(const Symbols& symbols, std::span<Keyed> items, bool descending) {
  std::array<Cell, deepest_lead> models{};
  std::size_t depth = 0;
  Cell model = items[0].key;
  for (; model.is_compound() && depth < deepest_lead; model = arg_of(model, 0))
    models[depth++] = model;
  if (!model.is_small() && !model.is_atom()) return 0;
  std::int64_t least = INT64_MAX;
  std::int64_t most = INT64_MIN;
  for (Keyed& item : items) {
    Cell term = item.key;
    std::size_t n = 0;
    for (; n < depth && have_same_functor(term, models[n]); ++n) term = arg_of(term, 0);
    if (n < depth || term.tag() != model.tag()) {
      for (Keyed& other : items) other.lead = 0;
      return 0;
    }
    item.lead = term.is_small() ? term.small_value() : lead_of_text(symbols.text(term));
    least = std::min(least, item.lead);
    most = std::max(most, item.lead);
  }
  for (Keyed& item : items) item.lead = descending ? most - item.lead : item.lead - least;
  return static_cast<std::uint64_t>(most - least);
}

/// Orders the items by their leads alone, a byte at a time from the lowest. Returns whichever of
/// the two arrays has the result.
Keyed* radix_sort(Heap& heap, Keyed* items, Keyed* spare, std::size_t count, std::uint64_t range) {
  for (unsigned shift = 0; range >> shift != 0; shift += 8, std::swap(items, spare)) {
    const auto digit = [shift](const Keyed& item) {
      return static_cast<std::uint8_t>(item.lead >> shift);
    };
    std::array<std::size_t, 256> places{};
    for (const Keyed& item : std::span(items, count)) ++places[digit(item)];
    std::size_t total = 0;
    for (std::size_t& place : places) total += std::exchange(place, total);
    for (const Keyed& item : std::span(items, count)) spare[places[digit(item)]++] = item;
    heap.spend(count);
  }
  return items;
}

/// Merges by hand, because the order of cyclic terms is not one that std::stable_sort may assume.
/// Returns whichever of the two arrays has the result.
template <class Before>
Keyed* merge_sort(Heap& heap, Keyed* items, Keyed* spare, std::size_t count, Before before) {
  for (std::size_t n = 1; n < count; ++n) {
    const Keyed item = items[n];
    std::size_t at = n;
    for (; at % shortest_run != 0 && before(item, items[at - 1]); --at) items[at] = items[at - 1];
    items[at] = item;
    heap.tick(n);
  }
  for (std::size_t width = shortest_run, steps = 0; width < count;
       width *= 2, std::swap(items, spare)) {
    for (std::size_t start = 0; start < count; start += 2 * width) {
      const Keyed* left = items + start;
      const Keyed* const middle = items + std::min(start + width, count);
      const Keyed* const end = items + std::min(start + 2 * width, count);
      const Keyed* right = middle;
      Keyed* out = spare + start;
      const bool is_in_order = right == end || !before(*right, right[-1]);
      while (!is_in_order && left != middle && right != end) {
        heap.tick(++steps);
        // Which side comes next cannot be predicted, so it takes no branch.
        const auto takes_right = static_cast<std::ptrdiff_t>(before(*right, *left));
        *out++ = left[(right - left) & -takes_right];
        right += takes_right;
        left += 1 - takes_right;
      }
      std::copy(right, end, std::copy(left, middle, out));
      heap.spend(width);
    }
  }
  return items;
}

/// `key` is an argument number, or 0 for the whole element.
Cell sorted(Call call, const Cells& elements, std::size_t key, bool descending, bool unique) {
  const std::size_t count = elements.size();
  if (count < 2) return call.make_list(elements);
  Heap& heap = call.heap();
  WorkTable<Keyed> room(2 * count, call.account());
  for (std::size_t n = 0; n < count; ++n)
    room[n] = {0, key == 0 ? elements[n] : arg_of(elements[n], key - 1), elements[n]};
  Keyed* items = room.data();
  Keyed* spare = items + count;
  const std::uint64_t range = find_leads(call.symbols(), {items, count}, descending);
  // A pass of the radix sort costs as much as two of merging, and more for its table.
  const bool has_short_leads = std::bit_width(range) < 4 * std::bit_width(count / 32);
  if (has_short_leads && radix_sort(heap, items, spare, count, range) == spare)
    std::swap(items, spare);
  const NumberOrder numbers = call.runtime().flags().number_order();
  const auto before = [&heap, descending, numbers](const Keyed& a,
                                                   const Keyed& b) __attribute__((always_inline)) {
    if (a.lead != b.lead) return a.lead < b.lead;
    if (a.key == b.key) return false;
    const std::strong_ordering order = compare_terms(heap, a.key, b.key, numbers);
    return descending ? order > 0 : order < 0;
  };
  // What is left to merge is each run of one lead, or else the whole.
  for (std::size_t start = 0, end = 0; start < count; start = end) {
    bool is_one_key = true;
    for (end = start + 1; end < count && (!has_short_leads || items[end].lead == items[start].lead);
         ++end)
      is_one_key = is_one_key && items[end].key == items[start].key;
    if (!is_one_key && merge_sort(heap, items + start, spare, end - start, before) == spare)
      std::copy(spare, spare + (end - start), items + start);
  }
  Cell* const cells = heap.allocate(2 * count);
  Cell* next = cells;
  for (std::size_t n = 0; n < count; ++n) {
    if (unique && n > 0 && items[n - 1].lead == items[n].lead &&
        (items[n - 1].key == items[n].key || are_identical(heap, items[n - 1].key, items[n].key)))
      continue;
    next[0] = items[n].item;
    next[1] = Cell::list(next + 2);
    next += 2;
  }
  next[-1] = atoms::nil;
  heap.top = next;
  return Cell::list(cells);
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
