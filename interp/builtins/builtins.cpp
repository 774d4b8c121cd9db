#include "interp/builtins/builtins.hpp"

namespace mgu::core {

Builtins unification_builtins();
Builtins arithmetic_builtins();
Builtins control_builtins();
Builtins term_builtins();
Builtins term_io_builtins();
Builtins database_builtins();
Builtins solution_builtins();
Builtins text_builtins();
Builtins substring_builtins();
Builtins sorting_builtins();
Builtins copying_builtins();
Builtins global_builtins();
Builtins character_io_builtins();
Builtins stream_builtins();
Builtins flag_builtins();
Builtins declaration_builtins();
Builtins loading_builtins();
Builtins operator_builtins();
Builtins reflection_builtins();
PrologFiles core_files();  // the build writes it from lib/core/

const Part& core_part() {
  static constexpr std::array tables = {
      unification_builtins,  arithmetic_builtins, control_builtins,   term_builtins,
      term_io_builtins,      database_builtins,   solution_builtins,  text_builtins,
      substring_builtins,    sorting_builtins,    copying_builtins,   global_builtins,
      character_io_builtins, stream_builtins,     flag_builtins,      declaration_builtins,
      loading_builtins,      operator_builtins,   reflection_builtins};
  static constexpr Part part = {
      .builtins = tables, .files = core_files, .other_libraries = " dcgs iso_ext system "};
  return part;
}

}  // namespace mgu::core
