// The abstract machine that runs one query by SLD resolution: goals left to right, clauses in
// order, depth first. It descends from Warren's (the WAM), and docs/architecture.md compares them.
//
// A machine is a store of terms, a stack and registers. run() enters the dispatch loop
// (dispatch.cpp), which leaves for an answer, for the end, or to poll when its fuel is spent. All
// control lives on the stack, and none on C++'s, so a query can pause at any call.
//
// C++ code that the loop calls steers the machine through the middle group of functions below.
// Built-ins see those through the class Control.
#pragma once

#include "runtime/machine/call_stack.hpp"
#include "runtime/machine/registers.hpp"
#include "runtime/machine/runtime.hpp"
#include "runtime/term/fault.hpp"

namespace mgu::core {

namespace steps {
struct Loop;
}

enum class Outcome : std::uint8_t { answer, no_more, paused, exception };

/// Something that lives as long as a choice point does.
class Resource {
 public:
  Resource() = default;
  Resource(const Resource&) = delete;
  Resource& operator=(const Resource&) = delete;
  virtual ~Resource() = default;

  virtual void mark(Symbols&) const {}

  /// Whether it collects the answers of the goal that runs above its choice point.
  bool is_gatherer = false;
};

/// Code that takes `Slots` cells from its environment, pops it, and calls a function with them.
/// With `Commits`, the environment has a level before those. That choice point and all that are
/// newer are removed first, and nothing can come between that and the call.
template <Foreign Function, std::size_t Slots, bool Commits = false>
inline constexpr auto continuation_code = [] {
  constexpr std::size_t first_slot = Commits ? 1 : 0;
  std::array<Word, 2 * first_slot + Slots + 4> code;
  Word* next = code.data();
  if (Commits) {
    *next++ = instruction(Opcode::load, 0, 0);
    *next++ = instruction(Opcode::commit, 0);
  }
  for (std::size_t n = 0; n < Slots; ++n) *next++ = instruction(Opcode::load, n, first_slot + n);
  *next++ = instruction(Opcode::deallocate);
  *next++ = instruction(Opcode::foreign);
  *next++ = Word{.foreign = Function};
  *next = Word{.predicate = nullptr};
  return code;
}();

class Machine final : private Supervisor {
 public:
  explicit Machine(Runtime& runtime);
  Machine(const Machine&) = delete;
  Machine& operator=(const Machine&) = delete;
  ~Machine();

  Runtime& runtime() const { return runtime_; }
  Store& store() { return store_; }
  Heap& heap() { return store_.heap; }

  // ---- For whoever runs a query.

  void start(Cell goal, Module& module);
  void start(Predicate& predicate, std::span<const Cell> args) {
    heap().fuel.restart_jumps(runtime_.inferences_);
    for (std::size_t n = 0; n < args.size(); ++n) registers_.x[n] = args[n];
    raised_in_.note_predicate(predicate.functor);
    enter(predicate);
  }
  /// Goes on to the next answer. It pauses when `slice` is spent, and throws Stop when one of the
  /// runtime's budgets is.
  Outcome run(const Budget& slice = no_budget);
  /// Adds the fuel that it has burnt to the runtime's count of inferences.
  void count_fuel() { runtime_.inferences_ += heap().fuel.take_burnt(); }
  bool has_alternatives() const { return registers_.choice != bottom_; }
  /// The exception that ended the query.
  Cell load_ball();
  /// Where that was raised, or where a limit stopped the query.
  const CallStack& raised_in() const { return raised_in_; }
  /// error(Formal, Context).
  Cell error_term(const Fault& fault);
  /// Cuts the query, and runs the cleanup goals that are due. Returns false if one raised.
  bool close();
  /// Whether it stands inside a setup or a cleanup, which would be left unfinished.
  bool is_shielded() const { return shield_count_ != 0; }
  /// Whether some choice point has a cleanup or a resource.
  bool has_watches() const { return !watches_.empty(); }
  /// A term that the collector keeps and updates, such as the query's variables.
  Cell& root() { return bottom_->cells()[0]; }
  /// The values of b_setval/2.
  Cell& globals() { return *bottom_->cells()[1].target(); }
  /// A list of goals that are neither true nor false, on which all that has been proved so far
  /// rests. Change it with Store::assign(), as the next one too.
  Cell& conditions() { return *bottom_->cells()[2].target(); }
  /// A number that a part raises and backtracking winds back, so the part can tell which of its
  /// notes still hold. It starts as [].
  Cell& stamp() { return *bottom_->cells()[3].target(); }
  ChoicePoint& newest_choice() const { return *registers_.choice; }
  /// The words of its environments and choice points.
  std::span<Cell> stack() const { return {stack_top(), stack_end()}; }

  // ---- For foreign code. Those that return bool give what that code should return.

