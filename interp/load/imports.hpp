// Importing what a module exports, for use_module/1,2 and their kin. An import copies nothing: it
// points the importer's Predicate at the exporter's, and the Resolver follows that. A module's own
// definition wins over an import, and the first import of a name over a later one.
#pragma once

#include "interp/load/interpreter.hpp"

namespace mgu::core {

/// Imports `Name/Arity` or `Name/Arity as Other`, and gives the functor that it has in `into`.
Cell import_item(Interpreter& engine, Heap& heap, Cell item, Module& from, Module& into);
/// Imports from a source's module, along with the operators that it exports, and gives the functors
/// imported. `which` is a list of such items, except(List), or `true` for every export.
std::vector<Cell> import_from(Interpreter& engine, Heap& heap, const Source& source, Module& into,
                              Cell which);

}  // namespace mgu::core
