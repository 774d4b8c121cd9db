// Limits on a query or a load. Budgets nest: a query that a built-in runs spends its caller's too.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>

#include "mgu/stop_token.hpp"
#include "runtime/platform/clock.hpp"

namespace mgu::core {

/// Ends a query. It is not a Prolog exception, so catch/3 never sees it.
struct Stop {
  enum Reason : std::uint8_t { inferences, time, cancelled, halt };

  Reason reason;
  std::optional<int> status{};  // of halt/1
};

/// An alarm of call_with_time_limit/2 is due. It passes through whatever runs inside the machine
/// that set it, as a Stop does, and there becomes the exception time_limit_exceeded.
struct Alarm {
  const void* machine;
  std::size_t number;  // among that machine's alarms
};

/// How long the cleanups of a query may go on after it has run out of time, or been cancelled.
constexpr std::chrono::milliseconds cleanup_grace(200);

struct Budget {
  static constexpr std::int64_t unlimited = std::numeric_limits<std::int64_t>::max();

  std::int64_t last_inference = unlimited;  // on the engine's count
  Clock::time_point deadline = no_deadline;
  StopToken stop{};
  /// If set, `stop` takes effect only after `cleanup_grace`, and this says when that ends.
  mutable std::optional<Clock::time_point> grace_end{};
  bool is_outermost = false;  // the budgets around it do not count
  const Budget* outer = nullptr;

  bool is_late() const { return deadline != no_deadline && Clock::now() >= deadline; }
};

extern const Budget no_budget;

}  // namespace mgu::core
