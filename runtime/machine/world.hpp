// What the queries of one engine share, and what the machine asks of the language above it.
#pragma once

#include <unordered_map>

#include "runtime/arith/arithmetic.hpp"
#include "runtime/database/database.hpp"
#include "runtime/database/liveness.hpp"
#include "runtime/machine/budget.hpp"
#include "runtime/term/order.hpp"
#include "runtime/unify/store.hpp"

namespace mgu::core {

class World {
  struct Return {
    void operator()(Machine* machine) const;
  };

 public:
  /// A machine on loan from the pool.
  using Lease = std::unique_ptr<Machine, Return>;

  explicit World(std::size_t memory);
  World(const World&) = delete;
  World& operator=(const World&) = delete;
  virtual ~World();

  Lease lease();
  Machine* running() const { return running_; }

  OccursCheck occurs_check() const { return occurs_check_; }
  void set_occurs_check(OccursCheck check);
  NumberOrder number_order() const {
    return iso ? NumberOrder::floats_first : NumberOrder::by_value;
  }

  const Liveness& liveness(const Word* code);
  /// Frees erased clauses and unused symbols if enough have gathered. Every term that C++ code
  /// holds must be on a machine or among the roots.
  void reclaim();
  bool wants_reclaim() const { return database.graveyard.wants_sweep() || wants_symbol_sweep(); }

  /// Memory has run out, so the next reclaim() sweeps the symbols whether or not any are new.
  void note_shortage() { symbol_threshold_ = 0; }

  /// The inferences made so far by all queries.
  std::int64_t inferences();
  /// Throws Stop if a budget is spent; else gives the inferences that all of them still allow.
  std::int64_t check_budgets();

  /// Puts a budget in force while it lives.
  class Spending {
   public:
    Spending(World& world, Budget budget);
    Spending(const Spending&) = delete;
    Spending& operator=(const Spending&) = delete;
    ~Spending() { world_.budget_ = budget_.outer; }

   private:
    World& world_;
    Budget budget_;
  };

  virtual std::unique_ptr<Code> compile(Machine& machine, const Clause& clause) = 0;
  /// The definition that a predicate stands for when it has none of its own, loaded if need be.
  /// For a built-in it is the predicate itself, with `builtin` set.
  virtual Predicate* resolve(Machine& machine, Predicate& predicate) = 0;
  /// Raises, or returns so that the call fails.
  virtual void report_unknown(Machine& machine, const Predicate& predicate) = 0;

  Account account;
  Symbols symbols;
  Database database;
  bool iso = false;
  Arithmetic arithmetic;
  Block staging;                // where a clause is assembled, kept for its capacity
  bool collect_always = false;  // at every call, to find faults in the collectors

 protected:
  virtual void mark_roots() = 0;

 private:
  friend class Machine;

  static constexpr std::size_t least_symbol_threshold = std::size_t{1} << 20U;

  bool wants_symbol_sweep() const {
    return symbols.bytes_since_sweep() >= std::min(symbol_threshold_, account.room() / 2 + 4096);
  }

  std::vector<std::unique_ptr<Machine>> machines_;  // on loan
  std::vector<std::unique_ptr<Machine>> idle_;
  Machine* running_ = nullptr;
  std::size_t nesting_ = 0;
  const Budget* budget_ = nullptr;
  std::int64_t inferences_ = 0;
  OccursCheck occurs_check_ = OccursCheck::off;
  std::size_t symbol_threshold_ = least_symbol_threshold;
  std::unordered_map<const Word*, Liveness> liveness_;
};

}  // namespace mgu::core
