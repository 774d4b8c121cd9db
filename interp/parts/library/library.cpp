// The part `library`: lists, format/2, files, coroutines, plunit and the rest of
// docs/predicates.md.
#include "interp/parts/library/library.hpp"

#include "interp/load/rules.hpp"
#include "interp/messages/advice.hpp"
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
Builtins determinism_builtins();
Builtins csv_builtins();
Builtins string_builtins();
Builtins json_builtins();
Builtins measure_builtins();
Builtins load_support_builtins();
Cell library_in_line(Heap& heap, Cell goal);
PrologFiles library_files();  // the build writes it from lib/library/

const Part& library_part() {
  static constexpr std::array tables = {
      format_builtins,     system_builtins,           clock_builtins,        attribute_builtins,
      reading_builtins,    number_builtins,           tool_builtins,         lambda_builtins,
      mutation_builtins,   clause_reference_builtins, bounded_call_builtins, csv_builtins,
      json_builtins,       measure_builtins,          load_support_builtins, string_builtins,
      determinism_builtins};
  static constexpr LibraryHooks hooks = {left_out,  find_last_calls, find_loop,     refine_frame,
                                         find_slip, import_library,  rule_functions};
  static constexpr Part part = {
      .builtins = tables,
      .files = library_files,
      .other_libraries =
          " ansi_term apply_macros backward_compatibility between charsio check dcg/basics"
          " dcg/high_order debug dif format freeze gensym http/json make pio portray_text"
          " predicate_options prolog_stack pure_input sort statistics utf8 when writef ",
      .in_line = library_in_line,
      .hooks = &hooks};
  return part;
}

}  // namespace mgu::core

mgu::Part mgu::parts::library() { return Part(core::library_part()); }
