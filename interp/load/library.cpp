#include "interp/load/library.hpp"

#include <algorithm>

#include "interp/load/loader.hpp"

namespace mgu::core {
namespace {

/// Other systems' libraries, whose common predicates are built in or in a file of another name.
constexpr auto other_names = std::to_array<std::string_view>({
    "apply_macros",
    "arithmetic",
    "backcomp",
    "backward_compatibility",
    "between",
    "charsio",
    "ctypes",
    "dcg/basics",
    "dcg/high_order",
    "dcgs",
    "dialect",
    "dif",
    "format",
    "freeze",
    "gensym",
    "iso_ext",
    "main",
    "occurs",
    "prolog_stack",
    "pure_input",
    "pio",
    "sort",
    "statistics",
    "system",
    "terms",
    "time",
    "varnumbers",
    "when",
});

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
  return std::ranges::count(other_names, name) +
             std::ranges::count(library_files(), name, &LibraryFile::name) >
         0;
}

}  // namespace mgu::core
