#include "runtime/machine/machine.hpp"

#include <utility>

namespace mgu::core {
namespace {

constexpr std::size_t first_nursery = 4096;
constexpr std::size_t first_allowance = 256;

// A query does not keep what it has borrowed of the heap while it waits at an answer.
constexpr std::array answer_code = {
    instruction(Opcode::poll_if_due),
    instruction(Opcode::finish, static_cast<std::size_t>(Exit::answer))};
constexpr Word exhausted_code =
    instruction(Opcode::finish, static_cast<std::size_t>(Exit::exhausted));

bool call_goal(Machine& machine, Cell* args) {
  return machine.call(args[0], *args[1].as_opaque<Module>());
}

}  // namespace

constinit const Budget no_budget;

/// Makes a machine the running one, and hands the count of inferences over and back.
class Machine::Running {
 public:
  explicit Running(Machine& machine) : runtime_(machine.runtime_), outer_(runtime_.running_) {
    machine.outer_ = outer_;
    if (outer_ != nullptr) {
      outer_->count_fuel();
      outer_->heap().fuel.request_poll();
    }
    ++runtime_.nesting_;
    runtime_.running_ = &machine;
  }
  Running(const Running&) = delete;
  Running& operator=(const Running&) = delete;
  [[gnu::always_inline]] ~Running() {
    runtime_.running_->count_fuel();
    runtime_.running_ = outer_;
    --runtime_.nesting_;
  }

 private:
  Runtime& runtime_;
  Machine* outer_;
};

[[gnu::cold]] Machine::Machine(Runtime& runtime)
    : store_(runtime.symbols(), runtime.account(), runtime.account().limit() / sizeof(Cell) / 2 * 3,
             margin_cells, this),
      runtime_(runtime),
      watches_(runtime.account()),
      ball_(runtime.account()),
      growth_{.highest_heap = heap().base(),
              .lowest_stack = stack_end(),
              .highest_trail = store_.trail.begin()} {
  store_.set_occurs_check(runtime.flags().occurs_check);
  registers_.x[spare_register] = atoms::nil;
  auto* first = reinterpret_cast<Environment*>(stack_end()) - 1;
  *first = {nullptr, answer_code.data()};
  // The first cell of the heap is never used. The next are globals(), conditions() and stamp().
  constexpr std::size_t kept = 4;
  Cell* base = heap().base();
  bottom_ = reinterpret_cast<ChoicePoint*>(reinterpret_cast<Cell*>(first) - kept) - 1;
  *bottom_ = {bottom_, &exhausted_code,    base + kept, store_.trail.top,
              first,   answer_code.data(), kept};
  for (std::size_t n = 1; n < kept; ++n) {
    base[n] = atoms::nil;
    bottom_->cells()[n] = Cell::ref(base + n);
  }
  registers_.watched = bottom_;
  reset();
  runtime.account().resize_stacks(0, sizeof(Machine));
}

[[gnu::cold]] Machine::~Machine() {
  runtime_.account().resize_stacks(sizeof(Machine) + growth_.paid_for_stacks, 0);
}

void Machine::reset() {
  count_fuel();
  store_.trail.undo_to(store_.trail.begin());
  growth_.highest_heap = std::max(growth_.highest_heap, heap().top);
  heap().top = bottom_->heap_top;
  globals() = root() = atoms::nil;
  registers_.environment = bottom_->environment;
  registers_.continuation = answer_code.data();
  set_choice(bottom_);
  registers_.next = &exhausted_code;
  registers_.callee = nullptr;
  if (has_rare_state_ || store_.mode() == Mode::attributed ||
      heap().paid_end() != heap().top + first_allowance) [[unlikely]]
    clear_rare_state();
}

/// The slow half of reset(). Most queries leave no cleanup, alarm, exception or attributed variable
/// behind, and stay within their first allowance of heap.
[[gnu::noinline]] void Machine::clear_rare_state() {
  while (has_watches()) unwatch();
  if (watches_.capacity() > 64) WorkTable<Watch>(runtime_.account()).swap(watches_);
  unpark();
  uncaught_ = false;
  raised_in_.clear();
  rethrown_at_ = nullptr;
  inference_alarm_ = Budget::unlimited;
  store_.forget_attributes();
  growth_.nursery = first_nursery;
  growth_.least_share = growth_.survivors = growth_.attributed_polls = growth_.vain_looks = 0;
  heap().collect_at = heap().top + first_nursery;
  heap().set_credit(0);
  Block(runtime_.account()).swap(ball_);
  pay_for_stacks();
  release_pages(std::min(most_idle_cells, runtime_.account().limit() / sizeof(Cell) / 32));
  heap().set_paid_end(heap().top + first_allowance);
  has_rare_state_ = false;
}

// The goal waits in an environment, so that an error in it is raised inside run().
void Machine::start(Cell goal, Module& module) {
  static constexpr std::array code = {instruction(Opcode::load, 0, 0),
                                      instruction(Opcode::load, 1, 1), instruction(Opcode::foreign),
                                      Word{.foreign = call_goal}, Word{.predicate = nullptr}};
  push_continuation(answer_code.data(), std::array{goal, Cell::opaque(&module)});
  registers_.next = code.data();
  heap().fuel.restart_jumps(runtime_.inferences_);
  raised_in_.note_goal(goal);
  uncaught_ = false;
}

[[gnu::always_inline]] inline Outcome Machine::run_until_fault(const Budget& slice) {
  // The fuel that is left, even from another query, will do unless a poll has work waiting.
  const bool must_poll =
      &slice != &no_budget || runtime_.budget_ != nullptr || runtime_.wants_reclaim();
  for (Exit exit = must_poll ? Exit::poll : Exit::other_mode; exit != Exit::exhausted;) {
    if (exit == Exit::answer) {
      registers_.next = &fail_code;
      if (has_rare_state_) park();
      return Outcome::answer;
    }
    registers_.faulting = nullptr;
    if (exit == Exit::poll && !poll(slice)) {
      park();
      return Outcome::paused;
    }
    exit = runtime_.runners_[static_cast<std::size_t>(store_.mode())](*this);
  }
  return uncaught_ ? Outcome::exception : Outcome::no_more;
}

Outcome Machine::run(const Budget& slice) {
  if (runtime_.nesting_ >= Runtime::Nesting::most) [[unlikely]] {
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
    } catch (const Alarm& alarm) {
      if (alarm.machine != this) throw;
      ring(alarm);
    } catch (const std::bad_alloc&) {
      set_memory_ball();
    } catch (const Stop& stop) {
      has_rare_state_ = true;
      if (stop.reason != Stop::halt) raised_in_.record(CallStack::Position(registers_), true);
      throw;
    }
  } while (unwind());
  return Outcome::exception;
}

