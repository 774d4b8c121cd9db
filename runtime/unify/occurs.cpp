// The scan behind the occurs check. It leaves a hint on the ground parts that took it some work, so
// the next scan stops there. Backtracking can undo groundness, so hints are trailed like bindings.
#include "runtime/term/fault.hpp"
#include "runtime/term/walk.hpp"
#include "runtime/unify/store.hpp"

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

}  // namespace

/// Without `Marking`, it starts again with it if the term is not small.
template <bool Marking>
Store::Scan Store::scan(Cell var, Cell root) {
  std::conditional_t<Marking, std::vector<OpenCompound>, ShortStack<OpenCompound>> path;
  std::optional<Marks> marks;
  if constexpr (Marking) marks.emplace(*this);
  std::uint32_t steps = 0;
  std::uint32_t open_steps = 0;
  Cell compound = root;
  std::span<const Cell> args = args_of(compound);
  for (std::int32_t cost = 1;;) {
    while (!args.empty()) {
      Cell arg = args.front();
      args = args.subspan(1);
      if (arg.is_atomic()) continue;
      if (is_unbound(arg)) {
        if (arg == var || !var) return {true, open_steps};
        cost = not_ground;
        continue;
      }
      if (arg.is_atomic() || is_known_ground(arg)) continue;
      if constexpr (Marking) {
        tick(++steps);
        if (marks->find(arg)) {  // either open, so on a cycle, or finished and not ground
          cost = not_ground;
          continue;
        }
        marks->set(arg, 0);
      } else if (++steps > unmarked_steps) {
        return scan<true>(var, root);
      }
      path.push_back({compound, static_cast<std::uint32_t>(args.size()), cost});
      compound = arg;
      args = args_of(compound);
      cost = 1;
    }
    if (cost < 0) {
      ++open_steps;
    } else if (Marking || cost >= steps_worth_a_hint) {
      remember_ground(compound);
      cost = 0;
    }
    if (path.empty()) return {false, open_steps};
    compound = path.back().term;
    args = args_of(compound).last(path.back().args_left);
    cost = cost < 0 ? not_ground : cost + path.back().cost;
    path.pop_back();
  }
}

Store::Scan Store::scan_for(Cell var, Cell compound) {
  return is_known_ground(compound) ? Scan{} : scan<false>(var, compound);
}

bool Store::is_ground(Cell term) {
  term = deref(term);
  return term.is_compound() ? !scan_for(Cell::none(), term).found : !term.is_ref();
}

bool Store::may_bind(Cell var, Cell compound) {
  if (!scan<false>(var, compound).found) return true;
  if (occurs_check == OccursCheck::error) throw Fault{atoms::occurs_check, {var, compound}};
  return false;
}

}  // namespace mgu::core
