#include "interp/syntax/token_stream.hpp"

namespace mgu::core {

void TokenStream::lex() {
  Token& token = tokens_[count_ % window];
  is_at_end_ = false;
  lexer_.next(token);
  is_at_end_ = token.ends_clause();
  ++count_;
}

/// Whether the last token is like the `”.` of `X = “a”.`, whose full stop was meant as one.
[[gnu::cold]] bool TokenStream::has_swallowed_stop() const {
  const Token& last = tokens_[(count_ + window - 1) % window];
  if (last.kind != Token::name || last.finish != position()) return false;
  const std::string_view name = source_.text.substr(last.begin, last.finish - last.begin);
  const std::string_view after = source_.text.substr(last.finish);
  if (name.size() < 3 || !name.ends_with('.')) return false;
  const std::size_t before_stop = utf8::prefix(name, name.size() - 2).size();
  return is_typographic_quote(utf8::first(name.substr(before_stop))) &&
         (after.empty() || is_layout(utf8::first(after)));
}

[[gnu::cold]] void TokenStream::skip_to_end() {
  while (!is_at_end_ && !has_swallowed_stop()) {
    try {
      lex();
    } catch (const SyntaxError&) {  // NOLINT(bugprone-empty-catch): only the first is reported
    }
  }
}

}  // namespace mgu::core
