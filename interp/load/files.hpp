// Finding and reading source files.
#pragma once

#include "interp/io/decode.hpp"
#include "interp/load/interpreter.hpp"

namespace mgu::core {

/// Looks beside the file that is loading, then in the working folder, with `.pl` and without.
Source& find_source(Machine& machine, Cell file);
Source* find_source(Interpreter& engine, std::string_view name);

/// Raises if the file cannot be read, or is not text.
Decoded read_source(Machine& machine, Source& source, Text& text);

/// The text of an atom, a string, or a path written as a/b.
std::string path_text(Machine& machine, Cell file);

}  // namespace mgu::core
