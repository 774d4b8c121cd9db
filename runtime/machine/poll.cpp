// What happens when the fuel runs out. Each call burns one unit, and that one test serves limits,
// pauses, wake-ups and all three collectors.
#include "runtime/machine/machine.hpp"

namespace mgu::core {
namespace {

constexpr std::int64_t calls_between_polls = 1024;

/// No shallow choice point is open at a call or a retry, so another goal may run first.
bool is_call(Word instruction) {
  const Opcode opcode = instruction.head.opcode;
  return opcode == Opcode::execute || opcode == Opcode::retry_foreign;
}

}  // namespace

void Machine::check_limits() {
  if (runtime_.running_ != this) count_fuel();
  runtime_.check_budgets();
}

/// A query that has barely begun has nothing to collect, and many end before their second poll.
bool Machine::has_barely_begun() const {
  return !has_rare_state_ && registers_.choice == bottom_ &&
         registers_.environment == bottom_->environment && store_.heap.size() < 64;
}

/// Returns false to pause.
bool Machine::poll(const Budget& slice) {
  registers_.callee = nullptr;
  count_fuel();
  runtime_.inferences_ += heap().fuel.charge_for_jumps(runtime_.inferences_);
  std::int64_t allowed = runtime_.check_budgets();
  if (allowed == 0) {
    ++runtime_.inferences_;  // so the budget stays spent, even if a host swallows the Stop
    throw Stop{Stop::inferences};
  }
  if (inference_alarm_ != Budget::unlimited) allowed = std::min(allowed, check_inference_alarm());
  if (!store_.woken.empty()) {
    wake();
  } else if (is_call(*registers_.next) && !is_shielded()) {
    if (const Cell goal = runtime_.take_timer()) interrupt(hooks::call, goal);
  }
  const std::int64_t in_slice = slice.last_inference - runtime_.inferences_;
  if (in_slice <= 0 || slice.is_late()) return false;
  const bool collect_always = runtime_.flags().collect_always;
  if (!has_barely_begun() || collect_always || runtime_.wants_reclaim()) manage_memory();
  heap().fuel.refill(std::min({allowed, in_slice, collect_always ? 1 : calls_between_polls}));
  return true;
}

}  // namespace mgu::core
