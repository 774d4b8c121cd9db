#include "interp/load/places.hpp"

#include <algorithm>

#include "runtime/term/utf8.hpp"

namespace mgu::core {
namespace {

constexpr std::size_t excerpt_reach = 100;  // bytes on each side of the caret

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
      .name = atoms::syntax_error, .args = {syntax_error_term(heap, error)}, .context = position};
}

}  // namespace mgu::core
