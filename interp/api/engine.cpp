#include "mgu/engine.hpp"

#include "interp/api/host_predicates.hpp"
#include "interp/api/query_state.hpp"
#include "interp/load/files.hpp"
#include "interp/load/loader.hpp"
#include "interp/messages/messages.hpp"

namespace mgu {
namespace {

using core::Cell;
using detail::EngineState;

bool is_error(const Diagnostic& diagnostic) {
  return diagnostic.severity == Diagnostic::Severity::error;
}

/// Runs a load under the engine's limits, and gathers what it reports.
template <class Load>
std::vector<Diagnostic> gathering(EngineState& engine, LoadOptions options, Load load) {
  std::vector<Diagnostic> found;
  const auto gathered = engine.interpreter().gather_into(found);
  engine.for_host([&] {
    const core::Runtime::Spending spending(engine.runtime(),
                                           detail::budget_for(engine.runtime(), engine.limits()));
    load(core::LoadSettings{.all_or_nothing = !options.keep_going,
                            .initializes = options.initialize});
  });
  if (options.keep_going || std::ranges::none_of(found, is_error)) return found;
  std::erase_if(found, std::not_fn(is_error));
  throw LoadError(std::move(found));
}

void need_closed(const core::Source& source) {
  if (source.is_loading) throw Misuse(source.name + " cannot be loaded from inside itself");
}

/// `wrap` may put the goal inside another, and add variables of its own.
detail::Cursor open_query(EngineState& engine, RuntimeText goal, std::size_t results,
                          detail::Parameters given,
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
  state().program().parts.use(*part.definition_);
  return true;
}

EngineState& Engine::state() const {
  if (!state_) throw Misuse("this Engine has been moved from");
  state_->need_idle();
  return *state_;
}

std::vector<Diagnostic> Engine::consult_text(std::string_view text, std::string_view name,
                                             LoadOptions options) {
  EngineState& engine = state();
  const std::shared_ptr<EngineState> alive = state_;
  detail::need_utf8(name);
  if (text.starts_with("\xef\xbb\xbf")) text.remove_prefix(3);
  return gathering(engine, options, [&](core::LoadSettings settings) {
    core::Source& source = engine.program().sources.find_or_add(std::string(name), "");
    need_closed(source);
    load_text(engine.interpreter(), source, text, engine.database().user(), settings);
  });
}

std::vector<Diagnostic> Engine::consult_text(std::string_view text, LoadOptions options) {
  return consult_text(text, "text" + std::to_string(state().program().sources.size()), options);
}

std::vector<Diagnostic> Engine::consult_file(const std::filesystem::path& path,
                                             LoadOptions options) {
  EngineState& engine = state();
  const std::shared_ptr<EngineState> alive = state_;
  return gathering(engine, options, [&](core::LoadSettings settings) {
    core::Source* source = find_source(engine.interpreter(), path.native());
    if (source == nullptr) {
      engine.interpreter().report(
          {.source = path.string(),
           .message = notice_sentence(engine.program(), {core::Notice::no_such_file})});
      return;
    }
    need_closed(*source);
    try {
      load_file(engine.interpreter(), *source, engine.database().user(), settings);
    } catch (const core::Fault& fault) {
      const core::Lease machine = engine.runtime().lease();
      std::string message =
          exception_sentence(engine.program(), machine->heap(), machine->error_term(fault));
      if (fault.system_code != 0)
        message += " (" + std::generic_category().message(fault.system_code) + ')';
      engine.interpreter().report({.source = source->name, .message = message});
    }
  });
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
        const bool may_trace =
            state_->program().flags.debug || goal.text.find("trace") != std::string_view::npos;
        if (goal.has_parameters || !may_trace ||
            !state_->program().defines(core::hooks::traced_query))
          return;
        const Cell traced = machine.heap().make(core::hooks::traced_query.name, {parsed.goal});
        parsed.goal = machine.heap().make(core::atoms::colon, {core::atoms::system, traced});
      });
}

std::shared_ptr<detail::PreparedState> Engine::compile(RuntimeText goal, std::size_t results) {
  return state().with_room(
      [&] { return std::make_shared<detail::PreparedState>(state_, goal, results); });
}

std::optional<Explanation> Engine::explain(std::string_view question, RuntimeText goal,
                                           detail::Parameters given) {
  const auto ask = [this, question](core::Machine& machine, detail::ParsedGoal& parsed) {
    if (!state_->program().defines(core::hooks::explain)) {
      const Cell wanted = Cell::functor(machine.heap().symbols.atom(question), 1);
      throw core::existence_error(core::atoms::procedure, machine.heap().make_indicator(wanted));
    }
    detail::Signature& signature = parsed.signature;
    std::vector<Cell> names;
    names.reserve(signature.results.size());
    for (const std::size_t n : signature.results) {
      names.push_back(machine.heap().make(
          core::atoms::equals,
          {machine.heap().symbols.atom(signature.names[n]), parsed.variables[n]}));
    }
    signature.results = {signature.names.size(), signature.names.size() + 1};
    signature.names.insert(signature.names.end(), {"Tree", "Text"});
    const Cell tree = parsed.variables.emplace_back(machine.heap().new_var());
    const Cell text = parsed.variables.emplace_back(machine.heap().new_var());
    parsed.goal = machine.heap().make(
        core::hooks::explain.name,
        {machine.heap().symbols.atom(question),
         machine.heap().make(core::atoms::colon, {core::atoms::user, parsed.goal}),
         machine.heap().make_list(names), tree, text});
    parsed.goal = machine.heap().make(core::atoms::colon, {core::atoms::system, parsed.goal});
  };
  const auto found = Query<Term, std::string>(open_query(state(), goal, 0, given, ask)).first();
  if (!found) return std::nullopt;
  const Term& tree = std::get<Term>(*found);
  if (tree.name() == "cut_off") throw Stopped(Stopped::inferences);
  if (tree.name() == "exception") run("throw(_1)", tree[0]);
  return Explanation{std::get<Term>(*found), std::get<std::string>(*found)};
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
