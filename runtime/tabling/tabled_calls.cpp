// A call of a tabled predicate. evaluation.hpp has the method; this file runs it on the machine.
//
// All of it is driven by failure, from three kinds of choice point, so the dispatch loop is never
// entered again and a query can pause anywhere:
//
//   schedule()     lies under a generator's clauses. It picks a consumer, or ends the generator.
//   feed()         lies on a consumer that has been reinstated, and gives it the next answer.
//   next_answer()  gives a caller the next answer of a complete table.
//
// The variables of a call travel as the arguments of one term, its template. They are distinct and
// unbound, and an answer's terms are fresh, so giving an answer is only binding them.
#include "runtime/machine/linker.hpp"
#include "runtime/tabling/tabling.hpp"
#include "runtime/unify/attributes.hpp"
#include "runtime/unify/unifier.hpp"

namespace mgu::core::tabling {
namespace {

bool succeed(Machine&, Cell*) { return true; }
bool unify_slots(Machine& machine, Cell* args) { return unify(machine.store(), args[0], args[1]); }

/// Ends each derivation of an answer, and is as far as a consumer's continuation goes.
constexpr const Word* delimiter = continuation_code<add_answer, 2>.data();
/// A tabled predicate that finds this as its continuation was called by tnot/1.
constexpr const Word* after_negation = continuation_code<succeed, 0>.data();

bool is_negated(const Machine& machine) {
  return Continuations::current(machine) == after_negation;
}

Cell template_of(Heap& heap, std::span<const Cell> variables) {
  return heap.make(atoms::top_goal, variables);
}

void set_conditions(Machine& machine, Cell conditions) {
  if (machine.conditions() != conditions) machine.store().assign(machine.conditions(), conditions);
}

[[gnu::always_inline]] inline void bind_answer(Machine& machine, Codec& codec,
                                               std::span<const Cell> variables,
                                               std::span<const Cell> row) {
  const Cell* value = codec.decode(machine, row).data();
  for (const Cell variable : variables) machine.store().bind(deref(variable), *value++);
}

/// Has a retry come back to its cells, and returns them. A large answer is first built below the
/// choice point, where it outlasts backtracking, so that later answers can share its parts.
[[gnu::always_inline]] inline Cell* retry_after(Machine& machine, Tabling& tabling,
                                                std::span<const Cell> row, Foreign retry,
                                                const Cell* args) {
  for (const Cell term : row) {
    if (!term.is_structure() || !tabling.space.pool().is_large(term)) continue;
    tabling.codec.decode(machine, row);
    machine.push_retry(retry, {args, machine.retried_cells()});
    return machine.newest_choice().cells();
  }
  return machine.renew_retry();
}

/// Discards the tables of a generator whose choice point an exception or a stop has removed.
class Unwinder final : public Resource {
 public:
  explicit Unwinder(Evaluation& evaluation) : evaluation_(evaluation), depth_(evaluation.depth()) {}
  Unwinder(const Unwinder&) = delete;
  Unwinder& operator=(const Unwinder&) = delete;
  ~Unwinder() override { evaluation_.unwind_to(depth_); }

