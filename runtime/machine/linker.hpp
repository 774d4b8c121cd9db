// How a call finds its clauses: settling a predicate's entry, and walking a clause table.
#pragma once

#include "runtime/machine/machine.hpp"

namespace mgu::core {

/// The entry of a predicate that is new or has changed.
bool link_predicate(Machine& machine, Cell* args);

/// Code that runs a clause from its block, for one that is too large to compile.
std::unique_ptr<Code> interpreted_code(Account& account, const Clause& clause);

/// Unifies a fresh copy of a clause's head with the arguments. Returns the body, or none().
Cell unify_clause(Machine& machine, const Clause& clause, const Cell* args);

/// Offers each clause that may match to `Try(machine, clause, args)`, as the database stood at the
/// call. `args` holds `count` cells, the head's first, and has room for a cursor after them.
template <auto Try>
class ClauseSearch {
 public:
  static bool start(Machine& machine, Predicate& predicate, Cell* args, std::size_t count) {
    if (!predicate.table) return false;
    Cursor cursor = predicate.table->find(args, machine.world.database.generation());
    return step(machine, cursor, args, count);
  }

 private:
  using Cursor = ClauseTable::Cursor;

  [[gnu::always_inline]] static bool step(Machine& machine, Cursor& cursor, Cell* args,
                                          std::size_t count) {
    Clause* clause = cursor.take(args);
    if (clause == nullptr) return false;
    machine.cut_level = machine.choice;
    if (!cursor.is_at_end()) {
      cursor.save(args + count);
      machine.push_retry(resume, {args, count + Cursor::cells});
    }
    return Try(machine, *clause, args);
  }

  static bool resume(Machine& machine, Cell* args) {
    const std::size_t count = machine.retried_cells - Cursor::cells;
    Cursor cursor = Cursor::restore(args + count);
    return step(machine, cursor, args, count);
  }
};

}  // namespace mgu::core
