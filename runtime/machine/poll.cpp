// What happens when the fuel runs out. Each call burns one unit, and that one test serves limits,
// pauses, wake-ups and all three collectors.
#include "runtime/machine/machine.hpp"

namespace mgu::core {
namespace {

constexpr std::int64_t calls_between_polls = 1024;

}  // namespace

void Machine::check_limits() {
  if (world.running_ != this) count_fuel();
  world.check_budgets();
}

/// Then there is nothing to collect, and many queries end before their second poll.
bool Machine::has_barely_begun() const {
  return !is_disturbed_ && choice == bottom_ && frame == bottom_->frame && size() < 64;
}

/// Returns false to pause.
bool Machine::poll(const Budget& slice) {
  current = nullptr;
  count_fuel();
  const std::int64_t allowed = world.check_budgets();
  if (allowed == 0) {
    ++world.inferences_;  // so the budget stays spent, even if a host swallows the Stop
    throw Stop{Stop::inferences};
  }
  const std::int64_t in_slice = slice.last_inference - world.inferences_;
  if (in_slice <= 0 || slice.is_late()) return false;
  if (alarm_ != Clock::time_point::max() && Clock::now() >= alarm_) {
    alarm_ = Clock::time_point::max();
    throw Ball{atoms::time_limit_exceeded};
  }
  if (!woken.empty()) wake();
  if (!has_barely_begun() || world.collect_always || world.wants_reclaim()) manage_memory();
  fuel = fuel_granted =
      std::min({allowed, in_slice, world.collect_always ? 1 : calls_between_polls});
  return true;
}

}  // namespace mgu::core
