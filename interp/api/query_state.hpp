// An open query, and a prepared goal.
#pragma once

#include "interp/api/engine_state.hpp"

namespace mgu::detail {

/// The named variables of a goal. On a machine, they are the arguments of one compound.
struct Signature {
  std::vector<std::string> names;
  std::vector<std::size_t> results;                             // their positions
  std::vector<std::pair<std::size_t, std::size_t>> parameters;  // position and number from 0
  std::size_t parameter_count = 0;
};

struct ParsedGoal {
  core::Cell goal;
  core::Cell variables;
  std::shared_ptr<Signature> signature;
};

/// With 0 for `results`, any number will do.
ParsedGoal parse_goal(core::Machine& machine, RuntimeText goal, std::size_t results);

/// A goal compiled as the one clause of a hidden predicate.
class PreparedState {
 public:
  PreparedState(std::shared_ptr<EngineState> owner, RuntimeText goal, std::size_t results);
  PreparedState(const PreparedState&) = delete;
  PreparedState& operator=(const PreparedState&) = delete;
  ~PreparedState();

  std::shared_ptr<EngineState> engine;
  std::shared_ptr<const Signature> signature;
  core::Predicate* predicate = nullptr;
};

class QueryState {
 public:
  explicit QueryState(std::shared_ptr<EngineState> owner);

  /// `wrap` may put the goal inside another, and add variables of its own to the signature.
  void open(RuntimeText goal, std::size_t results, Parameters given,
            const std::function<void(core::Machine&, ParsedGoal&)>& wrap = {});
  /// The owner must keep `prepared` alive.
  void open(const PreparedState& prepared, Parameters given);

  Step step(const Slice& slice);
  void close();
  bool may_have_more() const;
  View result(std::size_t n);
  const Answer& answer();

  void set_limits(const Limits& limits) { given_ = left_ = limits; }

  bool at_answer = false;
  bool is_running = false;
  bool is_abandoned = false;  // its Query was destroyed while it ran

 private:
  void bind(core::Cell variables, Parameters given);
  core::Outcome run(const Slice& slice);
  Boundary& boundary();
  core::Cell variables() const { return arg_of(deref(machine_->root()), 0); }

  Limits given_;
  Limits left_;
  std::shared_ptr<EngineState> engine_;
  std::shared_ptr<const Signature> own_signature_;  // unless the goal is prepared
  const Signature* signature_ = nullptr;
  core::World::Lease machine_;
  std::vector<Term> host_variables_;  // among the arguments; the root has them on the heap
  std::optional<Boundary> boundary_;  // of the current answer
  std::optional<Answer> answer_;
};

}  // namespace mgu::detail
