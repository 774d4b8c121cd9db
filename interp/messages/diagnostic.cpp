// A diagnostic as a compiler would print it: the place, the message, the line and a caret.
#include "mgu/diagnostic.hpp"

#include <algorithm>
#include <ostream>

#include "interp/syntax/characters.hpp"
#include "runtime/term/utf8.hpp"

namespace mgu::core {
namespace {

/// A terminal would act on control characters.
std::string printable(std::string_view text) {
  std::string safe;
  for (std::size_t at = 0; at < text.size();) {
    const char32_t code = utf8::decode(text, at);
    const bool is_unsafe = code == utf8::invalid || (is_control_code(code) && code != '\t');
    utf8::append(safe, is_unsafe ? U'\ufffd' : code);
  }
  return safe;
}

/// A line for each different frame, so that a recursion takes one line for each of its goals.
std::string lines_for(const std::vector<Frame>& frames) {
  std::string text;
  for (auto frame = frames.begin(); frame != frames.end(); ++frame) {
    if (std::find(frames.begin(), frame, *frame) != frame) continue;
    std::size_t depth = 1;
    for (const Frame& other : frames) depth = std::max(depth, other == *frame ? other.depth : 1);
    text += "\n ";
    if (!frame->source.empty()) text.append(" at ").append(printable(frame->source));
    if (frame->line != 0) text.append(":").append(std::to_string(frame->line));
    if (!frame->predicate.empty()) text.append(" in ").append(printable(frame->predicate));
    if (!frame->library.empty()) text.append(", calling ").append(printable(frame->library));
    if (depth > 1) text.append(", ").append(std::to_string(depth)).append(" levels deep");
  }
  return text;
}

}  // namespace
}  // namespace mgu::core

namespace mgu {

std::string Diagnostic::text(bool coloured) const {
  std::string result;
  const auto paint = [&](const char* colour, std::string_view plain) -> std::string& {
    if (coloured) result.append("\x1b[").append(colour).append("m");
    return result.append(plain).append(coloured ? "\x1b[0m" : "");
  };
  std::string number = std::to_string(line);
  if (!source.empty()) {
    std::string place = core::printable(source);
    if (line != 0) place.append(":").append(number);
    if (column != 0) place.append(":").append(std::to_string(column));
    paint("1", place.append(":")).append(" ");
  }
  const bool is_error = severity == Severity::error;
  paint(is_error ? "1;31" : "1;35", is_error ? "error:" : "warning:");
  result.append(" ").append(core::printable(message));
  if (!excerpt.empty()) {
    number.insert(0, 5 - std::min<std::size_t>(number.size(), 5), ' ');
    const std::string shown = core::printable(excerpt);
    result.append("\n").append(number).append(" | ").append(shown).append("\n");
    result.append(number.size(), ' ').append(" | ");
    for (std::size_t at = 0, n = 0; n < caret && at < shown.size(); ++n) {
      const char32_t code = core::utf8::decode(shown, at);
      code == '\t' ? result.append("\t") : result.append(core::display_width(code), ' ');
    }
    paint("1;32", "^");
  }
  result.append(core::lines_for(backtrace));
  return result;
}

std::ostream& operator<<(std::ostream& out, const Diagnostic& diagnostic) {
  return out << diagnostic.text();
}

}  // namespace mgu
