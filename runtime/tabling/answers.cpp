// Adding an answer to the table that is being made. With modes, a table keeps one answer for each
// value of its other arguments, and joins each new one to that.
//
// Every catch/3 inside the generator has ended by now. So an exception here discards the table, and
// nothing need be put back.
#include "runtime/tabling/tabling.hpp"
#include "runtime/unify/unifier.hpp"

namespace mgu::core::tabling {
namespace {

bool fail(Machine&, Cell*) { return false; }

/// Null if '$cut'/1 has taken the generator from under its clauses.
[[gnu::always_inline]] inline Subgoal* subgoal_for(const Machine& machine, Evaluation& evaluation,
                                                   Cell answer) {
  if (evaluation.machine != &machine) return nullptr;
  Subgoal& subgoal = evaluation.running();
  return subgoal.answers.width() == args_of(answer).size() ? &subgoal : nullptr;
}

[[gnu::cold]] void refuse_answer(Machine& machine, Evaluation& evaluation, Codec::Refusal refusal,
                                 Cell answer) {
  Cells variables(machine.heap().account);
  const Cell goal = evaluation.tabling.goal_of(machine, *evaluation.running().table, variables);
  for (std::size_t n = 0; n < variables.size(); ++n)
    machine.store().bind(variables[n], arg_of(answer, n));
  refuse(machine.heap(), refusal, goal);
}

/// The row for the first `count` arguments of an answer.
[[gnu::always_inline]] inline const Cell* encode(Machine& machine, Evaluation& evaluation,
                                                 Cell answer, std::size_t count) {
  Codec& codec = evaluation.tabling.codec;
  const Codec::Refusal refusal = codec.encode(machine, args_of(answer).first(count));
  if (refusal != Codec::Refusal::none) refuse_answer(machine, evaluation, refusal, answer);
  return codec.row();
}

bool add_new(Machine& machine, Evaluation& evaluation, const Cell* row, std::uint32_t hash) {
  Subgoal& subgoal = evaluation.running();
  const std::uint32_t number = subgoal.answers.add(row, hash);
  evaluation.note_derivation(number, true, machine.conditions(), machine.heap().fuel);
  evaluation.announce(number);
  if (!subgoal.is_settled()) return false;
  machine.jump(&fail_code);
  machine.cut_to_level(Cell::opaque(evaluation.base()));
  return true;
}

/// Its arguments are an answer that has been joined, and the evaluation.
bool replace_answer(Machine& machine, Cell* args) {
  Evaluation& evaluation = *args[1].as_opaque<Evaluation>();
  Subgoal* subgoal = subgoal_for(machine, evaluation, args[0]);
  if (subgoal == nullptr) return false;
  RowSet& answers = subgoal->answers;
  const Cell* row = encode(machine, evaluation, args[0], answers.width());
  const std::uint32_t number = answers.find(row, answers.hash(row));
  if (number == RowSet::none || std::equal(row, row + answers.width(), answers[number].begin()))
    return false;
  // A value that rests on a condition makes the answer rest on it.
  const bool loses_truth = machine.conditions() != atoms::nil && subgoal->is_true(number);
  if (loses_truth) --subgoal->true_count;
  evaluation.note_derivation(number, loses_truth, machine.conditions(), machine.heap().fuel);
  evaluation.announce(number);
  std::copy_n(row, answers.width(), answers[number].begin());
  return false;
}

/// What an argument becomes. If a predicate must decide that, it gives a variable, and adds the
/// call that binds it to `goal`.
Cell joined(Machine& machine, const ArgumentMode& mode, Cell old, Cell fresh, Cell& goal) {
  Heap& heap = machine.heap();
  Runtime& runtime = machine.runtime();
  const auto order = [&] {
    return compare_terms(heap, fresh, old, runtime.flags().number_order());
  };
  switch (mode.aggregate) {
    case Aggregate::index:
    case Aggregate::first: return old;
    case Aggregate::last: return fresh;
    case Aggregate::min: return order() < 0 ? fresh : old;
    case Aggregate::max: return order() > 0 ? fresh : old;
    case Aggregate::sum: return runtime.arithmetic().apply(heap, atoms::plus, old, fresh);
    case Aggregate::lattice:
    case Aggregate::partial_order: break;
  }
  const Cell result = heap.new_var();
  const bool is_lattice = mode.aggregate == Aggregate::lattice;
  const std::array args = {old, fresh, result};
  Cell call = heap.make(
      atoms::colon, {mode.module, heap.make(mode.name, std::span(args).first(is_lattice ? 3 : 2))});
  if (!is_lattice) {
    const Cell keeps = heap.make(atoms::arrow, {call, heap.make(atoms::equals, {result, old})});
    call = heap.make(atoms::semicolon, {keeps, heap.make(atoms::equals, {result, fresh})});
  }
  goal = goal ? heap.make(atoms::comma, {goal, call}) : call;
  return result;
}

bool join_answer(Machine& machine, Evaluation& evaluation, Cell answer, std::uint32_t number) {
  const Subgoal& subgoal = evaluation.running();
  const std::size_t key_width = subgoal.answers.key_width();
  const std::span<const Cell> old =
      evaluation.tabling.codec.decode(machine, subgoal.answers[number]);
  Cells& values = evaluation.tabling.scratch;
  values.assign(old.begin(), old.end());
  // The keys are variants, so this only has the old values share the answer's variables.
  for (std::size_t n = 0; n < key_width; ++n) {
    if (values[n].is_pointer()) unify_without_check(machine.store(), values[n], arg_of(answer, n));
  }
  Cell goal = Cell::none();
  bool may_differ = false;
  std::size_t at = key_width;
  for (const ArgumentMode& mode : subgoal.table->owner->declaration.modes) {
    if (mode.aggregate == Aggregate::index || at == values.size()) continue;
    const Cell value = joined(machine, mode, values[at], arg_of(answer, at), goal);
    if (value == arg_of(answer, at) && value == values[at])
      evaluation.note_derivation(number, false, machine.conditions(), machine.heap().fuel);
    may_differ = std::exchange(values[at++], value) != value || may_differ;
  }
  if (!may_differ) return false;
  std::array cells = {machine.heap().make(atoms::top_goal, values), Cell::opaque(&evaluation)};
  if (!goal) return replace_answer(machine, cells.data());
  machine.push_retry(fail, {});
  machine.push_continuation(continuation_code<replace_answer, 2, true>.data(),
                            std::array{machine.level(), cells[0], cells[1]});
  return machine.call(goal, machine.runtime().database().system());
}

[[gnu::noinline]] bool add_at_once(Machine& machine, Evaluation& evaluation, Cell answer) {
  evaluation.file_pending();
  const Subgoal& subgoal = evaluation.running();
  const RowSet& answers = subgoal.answers;
  const Cell* row = encode(machine, evaluation, answer, answers.key_width());
  const std::uint32_t hash = answers.hash(row);
  const std::uint32_t number = answers.find(row, hash);
  if (subgoal.has_modes()) {
    if (number != RowSet::none) return join_answer(machine, evaluation, answer, number);
    row = encode(machine, evaluation, answer, answers.width());
  }
  if (number == RowSet::none) return add_new(machine, evaluation, row, hash);
  if (!subgoal.is_true(number))
    evaluation.note_derivation(number, false, machine.conditions(), machine.heap().fuel);
  return false;
}

}  // namespace

bool add_answer(Machine& machine, Cell* args) {
  Evaluation& evaluation = *args[1].as_opaque<Evaluation>();
  const Cell answer = deref(args[0]);
  const Subgoal* subgoal = subgoal_for(machine, evaluation, answer);
  if (subgoal == nullptr) return false;
  const bool may_wait =
      answer.is_structure() && !subgoal->has_modes() && machine.conditions() == atoms::nil;
  if (may_wait && evaluation.pending().add(args_of(answer).data(), subgoal->answers)) return false;
  return add_at_once(machine, evaluation, answer);
}

}  // namespace mgu::core::tabling
