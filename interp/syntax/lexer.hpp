// Text to tokens. token_grammar.cpp says what a token is; the lexer finds the text to match it in.
// It fetches more from a stream when it must, and applies char_conversion/2.
#pragma once

#include "interp/syntax/token_builder.hpp"

namespace mgu::core {

/// Text to read from. It ends at a line break unless there is no more, so that only a comment or a
/// quoted token can run past its end.
class TextSource {
 public:
  explicit TextSource(std::string_view initial = {}) : text(initial) {}
  TextSource(const TextSource&) = delete;
  TextSource& operator=(const TextSource&) = delete;
  virtual ~TextSource() = default;

  /// Makes `text` longer if it can. It may move, so keep offsets across this call, not pointers.
  virtual bool extend() { return false; }

  std::string_view text;
};

class Lexer {
 public:
  Lexer(Heap& heap, const Syntax& syntax, TextSource& source, std::size_t start)
      : heap_(heap),
        syntax_(syntax),
        source_(source),
        builder_(heap, syntax),
        position_(start),
        paid_to_(start) {}

  /// After a SyntaxError, it can go on from just past the bad token.
  void next(Token& token);
  /// Goes back to an offset.
  void restart(std::size_t start, bool quotes_span_lines) {
    position_ = paid_to_ = start;
    builder_.quotes_span_lines = quotes_span_lines;
  }
  /// The offset just past the last token.
  std::size_t position() const { return position_; }

 private:
  std::string_view rest() const {
    return {source_.text.data() + position_, source_.text.size() - position_};
  }
  void advance(std::size_t length);
  void skip_layout();
  void await_end_of_comment();
  bool await_quote(char quote);
  bool scan(Token& token);
  bool scan_converted(Token& token);
  [[noreturn]] void reject(std::size_t flaw_offset, std::size_t length);

  Heap& heap_;
  const Syntax& syntax_;
  TextSource& source_;
  TokenBuilder builder_;
  std::size_t position_;
  std::size_t paid_to_;  // fuel has been spent for the text before this
};

}  // namespace mgu::core
