// Text to tokens (ISO 6.4).
#pragma once

#include <string>

#include "interp/syntax/syntax.hpp"

namespace mgu::core {

/// Text to read from. It ends at a line break unless there is no more, so that only a comment or a
/// quoted token can run past its end.
class TextSource {
 public:
  explicit TextSource(std::string_view initial = {}) : text(initial) {}
  TextSource(const TextSource&) = delete;
  TextSource& operator=(const TextSource&) = delete;
  virtual ~TextSource() = default;

  /// Makes `text` longer if it can. It may move.
  virtual bool extend() { return false; }

  std::string_view text;
};

struct Token {
  enum Kind : std::uint8_t { name, variable, number, text, punctuation, end, end_of_text };

  bool is(char mark) const { return kind == punctuation && symbol == mark; }

  Kind kind = end_of_text;
  char symbol = 0;            // of punctuation
  bool opens = false;         // a bracket follows with no space between
  Cell value = Cell::none();  // of a name, a number or a text; for a variable, its name
  std::size_t begin = 0;
  std::size_t finish = 0;
};

struct SyntaxError {
  std::string message;
  std::size_t at;
  /// Where a clause seems to start, if the error is a missing full stop.
  std::optional<std::size_t> next_clause{};
};

class Lexer {
 public:
  Lexer(Heap& heap, const Syntax& syntax, TextSource& source, std::size_t start)
      : position(start), heap_(heap), syntax_(syntax), source_(source) {}

  /// After a SyntaxError, it can go on from just past the fault.
  void next(Token& token);

  std::size_t position;

 private:
  void skip_layout();
  void scan(std::string_view text, Token& token);
  void scan_converted(Token& token);
  std::size_t scan_number(std::string_view text, Token& token);
  std::size_t scan_quoted(std::string_view text, Token& token);
  [[noreturn]] void reject(std::string message, std::size_t at, std::size_t resume);

  Heap& heap_;
  const Syntax& syntax_;
  TextSource& source_;
  std::string content_;
};

}  // namespace mgu::core
