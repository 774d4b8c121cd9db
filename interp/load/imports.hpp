// Importing what a module exports.
#pragma once

#include "interp/load/interpreter.hpp"

namespace mgu::core {

/// Imports `Name/Arity` or `Name/Arity as Other`, and gives the functor that it has in `into`.
Cell import_item(Interpreter& engine, Heap& heap, Cell item, Module& from, Module& into);
/// `which` is a list of such items, except(List), or `true` for every export.
std::vector<Cell> import_from(Interpreter& engine, Heap& heap, const Source& source, Module& into,
                              Cell which);

}  // namespace mgu::core
