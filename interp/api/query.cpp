// The rare paths are kept out of line, so that the common ones can be flattened and stay short.
#include "interp/api/answer.hpp"
#include "interp/api/query_state.hpp"
#include "interp/messages/backtrace.hpp"

namespace mgu::detail {

using core::Cell;
namespace atoms = core::atoms;

namespace {

[[noreturn, gnu::noinline]] void misuse(const char* message) { throw Misuse(message); }

[[noreturn, gnu::noinline]] void reject_undefined_answer() {
  throw iso_error(atom("undefined_answer"), messages::undefined_answer);
}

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

[[gnu::cold, gnu::noinline]] Cell QueryState::keep_host_variables(const Marshaller& values) {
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

/// Takes what the work spent from the limits.
template <class Work>
void QueryState::under_limits(Work work) {
  core::Runtime& runtime = engine_->runtime();
  Limits& left = extras().left;
  if (!left.inferences && !left.time && !left.stop.stop_possible()) return work();
  machine_->count_fuel();  // taking the parameters is not the query's own work
  const std::int64_t inferences_before = runtime.inferences();
  const core::Clock::time_point start = left.time ? core::Clock::now() : core::Clock::time_point();
  const core::Runtime::Spending spending(runtime, budget_for(runtime, left));
  work();
  if (left.inferences)
    *left.inferences -= std::min(
        *left.inferences, static_cast<std::uint64_t>(runtime.inferences() - inferences_before));
  if (left.time) *left.time -= core::Clock::now() - start;
}

[[gnu::noinline]] core::Outcome QueryState::run_with_limits(const Slice* slice) {
  extras().answer.reset();
  core::Outcome outcome = core::Outcome::no_more;
  under_limits([&] {
    core::Budget budget = budget_for(engine_->runtime(), slice != nullptr ? *slice : Slice());
    const core::Scoped<EngineState::Stepped> stepped(
        engine_->stepped, {slice != nullptr ? &*machine_ : nullptr, &budget});
    outcome = machine_->run(budget);
    if (outcome == core::Outcome::exception) engine_->throw_ball(*machine_);
  });
  return outcome;
}

inline core::Outcome QueryState::run(const Slice* slice) {
  const core::FloatingPointMode::ForEngine standard(engine_->floating_point);
  const CurrentStreams::Selected selected(streams_, engine_->interpreter().streams());
  if (extras_ || slice != nullptr) return run_with_limits(slice);
  const core::Outcome outcome = machine_->run();
  if (outcome == core::Outcome::exception) engine_->throw_ball(*machine_);
  return outcome;
}

// A host predicate may destroy the Query that is calling it; then its state is freed here.
[[gnu::cold, gnu::noinline]] void QueryState::close_and_rethrow() {
  is_running_ = false;
  const std::unique_ptr<QueryState, decltype(&discard)> orphan(is_abandoned_ ? this : nullptr,
                                                               discard);
  std::exception_ptr ending;
  try {
    engine_->rethrow_for_host();
  } catch (const Stopped& stop) {
    // A stopped query may be halfway through anything, so its streams are not passed on.
    bool is_finished = !machine_->is_shielded();
    std::vector<Frame> frames = stop.backtrace();
    if (frames.empty() && stop.reason() != Stopped::halt) frames = backtrace_of(*machine_);
    try {
      run_cleanups(stop.reason() == Stopped::time);
    } catch (...) {
      is_finished = false;
    }
    ending = std::make_exception_ptr(Stopped(stop.reason(), stop.status(),
                                             !is_finished || stop.has_unfinished_cleanup(),
                                             std::move(frames)));
  } catch (const Error& error) {
    ending = std::current_exception();
    close_quietly();
    engine_->make_room_after(error);
  } catch (...) {
    ending = std::current_exception();
    close_quietly();
  }
  std::rethrow_exception(extras().ending = ending);
}

[[gnu::noinline]] Step QueryState::step_when_closed() const {
  if (extras_ && extras_->ending) std::rethrow_exception(extras_->ending);
  return Step::done;
}

[[gnu::noinline]] void QueryState::admit_undefined_answer() {
  if (!engine_->marks_undefined()) reject_undefined_answer();
  extras();  // so that need_defined_answer() looks
}

/// For the ways of taking an answer that could not show it to be undefined.
inline void QueryState::need_defined_answer() const {
  if (extras_ && at_answer && machine_->conditions() != atoms::nil) reject_undefined_answer();
}

inline Step QueryState::step(const Slice* slice) {
  engine_->need_idle();
  if (is_running_) misuse("a query cannot be advanced from inside itself");
  at_answer = false;
  if (!machine_) return step_when_closed();
  marshaller_.reset();
  is_running_ = true;
  core::Outcome outcome = core::Outcome::no_more;
  try {
    outcome = run(slice);
    if (is_abandoned_) misuse("a query was destroyed from inside itself");
    if (machine_->conditions() != atoms::nil && outcome == core::Outcome::answer) [[unlikely]]
      admit_undefined_answer();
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

// A loop that steps until `done` must end, even if it catches what a step throws.
Step QueryState::step_or_end(const Slice& slice) {
  if (extras_ && extras_->has_ended_in_step) return Step::done;
  const bool was_open = static_cast<bool>(machine_);
  try {
    return step(&slice);
  } catch (...) {
    if (was_open && extras_ && extras_->ending) extras_->has_ended_in_step = true;
    throw;
  }
}

// ---- Ending

// The goals of setup_call_cleanup/3 get the limits afresh, since these may be what ended the query.
// But if time has run out, or the query is cancelled, they get only a short grace.
[[gnu::cold, gnu::noinline]] void QueryState::run_cleanups(bool is_out_of_time) {
  const core::Lease machine = std::move(machine_);
  if (!machine->has_watches()) return;
  engine_->need_idle();
  core::Runtime& runtime = engine_->runtime();
  core::Budget budget = budget_for(runtime, extras().given);
  budget.grace_end = core::no_deadline;
  // The limits of a query around this one may be spent too.
  budget.is_outermost = is_out_of_time || !runtime.has_budget_left();
  if (budget.is_outermost)
    budget.deadline = std::min(budget.deadline, core::Clock::now() + core::cleanup_grace);
  engine_->for_host([&] {
    const core::Runtime::Spending spending(runtime, std::move(budget));
    const CurrentStreams::Selected selected(streams_, engine_->interpreter().streams());
    if (!machine->close()) engine_->throw_ball(*machine);
  });
}

inline void QueryState::close() {
  if (is_running_) misuse("a query cannot be ended from inside itself");
  if (!machine_) return;
  at_answer = false;
  marshaller_.reset();
  if (machine_->has_watches()) [[unlikely]] {
    close_with_cleanups();
  } else {
    machine_.reset();
  }
  streams_.bequeath(engine_->interpreter().streams());
}

inline void QueryState::commit() {
  if (extras_ && !extras_->answer) need_defined_answer();
  try {
    close();
  } catch (const Stopped& stop) {
    if (stop.reason() == Stopped::halt) throw;
    extras().ending = nullptr;
    warn_of_cleanup(stop);
  }
}

[[gnu::cold, gnu::noinline]] void QueryState::warn_of_cleanup(const std::exception& error) {
  engine_->need_idle();
  engine_->interpreter().report(
      {.severity = Diagnostic::Severity::warning,
       .message = messages::in_dropped_cleanup + std::string(error.what())});
}

[[gnu::cold, gnu::noinline]] void QueryState::close_with_cleanups() {
  try {
    run_cleanups(false);
    return;
  } catch (const Stopped& stop) {
    extras().ending = std::make_exception_ptr(Stopped(stop.reason(), stop.status(), true));
  } catch (...) {
    extras().ending = std::current_exception();
  }
  std::rethrow_exception(extras_->ending);
}

/// For when nothing can be thrown. The engine reports what went wrong, as it does for a load.
[[gnu::noinline]] void QueryState::close_quietly() noexcept {
  try {
    try {
      close();
    } catch (const std::exception& error) {
      warn_of_cleanup(error);
    }
  } catch (...) {  // NOLINT(bugprone-empty-catch): there is nobody left to tell
  }
}

[[gnu::cold, gnu::noinline]] void QueryState::drop_extras() noexcept { extras_.reset(); }

void QueryState::discard(QueryState* query) noexcept {
  query->is_abandoned_ = query->is_running_;
  if (query->is_running_) return;
  if (query->machine_) query->close_quietly();
  if (query->extras_) query->drop_extras();
  const std::shared_ptr<void> owner = std::move(query->owner_);
  query->engine_->spare_query_.reset(query);
}

// ---- Answers

[[gnu::cold, gnu::noinline]] void QueryState::relate_host_variables() {
  Cell cells = deref(root().back());
  for (const Term& variable : extras_->host_variables)
    marshaller_->relate(variable, arg_of(std::exchange(cells, arg_of(cells, 1)), 0));
}

inline Marshaller& QueryState::marshaller() {
  if (!at_answer) misuse("the query does not stand at an answer");
  if (marshaller_) return *marshaller_;
  marshaller_.emplace(machine_->store()).limits = this;
  if (extras_) relate_host_variables();
  return *marshaller_;
}

inline View QueryState::result(std::size_t n) {
  Marshaller& values = marshaller();
  if (n == 0) {
    need_defined_answer();
    values.begin_conversion();
    if (extras_) extras_->conversion_clock.reset();
  }
  return {&values, root().data()[signature_->results[n]].bits()};
}

// It is asked about once for each 2,000 nodes.
[[gnu::cold]] void QueryState::check_limits() {
  engine_->for_host([this] { engine_->runtime().check_budgets(); });
  if (!extras_) return;
  Limits& left = extras_->left;
  if (left.stop.stop_requested()) throw Stopped(Stopped::cancelled);
  if (left.inferences && *left.inferences < 8) throw Stopped(Stopped::inferences);
  if (left.inferences) *left.inferences -= 8;
  if (!left.time) return;
  const core::Clock::time_point now = core::Clock::now();
  *left.time -= now - std::exchange(extras_->conversion_clock, now).value_or(now);
  if (left.time->count() <= 0) throw Stopped(Stopped::time);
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
    const core::Overdraft overdraft(engine_->account(), core::Purpose::work_table);
    if (machine_->conditions() != atoms::nil)
      pending = machine_->heap().make_list({&atoms::undefined, 1}, pending);
    // Here the limits can be in force as they are for the machine.
    const core::Scoped<core::Supervisor*> as_usual(marshaller().limits, nullptr);
    marshaller().begin_conversion();
    std::shared_ptr<AnswerData> data;
    under_limits(
        [&] { data = make_answer(*engine_, marshaller(), signature_->names, values, pending); });
    data->limits = extras_->left;
    return Answer(std::move(data));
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
Step Cursor::step_or_end(const Slice& slice) { return state().step_or_end(slice); }
[[gnu::flatten]] bool Cursor::reach() {
  return state().at_answer || state().step(nullptr) == Step::answer;
}

void Cursor::pass() {
  reach();
  state().at_answer = false;
}

void Cursor::close() { state().close(); }
[[gnu::flatten]] void Cursor::commit() { state().commit(); }
bool Cursor::may_have_more() const { return state().may_have_more(); }
[[gnu::flatten]] View Cursor::result(std::size_t n) const { return state().result(n); }
const Answer& Cursor::answer() const { return state().answer(); }

}  // namespace mgu::detail
