// catch/3, throw/1, and what a cut or an exception does to the choice points that are watched.
#include <system_error>

#include "runtime/machine/machine.hpp"

namespace mgu::core {
namespace {

// The cells of the choice point of catch/3. `exited` is bound when the goal succeeds and leaves
// alternatives, and backtracking into the goal unbinds it, so it tells whether the catch is active.
enum CatchCell : std::uint8_t { exited, catcher, recovery, recovery_module, catch_cells };

constexpr std::array catch_alternative = {instruction(Opcode::trust_else), fail_code};

bool exit_catch(Machine& machine, Cell* args) {
  if (machine.choice->alternative == catch_alternative.data() &&
      machine.choice->cells()[exited] == args[0]) {
    machine.pop_choice();
  } else {
    machine.bind(args[0], atoms::nil);
  }
  return true;
}

// If the goal has borrowed more of the heap than was garbage, that is raised while it can be
// caught.
constexpr std::array catch_return = {
    instruction(Opcode::poll_if_full), instruction(Opcode::load, 0, 0),
    instruction(Opcode::deallocate),   instruction(Opcode::native),
    Word{.native = exit_catch},        Word{.predicate = nullptr}};

bool call_recovery(Machine& machine, Cell*) {
  const Cell* slots = machine.frame->slots();
  machine.continuation = machine.frame->continuation;
  machine.frame = machine.frame->parent;
  return machine.call(slots[0], *slots[1].as_opaque<Module>());
}

constexpr std::array recovery_code = {instruction(Opcode::load, 0, 0), instruction(Opcode::native),
                                      Word{.native = call_recovery}, Word{.predicate = nullptr}};

bool is_active_catch(Choice* choice) {
  return choice->alternative == catch_alternative.data() && deref(choice->cells()[exited]).is_ref();
}

}  // namespace

bool Machine::call_catching(Cell goal, Cell catcher_term, Cell recovery_goal) {
  const Cell flag = new_var();
  Cell* cells = push_choice(catch_alternative.data(), catch_cells).cells();
  cells[exited] = flag;
  cells[catcher] = catcher_term;
  cells[recovery] = recovery_goal;
  cells[recovery_module] = Cell::opaque(&context());
  push_frame(1, catch_return.data());
  frame->slots()[0] = flag;
  return call(goal, context());
}

bool Machine::raise(Cell ball) {
  set_ball(ball);
  unwind();
  return true;
}

void Machine::set_ball(Cell ball) {
  const Account::Overdraft overdraft(account);
  is_disturbed_ = true;
  try {
    ball_.clear();
    store_terms(*this, {&ball, 1}, ball_);
  } catch (const std::bad_alloc&) {
    set_memory_ball();
  }
}

// Every error from C++ gets its context here.
Cell Machine::error_term(const Fault& fault) {
  const Account::Overdraft overdraft(account);
  const Cell formal =
      make(fault.name, {fault.args.begin(), std::ranges::find(fault.args, Cell::none())});
  Cell where = fault.context;
  if (!where && current != nullptr) {
    const Cell message = fault.system_code != 0
                             ? symbols.atom(std::generic_category().message(fault.system_code))
                             : new_var();
    where = make(atoms::context, {make_indicator(current->functor), message});
  }
  return make(atoms::error, {formal, where ? where : new_var()});
}

void Machine::set_ball(const Fault& fault) {
  try {
    set_ball(error_term(fault));
  } catch (const std::bad_alloc&) {
    set_memory_ball();
  }
}

// error(resource_error(memory), _), made without the heap.
void Machine::set_memory_ball() {
  const Account::Overdraft overdraft(account);
  ball_ = {Cell::relative(Tag::structure, 1),       Cell::functor(atoms::error, 2),
           Cell::relative(Tag::structure, 4),       Cell::relative(Tag::ref, 3),
           Cell::functor(atoms::resource_error, 1), atoms::memory};
  is_disturbed_ = true;
  collect_at = base_;
  world.note_shortage();
  request_poll();
}

Cell Machine::load_ball() {
  const Account::Overdraft overdraft(account);
  return load_term(*this, ball_);
}

/// Sets the machine to run a recovery goal or a cleanup. Returns false if nothing catches the ball.
bool Machine::unwind() {
  woken.clear();
  while (true) {
    Choice* target = choice;
    while (target != bottom_ && !is_active_catch(target)) target = target->previous;
    frame = target->frame;
    continuation = target->continuation;
    try {
      const Cell cleanups = remove_watches(target);
      if (cleanups != atoms::nil) {
        const Account::Overdraft overdraft(account);
        return enter_system(atoms::unwind, {cleanups, load_ball()});
      }
      undo_to(target->trail_top);
      highest_top_ = std::max(highest_top_, top);
      top = target->heap_top;
      if (top > ceiling_ || account.room_for_stacks() <= 0) pay_for_stacks();
      if (target == bottom_) break;
      if (try_catcher()) return true;
    } catch (const std::bad_alloc&) {
      set_memory_ball();
    } catch (const Fault& fault) {
      set_ball(fault);
    }
    woken.clear();
    set_choice(target->previous);
  }
  uncaught_ = true;
  next = bottom_->alternative;
  return false;
}

bool Machine::try_catcher() {
  const Cell* cells = choice->cells();
  if (!unify(load_ball(), cells[catcher])) return false;
  const Cell goal = cells[recovery];
  const Cell module = cells[recovery_module];
  pop_choice();
  push_frame(2, &fail_code);
  frame->slots()[0] = goal;
  frame->slots()[1] = module;
  next = recovery_code.data();
  return true;
}

/// Cuts to a choice point, releases the resources above it, and returns their cleanup goals, newest
/// first.
Cell Machine::remove_watches(Choice* target) {
  std::vector<Cell> goals;
  while (watched < target) {
    const Cell goal = watched->cells()[0];
    if (!unwatch()) goals.push_back(goal);
  }
  set_choice(target);
  if (goals.empty()) return atoms::nil;
  pay_for_stacks();  // the list takes less room than its choice points did
  const Account::Overdraft overdraft(account);
  return make_list(goals);
}

void Machine::cut_to(Choice* target) {
  const Cell cleanups = remove_watches(target);
  if (cleanups != atoms::nil) interrupt(atoms::run_cleanups, cleanups);
}

}  // namespace mgu::core
