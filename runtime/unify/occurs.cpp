// The scan behind the occurs check. It leaves a hint on the ground parts that took it some work, so
// the next scan stops there. Backtracking can undo groundness, so hints are trailed like bindings.
#include <algorithm>

#include "runtime/term/fault.hpp"
#include "runtime/term/walk.hpp"
#include "runtime/unify/store.hpp"

namespace mgu::core {
namespace {

constexpr std::int64_t steps_worth_a_hint = 3;
constexpr std::size_t longest_glance = 12;
constexpr std::int64_t not_ground = -1;
constexpr std::int64_t most_args = Cell::max_arity + 1;

/// Most compounds are leaves like this, and are not worth a place on the path.
bool is_short_and_flat(Cell compound) {
  const std::span<Cell> args = args_of(compound);
  return args.size() <= 2 && args.front().is_atomic() && args.back().is_atomic();
}

}  // namespace

// With none() for `var`, it stops at any variable.
Store::Scan Store::scan_for(Cell var, Cell compound) {
  Scan scan;
  if (is_known_ground(compound)) return scan;
  WorkStack path(
      *this);  // for each open compound: itself, then its cost and next argument in one cell
  Marks marks(*this);
  std::size_t steps = 0;
  std::size_t next = 0;
  std::int64_t cost = 1;  // compounds scanned here since the last hint; negative if not ground
  while (true) {
    const std::span<Cell> args = args_of(compound);
    if (next < args.size()) {
      const Cell arg = deref(args[next++]);
      if (arg.is_ref()) {
        if (arg == var || !var) return {true, false, scan.open_steps};
        cost = not_ground;
      } else if (arg.is_compound() && !is_known_ground(arg) && !is_short_and_flat(arg)) {
        if (++steps > unmarked_steps) {
          tick(steps);
          if (marks.find(arg)) {  // either open, so on a cycle, or finished and not ground
            cost = not_ground;
            continue;
          }
          marks.set(arg, 0);
        }
        path.push(compound);
        path.push(Cell::small(cost * most_args + static_cast<std::int64_t>(next)));
        compound = arg;
        next = 0;
        cost = 1;
      }
      continue;
    }
    if (cost < 0) {
      ++scan.open_steps;
    } else if (cost >= steps_worth_a_hint || steps > unmarked_steps) {
      remember_ground(compound);
      cost = 0;
    }
    if (path.empty()) break;
    const std::int64_t outer = path.pop().small_value();
    cost = cost < 0 || outer < 0 ? not_ground : outer / most_args + cost;
    next = static_cast<std::size_t>(outer & (most_args - 1));
    compound = path.pop();
  }
  scan.ground = cost >= 0;
  return scan;
}

bool Store::is_ground(Cell term) {
  term = deref(term);
  return term.is_compound() ? !scan_for(Cell::none(), term).found : !term.is_ref();
}

// Most terms are settled by a short run down their last arguments, which needs no stack.
bool Store::is_plainly_free_of(Cell var, Cell compound) const {
  const auto may_hold = [&](Cell term) {
    return term.is_pointer() && (term.is_ref() ? term == var : !is_known_ground(term));
  };
  for (std::size_t steps = 0; steps < longest_glance; ++steps) {
    const std::span<Cell> args = args_of(compound);
    if (args.size() > longest_glance) return false;
    for (const Cell arg : args.first(args.size() - 1)) {
      if (arg.is_pointer() && may_hold(deref(arg))) return false;
    }
    compound = deref(args.back());
    if (!may_hold(compound)) return true;
    if (compound == var) return false;
  }
  return false;
}

bool Store::may_bind(Cell var, Cell compound) {
  if (is_plainly_free_of(var, compound) || !scan_for(var, compound).found) return true;
  if (occurs_check == OccursCheck::error) throw Fault{atoms::occurs_check, {var, compound}};
  return false;
}

}  // namespace mgu::core
