// Unification: one algorithm, and two policies for binding a variable.
//
// solve() is the textbook's algorithm, after Robinson and after Martelli and Montanari. It keeps a
// worklist of equations, and applies to each the one rule that fits:
//
//   delete      t = t                    nothing to do
//   orient      t = X                    turn it round
//   eliminate   X = t                    bind X to t, if the policy allows
//   decompose   f(s1..sn) = f(t1..tn)    add s1 = t1, ..., sn = tn
//   clash       f(...) = g(...)          fail
//
// Eliminating substitutes nothing: it overwrites the variable's cell, and deref() follows bindings.
// When the worklist is empty, the bindings that were made are the most general unifier.
//
// =/2 and unify_with_occurs_check/2 differ only in the policy: WithoutCheck and WithCheck, below.
// The flag `occurs_check` can give =/2 the second too.
//
// Terms are graphs, so this alone could take exponential time on shared terms, and for ever on
// cyclic ones. A worklist that proves long is therefore run again in Huet's manner: compounds that
// have been decomposed are merged in a union-find forest, and never decomposed again (MarkedPath in
// runtime/term/walk.hpp). That is near-linear on any terms.
//
// Most unification never comes here. The get_ and read_ instructions are this algorithm, unrolled
// by the compiler for the terms in a clause's head: see runtime/machine/steps/unifying.hpp.
#include "runtime/unify/unifier.hpp"

#include <bitset>

#include "runtime/term/fault.hpp"
#include "runtime/term/walk.hpp"
#include "runtime/unify/occurs.hpp"

namespace mgu::core {
namespace {

// ---- The algorithm

template <class Policy, class Path>
[[gnu::always_inline]] inline bool solve(Policy& policy, Path& path, Cell a, Cell b) {
  PairWorklist equations(path);
  do {
    a = deref(a);
    b = deref(b);
    if (a == b) continue;             // delete
    if (!a.is_ref() && b.is_ref()) {  // orient
      std::swap(a, b);
    }
    if (a.is_ref()) {  // eliminate
      if (!policy.bind(a, b)) return false;
    } else if (have_same_functor(a, b)) {  // decompose
      if (!equations.push_arguments(a, b)) return false;
    } else {  // clash
      return false;
    }
  } while (equations.pop(a, b));
  return true;
}

template <class Policy>
[[gnu::noinline]] bool solve_large(Policy& policy, Cell a, Cell b) {
  MarkedPath path(policy.store.heap);
  policy.note_large_terms();
  return solve(policy, path, a, b);
}

/// Starting again loses nothing, since the bindings that were made still stand.
template <class Policy>
[[gnu::always_inline]] inline bool unify_by(Policy& policy, Cell a, Cell b) {
  ShortPath path;
  const bool solved =
      solve(policy, path, a, b) || (path.is_exhausted() && solve_large(policy, a, b));
  return solved && policy.accepts_result(a, b);
}

// ---- The two policies

/// Binds a variable to anything.
struct WithoutCheck {
  [[gnu::always_inline]] bool bind(Cell var, Cell value) const {
    value.is_ref() ? store.bind_variables(var, value) : store.bind_and_wake(var, value);
    return true;
  }
  static void note_large_terms() {}
  static bool accepts_result(Cell, Cell) { return true; }

  Store& store;
};

bool refuse(OccursCheck check, Cell var, Cell value) {
  if (check == OccursCheck::error) throw Fault{atoms::occurs_check, {var, value}};
  return false;
}

/// Refuses to bind a variable to a term in which it occurs. Three things keep that cheap:
///
/// - Often the variable cannot be in the term, and no scan is needed: see may_occur().
/// - A scan skips what earlier scans found to be ground: see occurs.cpp.
/// - Once scans grow long, they are put off, and one search for a cycle at the end does for all.
class WithCheck {
 public:
  /// No older term contains a cell from `fresh` on.
  WithCheck(Store& on, OccursCheck check, const Cell* fresh)
      : store(on), check_(check), fresh_(fresh), unchecked_(on.heap.account) {}

  [[gnu::always_inline]] bool bind(Cell var, Cell value) {
    if (value.is_ref()) {
      // Joining two variables can close a cycle that runs through an unchecked binding.
      if (!unchecked_.empty()) [[unlikely]]
        unchecked_.insert(unchecked_.end(), {var, value});
      store.bind_variables(var, value);
      return true;
    }
    if (value.is_compound() && may_occur(var, value) && !check_or_put_off(var, value)) return false;
    store.bind_and_wake(var, value);
    return true;
  }

  /// The worklist now uses the heap's marks, so no scan can run beside it.
  void note_large_terms() { rescanned_ = most_rescanned + 1; }

