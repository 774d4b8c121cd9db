// The part `tabling`: its built-ins. runtime/tabling/ does the work, and lib/tabling/ reads the
// declarations.
#include "runtime/tabling/tabling.hpp"

#include "interp/builtins/arguments.hpp"
#include "interp/load/definitions.hpp"
#include "interp/load/loader.hpp"
#include "interp/parts/library/library.hpp"
#include "interp/parts/library/received_goal.hpp"
#include "mgu/parts.hpp"
#include "runtime/term/walk.hpp"

namespace mgu::core {

PrologFiles tabling_files();  // the build writes it from lib/tabling/

namespace {

using namespace tabling;

// ---- Declarations

/// Readies a predicate to have its wrapper changed. It keeps any clauses that it has.
Predicate& open_predicate(Call call, Cell indicator) {
  Interpreter& engine = call.engine();
  Predicate& predicate = predicate_of_indicator(engine, call.heap(), indicator, call.module());
  if (predicate.module->is_library || Resolver(engine).is_protected(predicate))
    throw static_procedure_error(call.heap(), predicate);
  if (engine.loading() != nullptr) engine.loading()->claim(predicate, true);
  call.database().define(predicate);
  return predicate;
}

void wrap(Call call, Predicate& predicate, const Wrapper* wrapper, const Declaration& declaration) {
  const Cell note = declaration.as_note(call.symbols());
  if (predicate.wrapper == wrapper && predicate.wrapper_note == note) return;
  call.database().unlink(predicate);
  predicate.wrapper = wrapper;
  predicate.wrapper_note = note;
}

constexpr std::array<std::pair<std::string_view, Aggregate>, 8> aggregates = {
    {{"index", Aggregate::index},
     {"first", Aggregate::first},
     {"last", Aggregate::last},
     {"min", Aggregate::min},
     {"max", Aggregate::max},
     {"sum", Aggregate::sum},
     {"lattice", Aggregate::lattice},
     {"po", Aggregate::partial_order}}};

bool has_predicate(Aggregate aggregate) {
  return aggregate == Aggregate::lattice || aggregate == Aggregate::partial_order;
}

/// The name of an Aggregate, or lattice(Module, Name), or po(Module, Name).
ArgumentMode need_mode(Call call, Cell mode) {
  need(types::callable, atoms::callable, mode);
  for (const auto& [name, aggregate] : aggregates) {
    const std::size_t arity = has_predicate(aggregate) ? 2 : 0;
    if (call.text(functor_of(mode)) != name || args_of(mode).size() != arity) continue;
    if (arity == 0) return {aggregate};
    return {aggregate, need_atom(arg_of(mode, 0)), need_atom(arg_of(mode, 1))};
  }
  throw domain_error(call.atom("tabled_mode"), mode);
}

/// `modes` has one for each argument, or is empty.
bool declare_tabled(Control call, Cell indicator, Cell modes, Cell is_incremental) {
  const Cells given = need_list(call, modes);
  if (!given.empty() &&
      given.size() !=
          predicate_of_indicator(call.engine(), call.heap(), indicator, call.module()).arity())
    throw domain_error(call.atom("tabled_mode"), modes);
  Declaration declaration{is_incremental == atoms::true_, {}};
  for (const Cell mode : given) declaration.modes.push_back(need_mode(call, mode));
  if (std::ranges::count(declaration.modes, Aggregate::index, &ArgumentMode::aggregate) ==
      std::ssize(given))
    declaration.modes.clear();
  Predicate& predicate = open_predicate(call, indicator);
  if (predicate.wrapper == &incremental_wrapper) declaration.is_incremental = true;
  wrap(call, predicate, declaration.is_incremental ? &incremental_tabled_wrapper : &tabled_wrapper,
       declaration);
  return true;
}

bool declare_incremental(Control call, Cell indicator) {
  Predicate& predicate = open_predicate(call, indicator);
  Declaration declaration;
  if (is_tabled(predicate))
    declaration = Declaration::from_note(call.symbols(), predicate.wrapper_note);
  declaration.is_incremental = true;
  wrap(call, predicate, is_tabled(predicate) ? &incremental_tabled_wrapper : &incremental_wrapper,
       declaration);
  return true;
}

bool untable(Control call, Cell indicator) {
  if (!is_tabled(predicate_of_indicator(call.engine(), call.heap(), indicator, call.module())))
    return true;
  Predicate& predicate = open_predicate(call, indicator);
  const bool stays_incremental =
      predicate.is_dynamic && predicate.wrapper == &incremental_tabled_wrapper;
  wrap(call, predicate, stays_incremental ? &incremental_wrapper : nullptr,
       {stays_incremental, {}});
  return true;
}

// ---- Negation

/// The predicate that a goal would call, if that is tabled; else null. The goal loses its module,
/// and becomes what its table would be filed under.
Predicate* tabled_predicate_of(Call call, Cell& goal) {
  Predicate& named = predicate_of(call.engine(), call.heap(), goal, call.module());
  Predicate* definition = call.engine().definition_of(named);
  if (definition == nullptr || !is_tabled(*definition)) return nullptr;
  goal = received_goal(call, goal, named, *definition);
  return definition;
}

bool tnot(Machine& machine, Cell* args) {
  const Call call(machine);
  Cell goal = deref(args[0]);
  if (const Predicate* predicate = tabled_predicate_of(call, goal))
    return call_negated(machine, goal, *predicate->module);
  throw permission_error(call.atom("tnot"), call.atom("non_tabled_procedure"),
                         call.heap().make_indicator(functor_of(goal)));
}

bool undefined(Machine& machine, Cell*) {
  add_condition(machine, atoms::undefined);
  return true;
}

/// `args` has the conditions from before the goal, and the term for those of the goal.
bool report_delays(Machine& machine, Cell* args) {
  const Call call(machine);
  Cell outer = deref(args[0]);
  Cell delays = atoms::true_;
  // A table must still know what its answer rests on. Elsewhere, the caller has now been told.
  const bool is_in_table = Tabling::of(call.runtime()).evaluation_of(machine) != nullptr;
  for (const Cell condition : need_list(call, machine.conditions())) {
    const Cell goal = condition.is_small() ? atoms::undefined : condition;
    delays = delays == atoms::true_ ? goal : call.make(atoms::comma, {goal, delays});
    if (is_in_table) outer = call.make_list({&condition, 1}, outer);
  }
  call.store().assign(machine.conditions(), outer);
  return call.unify(args[1], delays);
}

bool call_delays(Machine& machine, Cell* args) {
  machine.push_continuation(continuation_code<report_delays, 2>.data(),
                            std::array{machine.conditions(), args[1]});
  machine.store().assign(machine.conditions(), atoms::nil);
  return machine.call(args[0], *machine.callee()->module);
}

// ---- Looking at tables, and dropping them

/// For the explanations: a mode for each argument, as declared. Fails if the table has no modes.
bool table_modes(Control call, Cell head, Cell list) {
  const Predicate* predicate = tabled_predicate_of(call, head);
  if (predicate == nullptr) return false;
  Cells modes = call.cells();
  for (const ArgumentMode& mode :
       Declaration::from_note(call.symbols(), predicate->wrapper_note).modes) {
    const Cell name = call.atom(
        std::ranges::find(aggregates, mode.aggregate, [](auto row) { return row.second; })->first);
    modes.push_back(has_predicate(mode.aggregate)
                        ? call.make(name, {call.make(atoms::colon, {mode.module, mode.name})})
                        : name);
  }
  return !modes.empty() && call.unify(list, call.make_list(modes));
}

bool abolish_all_tables(Control call) {
  if (auto* part = call.runtime().find_extension<Tabling>()) {
    call.spend(part->space.size());
    part->space.drop_all();
    part->tidy();
  }
  return true;
}

/// Gives `visit` each table that `is_wanted`, and its goal.
template <class IsWanted, class Visit>
void for_each_goal(Machine& machine, IsWanted is_wanted, Visit visit) {
  Tabling& part = Tabling::of(machine.runtime());
  part.tidy();
  Cells variables(machine.heap().account);
  std::size_t steps = 0;
  part.space.for_each_table([&](const Table& table) {
    machine.heap().tick(++steps);
    if (!table.is_outdated && is_wanted(table))
      visit(table, part.goal_of(machine, table, variables));
  });
}

/// Its constants rule most tables out, with no need to make their goals.
bool may_be_for(const Table& table, const Predicate& predicate, Cell pattern) {
  const TabledPredicate& owner = *table.owner;
  if (owner.functor != predicate.functor || owner.module != predicate.module->name) return false;
  const Cell* term = owner.calls[table.call].data();
  for (const Cell arg : args_of(pattern)) {
    if (term->is_atomic() && deref(arg) != *term && !deref(arg).is_ref()) return false;
    ++term;
  }
  return true;
}

/// An argument that was given unbound stands for the calls from every module, so it gets none.
Cell with_variables_of(Call call, Cell given, Cell pattern) {
  Module* module = &call.module();
  given = strip_module(call.heap(), call.database(), given, module);
  if (given == pattern) return pattern;
  Cells args(args_of(pattern).begin(), args_of(pattern).end(), call.account());
  for (std::size_t n = 0; n < args.size(); ++n) {
    if (deref(arg_of(given, n)).is_ref()) args[n] = arg_of(given, n);
  }
  return call.make(functor_of(pattern).name(), args);
}

bool abolish_table_subgoals(Machine& machine, Cell* args) {
  const Call call(machine);
  Cell pattern = deref(args[0]);
  const Predicate* predicate = tabled_predicate_of(call, pattern);
  if (predicate == nullptr) return true;
  pattern = with_variables_of(call, deref(args[0]), pattern);
  const auto may_match = [&](const Table& table) { return may_be_for(table, *predicate, pattern); };
  for_each_goal(machine, may_match, [&](const Table& table, Cell goal) {
    const Store::Trial trial(call.store());
    if (call.unify(goal, pattern)) Tabling::of(call.runtime()).space.drop(table);
  });
  return true;
}

/// Module:Goal for every table.
bool list_tables(Machine& machine, Cell* args) {
  const Call call(machine);
  Cells found = call.cells();
  for_each_goal(
      machine, [](const Table&) { return true; },
      [&](const Table& table, Cell goal) {
        found.push_back(call.make(atoms::colon, {table.owner->module, goal}));
      });
  return call.unify(args[0], call.make_list(found));
}

/// Whether some variant of a goal has a table.
bool has_table(Machine& machine, Cell* args) {
  const Call call(machine);
  Cell goal = deref(args[0]);
  const Predicate* predicate = tabled_predicate_of(call, goal);
  if (predicate == nullptr) return false;
  Tabling& part = Tabling::of(call.runtime());
  part.tidy();
  const TabledPredicate& owner = part.space.predicate_for(*predicate);
  const auto has_mode = [&](std::size_t n) {
    return !owner.declaration.modes.empty() &&
           owner.declaration.modes[n].aggregate != Aggregate::index;
  };
  Cells key(args_of(goal).begin(), args_of(goal).end(), call.account());
  for (std::size_t n = 0; n < key.size(); ++n) key[n] = has_mode(n) ? atoms::nil : key[n];
  if (part.codec.encode(machine, key) != Codec::Refusal::none) return false;
  Cell* row = part.codec.row();
  for (std::size_t n = 0; n < key.size(); ++n)
    row[n] = has_mode(n) ? TabledPredicate::aggregated : row[n];
  return part.space.find(owner, row, owner.calls.hash(row), part.evaluation_of(machine)) != nullptr;
}

constexpr std::array table = {
    builtin<declare_tabled>("$declare_tabled"),
    builtin<declare_incremental>("$declare_incremental"),
    builtin<untable>("$untable"),
    builtin<table_modes>("$table_modes"),
    builtin<abolish_all_tables>("abolish_all_tables"),
    builtin<abolish_all_tables>("abolish_private_tables"),
    raw_builtin<tnot, 1>("tnot", "0"),
    raw_builtin<undefined, 0>("undefined"),
    raw_builtin<call_delays, 2>("call_delays", "0?"),
    raw_builtin<abolish_table_subgoals, 1>("abolish_table_subgoals", ":"),
    raw_builtin<list_tables, 1>("$tables"),
    raw_builtin<has_table, 1>("$has_table"),
};
constexpr std::array tables = {+[] { return Builtins(table); }};
constexpr Part tabling_part = {tables, tabling_files, " wfs tables ", library_part, Tabling::start};

}  // namespace
}  // namespace mgu::core

mgu::Part mgu::parts::tabling() { return Part(core::tabling_part); }
