// Unification: Robinson's algorithm while the terms are small, Huet's once they prove large.
#include <bitset>

#include "runtime/term/fault.hpp"
#include "runtime/term/walk.hpp"
#include "runtime/unify/store.hpp"

namespace mgu::core {

/// Checks each binding as it is made until the scans grow long. After that it binds unchecked, and
/// looks once at the end for a cycle, which keeps the whole near-linear.
class CheckedUnifier {
 public:
  /// No older term contains a cell from `unseen` on.
  CheckedUnifier(Store& store, OccursCheck check, const Cell* unseen)
      : store_(store), check_(check), unseen_(unseen) {}

  bool unify(Cell a, Cell b) {
    const bool unified = visit_pairs(
        store_, a, b, [this](Cell x, Cell y, bool marking) { return resolve(x, y, marking); });
    const bool holds = unified && (unchecked_.empty() || made_no_cycle(a, b));
    unchecked_.clear();
    return holds;
  }

 private:
  [[gnu::always_inline]] bool resolve(Cell var, Cell value, bool marking) {
    if (!var.is_ref()) std::swap(var, value);
    if (!var.is_ref()) return false;
    if (value.is_ref()) {
      if (!unchecked_.empty()) [[unlikely]]
        unchecked_.insert(unchecked_.end(), {var, value});
      store_.bind_variables(var, value);
      return true;
    }
    if (value.is_compound() && check_ != OccursCheck::off && may_hold(value, var) &&
        !passes_check(var, value, marking))
      return false;
    store_.bind_and_wake(var, value);
    return true;
  }

  [[gnu::noinline]] bool passes_check(Cell var, Cell compound, bool marking) {
    if (marking || rescanned_ > unmarked_steps) {
      unchecked_.push_back(var);
      return true;
    }
    const Store::Scan scan = store_.scan_for(var, compound);
    rescanned_ += scan.open_steps;
    return !scan.found || refuse(var, compound);
  }

  bool may_hold(Cell compound, Cell var) {
    const bool is_new = var.target() >= unseen_;
    if (compound.address() < unseen_) return !is_new && !store_.is_loose(var);
    if (!is_new && !store_.is_loose(var)) unseen_ = store_.top;
    return is_new || !store_.is_loose(var);
  }

  bool refuse(Cell var, Cell value) const {
    if (check_ == OccursCheck::error) throw Fault{atoms::occurs_check, {var, value}};
    return false;
  }

  bool made_no_cycle(Cell a, Cell b) {
    if (find_cycles(store_, unchecked_, false).empty()) return true;
    // Take the unchecked bindings back, to learn whether the cycle was there before.
    std::vector<std::pair<Cell, Cell>> bindings;
    bindings.reserve(unchecked_.size());
    for (const Cell var : unchecked_) {
      if (*var.target() != var) bindings.emplace_back(var, *var.target());
      *var.target() = var;
    }
    if (!is_cyclic(store_, a) && !is_cyclic(store_, b)) return refuse(a, b);
    for (const auto& [var, bound_to] : bindings) {
      const Cell value = deref(bound_to);
      if (value.is_compound() && store_.scan_for(var, value).found) return refuse(var, value);
      *var.target() = bound_to;
    }
    return true;
  }

  Store& store_;
  OccursCheck check_;
  const Cell* unseen_;
  std::size_t rescanned_ = 0;
  std::vector<Cell> unchecked_;
};

bool Store::unify(Cell a, Cell b, OccursCheck check) {
  if (check == OccursCheck::off && is_plain()) return unify_plainly(a, b);
  return CheckedUnifier(*this, check, top).unify(a, b);
}

bool Store::unify_with_copy(std::span<const Cell> args, Cell* copy) {
  // A variable that is a whole argument takes its value with no trail and no occurs check.
  for (std::size_t n = 0; n < args.size(); ++n) {
    const Cell arg = deref(args[n]);
    if (copy[n] == Cell::ref(copy + n) && (is_plain() || !arg.is_ref())) copy[n] = arg;
  }
  if (is_plain()) {
    return std::ranges::all_of(args, [&](Cell arg) { return unify(arg, *copy++); });
  }
  // The call's unbound arguments come last, so that they are still loose when they are bound.
  CheckedUnifier unifier(*this, occurs_check, copy);
  std::bitset<64> is_late;
  for (std::size_t n = 0; n < args.size(); ++n) {
    if (n < is_late.size() && deref(args[n]).is_ref()) {
      is_late.set(n);
    } else if (!unifier.unify(args[n], copy[n])) {
      return false;
    }
  }
  for (std::size_t n = 0; is_late.any(); ++n, is_late >>= 1U) {
    if (is_late[0] && !unifier.unify(args[n], copy[n])) return false;
  }
  return true;
}

bool Store::unify_plainly(Cell a, Cell b) {
  return visit_pairs(*this, a, b, [this](Cell x, Cell y, bool) {
    if (!x.is_ref() || (y.is_ref() && y.bits() > x.bits())) std::swap(x, y);
    if (!x.is_ref()) return false;
    bind(x, y);
    return true;
  });
}

}  // namespace mgu::core