  bool accepts_result(Cell a, Cell b) {
    const bool is_sound = unchecked_.empty() || made_no_cycle(a, b);
    unchecked_.clear();
    return is_sound;
  }

  Store& store;

 private:
  static constexpr std::size_t most_rescanned = unmarked_steps;

  /// A standalone variable is in no compound, and a fresh one is in no old compound.
  bool may_occur(Cell var, Cell compound) {
    const bool var_is_fresh = var.target() >= fresh_;
    const bool is_in_old_term = !var_is_fresh && !store.heap.is_standalone(var);
    if (compound.address() < fresh_) return is_in_old_term;
    // After this binding an old term will contain fresh cells, so nothing counts as fresh any more.
    if (is_in_old_term) fresh_ = store.heap.top;
    return var_is_fresh || is_in_old_term;
  }

  [[gnu::noinline]] bool check_or_put_off(Cell var, Cell compound) {
    if (rescanned_ > most_rescanned) {
      unchecked_.push_back(var);
      return true;
    }
    const Scan scan = scan_for(store, var, compound);
    rescanned_ += scan.unhinted;
    return !scan.found || refuse(check_, var, compound);
  }

  bool made_no_cycle(Cell a, Cell b) {
    if (find_cycles(store.heap, unchecked_, false).empty()) return true;
    // The terms may have been cyclic all along. To learn that, take the unchecked bindings back,
    // and if so make them again one by one.
    WorkTable<std::pair<Cell, Cell>> bindings(store.heap.account);
    bindings.reserve(unchecked_.size());
    for (const Cell var : unchecked_) {
      if (*var.target() != var) bindings.emplace_back(var, *var.target());
      *var.target() = var;
    }
    if (!is_cyclic(store.heap, a) && !is_cyclic(store.heap, b)) return refuse(check_, a, b);
    for (const auto& [var, bound_to] : bindings) {
      const Cell value = deref(bound_to);
      if (value.is_compound() && scan_for(store, var, value).found)
        return refuse(check_, var, value);
      *var.target() = bound_to;
    }
    return true;
  }

  OccursCheck check_;
  const Cell* fresh_;
  std::size_t rescanned_ = 0;  // compounds that scans have visited, and would visit again
  Cells unchecked_;            // variables that were bound with their check put off
};

[[gnu::noinline]] bool unify_checked(WithCheck& policy, Cell a, Cell b) {
  return unify_by(policy, a, b);
}

}  // namespace

[[gnu::noinline]] bool unify_without_check(Store& store, Cell a, Cell b) {
  WithoutCheck policy{store};
  return unify_by(policy, a, b);
}

bool unify_with_check(Store& store, Cell a, Cell b, OccursCheck check) {
  WithCheck policy(store, check, store.heap.top);
  return unify_checked(policy, a, b);
}

// ---- Refinements

bool unify(Store& store, Cell a, Cell b) {
  a = deref(a);
  b = deref(b);
  if (a == b) return true;
  if (a.is_ref() && !b.is_ref() &&
      (store.mode() == Mode::plain ||
       (store.mode() == Mode::checked && (b.is_atomic() || store.heap.is_standalone(a))))) {
    store.bind(a, b);
    return true;
  }
  return unify(store, a, b, store.occurs_check());
}

bool passes_occurs_check(Store& store, Cell var, Cell compound) {
  return !scan_for(store, var, compound).found || refuse(store.occurs_check(), var, compound);
}

bool unify_with_fresh_head(Store& store, std::span<const Cell> args, Cell* copy) {
  // A variable that is a whole argument takes its value with no trail and no occurs check.
  for (std::size_t n = 0; n < args.size(); ++n) {
    const Cell arg = deref(args[n]);
    const bool is_own_variable = copy[n] == Cell::ref(copy + n);
    if (is_own_variable && (store.mode() == Mode::plain || !arg.is_ref())) copy[n] = arg;
  }
  if (store.occurs_check() == OccursCheck::off) {
    for (const Cell arg : args) {
      const Cell own = *copy++;
      if (!(own.is_atomic() ? unify_with_constant(store, arg, own)
                            : own == arg || unify(store, arg, own)))
        return false;
    }
    return true;
  }

  // The call's unbound arguments come last, so that they are still standalone when they are bound.
  WithCheck policy(store, store.occurs_check(), copy);
  std::bitset<64> is_late;
  for (std::size_t n = 0; n < args.size(); ++n) {
    if (n < is_late.size() && deref(args[n]).is_ref()) {
      is_late.set(n);
    } else if (!unify_checked(policy, args[n], copy[n])) {
      return false;
    }
  }
  for (std::size_t n = 0; is_late.any(); ++n, is_late >>= 1U) {
    if (is_late[0] && !unify_checked(policy, args[n], copy[n])) return false;
  }
  return true;
}

}  // namespace mgu::core
