// The grammar of tokens (ISO 6.4), in Boost.Spirit X3, over UTF-8.
//
// In X3, `a >> b` is a sequence, `a | b` takes the first that matches, and `a - b` is an `a` that
// is not a `b`. The prefixes `*`, `+` and `-` mean any number, at least one and at most one,
// and `&` and `!` look ahead. `a[f]` runs an action (see spirit.hpp), here one of TokenBuilder's.
//
// `token` never fails. What is wrong is matched too, as a Token::bad, so that the lexer knows where
// to go on. The rules see one piece of text: streams and char_conversion/2 are the lexer's work.
#include "interp/syntax/token_grammar.hpp"

#include "interp/syntax/character_parsers.hpp"

namespace mgu::core {
namespace {
namespace tokens {

using namespace spirit;
using Build = TokenBuilder;

// ---- The rules, with their attributes

constexpr x3::rule<struct Lenient> lenient = "default dialect";
constexpr x3::rule<struct LayoutText> layout_text = "layout text";
constexpr x3::rule<struct Comment> comment = "comment";
constexpr x3::rule<struct Name, Cell> name = "name";
constexpr x3::rule<struct Variable, Cell> variable = "variable";
constexpr x3::rule<struct EscapedCode, char32_t> escaped_code = "code after a backslash";
constexpr x3::rule<struct Escape, char32_t> escape = "escape sequence";
constexpr x3::rule<struct QuotedCharacter, char32_t> quoted_character = "quoted character";
constexpr x3::rule<struct QuotedItem> quoted_item = "quoted item";
constexpr x3::rule<struct Quoted, Token> quoted = "quoted token";
constexpr x3::rule<struct CharacterCode, Cell> character_code = "character code";
constexpr x3::rule<struct Radix, unsigned> radix = "radix";
constexpr x3::rule<struct Integer, Cell> integer = "integer";
constexpr x3::rule<struct Real, Cell> real = "float";
constexpr x3::rule<struct Number, Cell> number = "number";
constexpr x3::rule<struct Punctuation, char32_t> punctuation = "punctuation";
constexpr x3::rule<struct End> end = "end";
constexpr x3::rule<struct AnyToken, Token> token = "token";

/// Matches nothing, and only in the default dialect.
constexpr auto lenient_def = x3::eps[provided<&Build::is_lenient>];

// ---- Characters (6.5)

constexpr auto small_letter = character<is_in<CharClass::small_letter>>;
constexpr auto capital_letter = character<is_in<CharClass::capital_letter>>;
constexpr auto alphanumeric = character<is_alphanumeric>;
constexpr auto graphic_char = character<is_symbol>;
constexpr auto layout_char = character<is_layout>;
constexpr auto any_char = character<is_any>;
constexpr auto digit = ascii<is_in<CharClass::digit>>;
constexpr auto solo_char = ascii<is_in<CharClass::solo>>;
constexpr auto quote = ascii<is_in<CharClass::quote>>;

// ---- Layout text (6.4.1)

constexpr auto comment_def = ('%' >> *(any_byte - '\n')) | ("/*" >> *(any_byte - "*/") >> "*/");
constexpr auto layout_text_def = *(layout_char | comment);

// ---- Names (6.4.2) and variables (6.4.3)

constexpr auto name_def =
    spelling((small_letter >> *alphanumeric) | +graphic_char | solo_char)[yields<&Build::atom>];
constexpr auto variable_def = spelling(capital_letter >> *alphanumeric)[yields<&Build::atom>];

// ---- Quoted characters (6.4.2.1)

/// A character that stands for another.
constexpr auto means(char letter, char32_t code) { return letter >> x3::attr(char32_t{code}); }
template <unsigned base, unsigned least = 1, int most = -1>
constexpr x3::uint_parser<std::uint32_t, base, least, most> code_in{};
constexpr auto yields_if_scalar = [](const auto& context) {
  x3::_val(context) = x3::_attr(context);
  x3::_pass(context) = utf8::is_scalar(x3::_attr(context));
};

constexpr auto meta_escape = quote | means('\\', '\\');
constexpr auto control_escape = means('a', '\a') | means('b', '\b') | means('f', '\f') |
                                means('n', '\n') | means('r', '\r') | means('t', '\t') |
                                means('v', '\v') | (lenient >> (means('e', 27) | means('s', ' ')));
// The default dialect does not insist on the closing backslash.
constexpr auto numeric_escape = (code_in<8> | ('x' >> code_in<16>)) >> ('\\' | lenient);
constexpr auto unicode_escape = lenient >>
                                (('u' >> code_in<16, 4, 4>) | ('U' >> code_in<16, 8, 8>));
constexpr auto escaped_code_def = meta_escape | control_escape | numeric_escape | unicode_escape;
constexpr auto escape_def = '\\' >> escaped_code[yields_if_scalar];

// The quote that opened the token is doubled to stand for itself.
constexpr auto own_quote = ascii<&Build::is_own_quote>;
constexpr auto plain_char = character<&Build::is_plain>;
constexpr auto quoted_character_def =
    plain_char | (x3::omit[own_quote] >> own_quote) | (&x3::lit('\\') >> rarely<escape>);

// ---- Quoted names (6.4.2), double quoted lists (6.4.6) and back quoted strings (6.4.7)

// These stand for nothing.
constexpr auto continuation = '\\' >> ((-x3::lit('\r') >> '\n') | (lenient >> 'c' >> *layout_char));
constexpr auto quoted_item_def = spelling(+plain_char)[does<&Build::append_text>] |
                                 quoted_character[does<&Build::append_code>] | continuation |
                                 spelling(any_char - own_quote - '\n')[does<&Build::note_stray>];

// A quote with no partner is a bad token by itself: the rule gives back the items after it.
constexpr auto closing_quote = own_quote[yields<&Build::close_quote>];
constexpr auto no_closing_quote = spelling(-any_byte)[yields<&Build::unclosed_quote>] >> !x3::eps;
constexpr auto quoted_def = spelling(quote)[does<&Build::open_quote>] >>
                            -(*quoted_item >> (closing_quote | no_closing_quote));

// ---- Integers (6.4.4) and floats (6.4.5)

constexpr auto digits = +digit;

constexpr auto character_code_def = x3::lit("0'")[does<&Build::open_character_code>] >>
                                    (quoted_character[yields<&Build::character_code>] |
                                     (lenient >> own_quote)[yields<&Build::character_code>]);
// 0b, 0o and 0x; and 16' in the default dialect. With no digit after it, the 0 or 16 is a decimal.
constexpr auto radix_def =
    ('0' >> (('b' >> x3::attr(2U)) | ('o' >> x3::attr(8U)) | ('x' >> x3::attr(16U)))) |
    (x3::uint_parser<unsigned, 10, 1, 2>() >> '\'' >> lenient);
// A space may only come before a group of three, so that `p(1 2)` still lacks a comma.
constexpr auto digit_group =
    ('_' >> lenient >> digits) | (' ' >> digit >> digit >> digit >> !alphanumeric >> lenient);
constexpr auto integer_def =
    (radix[provided<&Build::set_radix>] >>
     spelling(+ascii<&Build::is_digit_in_radix>)[yields<&Build::in_radix>]) |
    spelling(digits >> *digit_group)[yields<&Build::decimal>];

constexpr auto exponent = (x3::lit('e') | 'E') >> -(x3::lit('+') | '-') >> digits;
constexpr auto real_def = ("1.0Inf" >> lenient)[yields<&Build::infinity>] |
                          spelling(digits >> (('.' >> digits >> -exponent) |
                                              (lenient >> exponent)))[yields<&Build::real>];

constexpr auto number_def = &digit >> (character_code | real | integer);

// ---- Other tokens (6.4.8)

constexpr auto punctuation_def = ascii<is_in<CharClass::punctuation>>;
constexpr auto end_def = '.' >> &(layout_char | '%' | x3::eoi);

// ---- A token (6.4)

/// Makes a token of a rule's attribute. A number with no value makes a bad one.
template <Token::Kind kind>
constexpr auto as = [](const auto& context) {
  const Cell value = x3::_attr(context);
  x3::_val(context) = {.kind = value ? kind : Token::bad, .value = value};
};
template <Token::Kind kind>
constexpr auto as_bare = [](const auto& context) { x3::_val(context) = {.kind = kind}; };
constexpr auto as_mark = [](const auto& context) {
  x3::_val(context) = {.kind = Token::punctuation, .symbol = static_cast<char>(x3::_attr(context))};
};
constexpr auto as_is = [](const auto& context) { x3::_val(context) = x3::_attr(context); };

constexpr auto token_def = x3::eoi[as_bare<Token::end_of_text>] | punctuation[as_mark] |
                           end[as_bare<Token::end>] | name[as<Token::name>] |
                           variable[as<Token::variable>] | number[as<Token::number>] |
                           quoted[as_is] | spelling(any_char)[yields<&Build::stray>];

BOOST_SPIRIT_DEFINE(lenient, layout_text, comment, name, variable, escaped_code, escape,
                    quoted_character, quoted_item, quoted, character_code, radix, integer, real,
                    number, punctuation, end, token)

}  // namespace tokens
}  // namespace

[[gnu::flatten]] std::size_t match_layout(std::string_view text) {
  const char* first = text.data();
  spirit::x3::parse(first, first + text.size(), tokens::layout_text);
  return static_cast<std::size_t>(first - text.data());
}

[[gnu::flatten]] std::size_t match_token(std::string_view text, TokenBuilder& builder,
                                         Token& result) {
  namespace x3 = spirit::x3;
  const char* first = text.data();
  x3::parse(first, first + text.size(), x3::with<TokenBuilder>(builder)[tokens::token], result);
  return static_cast<std::size_t>(first - text.data());
}

}  // namespace mgu::core
