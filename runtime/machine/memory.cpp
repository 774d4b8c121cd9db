// When a machine collects, what it pays the account, and which pages it gives back.
//
// The dispatch loop builds terms and pushes records with no test for room. A poll comes at least
// every 1,024 calls, and settles up for what was used since the last.
#include "runtime/machine/machine.hpp"
#include "runtime/machine/verifier.hpp"

namespace mgu::core {
namespace {

constexpr std::size_t largest_nursery = std::size_t{256} << 10U;   // cells; it should stay in cache
constexpr std::size_t most_extra_garbage = std::size_t{1} << 20U;  // cells

std::size_t distance(const Cell* from, const Cell* to) {
  return from < to ? static_cast<std::size_t>(to - from) : 0;
}

}  // namespace

void Machine::pay_for_stacks() {
  has_rare_state_ = true;
  // A built-in may have built a large term and then failed, which only this shows.
  growth_.highest_heap = std::max(growth_.highest_heap, heap().paid_end());
  heap().set_paid_end(heap().top);
  const std::size_t bytes = distance(stack_top(), store_.trail.top) * sizeof(Cell);
  runtime_.account().resize_stacks(std::exchange(growth_.paid_for_stacks, bytes), bytes);
  heap().set_ceiling(stack_top() - margin_cells);
}

/// In cells.
std::size_t Machine::room() const {
  const auto bytes =
      static_cast<std::size_t>(std::max<std::ptrdiff_t>(runtime_.account().room_for_stacks(), 0));
  return std::min(bytes / sizeof(Cell), distance(store_.heap.top, store_.heap.ceiling()));
}

void Machine::manage_memory() {
  Heap& heap = store_.heap;
  const Trail& trail = store_.trail;
  store_.leave_attributed_mode_if_done();
  idle_cells();  // notes how far each area has reached, before a collection lowers it
  unpark();
  pay_for_stacks();
  if (heap.mark_bytes() > room()) heap.clear_marks();
  const auto cells_in_use = [&] { return heap.size() + distance(stack_top(), trail.top); };

  // Collecting at every call would make a large query quadratic.
  const bool collect_always = runtime_.flags().collect_always;
  const bool forced = collect_always && heap.size() + distance(stack_top(), stack_end()) < 2048;
  // When clauses or buffers take up the room, what the heap kept last time may be garbage by now.
  const bool is_squeezed =
      heap.size() > room() / 8 && room() + cells_in_use() < growth_.least_share;
  // Garbage on the heap would keep its symbols through a sweep.
  const bool helps_sweep =
      runtime_.wants_symbol_sweep() && heap.size() < runtime_.symbol_threshold_ / 8;
  // Elsewhere a choice point may be open that the two modes would restore differently.
  const bool can_change_mode =
      store_.mode() == Mode::attributed && registers_.next->head.opcode == Opcode::execute;
  const bool collects = heap.top >= heap.collect_at || room() == 0 || is_squeezed || forced ||
                        helps_sweep || (can_change_mode && may_be_done_with_attributes());
  if (heap.size() > largest_nursery * 2 && !std::exchange(growth_.has_large_pages, true))
    prefer_large_pages(heap.top, heap.ceiling());
  if (collects) {
    if (!collect_garbage(*this) && can_change_mode) {
      store_.forget_attributes();
      growth_.vain_looks = 0;
    }
    growth_.survivors = heap.size();
    growth_.attributed_polls = 0;
    pay_for_stacks();
  }
  if (runtime_.wants_reclaim() || collect_always) runtime_.reclaim();
  if (has_checks && forced) assert_sound(*this);
  if (collects) {
    const std::size_t live = cells_in_use();
    if (room() <= live / 16) throw OutOfMemory();  // or it would do little but collect
    growth_.nursery = std::min(growth_.nursery * 2, largest_nursery);
    // Each collection marks all that lives. So it waits for garbage in proportion, and for more
    // while that is little memory.
    const std::size_t wait = 2 * live + std::min({4 * live, most_extra_garbage, room() / 16});
    heap.collect_at = heap.top + std::min(std::max(growth_.nursery, wait), room() / 2);
    growth_.least_share = live + room() / 4 * 3;
  }
  heap.set_credit(runtime_.account().credit_against_garbage(heap.size() * sizeof(Cell)));
  if (const std::size_t idle = idle_cells(); idle > room() / 2)
    release_pages(std::min(most_idle_cells, room() / 4 + 4096));
  runtime_.account().trim();
}

/// The attributed mode is the slowest, and only a collection can show that the last such variable
/// is gone. One is worth it after a stretch of work in proportion to what it would mark.
bool Machine::may_be_done_with_attributes() {
  constexpr unsigned most_halvings = 6;
  const std::size_t cells_for_a_poll = 2048U >> std::min(growth_.vain_looks, most_halvings);
  const std::size_t cost = std::min(growth_.survivors, heap().size()) + heap().size() / 64 +
                           distance(stack_top(), stack_end()) + 8192;
  if (++growth_.attributed_polls * cells_for_a_poll < cost) return false;
  ++growth_.vain_looks;
  return true;
}

/// The cells of pages that it has touched, and does not use now.
std::size_t Machine::idle_cells() {
  Cell* heap_top = heap().top;
  Cell* trail_top = store_.trail.top;
  growth_.highest_heap = std::max(growth_.highest_heap, heap_top);
  growth_.lowest_stack = std::min(growth_.lowest_stack, stack_top());
  growth_.highest_trail = std::max(growth_.highest_trail, trail_top);
  return distance(heap_top, growth_.highest_heap) + distance(growth_.lowest_stack, stack_top()) +
         distance(trail_top, growth_.highest_trail);
}

/// A query is about to wait, at an answer or a pause. All that wait may keep an eighth of the cap
/// as garbage and idle pages. Past that, this one gives its own back.
void Machine::park() {
  has_rare_state_ = true;
  unpark();
  growth_.survivors = std::min(growth_.survivors, heap().size());
  const std::size_t unswept = heap().size() - growth_.survivors;
  const std::size_t slack = unswept + idle_cells();
  if (runtime_.parked_cells_ + slack <= runtime_.account().limit() / sizeof(Cell) / 8) {
    runtime_.parked_cells_ += growth_.parked = slack;
    return;
  }
  // Unless much is new, collecting at every pause would be quadratic.
  if (unswept > growth_.survivors / 2 + distance(stack_top(), stack_end()) / 2 + 512) {
    collect_garbage(*this);
    growth_.survivors = heap().size();
  }
  pay_for_stacks();
  release_pages(1024);
}

void Machine::release_pages(std::size_t cells_kept) {
  Heap& heap = store_.heap;
  const Region& region = heap.areas().region();
  Cell* trail_top = store_.trail.top;
  if (heap.mark_bytes() > cells_kept) heap.clear_marks();
  if (distance(heap.top, growth_.highest_heap) > cells_kept) {
    // A huge page may reach past the highest cell that was used.
    region.discard(heap.top, growth_.has_large_pages ? std::min(growth_.lowest_stack, stack_top())
                                                     : std::min(growth_.highest_heap, stack_top()));
    growth_.highest_heap = heap.top;
    growth_.has_large_pages = false;
  }
  if (distance(growth_.lowest_stack, stack_top()) + distance(trail_top, growth_.highest_trail) >
      cells_kept) {
    region.discard(std::max(growth_.lowest_stack, heap.top), stack_top());
    region.discard(trail_top, growth_.highest_trail);
    growth_.lowest_stack = stack_top();
    growth_.highest_trail = trail_top;
  }
}

}  // namespace mgu::core
