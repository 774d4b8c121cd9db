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

  Lease lease() {
    if (idle_count_ == 0) add_machine();
    return Lease(idle_[--idle_count_]);
  }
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
  std::int64_t check_budgets() {
    return budget_ == nullptr ? Budget::unlimited : check_each_budget();
  }

  /// Puts a budget in force while it lives.
  class Spending {
   public:
    Spending(World& world, Budget budget) : world_(world), budget_(std::move(budget)) {
      budget_.outer = std::exchange(world.budget_, &budget_);
    }
    Spending(const Spending&) = delete;
    Spending& operator=(const Spending&) = delete;
    ~Spending() { world_.budget_ = budget_.outer; }

   private:
    World& world_;
    Budget budget_;
  };

  /// A block for a short while. A small one is handed back, and keeps its room for the next.
  class Staging {
   public:
    explicit Staging(World& world) : block(std::move(world.spare_block_)), world_(world) {}
    Staging(const Staging&) = delete;
    Staging& operator=(const Staging&) = delete;
    ~Staging() {
      block.clear();
      if (block.capacity() <= 4096) world_.spare_block_.swap(block);
    }

    Block block;

   private:
    World& world_;
  };

  /// The definition that a call of this predicate would reach, or null.
  Predicate* definition_of(Machine& machine, Predicate& predicate) {
    return predicate.is_defined ? &predicate : resolve(machine, predicate);
  }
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
  bool collect_always = false;  // at every call, to find faults in the collectors

 protected:
  virtual void mark_roots() = 0;

 private:
  friend class Machine;

  static constexpr std::size_t least_symbol_threshold = std::size_t{1} << 20U;

  bool wants_symbol_sweep() const {
    return symbols.bytes_since_sweep() >= std::min(symbol_threshold_, account.room() / 2 + 4096);
  }

  std::int64_t check_each_budget();
  void add_machine();
  void remove_machine(Machine& machine);
  std::vector<std::span<const Cell>> stacks() const;

  Block spare_block_;
  std::vector<std::unique_ptr<Machine>> machines_;
  std::array<Machine*, 4> idle_{};
  std::size_t idle_count_ = 0;
  Machine* running_ = nullptr;
  std::size_t nesting_ = 0;
  const Budget* budget_ = nullptr;
  std::int64_t inferences_ = 0;
  OccursCheck occurs_check_ = OccursCheck::off;
  std::size_t symbol_threshold_ = least_symbol_threshold;
  std::unordered_map<const Word*, Liveness> liveness_;
};

}  // namespace mgu::core
