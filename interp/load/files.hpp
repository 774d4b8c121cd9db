// Finding and reading source files, and importing from the modules in them.
#pragma once

#include "interp/io/decode.hpp"
#include "interp/load/interpreter.hpp"

namespace mgu::core {

/// Looks beside the file that is loading, then in the working folder, with `.pl` and without.
Source& find_source(Machine& machine, Cell file);
Source* find_source(Interpreter& engine, std::string_view name);

/// Raises if the file cannot be read, or is not text.
Decoded read_source(Machine& machine, Source& source, Text& text);

/// Imports `Name/Arity` or `Name/Arity as Other`, and gives the functor that it has in `into`.
Cell import_item(Machine& machine, Cell item, Module& from, Module& into);
/// `which` is a list of such items, except(List), or `true` for every export.
std::vector<Cell> import_from(Machine& machine, const Source& source, Module& into, Cell which);

/// The text of an atom, a string, or a path written as a/b.
std::string path_text(Machine& machine, Cell file);

/// op/3 for one name, with the standard's errors.
Operator checked_operator(Machine& machine, const Syntax& syntax, Cell priority, Cell type,
                          Cell name);

}  // namespace mgu::core
