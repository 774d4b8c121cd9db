// Errors are data everywhere else. This folder makes the sentences that a person reads.
#pragma once

#include "interp/load/notice.hpp"
#include "interp/load/program.hpp"

namespace mgu::core {

/// An uncaught exception. The ball is on that heap.
std::string exception_sentence(Program& program, Heap& heap, Cell ball);
std::string notice_sentence(Program& program, const Notice& notice);
/// A remark to follow a sentence about a missing name, if LibraryHooks::left_out() knows it.
std::string why_left_out(Program& program, std::string_view name);

/// Those, and syntax_sentence(), for an Interpreter.
const Wording& wording();

}  // namespace mgu::core
