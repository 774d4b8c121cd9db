// Time: reading it, waiting, call_with_time_limit/2, and the timer under alarm/3.
#include <thread>

#include "interp/builtins/arguments.hpp"
#include "interp/load/loader.hpp"

namespace mgu::core {
namespace {

bool get_time(Call call, Cell stamp) {
  return call.unify(stamp, make_float(call.symbols(), Seconds(time_since_epoch()).count()));
}

double seconds_running(Call call) {
  return Seconds(Clock::now() - call.engine().started()).count();
}

/// Processor seconds, seconds since the engine started, inferences, and bytes in use.
bool usage(Call call, Cell cpu, Cell wall, Cell inferences, Cell memory) {
  return call.unify(cpu, make_float(call.symbols(), thread_cpu_time())) &&
         call.unify(wall, make_float(call.symbols(), seconds_running(call))) &&
         call.unify(inferences, Cell::small(call.runtime().inferences())) &&
         call.unify(memory, Cell::small(call.account().used()));
}

double need_seconds(Call call, Cell time) {
  need(types::number, atoms::number, time);
  return time.is(types::real) ? float_value(call.symbols(), time)
                              : static_cast<double>(need_integer(call, time));
}

/// `end` is as seconds_running() counts.
bool sleep_until(Control call, Cell end) {
  for (double left = 0; (left = need_seconds(call, end) - seconds_running(call)) > 0;) {
    std::this_thread::sleep_for(Seconds(std::min(left, 0.005)));
    // Waiting costs inferences too, so that a limit on those alone still ends it.
    call.request_poll();
    call.spend(std::size_t{1} << 20U);
    if (const Cell goal = call.runtime().take_timer()) {
      call.then<foreign<sleep_until>>(end);
      return call.enter(hooks::call, {goal});
    }
  }
  return true;
}

bool sleep(Control call, Cell time) {
  return sleep_until(call,
                     make_float(call.symbols(), seconds_running(call) + need_seconds(call, time)));
}

Clock::time_point after(double seconds) {
  return Clock::now() +
         std::chrono::duration_cast<Clock::duration>(Seconds(std::clamp(seconds, 0.0, 1e9)));
}

/// Has lib/library/time.pl look at its alarms after so many seconds, or with `never` not at all.
bool set_timer(Call call, Cell delay) {
  call.runtime().set_timer(delay.is_atom() ? no_deadline : after(need_seconds(call, delay)),
                           call.symbols().pin(call.atom("$ring_alarms")));
  return true;
}

/// An alarm waits for that to end, since the program must not see or spoil such a load.
bool is_loading_library(Call call) {
  return call.engine().loading() != nullptr && call.engine().loading()->settings.is_library;
}

bool succeed(Call) { return true; }

bool call_with_time_limit(Control call, Cell limit, Cell goal) {
  const double seconds = need_seconds(call, limit);
  if (seconds <= 0) return call.raise(atoms::time_limit_exceeded);
  call.commit_then<foreign<succeed>>(call.push_alarm(after(seconds)));
  return call.solve(goal, call.module());
}

bool is_out_of_time(Call call) { return call.runtime().is_past_an_alarm(); }

constexpr std::array table = {
    builtin<is_out_of_time>("$is_out_of_time"),
    builtin<get_time>("get_time"),
    builtin<usage>("$usage"),
    builtin<sleep>("sleep"),
    builtin<set_timer>("$set_timer"),
    builtin<is_loading_library>("$is_loading_library"),
    builtin<call_with_time_limit>("call_with_time_limit", "+0"),
};

}  // namespace

Builtins clock_builtins() { return table; }

}  // namespace mgu::core
