// What an Engine, its queries and its prepared goals share, and how errors leave it.
#pragma once

#include "interp/api/marshaller.hpp"
#include "interp/load/interpreter.hpp"
#include "mgu/engine.hpp"

namespace mgu::detail {

/// The operators, as an Answer keeps them.
struct Notation {
  bool iso;
  std::vector<std::pair<std::string, core::Operator>> operators;
};

/// Carries a host's bad_alloc past the machine, which would take it for its own.
struct ForeignException {
  std::exception_ptr exception;
};

/// The goals that an engine has prepared. Each is a predicate with a name of its own.
struct PreparedGoals {
  std::vector<PreparedState*> live;
  std::vector<core::Cell> spare_names;  // of those that are gone
};

struct ImageState {
  Options options;  // the loader's, less its callbacks
  std::unique_ptr<core::Interpreter> frozen;
  std::shared_ptr<const void> host_predicates;
};

class EngineState : public std::enable_shared_from_this<EngineState> {
 public:
  explicit EngineState(Options options, std::shared_ptr<const ImageState> image = nullptr);
  EngineState(const EngineState&) = delete;
  EngineState& operator=(const EngineState&) = delete;
  ~EngineState();

  core::Interpreter& interpreter() { return *interpreter_; }
  core::Program& program() { return interpreter_->program(); }
  core::Runtime& runtime() { return interpreter_->runtime(); }
  core::Database& database() { return interpreter_->database(); }
  core::Symbols& symbols() { return interpreter_->symbols(); }
  core::Account& account() { return interpreter_->account(); }
  /// Frees erased clauses and unused symbols, if enough have gathered.
  [[gnu::always_inline]] void tidy() {
    if (runtime().wants_reclaim()) runtime().reclaim();
  }

  /// For each query or load, unless it is given its own.
  const Limits& limits() const { return options_.limits; }
  void set_limits(const Limits& limits) {
    options_.limits = limits;
    has_limits_ = limits.inferences || limits.time || limits.stop.stop_possible();
  }

  bool use(const core::Part& part);
  bool marks_undefined() const { return options_.marks_undefined; }

  // images.cpp
  std::shared_ptr<const ImageState> make_image();
  void reset();

  /// Throws Misuse from inside a callback for input, output or diagnostics.
  void need_idle() const {
    if (in_callback_) reject_reentry();
  }
  std::shared_ptr<const Notation> notation();

  /// Runs a step for the host, and turns what the engine throws into what the API promises.
  template <class Step>
  auto for_host(Step step) {
    const core::FloatingPointMode::ForEngine standard(floating_point);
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
  /// For a step that has no effect if it throws. If memory is short, it is tried once more.
  template <class Step>
  auto with_room(Step step) {
    for (bool may_retry = true;; may_retry = false) {
      try {
        return step();
      } catch (...) {
        make_room_or_rethrow(may_retry);
      }
    }
  }
  /// If the error is a shortage of memory, frees every unused clause and symbol.
  bool make_room_after(const Error& error);
  /// Runs the host's code for the engine: an Error that it throws becomes throw/1.
  template <class Step>
  auto for_engine(Step step) {
    try {
      const core::FloatingPointMode::ForHost hosts_own(floating_point);
      return step();
    } catch (...) {
      rethrow_for_engine(nullptr);
    }
  }
  [[noreturn]] void rethrow_for_engine(Marshaller* marshaller);
  [[noreturn]] void rethrow_for_host();
  /// A ball as an Error, with its sentence.
  Error error_from(core::Machine& machine, core::Cell ball);
  /// Throws the exception that ended a machine's query.
  [[noreturn]] void throw_ball(core::Machine& machine);

  core::FloatingPointMode floating_point;
  void* wrapper = nullptr;  // see Binding

  /// The machine that the innermost Query::step() is running, and the slice that a Pause ends.
  struct Stepped {
    const core::Machine* machine = nullptr;
    core::Budget* slice = nullptr;
  } stepped;

 private:
  core::Runtime* image_runtime() const { return image_ ? &image_->frozen->runtime() : nullptr; }
  friend class QueryState;
  friend class PreparedState;

  template <class Result, class... Args>
  Result call_back(const std::function<Result(Args...)>& callback,
                   std::type_identity_t<Args>... args);
  template <class Result, class... Args>
  std::function<Result(Args...)> wrap_callback(const std::function<Result(Args...)>& callback);
  std::function<std::string()> wrap_input();
  /// One that no query has touched.
  std::unique_ptr<core::Interpreter> new_interpreter();
  void set_argv(core::Program& program) const;
  // images.cpp
  bool undo_changes();
  void start_anew();
  Term term_for_ball(core::Machine& machine, core::Cell ball);
  void make_room_or_rethrow(bool may_retry);
  [[noreturn]] static void reject_reentry();

  /// What a reset puts back.
  struct Beginning {
    core::SimpleFlags flags;
    core::TextForm double_quotes;
    bool converts_characters;
    std::size_t operators;  // their revision
  };

  Options options_;
  std::shared_ptr<const ImageState> image_;
  Beginning beginning_{};
  std::unique_ptr<core::Interpreter> interpreter_;
  bool has_limits_;
  bool in_callback_ = false;
  std::unique_ptr<QueryState> spare_query_;
  PreparedGoals prepared_;
  std::shared_ptr<const Notation> notation_;
  std::size_t notation_revision_ = 0;
};

core::Clock::time_point deadline_after(std::chrono::duration<double> time);

/// What is left of some limits, from now.
inline core::Budget budget_for(core::Runtime& runtime, const Slice& slice) {
  core::Budget budget;
  if (slice.inferences) {
    const std::uint64_t most = std::min<std::uint64_t>(*slice.inferences, INT64_MAX / 2);
    budget.last_inference = runtime.inferences() + static_cast<std::int64_t>(most);
  }
  if (slice.time) budget.deadline = deadline_after(*slice.time);
  return budget;
}

inline core::Budget budget_for(core::Runtime& runtime, const Limits& limits) {
  core::Budget budget = budget_for(runtime, Slice{limits.inferences, limits.time});
  budget.stop = limits.stop;
  return budget;
}

}  // namespace mgu::detail