  /// The predicate that is being called, or null in a continuation.
  Predicate* callee() const { return registers_.callee; }
  /// The `foreign` instruction that made the call.
  const Word* call_site() const { return registers_.call_site; }
  /// Fills the argument registers, and returns them.
  std::span<Cell> load_arguments(std::span<const Cell> args, std::initializer_list<Cell> more);

  /// These say what runs next. By default it is the continuation.
  bool jump(const Word* code) {
    registers_.next = code;
    return true;
  }
  bool enter(Predicate& predicate) { return jump(predicate.self_call.data()); }
  bool enter(const Hook& hook, std::initializer_list<Cell> args);
  /// As call/N. `extra` is empty, or is the argument registers from the second on.
  bool call(Cell goal, Module& module, std::span<const Cell> extra = {});
  /// catch/3 and throw/1.
  bool call_catching(Cell goal, Cell catcher, Cell recovery);
  bool raise(Cell ball);

  /// When what runs next succeeds, `code` runs in an environment that holds these cells.
  void push_continuation(const Word* code, std::span<const Cell> cells);
  /// Those cells, if `code` is what runs when the current call succeeds; else null.
  const Cell* continuation_cells(const Word* code) const {
    return past_forwarding(registers_.continuation) == code ? registers_.environment->slots()
                                                            : nullptr;
  }
  /// On backtracking, calls `retry` with these cells. Push before binding anything.
  void push_retry(Foreign retry, std::span<const Cell> cells);
  /// For a retry that has pushed and bound nothing yet: has backtracking come to it again. Returns
  /// the cells that it will be given then, which it may change.
  Cell* renew_retry() {
    set_choice(push_position<ChoicePoint>(registers_.environment, registers_.choice,
                                          registers_.retried_cells + 2));
    return registers_.choice->cells();
  }
  /// The function that a choice point of push_retry() will call; null for any other.
  static Foreign retry_of(ChoicePoint& choice);
  /// How many cells the retry that is running was given.
  std::size_t retried_cells() const { return registers_.retried_cells; }
  /// Ties a resource to the newest choice point. With none, that point's first cell is a goal to
  /// run when it is cut away or unwound.
  void watch(std::unique_ptr<Resource> resource);
  /// Takes back the newest of those, whose choice point has just been resumed.
  std::unique_ptr<Resource> unwatch();
  /// The resource of the choice point at a level, or null. It is safe with any term.
  Resource* resource_at(Cell level) const;

  /// A level is a choice point, as an integer that Prolog code can hold.
  Cell level() const { return Cell::opaque(registers_.choice); }
  Cell cut_barrier() const { return Cell::opaque(registers_.cut_barrier); }
  /// A cut in the clause that runs next will remove what is pushed from now on.
  void set_cut_barrier() { registers_.cut_barrier = registers_.choice; }
  /// Removes the choice points that are newer than a level, and runs their cleanups next. It is
  /// safe with any integer: it spares those that code which is still to run will cut to.
  void cut_to_level(Cell level);

  /// Removes the newest choice point, which must be a cleanup's, and runs that next.
  void cut_newest() { cut_to(registers_.choice->previous); }
  /// Runs a list of cleanup goals next, behind a shield.
  bool enter_cleanups(Cell goals);

  /// These push a choice point that only fails, and give its level. alarms.cpp says what they do.
  Cell push_alarm(Clock::time_point time);
  Cell push_shield();
  /// The first call after the runtime's count of inferences has reached `last` raises
  /// inference_limit_exceeded, and turns this off. Returns what it was set to before.
  std::int64_t set_inference_alarm(std::int64_t last);

 private:
  friend struct steps::Loop;
  friend class Collector;
  friend class Continuations;  // for a part that copies environments off the stack
  friend class Verifier;
  friend class Runtime;
  friend class MachinePool;
  friend struct ReturnToPool;

  /// The most that heap and stack can grow between two polls.
  static constexpr std::size_t margin_cells = std::size_t{4} << 20U;

  /// A machine that is not short of memory keeps this many cells of pages that it no longer uses.
  static constexpr std::size_t most_idle_cells = std::size_t{1} << 20U;

  struct Watch {
    enum Kind : std::uint8_t { cleanup, holds_resource, alarm, shield };

    ChoicePoint* choice;
    Kind kind;
    std::unique_ptr<Resource> resource;
  };
  struct SetAlarm {
    ChoicePoint* choice;
    Clock::time_point time;
    Clock::time_point earliest;  // of this and the older ones
    std::size_t older_shields;
    Clock::time_point grace_end = no_deadline;
    bool has_rung = false;
  };
  /// What memory.cpp goes by.
  struct Growth {
    std::size_t paid_for_stacks = 0;   // bytes, of the stack and the trail
    std::size_t nursery = 0;           // the least that the heap grows between collections
    std::size_t least_share = 0;       // with fewer cells left to it, it collects before it grows
    std::size_t survivors = 0;         // the cells that the last collection kept
    std::size_t parked = 0;            // its share of Runtime::parked_cells_
    std::size_t attributed_polls = 0;  // since the last collection
    unsigned vain_looks = 0;           // collections that could not end the attributed mode
    bool has_large_pages = false;
    // How far each area has reached since its pages were last given back.
    Cell* highest_heap = nullptr;
    Cell* lowest_stack = nullptr;
    Cell* highest_trail = nullptr;
  };
  class Running;

