#include "interp/messages/syntax_messages.hpp"

namespace mgu::core {
namespace {

/// A `~` stands for the error's detail.
[[gnu::cold]] const char* pattern_of(SyntaxProblem problem) {
  using enum SyntaxProblem;
  switch (problem) {
    case illegal_character: return "illegal character ~";
    case illegal_in_quoted: return "illegal character ~ in quoted text";
    case invalid_utf8: return "bytes that are not valid UTF-8";
    case invalid_utf8_in_quoted: return "bytes that are not valid UTF-8 in quoted text";
    case typographic_quote: return "typographic quote; use a plain ' or \"";
    case undefined_escape: return "unknown escape sequence";
    case back_quoted_text: return "back quotes have no meaning in ISO Prolog";
    case line_ends_in_quoted:
    case text_ends_in_quoted: return "unclosed quote: this ~ has no partner on its line";
    case unclosed_comment: return "unclosed comment: this `/*` has no `*/`";
    case float_overflow: return "this number is too large for a float";
    case illegal_number: return "illegal number";
    case empty_text: return "expected a term, but the text is empty";
    case text_after_full_stop: return "unexpected text after the full stop";
    case missing_full_stop: return "missing full stop at the end of the clause";
    case unclosed_bracket: return "unclosed bracket: this `~` is never closed";
    case prefix_clash:
      return "operator priority clash: put this operator and its operand in brackets";
    case infix_clash: return "operator priority clash: add brackets around an operand of `~`";
    case operator_as_operand: return "an operator needs brackets to be an operand";
    case term_expected: return "expected a term";
    case operator_expected: return "expected an operator or a full stop";
    case close_expected: return "expected an operator or `)`";
    case close_curly_expected: return "expected an operator or `}`";
    case argument_end_expected: return "expected `,` or `)` after an argument";
    case element_end_expected: return "expected `,`, `|` or `]` after an element of a list";
    case list_end_expected: return "expected `]` after the tail of a list";
    case arguments_of_non_atom: return "~; only an atom can take arguments";
    case space_before_arguments: return "~; no space may come before the `(` of arguments";
  }
  return "";
}

/// As in U+001b.
[[gnu::cold]] std::string code_point(std::int64_t code) {
  std::string text = "U+";
  for (; code != 0 || text.size() < 6; code /= 16)
    text.insert(2, 1, std::string_view("0123456789abcdef")[code % 16]);
  return text;
}

}  // namespace

[[gnu::cold]] std::string syntax_sentence(const Symbols& symbols, const SyntaxError& error) {
  std::string sentence = pattern_of(error.problem);
  const std::size_t gap = sentence.find('~');
  if (gap == std::string::npos) return sentence;
  if (error.detail.is_small()) {
    sentence.replace(gap, 1, code_point(error.detail.small_value()));
  } else {
    sentence.replace(gap, 1,
                     error.detail ? symbols.text(error.detail) : pattern_of(error.expected));
  }
  return sentence;
}

[[gnu::cold]] std::optional<std::string> syntax_sentence(const Symbols& symbols, Cell id) {
  const std::optional<SyntaxError> error = syntax_error_of(symbols, id);
  if (!error) return std::nullopt;
  return syntax_sentence(symbols, *error);
}

}  // namespace mgu::core
