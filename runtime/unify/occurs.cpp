// A naive occurs check scans the same data at every step of a recursion, and so turns append/3
// quadratic. But most large terms are ground. So a scan leaves a hint on each ground part that took
// it some work, and later scans stop at a hint. Each ground term is then scanned about once.
//
// The scan is depth first, and learns that a compound is ground as it leaves it.
#include "runtime/unify/occurs.hpp"

#include "runtime/term/walk.hpp"

namespace mgu::core {
namespace {

constexpr std::int32_t steps_worth_a_hint = 4;
/// No number of steps that is added to it makes it positive.
constexpr std::int32_t not_ground = INT32_MIN;

struct OpenCompound {
  Cell term;
  std::uint32_t args_left;
  std::int32_t cost;  // the compounds in it that have no hint; negative if it is not ground
};

/// A wide compound is worth a hint by itself.
std::int32_t first_cost(std::span<const Cell> args) {
  return args.size() > 32 ? steps_worth_a_hint : 1;
}

/// It ignores the account, which it takes so that a template can make either it or a WorkTable.
struct ShortPathOfScan : ShortStack<OpenCompound> {
  explicit ShortPathOfScan(Account&) {}
};

/// Marks cost time, so it first does without, and starts again with them if the term is not small.
template <bool Marking>
Scan scan(Store& store, Cell var, Cell root) {
  std::conditional_t<Marking, WorkTable<OpenCompound>, ShortPathOfScan> path(store.heap.account);
  std::optional<Marks> marks;
  if constexpr (Marking) marks.emplace(store.heap);
  std::uint32_t steps = 0;
  std::uint32_t unhinted = 0;
  Cell compound = root;
  std::span<const Cell> args = args_of(compound);
  store.heap.spend(args.size());
  for (std::int32_t cost = first_cost(args);;) {
    while (!args.empty()) {
      Cell arg = args.front();
      args = args.subspan(1);
      if (arg.is_atomic()) continue;
      if (is_unbound(arg)) {
        if (arg == var || !var) return {true, unhinted};
        cost = not_ground;
        continue;
      }
      if (arg.is_atomic() || store.trail.is_known_ground(arg)) continue;
      if constexpr (Marking) {
        store.heap.tick(++steps);
        if (marks->find(arg)) {  // either open, so on a cycle, or finished and not ground
          cost = not_ground;
          continue;
        }
        marks->set(arg, 0);
      } else if (++steps > unmarked_steps) {
        return scan<true>(store, var, root);
      }
      path.push_back({compound, static_cast<std::uint32_t>(args.size()), cost});
      compound = arg;
      args = args_of(compound);
      store.heap.spend(args.size());
      cost = first_cost(args);
    }
    if (cost < 0) {
      ++unhinted;
    } else if (Marking || cost >= steps_worth_a_hint) {
      store.trail.hint_ground(compound);
      cost = 0;
    }
    if (path.empty()) return {false, unhinted};
    compound = path.back().term;
    args = args_of(compound).last(path.back().args_left);
    cost = cost < 0 ? not_ground : cost + path.back().cost;
    path.pop_back();
  }
}

}  // namespace

Scan scan_for(Store& store, Cell var, Cell compound) {
  MGU_ASSERT(compound.is_compound());
  return store.trail.is_known_ground(compound) ? Scan{} : scan<false>(store, var, compound);
}

bool is_ground(Store& store, Cell term) {
  term = deref(term);
  return term.is_compound() ? !scan_for(store, Cell::none(), term).found : !term.is_ref();
}

}  // namespace mgu::core
