#pragma once

#include "interp/api/engine_state.hpp"

namespace mgu::detail {

struct AnswerData {
  std::vector<Answer::Binding> equations;  // the results, then any for cycles
  std::size_t result_count = 0;
  std::vector<bool> is_cyclic;  // by result
  std::vector<Term> pending;
  std::unordered_map<Term, std::string> names;
  std::shared_ptr<const Notation> notation;
  Limits limits;  // what the query had left
};

/// `values` has a cell for each of the names, and `pending` is a list of goals.
std::shared_ptr<AnswerData> make_answer(EngineState& engine, Marshaller& marshaller,
                                        std::span<const std::string> names,
                                        std::span<const core::Cell> values, core::Cell pending);

}  // namespace mgu::detail
