// Fuel is how a query comes to look at its limits. Each call of a predicate burns one unit, and
// long work between two calls burns some in proportion. When it runs out, the machine polls: that
// one test serves limits, pauses, wake-ups and all the collectors.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

namespace mgu::core {

/// Hears that a built-in has burnt all the fuel. It throws if the work must stop.
class Supervisor {
 public:
  virtual void check_limits() = 0;

 protected:
  ~Supervisor() = default;
};

class Fuel {
 public:
  /// With no supervisor, nothing ever stops the work.
  explicit Fuel(Supervisor* supervisor) : supervisor_(supervisor) {}

  /// Burns the unit of one call. If there was none it returns false, and unburn() must follow.
  [[gnu::always_inline]] bool burn() { return --left_ >= 0; }
  void unburn() { ++left_; }
  /// For code that keeps the count in a register.
  std::int64_t& left() { return left_; }

  /// Counts a jump that can repeat with no call between: a return, or a turn to another branch of a
  /// clause. It returns false when there have been so many that the machine must poll.
  [[gnu::always_inline]] bool count_jump() { return --jumps_left_ >= 0; }
  std::int64_t& jumps_left() { return jumps_left_; }
  void restart_jumps(std::int64_t inferences) {
    jumps_left_ = jumps_between_polls;
    jumps_restarted_at_ = inferences;
  }
  /// What the jumps add to the count of inferences at a poll. A few for each call are free.
  std::int64_t charge_for_jumps(std::int64_t inferences) {
    if (jumps_left_ >= 0) return 0;
    const std::int64_t calls = inferences - jumps_restarted_at_;
    restart_jumps(inferences);
    if (calls * free_jumps_per_call >= jumps_between_polls) return 0;
    return jumps_between_polls / std::int64_t{steps_per_inference};
  }

  /// Charges for a stretch of work inside one built-in. A step is about a cell or a character.
  void spend(std::size_t steps) {
    if (steps < steps_per_inference) return;
    left_ -= static_cast<std::int64_t>(steps / steps_per_inference);
    if (left_ < 0 && supervisor_ != nullptr) supervisor_->check_limits();
  }
  /// The same, for a loop that calls this with its count of steps at each turn. It must skip
  /// no count, since most spend nothing.
  void tick(std::size_t step) {
    if (step % (4 * steps_per_inference) == 0) [[unlikely]]
      spend(4 * steps_per_inference);
  }

  /// Charges where nothing may be thrown. The next poll finds the debt.
  void owe(std::size_t steps) {
    counted_at_ += static_cast<std::int64_t>(steps / steps_per_inference);
  }

  /// Has the machine poll at the next call, without counting the rest of the fuel as burnt.
  void request_poll() { counted_at_ -= std::exchange(left_, 0); }
  void refill(std::int64_t calls) { left_ = counted_at_ = calls; }
  /// The units burnt since this was last asked.
  std::int64_t take_burnt() { return std::exchange(counted_at_, left_) - left_; }

 private:
  static constexpr std::size_t steps_per_inference = 256;
  static constexpr std::int64_t jumps_between_polls = 8192;
  static constexpr std::int64_t free_jumps_per_call = 8;

  std::int64_t left_ = 0;
  std::int64_t jumps_left_ = jumps_between_polls;
  std::int64_t counted_at_ = 0;
  std::int64_t jumps_restarted_at_ = 0;  // on the count of inferences
  Supervisor* supervisor_;
};

}  // namespace mgu::core
