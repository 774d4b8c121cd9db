#include "interp/load/imports.hpp"

#include "interp/load/loader.hpp"

namespace mgu::core {
namespace {

bool is_renaming(Machine& machine, Cell item) {
  return has_functor(item, machine.symbols.atom("as"), 2);
}

/// The first module to offer a name keeps it.
void import_as(Interpreter& engine, Predicate& definition, Module& into, Cell functor) {
  const Predicate& local = engine.database.predicate(into, functor);
  if (is_iso_predicate(engine.symbols, functor) || into.is_library) return;
  if (local.imported == nullptr || local.imported == &definition) {
    import_predicate(engine.database, into, definition, functor);
    return;
  }
  // Two modules may pass on one predicate.
  const auto home = [](const Predicate* link) {
    for (int n = 0; n < 64 && !link->is_defined && link->imported != nullptr; ++n)
      link = link->imported;
    return link;
  };
  if (local.is_defined || home(&local) == home(&definition) || engine.loading == nullptr) return;
  engine.loading->report(Diagnostic::Severity::warning,
                         std::string(engine.symbols.text(functor)) + '/' +
                             std::to_string(functor.arity()) + " is not imported from " +
                             std::string(engine.symbols.text(definition.module->name)) +
                             ", because it already comes from " +
                             std::string(engine.symbols.text(local.imported->module->name)));
}

}  // namespace

Cell import_item(Machine& machine, Cell item, Module& from, Module& into) {
  Interpreter& engine = interpreter(machine);
  const bool renames = is_renaming(machine, item);
  Predicate* definition = &predicate_of_indicator(machine, renames ? arg_of(item, 0) : item, from);
  const Cell name = renames ? arg_of(item, 1) : definition->functor.name();
  if (!name.is_atom()) throw name.is_ref() ? instantiation_error() : type_error(atoms::atom, name);
  const Cell functor = Cell::functor(name, definition->arity());
  if (definition->module->is_library)
    definition = renames ? engine.resolve(machine, *definition) : nullptr;
  if (definition != nullptr) import_as(engine, *definition, into, functor);
  return functor;
}

std::vector<Cell> import_from(Machine& machine, const Source& source, Module& into, Cell which) {
  std::vector<Cell> imported;
  Interpreter& engine = interpreter(machine);
  Module* from = source.module;
  if (from == nullptr) return imported;
  const bool is_except = has_functor(which, machine.symbols.atom("except"), 1);
  std::vector<Cell> others = is_except || which == atoms::true_ ? from->exports : imported;
  Cell items = is_except ? arg_of(which, 0) : which;
  for (std::size_t n = skip_list(items).length; n > 0; --n, items = arg_of(items, 1)) {
    const Cell item = arg_of(items, 0);
    if (has_functor(item, machine.symbols.atom("op"), 3)) continue;
    const bool renames = is_renaming(machine, item);
    if (renames || !is_except) imported.push_back(import_item(machine, item, *from, into));
    std::erase(others,
               predicate_of_indicator(machine, renames ? arg_of(item, 0) : item, *from).functor);
  }
  for (const Cell functor : others) {
    import_as(engine, engine.database.predicate(*from, functor), into, functor);
    imported.push_back(functor);
  }
  for (const auto& [name, op] : source.exported_operators) engine.syntax.set_operator(name, op);
  return imported;
}

}  // namespace mgu::core
