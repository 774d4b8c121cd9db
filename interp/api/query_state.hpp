// An open query. A short one should cost a few hundred instructions, so an engine keeps the state
// of the last for the next, and all that few queries need is in Extras.
#pragma once

#include "interp/api/current_streams.hpp"
#include "interp/api/goal.hpp"

namespace mgu::detail {

class QueryState final : private core::Supervisor {
 public:
  /// A new query, with a machine and the engine's limits. `owner` keeps the engine alive.
  template <class Owner>
  static Cursor make(EngineState& engine, const std::shared_ptr<Owner>& owner);
  /// Ends the query, and takes the state from its Cursor.
  static void discard(QueryState* query) noexcept;

  void open(ParsedGoal parsed, Parameters given);
  /// The owner must keep `prepared` alive.
  void open(const PreparedState& prepared, Parameters given);
  core::Machine& machine() const { return *machine_; }

  Step step(const Slice* slice);
  Step step_or_end(const Slice& slice);
  /// Throws what a cleanup raises.
  void close();
  void commit();
  bool may_have_more() const { return machine_ && (!at_answer || machine_->has_alternatives()); }
  View result(std::size_t n);
  const Answer& answer();
  void set_limits(const Limits& limits);

  bool at_answer = false;

 private:
  struct Extras {
    Limits given;
    Limits left;
    Signature signature;               // unless the goal is prepared
    std::vector<Term> host_variables;  // among the arguments; the root has them on the heap
    std::optional<Answer> answer;
    std::exception_ptr ending;  // the exception that ended the query
    bool has_ended_in_step = false;
    /// When the conversion that is under way last took its time from the limits.
    std::optional<core::Clock::time_point> conversion_clock;
  };

  Extras& extras();
  void drop_extras() noexcept;
  core::Cell* new_root();
  void bind(core::Cell* variables, Parameters given);
  core::Cell keep_host_variables(const Marshaller& values);
  template <class Work>
  void under_limits(Work work);
  core::Outcome run(const Slice* slice);
  core::Outcome run_with_limits(const Slice* slice);
  /// For conversions, which run outside the machine.
  void check_limits() override;
  Step step_when_closed() const;
  void admit_undefined_answer();
  void need_defined_answer() const;
  [[noreturn]] void close_and_rethrow();
  void run_cleanups(bool is_out_of_time);
  void close_with_cleanups();
  void close_quietly() noexcept;
  void warn_of_cleanup(const std::exception& error);
  Marshaller& marshaller();
  void relate_host_variables();
  /// The goal's variables, and then a list of the host's.
  std::span<core::Cell> root() const {
    return {machine_->root().address(core::Tag::structure) + 1, signature_->names.size() + 1};
  }

  EngineState* engine_ = nullptr;
  std::shared_ptr<void> owner_;
  const Signature* signature_ = nullptr;
  core::Lease machine_;
  std::optional<Marshaller> marshaller_;  // of the current answer
  std::unique_ptr<Extras> extras_;
  CurrentStreams streams_;
  bool is_running_ = false;
  bool is_abandoned_ = false;  // its Query was destroyed while it ran
};

/// `wrap` may put the goal inside another, and add variables of its own.
Cursor open_query(EngineState& engine, RuntimeText goal, std::size_t results, Parameters given,
                  const std::function<void(core::Machine&, ParsedGoal&)>& wrap);

template <class Owner>
Cursor QueryState::make(EngineState& engine, const std::shared_ptr<Owner>& owner) {
  if (!engine.spare_query_) engine.spare_query_ = std::make_unique<QueryState>();
  QueryState& query = *engine.spare_query_;
  query.engine_ = &engine;
  query.machine_ = engine.runtime().lease();
  query.streams_.inherit(engine.interpreter().streams());
  query.owner_ = owner;
  Cursor cursor(engine.spare_query_.release());
  if (engine.has_limits_) query.set_limits(engine.limits());
  return cursor;
}

}  // namespace mgu::detail
