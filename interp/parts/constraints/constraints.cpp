// The part `constraints`.
#include "interp/builtins/arguments.hpp"
#include "interp/parts/library/library.hpp"
#include "mgu/parts.hpp"

namespace mgu::core {

PrologFiles constraints_files();  // the build writes it from lib/constraints/

namespace {

constexpr Part constraints_part = {{}, constraints_files, "", library_part};

}  // namespace
}  // namespace mgu::core

mgu::Part mgu::parts::constraints() { return Part(core::constraints_part); }
