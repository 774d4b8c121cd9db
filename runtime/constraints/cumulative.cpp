// cumulative/2, by a timetable. A task surely runs from its latest start to its earliest end. Those
// parts add up to a profile of the resource, and each task is kept out of where it would not fit.
#include "runtime/constraints/propagators.hpp"

namespace mgu::core::fd {
namespace {

enum Argument : std::uint8_t { goal_arg, limit_arg, first_task };
constexpr std::size_t task_size = 4;

struct Task {
  Task(Propagator self, std::size_t at)
      : start(self.var(at)),
        duration(self.var(at + 1)),
        end(self.var(at + 2)),
        use(self.var(at + 3)),
        sure_from(start.max()),
        sure_until(end.min()),
        height(use.min()) {}

  Var start;
  Var duration;
  Var end;
  Var use;
  // As they were when the profile was made.
  Int sure_from;
  Int sure_until;
  Int height;
};

/// The profile has this height from `time` until the next step.
struct Step {
  Int time;
  Int height;
};

WorkTable<Step> profile_of(Solver& solver, std::span<const Task> tasks) {
  WorkTable<Step> steps(solver.heap.account);
  steps.reserve(2 * tasks.size());
  for (const Task& task : tasks) {
    if (task.sure_from >= task.sure_until) continue;
    steps.push_back({task.sure_from, task.height});
    steps.push_back({task.sure_until, -task.height});
  }
  std::ranges::sort(steps, std::less(), &Step::time);
  std::size_t count = 0;
  for (Step change : steps) {
    if (count > 0) change.height = change.height + steps[count - 1].height;
    if (count > 0 && steps[count - 1].time == change.time) --count;
    steps[count++] = change;
  }
  steps.erase(steps.begin() + static_cast<std::ptrdiff_t>(count), steps.end());
  return steps;
}

bool fit(const Task& task, std::span<const Step> steps, Int limit) {
  const auto is_own = [&](std::size_t n) {
    return steps[n].time >= task.sure_from && steps[n].time < task.sure_until;
  };
  const auto is_full = [&](std::size_t n) {
    return !is_own(n) && steps[n].height + task.height > limit;
  };
  const Int length = task.duration.min();
  for (std::size_t n = 0; n + 1 < steps.size(); ++n) {
    if (is_own(n) && !task.use.at_most(limit - steps[n].height + task.height)) return false;
    if (is_full(n) && steps[n].time < task.start.min() + length &&
        !task.start.at_least(steps[n + 1].time))
      return false;
  }
  for (std::size_t n = steps.size(); n-- > 1;) {
    if (is_full(n - 1) && steps[n].time > task.end.max() - length &&
        !task.end.at_most(steps[n - 1].time))
      return false;
  }
  return true;
}

}  // namespace

bool post_cumulative(Solver& solver, Cell goal, Cell limit, std::span<const Cell> tasks) {
  const Propagator self = post_over(solver, Kind::cumulative, {goal, limit}, tasks, Event::bounds);
  for (std::size_t at = first_task; at < self.size(); at += task_size) {
    const Task task(self, at);
    if (!task.duration.at_least(solver.number(1)) ||
        !task.use.within({solver.number(0), solver.number(limit)}))
      return false;
  }
  return true;
}

bool run_cumulative(Propagator self) {
  Solver& solver = self.solver();
  WorkTable<Task> tasks(solver.heap.account);
  tasks.reserve(self.size() / task_size);
  for (std::size_t at = first_task; at < self.size(); at += task_size) tasks.emplace_back(self, at);
  const WorkTable<Step> steps = profile_of(solver, tasks);
  const Int limit = self.number(limit_arg);
  if (std::ranges::any_of(steps, [&](const Step& step) { return step.height > limit; }))
    return false;
  bool is_decided = true;
  for (const Task& task : tasks) {
    const bool was_placed = task.sure_from == task.start.min() && task.sure_until == task.end.max();
    if (was_placed && task.height == task.use.max()) continue;
    is_decided = false;
    solver.spend(4 * steps.size());
    if (!fit(task, steps, limit)) return false;
  }
  return !is_decided || self.retire();
}

}  // namespace mgu::core::fd
