#include "interp/load/library.hpp"

#include <algorithm>

#include "interp/load/loader.hpp"

namespace mgu::core {
namespace {

/// Other systems' libraries, whose common predicates are built in or in a file of another name.
constexpr std::string_view other_names =
    " ansi_term apply_macros arithmetic backcomp backward_compatibility between charsio check"
    " codesio ctypes date dcg/basics dcg/high_order dcgs debug dialect dif filesex format freeze"
    " gensym iso_ext main make occurs option pio portray_text pprint prolog_stack pure_input"
    " quintus sort statistics system time varnumbers when writef ";

}  // namespace

const LibraryExport* find_export(std::string_view name, std::size_t arity) {
  for (const LibraryExport& entry : library_exports()) {
    if (entry.arity == arity && entry.name == name) return &entry;
  }
  return nullptr;
}

Predicate* find_library_predicate(Machine& machine, Cell functor) {
  const LibraryExport* entry = find_export(machine.symbols.text(functor), functor.arity());
  if (entry == nullptr) return nullptr;
  Interpreter& engine = interpreter(machine);
  const LibraryFile& file = library_files()[entry->file];
  Source& source = engine.source_for("library(" + std::string(file.name) + ')', "");
  if (!source.is_loaded && !source.is_loading) {
    load_text(engine, source, file.text, engine.database.system(),
              {.all_or_nothing = true, .is_library = true});
  }
  if (source.module == nullptr) return nullptr;
  Predicate& predicate = engine.database.predicate(*source.module, functor);
  return predicate.is_defined ? &predicate : nullptr;
}

bool has_library(std::string_view name) {
  return other_names.find(' ' + std::string(name) + ' ') != std::string_view::npos ||
         std::ranges::count(library_files(), name, &LibraryFile::name) > 0;
}

}  // namespace mgu::core
