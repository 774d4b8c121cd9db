// What use_module/1,2 does for a library that is in the binary.
#include "interp/load/imports.hpp"

#include "interp/load/loader.hpp"
#include "interp/parts/library/library.hpp"

namespace mgu::core {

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
