// What a built-in may do. Call is for any, and Control for one that steers the machine.
#pragma once

#include "interp/load/interpreter.hpp"
#include "runtime/machine/goals.hpp"
#include "runtime/machine/linker.hpp"
#include "runtime/unify/unifier.hpp"

namespace mgu::core {

/// One call of a built-in. It is a pointer's size: pass it by value.
class Call {
 public:
  explicit Call(Machine& machine) : machine_(machine) {}

  /// The predicate that was called, and the module that called it.
  Predicate& predicate() const { return *machine_.callee(); }
  Module& module() const { return *predicate().module; }

  // ---- Terms

  Store& store() const { return machine_.store(); }
  Heap& heap() const { return machine_.heap(); }
  Symbols& symbols() const { return heap().symbols; }

  bool unify(Cell a, Cell b) const { return core::unify(store(), a, b); }
  Cell new_var() const { return heap().new_var(); }
  Cell atom(std::string_view text) const { return symbols().atom(text); }
  std::string_view text(Cell symbol) const { return symbols().text(symbol); }
  Cell make(Cell name, std::span<const Cell> args) const { return heap().make(name, args); }
  Cell make(Cell name, std::initializer_list<Cell> args) const { return heap().make(name, args); }
  Cell make_list(std::span<const Cell> items, Cell tail = atoms::nil) const {
    return heap().make_list(items, tail);
  }
  /// Applies an evaluable of two arguments.
  Cell calculate(Cell name, Cell a, Cell b) const {
    return runtime().arithmetic().apply(heap(), name, a, b);
  }
  Cell strip_module(Cell term, Module*& module) const {
    return core::strip_module(heap(), database(), term, module);
  }
  /// The values of b_setval/2, which are this query's own.
  Cell& query_globals() const { return machine_.globals(); }
  Resource* resource_at(Cell level) const { return machine_.resource_at(level); }

  // ---- Limits

  Account& account() const { return heap().account; }
  /// An empty table for the work of this call.
  Cells cells() const { return Cells(account()); }
  /// See Fuel. These throw if the query must stop.
  void spend(std::size_t steps) const { heap().spend(steps); }
  void tick(std::size_t step) const { heap().tick(step); }
  std::int64_t set_inference_alarm(std::int64_t last) const {
    return machine_.set_inference_alarm(last);
  }
  /// Has the machine look for garbage and changed flags at its next call.
  void request_poll() const { heap().fuel.request_poll(); }

  // ---- The engine

  Interpreter& engine() const { return Interpreter::of(machine_); }
  Program& program() const { return engine().program(); }
  Runtime& runtime() const { return machine_.runtime(); }
  Database& database() const { return runtime().database(); }
  bool is_iso() const { return runtime().flags().iso; }

 protected:
  Machine& machine() const { return machine_; }

 private:
  Machine& machine_;
};

/// A function that returns bool here gives what the built-in should return.
class Control : public Call {
 public:
  using Call::Call;

  // ---- What runs next

  /// The goal, as call/1 would run it.
  bool solve(Cell goal, Module& module) const { return machine().call(goal, module); }
  bool enter(const Hook& hook, std::initializer_list<Cell> args) const {
    return machine().enter(hook, args);
  }
  /// When that succeeds, `Next` is called with these cells. It must not ask for predicate().
  template <Foreign Next, std::same_as<Cell>... Slots>
  void then(Slots... cells) const {
    machine().push_continuation(continuation_code<Next, sizeof...(Slots)>.data(),
                                std::array<Cell, sizeof...(Slots)>{cells...});
  }
  /// The same, after removing the choice point at `level` and all that are newer.
  template <Foreign Next, std::same_as<Cell>... Slots>
  void commit_then(Cell level, Slots... cells) const {
    machine().push_continuation(continuation_code<Next, sizeof...(Slots), true>.data(),
                                std::array{level, cells...});
  }
  bool solve_catching(Cell goal, Cell catcher, Cell recovery) const {
    return machine().call_catching(goal, catcher, recovery);
  }
  bool raise(Cell ball) const { return machine().raise(ball); }

  // ---- More solutions

  /// On backtracking, `retry` is called with these cells. Push before binding anything.
  void push_retry(Foreign retry, std::initializer_list<Cell> cells) const {
    machine().push_retry(retry, cells);
  }
  /// Offers each clause that may match a head to `Try(machine, clause, args)`. After the head's
  /// arguments, `args` has the cells of `more`.
  template <auto Try>
  bool search_clauses(Predicate& predicate, Cell head, std::initializer_list<Cell> more) const {
    const std::span<Cell> args = machine().load_arguments(args_of(head), more);
    return ClauseSearch<Try>::start(machine(), predicate, args.data(), args.size());
  }
  /// See Machine for these.
  void watch(std::unique_ptr<Resource> resource) const { machine().watch(std::move(resource)); }
  std::unique_ptr<Resource> unwatch() const { return machine().unwatch(); }
  Cell level() const { return machine().level(); }
  void cut_to_level(Cell level) const { machine().cut_to_level(level); }
  void cut_newest() const { machine().cut_newest(); }
  bool enter_cleanups(Cell goals) const { return machine().enter_cleanups(goals); }
  Cell push_alarm(Clock::time_point time) const { return machine().push_alarm(time); }
  Cell push_shield() const { return machine().push_shield(); }
  /// The cells that then<Next>() was given, if that is what runs when this call succeeds.
  template <Foreign Next, std::size_t Slots>
  const Cell* waiting_for() const {
    return machine().continuation_cells(continuation_code<Next, Slots>.data());
  }
};

}  // namespace mgu::core
