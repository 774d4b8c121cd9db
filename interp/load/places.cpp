#include "interp/load/places.hpp"

#include <algorithm>
#include <ostream>

#include "interp/syntax/characters.hpp"
#include "runtime/term/utf8.hpp"

namespace mgu::core {
namespace {

constexpr std::size_t excerpt_reach = 100;  // bytes on each side of the caret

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

std::string_view between(std::string_view text, std::size_t a, std::size_t b) {
  return text.substr(0, std::max(a, b)).substr(std::min(a, b));
}

}  // namespace

std::size_t LineMap::line_at(std::size_t offset) {
  const auto breaks =
      static_cast<std::size_t>(std::ranges::count(between(text_, offset, offset_), '\n'));
  line_ = offset > offset_ ? line_ + breaks : line_ - breaks;
  offset_ = offset;
  return line_;
}

void LineMap::locate(std::size_t offset, Diagnostic& diagnostic) {
  diagnostic.line = line_at(offset);
  if (between(text_, offset, located_).find('\n') != std::string_view::npos) {
    located_ = line_start_ = text_.substr(0, offset).rfind('\n') + 1;
    column_ = 1;
  }
  const std::size_t moved = utf8::length(between(text_, offset, located_));
  diagnostic.column = column_ = offset > located_ ? column_ + moved : column_ - moved;
  located_ = offset;
  const std::size_t from =
      utf8::prefix(text_, std::max(line_start_, offset - std::min(offset, excerpt_reach))).size();
  const std::string_view reach = utf8::prefix(text_, offset + excerpt_reach);
  diagnostic.excerpt = reach.substr(from, reach.find('\n', from) - from);
  diagnostic.caret = utf8::length(text_.substr(from, offset - from));
}

Fault syntax_fault(Heap& heap, const SyntaxError& error, std::string_view text, Position start) {
  start.advance(text.substr(0, error.at));
  const Cell position = heap.make(heap.symbols.atom("position"),
                                  {Cell::small(start.line), Cell::small(start.column + 1)});
  return {
      .name = atoms::syntax_error, .args = {heap.symbols.atom(error.message)}, .context = position};
}

}  // namespace mgu::core

namespace mgu {

std::string Diagnostic::text(bool coloured) const {
  const auto paint = [coloured](std::string_view colour, const std::string& plain) {
    return coloured ? "\x1b[" + std::string(colour) + 'm' + plain + "\x1b[0m" : plain;
  };
  std::string place = core::printable(source);
  if (line != 0 && !source.empty()) place += ':' + std::to_string(line);
  if (column != 0 && !source.empty()) place += ':' + std::to_string(column);
  std::string result = place.empty() ? "" : paint("1", place + ':') + ' ';
  result += severity == Severity::error ? paint("1;31", "error:") : paint("1;35", "warning:");
  result += ' ' + core::printable(message);
  if (excerpt.empty()) return result;

  std::string number = std::to_string(line);
  number.insert(0, 5 - std::min<std::size_t>(number.size(), 5), ' ');
  const std::string shown = core::printable(excerpt);
  result += '\n' + number + " | " + shown + '\n' + std::string(number.size(), ' ') + " | ";
  for (std::size_t at = 0, n = 0; n < caret && at < shown.size(); ++n)
    result += core::utf8::decode(shown, at) == '\t' ? '\t' : ' ';
  return result + paint("1;32", "^");
}

std::ostream& operator<<(std::ostream& out, const Diagnostic& diagnostic) {
  return out << diagnostic.text();
}

}  // namespace mgu
