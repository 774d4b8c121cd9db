#include "runtime/machine/machine.hpp"

#include <utility>

namespace mgu::core {
namespace {

// The most that heap and stack can grow between two polls.
constexpr std::size_t margin_cells = std::size_t{4} << 20U;
constexpr std::size_t first_nursery = 4096;
constexpr std::size_t first_allowance = 256;

// A query does not keep what it has borrowed of the heap while it waits at an answer.
constexpr std::array answer_code = {
    instruction(Opcode::poll_if_full),
    instruction(Opcode::finish, static_cast<std::size_t>(Exit::answer))};
constexpr Word exhausted_code =
    instruction(Opcode::finish, static_cast<std::size_t>(Exit::exhausted));
constexpr Word retry_code = instruction(Opcode::retry_native);

constexpr std::array loops = {dispatch<Mode::plain>, dispatch<Mode::checked>,
                              dispatch<Mode::general>};

bool call_goal(Machine& machine, Cell* args) {
  return machine.call(args[0], *args[1].as_opaque<Module>());
}

}  // namespace

/// Makes a machine the running one, and hands the count of inferences over and back.
class Machine::Running {
 public:
  explicit Running(Machine& machine) : world_(machine.world), outer_(world_.running_) {
    if (outer_ != nullptr) {
      outer_->count_fuel();
      outer_->request_poll();
    }
    ++world_.nesting_;
    world_.running_ = &machine;
  }
  Running(const Running&) = delete;
  Running& operator=(const Running&) = delete;
  [[gnu::always_inline]] ~Running() {
    world_.running_->count_fuel();
    world_.running_ = outer_;
    --world_.nesting_;
  }

