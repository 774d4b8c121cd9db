#include "interp/syntax/reader.hpp"

#include "interp/syntax/clause_grammar.hpp"

namespace mgu::core {

Cell Reader::read(bool stop_is_optional) {
  builder_.start_clause(stop_is_optional);
  start_ = position();
  try {
    const TokenStream::Iterator first = tokens_.unread();
    start_ = (*first).begin;
    return (*first).kind == Token::end_of_text ? Cell::none() : parse_clause(first, builder_);
  } catch (const SyntaxError&) {
    tokens_.skip_to_end();
    throw;
  }
}

Cell Reader::read_whole() {
  const Cell term = read(true);
  if (!term) throw SyntaxError{SyntaxProblem::empty_text, position()};
  const Token& next = *tokens_.unread();
  if (next.kind != Token::end_of_text)
    throw SyntaxError{SyntaxProblem::text_after_full_stop, next.begin};
  return term;
}

Cell read_number(Heap& heap, const Syntax& syntax, std::string_view text) {
  TextSource source(text);
  Lexer lexer(heap, syntax, source, 0);
  Token token;
  lexer.next(token);
  const bool negative = token.kind == Token::name && token.value == atoms::minus;
  if (negative || (token.kind == Token::name && token.value == atoms::plus && !syntax.iso()))
    lexer.next(token);
  if (token.kind != Token::number || token.finish != text.size())
    throw SyntaxError{SyntaxProblem::illegal_number, token.begin};
  return negative ? negated_number(heap, syntax, token.value) : token.value;
}

}  // namespace mgu::core
