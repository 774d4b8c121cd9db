// Where a machine stood when it raised an exception, as addresses in the code of clauses. Taking it
// is a short walk that allocates nothing. The clauses are looked up only if a host is told of the
// exception (interp/api/backtrace.hpp). By then some may have been freed, so an address must be
// found in a live clause before it is read.
#pragma once

#include <span>

#include "runtime/machine/stack.hpp"

namespace mgu::core {

class CallStack {
 public:
  static constexpr std::size_t most_calls = 64;

  void record(const Word* instruction, const Word* continuation, const Environment* environment);
  void clear() {
    instruction_ = continuation_ = nullptr;
    count_ = 0;
  }

  /// The instruction that raised, or null if it was a predicate that a clause had called.
  const Word* instruction() const { return instruction_; }
  /// CP, or null if that is in no clause. It is out of date if the clause of instruction() has an
  /// environment, since that holds its real continuation.
  const Word* continuation() const { return continuation_; }
  /// The continuations in the environments, the innermost first.
  std::span<const Word* const> callers() const { return {callers_.data(), count_}; }

 private:
  const Word* instruction_ = nullptr;
  const Word* continuation_ = nullptr;
  std::size_t count_ = 0;
  std::array<const Word*, most_calls> callers_;
};

}  // namespace mgu::core
