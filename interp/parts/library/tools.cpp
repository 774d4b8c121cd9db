// What tools ask of the engine: help/1, listing/1, the checker, and the command.
#include "interp/builtins/arguments.hpp"
#include "interp/builtins/stream_arguments.hpp"
#include "interp/builtins/streams.hpp"
#include "interp/load/definitions.hpp"

namespace mgu::core {

std::string_view reference_text();  // the build writes it from docs/predicates.md

namespace {

/// Name/Arity for every built-in and every export of the library.
bool list_system_predicates(Call call, Cell list) {
  Cells found = call.cells();
  for (const auto [name, arity] : call.program().parts.predicates())
    found.push_back(call.heap().make_indicator(Cell::functor(call.atom(name), arity)));
  return call.unify(list, call.make_list(found));
}

/// The instructions of each clause of a predicate, as strings.
bool list_instructions(Control call, Cell head, Cell list) {
  const Predicate& predicate = predicate_of(call.engine(), call.heap(), head, call.module());
  Cells listings = call.cells();
  predicate.for_each_clause([&](const Clause& clause) {
    listings.push_back(call.symbols().string(
        list_code(call.symbols(), *call.engine().compile(call.heap(), clause))));
  });
  return call.unify(list, call.make_list(listings));
}

bool reference(Call call, Cell text) {
  return call.unify(text, call.symbols().string(reference_text()));
}

/// Name=Variable, as listings name them.
bool name_variables(Call call, Cell term, Cell list) {
  Cells pairs = call.cells();
  Charge for_names(call.account(), 0);
  const std::vector<VariableName> names = letter_names(call.heap(), term);
  for_names.add(std::span(names).size_bytes());
  for (const auto& [variable, name] : names)
    pairs.push_back(call.make(atoms::equals, {name, variable}));
  return call.unify(list, call.make_list(pairs));
}

bool check_body(Call call, Cell goal, Cell body) {
  return call.unify(body, to_body(call.heap(), goal));
}

/// A cut in an argument of such a goal cuts the clause around it.
bool is_control_construct(Call, Cell goal) {
  return is_control(goal) || has_functor(goal, atoms::bar, 2);
}

bool discard_input(Call call) {
  Stream& stream = need_input(call, atoms::user_input);
  stream.begin_reading();
  stream.consume(stream.text.size());
  return true;
}

bool close_all(Call call) {
  if (!close_files(call.engine())) call.runtime().check_budgets();
  return true;
}

/// Only a built-in learns the module of its caller.
bool call_main(Control call) {
  return call.solve(call.make(call.atom("$call_main"), {call.module().name}),
                    call.database().system());
}

constexpr std::array table = {
    builtin<call_main>("main"),
    builtin<check_body>("$body"),
    builtin<is_control_construct>("$is_control_construct"),
    builtin<discard_input>("$discard_input"),
    builtin<close_all>("$close_files"),
    builtin<list_system_predicates>("$system_predicates"),
    builtin<list_instructions>("$instructions"),
    builtin<reference>("$reference"),
    builtin<name_variables>("$name_variables"),
};

}  // namespace

Builtins tool_builtins() { return table; }

}  // namespace mgu::core
