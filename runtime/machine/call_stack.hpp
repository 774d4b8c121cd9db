// Where a machine stood when it raised an exception or was stopped, as addresses in the code of
// clauses. Taking it allocates nothing. The clauses are looked up only if someone is told of the
// exception (interp/messages/backtrace.hpp). By then some may have been freed, so an address must
// be found in a live clause, and a predicate in the database, before it is read.
#pragma once

#include <span>

#include "runtime/machine/registers.hpp"

namespace mgu::core {

class CallStack {
 public:
  static constexpr std::size_t most_calls = 64;

  /// A continuation, and how many environments hold it.
  struct Return {
    const Word* address = nullptr;
    std::size_t count = 0;
  };

  /// What record() needs of the registers, which unwinding will overwrite.
  struct Position {
    explicit Position(const Registers& registers);

    const Word* instruction;
    const Predicate* callee;
    const Word* continuation;
    const Environment* environment;
  };

  /// Unless it is `whole`, it looks at only the newest few hundred environments.
  void record(const Position& position, bool whole, std::size_t argument = 0);
  void clear() {
    instruction_ = nullptr;
    callee_ = nullptr;
    continuation_ = {};
    call_count_ = return_count_ = argument_ = 0;
  }
  /// Notes what a query starts with, since its last call will leave no trace of that.
  void note_goal(Cell goal);
  void note_predicate(Cell functor) {
    goal_names_[0] = functor;
    name_count_ = 1;
  }

  /// The instruction that raised, or null if it was a predicate that a clause had called.
  const Word* instruction() const { return instruction_; }
  /// That predicate, or the one that the machine was about to enter; or null.
  const Predicate* callee() const { return callee_; }
  /// The argument of a built-in that is at fault, from 1; or 0.
  std::size_t argument() const { return argument_; }
  /// CP, with no address if that is in no clause. It is out of date if the clause of instruction()
  /// has an environment, since that holds its real continuation.
  const Return& continuation() const { return continuation_; }
  /// The different continuations in the environments, the innermost first.
  std::span<const Return> returns() const { return {returns_.data(), return_count_}; }
  /// The newest environments, as indices in returns().
  std::span<const std::uint8_t> calls() const { return {calls_.data(), call_count_}; }
  /// The functors in the query, the principal one first. It is empty if they were too many.
  std::span<const Cell> goal_names() const { return {goal_names_.data(), name_count_}; }

 private:
  const Word* instruction_ = nullptr;
  const Predicate* callee_ = nullptr;
  std::size_t argument_ = 0;
  Return continuation_;
  std::size_t call_count_ = 0;
  std::size_t return_count_ = 0;
  std::size_t name_count_ = 0;
  std::array<Cell, 24> goal_names_;
  std::array<std::uint8_t, most_calls> calls_;
  std::array<Return, most_calls> returns_;
};

}  // namespace mgu::core
