#include "mgu/engine.hpp"

#include "interp/api/host_predicates.hpp"
#include "interp/api/query_state.hpp"
#include "interp/load/definitions.hpp"

namespace mgu {
namespace {

using core::Cell;
using detail::EngineState;

void assert_clause(EngineState& engine, const Term& clause, bool at_front) {
  engine.with_room([&] {
    engine.tidy();
    const core::Lease machine = engine.runtime().lease();
    engine.for_host(*machine, [&] {
      assert_term(engine.interpreter(), machine->heap(),
                  detail::Marshaller(machine->store()).to_heap(clause), engine.database().user(),
                  at_front);
    });
  });
}

}  // namespace

detail::Cursor detail::open_query(
    EngineState& engine, RuntimeText goal, std::size_t results, detail::Parameters given,
    const std::function<void(core::Machine&, detail::ParsedGoal&)>& wrap) {
  return engine.with_room([&] {
    detail::Cursor cursor = detail::QueryState::make(engine, engine.shared_from_this());
    core::Machine& machine = cursor.state().machine();
    engine.for_host(machine, [&] {
      detail::ParsedGoal parsed = detail::parse_goal(machine, goal, results);
      wrap(machine, parsed);
      cursor.state().open(std::move(parsed), given);
    });
    return cursor;
  });
}

Engine Engine::minimal(Options options) {
  return Engine(std::make_shared<EngineState>(std::move(options)));
}

Engine::Engine(detail::Marshaller& of_caller) : state_(of_caller.engine->shared_from_this()) {}

Engine& Engine::operator=(Engine&& other) noexcept {
  const Engine replaced(std::exchange(state_, std::move(other.state_)));
  return *this;
}

// The destructor of a handle may use its engine, so the handles go while that still works.
Engine::~Engine() {
  for (int round = 0; round < 8 && state_.use_count() == 1; ++round) {
    if (state_->symbols().take_all_objects().empty()) break;
  }
}

bool Engine::use(Part part) {
  EngineState& engine = state();
  return engine.for_host([&] { return engine.use(*part.definition_); });
}

EngineState& Engine::state() const {
  if (!state_) throw Misuse("this Engine has been moved from");
  state_->need_idle();
  return *state_;
}

void Engine::assertz(const Term& clause) { assert_clause(state(), clause, false); }
void Engine::asserta(const Term& clause) { assert_clause(state(), clause, true); }

Term Engine::parse(std::string_view text) {
  EngineState& engine = state();
  const core::Lease machine = engine.for_host([&] { return engine.runtime().lease(); });
  return engine.for_host(*machine, [&] {
    engine.tidy();
    return detail::Marshaller(machine->store())
        .from_heap(detail::parse_goal(*machine, runtime(text), 0).goal);
  });
}

detail::Cursor Engine::open(RuntimeText goal, std::size_t results, detail::Parameters given) {
  return open_query(
      state(), goal, results, given, [&](core::Machine& machine, detail::ParsedGoal& parsed) {
        const auto traces = [&](const core::Part* part) {
          return part->traces != nullptr && part->traces(state_->program(), parsed.goal);
        };
        if (goal.has_parameters || std::ranges::none_of(state_->program().parts.all(), traces))
          return;
        const Cell traced = machine.heap().make(core::hooks::traced_query.name, {parsed.goal});
        parsed.goal = machine.heap().make(core::atoms::colon, {core::atoms::system, traced});
      });
}

std::shared_ptr<detail::PreparedState> Engine::compile(RuntimeText goal, std::size_t results) {
  return state().with_room(
      [&] { return std::make_shared<detail::PreparedState>(state_, goal, results); });
}

void Engine::add(std::string_view indicator, detail::HostPredicate predicate) {
  state().for_host([&] { define_host_predicate(*state_, indicator, std::move(predicate)); });
}

void Engine::fail(RuntimeText goal) {
  throw Error(term("error", term("goal_failed", goal.text), var()),
              detail::messages::goal_failed(goal.text));
}

std::size_t Engine::memory_used() const { return state().account().used(); }
std::uint64_t Engine::inferences() const {
  return static_cast<std::uint64_t>(state().runtime().inferences());
}

}  // namespace mgu
