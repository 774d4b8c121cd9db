#pragma once

#include <cstddef>
#include <iosfwd>
#include <string>
#include <string_view>

#include "mgu/export.hpp"

namespace mgu {

/// An error or a warning about Prolog text.
struct Diagnostic {
  enum class Severity : unsigned char { warning, error };

  Severity severity = Severity::error;
  std::string source{};
  std::size_t line = 0;    ///< From 1; 0 if it is about no one place.
  std::size_t column = 0;  ///< In characters, from 1; 0 if it is about the whole line.
  std::string message{};
  std::string excerpt{};  ///< The line, or the part of it around the column.
  std::size_t caret = 0;  ///< The characters in the excerpt that come before the column.

  /// `file:3:17: error: ...`, then the excerpt and a caret, with no line break at the end.
  MGU_API std::string text(bool coloured = false) const;
};

MGU_API std::ostream& operator<<(std::ostream& out, const Diagnostic& diagnostic);

}  // namespace mgu
