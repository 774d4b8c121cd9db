#include "runtime/machine/slow_arithmetic.hpp"

namespace mgu::core {
namespace {

Cell relation_of(const Word* test) {
  const bool is_reversed = ComparisonSource::of(test->head).is_reversed;
  switch (unfused(test->head.opcode)) {
    case Opcode::test_less: return is_reversed ? atoms::greater : atoms::less;
    case Opcode::test_at_most: return is_reversed ? atoms::at_least : atoms::at_most;
    case Opcode::test_equal: return atoms::equal_value;
    default: return atoms::unequal_value;
  }
}

/// The comparison for which an instruction computes an operand, or else `is`.
Cell caller_of(const Word* at) {
  for (std::size_t operations = 0;; at += format_of(at->head.opcode).size()) {
    const Opcode opcode = unfused(at->head.opcode);
    if (is_comparison(opcode))
      return operations <= ComparisonSource::of(at->head).operations ? relation_of(at) : atoms::is;
    if (format_of(opcode).flow == Format::stop) return atoms::is;
    if (is_operation(opcode)) ++operations;
  }
}

Cell value_of(Machine& machine, const Word* at, Cell operand) {
  operand = deref(operand);
  if (operand.is(types::number)) return operand;
  return machine.runtime().arithmetic().evaluate_for(machine.heap(), caller_of(at), operand);
}

}  // namespace

Cell apply_slowly(Machine& machine, const Word* at, const Evaluable& function, Cell a, Cell b) {
  a = value_of(machine, at, a);
  return machine.runtime().arithmetic().apply_to_numbers(
      machine.heap(), function, a, function.arity == 2 ? value_of(machine, at, b) : a);
}

Cell apply_slowly(Machine& machine, const Word* at, Cell name, Cell a, Cell b) {
  return apply_slowly(machine, at, *machine.runtime().arithmetic().find(Cell::functor(name, 2)), a,
                      b);
}

std::partial_ordering compare_slowly(Machine& machine, const Word* at, Cell a, Cell b) {
  Arithmetic& arithmetic = machine.runtime().arithmetic();
  if (!ComparisonSource::of(at->head).is_reversed)
    return arithmetic.compare(machine.heap(), relation_of(at), a, b);
  return 0 <=> arithmetic.compare(machine.heap(), relation_of(at), b, a);
}

}  // namespace mgu::core
