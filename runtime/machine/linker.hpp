// How a call finds its clauses.
//
// A call jumps to its predicate's entry. For a predicate that is new or has changed, that is a stub
// which runs link_predicate(). It finds what the name means, and points the entry at one of:
//
//   a Selector     for a small static predicate: a decision tree that ends in compiled clauses
//   ClauseSearch   for a dynamic or large one: a walk over the hash indexes of its ClauseTable
//   a built-in
//   a Wrapper      which a part has put in front of the clauses
//   a redirection  to the predicate of another module
//
// So linking and compiling are paid for at the first call, and never for what is not called.
#pragma once

#include "runtime/machine/machine.hpp"

namespace mgu::core {

/// The entry of a predicate that is new or has changed.
bool link_predicate(Machine& machine, Cell* args);

/// A leaf of a Selector that has yet to grow.
bool grow_selector(Machine& machine, Cell* args);

/// Makes Module:Goal of each argument whose mode of meta_predicate/1 asks for that.
void qualify_arguments(Heap& heap, std::string_view modes, const Module& caller, Cell* args);

/// The entry of a name for another module's meta-predicate, which gets its goals as Module:Goal.
bool qualify_and_redirect(Machine& machine, Cell* args);

/// For a Wrapper: runs the clauses of the predicate that was called.
bool run_clauses(Machine& machine, Cell* args);

/// Does for a predicate of a future image all that a first call would, and compiles its rules. It
/// leaves a name that is unknown.
void link_ahead(Machine& machine, Predicate& predicate);
/// See runtime/database/overlay.cpp.
bool take_detour(Machine& machine, Cell* args);

/// Code that runs a clause from its block, for one that is too large to compile.
std::unique_ptr<Code> interpreted_code(Account& account, const Clause& clause);

/// Unifies a fresh copy of a clause's head with the arguments. Returns the body, or none().
Cell unify_clause(Store& store, const Clause& clause, const Cell* args);

using TryClause = bool (*)(Machine&, Clause&, Cell*);

/// What ClauseSearch does for a predicate with clauses in an image.
bool search_with_image(Machine& machine, Predicate& mirror, Cell* args, std::size_t count,
                       TryClause attempt);

/// Offers each clause that may match to `Try(machine, clause, args)`, as the database stood at the
/// call. `args` holds `count` cells, the head's first, and has room for a cursor after them.
template <auto Try>
class ClauseSearch {
 public:
  static bool start(Machine& machine, Predicate& predicate, Cell* args, std::size_t count) {
    if (predicate.shared_clauses) return search_with_image(machine, predicate, args, count, Try);
    if (!predicate.table) return false;
    Cursor cursor = predicate.table->find(args, machine.runtime().database().generation());
    Clause* clause = cursor.take(args);
    if (clause == nullptr) return false;
    machine.set_cut_barrier();
    if (!cursor.is_at_end()) {
      cursor.save(args + count);
      machine.push_retry(resume, {args, count + Cursor::cells});
    }
    return Try(machine, *clause, args);
  }

 private:
  using Cursor = ClauseTable::Cursor;

  /// A cursor is saved only with a clause ready.
  static bool resume(Machine& machine, Cell* args) {
    const std::size_t count = machine.retried_cells() - Cursor::cells;
    Cursor cursor = Cursor::restore(args + count);
    Clause& clause = *cursor.take(args);
    machine.set_cut_barrier();
    if (!cursor.is_at_end()) cursor.save(machine.renew_retry() + count);
    return Try(machine, clause, args);
  }
};

}  // namespace mgu::core