bool Machine::close() {
  registers_.environment = bottom_->environment;
  registers_.next = registers_.continuation = &exhausted_code;
  store_.woken.clear();
  rethrown_at_ = nullptr;
  cut_to(bottom_);
  uncaught_ = false;
  return registers_.next == &exhausted_code || run() != Outcome::exception;
}

std::span<Cell> Machine::load_arguments(std::span<const Cell> args,
                                        std::initializer_list<Cell> more) {
  Cell* x = registers_.x.data();
  return {x, std::ranges::copy(more, std::ranges::copy(args, x).out).out};
}

bool Machine::enter(const Hook& hook, std::initializer_list<Cell> args) {
  MGU_ASSERT(args.size() == hook.arity);
  load_arguments({}, args);
  return enter(runtime_.predicate_for(hook));
}

ChoicePoint& Machine::push_choice(const Word* alternative, std::size_t cells) {
  const Registers& now = registers_;
  auto* pushed = push_position<ChoicePoint>(now.environment, now.choice, cells);
  *pushed = {now.choice,      alternative,      heap().top, store_.trail.top,
             now.environment, now.continuation, cells};
  set_choice(pushed);
  return *pushed;
}

void Machine::push_retry(Foreign retry, std::span<const Cell> cells) {
  ChoicePoint& pushed = push_choice(&retry_code, cells.size() + 2);
  Cell* saved = pushed.cells();
  for (const Cell cell : cells) *saved++ = cell;
  // A function may have any address, so it is kept as a number.
  saved[0] = Cell::small(reinterpret_cast<std::uintptr_t>(retry));
  saved[1] = Cell::opaque(registers_.callee);
}

Foreign Machine::retry_of(ChoicePoint& choice) {
  if (choice.alternative != &retry_code) return nullptr;
  return reinterpret_cast<Foreign>(choice.cells()[choice.count - 2].small_value());
}

Cell* Machine::push_environment(std::size_t slots, const Word* then) {
  auto* pushed = push_position<Environment>(registers_.environment, registers_.choice, slots);
  *pushed = {registers_.environment, registers_.continuation};
  registers_.environment = pushed;
  registers_.continuation = then;
  return pushed->slots();
}

void Machine::push_continuation(const Word* code, std::span<const Cell> cells) {
  Cell* slots = push_environment(cells.size(), code);
  for (const Cell cell : cells) *slots++ = cell;
}

void Machine::watch(std::unique_ptr<Resource> resource) {
  const Watch::Kind kind = resource ? Watch::holds_resource : Watch::cleanup;
  add_watch(kind, std::move(resource));
}

void Machine::add_watch(Watch::Kind kind, std::unique_ptr<Resource> resource) {
  try {
    watches_.push_back({registers_.choice, kind, std::move(resource)});
  } catch (...) {
    pop_choice();
    throw;
  }
  registers_.watched = registers_.choice;
  has_rare_state_ = true;
}

std::unique_ptr<Resource> Machine::unwatch() {
  MGU_ASSERT(has_watches());
  std::unique_ptr<Resource> resource = std::move(watches_.back().resource);
  if (watches_.back().kind == Watch::shield) --shield_count_;
  if (watches_.back().kind == Watch::alarm) {
    alarms_.pop_back();
    --runtime_.alarm_count_;
  }
  watches_.pop_back();
  registers_.watched = watches_.empty() ? bottom_ : watches_.back().choice;
  return resource;
}

Resource* Machine::resource_at(Cell level) const {
  if (watches_.empty() || !level.is_small()) return nullptr;
  const auto* wanted = level.as_opaque<ChoicePoint>();
  auto found = watches_.end() - 1;
  if (found->choice != wanted)
    found =
        std::ranges::lower_bound(watches_.begin(), found, wanted, std::greater<>(), &Watch::choice);
  return found->choice == wanted ? found->resource.get() : nullptr;
}

[[gnu::cold]] void Machine::list_code_holders(std::vector<std::span<const Cell>>& stacks) {
  code_in_use_ = {Cell::opaque(registers_.next), Cell::opaque(registers_.continuation),
                  Cell::opaque(registers_.callee)};
  stacks.emplace_back(code_in_use_);
  stacks.emplace_back(stack_top(), stack_end());
}

void Machine::mark_symbols() {
  Symbols& symbols = runtime_.symbols();
  symbols.mark({heap().base(), heap().top});
  symbols.mark({stack_top(), store_.trail.top});  // the trail begins where the stack ends
  symbols.mark(registers_.x);
  symbols.mark(ball_);
  for (const Watch& entry : watches_) {
    if (entry.resource) entry.resource->mark(symbols);
  }
}

}  // namespace mgu::core
