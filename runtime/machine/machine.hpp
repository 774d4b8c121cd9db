// One query's machine: a store, a stack, registers, and the means by which built-ins steer them.
#pragma once

#include "runtime/machine/frames.hpp"
#include "runtime/machine/world.hpp"
#include "runtime/term/fault.hpp"

namespace mgu::core {

/// The dispatch loop is compiled once for each, so a program pays only for what it uses.
enum class Mode : std::uint8_t {
  plain,
  checked,  // the occurs check is on
  general,  // there are attributed variables
};

/// Why the dispatch loop returned.
enum class Exit : std::uint8_t { answer, exhausted, poll, other_mode };

enum class Outcome : std::uint8_t { answer, no_more, paused, exception };

/// Something that lives as long as a choice point does.
class Resource {
 public:
  Resource() = default;
  Resource(const Resource&) = delete;
  Resource& operator=(const Resource&) = delete;
  virtual ~Resource() = default;

  virtual void mark(Symbols&) const {}
};

class Machine final : public Store {
 public:
  /// How deep queries may run inside one another, through host predicates and loading.
  static constexpr std::size_t max_nesting = 64;

  explicit Machine(World& owner);
  Machine(const Machine&) = delete;
  Machine& operator=(const Machine&) = delete;
  ~Machine() override;

  // ---- For whoever runs a query.

  /// Sets up a call of a goal, or of a predicate whose arguments are in the registers.
  void start(Cell goal, Module& module);
  void start(Predicate& predicate) { enter(predicate); }
  /// Goes on to the next answer. It pauses when `slice` is spent, and throws Stop when one of the
  /// world's budgets is.
  Outcome run(const Budget& slice = no_budget);
  /// Adds what it has burnt to the world's count of inferences.
  void count_fuel() { world.inferences_ += std::exchange(fuel_granted, fuel) - fuel; }
  bool has_alternatives() const { return choice != bottom_; }
  /// The exception that ended the query.
  Cell load_ball();
  /// error(Formal, Context).
  Cell error_term(const Fault& fault);
  /// Cuts the query, and runs the cleanup goals that are due. What they raise is dropped.
  void close();
  bool has_cleanups() const { return !watches_.empty(); }
  /// A term that the collector keeps and updates, such as the query's variables.
  Cell& root() { return bottom_->cells()[0]; }
  /// The values of b_setval/2, as a list.
  Cell& globals() { return *bottom_->cells()[1].target(); }

  // ---- For built-ins. All but the first few are for those of kind `control` alone.

  /// The module of the caller.
  Module& context() const { return *current->module; }
  /// Removes `Module:` from the front of a term, and sets `module` to the innermost.
  Cell strip_module(Cell term, Module*& module) {
    term = deref(term);
    return has_functor(term, atoms::colon, 2) ? strip_modules(term, module) : term;
  }
  /// ISO 7.6.2: checks the control constructs in a goal, and wraps its variables in call/1.
  /// A bar becomes a semicolon.
  Cell to_body(Cell goal);

  /// The machine enters this goal next, with `extra` arguments added.
  bool call(Cell goal, Module& module, std::span<const Cell> extra = {});
  bool enter(Predicate& predicate) {
    next = predicate.again.data();
    return true;
  }
  /// Enters a predicate of the library that the machine relies on.
  bool enter_system(Cell name, std::initializer_list<Cell> args);
  /// On backtracking, calls `retry` with these cells. Push before binding anything.
  Choice& push_retry(Native retry, std::span<const Cell> cells);
  Choice& push_retry(Native retry, std::initializer_list<Cell> cells) {
    return push_retry(retry, std::span(cells));
  }
  void push_frame(std::size_t slots, const Word* then);
  void pop_choice() { set_choice(choice->previous); }
  /// Ties a resource to the newest choice point. With none, that point's first cell is a goal to
  /// run when it is cut away or unwound.
  void watch(std::unique_ptr<Resource> resource);
  /// Takes back the newest of those, whose choice point has just been resumed.
  std::unique_ptr<Resource> unwatch();
  /// Cuts back to a choice point; what is due to be cleaned up runs before `next`.
  void cut_to(Choice* target);
  /// catch/3 and throw/1.
  bool call_catching(Cell goal, Cell catcher, Cell recovery);
  bool raise(Cell ball);
  /// When time_limit_exceeded is to be raised.
  Clock::time_point alarm() const { return alarm_; }
  void set_alarm(Clock::time_point time) {
    is_disturbed_ = true;
    alarm_ = time;
  }
  void update_mode() {
    mode = occurs_check == OccursCheck::off ? Mode::plain : Mode::checked;
    if (has_attributed) mode = Mode::general;
  }

