// What happens when the fuel runs out. Each call burns one unit, and that one test serves limits,
// pauses, wake-ups and all three collectors.
#include "runtime/machine/machine.hpp"

namespace mgu::core {
namespace {

constexpr std::int64_t calls_between_polls = 1024;
constexpr std::size_t largest_nursery = std::size_t{256} << 10U;  // cells; it should stay in cache
constexpr std::size_t idle_cells_kept = std::size_t{1} << 20U;

std::size_t distance(const Cell* from, const Cell* to) {
  return from < to ? static_cast<std::size_t>(to - from) : 0;
}

}  // namespace

const std::array<Word, 3> Machine::interrupt_return = {
    instruction(Opcode::native), Word{.native = resume_interrupted}, Word{.predicate = nullptr}};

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

void Machine::pay_for_stacks() {
  is_disturbed_ = true;
  set_paid_end(top);
  const std::size_t bytes = distance(stack_top(), trail_top) * sizeof(Cell);
  account.resize_stacks(std::exchange(paid_for_stacks_, bytes), bytes);
  ceiling_ = stack_top() - margin_;
}

/// In cells.
std::size_t Machine::room() const {
  const auto bytes =
      static_cast<std::size_t>(std::max<std::ptrdiff_t>(account.room_for_stacks(), 0));
  return std::min(bytes / sizeof(Cell), distance(top, ceiling_));
}

void Machine::manage_memory() {
  highest_top_ = std::max(highest_top_, top);
  lowest_stack_ = std::min(lowest_stack_, stack_top());
  highest_trail_ = std::max(highest_trail_, trail_top);
  pay_for_stacks();
  const auto stack_cells = [this] { return size() + distance(stack_top(), trail_top); };

  // Collecting at every call would make a large query quadratic.
  const bool forced = world.collect_always && size() + distance(stack_top(), end_) < 2048;
  // When clauses or buffers take up the room, what the heap kept last time may be garbage by now.
  const bool is_squeezed = size() > room() / 8 && room() + stack_cells() < least_share_;
  const bool collects = top >= collect_at || room() == 0 || is_squeezed || forced ||
                        (world.wants_symbol_sweep() && size() < world.symbol_threshold_ / 8);
  if (size() > largest_nursery * 2 && !std::exchange(has_large_pages_, true))
    prefer_large_pages(top, ceiling_);
  if (collects) {
    collect_garbage(*this);
    pay_for_stacks();
  }
  if (world.wants_reclaim() || world.collect_always) world.reclaim();
  if (collects) {
    const std::size_t live = stack_cells();
    if (room() <= live / 16) throw OutOfMemory();  // or it would do little but collect
    nursery_ = std::min(nursery_ * 2, largest_nursery);
    collect_at = top + std::min(std::max(nursery_, 2 * live), room() / 2);
    least_share_ = live + room() / 4 * 3;
  }
  credit_ = std::min(size(), account.limit() / sizeof(Cell) / 2);
  const std::size_t idle = distance(top, highest_top_) + distance(lowest_stack_, stack_top()) +
                           distance(trail_top, highest_trail_);
  if (idle > idle_cells_kept && idle > room()) release_pages();
}

void Machine::release_pages() {
  if (distance(top, highest_top_) > idle_cells_kept) {
    region_.discard(top, std::min(highest_top_, stack_top()));
    discard_marks();
    highest_top_ = top;
    has_large_pages_ = false;
    std::vector<Cell>().swap(scratch);
  }
  if (distance(lowest_stack_, stack_top()) + distance(trail_top, highest_trail_) >
      idle_cells_kept) {
    region_.discard(std::max(lowest_stack_, top), stack_top());
    region_.discard(trail_top, highest_trail_);
    lowest_stack_ = stack_top();
    highest_trail_ = trail_top;
  }
}

void Machine::wake() {
  for (Cell& var : woken) var = make(atoms::minus, {attributes(var), var});
  const Cell bindings = make_list(woken);
  woken.clear();
  interrupt(atoms::wake, bindings);
}

void Machine::interrupt(Cell name, Cell argument) {
  static constexpr std::size_t fixed_slots = 3;
  const Liveness& live = world.liveness(next);
  if (live.owns_frame) continuation = next;
  push_frame(fixed_slots + live.registers.size(), interrupt_return.data());
  Cell* slots = frame->slots();
  slots[0] = Cell::small(fixed_slots - 1 + live.registers.size());
  slots[1] = Cell::opaque(next);
  slots[2] = Cell::opaque(cut_level);
  std::ranges::transform(live.registers, slots + fixed_slots,
                         [this](std::size_t n) { return x[n]; });
  enter_system(name, {argument});
}

bool Machine::resume_interrupted(Machine& machine, Cell*) {
  const Cell* slots = machine.frame->slots();
  machine.next = slots[1].as_opaque<const Word>();
  machine.cut_level = slots[2].as_opaque<Choice>();
  slots += 3;
  for (const std::size_t n : machine.world.liveness(machine.next).registers)
    machine.x[n] = *slots++;
  machine.continuation = machine.frame->continuation;
  machine.frame = machine.frame->parent;
  return true;
}

// A woken goal may run under a guard, so in the general mode a guard saves its registers.
void Machine::push_guard(const Word* alternative) {
  const Liveness& live = world.liveness(alternative);
  Choice& guard = push_choice(alternative, live.registers.size() + 1);
  if (live.owns_frame) guard.continuation = alternative;
  guard.cells()[0] = Cell::opaque(cut_level);
  std::ranges::transform(live.registers, guard.cells() + 1, [this](std::size_t n) { return x[n]; });
}

void Machine::restore_guard() {
  const Cell* saved = choice->cells();
  cut_level = saved++->as_opaque<Choice>();
  for (const std::size_t n : world.liveness(choice->alternative).registers) x[n] = *saved++;
  frame = choice->frame;
  continuation = choice->continuation;
}

}  // namespace mgu::core