  Cell* stack_top() const { return core::stack_top(registers_.environment, registers_.choice); }
  Cell* stack_end() const { return store_.heap.areas().stack_end(); }
  void set_choice(ChoicePoint* newest) {
    registers_.choice = newest;
    store_.trail.heap_backtrack = newest->heap_top;
  }
  void pop_choice() { set_choice(registers_.choice->previous); }
  ChoicePoint& push_choice(const Word* alternative, std::size_t cells);
  /// Returns its slots, for the caller to fill.
  Cell* push_environment(std::size_t slots, const Word* then);
  void pop_environment() {
    registers_.continuation = registers_.environment->continuation;
    registers_.environment = registers_.environment->parent;
  }

  // machine.cpp
  void reset();
  void clear_rare_state();
  void add_watch(Watch::Kind kind, std::unique_ptr<Resource> resource = nullptr);
  void list_code_holders(std::vector<std::span<const Cell>>& stacks);
  void mark_symbols();
  Outcome run_until_fault(const Budget& slice);

  // poll.cpp
  bool poll(const Budget& slice);
  bool has_barely_begun() const;
  void check_limits() override;

  // memory.cpp
  void manage_memory();
  std::size_t room() const;
  void pay_for_stacks();
  void release_pages(std::size_t cells_kept);
  bool may_be_done_with_attributes();
  std::size_t idle_cells();
  void park();
  void unpark() { runtime_.parked_cells_ -= std::exchange(growth_.parked, 0); }

  // alarms.cpp
  void check_alarms(bool is_inner_shielded);
  void ring(const Alarm& alarm);
  void shield_cleanups();
  std::int64_t check_inference_alarm();

  /// Gives `visit` each slot of an environment that the code at `resume` will read.
  template <class Visit>
  void for_each_live_slot(Environment& environment, const Word* resume, Visit visit);

  // interrupts.cpp
  void wake();
  /// Calls a hook from the middle of a clause, then goes on at the next instruction.
  void interrupt(const Hook& hook, Cell argument);
  static bool resume_interrupted(Machine& machine, Cell* args);
  /// Its environment has a count in its first slot, and that many more slots.
  static const std::array<Word, 3> interrupt_return;
  void push_choice_saving_registers(const Word* alternative);
  void restore_saved_registers();

  // exceptions.cpp
  static bool exit_catch(Machine& machine, Cell* args);
  void set_ball(const Fault& fault);
  void set_ball(Cell ball);
  void set_memory_ball();
  std::size_t argument_at_fault(const Fault& fault) const;
  bool unwind();
  bool try_catcher();
  void cut_to(ChoicePoint* target);
  Cell remove_watches(ChoicePoint* target);

  Store store_;
  Runtime& runtime_;
  ChoicePoint* bottom_ = nullptr;  // below every other; failing into it ends the query
  bool has_rare_state_ = true;     // so reset() must call clear_rare_state()
  bool uncaught_ = false;
  Registers registers_;
  WorkTable<Watch> watches_;
  Block ball_;
  std::vector<SetAlarm> alarms_;
  std::size_t shield_count_ = 0;
  std::int64_t inference_alarm_ = Budget::unlimited;
  std::size_t inference_alarm_shields_ = 0;  // those that are older than it
  std::size_t ball_argument_ = 0;            // see CallStack::argument()
  Machine* outer_ = nullptr;                 // the machine that was running when this one began to
  Growth growth_;
  std::size_t pool_slot_ = 0;
  std::array<Cell, 3> code_in_use_{};
  CallStack raised_in_;
  /// While cleanups run for an exception, the choice point from which it will be thrown again.
  const ChoicePoint* rethrown_at_ = nullptr;
};

template <class Visit>
void Machine::for_each_live_slot(Environment& environment, const Word* resume, Visit visit) {
  Cell* slots = environment.slots();
  if (resume == interrupt_return.data()) {
    for (std::int64_t n = slots[0].small_value(); n > 0; --n) visit(slots[n]);
  } else {
    for (const std::size_t n : runtime_.liveness(resume).slots) visit(slots[n]);
  }
}

/// Runs instructions, from the machine's next.
template <Mode>
Exit dispatch(Machine& machine);

/// Compacts the heap. The machine must be between instructions. Returns whether the attributed mode
/// may be needed: for a variable that is unbound or may be again, or a clause that was interrupted.
bool collect_garbage(Machine& machine);

}  // namespace mgu::core
