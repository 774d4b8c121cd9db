// Time: reading it, waiting, and call_with_time_limit/2.
#include <thread>

#include "interp/builtins/arguments.hpp"

namespace mgu::core {
namespace {

bool get_time(Call call, Cell stamp) {
  return call.unify(stamp, make_float(call.symbols(), Seconds(time_since_epoch()).count()));
}

/// Processor seconds, seconds since the engine started, inferences, and bytes in use.
bool usage(Call call, Cell cpu, Cell wall, Cell inferences, Cell memory) {
  return call.unify(cpu, make_float(call.symbols(), thread_cpu_time())) &&
         call.unify(wall, make_float(call.symbols(),
                                     Seconds(Clock::now() - call.engine().started()).count())) &&
         call.unify(inferences, Cell::small(call.runtime().inferences())) &&
         call.unify(memory, Cell::small(call.account().used()));
}

double need_seconds(Call call, Cell time) {
  need(types::number, atoms::number, time);
  return time.is(types::real) ? float_value(call.symbols(), time)
                              : static_cast<double>(need_integer(call, time));
}

bool sleep(Control call, Cell time) {
  const double seconds = need_seconds(call, time);
  const Clock::time_point start = Clock::now();
  // Waiting costs inferences too, so that a limit on those alone still ends it.
  for (Seconds left(seconds); left.count() > 0; left = Seconds(seconds) - (Clock::now() - start)) {
    std::this_thread::sleep_for(std::min(left, Seconds(0.005)));
    call.request_poll();
    call.spend(std::size_t{1} << 20U);
  }
  return true;
}

bool succeed(Call) { return true; }

bool call_with_time_limit(Control call, Cell limit, Cell goal) {
  const double seconds = need_seconds(call, limit);
  if (seconds <= 0) return call.raise(atoms::time_limit_exceeded);
  const Clock::time_point time =
      Clock::now() + std::chrono::duration_cast<Clock::duration>(Seconds(std::min(seconds, 1e9)));
  call.commit_then<foreign<succeed>>(call.push_alarm(time));
  return call.solve(goal, call.module());
}

bool is_out_of_time(Call call) { return call.runtime().is_past_an_alarm(); }

constexpr std::array table = {
    builtin<is_out_of_time>("$is_out_of_time"),
    builtin<get_time>("get_time"),
    builtin<usage>("$usage"),
    builtin<sleep>("sleep"),
    builtin<call_with_time_limit>("call_with_time_limit", "+0"),
};

}  // namespace

Builtins clock_builtins() { return table; }

}  // namespace mgu::core
