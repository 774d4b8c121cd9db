// The features that mgu leaves out on purpose, so that a message can say so.
#include "interp/parts/library/library.hpp"

namespace mgu::core {
namespace {

/// Each line is a feature, a colon, and names. One that ends in `*` stands for all that start so.
constexpr std::string_view features = R"(
dicts: get_dict* put_dict del_dict dict_* is_dict b_set_dict nb_set_dict json_read_dict json_write_dict atom_json_dict call_time >:< :< library(dicts)
rational numbers: rdiv rational rationalize numerator denominator
CHR: chr_* find_chr_constraint library(chr*
CLP(R) and CLP(Q): library(clpr) library(clpq) library(clp/clpr) library(clp/clpq)
Prolog threads: thread_create* thread_join thread_detach thread_send_message thread_get_message thread_peek_message thread_signal thread_exit thread_property thread_statistics thread_pool_* thread_wait thread_at_exit message_queue_* call_in_thread current_mutex current_thread library(thread_pool)
engines: engine_create engine_next* engine_destroy engine_post engine_yield engine_fetch engine_self is_engine current_engine
delimited continuations: reset shift shift_for_copy call_continuation
regular expressions: re_match* re_replace re_split re_compile re_foldl library(pcre) library(regex)
HTML: load_html load_xml load_structure html_write print_html reply_html_page library(sgml* library(xpath) library(http/html*
HTTP: http_* library(http/*
a profiler: profile show_profile profile_data profile_procedure_data
access to stack frames: deterministic print_last_choicepoint backtrace get_prolog_backtrace print_prolog_backtrace prolog_current_frame prolog_frame_attribute prolog_stack_frame_property
SWI-Prolog's development tools: explain list_autoload list_cross_module_calls list_format_errors list_rationals list_redefined list_strings list_trivial_fails list_void_declarations cli_enable_development_system current_test current_test_unit running_tests test_report portray_text set_portray_text source_exports check_predicate_option* current_predicate_option* current_option_arg derive_predicate_options derived_predicate_options assert_predicate_options retractall_predicate_options
SWI-Prolog's internals: getrand setrand read_history read_pending_input set_base_module lock_predicate unlock_predicate eval_license trie_insert_new
XSB's predicates for tables: get_call get_calls get_returns* get_residual tfindall set_pil_on set_pil_off abolish_table_call abolish_table_pred
running other programs: shell unix setenv unsetenv process_create process_wait library(process)
foreign libraries: use_foreign_library load_foreign_library library(shlib)
)";

}  // namespace

std::string_view left_out(std::string_view name) {
  for (std::string_view rest = features.substr(1); !rest.empty();) {
    const std::string_view line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(line.size() + 1);
    const std::size_t colon = line.find(": ");
    for (std::string_view words = line.substr(colon + 1); !words.empty();) {
      const std::string_view word = words.substr(1, words.find(' ', 1) - 1);
      words.remove_prefix(word.size() + 1);
      if (word.ends_with('*') ? name.starts_with(word.substr(0, word.size() - 1)) : name == word)
        return line.substr(0, colon);
    }
  }
  return {};
}

}  // namespace mgu::core
