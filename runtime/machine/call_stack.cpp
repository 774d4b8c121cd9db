#include "runtime/machine/call_stack.hpp"

namespace mgu::core {
namespace {

constexpr std::size_t most_environments = 4 * CallStack::most_calls;

/// A continuation that C++ pushed takes its cells from the environment and leaves the loop. Telling
/// those apart here spares a vain search of every clause.
bool is_in_clause(const Word* code) {
  const auto prepares = [](Opcode opcode) {
    return opcode == Opcode::load || opcode == Opcode::commit || opcode == Opcode::deallocate ||
           opcode == Opcode::poll_if_full;
  };
  while (prepares(code->head.opcode)) ++code;
  return code->head.opcode != Opcode::foreign && code->head.opcode != Opcode::finish;
}

}  // namespace

void CallStack::record(const Word* instruction, const Word* continuation,
                       const Environment* environment) {
  instruction_ = instruction;
  continuation = past_forwarding(continuation);
  continuation_ = is_in_clause(continuation) ? continuation : nullptr;
  count_ = 0;
  for (std::size_t n = 0; environment != nullptr && n < most_environments && count_ < most_calls;
       ++n, environment = environment->parent) {
    const Word* caller = past_forwarding(environment->continuation);
    if (is_in_clause(caller)) callers_.at(count_++) = caller;
  }
}

}  // namespace mgu::core
