// Text to terms (ISO 6). This is all that the rest of the system sees of reading:
//
//     TextSource -> Lexer -> TokenStream -> clause_grammar.cpp -> OperatorStack -> a term
//                     |
//             token_grammar.cpp
//
// Only the two grammars compile Boost.Spirit. Nothing recurses and no term is read twice, so depth
// is no limit and time is linear.
#pragma once

#include "interp/syntax/clause_builder.hpp"

namespace mgu::core {

class Reader {
 public:
  Reader(Heap& heap, const Syntax& syntax, TextSource& source, std::size_t start = 0)
      : heap_(heap),
        syntax_(syntax),
        source_(source),
        tokens_(heap, syntax, source, start),
        builder_(heap, syntax, source) {}

  /// The next term, or none() at the end of the text. After a SyntaxError it stands past the
  /// clause.
  Cell read_clause() { return read(false); }
  /// The one term of a text, whose full stop is optional.
  Cell read_whole();

  /// Those of the last term, in the order in which they first occur, without `_`.
  const std::vector<NamedVariable>& variables() const { return builder_.variables(); }
  std::size_t clause_start() const { return start_; }
  std::size_t position() const { return tokens_.position(); }

  /// The default dialect lets quoted text hold a raw newline, unless this is cleared.
  bool allows_newline_in_quotes = true;

 private:
  Cell read(bool stop_is_optional);
  Cell parse(bool stop_is_optional);
  Cell parse_with_long_quotes(bool stop_is_optional);
  void blame_typographic_quote(SyntaxError& error) const;

  Heap& heap_;
  const Syntax& syntax_;
  const TextSource& source_;
  TokenStream tokens_;
  ClauseBuilder builder_;
  std::size_t start_ = 0;
};

/// ISO 8.16.7: layout, then a number, then nothing. Throws SyntaxError.
Cell read_number(Heap& heap, const Syntax& syntax, std::string_view text);

}  // namespace mgu::core
