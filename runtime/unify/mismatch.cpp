#include "runtime/unify/mismatch.hpp"

#include <set>

#include "runtime/unify/unifier.hpp"

namespace mgu::core {

// The unifier keeps no path, because that would slow it; so this walks, and leaves it the leaves.
std::optional<Mismatch> find_mismatch(Store& store, Cell a, Cell b, OccursCheck check) {
  Charge for_tables(store.heap.account, 0);
  std::vector<std::pair<Cell, Cell>> open;
  std::vector<std::size_t> path;
  std::set<std::pair<std::uint64_t, std::uint64_t>> entered;
  constexpr std::size_t bytes_for_a_pair = 128;  // in those three
  const Overdraft overdraft(store.heap.account, Purpose::work_table);
  for (std::size_t steps = 1;; ++steps) {
    store.heap.tick(steps);
    a = deref(a);
    b = deref(b);
    if (!have_same_functor(a, b)) {
      if (!unify(store, a, b, check)) return Mismatch{std::move(path), a, b};
    } else if (a != b && entered.emplace(a.bits(), b.bits()).second) {
      store.heap.account.require(bytes_for_a_pair);
      for_tables.add(bytes_for_a_pair);
      open.emplace_back(a, b);
      path.push_back(0);
    }
    for (; !open.empty() && path.back() == args_of(open.back().first).size(); open.pop_back())
      path.pop_back();
    if (open.empty()) return std::nullopt;
    a = args_of(open.back().first)[path.back()];
    b = args_of(open.back().second)[path.back()++];
  }
}

}  // namespace mgu::core
