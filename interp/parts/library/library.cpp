// The part `library`: lists, format/2, files, coroutines, plunit and the rest of
// docs/predicates.md.
#include "interp/parts/library/library.hpp"

#include "mgu/parts.hpp"

namespace mgu::core {

Builtins format_builtins();
Builtins system_builtins();
Builtins clock_builtins();
Builtins attribute_builtins();
Builtins reading_builtins();
Builtins number_builtins();
Builtins tool_builtins();
Builtins lambda_builtins();
Builtins mutation_builtins();
Builtins clause_reference_builtins();
Builtins bounded_call_builtins();
extern const Advisor library_advisor;
PrologFiles library_files();  // the build writes it from lib/library/

const Part& library_part() {
  static constexpr std::array tables = {
      format_builtins,   system_builtins,           clock_builtins,       attribute_builtins,
      reading_builtins,  number_builtins,           tool_builtins,        lambda_builtins,
      mutation_builtins, clause_reference_builtins, bounded_call_builtins};
  static constexpr Part part = {
      .builtins = tables,
      .files = library_files,
      .other_libraries =
          " ansi_term apply_macros arithmetic backcomp backward_compatibility between charsio check"
          " codesio ctypes date dcg/basics dcg/high_order debug dif filesex format freeze gensym "
          "make"
          " occurs option pio portray_text pprint prolog_stack pure_input quintus sort statistics "
          "time"
          " varnumbers when writef ",
      .advisor = &library_advisor};
  return part;
}

}  // namespace mgu::core

mgu::Part mgu::parts::library() { return Part(core::library_part()); }
