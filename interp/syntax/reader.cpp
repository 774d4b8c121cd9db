#include "interp/syntax/reader.hpp"

#include "interp/syntax/clause_grammar.hpp"

namespace mgu::core {
namespace {

/// The size of the text if there is none.
[[gnu::cold]] std::size_t find_typographic_quote(std::string_view text) {
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t start = at;
    if (is_typographic_quote(utf8::decode(text, at))) return start;
  }
  return text.size();
}

}  // namespace

/// Such a quote is a symbol. But if one has been met in a clause that cannot be read, and is no
/// operator, it was most likely meant as a plain quote. The tokens are gone, so it lexes them
/// again.
[[gnu::cold]] void Reader::blame_typographic_quote(SyntaxError& error) const {
  TextSource seen(source_.text.substr(start_, position() - start_));
  if (find_typographic_quote(seen.text) == seen.text.size()) return;
  Lexer lexer(heap_, syntax_, seen, 0);
  try {
    for (Token token; lexer.next(token), !token.ends_clause();) {
      const std::string_view name = seen.text.substr(token.begin, token.finish - token.begin);
      if (token.kind != Token::name || !is_symbol(utf8::first(name))) continue;
      const Roles roles = syntax_.roles(token.value);
      const std::size_t at = find_typographic_quote(name);
      if (at == name.size() || roles.prefix || roles.infix || roles.postfix) continue;
      error = {SyntaxProblem::typographic_quote, start_ + token.begin + at};
      return;
    }
  } catch (const SyntaxError&) {  // NOLINT(bugprone-empty-catch): it is the error that we have
  }
}

inline Cell Reader::parse(bool stop_is_optional) {
  builder_.start_clause(stop_is_optional);
  const TokenStream::Iterator first = tokens_.unread();
  start_ = (*first).begin;
  return (*first).kind == Token::end_of_text ? Cell::none() : parse_clause(first, builder_);
}

/// A quote with no partner on its line is far more often a slip than the start of a long text. So
/// it is taken as one only if the whole clause then reads. If not, this reads it the first way
/// again, and throws that error.
[[gnu::cold]] Cell Reader::parse_with_long_quotes(bool stop_is_optional) {
  const std::size_t start = start_;
  try {
    tokens_.restart(start, true);
    const Cell term = parse(stop_is_optional);
    tokens_.restart(position(), false);
    return term;
  } catch (const SyntaxError&) {
    tokens_.restart(start, false);
    return parse(stop_is_optional);
  }
}

Cell Reader::read(bool stop_is_optional) {
  start_ = position();
  try {
    try {
      return parse(stop_is_optional);
    } catch (const SyntaxError& error) {
      if (error.problem != SyntaxProblem::line_ends_in_quoted || syntax_.iso() ||
          !allows_newline_in_quotes)
        throw;
    }
    return parse_with_long_quotes(stop_is_optional);
  } catch (SyntaxError& error) {
    blame_typographic_quote(error);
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
