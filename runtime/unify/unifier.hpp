// Unification. The algorithm, its two policies and its refinements are in unifier.cpp.
//
// Each function binds variables in the store until its terms are identical, or returns false. A
// failure may leave some bindings behind, which backtracking or a Store::Trial undoes.
#pragma once

#include "runtime/unify/store.hpp"

namespace mgu::core {

/// The classic =/2: X = f(X) makes a cyclic term.
bool unify_without_check(Store& store, Cell a, Cell b);

/// unify_with_occurs_check/2. With OccursCheck::error, a cycle raises in place of failing.
bool unify_with_check(Store& store, Cell a, Cell b, OccursCheck check = OccursCheck::on);

inline bool unify(Store& store, Cell a, Cell b, OccursCheck check) {
  return check == OccursCheck::off ? unify_without_check(store, a, b)
                                   : unify_with_check(store, a, b, check);
}

// ---- Refinements. Each gives what the algorithm would, sooner, for a case that is known in part.

/// Refinement "result": unifies as the flag `occurs_check` says. A built-in mostly gives its result
/// to an unbound variable, which needs no worklist.
bool unify(Store& store, Cell a, Cell b);

/// Refinement "constant": nothing occurs in a constant, and it is equal only to its own cell.
[[gnu::always_inline]] inline bool unify_with_constant(Store& store, Cell term, Cell constant) {
  if (term == constant) return true;
  if (!is_unbound(term)) return term == constant;  // is_unbound() has dereferenced it
  store.bind_and_wake(term, constant);
  return true;
}

/// Refinement "one binding": the occurs check alone, for an instruction that has found a variable
/// on one side and a compound on the other.
bool passes_occurs_check(Store& store, Cell var, Cell compound);

/// Refinement "fresh head": unifies the arguments of a call with the first cells of a clause that
/// was just copied to the top of the heap. No older term can contain a variable of the copy.
bool unify_with_fresh_head(Store& store, std::span<const Cell> args, Cell* copy);

}  // namespace mgu::core
