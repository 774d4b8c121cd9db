// What must be done with an engine's streams before it ends.
#pragma once

#include "interp/load/interpreter.hpp"

namespace mgu::core {

/// Closes every file, and reports each that could not be written in full as an error. It waits for
/// the reader of a pipe while the budgets in force allow. Returns false if they cut a wait short.
bool close_files(Interpreter& engine);
/// The same for a destructor, which can wait only for a short while.
void close_files_at_end(Interpreter& engine) noexcept;

}  // namespace mgu::core