  // ---- For the dispatch loop.

  void set_choice(Choice* newest) {
    choice = newest;
    boundary = newest->heap_top;
  }
  /// Calls a library predicate from the middle of a clause, then goes on at `next`.
  void interrupt(Cell name, Cell argument);
  void push_guard(const Word* alternative);
  void restore_guard();

  // ---- The registers.

  World& world;
  const Word* next = nullptr;
  const Word* continuation = nullptr;
  Frame* frame = nullptr;
  Choice* choice = nullptr;
  Choice* cut_level = nullptr;    // the newest choice point when the clause was called
  Choice* watched = nullptr;      // the newest with a resource or a cleanup
  Predicate* current = nullptr;   // the built-in that is running
  const Word* caller = nullptr;   // the instruction that called it
  Resource* gatherer = nullptr;   // of the innermost findall/3
  std::size_t retried_cells = 0;  // how many a retry was given
  Mode mode = Mode::plain;
  /// What a write stream is making, in the modes that bind it only when it is whole.
  struct Written {
    Cell compound;
    bool may_hold_variable;
  } written{};
  std::array<Cell, 3> operands{};  // of a built-in that runs in line
  std::array<Cell, register_count> x;

 private:
  friend class World;
  friend class Collector;

  struct Watch {
    Choice* choice;
    std::unique_ptr<Resource> resource;
  };
  class Running;

  Choice& push_choice(const Word* alternative, std::size_t cells);
  Cell* stack_top() const {
    return std::min(reinterpret_cast<Cell*>(frame), reinterpret_cast<Cell*>(choice));
  }

  // machine.cpp
  void reset();
  void settle();
  void set_occurs_check(OccursCheck check);
  void list_code_holders(std::vector<std::span<const Cell>>& stacks);
  void mark_symbols();
  Outcome run_until_fault(const Budget& slice);

  // goals.cpp
  Cell strip_modules(Cell term, Module*& module);

  // poll.cpp
  bool poll(const Budget& slice);
  bool has_barely_begun() const;
  void check_limits() override;

  // memory.cpp
  void manage_memory();
  std::size_t room() const;
  void pay_for_stacks();
  void release_pages();

  // interrupts.cpp
  void wake();
  static bool resume_interrupted(Machine& machine, Cell* args);
  /// Its frame has a count in its first slot, and that many more slots.
  static const std::array<Word, 3> interrupt_return;

  // exceptions.cpp
  void set_ball(const Fault& fault);
  void set_ball(Cell ball);
  void set_memory_ball();
  bool unwind();
  bool try_catcher();
  Cell remove_watches(Choice* target);

  Choice* bottom_ = nullptr;
  std::vector<Watch> watches_;
  Block ball_;
  bool uncaught_ = false;
  Clock::time_point alarm_;
  std::size_t pool_slot_ = 0;
  std::size_t paid_for_stacks_ = 0;
  std::size_t nursery_ = 0;      // the least that the heap grows between collections
  std::size_t least_share_ = 0;  // with fewer cells left to it, it collects before it grows
  bool has_large_pages_ = false;
  bool is_disturbed_ = true;  // so reset() must settle() too
  Cell* highest_top_ = nullptr;
  Cell* lowest_stack_ = nullptr;
  Cell* highest_trail_ = nullptr;
  std::array<Cell, 3> code_in_use_{};
};

/// Runs instructions from `machine.next`.
template <Mode>
Exit dispatch(Machine& machine);

/// Compacts the heap. The machine must be between instructions.
void collect_garbage(Machine& machine);

}  // namespace mgu::core
