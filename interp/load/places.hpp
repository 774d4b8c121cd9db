// Places in a text, as diagnostics and as errors.
#pragma once

#include "interp/load/interpreter.hpp"
#include "interp/syntax/lexer.hpp"

namespace mgu::core {

/// Finds lines and columns in a text. It is quickest when asked in order.
class LineMap {
 public:
  explicit LineMap(std::string_view text) : text_(text) {}

  std::size_t line_at(std::size_t offset);
  /// Fills in the line, the column and the excerpt.
  void locate(std::size_t offset, Diagnostic& diagnostic);

 private:
  std::string_view text_;
  std::size_t offset_ = 0;
  std::size_t line_ = 1;
  std::size_t located_ = 0;     // the last offset given to `locate`,
  std::size_t line_start_ = 0;  // the start of its line,
  std::size_t column_ = 1;      // and its column
};

/// The error that read/1 raises: syntax_error(Id), with position(Line, Column) as its context.
Fault syntax_fault(Heap& heap, const SyntaxError& error, std::string_view text,
                   Position start = {});

}  // namespace mgu::core
