#include "runtime/machine/call_stack.hpp"

#include "runtime/term/atoms.hpp"
#include "runtime/term/term.hpp"

namespace mgu::core {
namespace {

constexpr std::size_t most_environments = 4 * CallStack::most_calls;

/// A continuation that C++ pushed takes its cells from the environment and leaves the loop. Telling
/// those apart here spares a vain search of every clause.
bool is_in_clause(const Word* code) {
  const auto prepares = [](Opcode opcode) {
    return opcode == Opcode::load || opcode == Opcode::commit || opcode == Opcode::deallocate ||
           opcode == Opcode::poll_if_due;
  };
  while (prepares(code->head.opcode)) ++code;
  return code->head.opcode != Opcode::foreign && code->head.opcode != Opcode::finish;
}

}  // namespace

CallStack::Position::Position(const Registers& registers)
    : instruction(registers.faulting),
      callee(registers.callee),
      continuation(past_forwarding(registers.continuation)),
      environment(registers.environment) {
  if (instruction == nullptr) {  // the machine was polling
    const Word* next = past_forwarding(registers.next);
    const bool is_call = next->head.opcode == Opcode::execute;
    callee = is_call ? next[1].predicate : nullptr;
    instruction = is_call ? nullptr : next;
  } else if (instruction == registers.call_site) {
    instruction = nullptr;
  }
}

void CallStack::record(const Position& position, bool whole, std::size_t argument) {
  clear();
  instruction_ = position.instruction;
  callee_ = position.callee;
  argument_ = argument;
  if (is_in_clause(position.continuation)) continuation_ = {position.continuation, 1};
  std::size_t at = 0;
  std::size_t left = whole ? SIZE_MAX : most_environments;
  for (const Environment* e = position.environment; e != nullptr && left-- > 0; e = e->parent) {
    const Word* address = past_forwarding(e->continuation);
    if (at == return_count_ || returns_[at].address != address) {
      if (!is_in_clause(address)) continue;
      for (at = 0; at < return_count_ && returns_[at].address != address;) ++at;
      if (at == most_calls) return;
      if (at == return_count_) returns_[return_count_++] = {address, 0};
    }
    ++returns_[at].count;
    if (call_count_ < most_calls) calls_[call_count_++] = static_cast<std::uint8_t>(at);
  }
}

// The array is its own queue: each term in it is replaced by its functor.
void CallStack::note_goal(Cell goal) {
  goal = deref(goal);
  if (has_functor(goal, atoms::colon, 2)) goal = arg_of(goal, 1);
  goal_names_[0] = goal;
  name_count_ = goal.is_structure() || goal.is_atom() ? 1 : 0;
  for (std::size_t n = 0; n < name_count_; ++n) {
    const Cell term = goal_names_[n];
    goal_names_[n] = functor_of(term);
    for (const Cell arg : args_of(term)) {
      if (!deref(arg).is_structure() && !deref(arg).is_atom()) continue;
      if (name_count_ == goal_names_.size()) {
        name_count_ = 0;
        return;
      }
      goal_names_[name_count_++] = deref(arg);
    }
  }
}

}  // namespace mgu::core
