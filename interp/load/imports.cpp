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

const Source* import_library(Interpreter& engine, Heap& heap, const std::string& name, Cell imports,
                             Module& into) {
  Program& program = engine.program();
  const auto note = [&](const PrologFile* home, Cell what) {
    if (home == nullptr) return;
    auto& importers = Resolver(engine).source_of(home->name).importers;
    if (std::ranges::count(importers, std::pair(into.name, what)) != 0) return;
    engine.database().note_lasting_change();
    importers.emplace_back(into.name, what);
  };
  bool asks_for_operators = false;
  Cell items = imports;
  for (std::size_t n = skip_list(items).length; n > 0; --n, items = arg_of(items, 1)) {
    heap.tick(n);
    const Cell item = arg_of(items, 0);
    asks_for_operators = asks_for_operators || has_functor(item, heap.symbols.atom("op"), 3);
    if (has_functor(item, heap.symbols.atom("as"), 2))
      import_item(engine, heap, item, engine.database().system(), into);
    if (!has_functor(item, atoms::slash, 2) && !has_functor(item, atoms::slash2, 2)) continue;
    const Cell functor =
        predicate_of_indicator(engine, heap, item, engine.database().system()).functor;
    note(program.parts.find_file(program.indicator_of(functor)), functor);
    if (!program.parts.defines(program.indicator_of(functor)))
      engine.warn({Notice::not_exported, {functor, heap.symbols.atom(name)}});
  }
  std::string stem = name;
  std::ranges::replace(stem, '/', '_');
  const PrologFile* own = program.parts.find_library(stem);
  for (const Part* part : program.parts.all()) {
    if (!part->entry.empty() && name.ends_with(part->entry))
      own = program.parts.find_library(part->entry);
  }
  const bool is_whole = !imports.is_list() && imports != atoms::nil;
  if (is_whole) note(own, atoms::true_);
  if (own == nullptr || own->text.substr(0, own->text.find("])")).find("op(") == std::string::npos)
    return nullptr;
  const Source& source = Resolver(engine).load_library(*own);
  if (!is_whole && !asks_for_operators) return nullptr;
  engine.database().note_lasting_change();
  return &source;
}

}  // namespace mgu::core