 private:
  World& world_;
  Machine* outer_;
};

Machine::Machine(World& owner)
    : Store(owner.symbols, owner.account, owner.account.limit() / sizeof(Cell) / 2 * 3,
            margin_cells),
      world(owner),
      x{},
      ball_(owner.account),
      highest_top_(base_),
      lowest_stack_(end_),
      highest_trail_(end_) {
  x[spare_register] = atoms::nil;
  // The first cell of the heap is never used; the second holds the global variables.
  frame = reinterpret_cast<Frame*>(end_) - 1;
  *frame = {nullptr, answer_code.data()};
  bottom_ = reinterpret_cast<Choice*>(reinterpret_cast<Cell*>(frame) - 2) - 1;
  *bottom_ = {bottom_, &exhausted_code, base_ + 2, trail_top, frame, answer_code.data(), 2};
  bottom_->cells()[1] = Cell::ref(base_ + 1);
  watched = bottom_;
  reset();
  account.resize_stacks(0, sizeof(Machine));
}

Machine::~Machine() { account.resize_stacks(sizeof(Machine) + paid_for_stacks_, 0); }

void Machine::reset() {
  count_fuel();
  undo_to(end_);
  highest_top_ = std::max(highest_top_, top);
  top = bottom_->heap_top;
  globals() = root() = atoms::nil;
  frame = bottom_->frame;
  continuation = answer_code.data();
  set_choice(bottom_);
  next = &exhausted_code;
  current = nullptr;
  if (is_disturbed_ || has_attributed || paid_end != top + first_allowance) [[unlikely]]
    settle();
}

/// Undoes what few queries do.
[[gnu::noinline]] void Machine::settle() {
  while (has_cleanups()) unwatch();
  alarm_ = Clock::time_point::max();
  woken.clear();
  has_attributed = uncaught_ = false;
  update_mode();
  nursery_ = first_nursery;
  collect_at = top + nursery_;
  credit_ = least_share_ = 0;
  Block(account).swap(ball_);
  release_pages();
  pay_for_stacks();
  set_paid_end(top + first_allowance);
  is_disturbed_ = false;
}

void Machine::set_occurs_check(OccursCheck check) {
  if (check != occurs_check) loose = Cell::marker(loose.payload() + 1);
  occurs_check = check;
  update_mode();
}

// The goal waits in a frame, so that an error in it is raised inside run().
void Machine::start(Cell goal, Module& module) {
  static constexpr std::array code = {instruction(Opcode::load, 0, 0),
                                      instruction(Opcode::load, 1, 1), instruction(Opcode::native),
                                      Word{.native = call_goal}, Word{.predicate = nullptr}};
  push_frame(2, answer_code.data());
  frame->slots()[0] = goal;
  frame->slots()[1] = Cell::opaque(&module);
  next = code.data();
  uncaught_ = false;
}

[[gnu::always_inline]] inline Outcome Machine::run_until_fault(const Budget& slice) {
  // The fuel that is left, even from another query, will do unless a poll has work waiting.
  const bool must_poll = &slice != &no_budget || world.budget_ != nullptr || world.wants_reclaim();
  for (Exit exit = must_poll ? Exit::poll : Exit::other_mode; exit != Exit::exhausted;) {
    if (exit == Exit::answer) {
      next = &fail_code;
      return Outcome::answer;
    }
    if (exit == Exit::poll && !poll(slice)) return Outcome::paused;
    exit = loops[static_cast<std::size_t>(mode)](*this);
  }
  return uncaught_ ? Outcome::exception : Outcome::no_more;
}

Outcome Machine::run(const Budget& slice) {
  if (world.nesting_ == max_nesting) [[unlikely]] {
    set_ball(resource_error(atoms::nesting));
    return Outcome::exception;
  }
  const Running running(*this);
  do {
    try {
      return run_until_fault(slice);
    } catch (const Fault& fault) {
      set_ball(fault);
    } catch (const Ball& ball) {
      set_ball(ball.term);
    } catch (const std::bad_alloc&) {
      set_memory_ball();
    }
  } while (unwind());
  return Outcome::exception;
}

void Machine::close() {
  frame = bottom_->frame;
  next = continuation = &exhausted_code;
  woken.clear();
  cut_to(bottom_);
  if (next != &exhausted_code) run();
}

Choice& Machine::push_choice(const Word* alternative, std::size_t cells) {
  auto* pushed = push_position<Choice>(frame, choice, cells);
  *pushed = {choice, alternative, top, trail_top, frame, continuation, cells};
  set_choice(pushed);
  return *pushed;
}

Choice& Machine::push_retry(Native retry, std::span<const Cell> cells) {
  Choice& pushed = push_choice(&retry_code, cells.size() + 2);
  Cell* saved = std::copy(cells.begin(), cells.end(), pushed.cells());
  // A function may have any address, so it is kept as a number.
  saved[0] = Cell::small(reinterpret_cast<std::uintptr_t>(retry));
  saved[1] = Cell::opaque(current);
  return pushed;
}

void Machine::push_frame(std::size_t slots, const Word* then) {
  auto* pushed = push_position<Frame>(frame, choice, slots);
  *pushed = {frame, continuation};
  frame = pushed;
  continuation = then;
}

void Machine::watch(std::unique_ptr<Resource> resource) {
  try {
    watches_.push_back({choice, std::move(resource)});
  } catch (...) {
    pop_choice();
    throw;
  }
  watched = choice;
  is_disturbed_ = true;
}

std::unique_ptr<Resource> Machine::unwatch() {
  std::unique_ptr<Resource> resource = std::move(watches_.back().resource);
  watches_.pop_back();
  watched = watches_.empty() ? bottom_ : watches_.back().choice;
  return resource;
}

void Machine::list_code_holders(std::vector<std::span<const Cell>>& stacks) {
  code_in_use_ = {Cell::opaque(next), Cell::opaque(continuation), Cell::opaque(current)};
  stacks.emplace_back(code_in_use_);
  stacks.emplace_back(stack_top(), end_);
}

void Machine::mark_symbols() {
  symbols.mark({base_, top});
  symbols.mark({stack_top(), trail_top});
  symbols.mark(x);
  symbols.mark(ball_);
  for (const Watch& entry : watches_) {
    if (entry.resource) entry.resource->mark(symbols);
  }
}

}  // namespace mgu::core
