// The members of LibraryHooks that help with messages. interp/load/library_hooks.hpp says what
// each does.
#pragma once

#include "interp/load/interpreter.hpp"

namespace mgu::core {

std::vector<Site> find_last_calls(Database& database, const Predicate* first,
                                  std::span<const Cell> names, const Predicate& last);
Site find_loop(const Predicate& predicate);
void refine_frame(Interpreter& engine, Heap& heap, const Site& site, Frame& frame);
std::string_view find_slip(const SyntaxError& error, std::string_view text);

}  // namespace mgu::core
