// Limits on a query or a load. Budgets nest: a query that a built-in runs spends its caller's too.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <stop_token>

#include "runtime/platform/clock.hpp"

namespace mgu::core {

/// Ends a query. It is not a Prolog exception, so catch/3 never sees it.
struct Stop {
  enum Reason : std::uint8_t { inferences, time, cancelled, halt };

  Reason reason;
  std::optional<int> status{};  // of halt/1
};

struct Budget {
  static constexpr std::int64_t unlimited = std::numeric_limits<std::int64_t>::max();

  std::int64_t last_inference = unlimited;  // on the engine's count
  Clock::time_point deadline = no_deadline;
  std::stop_token stop;
  const Budget* outer = nullptr;

  bool is_late() const { return deadline != no_deadline && Clock::now() >= deadline; }
};

inline const Budget no_budget;

}  // namespace mgu::core
