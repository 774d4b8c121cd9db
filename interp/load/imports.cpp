#include "interp/load/imports.hpp"

#include "interp/load/loader.hpp"

namespace mgu::core {
namespace {

bool is_renaming(Heap& heap, Cell item) { return has_functor(item, heap.symbols.atom("as"), 2); }

/// The first module to offer a name keeps it.
void import_as(Interpreter& engine, Predicate& definition, Module& into, Cell functor) {
  Resolver resolver(engine);
  Predicate& local = engine.database().predicate(into, functor);
  if (resolver.is_iso_predicate(functor) || into.is_library) return;
  if (local.imported == nullptr || resolver.import_of(local) == &definition) {
    resolver.import(local, definition);
    return;
  }
  // It is no conflict if two modules re-export the same predicate.
  const bool is_same = &resolver.follow_imports(local) == &resolver.follow_imports(definition);
  if (local.is_defined || is_same || engine.loading() == nullptr) return;
  engine.loading()->report(
      {Notice::import_conflict, {functor, definition.module->name, local.imported->module->name}});
}

}  // namespace

Cell import_item(Interpreter& engine, Heap& heap, Cell item, Module& from, Module& into) {
  const bool renames = is_renaming(heap, item);
  Predicate* definition =
      &predicate_of_indicator(engine, heap, renames ? arg_of(item, 0) : item, from);
  const Cell name = renames ? arg_of(item, 1) : definition->functor.name();
  if (!name.is_atom()) throw name.is_ref() ? instantiation_error() : type_error(atoms::atom, name);
  const Cell functor = Cell::functor(name, definition->arity());
  if (definition->module->is_library)
    definition = renames ? engine.definition_of(*definition) : nullptr;
  if (definition != nullptr) import_as(engine, *definition, into, functor);
  return functor;
}

std::vector<Cell> import_from(Interpreter& engine, Heap& heap, const Source& source, Module& into,
                              Cell which) {
  std::vector<Cell> imported;
  Module* from = source.module;
  if (from == nullptr) return imported;
  const bool is_except = has_functor(which, heap.symbols.atom("except"), 1);
  std::vector<Cell> others =
      is_except || which == atoms::true_ ? engine.database().own(*from).exports : imported;
  Cell items = is_except ? arg_of(which, 0) : which;
  for (std::size_t n = skip_list(items).length; n > 0; --n, items = arg_of(items, 1)) {
    const Cell item = arg_of(items, 0);
    if (has_functor(item, heap.symbols.atom("op"), 3)) continue;
    const bool renames = is_renaming(heap, item);
    if (renames || !is_except) imported.push_back(import_item(engine, heap, item, *from, into));
    std::erase(
        others,
        predicate_of_indicator(engine, heap, renames ? arg_of(item, 0) : item, *from).functor);
  }
  for (const Cell functor : others) {
    import_as(engine, engine.database().predicate(*from, functor), into, functor);
    imported.push_back(functor);
  }
  for (const auto& [name, op] : source.exported_operators)
    engine.program().syntax.set_operator(name, op);
  return imported;
}

}  // namespace mgu::core
