#include <charconv>

#include "interp/api/answer.hpp"
#include "interp/api/query_state.hpp"
#include "interp/load/definitions.hpp"
#include "interp/load/messages.hpp"
#include "interp/syntax/reader.hpp"

namespace mgu::detail {
namespace {

using core::Cell;
namespace atoms = core::atoms;

/// N for `_N`; else 0.
std::size_t parameter_number(std::string_view name) {
  std::size_t number = 0;
  const char* end = name.data() + name.size();
  return name.starts_with('_') && !name.starts_with("_0") &&
                 std::from_chars(name.data() + 1, end, number).ptr == end
             ? number
             : 0;
}

void need_count(std::string_view what, std::size_t in_goal, std::size_t in_code) {
  if (in_goal == in_code) return;
  throw Misuse("the goal has " + std::to_string(in_goal) + ' ' + std::string(what) +
               ", but the call has " + std::to_string(in_code));
}

}  // namespace

ParsedGoal parse_goal(core::Machine& machine, RuntimeText goal, std::size_t results) {
  const std::string_view text = goal.text;
  need_utf8(text);
  // A goal must be readable when memory is full, because it may be the one that makes room.
  std::optional<core::Account::Overdraft> overdraft;
  if (text.size() < 1024) overdraft.emplace(machine.account);
  core::TextSource source(text);
  core::Reader reader(machine, interpreter(machine).syntax, source);
  ParsedGoal parsed{Cell::none(), Cell::none(), std::make_shared<Signature>()};
  try {
    parsed.goal = reader.read_whole();
  } catch (const core::SyntaxError& error) {
    throw syntax_fault(machine, error, text);
  }
  Signature& signature = *parsed.signature;
  std::vector<Cell> variables;
  for (const core::NamedVariable& named : reader.variables()) {
    const std::string& name = signature.names.emplace_back(machine.symbols.text(named.name));
    if (!name.starts_with('_')) signature.results.push_back(variables.size());
    if (const std::size_t number = goal.has_parameters ? parameter_number(name) : 0) {
      signature.parameters.emplace_back(variables.size(), number - 1);
      signature.parameter_count = std::max(signature.parameter_count, number);
    }
    variables.push_back(named.variable);
  }
  if (results != 0) need_count("results", signature.results.size(), results);
  parsed.variables = machine.make(atoms::top_goal, variables);
  return parsed;
}

PreparedState::PreparedState(std::shared_ptr<EngineState> owner, RuntimeText goal,
                             std::size_t results)
    : engine(std::move(owner)) {
  if (engine->wants_reclaim()) engine->reclaim();
  const core::World::Lease machine = engine->lease();
  engine->for_host(*machine, [&] {
    const ParsedGoal parsed = parse_goal(*machine, goal, results);
    const Cell body = machine->to_body(parsed.goal);
    signature = parsed.signature;
    std::vector<Cell>& spare = engine->spare_names;
    if (spare.empty()) {
      spare.reserve(2 * ++engine->names_made);  // so that giving a name back cannot throw
      spare.push_back(engine->symbols.pin(
          engine->symbols.atom("$prepared" + std::to_string(engine->names_made))));
    }
    const Cell head = machine->make(spare.back(), args_of(parsed.variables));
    predicate = &engine->database.predicate(engine->database.user(), functor_of(head));
    add_clause(*machine, {*predicate, head, body}, false, {});
    spare.pop_back();
  });
}

PreparedState::~PreparedState() {
  engine->database.undefine(*predicate);
  engine->spare_names.push_back(predicate->functor.name());
}

QueryState::QueryState(std::shared_ptr<EngineState> owner)
    : given_(owner->limits), left_(given_), engine_(std::move(owner)), machine_(engine_->lease()) {}

void QueryState::bind(Cell variables, Parameters given) {
  need_count("parameters", signature_->parameter_count, given.count);
  std::array<Word, 8> few;
  std::vector<Word> many(given.count > few.size() ? given.count : 0);
  Word* words = many.empty() ? few.data() : many.data();
  Boundary crossing(*machine_);
  given.put_all(given.values, crossing, words);
  for (const auto& [position, number] : signature_->parameters)
    *arg_of(variables, position).target() = Cell::from_bits(words[number]);
  Cell cells = atoms::nil;
  for (const auto& [variable, cell] : crossing.variables()) {
    host_variables_.push_back(variable);
    cells = machine_->make_list({&cell, 1}, cells);
  }
  std::ranges::reverse(host_variables_);
  Cell* root = machine_->allocate(2);
  root[0] = variables;
  root[1] = cells;
  machine_->root() = Cell::list(root);
}

void QueryState::open(RuntimeText goal, std::size_t results, Parameters given,
                      const std::function<void(core::Machine&, ParsedGoal&)>& wrap) {
  engine_->for_host(*machine_, [&] {
    ParsedGoal parsed = parse_goal(*machine_, goal, results);
    if (wrap) wrap(*machine_, parsed);
    if (!goal.has_parameters &&
        (engine_->debug || goal.text.find("trace") != std::string_view::npos)) {
      const Cell traced = machine_->make(machine_->symbols.atom("$traced_query"), {parsed.goal});
      parsed.goal = machine_->make(atoms::colon, {atoms::system, traced});
    }
    own_signature_ = std::move(parsed.signature);
    signature_ = own_signature_.get();
    bind(parsed.variables, given);
    machine_->start(parsed.goal, engine_->database.user());
  });
}

void QueryState::open(const PreparedState& prepared, Parameters given) {
  signature_ = prepared.signature.get();
  engine_->for_host(*machine_, [&] {
    const std::size_t count = signature_->names.size();
    const Cell variables =
        count == 0 ? atoms::nil : machine_->new_compound(Cell::functor(atoms::top_goal, count));
    for (Cell& variable : args_of(variables)) variable = Cell::ref(&variable);
    bind(variables, given);
    std::ranges::copy(args_of(variables), machine_->x.begin());
    machine_->start(*prepared.predicate);
  });
}

/// Runs under the limits, and takes what it spent from them.
core::Outcome QueryState::run(const Slice& slice) {
  boundary_.reset();
  const std::int64_t inferences_before = engine_->inferences();
  const core::Clock::time_point start = left_.time ? core::Clock::now() : core::Clock::time_point();
  const core::World::Spending spending(*engine_, budget_for(*engine_, left_));
  const auto stop = [](bool* flag) { *flag = false; };
  const std::unique_ptr<bool, decltype(stop)> scope(&(is_running = true), stop);
  const core::Outcome outcome = machine_->run(budget_for(*engine_, slice));
  if (left_.inferences)
    *left_.inferences -= std::min(
        *left_.inferences, static_cast<std::uint64_t>(engine_->inferences() - inferences_before));
  if (left_.time) *left_.time -= core::Clock::now() - start;
  if (outcome == core::Outcome::exception)
    throw EngineState::error_from(*machine_, machine_->load_ball());
  return outcome;
}

Step QueryState::step(const Slice& slice) {
  engine_->need_idle();
  if (is_running) throw Misuse("a query cannot be advanced from inside itself");
  at_answer = false;
  answer_.reset();
  if (!machine_) return Step::done;
  core::Outcome outcome = core::Outcome::no_more;
  try {
    outcome = engine_->for_host([&] { return run(slice); });
  } catch (const Error& error) {
    close();
    engine_->make_room_after(error);
    throw;
  } catch (...) {
    close();
    throw;
  }
  if (outcome == core::Outcome::no_more) close();
  at_answer = outcome == core::Outcome::answer;
  if (outcome == core::Outcome::paused) return Step::paused;
  return at_answer ? Step::answer : Step::done;
}

// The goals of setup_call_cleanup/3 get the limits afresh, since these may be what ended the query.
void QueryState::close() {
  if (is_running) throw Misuse("a query cannot be ended from inside itself");
  at_answer = false;
  boundary_.reset();
  const core::World::Lease machine = std::move(machine_);
  if (!machine || !machine->has_cleanups()) return;
  try {
    engine_->need_idle();
    const core::World::Spending spending(
        *engine_, budget_for(*engine_, Slice{given_.inferences, given_.time}));
    machine->close();
  } catch (...) {  // NOLINT(bugprone-empty-catch): a destructor has nobody to tell
  }
}

bool QueryState::may_have_more() const {
  return machine_ && (!at_answer || machine_->has_alternatives());
}

Boundary& QueryState::boundary() {
  if (!at_answer) throw Misuse("the query does not stand at an answer");
  if (boundary_) return *boundary_;
  Boundary& crossing = boundary_.emplace(*machine_);
  Cell cells = arg_of(deref(machine_->root()), 1);
  for (const Term& variable : host_variables_)
    crossing.relate(variable, arg_of(std::exchange(cells, arg_of(cells, 1)), 0));
  return crossing;
}

View QueryState::result(std::size_t n) {
  Boundary& crossing = boundary();
  return {&crossing, arg_of(variables(), signature_->results[n]).bits()};
}

const Answer& QueryState::answer() {
  if (answer_ && at_answer) return *answer_;
  boundary();
  return answer_.emplace(engine_->for_host([&] {
    Cell values = variables();
    Cell pending = atoms::nil;
    if (machine_->has_attributed) {
      // The goals come from Prolog, on a copy. The root carries them through a collection.
      const Cell root = deref(machine_->root());
      const Cell goal = machine_->make(machine_->symbols.atom("$residue"),
                                       {values, machine_->new_var(), machine_->new_var()});
      machine_->root() = machine_->make(atoms::top_goal, {root, goal});
      machine_->start(goal, engine_->database.system());
      if (step({}) != Step::answer)
        throw Misuse("attribute_goals//1 left the query with no answer");
      const Cell carrier = deref(machine_->root());
      values = arg_of(arg_of(carrier, 1), 1);
      pending = arg_of(arg_of(carrier, 1), 2);
      machine_->root() = arg_of(carrier, 0);  // the carrier would not survive backtracking
    }
    const core::Account::Overdraft overdraft(engine_->account);
    return make_answer(*engine_, boundary(), signature_->names, args_of(values), pending);
  }));
}

Cursor open(const std::shared_ptr<PreparedState>& prepared, Parameters given) {
  if (!prepared) throw Misuse("this Prepared has been moved from");
  prepared->engine->need_idle();
  return prepared->engine->with_room([&] {
    // The query owns the prepared goal, and through that the engine.
    auto state = std::make_unique<QueryState>(
        std::shared_ptr<EngineState>(prepared, prepared->engine.get()));
    state->open(*prepared, given);
    return Cursor(state.release());
  });
}

QueryState& Cursor::state() const {
  if (state_ == nullptr) throw Misuse("this Query has been moved from");
  return *state_;
}

// NOLINTNEXTLINE(bugprone-exception-escape): close() throws only while the query runs
Cursor::~Cursor() {
  if (state_ == nullptr) return;
  state_->is_abandoned = true;
  if (state_->is_running) return;
  const std::unique_ptr<QueryState> owned(state_);
  owned->close();
}

void Cursor::limit(const Limits& limits) { state().set_limits(limits); }

Step Cursor::step(const Slice& slice) {
  // A host predicate may destroy the Query that is calling it; then its state is freed here.
  const auto free_if_abandoned = [](QueryState* query) {
    if (query->is_abandoned && !query->is_running) Cursor{query};
  };
  const std::unique_ptr<QueryState, decltype(free_if_abandoned)> query(&state(), free_if_abandoned);
  const Step reached = query->step(slice);
  if (query->is_abandoned) throw Misuse("a query was destroyed from inside itself");
  return reached;
}

bool Cursor::reach() { return state().at_answer || step({}) == Step::answer; }

void Cursor::pass() {
  reach();
  state().at_answer = false;
}

void Cursor::close() { state().close(); }
bool Cursor::may_have_more() const { return state().may_have_more(); }
View Cursor::result(std::size_t n) const { return state().result(n); }
const Answer& Cursor::answer() const { return state().answer(); }

}  // namespace mgu::detail
