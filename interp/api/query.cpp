// The rare paths are kept out of line, so that the common ones can be flattened and stay short.
#include "interp/api/answer.hpp"
#include "interp/api/query_state.hpp"

namespace mgu::detail {

using core::Cell;
namespace atoms = core::atoms;

namespace {

[[noreturn, gnu::noinline]] void misuse(const char* message) { throw Misuse(message); }

}  // namespace

[[gnu::noinline]] QueryState::Extras& QueryState::extras() {
  if (!extras_) extras_ = std::make_unique<Extras>();
  return *extras_;
}

[[gnu::noinline]] void QueryState::set_limits(const Limits& limits) {
  extras().given = extras().left = limits;
}

// ---- Opening

/// Returns the cells of the goal's variables, for the caller to fill.
inline Cell* QueryState::new_root() {
  const std::size_t arity = signature_->names.size() + 1;
  Cell* cells = machine_->heap().allocate(arity + 1);
  cells[0] = Cell::functor(atoms::top_goal, arity);
  cells[arity] = atoms::nil;
  machine_->root() = Cell::structure(cells);
  return cells + 1;
}

inline void QueryState::bind(Cell* variables, Parameters given) {
  if (given.count != signature_->parameter_count)
    reject_count("parameters", signature_->parameter_count, given.count);
  auto* words = reinterpret_cast<Word*>(machine_->heap().allocate(given.count));
  Marshaller values(machine_->store());
  given.put_all(given.values, values, words);
  for (const auto& [position, number] : signature_->parameters)
    *variables[position].target() = Cell::from_bits(words[number]);
  if (values.has_tables()) variables[signature_->names.size()] = keep_host_variables(values);
}

[[gnu::noinline]] Cell QueryState::keep_host_variables(const Marshaller& values) {
  std::vector<Cell> cells;
  for (const auto& [variable, cell] : values.variables()) {
    extras().host_variables.push_back(variable);
    cells.push_back(cell);
  }
  return machine_->heap().make_list(cells);
}

void QueryState::open(ParsedGoal parsed, Parameters given) {
  signature_ = &(extras().signature = std::move(parsed.signature));
  Cell* variables = new_root();
  std::ranges::copy(parsed.variables, variables);
  bind(variables, given);
  machine_->start(parsed.goal, engine_->database().user());
}

inline void QueryState::open(const PreparedState& prepared, Parameters given) {
  signature_ = &prepared.signature;
  Cell* variables = new_root();
  const std::size_t count = prepared.predicate->arity();
  for (std::size_t n = 0; n < count; ++n) variables[n] = Cell::ref(variables + n);
  bind(variables, given);
  machine_->start(*prepared.predicate, {variables, count});
}

[[gnu::flatten]] Cursor open(const std::shared_ptr<PreparedState>& prepared,
                             const Parameters& given) {
  if (!prepared) misuse("this Prepared has been moved from");
  EngineState& engine = *prepared->engine;
  engine.need_idle();
  return engine.with_room([&] {
    Cursor cursor = QueryState::make(engine, prepared);
    cursor.state().open(*prepared, given);
    return cursor;
  });
}

// ---- Running

/// Takes what it spent from the limits.
[[gnu::noinline]] core::Outcome QueryState::run_with_limits(const Slice* slice) {
  extras().answer.reset();
  Limits& left = extras_->left;
  machine_->count_fuel();  // converting values is not the query's own work
  const std::int64_t inferences_before = engine_->runtime().inferences();
  const core::Clock::time_point start = left.time ? core::Clock::now() : core::Clock::time_point();
  const core::Runtime::Spending spending(engine_->runtime(), budget_for(engine_->runtime(), left));
  const core::Outcome outcome =
      machine_->run(budget_for(engine_->runtime(), slice != nullptr ? *slice : Slice()));
  if (left.inferences)
    *left.inferences -=
        std::min(*left.inferences,
                 static_cast<std::uint64_t>(engine_->runtime().inferences() - inferences_before));
  if (left.time) *left.time -= core::Clock::now() - start;
  return outcome;
}

// A host predicate may destroy the Query that is calling it; then its state is freed here.
[[gnu::noinline]] void QueryState::close_and_rethrow() {
  is_running_ = false;
  const std::unique_ptr<QueryState, decltype(&discard)> orphan(is_abandoned_ ? this : nullptr,
                                                               discard);
  try {
    engine_->rethrow_for_host();
  } catch (const Error& error) {
    close();
    engine_->make_room_after(error);
    throw;
  } catch (...) {
    close();
    throw;
  }
}

inline Step QueryState::step(const Slice* slice) {
  engine_->need_idle();
  if (is_running_) misuse("a query cannot be advanced from inside itself");
  at_answer = false;
  if (!machine_) return Step::done;
  marshaller_.reset();
  is_running_ = true;
  core::Outcome outcome = core::Outcome::no_more;
  try {
    outcome = extras_ || slice != nullptr ? run_with_limits(slice) : machine_->run();
    if (outcome == core::Outcome::exception) engine_->throw_ball(*machine_);
    if (is_abandoned_) misuse("a query was destroyed from inside itself");
  } catch (...) {
    close_and_rethrow();
  }
  is_running_ = false;
  if (outcome == core::Outcome::answer) [[likely]] {
    at_answer = true;
    return Step::answer;
  }
  if (outcome == core::Outcome::paused) return Step::paused;
  close();
  return Step::done;
}

// ---- Ending

// The goals of setup_call_cleanup/3 get the limits afresh, since these may be what ended the query.
[[gnu::noinline]] void QueryState::run_cleanups() {
  const core::Lease machine = std::move(machine_);
  try {
    engine_->need_idle();
    const Slice renewed = extras_ ? Slice{extras_->given.inferences, extras_->given.time} : Slice();
    const core::Runtime::Spending spending(engine_->runtime(),
                                           budget_for(engine_->runtime(), renewed));
    machine->close();
  } catch (...) {  // NOLINT(bugprone-empty-catch): a destructor has nobody to tell
  }
}

inline void QueryState::close() {
  if (is_running_) misuse("a query cannot be ended from inside itself");
  if (!machine_) return;
  at_answer = false;
  marshaller_.reset();
  if (machine_->has_cleanups()) return run_cleanups();
  machine_.reset();
}

// NOLINTNEXTLINE(bugprone-exception-escape): close() throws only while the query runs
void QueryState::discard(QueryState* query) noexcept {
  query->is_abandoned_ = query->is_running_;
  if (query->is_running_) return;
  query->close();
  query->extras_.reset();
  const std::shared_ptr<void> owner = std::move(query->owner_);
  query->engine_->spare_query_.reset(query);
}

// ---- Answers

[[gnu::noinline]] void QueryState::relate_host_variables() {
  Cell cells = deref(root().back());
  for (const Term& variable : extras_->host_variables)
    marshaller_->relate(variable, arg_of(std::exchange(cells, arg_of(cells, 1)), 0));
}

inline Marshaller& QueryState::marshaller() {
  if (!at_answer) misuse("the query does not stand at an answer");
  if (marshaller_) return *marshaller_;
  marshaller_.emplace(machine_->store());
  if (extras_) relate_host_variables();
  return *marshaller_;
}

inline View QueryState::result(std::size_t n) {
  Marshaller& values = marshaller();
  return {&values, root().data()[signature_->results[n]].bits()};
}

const Answer& QueryState::answer() {
  marshaller();
  if (extras().answer) return *extras_->answer;
  return extras_->answer.emplace(engine_->for_host([&] {
    const std::size_t count = signature_->names.size();
    std::span<const Cell> values = root().first(count);
    Cell pending = atoms::nil;
    if (machine_->store().mode() == core::Mode::attributed) {
      // The goals come from Prolog, on a copy. The root carries them through a collection.
      const Cell goal = machine_->heap().make(
          core::hooks::residue.name, {machine_->heap().make(atoms::top_goal, values),
                                      machine_->heap().new_var(), machine_->heap().new_var()});
      machine_->root() = machine_->heap().make(atoms::top_goal, {machine_->root(), goal});
      machine_->start(goal, engine_->database().system());
      if (step(nullptr) != Step::answer) misuse("attribute_goals//1 left the query with no answer");
      const Cell carrier = machine_->root();
      values = args_of(arg_of(arg_of(carrier, 1), 1));
      pending = arg_of(arg_of(carrier, 1), 2);
      machine_->root() = arg_of(carrier, 0);  // the carrier would not survive backtracking
    }
    const core::Overdraft overdraft(engine_->account(), core::Purpose::give_answer);
    return make_answer(*engine_, marshaller(), signature_->names, values, pending);
  }));
}

// ---- Cursor

QueryState& Cursor::state() const {
  if (state_ == nullptr) misuse("this Query has been moved from");
  return *state_;
}

void Cursor::discard() noexcept { QueryState::discard(state_); }
void Cursor::limit(const Limits& limits) { state().set_limits(limits); }
Step Cursor::step(const Slice& slice) { return state().step(&slice); }
[[gnu::flatten]] bool Cursor::reach() {
  return state().at_answer || state().step(nullptr) == Step::answer;
}

void Cursor::pass() {
  reach();
  state().at_answer = false;
}

[[gnu::flatten]] void Cursor::close() { state().close(); }
bool Cursor::may_have_more() const { return state().may_have_more(); }
[[gnu::flatten]] View Cursor::result(std::size_t n) const { return state().result(n); }
const Answer& Cursor::answer() const { return state().answer(); }

}  // namespace mgu::detail
