// The semantic actions of the token grammar: from the characters that a rule matched, to a value.
#pragma once

#include <string>

#include "interp/syntax/characters.hpp"
#include "interp/syntax/syntax.hpp"
#include "interp/syntax/syntax_error.hpp"
#include "interp/syntax/token.hpp"
#include "runtime/term/utf8.hpp"

namespace mgu::core {

class TokenBuilder {
 public:
  using Content = std::basic_string<char, std::char_traits<char>, Charged<char>>;

  /// Why the last token was Token::bad.
  struct Flaw {
    SyntaxProblem problem = SyntaxProblem::illegal_character;
    const char* at = nullptr;
    Cell detail = Cell::none();
  };

  TokenBuilder(Heap& heap, const Syntax& syntax)
      : heap_(heap), syntax_(syntax), content_(heap.account) {}

  bool is_lenient() const { return !syntax_.iso(); }
  const Flaw& flaw() const { return flaw_; }

  Cell atom(std::string_view name) { return heap_.symbols.atom(name); }
  Token stray(std::string_view character);

  // A number that has no value is none(), with a flaw.
  Cell character_code(char32_t code) const { return Cell::small(code); }
  Cell infinity();
  Cell real(std::string_view text);
  Cell decimal(std::string_view digits) { return integer(digits, 10); }
  Cell in_radix(std::string_view digits) { return integer(digits, radix_); }
  bool set_radix(unsigned radix) {
    radix_ = radix;
    return radix >= 2 && radix <= 36;
  }
  bool is_digit_in_radix(char32_t code) const { return digit_weight(code) < radix_; }

  // Quoted text is collected piece by piece, between open_quote() and close_quote().
  void open_quote(std::string_view quote) {
    quote_ = quote[0];
    opened_at_ = quote.data();
    flaw_.at = nullptr;
    content_.clear();
  }
  /// The character of `0'c` is written as it would be between single quotes.
  void open_character_code() { quote_ = '\''; }
  bool is_own_quote(char32_t code) const { return code == static_cast<char32_t>(quote_); }
  /// Whether a character stands for itself.
  bool is_plain(char32_t code) const {
    const bool is_forbidden =
        syntax_.iso() ? is_control_code(code) : code == '\n' && !quotes_span_lines;
    return !is_forbidden && code != '\\' && !is_own_quote(code) && code != utf8::invalid;
  }
  void append_text(std::string_view text) { content_ += text; }
  void append_code(char32_t code);
  /// The first of these makes the token bad, but only once its end has been found.
  void note_stray(std::string_view character);
  Token close_quote();
  /// `rest` is what follows the last piece: a line break, or nothing at the end of the text.
  Token unclosed_quote(std::string_view rest);

  bool quotes_span_lines = false;

 private:
  Cell integer(std::string_view digits, unsigned radix);
  Cell big_integer(std::string_view digits, unsigned radix);

  Heap& heap_;
  const Syntax& syntax_;
  Flaw flaw_;
  unsigned radix_ = 10;
  char quote_ = '\'';
  const char* opened_at_ = nullptr;
  Content content_;
};

}  // namespace mgu::core
