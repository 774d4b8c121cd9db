#include "runtime/native/session.hpp"

#include "runtime/machine/steps/calling.hpp"
#include "runtime/machine/steps/inspecting.hpp"
#include "runtime/machine/steps/unifying.hpp"

namespace mgu::core::native {
namespace {

using steps::Flow;

std::uintptr_t go_to(Machine& machine, const Word* next) {
  if (next == &fail_code) return outcome::failed;
  return reinterpret_cast<std::uintptr_t>(next == &proceed_code ? registers_of(machine).continuation
                                                                : next);
}

/// Call it in a handler. The exception is thrown again once native code has been left.
[[gnu::noinline]] std::uintptr_t recover(Session& session) noexcept {
  session.exception = std::current_exception();
  return outcome::left;
}

/// An error of the program's is unwound here, since throwing it again would double its cost.
[[gnu::noinline]] std::uintptr_t raise(Session& session, const Fault& fault) noexcept {
  try {
    steps::Loop{session.machine}.raise(fault);
  } catch (...) {
    return recover(session);
  }
  session.exit = Exit::other_mode;
  return outcome::left;
}

/// The step spends fuel on comparing a long name, so that must always be left to it.
void learn_lead(Session& session) {
  constexpr std::size_t longest_name = 256;
  const std::uint64_t index = std::exchange(session.name_without_lead, CodeCache::no_name);
  if (index == CodeCache::no_name) return;
  const std::string_view text =
      session.machine.heap().symbols.text(Cell::atom(static_cast<std::uint32_t>(index)));
  if (text.size() <= longest_name)
    session.cache->leads[index % CodeCache::size] = {index, Cell::small(lead_of_text(text))};
}

template <Opcode O, Mode M>
[[gnu::always_inline]] inline Flow take_step(steps::LoopIn<M>& r) {
#define MGU_STEP(name, ...) \
  if constexpr (O == Opcode::name) return steps::name(r);
  MGU_INSTRUCTIONS(MGU_STEP)
#undef MGU_STEP
}

/// Whether this is a continuation_code that does not commit.
bool only_calls_cpp(const Word* code) {
  while (code->head.opcode == Opcode::load) ++code;
  return code[0].head.opcode == Opcode::deallocate && code[1].head.opcode == Opcode::foreign;
}

/// When a C++ function fails or returns into another, there is no need to go by native code.
template <Mode M>
[[gnu::always_inline]] inline Flow stay_in_cpp(steps::LoopIn<M>& r, Flow flow) {
  while (flow == Flow::jump) {
    if (r.p == &fail_code && r.wam().choice->alternative == &retry_code) {
      steps::fail(r);
      flow = steps::retry_foreign(r);
    } else if (r.p == &proceed_code && only_calls_cpp(r.wam().continuation) && !r.must_wake()) {
      for (r.p = r.wam().continuation; r.p->head.opcode == Opcode::load; ++r.p) steps::load(r);
      steps::deallocate(r);
      ++r.p;
      flow = steps::foreign(r);
    } else {
      break;
    }
  }
  return flow;
}

template <Opcode O, Mode M>
std::uintptr_t step(Session& session, const Word* at) noexcept {
  constexpr bool calls_cpp = O == Opcode::foreign || O == Opcode::retry_foreign;
  constexpr bool is_test = O >= Opcode::test_less && O <= Opcode::test_key;
  if constexpr (O == Opcode::test_order || O == Opcode::put_order) learn_lead(session);
  steps::LoopIn<M> r{{session.machine}};
  r.p = at;
  Flow flow = Flow::fail;
  try {
    flow = take_step<O, M>(r);
    if constexpr (calls_cpp) flow = stay_in_cpp(r, flow);
  } catch (const Fault& fault) {
    return raise(session, fault);
  } catch (...) {
    return recover(session);
  }
  if (flow == Flow::fail || (is_test && flow == Flow::jump)) return outcome::failed;
  if (flow == Flow::leave) {
    session.exit = r.exit;
    return outcome::left;
  }
  if constexpr (calls_cpp) {
    // A host predicate may have forked.
    if (session.witness == std::byte{0}) [[unlikely]]
      return leave_to_poll(session, r.p);
    return go_to(session.machine, r.p);
  }
  r.heap().top = r.h;
  r.wam().structure = r.s;
  return flow == Flow::next || O == Opcode::end_write ? outcome::went_on
                                                      : reinterpret_cast<std::uintptr_t>(r.p);
}

/// For switch_clash, whose step would go on to a label.
std::uintptr_t test_clash(Session& session, const Word* at) noexcept {
  const Cell* x = registers_of(session.machine).x.data();
  return repeat_clashes(x[at->head.a], x, at[1].head) ? outcome::failed : outcome::went_on;
}

/// The translator leaves these to their steps, always or in rare cases.
constexpr bool needs_helper(Opcode opcode) {
  using enum Opcode;
  return (opcode >= evaluate && opcode <= builtin) || opcode == put_block || opcode == set_value ||
         opcode == get_value || opcode == get_list_value || opcode == read_value ||
         opcode == end_write || opcode == burn || opcode == cut || opcode == commit ||
         opcode == soft_cut || opcode == foreign || opcode == retry_foreign || opcode == finish;
}

template <Opcode O, Mode M>
constexpr Helper helper_for() {
  if constexpr (needs_helper(O)) {
    // Only unifying and calling C++ depend on the mode.
    constexpr bool is_same_in_both = O >= Opcode::evaluate && O < Opcode::foreign;
    return step < O, is_same_in_both ? Mode::plain : M > ;
  }
  return nullptr;
}

#define MGU_HELPER(name, ...) helper_for<Opcode::name, M>(),
template <Mode M>
constexpr std::array helpers = {MGU_INSTRUCTIONS(MGU_HELPER)};
#undef MGU_HELPER

}  // namespace

Registers& registers_of(Machine& machine) { return steps::Loop{machine}.wam(); }

Layout::Layout(Machine& machine) {
  const auto at = [&machine](const auto& field) {
    return reinterpret_cast<const std::byte*>(&field) -
           reinterpret_cast<const std::byte*>(&machine);
  };
  const Registers& wam = registers_of(machine);
  next = at(wam.next);
  continuation = at(wam.continuation);
  environment = at(wam.environment);
  choice = at(wam.choice);
  cut_barrier = at(wam.cut_barrier);
  watched = at(wam.watched);
  structure = at(wam.structure);
  x = at(wam.x);
  written = at(wam.written.compound);
  may_hold_variable = at(wam.written.may_hold_variable);
  heap_top = at(machine.heap().top);
  collect_at = at(machine.heap().collect_at);
  standalone = at(machine.heap().standalone());
  fuel = at(machine.heap().fuel.left());
  jumps = at(machine.heap().fuel.jumps_left());
  trail_top = at(machine.store().trail.top);
  heap_backtrack = at(machine.store().trail.heap_backtrack);
}

Helper step_helper(Opcode opcode, Mode mode) {
  if (opcode == Opcode::switch_clash) return test_clash;
  const auto number = static_cast<std::size_t>(opcode);
  MGU_ASSERT(needs_helper(opcode));
  return mode == Mode::plain ? helpers<Mode::plain>.at(number) : helpers<Mode::checked>.at(number);
}

std::uintptr_t undo_trail(Session& session, const Word*) noexcept {
  session.machine.store().trail.undo_to(session.machine.newest_choice().trail_top);
  return outcome::went_on;
}

std::uintptr_t leave_to_poll(Session& session, const Word* next) noexcept {
  registers_of(session.machine).next = next;
  session.exit = Exit::poll;
  return outcome::left;
}

void hand_over(Machine& machine, const Word* next, const Context& context) {
  steps::Loop r{machine};
  Registers& wam = r.wam();
  if (context.is_backtracking) {
    r.trail().undo_to(wam.choice->trail_top);
    r.heap().top = r.h = wam.choice->heap_top;
  }
  if (context.barrier_is_b) wam.cut_barrier = wam.choice;
  if (context.delayed != nullptr) {
    const ChoicePoint* pushed = steps::push_shallow(r, context.delayed, 0);
    if (context.level_register != Context::no_register)
      wam.x.at(context.level_register) = Cell::opaque(pushed);
  }
  wam.written.may_hold_variable = context.may_hold_variable;
  wam.next = next;
}

}  // namespace mgu::core::native