 private:
  Evaluation& evaluation_;
  std::size_t depth_;
};

// ---- Complete tables

/// The goal that call_delays/2 shows for an undefined answer, or for its negation.
[[gnu::cold]] void add_undefined(Machine& machine, Tabling& tabling, const Table& table,
                                 std::span<const Cell> values, bool is_negative) {
  Heap& heap = machine.heap();
  Cells variables(heap.account);
  Cell goal = tabling.goal_of(machine, table, variables);
  for (std::size_t n = 0; n < values.size(); ++n)
    machine.store().bind(variables[n], heap.embed(values[n]));
  if (table.owner->module != atoms::user)
    goal = heap.make(atoms::colon, {table.owner->module, goal});
  add_condition(machine, is_negative ? heap.make(heap.symbols.atom("tnot"), {goal}) : goal);
}

[[gnu::always_inline]] inline bool give_answer(Machine& machine, Tabling& tabling,
                                               const Table& table, std::size_t n, Cell variables) {
  bind_answer(machine, tabling.codec, args_of(variables), table.answer(n));
  if (n >= table.true_count) add_undefined(machine, tabling, table, args_of(variables), false);
  return true;
}

bool next_answer(Machine& machine, Cell* args);

[[gnu::noinline]] bool give_next_by_codec(Machine& machine, const Table& table, std::size_t n,
                                          Cell* args) {
  Tabling& tabling = *args[3].as_opaque<Tabling>();
  if (n + 1 < table.count)
    retry_after(machine, tabling, table.answer(n), next_answer, args)[2] = Cell::small(n + 1);
  return give_answer(machine, tabling, table, n, args[0]);
}

/// Its cells are the template, the table, the number of the answer, and the part.
bool next_answer(Machine& machine, Cell* args) {
  const Table& table = *args[1].as_opaque<const Table>();
  const auto n = static_cast<std::size_t>(args[2].small_value());
  if (n + 1 >= table.true_count || !is_flat(table.answer(n)))
    return give_next_by_codec(machine, table, n, args);
  machine.renew_retry()[2] = Cell::small(n + 1);
  const Cell* variable = args_of(args[0]).data();
  for (const Cell value : table.answer(n)) machine.store().bind(deref(*variable++), value);
  return true;
}

bool read_table(Machine& machine, Tabling& tabling, const Table& table, Cell variables) {
  if (is_negated(machine)) {
    if (table.true_count != 0) return false;
    if (table.count != 0) add_undefined(machine, tabling, table, args_of(variables), true);
    return true;
  }
  if (table.count == 0) return false;
  if (table.count > 1) {
    machine.push_retry(next_answer, std::array{variables, Cell::opaque(&table), Cell::small(1),
                                               Cell::opaque(&tabling)});
  }
  return give_answer(machine, tabling, table, 0, variables);
}

// ---- Consumers

[[noreturn, gnu::cold]] void refuse_to_wait(Machine& machine, const Table& table,
                                            Continuations::Capture reason) {
  Heap& heap = machine.heap();
  const bool is_negation = reason == Continuations::Capture::in_condition;
  Fault fault = permission_error(heap.symbols.atom(is_negation ? "negate" : "suspend"),
                                 heap.symbols.atom("incomplete_table"),
                                 heap.make_indicator(table.owner->functor));
  fault.context = heap.new_var();
  throw fault;
}

/// Saves the template, the conditions and the continuation of a call, and fails.
bool wait_for(Machine& machine, Evaluation& evaluation, std::uint32_t producer, Cell variables) {
  evaluation.file_pending();
  Tabling& tabling = evaluation.tabling;
  const Subgoal& subgoal = evaluation.subgoal(producer);
  const bool is_negative = is_negated(machine);
  if (is_negative ? subgoal.true_count != 0 : subgoal.is_settled()) return !is_negative;

  Cells& terms = tabling.scratch;
  terms.assign({variables, machine.conditions()});
  const Continuations::Capture capture =
      tabling.continuations.capture(machine, delimiter, *evaluation.base(), terms);
  if (capture > Continuations::Capture::with_choice_points)
    refuse_to_wait(machine, *subgoal.table, capture);
  Consumer consumer{.producer = producer,
                    .owner = nobody,
                    .is_negative = is_negative,
                    .has_choice_points = capture != Continuations::Capture::plain};
  if (tabling.codec.encode(machine, terms) == Codec::Refusal::none) {
    evaluation.add_consumer(consumer, {tabling.codec.row(), terms.size()});
  } else {
    Block block(machine.heap().account);
    store_with_attributes(machine.store(), template_of(machine.heap(), terms), block);
    consumer.is_block = true;
    evaluation.add_consumer(consumer, block);
  }
  return false;
}

/// Returns its template.
Cell reinstate(Machine& machine, Evaluation& evaluation, const Consumer& consumer) {
  const std::span<const Cell> saved = evaluation.saved(consumer);
  const std::span<const Cell> terms = consumer.is_block
                                          ? args_of(load_with_attributes(machine.store(), saved))
                                          : evaluation.tabling.codec.decode(machine, saved);
  Continuations::reinstate(machine, terms.subspan(2));
  set_conditions(machine, deref(terms[1]));
  return deref(terms[0]);
}

/// Its cells are the template, the evaluation and the consumer.
bool feed(Machine& machine, Cell* args) {
  Evaluation& evaluation = *args[1].as_opaque<Evaluation>();
  const auto number = static_cast<std::uint32_t>(args[2].small_value());
  const std::uint32_t row = evaluation.next_answer(number);
  if (row == nobody) return false;
  const Consumer& consumer = evaluation.consumer(number);
  const Subgoal& producer = evaluation.subgoal(consumer.producer);
  retry_after(machine, evaluation.tabling, producer.answers[row], feed, args);
  const Cell variables =
      consumer.has_choice_points ? reinstate(machine, evaluation, consumer) : args[0];
  bind_answer(machine, evaluation.tabling.codec, args_of(variables), producer.answers[row]);
  if (!producer.is_true(row)) add_condition(machine, Delay{consumer.producer, row}.as_cell());
  return true;
}

bool resume(Machine& machine, Evaluation& evaluation, std::uint32_t number) {
  const Consumer& consumer = evaluation.consumer(number);
  if (consumer.is_negative) {
    reinstate(machine, evaluation, consumer);
    add_condition(machine, Delay{consumer.producer, Delay::no_answer}.as_cell());
    return true;
  }
  const Cell variables =
      consumer.has_choice_points ? atoms::nil : reinstate(machine, evaluation, consumer);
  machine.push_retry(feed, std::array{variables, Cell::opaque(&evaluation), Cell::small(number)});
  return false;
}

// ---- Generators

/// Its cells are the template and the evaluation.
bool schedule(Machine& machine, Cell* args) {
  machine.renew_retry();
  Evaluation& evaluation = *args[1].as_opaque<Evaluation>();
  evaluation.file_pending();
  if (!evaluation.leads()) {
    const std::uint32_t position = evaluation.hand_over();
    machine.cut_newest();
    return wait_for(machine, evaluation, position, args[0]);
  }
  if (const std::uint32_t consumer = evaluation.next_consumer(); consumer != nobody)
    return resume(machine, evaluation, consumer);
  const Table& table = evaluation.complete(machine.heap().fuel);
  machine.cut_newest();
  return read_table(machine, evaluation.tabling, table, args[0]);
}

/// The incremental table that is being made just now, or null.
Table* incremental_reader(Evaluation* evaluation) {
  Table* table = evaluation != nullptr ? evaluation->running().table : nullptr;
  return table != nullptr && table->owner->declaration.is_incremental ? table : nullptr;
}

/// The call is in the codec.
bool generate(Machine& machine, Tabling& tabling, TabledPredicate& owner, std::uint32_t hash,
              std::size_t key_width, Cell* args) {
  const Cell variables = template_of(machine.heap(), tabling.codec.variables());
  Evaluation* outer = tabling.evaluation_of(machine);
  if (outer != nullptr) outer->file_pending();
  Table* reader = incremental_reader(outer);
  Evaluation& evaluation = outer != nullptr ? *outer : tabling.begin_evaluation(machine);
  std::unique_ptr<Resource> unwinder;
  try {
    unwinder = std::make_unique<Unwinder>(evaluation);
  } catch (...) {
    evaluation.unwind_to(evaluation.depth());
    throw;
  }
  Table& table = evaluation.push_generator(owner, tabling.codec.row(), hash,
                                           args_of(variables).size(), key_width);
  if (owner.declaration.is_incremental) {
    if (reader != nullptr) tabling.space.note_read(table, *reader);
    if (machine.callee()->is_dynamic) tabling.space.note_read(owner, args, table);
  }
  const std::array cells = {variables, Cell::opaque(&evaluation)};
  machine.push_retry(schedule, cells);
  machine.watch(std::move(unwinder));
  evaluation.base() = &machine.newest_choice();
  set_conditions(machine, atoms::nil);
  machine.push_continuation(delimiter, cells);
  return run_clauses(machine, args);
}

// ---- The call

void encode_call(Machine& machine, Codec& codec, std::span<const Cell> key, const Cell* args) {
  if (const Codec::Refusal refusal = codec.encode(machine, key); refusal != Codec::Refusal::none)
    refuse(machine.heap(), refusal,
           machine.heap().make(machine.callee()->functor.name(), {args, key.size()}));
}

/// The arguments with modes are no part of the call's row, and come last among its variables.
/// Returns how many variables come before them.
std::size_t encode_call_with_modes(Machine& machine, Tabling& tabling,
                                   std::span<const ArgumentMode> modes, Cell* args) {
  Cells& key = tabling.scratch;
  key.assign(args, args + modes.size());
  for (std::size_t n = 0; n < modes.size(); ++n) {
    if (modes[n].aggregate == Aggregate::index) continue;
    if (!deref(args[n]).is_ref()) throw uninstantiation_error(deref(args[n]));
    key[n] = atoms::nil;
  }
  encode_call(machine, tabling.codec, key, args);
  Cells& variables = tabling.codec.variables();
  const std::size_t key_width = variables.size();
  for (std::size_t n = 0; n < modes.size(); ++n) {
    if (modes[n].aggregate == Aggregate::index) continue;
    tabling.codec.row()[n] = TabledPredicate::aggregated;
    const Cell given = args[n] = deref(args[n]);
    // One that is not free is unified with the best value afterward.
    if (has_attributes(given) || std::ranges::count(variables, given) != 0) {
      args[n] = machine.heap().new_var();
      if (!is_negated(machine))
        machine.push_continuation(continuation_code<unify_slots, 2>.data(),
                                  std::array{given, args[n]});
    }
    variables.push_back(args[n]);
  }
  return key_width;
}

bool call_tabled(Machine& machine, Cell* args) {
  Tabling& tabling = Tabling::of(machine.runtime());
  tabling.tidy();
  Codec& codec = tabling.codec;
  TabledPredicate& owner = tabling.space.predicate_for(*machine.callee());
  std::size_t key_width = 0;
  if (owner.declaration.modes.empty()) {
    encode_call(machine, codec, {args, owner.functor.arity()}, args);
    key_width = codec.variables().size();
  } else {
    key_width = encode_call_with_modes(machine, tabling, owner.declaration.modes, args);
  }
  const std::uint32_t hash = owner.calls.hash(codec.row());
  Evaluation* evaluation = tabling.evaluation_of(machine);
  const Table* table = tabling.space.find(owner, codec.row(), hash, evaluation);
  if (table == nullptr) return generate(machine, tabling, owner, hash, key_width, args);
  if (owner.declaration.is_incremental) {
    if (Table* reader = incremental_reader(evaluation)) tabling.space.note_read(*table, *reader);
  }
  const Cell variables = template_of(machine.heap(), codec.variables());
  return table->status == Table::Status::complete
             ? read_table(machine, tabling, *table, variables)
             : wait_for(machine, *evaluation, table->position, variables);
}

bool call_incremental(Machine& machine, Cell* args) {
  if (auto* tabling = machine.runtime().find_extension<Tabling>()) {
    if (Table* reader = incremental_reader(tabling->evaluation_of(machine)))
      tabling->space.note_read(tabling->space.predicate_for(*machine.callee()), args, *reader);
  }
  return run_clauses(machine, args);
}

}  // namespace

constexpr Wrapper tabled_wrapper = {call_tabled, {"tabled"}, true};
constexpr Wrapper incremental_tabled_wrapper = {call_tabled, {"tabled", "incremental"}, true};
constexpr Wrapper incremental_wrapper = {call_incremental, {"incremental"}};

bool call_negated(Machine& machine, Cell goal, Module& module) {
  machine.push_continuation(after_negation, {});
  return machine.call(goal, module);
}

void add_condition(Machine& machine, Cell condition) {
  set_conditions(machine, machine.heap().make_list({&condition, 1}, machine.conditions()));
}

Table* table_read_by(ChoicePoint& choice) {
  return Machine::retry_of(choice) == next_answer ? choice.cells()[1].as_opaque<Table>() : nullptr;
}

void refuse(Heap& heap, Codec::Refusal refusal, Cell culprit) {
  throw type_error(
      refusal == Codec::Refusal::cyclic ? atoms::acyclic_term : heap.symbols.atom("free_of_attvar"),
      culprit);
}

}  // namespace mgu::core::tabling
