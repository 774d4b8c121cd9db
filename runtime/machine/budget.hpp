// Limits on a query or a load. Budgets nest: a query that a built-in runs spends its caller's too.
#pragma once

#include <chrono>
#include <cstdint>
#include <limits>
#include <optional>
#include <stop_token>

namespace mgu::core {

using Clock = std::chrono::steady_clock;

/// Ends a query. It is not a Prolog exception, so catch/3 never sees it.
struct Stop {
  enum Reason : std::uint8_t { inferences, time, cancelled, halt };

  Reason reason;
  std::optional<int> status{};  // of halt/1
};

struct Budget {
  static constexpr std::int64_t unlimited = std::numeric_limits<std::int64_t>::max();

  std::int64_t last_inference = unlimited;  // on the engine's count
  Clock::time_point deadline = Clock::time_point::max();
  std::stop_token stop;
  const Budget* outer = nullptr;

  bool is_late() const { return deadline != Clock::time_point::max() && Clock::now() >= deadline; }
};

inline const Budget no_budget;

}  // namespace mgu::core
