#pragma once

#include <cstddef>
#include <iosfwd>
#include <string>
#include <string_view>
#include <vector>

#include "mgu/export.hpp"

namespace mgu {

/// A goal that was running when an exception was raised, or a limit was reached.
struct Frame {
  std::string predicate{};  ///< Of its clause: `name/2`, or `module:name/2` outside `user`.
  std::string source{};     ///< Empty for a clause that was asserted.
  std::size_t line = 0;     ///< 0 if that is not known.
  std::string library{};    ///< The library predicate that the goal calls, if it calls one.
  std::size_t depth = 1;    ///< How many times it is on the whole stack, by recursion.

  /// Whether they are the same place.
  bool operator==(const Frame& other) const {
    return line == other.line && predicate == other.predicate && source == other.source;
  }
};

/// An error or a warning about Prolog text.
struct Diagnostic {
  enum class Severity : unsigned char { warning, error };

  Severity severity = Severity::error;
  std::string source{};
  std::size_t line = 0;    ///< From 1; 0 if it is about no one place.
  std::size_t column = 0;  ///< In characters, from 1; 0 if it is about the whole line.
  std::string message{};
  std::string excerpt{};           ///< The line, or the part of it around the column.
  std::size_t caret = 0;           ///< The characters in the excerpt that come before the column.
  std::vector<Frame> backtrace{};  ///< If a directive raised; see Error::backtrace().

  /// `file:3:17: error: ...`, then the excerpt and a caret, and a line for each different frame. It
  /// has no line break at the end.
  MGU_API std::string text(bool coloured = false) const;
};

MGU_API std::ostream& operator<<(std::ostream& out, const Diagnostic& diagnostic);

}  // namespace mgu
