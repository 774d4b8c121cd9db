// The Prolog library. Its files are in the binary as text, and each is loaded on first use into a
// module of its own, whose name starts with `$`.
#pragma once

#include "interp/load/interpreter.hpp"

namespace mgu::core {

struct LibraryFile {
  std::string_view name;
  std::string_view text;
};

struct LibraryExport {
  std::string_view name;
  std::size_t arity;
  std::size_t file;
};

// The build writes these three from lib/ and docs/predicates.md.
std::span<const LibraryFile> library_files();
std::span<const LibraryExport> library_exports();
std::string_view reference_text();

const LibraryExport* find_export(std::string_view name, std::size_t arity);
/// Loads its file if need be. Null if the library has no such predicate.
Predicate* find_library_predicate(Machine& machine, Cell functor);
/// Whether library(Name) asks for nothing that is not there already.
bool has_library(std::string_view name);

}  // namespace mgu::core
