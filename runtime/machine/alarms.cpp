// call_with_time_limit/2 and call_with_inference_limit/3, and the shields that keep them out of
// setups and cleanups.
//
// An alarm is set for as long as its choice point exists, and is looked at whenever the budgets
// are. So it can interrupt a built-in, a load, or a query that a host predicate runs.
//
// setup_call_cleanup/3 promises that once its setup has run, its cleanup will. So both run behind a
// shield, another such choice point, and an older alarm waits until that is gone. But it waits only
// for `shield_grace`, or a cleanup that never ends would outlast every limit.
#include "runtime/machine/machine.hpp"

namespace mgu::core {
namespace {

constexpr std::chrono::seconds shield_grace(1);

bool unwatch_and_fail(Machine& machine, Cell*) {
  machine.unwatch();
  return false;
}

bool succeed(Machine&, Cell*) { return true; }

}  // namespace

Cell Machine::push_alarm(Clock::time_point time) {
  make_room_for_one(alarms_);
  push_retry(unwatch_and_fail, {});
  add_watch(Watch::alarm);
  const Clock::time_point earliest =
      alarms_.empty() ? time : std::min(time, alarms_.back().earliest);
  alarms_.push_back({registers_.choice, time, earliest, shield_count_});
  ++runtime_.alarm_count_;
  return level();
}

Cell Machine::push_shield() {
  push_retry(unwatch_and_fail, {});
  add_watch(Watch::shield);
  ++shield_count_;
  return level();
}

/// The machine is about to enter hooks::run_cleanups or hooks::unwind.
void Machine::shield_cleanups() {
  push_continuation(continuation_code<succeed, 0, true>.data(), std::array{push_shield()});
}

bool Machine::enter_cleanups(Cell goals) {
  shield_cleanups();
  return enter(hooks::run_cleanups, {goals});
}

void Runtime::check_alarms() {
  bool is_inner_shielded = false;
  for (Machine* machine = running_; machine != nullptr; machine = machine->outer_) {
    machine->check_alarms(is_inner_shielded);
    is_inner_shielded = is_inner_shielded || machine->is_shielded();
  }
}

bool Runtime::is_past_an_alarm() const {
  for (const Machine* machine = running_; machine != nullptr; machine = machine->outer_) {
    if (!machine->alarms_.empty() && machine->alarms_.back().earliest <= Clock::now()) return true;
  }
  return false;
}

void Machine::check_alarms(bool is_inner_shielded) {
  if (alarms_.empty()) return;
  const Clock::time_point now = Clock::now();
  for (std::size_t n = alarms_.size(); n-- > 0 && alarms_[n].earliest <= now;) {
    SetAlarm& alarm = alarms_[n];
    if (alarm.time > now) continue;
    if (is_inner_shielded || shield_count_ > alarm.older_shields) {
      alarm.grace_end = std::min(alarm.grace_end, now + shield_grace);
      if (now >= alarm.grace_end) throw Alarm{this, n};
    } else {
      alarm.grace_end = no_deadline;
      if (!alarm.has_rung) throw Alarm{this, n};
    }
  }
}

std::int64_t Machine::set_inference_alarm(std::int64_t last) {
  has_rare_state_ = true;
  heap().fuel.request_poll();
  inference_alarm_shields_ = shield_count_;
  return std::exchange(inference_alarm_, last);
}

/// Returns the calls that may be made before the next look.
std::int64_t Machine::check_inference_alarm() {
  const std::int64_t left = inference_alarm_ - runtime_.inferences_;
  if (left > 0) return left;
  if (shield_count_ > inference_alarm_shields_) return 1;
  inference_alarm_ = Budget::unlimited;
  throw Ball{atoms::inference_limit_exceeded};
}

// An alarm rings once, so a goal may catch it and go on.
void Machine::ring(const Alarm& alarm) {
  if (alarm.number < alarms_.size()) {
    alarms_[alarm.number].has_rung = true;
    alarms_[alarm.number].grace_end = no_deadline;
  }
  set_ball(atoms::time_limit_exceeded);
}

}  // namespace mgu::core
