// Running a goal between two instructions of a clause: a goal that a binding has woken, or a
// cleanup that a cut has made due. The clause was compiled with no call there, so its live
// registers are put in an environment for the while. Liveness says which those are.
#include "runtime/machine/machine.hpp"

namespace mgu::core {
namespace {

// The slots of an interrupt's environment.
enum Slot : std::uint8_t { slot_count, resume_at, saved_cut_barrier, first_register };

}  // namespace

// NOLINTNEXTLINE(bugprone-throwing-static-initialization): the compiler computes it
constinit const std::array<Word, 3> Machine::interrupt_return = {
    instruction(Opcode::foreign), Word{.foreign = resume_interrupted}, Word{.predicate = nullptr}};

void Machine::wake() {
  for (Cell& var : store_.woken) var = heap().make(atoms::minus, {Heap::attributes(var), var});
  const Cell bindings = heap().make_list(store_.woken);
  store_.woken.clear();
  interrupt(hooks::wake, bindings);
}

void Machine::interrupt(const Hook& hook, Cell argument) {
  const Liveness& live = runtime_.liveness(registers_.next);
  if (live.owns_environment) registers_.continuation = registers_.next;
  Cell* slots = push_environment(first_register + live.registers.size(), interrupt_return.data());
  slots[slot_count] = Cell::small(first_register - 1 + live.registers.size());
  slots[resume_at] = Cell::opaque(registers_.next);
  slots[saved_cut_barrier] = cut_barrier();
  std::ranges::transform(live.registers, slots + first_register,
                         [this](std::size_t n) { return registers_.x[n]; });
  enter(hook, {argument});
}

bool Machine::resume_interrupted(Machine& machine, Cell*) {
  Registers& registers = machine.registers_;
  const Cell* slots = registers.environment->slots();
  registers.next = slots[resume_at].as_opaque<const Word>();
  registers.cut_barrier = slots[saved_cut_barrier].as_opaque<ChoicePoint>();
  slots += first_register;
  for (const std::size_t n : machine.runtime_.liveness(registers.next).registers)
    registers.x[n] = *slots++;
  machine.pop_environment();
  return true;
}

// A shallow choice point trusts the registers to stay as they are. A woken goal would change them,
// so where one may run, these two stand in for try_else_shallow and trust_else_shallow.

void Machine::push_choice_saving_registers(const Word* alternative) {
  const Liveness& live = runtime_.liveness(alternative);
  ChoicePoint& pushed = push_choice(alternative, live.registers.size() + 1);
  if (live.owns_environment) pushed.continuation = alternative;
  pushed.cells()[0] = cut_barrier();
  std::ranges::transform(live.registers, pushed.cells() + 1,
                         [this](std::size_t n) { return registers_.x[n]; });
}

void Machine::restore_saved_registers() {
  ChoicePoint& choice = *registers_.choice;
  const Cell* saved = choice.cells();
  registers_.cut_barrier = saved++->as_opaque<ChoicePoint>();
  for (const std::size_t n : runtime_.liveness(choice.alternative).registers)
    registers_.x[n] = *saved++;
  registers_.environment = choice.environment;
  registers_.continuation = choice.continuation;
}

}  // namespace mgu::core
