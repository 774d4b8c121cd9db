// Time: reading it, waiting, and the alarm behind call_with_time_limit/2.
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

bool sleep(Control call, Cell time) {
  need(types::number, atoms::number, time);
  const double seconds = time.is(types::real) ? float_value(call.symbols(), time)
                                              : static_cast<double>(need_integer(call, time));
  const Clock::time_point start = Clock::now();
  // Waiting costs inferences too, so that a limit on those alone still ends it.
  for (Seconds left(seconds); left.count() > 0 && Clock::now() < call.alarm();
       left = Seconds(seconds) - (Clock::now() - start)) {
    std::this_thread::sleep_for(std::min(left, Seconds(0.005)));
    call.request_poll();
    call.spend(std::size_t{1} << 20U);
  }
  return true;
}

/// Sets when time_limit_exceeded is thrown, in seconds from the engine's start; 0 for never.
bool swap_alarm(Control call, Cell old, Cell seconds) {
  const Clock::time_point start = call.engine().started();
  const double wanted = float_value(call.symbols(), need(types::real, atoms::float_, seconds));
  const double was = call.alarm() == no_deadline ? 0 : Seconds(call.alarm() - start).count();
  call.set_alarm(wanted > 0 && wanted < 1e9
                     ? start + std::chrono::duration_cast<Clock::duration>(Seconds(wanted))
                     : no_deadline);
  return call.unify(old, make_float(call.symbols(), was));
}

constexpr std::array table = {
    builtin<get_time>("get_time"),
    builtin<usage>("$usage"),
    builtin<sleep>("sleep"),
    builtin<swap_alarm>("$swap_alarm"),
};

}  // namespace

Builtins clock_builtins() { return table; }

}  // namespace mgu::core
