// The tokens of a text, as a range that the clause grammar can parse.
//
// A token is lexed when it is first looked at, so nothing past a full stop is ever read. Only the
// last four are kept: a rule may look that far ahead, and no rule goes back further.
#pragma once

#include <array>
#include <cassert>
#include <iterator>

#include "interp/syntax/lexer.hpp"

namespace mgu::core {

class TokenStream {
 public:
  /// There is no end to reach: Token::end_of_text repeats for ever.
  struct Iterator {
    using iterator_category = std::forward_iterator_tag;
    using value_type = Token;
    using difference_type = std::ptrdiff_t;
    using pointer = const Token*;
    using reference = const Token&;

    const Token& operator*() const { return stream->at(number); }
    const Token& previous() const { return stream->at(number - 1); }
    Iterator& operator++() {
      ++number;
      return *this;
    }
    Iterator operator++(int) { return {stream, number++}; }
    bool operator==(const Iterator&) const = default;

    TokenStream* stream = nullptr;
    std::size_t number = 0;
  };

  TokenStream(Heap& heap, const Syntax& syntax, TextSource& source, std::size_t start)
      : source_(source), lexer_(heap, syntax, source, start) {}

  /// The first token that has not been looked at.
  Iterator unread() { return {this, count_}; }
  /// The offset just past the last token that has.
  std::size_t position() const { return lexer_.position(); }
  void restart(std::size_t start, bool quotes_span_lines) {
    lexer_.restart(start, quotes_span_lines);
    is_at_end_ = false;
  }
  /// After an error: passes over the rest of the clause, bad tokens and all.
  void skip_to_end();

 private:
  static constexpr std::size_t window = 4;  // `[]()` is the longest that one rule looks at

  const Token& at(std::size_t number) {
    assert(number <= count_ && number + window >= count_);
    if (number == count_) lex();
    return tokens_[number % window];
  }
  void lex();
  bool has_swallowed_stop() const;

  const TextSource& source_;
  Lexer lexer_;
  std::array<Token, window> tokens_;
  std::size_t count_ = 0;   // of the tokens lexed so far
  bool is_at_end_ = false;  // the last of them ends a clause, and no bad one came after it
};

}  // namespace mgu::core
