// An engine's modules, predicates and clauses.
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

  /// Makes one that is not defined, if there is none.
  Predicate& predicate(Module& module, Cell functor) {
    Predicate** known = module.predicates.find(functor);
    return known != nullptr ? **known : add_predicate(module, functor);
  }
  /// The same when memory is full, since the call may be the one that makes room.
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
  /// Has the next call of a predicate work out its entry again.
  void unlink(Predicate& predicate);
  /// Drops every link between modules and all code, because a name now means something else.
  void forget_links();

  /// `block` is laid out as Clause says.
  Clause& add_clause(Predicate& predicate, std::span<const Cell> block, bool has_body,
                     bool at_front, Origin origin);
  void erase(Clause& clause);
  Generation generation() const { return generation_; }

  /// Retires the tables that are half erased, or when memory is short, all that have an erasure.
  void compact_tables();
  void mark() const;
  /// After all marking, frees the predicates whose names are about to go. Returns whether any did.
  bool forget_unnamed(Stacks stacks);

  Observer* observer = nullptr;
  Graveyard graveyard;  // before the predicates, which release their clauses to it

 private:
  Predicate& add_predicate(Module& module, Cell functor);
  void compact(Predicate& predicate);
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
