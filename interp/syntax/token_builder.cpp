#include "interp/syntax/token_builder.hpp"

#include <charconv>
#include <limits>

#include "runtime/arith/big.hpp"
#include "runtime/term/number.hpp"

namespace mgu::core {

[[gnu::cold]] Token TokenBuilder::stray(std::string_view character) {
  const char32_t code = utf8::first(character);
  flaw_ = {SyntaxProblem::illegal_character, character.data(), Cell::small(code)};
  if (code == utf8::invalid) flaw_ = {SyntaxProblem::invalid_utf8, character.data()};
  if (code >= U'‘' && code <= U'‟') flaw_ = {SyntaxProblem::typographic_quote, character.data()};
  return {.kind = Token::bad};
}

Cell TokenBuilder::infinity() {
  return make_float(heap_.symbols, std::numeric_limits<double>::infinity());
}

Cell TokenBuilder::real(std::string_view text) {
  double value = 0;
  const auto parsed = std::from_chars(text.data(), text.data() + text.size(), value);
  // Out of range with a negative exponent is underflow, which gives zero.
  if (parsed.ec == std::errc() || text.find('-') != std::string_view::npos)
    return make_float(heap_.symbols, value);
  flaw_ = {SyntaxProblem::float_overflow, text.data()};
  return Cell::none();
}

/// The digits may be in groups, as in 1_000.
Cell TokenBuilder::integer(std::string_view digits, unsigned radix) {
  std::int64_t value = 0;
  for (const char digit : digits) {
    if (digit == '_') continue;
    if (__builtin_mul_overflow(value, radix, &value) ||
        __builtin_add_overflow(value, digit_weight(static_cast<char32_t>(digit)), &value))
        [[unlikely]] {
      content_ = digits;
      std::erase(content_, '_');
      return big::from_digits(heap_, content_, radix);
    }
  }
  return make_integer(heap_.symbols, value);
}

void TokenBuilder::append_code(char32_t code) { utf8::append(content_, code); }

[[gnu::cold]] void TokenBuilder::note_stray(std::string_view character) {
  if (flaw_.at != nullptr) return;
  const char32_t code = utf8::first(character);
  flaw_ = {SyntaxProblem::illegal_in_quoted, character.data(), Cell::small(code)};
  if (code == utf8::invalid) flaw_ = {SyntaxProblem::invalid_utf8_in_quoted, character.data()};
  if (code == '\\') flaw_ = {SyntaxProblem::undefined_escape, character.data()};
}

Token TokenBuilder::close_quote() {
  if (flaw_.at == nullptr && quote_ == '`' && syntax_.iso())
    flaw_ = {SyntaxProblem::back_quoted_text, opened_at_};
  if (flaw_.at != nullptr) return {.kind = Token::bad};
  TextForm form = TextForm::atom;
  if (quote_ == '"') form = syntax_.double_quotes;
  if (quote_ == '`') form = TextForm::codes;
  return {.kind = form == TextForm::atom ? Token::name : Token::text,
          .value = make_text(heap_, content_, form)};
}

[[gnu::cold]] Token TokenBuilder::unclosed_quote(std::string_view rest) {
  flaw_ = {rest.empty() ? SyntaxProblem::text_ends_in_quoted : SyntaxProblem::line_ends_in_quoted,
           opened_at_, atom({&quote_, 1})};
  return {.kind = Token::bad};
}

}  // namespace mgu::core
