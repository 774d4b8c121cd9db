#include "interp/api/goal.hpp"

#include <charconv>

#include "interp/load/definitions.hpp"
#include "interp/load/places.hpp"
#include "interp/syntax/reader.hpp"
#include "runtime/machine/goals.hpp"
#include "runtime/platform/joined.hpp"

namespace mgu::detail {
namespace {

using core::Cell;

/// N for `_N`; else 0.
std::size_t parameter_number(std::string_view name) {
  std::size_t number = 0;
  const char* end = name.data() + name.size();
  return name.starts_with('_') && !name.starts_with("_0") &&
                 std::from_chars(name.data() + 1, end, number).ptr == end
             ? number
             : 0;
}

}  // namespace

void reject_count(std::string_view what, std::size_t in_goal, std::size_t in_code) {
  throw Misuse(core::joined({"the goal has ", std::to_string(in_goal), " ", what,
                             ", but the call has ", std::to_string(in_code)}));
}

ParsedGoal parse_goal(core::Machine& machine, RuntimeText goal, std::size_t results) {
  const std::string_view text = goal.text;
  need_utf8(text);
  // A goal must be readable when memory is full, because it may be the one that makes room.
  std::optional<core::Overdraft> overdraft;
  if (text.size() < 1024) overdraft.emplace(machine.heap().account, core::Purpose::read_goal);
  core::TextSource source(text);
  core::Reader reader(machine.heap(), core::Interpreter::of(machine).program().syntax, source);
  ParsedGoal parsed{};
  try {
    parsed.goal = reader.read_whole();
  } catch (const core::SyntaxError& error) {
    const Cell ball = machine.error_term(syntax_fault(machine.heap(), error, text));
    const Error plain = static_cast<EngineState*>(core::Interpreter::of(machine).host_state())
                            ->error_from(machine, ball);
    std::string message = plain.what();
    message.insert(std::min(message.rfind(" (line "), message.size()),
                   core::Interpreter::of(machine).program().hint_for(error, text));
    throw Error(plain.term(), message);
  }
  Signature& signature = parsed.signature;
  std::vector<Cell>& variables = parsed.variables;
  for (const core::NamedVariable& named : reader.variables()) {
    const std::string& name = signature.names.emplace_back(machine.heap().symbols.text(named.name));
    if (!name.starts_with('_')) signature.results.push_back(variables.size());
    if (const std::size_t number = goal.has_parameters ? parameter_number(name) : 0) {
      signature.parameters.emplace_back(variables.size(), number - 1);
      signature.parameter_count = std::max(signature.parameter_count, number);
    }
    variables.push_back(named.variable);
  }
  if (results != 0 && results != signature.results.size())
    reject_count("results", signature.results.size(), results);
  return parsed;
}

PreparedState::PreparedState(std::shared_ptr<EngineState> owner, RuntimeText goal,
                             std::size_t results)
    : engine(std::move(owner)) {
  engine->tidy();
  const core::Lease machine = engine->runtime().lease();
  engine->for_host(*machine, [&] {
    const ParsedGoal parsed = parse_goal(*machine, goal, results);
    const Cell body = to_body(machine->heap(), parsed.goal);
    signature = parsed.signature;
    auto& [live, spare] = engine->prepared_;
    core::make_room_for_one(live);
    if (spare.empty()) {
      spare.reserve(live.capacity());  // so that giving a name back cannot throw
      spare.push_back(name_for(engine->symbols(), live.size()));
    }
    predicate = &define(*machine, spare.back(), parsed.variables, body);
    spare.pop_back();
    place = live.size();
    live.push_back(this);
  });
}

PreparedState::~PreparedState() {
  auto& [live, spare] = engine->prepared_;
  engine->database().undefine(*predicate);
  spare.push_back(predicate->functor.name());
  live.back()->place = place;
  live[place] = live.back();
  live.pop_back();
}

// It is not UTF-8, so no program can spell it, and change what the host will run.
Cell PreparedState::name_for(core::Symbols& symbols, std::size_t n) {
  return symbols.pin(symbols.atom("$prepared\xff" + std::to_string(n)));
}

core::Predicate& PreparedState::define(core::Machine& machine, Cell name,
                                       std::span<const Cell> variables, Cell body) {
  core::Database& database = machine.runtime().database();
  const Cell head = machine.heap().make(name, variables);
  core::Predicate& predicate = database.predicate(database.user(), functor_of(head));
  predicate.is_prepared_goal = true;
  add_clause(core::Interpreter::of(machine), machine.heap(), {predicate, head, body}, false, {});
  return predicate;
}

}  // namespace mgu::detail
