// The part `tabling`.
#include "interp/builtins/arguments.hpp"
#include "interp/parts/library/library.hpp"
#include "mgu/parts.hpp"

namespace mgu::core {

PrologFiles tabling_files();  // the build writes it from lib/tabling/

namespace {

constexpr Part tabling_part = {{}, tabling_files, "", library_part};

}  // namespace
}  // namespace mgu::core

mgu::Part mgu::parts::tabling() { return Part(core::tabling_part); }
