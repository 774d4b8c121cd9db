#pragma once

#include "interp/load/part.hpp"

namespace mgu::core {

const Part& library_part();

/// See LibraryHooks.
std::string_view left_out(std::string_view name);

/// mgu's libraries need no import. But one may bring operators, a name may be given another, and
/// current_predicate/1 tells what was imported. Returns the library's file if its operators are
/// wanted. See also Part::entry.
const Source* import_library(Interpreter& engine, Heap& heap, const std::string& name, Cell imports,
                             Module& into);

}  // namespace mgu::core
