#include "interp/syntax/token_stream.hpp"

namespace mgu::core {

void TokenStream::lex() {
  heap_.tick(count_ + 1);
  Token& token = tokens_[count_ % window];
  is_at_end_ = false;
  lexer_.next(token);
  is_at_end_ = token.ends_clause();
  ++count_;
}

[[gnu::cold]] void TokenStream::skip_to_end() {
  while (!is_at_end_) {
    try {
      lex();
    } catch (const SyntaxError&) {
      ++count_;  // a clause reports only its first error, but bad tokens count as work too
    }
  }
}

}  // namespace mgu::core
