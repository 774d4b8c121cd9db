// What the library's tools ask about predicates, modules and sources.
#include "interp/builtins/arguments.hpp"
#include "interp/load/rules.hpp"

namespace mgu::core {
namespace {

/// Module:Name/Arity for what programs have defined or imported. A name with a `$` must be asked
/// for.
bool list_predicates(Call call, Cell name, Cell arity, Cell list) {
  Cells found = call.cells();
  const auto consider = [&](const Predicate& predicate) {
    if (predicate.module->is_library || !(predicate.is_defined || predicate.imported != nullptr))
      return;
    if (name.is_ref() ? call.text(predicate.functor).starts_with('$')
                      : predicate.functor.name() != name)
      return;
    found.push_back(call.make(
        atoms::colon, {predicate.module->name, call.heap().make_indicator(predicate.functor)}));
  };
  if (name.is_atom() && arity.is_small() &&
      static_cast<std::size_t>(arity.small_value()) <= max_procedure_arity) {
    for (Module* module : call.database().modules()) {
      if (const Predicate* known = call.database().find_predicate(
              *module, Cell::functor(name, need_natural(call, arity))))
        consider(*known);
    }
  } else {
    const WorkTable<const Predicate*> all = call.database().predicates();
    call.spend(all.size());
    for (const Predicate* predicate : all) consider(*predicate);
  }
  return call.unify(list, call.make_list(found));
}

Cells meta_modes_of(Control call, Predicate& named) {
  Cells modes = call.cells();
  for (const char mode : Resolver(call.engine()).meta_modes_of(named)) {
    if (mode >= '0' && mode <= '9') {
      modes.push_back(Cell::small(mode - '0'));
    } else {
      modes.push_back(mode == '/' ? atoms::slash2 : call.symbols().character(mode));
    }
  }
  return modes;
}

/// Which arguments of a goal are goals themselves: a list with a mode of meta_predicate/1 for each.
/// All that walks a clause body asks here. Fails for any other term, and if it has a module in
/// front.
///
/// The name is looked up as a call would look it up now. That loads the library file that has it,
/// but the program may still define the name for itself.
bool meta_modes(Control call, Cell module, Cell goal, Cell list) {
  if (!goal.is_compound() || has_functor(goal, atoms::colon, 2) ||
      args_of(goal).size() > max_procedure_arity)
    return false;
  Database& database = call.database();
  const Cells modes =
      meta_modes_of(call, database.predicate(database.module(need_atom(module)), functor_of(goal)));
  return !modes.empty() && call.unify(list, call.make_list(modes));
}

/// The module that defines a head, and its properties: all, or those with the name of the one that
/// is wanted. Fails if nothing defines it.
bool describe(Control call, Cell head, Cell wanted, Cell module, Cell list) {
  Predicate& named = predicate_of(call.engine(), call.heap(), head, call.module());
  const Predicate* predicate = call.engine().definition_of(named);
  if (predicate == nullptr) return false;
  Cells found = call.cells();
  const std::string_view only = wanted.is(types::callable) ? call.text(functor_of(wanted)) : "";
  const auto is_wanted = [&](std::string_view name) { return only.empty() || only == name; };
  const auto add = [&](bool holds, std::string_view name, std::initializer_list<Cell> args = {}) {
    if (holds && is_wanted(name)) found.push_back(call.make(call.atom(name), args));
  };
  const bool is_system = !predicate->is_defined || predicate->module->is_library;
  const bool has_single_sided_rules = is_single_sided(call.engine(), *predicate);
  const std::string& file = call.program().sources[predicate->source].name;
  add(is_system, "built_in");
  add(true, predicate->is_dynamic ? "dynamic" : "static");
  add(true, "defined");
  add(true, "visible");
  add(predicate->is_multifile, "multifile");
  if (predicate->wrapper != nullptr) {
    for (const std::string_view name : predicate->wrapper->properties) add(!name.empty(), name);
  }
  add(predicate->is_discontiguous, "discontiguous");
  add(!is_system && std::ranges::count(call.database().own(*predicate->module).exports,
                                       predicate->functor) > 0,
      "exported");
  add(!is_system, "number_of_clauses",
      {Cell::small(predicate->clause_count() - (has_single_sided_rules ? 1 : 0))});
  add(!is_system, "interpreted");
  add(predicate->is_thread_local, "thread_local");
  add(has_single_sided_rules, "ssu");
  if (is_wanted("file")) add(!is_system && !file.empty(), "file", {atom_from_bytes(call, file)});
  if (is_wanted("meta_predicate")) {
    const Cells modes = meta_modes_of(call, named);
    add(!modes.empty(), "meta_predicate", {call.make(named.functor.name(), modes)});
  }
  return call.unify(module, predicate->is_defined ? predicate->module->name : atoms::system) &&
         call.unify(list, call.make_list(found));
}

bool describe_all(Control call, Cell head, Cell module, Cell list) {
  return describe(call, head, call.new_var(), module, list);
}

/// Whether a module has a definition of its own, or an import. Unlike a call, this looks nowhere
/// else.
bool is_defined(Call call, Cell module, Cell name, Cell arity) {
  Module* home = call.database().find_module(need_atom(module));
  const std::size_t count = need_natural(call, arity);
  if (home == nullptr || count > max_procedure_arity) return false;
  const Predicate* found =
      call.database().find_predicate(*home, Cell::functor(need_atom(name), count));
  return found != nullptr && (found->is_defined || found->imported != nullptr);
}

/// Module-Exports, for the program's modules.
bool list_modules(Call call, Cell list) {
  Cells found = call.cells();
  for (Module* module : call.database().modules()) {
    if (module->is_library) continue;
    Cells exports = call.cells();
    for (const Cell functor : call.database().own(*module).exports)
      exports.push_back(call.heap().make_indicator(functor));
    found.push_back(call.make(atoms::minus, {module->name, call.make_list(exports)}));
  }
  return call.unify(list, call.make_list(found));
}

/// source(Name, Path, Module) for each file that has been loaded; Module is [] if it declares none.
bool list_sources(Call call, Cell list) {
  Cells found = call.cells();
  for (std::size_t id = 1; id < call.program().sources.size(); ++id) {
    const Source& source = call.program().sources[id];
    if (source.path.empty() || source.into == nullptr) continue;
    found.push_back(
        call.make(call.atom("source"),
                  {atom_from_bytes(call, source.name), atom_from_bytes(call, source.path),
                   source.module != nullptr ? source.module->name : atoms::nil}));
  }
  return call.unify(list, call.make_list(found));
}

constexpr std::array table = {
    builtin<meta_modes>("$meta_modes"), builtin<list_predicates>("$predicates"),
    builtin<describe>("$describe"),     builtin<list_sources>("$sources"),
    builtin<list_modules>("$modules"),  builtin<is_defined>("$is_defined"),
    builtin<describe_all>("$describe"),
};

}  // namespace

Builtins reflection_builtins() { return table; }

}  // namespace mgu::core
