// catch/3, throw/1, and what a cut or an exception does to the choice points that are watched.
//
// catch/3 is a choice point. Throwing copies the ball off the heap, then backtracks to each active
// catch in turn, until the ball unifies with a catcher. Errors from C++ arrive in Machine::run() as
// a Fault, a Ball or a bad_alloc, and take the same road from there.
#include <system_error>

#include "runtime/machine/machine.hpp"
#include "runtime/unify/attributes.hpp"
#include "runtime/unify/unifier.hpp"

namespace mgu::core {
namespace {

// The cells of the choice point of catch/3. `exited` is bound when the goal succeeds and leaves
// alternatives, and backtracking into the goal unbinds it, so it tells whether the catch is active.
enum CatchCell : std::uint8_t { exited, catcher, recovery, recovery_module, catch_cells };

constexpr std::array catch_alternative = {instruction(Opcode::trust_else), fail_code};

bool call_recovery(Machine& machine, Cell* args) {
  return machine.call(args[0], *args[1].as_opaque<Module>());
}

bool is_active_catch(ChoicePoint* choice) {
  return choice->alternative == catch_alternative.data() && deref(choice->cells()[exited]).is_ref();
}

}  // namespace

bool Machine::exit_catch(Machine& machine, Cell* args) {
  ChoicePoint& newest = *machine.registers_.choice;
  if (newest.alternative == catch_alternative.data() && newest.cells()[exited] == args[0]) {
    machine.pop_choice();
  } else {
    machine.store_.bind(args[0], atoms::nil);
  }
  return true;
}

bool Machine::call_catching(Cell goal, Cell catcher_term, Cell recovery_goal) {
  // If the goal has borrowed more of the heap than was garbage, the poll raises that while it can
  // still be caught.
  static constexpr std::array catch_return = {
      instruction(Opcode::poll_if_due), instruction(Opcode::load, 0, 0),
      instruction(Opcode::deallocate),  instruction(Opcode::foreign),
      Word{.foreign = exit_catch},      Word{.predicate = nullptr}};
  Module& module = *callee()->module;
  const Cell flag = heap().new_var();
  Cell* cells = push_choice(catch_alternative.data(), catch_cells).cells();
  cells[exited] = flag;
  cells[catcher] = catcher_term;
  cells[recovery] = recovery_goal;
  cells[recovery_module] = Cell::opaque(&module);
  *push_environment(1, catch_return.data()) = flag;
  return call(goal, module);
}

bool Machine::raise(Cell ball) {
  set_ball(ball);
  unwind();
  return true;
}

void Machine::set_ball(Cell ball) {
  const Overdraft overdraft(runtime_.account(), Purpose::raise_error);
  has_rare_state_ = true;
  ball_argument_ = 0;
  try {
    ball_.clear();
    store_with_attributes(store_, ball, ball_);
  } catch (const std::bad_alloc&) {
    set_memory_ball();
  }
}

// Every error from C++ gets its context here.
Cell Machine::error_term(const Fault& fault) {
  const Overdraft overdraft(runtime_.account(), Purpose::raise_error);
  Heap& heap = store_.heap;
  const Cell formal =
      heap.make(fault.name, {fault.args.begin(), std::ranges::find(fault.args, Cell::none())});
  Cell where = fault.context;
  // A name with a `$` is the library's own, and would mean nothing to the program.
  if (!where && callee() != nullptr && !heap.symbols.text(callee()->functor).starts_with('$')) {
    const Cell message = fault.system_code != 0
                             ? heap.symbols.atom(std::generic_category().message(fault.system_code))
                             : heap.new_var();
    where = heap.make(atoms::context, {heap.make_indicator(callee()->functor), message});
  }
  return heap.make(atoms::error, {formal, where ? where : heap.new_var()});
}

/// See CallStack::argument(). It is known if just one argument is the culprit.
std::size_t Machine::argument_at_fault(const Fault& fault) const {
  const Word* at = registers_.faulting;
  if (at == nullptr || fault.context || callee() == nullptr || callee()->arity() < 2 ||
      callee()->builtin == nullptr || callee()->is_defined ||
      store_.heap.symbols.text(callee()->functor).starts_with('$'))
    return 0;
  const bool is_in_line = unfused(at->head.opcode) == Opcode::builtin;
  if (!is_in_line && at != callee()->stub.data()) return 0;
  const Cell* args = is_in_line ? registers_.operands.data() : registers_.x.data();
  const Cell culprit = fault.name == atoms::type_error || fault.name == atoms::domain_error
                           ? fault.args[1]
                           : fault.unbound;
  std::size_t found = 0;
  for (std::size_t n = 0; n < callee()->arity(); ++n) {
    if (deref(args[n]) != culprit) continue;
    if (found != 0) return 0;
    found = n + 1;
  }
  return found;
}

void Machine::set_ball(const Fault& fault) {
  try {
    set_ball(error_term(fault));
    ball_argument_ = argument_at_fault(fault);
  } catch (const std::bad_alloc&) {
    set_memory_ball();
  }
}

// error(resource_error(memory), _), made without the heap.
void Machine::set_memory_ball() {
  const Overdraft overdraft(runtime_.account(), Purpose::raise_error);
  ball_ = {Cell::relative(Tag::structure, 1),       Cell::functor(atoms::error, 2),
           Cell::relative(Tag::structure, 4),       Cell::relative(Tag::ref, 3),
           Cell::functor(atoms::resource_error, 1), atoms::memory};
  ball_argument_ = 0;
  has_rare_state_ = true;
  heap().request_collection();
  runtime_.note_shortage();
  // A shortage brings a sweep of the whole program, and a query could cause one after another.
  constexpr std::size_t bytes_per_step = 64;
  heap().fuel.owe(runtime_.account().allocated() / bytes_per_step);
}

Cell Machine::load_ball() {
  const Overdraft overdraft(runtime_.account(), Purpose::raise_error);
  return load_with_attributes(store_, ball_);
}

/// Sets the machine to run a recovery goal or a cleanup. Returns false if nothing catches the ball.
bool Machine::unwind() {
  store_.woken.clear();
  const CallStack::Position position(registers_);
  registers_.faulting = nullptr;
  bool is_recorded = rethrown_at_ != nullptr;
  while (true) {
    // It stops at an alarm too, so that the cleanups inside that are still under it.
    const ChoicePoint* alarm = alarms_.empty() ? nullptr : alarms_.back().choice;
    ChoicePoint* target = registers_.choice;
    while (target != bottom_ && target != alarm && !is_active_catch(target))
      target = target->previous;
    // Most exceptions are caught with no record. It waits until nothing can catch the ball, or a
    // cleanup or a vast ball could overwrite the environments.
    if ((target == bottom_ || registers_.watched < target || ball_.size() > margin_cells / 4) &&
        !std::exchange(is_recorded, true))
      raised_in_.record(position, target == bottom_, ball_argument_);
    registers_.environment = target->environment;
    registers_.continuation = target->continuation;
    try {
      const Cell cleanups = remove_watches(target);
      if (cleanups != atoms::nil) {
        const Cell ball = load_ball();
        if (rethrown_at_ == nullptr || target > rethrown_at_) rethrown_at_ = target;
        shield_cleanups();
        return enter(hooks::unwind, {cleanups, ball});
      }
      store_.trail.undo_to(target->trail_top);
      growth_.highest_heap = std::max(growth_.highest_heap, heap().top);
      heap().top = target->heap_top;
      if (heap().top > heap().ceiling() || runtime_.account().room_for_stacks() <= 0)
        pay_for_stacks();
      if (target == bottom_) break;
      if (target != alarm && try_catcher()) {
        if (target >= rethrown_at_) rethrown_at_ = nullptr;
        return true;
      }
    } catch (const std::bad_alloc&) {
      set_memory_ball();
    } catch (const Fault& fault) {
      set_ball(fault);
    }
    store_.woken.clear();
    if (target == bottom_) break;
    if (target == alarm) unwatch();
    set_choice(target->previous);
  }
  uncaught_ = true;
  registers_.next = bottom_->alternative;
  return false;
}

bool Machine::try_catcher() {
  const Cell* cells = registers_.choice->cells();
  if (!unify(store_, load_ball(), cells[catcher])) return false;
  const std::array goal_and_module = {cells[recovery], cells[recovery_module]};
  pop_choice();
  // The goal waits in an environment, where a collection before the next instruction will find it.
  const Word* code = continuation_code<call_recovery, 2>.data();
  push_continuation(code, goal_and_module);
  return jump(code);
}

/// Cuts to a choice point, releases the resources above it, and returns their cleanup goals, newest
/// first.
Cell Machine::remove_watches(ChoicePoint* target) {
  std::vector<Cell> goals;
  while (registers_.watched < target) {
    const Cell goal = registers_.watched->cells()[0];
    if (watches_.back().kind == Watch::cleanup) goals.push_back(goal);
    unwatch();
  }
  set_choice(target);
  if (goals.empty()) return atoms::nil;
  pay_for_stacks();  // the list takes less room than its choice points did
  const Overdraft overdraft(runtime_.account(), Purpose::raise_error);
  return heap().make_list(goals);
}

void Machine::cut_to(ChoicePoint* target) {
  const Cell cleanups = remove_watches(target);
  if (cleanups == atoms::nil) return;
  interrupt(hooks::run_cleanups, cleanups);
  shield_cleanups();
}

// Code that is still to run may hold choice points in its slots, and would crash if they were gone.
// Only environments newer than the level, and the first that is older, can hold one that is newer.
void Machine::cut_to_level(Cell level) {
  const auto* wanted = level.as_opaque<ChoicePoint>();
  const ChoicePoint* spared = wanted;
  const Word* resume = registers_.continuation;
  for (Environment* environment = registers_.environment; environment != nullptr;
       resume = environment->continuation, environment = environment->parent) {
    for_each_live_slot(*environment, resume, [&](Cell slot) {
      const auto* held = slot.as_opaque<ChoicePoint>();
      if (slot.is_small() && held >= registers_.choice) spared = std::min(spared, held);
    });
    if (static_cast<const void*>(environment) > spared) break;
  }
  ChoicePoint* target = registers_.choice;
  while (target < spared && target != bottom_) target = target->previous;
  cut_to(target);
}

}  // namespace mgu::core
