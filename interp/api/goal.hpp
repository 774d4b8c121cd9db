// A goal from the host, read from its text and perhaps compiled.
#pragma once

#include "interp/api/engine_state.hpp"

namespace mgu::detail {

/// The named variables of a goal.
struct Signature {
  std::vector<std::string> names;
  std::vector<std::size_t> results;                             // their positions
  std::vector<std::pair<std::size_t, std::size_t>> parameters;  // position and number from 0
  std::size_t parameter_count = 0;
};

struct ParsedGoal {
  core::Cell goal;
  std::vector<core::Cell> variables;
  Signature signature;
};

/// With 0 for `results`, any number will do.
ParsedGoal parse_goal(core::Machine& machine, RuntimeText goal, std::size_t results);

[[noreturn]] void reject_count(std::string_view what, std::size_t in_goal, std::size_t in_code);

/// A goal compiled as the one clause of a hidden predicate, whose arguments are its variables.
class PreparedState {
 public:
  PreparedState(std::shared_ptr<EngineState> owner, RuntimeText goal, std::size_t results);
  PreparedState(const PreparedState&) = delete;
  PreparedState& operator=(const PreparedState&) = delete;
  ~PreparedState();

  /// Adds the predicate for a goal to an interpreter.
  static core::Predicate& define(core::Machine& machine, core::Cell name,
                                 std::span<const core::Cell> variables, core::Cell body);
  /// The name of the Nth, from 0.
  static core::Cell name_for(core::Symbols& symbols, std::size_t n);

  std::shared_ptr<EngineState> engine;
  std::size_t place = 0;  // among the engine's
  Signature signature;
  core::Predicate* predicate = nullptr;
};

}  // namespace mgu::detail
