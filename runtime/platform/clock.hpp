// The clocks that the engine reads.
#pragma once

#include <chrono>

namespace mgu::core {

/// For limits and alarms: it never goes back.
using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

/// Stands for "no deadline".
constexpr Clock::time_point no_deadline = Clock::time_point::max();

/// The time of day, counted from the start of 1970.
std::chrono::nanoseconds time_since_epoch();
/// Seconds of processor time that the calling thread has used.
double thread_cpu_time();

}  // namespace mgu::core
