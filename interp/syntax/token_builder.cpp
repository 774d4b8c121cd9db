#include "interp/syntax/token_builder.hpp"

#include <limits>

#include "runtime/arith/big.hpp"
#include "runtime/platform/decimal.hpp"
#include "runtime/term/number.hpp"

namespace mgu::core {
namespace {

/// For a float that is out of range, and so is not zero: whether it is too small, not too large.
[[gnu::cold]] bool is_below_one(std::string_view text) {
  constexpr std::int64_t beyond_any_text = std::int64_t{1} << 56U;
  std::int64_t point = 0;  // the digits before the point, less the leading zeros
  std::size_t at = 0;
  for (bool is_whole = true, is_leading = true; at < text.size() && text[at] <= '9'; ++at) {
    if (text[at] == '.') {
      is_whole = false;
    } else {
      is_leading = is_leading && text[at] == '0';
      point += static_cast<int>(is_whole) - static_cast<int>(is_leading);
    }
  }
  std::int64_t exponent = 0;
  bool is_negative = false;
  for (++at; at < text.size(); ++at) {
    if (text[at] == '-') is_negative = true;
    if (text[at] >= '0') exponent = std::min(exponent * 10 + (text[at] - '0'), beyond_any_text);
  }
  return point + (is_negative ? -exponent : exponent) <= 0;
}

}  // namespace

[[gnu::cold]] Token TokenBuilder::stray(std::string_view character) {
  const char32_t code = utf8::first(character);
  flaw_ = {SyntaxProblem::illegal_character, character.data(), Cell::small(code)};
  if (code == utf8::invalid) flaw_ = {SyntaxProblem::invalid_utf8, character.data()};
  return {.kind = Token::bad};
}

Cell TokenBuilder::infinity() {
  return make_float(heap_.symbols, std::numeric_limits<double>::infinity());
}

Cell TokenBuilder::real(std::string_view text) {
  double value = 0;
  const auto parsed = read_decimal(text.data(), text.data() + text.size(), value);
  // Underflow leaves the value at zero.
  if (parsed.ec == std::errc() || is_below_one(text)) return make_float(heap_.symbols, value);
  flaw_ = {SyntaxProblem::float_overflow, text.data()};
  return Cell::none();
}

[[gnu::cold, gnu::noinline]] Cell TokenBuilder::big_integer(std::string_view digits,
                                                            unsigned radix) {
  content_.clear();
  for (const char digit : digits) {
    if (digit != '_' && digit != ' ') content_ += digit;
  }
  return big::from_digits(heap_, content_, radix);
}

/// The digits may be in groups, as in 1_000 or 1 000.
Cell TokenBuilder::integer(std::string_view digits, unsigned radix) {
  std::int64_t value = 0;
  for (const char digit : digits) {
    if (digit == '_' || digit == ' ') continue;
    if (__builtin_mul_overflow(value, radix, &value) ||
        __builtin_add_overflow(value, digit_weight(static_cast<char32_t>(digit)), &value))
        [[unlikely]]
      return big_integer(digits, radix);
  }
  return make_integer(heap_.symbols, value);
}

[[gnu::cold]] void TokenBuilder::append_code(char32_t code) { utf8::append(content_, code); }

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
  // All but the quote itself will be matched again.
  heap_.spend(static_cast<std::size_t>(rest.data() - opened_at_));
  flaw_ = {rest.empty() ? SyntaxProblem::text_ends_in_quoted : SyntaxProblem::line_ends_in_quoted,
           opened_at_, atom({&quote_, 1})};
  return {.kind = Token::bad};
}

}  // namespace mgu::core
