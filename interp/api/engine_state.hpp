// What an Engine, its queries and its prepared goals share, and how errors leave it.
#pragma once

#include "interp/api/boundary.hpp"
#include "interp/load/interpreter.hpp"
#include "interp/syntax/lexer.hpp"
#include "mgu/engine.hpp"

namespace mgu::detail {

/// The operators, as an Answer keeps them.
struct Notation {
  bool iso;
  std::vector<std::pair<std::string, core::Operator>> operators;
};

struct HostBuiltin : core::Builtin {
  std::shared_ptr<HostPredicate> predicate;
};

/// Carries a host's bad_alloc past the machine, which would take it for its own.
struct ForeignException {
  std::exception_ptr exception;
};

class EngineState : public core::Interpreter, public std::enable_shared_from_this<EngineState> {
 public:
  explicit EngineState(Options options);

  /// Throws Misuse from inside a callback for input, output or diagnostics.
  void need_idle() const;
  std::shared_ptr<const Notation> notation();

  /// Runs a step for the host, and turns what the engine throws into what the API promises.
  template <class Step>
  auto for_host(Step step) {
    try {
      return step();
    } catch (...) {
      rethrow_for_host();
    }
  }
  /// The same for a step that builds on a machine, where the terms of a Fault are.
  template <class Step>
  auto for_host(core::Machine& machine, Step step) {
    return for_host([&] {
      try {
        return step();
      } catch (const core::Fault& fault) {
        throw error_from(machine, machine.error_term(fault));
      }
    });
  }
  /// Runs the host's code for the engine: an Error that it throws becomes throw/1.
  template <class Step>
  auto for_engine(Step step) {
    try {
      return step();
    } catch (...) {
      rethrow_for_engine(nullptr);
    }
  }
  [[noreturn]] void rethrow_for_engine(Boundary* boundary);
  /// A ball as an Error, with its sentence.
  static Error error_from(core::Machine& machine, core::Cell ball);

  Limits limits;
  std::deque<HostBuiltin> host_builtins;
  std::vector<core::Cell> spare_names;  // of the predicates of prepared goals that are gone
  std::size_t names_made = 0;

 private:
  template <class Result, class... Args>
  std::function<Result(Args...)> guarded(std::function<Result(Args...)> callback);
  [[noreturn]] void rethrow_for_host();

  bool in_callback_ = false;
  std::shared_ptr<const Notation> notation_;
  std::size_t notation_revision_ = 0;
};

/// What is left of some limits, from now.
core::Budget budget_for(core::World& world, std::optional<std::uint64_t> inferences,
                        std::optional<std::chrono::duration<double>> time);
core::Budget budget_for(core::World& world, const Limits& limits);

}  // namespace mgu::detail
