// When a machine collects, what it pays the account, and which pages it gives back.
#include "runtime/machine/machine.hpp"

namespace mgu::core {
namespace {

constexpr std::size_t largest_nursery = std::size_t{256} << 10U;  // cells; it should stay in cache
constexpr std::size_t idle_cells_kept = std::size_t{1} << 20U;

std::size_t distance(const Cell* from, const Cell* to) {
  return from < to ? static_cast<std::size_t>(to - from) : 0;
}

}  // namespace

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

}  // namespace mgu::core
