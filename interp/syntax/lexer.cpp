// The lexer asks its source for more text only when it cannot tell the next token without it, so
// read/1 on a terminal returns as soon as the line with the full stop is typed. A token that turns
// out to need more text is matched again from its start.
#include "interp/syntax/lexer.hpp"

#include "interp/syntax/token_grammar.hpp"

namespace mgu::core {

/// Steps over some text, and spends fuel for each stretch of it, so that limits can stop a reader.
inline void Lexer::advance(std::size_t length) {
  constexpr std::size_t stretch = 4096;
  position_ += length;
  if (position_ - paid_to_ >= stretch) [[unlikely]]
    heap_.spend(position_ - std::exchange(paid_to_, position_));
}

void Lexer::next(Token& token) {
  while (true) {
    // Most tokens follow another at once, or after one space.
    const std::string_view text = source_.text;
    if (position_ < text.size() && text[position_] == ' ') ++position_;
    const char first = position_ < text.size() ? text[position_] : ' ';
    if (first <= ' ' || first > '~' || first == '%' || first == '/') skip_layout();
    const bool converts = syntax_.converts_characters && !syntax_.conversions.empty();
    if (converts ? scan_converted(token) : scan(token)) return;
  }
}

/// Stops at a token, or at the very end of the source.
[[gnu::noinline]] void Lexer::skip_layout() {
  while (true) {
    advance(match_layout(rest()));
    if (rest().starts_with("/*")) {
      await_end_of_comment();
    } else if (!rest().empty() || !source_.extend()) {
      return;
    }
  }
}

/// Looks for the end only in what is new, so that a long comment is not matched over and over.
[[gnu::cold]] void Lexer::await_end_of_comment() {
  for (std::size_t from = source_.text.size(); source_.extend(); from = source_.text.size()) {
    if (source_.text.find("*/", from) != std::string_view::npos) return;
  }
  const std::size_t at = position_;
  advance(rest().size());
  throw SyntaxError{SyntaxProblem::unclosed_comment, at};
}

/// The same for a quote. Returns false if the text ends first.
[[gnu::cold]] bool Lexer::await_quote(char quote) {
  for (std::size_t from = source_.text.size(); source_.extend(); from = source_.text.size()) {
    if (!builder_.quotes_span_lines || source_.text.find(quote, from) != std::string_view::npos)
      return true;
  }
  return false;
}

/// This and scan_converted() return false if next() must start again.
inline bool Lexer::scan(Token& token) {
  const std::string_view text = rest();
  const std::size_t length = match_token(text, builder_, token);
  if (token.kind == Token::bad) [[unlikely]] {
    const TokenBuilder::Flaw& flaw = builder_.flaw();
    const auto flaw_offset = static_cast<std::size_t>(flaw.at - text.data());
    if (flaw.problem == SyntaxProblem::text_ends_in_quoted && await_quote(text[0])) return false;
    reject(flaw_offset, length);
  }
  token.opens = length < text.size() && text[length] == '(';
  token.begin = position_;
  advance(length);
  token.finish = position_;
  return true;
}

/// Matches in a converted copy of the line. Quoted tokens are not converted (ISO 8.14.5).
[[gnu::cold, gnu::noinline]] bool Lexer::scan_converted(Token& token) {
  const std::string_view raw = rest();
  if (raw.empty() || classify(utf8::first(raw)) == CharClass::quote || raw.starts_with("0'"))
    return scan(token);
  TokenBuilder::Content line(heap_.account);
  for (std::size_t at = 0; at < raw.size() && !line.ends_with('\n');) {
    const char32_t code = utf8::decode(raw, at);
    if (code == utf8::invalid) break;
    const auto conversion = syntax_.conversions.find(code);
    utf8::append(line, conversion == syntax_.conversions.end() ? code : conversion->second);
  }
  heap_.spend(line.size());
  if (line.empty()) return scan(token);
  if (is_layout(utf8::first(line))) {
    position_ += utf8::width(raw[0]);
    return false;
  }
  // A character and its conversion may differ in their number of bytes.
  const auto in_source = [&](std::size_t bytes) {
    return utf8::advance(raw, 0, utf8::length({line.data(), bytes}));
  };
  const std::size_t length = match_token(line, builder_, token);
  if (token.kind == Token::bad) {
    reject(in_source(static_cast<std::size_t>(builder_.flaw().at - line.data())),
           in_source(length));
  }
  token.opens = line[length] == '(';
  token.begin = position_;
  advance(in_source(length));
  token.finish = position_;
  return true;
}

/// Steps over a bad token, and throws.
[[gnu::cold]] void Lexer::reject(std::size_t flaw_offset, std::size_t length) {
  const TokenBuilder::Flaw& flaw = builder_.flaw();

  const std::size_t at = position_ + flaw_offset;
  advance(length);
  throw SyntaxError{flaw.problem, at, flaw.detail};
}

}  // namespace mgu::core
