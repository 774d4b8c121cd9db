#include "runtime/platform/clock.hpp"

#include <ctime>

namespace mgu::core {

std::chrono::nanoseconds time_since_epoch() {
  return std::chrono::system_clock::now().time_since_epoch();
}

double thread_cpu_time() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) * 1e-9;
}

}  // namespace mgu::core
