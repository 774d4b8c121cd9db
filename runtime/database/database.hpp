// An engine's modules, predicates and clauses.
//
// Adding or erasing a clause starts a new Generation, which is how a running call tells the clauses
// that it should see. A change to a static predicate also unlinks it, so that its next call builds
// a new Selector (runtime/machine/linker.hpp). Nothing that a query may be using is freed here: it
// goes to the Graveyard.
#pragma once

#include "runtime/database/graveyard.hpp"
#include "runtime/database/predicate.hpp"

namespace mgu::core {

/// Hears of changes to the predicates that are marked `is_observed`. It must not throw.
class Observer {
 public:
  virtual void predicate_changed(Predicate& predicate) = 0;

 protected:
  ~Observer() = default;
};

class Database {
 public:
  /// `link` runs when a predicate is called whose entry has yet to be worked out.
  Database(Symbols& symbols, Account& account, Foreign link);

  Module& module(Cell name);
  Module* find_module(Cell name);
  Module& user() { return *modules_[0]; }
  Module& system() { return *modules_[1]; }
  std::span<const std::unique_ptr<Module>> modules() const { return modules_; }

  /// Finds a predicate, or adds it with no definition.
  Predicate& predicate(Module& module, Cell functor) {
    Predicate** known = module.predicates.find(functor);
    return known != nullptr ? **known : add_predicate(module, functor);
  }
  /// The same, but it works when memory is full, since the call may be the one that makes room.
  Predicate& predicate_to_call(Module& module, Cell functor) {
    if (Predicate** known = module.predicates.find(functor)) return **known;
    const Overdraft overdraft(account_, Purpose::start_call);
    return add_predicate(module, functor);
  }
  /// In the order of their first mention.
  std::span<const std::unique_ptr<Predicate>> predicates() const { return predicates_; }

  void define(Predicate& predicate);
  /// Erases its clauses and its declarations.
  void undefine(Predicate& predicate);
  /// Points a predicate's entry at the `link` stub, so that its next call looks for its definition.
  void unlink(Predicate& predicate);
  /// Unlinks every predicate outside the library and marks its code stale, because a name now means
  /// something else.
  void forget_links();
  /// Drops only what relies on the meaning of one name.
  void note_new_meaning(Predicate& predicate);

  /// `block` is laid out as Clause says.
  Clause& add_clause(Predicate& predicate, std::span<const Cell> block, bool has_body,
                     bool at_front, Origin origin);
  void erase(Clause& clause);
  Generation generation() const { return generation_; }

  /// Retires the tables that are half erased, or when memory is short, all that have an erasure.
  void compact_tables();
  /// Keeps the symbols that it holds through the next sweep.
  void mark() const;
  /// Call it after all marking. It frees the predicates whose names are about to be swept, unless a
  /// stack points to them. Returns false if it is sure that none went.
  bool forget_unnamed(Stacks stacks);

  Observer* observer = nullptr;
  Graveyard graveyard;  // before the predicates, which release their clauses to it

 private:
  Predicate& add_predicate(Module& module, Cell functor);
  void compact(Predicate& predicate);
  void forget_code(Predicate& predicate);
  void announce(Predicate& predicate) const {
    if (predicate.is_observed) [[unlikely]]
      observer->predicate_changed(predicate);
  }

  Symbols& symbols_;
  Account& account_;
  Foreign link_;
  Generation generation_ = 0;
  std::vector<std::unique_ptr<Module>> modules_;
  CellMap<Module*> modules_by_name_;
  std::vector<std::unique_ptr<Predicate>> predicates_;
};

}  // namespace mgu::core
