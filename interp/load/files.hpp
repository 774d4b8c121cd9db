// Finding and reading source files.
#pragma once

#include "interp/io/decode.hpp"
#include "interp/load/interpreter.hpp"

namespace mgu::core {

/// The engine's own working folder, once working_directory/2 has changed it. The process's is never
/// changed, since the host and its other engines share that.
struct WorkingFolder final : Extension {
  void reset() override { path.clear(); }

  std::string path;  // absolute, and ending in a slash; empty for the process's
};

/// The path to give the system for a name that a program wrote.
std::string in_working_folder(Interpreter& engine, std::string_view name);

/// Looks beside the file that is loading, then in the working folder, with `.pl` and without.
Source* find_source(Interpreter& engine, std::string_view name);
/// The same for Prolog code, which the sandbox may forbid. Raises if there is none.
Source& need_source(Interpreter& engine, Cell file);

/// Raises if the file cannot be read, or is not text.
Decoded read_source(Interpreter& engine, Heap& heap, Source& source, Text& text);

/// The text of an atom, a string, or a path written as a/b.
std::string path_text(const Symbols& symbols, Cell file);

}  // namespace mgu::core
