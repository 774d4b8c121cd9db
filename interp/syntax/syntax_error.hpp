// What can be wrong with a text. An error is data: messages/syntax_messages.cpp has the sentences.
#pragma once

#include <optional>

#include "runtime/term/heap.hpp"

namespace mgu::core {

/// Each problem: its name, the name of its term, and the kind of that term's argument.
#define MGU_SYNTAX_PROBLEMS(PROBLEM)                              \
  PROBLEM(illegal_character, illegal_character, code)             \
  PROBLEM(illegal_in_quoted, illegal_character_in_quoted, code)   \
  PROBLEM(invalid_utf8, invalid_utf8, none)                       \
  PROBLEM(invalid_utf8_in_quoted, invalid_utf8_in_quoted, none)   \
  PROBLEM(typographic_quote, typographic_quote, none)             \
  PROBLEM(undefined_escape, undefined_char_escape, none)          \
  PROBLEM(back_quoted_text, back_quoted_text, none)               \
  PROBLEM(line_ends_in_quoted, end_of_line_in_quoted, atom)       \
  PROBLEM(text_ends_in_quoted, end_of_file_in_quoted, atom)       \
  PROBLEM(unclosed_comment, end_of_file_in_block_comment, none)   \
  PROBLEM(float_overflow, float_overflow, none)                   \
  PROBLEM(illegal_number, illegal_number, none)                   \
  PROBLEM(empty_text, end_of_file, none)                          \
  PROBLEM(text_after_full_stop, end_of_file_expected, none)       \
  PROBLEM(missing_full_stop, end_of_clause_expected, none)        \
  PROBLEM(unclosed_bracket, unclosed_bracket, atom)               \
  PROBLEM(prefix_clash, operator_clash, none)                     \
  PROBLEM(infix_clash, operator_clash, atom)                      \
  PROBLEM(operator_as_operand, operator_as_operand, none)         \
  PROBLEM(term_expected, term_expected, none)                     \
  PROBLEM(operator_expected, operator_expected, none)             \
  PROBLEM(close_expected, close_parenthesis_expected, none)       \
  PROBLEM(close_curly_expected, close_brace_expected, none)       \
  PROBLEM(argument_end_expected, end_of_argument_expected, none)  \
  PROBLEM(element_end_expected, end_of_element_expected, none)    \
  PROBLEM(list_end_expected, end_of_list_expected, none)          \
  PROBLEM(arguments_of_non_atom, arguments_of_non_atom, expected) \
  PROBLEM(space_before_arguments, space_before_arguments, expected)

enum class SyntaxProblem : std::uint8_t {
#define MGU_ENUMERATOR(name, id, detail) name,
  MGU_SYNTAX_PROBLEMS(MGU_ENUMERATOR)
#undef MGU_ENUMERATOR
};

struct SyntaxError {
  SyntaxProblem problem;
  std::size_t at;              // the offset of the caret
  Cell detail = Cell::none();  // a character code or an atom, if the problem has one
  /// For a misplaced `(`: what should have stood there.
  SyntaxProblem expected = SyntaxProblem::operator_expected;
  /// Where a clause seems to start, if the error is a missing full stop.
  std::optional<std::size_t> next_clause{};
};

/// The Id of `syntax_error(Id)`, such as `term_expected` or `illegal_character(1)`.
Cell syntax_error_term(Heap& heap, const SyntaxError& error);
/// The inverse, without the place. Programs can throw any term, so there may be none.
std::optional<SyntaxError> syntax_error_of(const Symbols& symbols, Cell id);

}  // namespace mgu::core
