// Running a goal between two instructions of a clause, with the live registers kept in a frame.
#include "runtime/machine/machine.hpp"

namespace mgu::core {

const std::array<Word, 3> Machine::interrupt_return = {
    instruction(Opcode::native), Word{.native = resume_interrupted}, Word{.predicate = nullptr}};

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
