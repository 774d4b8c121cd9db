// What the library's tools ask about predicates, modules and sources.
#include "interp/builtins/arguments.hpp"
#include "interp/load/definitions.hpp"
#include "interp/load/library.hpp"

namespace mgu::core {
namespace {

/// Module:Name/Arity for what programs have defined or imported. A name with a `$` must be asked
/// for.
bool list_predicates(Machine& m, Cell name, Cell arity, Cell list) {
  std::vector<Cell> found;
  const auto consider = [&](const Predicate& predicate) {
    if (predicate.module->is_library || !(predicate.is_defined || predicate.imported != nullptr))
      return;
    if (name.is_ref() ? m.symbols.text(predicate.functor).starts_with('$')
                      : predicate.functor.name() != name)
      return;
    found.push_back(
        m.make(atoms::colon, {predicate.module->name, m.make_indicator(predicate.functor)}));
  };
  if (name.is_atom() && arity.is_small() &&
      static_cast<std::size_t>(arity.small_value()) <= max_procedure_arity) {
    for (const auto& module : m.world.database.modules()) {
      if (Predicate** known = module->predicates.find(Cell::functor(name, need_natural(m, arity))))
        consider(**known);
    }
  } else {
    m.spend(m.world.database.predicates().size());
    for (const auto& predicate : m.world.database.predicates()) consider(*predicate);
  }
  return m.unify(list, m.make_list(found));
}

/// The module that defines a head, and its properties. Fails if nothing does.
bool describe(Machine& m, Cell head, Cell module, Cell list) {
  const Predicate* predicate = m.world.definition_of(m, predicate_of(m, head, m.context()));
  if (predicate == nullptr) return false;
  std::vector<Cell> found;
  const auto add = [&](bool holds, std::string_view name, std::initializer_list<Cell> args = {}) {
    if (holds) found.push_back(m.make(m.symbols.atom(name), args));
  };
  const bool is_system = !predicate->is_defined || predicate->module->is_library;
  const std::string& file = interpreter(m).sources[predicate->source].name;
  add(is_system, "built_in");
  add(true, predicate->is_dynamic ? "dynamic" : "static");
  add(true, "defined");
  add(true, "visible");
  add(predicate->is_multifile, "multifile");
  add(predicate->is_discontiguous, "discontiguous");
  add(!is_system && std::ranges::count(predicate->module->exports, predicate->functor) > 0,
      "exported");
  add(!is_system, "number_of_clauses",
      {Cell::small(predicate->table ? predicate->table->live_count() : 0)});
  add(!is_system && !file.empty(), "file", {atom_from_bytes(m, file)});
  add(predicate->meta_arguments != 0, "$meta", {Cell::small(predicate->meta_arguments)});
  return m.unify(module, predicate->is_defined ? predicate->module->name : atoms::system) &&
         m.unify(list, m.make_list(found));
}

/// Name/Arity for every built-in and every export of the library.
bool list_system_predicates(Machine& m, Cell list) {
  std::vector<Cell> found;
  const auto add = [&](std::string_view name, std::size_t arity) {
    found.push_back(m.make_indicator(Cell::functor(m.symbols.atom(name), arity)));
  };
  for (const Builtin* builtin : interpreter(m).builtins.all()) add(builtin->name, builtin->arity);
  for (const LibraryExport& entry : library_exports()) add(entry.name, entry.arity);
  return m.unify(list, m.make_list(found));
}

/// The instructions of each clause of a predicate, as strings.
bool list_instructions(Machine& m, Cell head, Cell list) {
  const Predicate& predicate = predicate_of(m, head, m.context());
  std::vector<Cell> listings;
  if (predicate.table) {
    predicate.table->for_each([&](const Clause& clause) {
      listings.push_back(m.symbols.string(list_code(m.symbols, *m.world.compile(m, clause))));
    });
  }
  return m.unify(list, m.make_list(listings));
}

/// Module-Exports, for the program's modules.
bool list_modules(Machine& m, Cell list) {
  std::vector<Cell> found;
  for (const auto& module : m.world.database.modules()) {
    std::vector<Cell> exports;
    for (const Cell functor : module->exports) exports.push_back(m.make_indicator(functor));
    if (!module->is_library)
      found.push_back(m.make(atoms::minus, {module->name, m.make_list(exports)}));
  }
  return m.unify(list, m.make_list(found));
}

/// source(Name, Path, Module) for each file that has been loaded; Module is [] if it declares none.
bool list_sources(Machine& m, Cell list) {
  std::vector<Cell> found;
  for (const Source& source : interpreter(m).sources) {
    if (source.path.empty() || source.into == nullptr) continue;
    found.push_back(m.make(m.symbols.atom("source"),
                           {atom_from_bytes(m, source.name), atom_from_bytes(m, source.path),
                            source.module != nullptr ? source.module->name : atoms::nil}));
  }
  return m.unify(list, m.make_list(found));
}

bool reference(Machine& m, Cell text) { return m.unify(text, m.symbols.string(reference_text())); }

constexpr std::array table = {
    simple<list_predicates>("$predicates"),
    control<describe>("$describe"),
    simple<list_system_predicates>("$system_predicates"),
    control<list_instructions>("$instructions"),
    simple<list_sources>("$sources"),
    simple<list_modules>("$modules"),
    simple<reference>("$reference"),
};

}  // namespace

Builtins reflection_builtins() { return table; }

}  // namespace mgu::core
