// The token grammar, in Boost.Spirit X3. It is slow to compile, so it stays in this file.
#include "interp/syntax/lexer.hpp"

#include <boost/spirit/home/x3.hpp>
#include <charconv>
#include <limits>

#include "interp/syntax/characters.hpp"
#include "runtime/arith/big.hpp"
#include "runtime/term/number.hpp"
#include "runtime/term/utf8.hpp"

namespace mgu::core {
namespace {

namespace x3 = boost::spirit::x3;

/// One UTF-8 character that a predicate accepts.
template <class Accept>
struct Character : x3::parser<Character<Accept>> {
  using attribute_type = x3::unused_type;
  static constexpr bool has_attribute = false;

  explicit constexpr Character(Accept predicate) : accept(predicate) {}

  template <class... Unused>
  [[gnu::always_inline]] bool parse(const char*& first, const char* last, Unused&&...) const {
    if (first == last) return false;
    if (const auto byte = static_cast<unsigned char>(*first); byte < 0x80) [[likely]] {
      if (!accept(byte)) return false;
      ++first;
      return true;
    }
    return parse_beyond_ascii(first, last);
  }

  [[gnu::noinline]] bool parse_beyond_ascii(const char*& first, const char* last) const {
    std::size_t size = 0;
    if (!accept(utf8::decode(std::string_view(first, last), size))) return false;
    first += size;
    return true;
  }

  Accept accept;
};

/// X3's own character parsers assert that their input is ASCII.
constexpr auto one_of(std::string_view members) {
  return Character([members](char32_t code) {
    return code < 0x80 && members.find(static_cast<char>(code)) != std::string_view::npos;
  });
}
constexpr auto the(char mark) {
  return Character([mark](char32_t code) { return code == static_cast<char32_t>(mark); });
}
constexpr auto digit_in(unsigned radix) {
  return Character([radix](char32_t code) { return digit_weight(code) < radix; });
}

namespace grammar {

const auto anything = Character([](char32_t) { return true; });
const auto layout_character = Character([](char32_t code) { return is_layout(code); });
const auto alphanumeric = Character([](char32_t code) { return is_alphanumeric(code); });
const auto symbol = Character([](char32_t code) { return is_symbol(code); });
const auto digit = digit_in(10);

const auto line_comment = the('%') >> *(anything - the('\n'));
const auto comment_open = the('/') >> the('*');
const auto comment_close = the('*') >> the('/');
const auto block_comment = comment_open >> *(anything - comment_close) >> comment_close;
const auto layout = *(layout_character | line_comment | block_comment);

const auto word = +alphanumeric;
const auto graphic = +symbol;
const auto end = the('.') >> &(layout_character | the('%') | x3::eoi);

const auto digits = +digit;
const auto digit_groups = digits >> *(the('_') >> digits);
const auto exponent = one_of("eE") >> -one_of("+-") >> digits;
const auto real = digits >> the('.') >> digits >> -exponent;
const auto lenient_real = real | (digits >> exponent);
const auto character_prefix = the('0') >> the('\'');
const auto radix_prefix = the('0') >> one_of("box");

const auto line_continuation = the('\\') >> -the('\r') >> the('\n');
const auto octal_escape = the('\\') >> +digit_in(8);
const auto hex_escape = the('\\') >> the('x') >> +digit_in(16);
const auto unicode_escape = the('\\') >> ((the('u') >> x3::repeat(4)[digit_in(16)]) |
                                          (the('U') >> x3::repeat(8)[digit_in(16)]));
const auto symbolic_escape = the('\\') >> one_of("abfnrtv\\'\"`");
const auto lenient_escape = the('\\') >> one_of("es");

auto plain_in(char quote, bool iso) {
  return Character([=](char32_t code) {
    const bool is_forbidden = iso ? is_control_code(code) : code == '\n';
    return !is_forbidden && code != '\\' && code != static_cast<char32_t>(quote) &&
           code != utf8::invalid;
  });
}

}  // namespace grammar

/// The length of what a parser accepts at the start of a text; 0 if it fails.
template <class Parser>
std::size_t match(const Parser& parser, std::string_view text) {
  const char* first = text.data();
  return x3::parse(first, text.data() + text.size(), parser)
             ? static_cast<std::size_t>(first - text.data())
             : 0;
}

/// One character of a quoted token, and its length in the text; that is 0 if there is none.
std::pair<char32_t, std::size_t> quoted_character(std::string_view text, char quote, bool iso) {
  if (const std::size_t size = match(grammar::plain_in(quote, iso), text))
    return {utf8::first(text), size};
  if (match(the(quote) >> the(quote), text) != 0) return {quote, 2};
  if (match(grammar::symbolic_escape, text) != 0 ||
      (!iso && match(grammar::lenient_escape, text) != 0)) {
    const std::size_t named = std::string_view("abfnrtves").find(text[1]);
    return {
        named == std::string_view::npos ? text[1] : std::string_view("\a\b\f\n\r\t\v\x1b ")[named],
        2};
  }
  const std::size_t octal = match(grammar::octal_escape, text);
  const std::size_t unicode = iso ? 0 : match(grammar::unicode_escape, text);
  std::size_t size = octal + unicode + match(grammar::hex_escape, text);
  if (size == 0) return {};
  std::uint32_t code = 0;
  const auto parsed = std::from_chars(text.data() + (octal != 0 ? 1 : 2), text.data() + size, code,
                                      octal != 0 ? 8 : 16);
  const bool closed = unicode == 0 && text.substr(size).starts_with('\\');
  if (parsed.ec != std::errc() || !utf8::is_scalar(code) || (iso && !closed)) return {};
  return {code, size + (closed ? 1 : 0)};
}

Cell integer_from(Heap& heap, std::string_view digits, unsigned radix) {
  std::int64_t value = 0;
  const auto parsed =
      std::from_chars(digits.data(), digits.data() + digits.size(), value, static_cast<int>(radix));
  return parsed.ec == std::errc() ? make_integer(heap.symbols, value)
                                  : big::from_digits(heap, digits, radix);
}

std::string describe_stray(char32_t code) {
  if (code == utf8::invalid) return "bytes that are not valid UTF-8";
  if (code >= 0x2018 && code <= 0x201f) return "typographic quote; use a plain ' or \"";
  std::array<char, 8> hex{};
  const std::string digits(hex.data(),
                           std::to_chars(hex.begin(), hex.end(), std::uint32_t{code}, 16).ptr);
  return "illegal character U+" + std::string(4 - std::min<std::size_t>(digits.size(), 4), '0') +
         digits;
}

}  // namespace

void Lexer::reject(std::string message, std::size_t at, std::size_t resume) {
  const std::size_t start = position;
  position += resume;
  throw SyntaxError{std::move(message), start + at};
}

void Lexer::skip_layout() {
  while (true) {
    position += match(grammar::layout, source_.text.substr(position));
    const std::string_view rest = source_.text.substr(position);
    if (!rest.empty() && !rest.starts_with("/*")) return;
    // Look for the end of a long comment only in what is new.
    bool extended = false;
    for (std::size_t from = source_.text.size(); source_.extend(); from = source_.text.size()) {
      extended = true;
      if (rest.empty() || source_.text.find("*/", from) != std::string_view::npos) break;
    }
    if (extended) continue;
    if (!rest.empty())
      reject("unclosed comment: this `/*` has no `*/`", 0, source_.text.size() - position);
    return;
  }
}

void Lexer::next(Token& token) {
  // Most tokens follow another at once.
  const char first = position < source_.text.size() ? source_.text[position] : ' ';
  if (first <= ' ' || first > '~' || first == '%' || first == '/') skip_layout();
  const bool converts =
      syntax_.converts_characters && !syntax_.conversions.empty() && position < source_.text.size();
  if (converts) {
    scan_converted(token);
  } else {
    scan(source_.text.substr(position), token);
  }
  token.begin = position;
  token.finish = position += token.finish;
}

// Quoted tokens are not converted (ISO 8.14.5).
void Lexer::scan_converted(Token& token) {
  const std::string_view raw = source_.text.substr(position);
  if (classify(utf8::first(raw)) == CharClass::quote || raw.starts_with("0'"))
    return scan(raw, token);
  std::string converted;
  for (std::size_t at = 0; at < raw.size() && !converted.ends_with('\n');) {
    const char32_t code = utf8::decode(raw, at);
    const auto conversion = syntax_.conversions.find(code);
    if (code == utf8::invalid) break;
    utf8::append(converted, conversion == syntax_.conversions.end() ? code : conversion->second);
  }
  if (converted.empty()) return scan(raw, token);
  if (is_layout(utf8::first(converted))) {
    position += utf8::width(raw[0]);
    skip_layout();
    return position < source_.text.size() ? scan_converted(token) : scan({}, token);
  }
  scan(converted, token);
  token.finish =
      utf8::advance(raw, 0, utf8::length(std::string_view(converted).substr(0, token.finish)));
}

/// Leaves the token's length in `finish`.
void Lexer::scan(std::string_view text, Token& token) {
  token = {};
  if (text.empty()) return;
  std::size_t size = 0;
  const char32_t first = utf8::decode(text, size);
  token.kind = Token::name;
  switch (classify(first)) {
    case CharClass::capital_letter: token.kind = Token::variable; [[fallthrough]];
    case CharClass::small_letter: size = match(grammar::word, text); break;
    case CharClass::digit: size = scan_number(text, token); break;
    case CharClass::solo: break;
    case CharClass::symbol:
      size = match(grammar::graphic, text);
      if (match(grammar::end, text) != 0) token.kind = Token::end;
      break;
    case CharClass::punctuation:
      token.kind = Token::punctuation;
      token.symbol = text[0];
      break;
    case CharClass::quote:
      size = scan_quoted(text, token);
      if (size == 0) return scan(source_.text.substr(position), token);
      break;
    default: reject(describe_stray(first), 0, size);
  }
  if (!token.value && token.kind <= Token::variable)
    token.value = heap_.symbols.atom(text.substr(0, size));
  token.opens = text.substr(size).starts_with('(');
  token.finish = size;
}

std::size_t Lexer::scan_number(std::string_view text, Token& token) {
  const bool iso = syntax_.iso();
  token.kind = Token::number;
  if (match(grammar::character_prefix, text) != 0) {
    const auto [code, size] = quoted_character(text.substr(2), '\'', iso);
    token.value = Cell::small(code);
    if (size != 0) return 2 + size;
    if (!iso && text.starts_with("0''")) {
      token.value = Cell::small('\'');
      return 3;
    }
  }
  if (constexpr std::string_view infinity = "1.0Inf"; !iso && text.starts_with(infinity)) {
    token.value = make_float(heap_.symbols, std::numeric_limits<double>::infinity());
    return infinity.size();
  }
  if (const std::size_t size =
          iso ? match(grammar::real, text) : match(grammar::lenient_real, text)) {
    double value = 0;
    const bool in_range = std::from_chars(text.data(), text.data() + size, value).ec == std::errc();
    if (!in_range && text.substr(0, size).find('-') == std::string_view::npos)
      reject("this number is too large for a float", 0, size);
    token.value = make_float(heap_.symbols, value);
    return size;
  }

  const std::size_t decimal = match(grammar::digits, text);
  unsigned radix = 0;
  if (match(grammar::radix_prefix, text) != 0) {
    radix = std::array{2U, 8U, 16U}.at(std::string_view("box").find(text[1]));
  } else if (!iso && decimal <= 2 && text.substr(decimal).starts_with('\'')) {
    std::from_chars(text.data(), text.data() + decimal, radix);
  }
  if (radix >= 2 && radix <= 36) {
    if (const std::size_t size = match(+digit_in(radix), text.substr(decimal + 1))) {
      token.value = integer_from(heap_, text.substr(decimal + 1, size), radix);
      return decimal + 1 + size;
    }
  }
  const std::size_t size = iso ? decimal : match(grammar::digit_groups, text);
  content_ = text.substr(0, size);
  if (size != decimal) std::erase(content_, '_');
  token.value = integer_from(heap_, content_, 10);
  return size;
}

/// Returns 0 if it fetched more text, and must start again.
std::size_t Lexer::scan_quoted(std::string_view text, Token& token) {
  const char quote = text[0];
  const bool iso = syntax_.iso();
  std::optional<std::size_t> fault;
  content_.clear();
  std::size_t at = 1;
  while (true) {
    const std::size_t plain = match(+grammar::plain_in(quote, iso), text.substr(at));
    content_ += text.substr(at, plain);
    const std::string_view rest = text.substr(at += plain);
    if (const auto [code, size] = quoted_character(rest, quote, iso); size != 0) {
      utf8::append(content_, code);
      at += size;
    } else if (rest.starts_with(quote)) {
      break;
    } else if (const std::size_t gap = match(grammar::line_continuation, rest)) {
      at += gap;
    } else if (!iso && rest.starts_with("\\c")) {
      at += 2 + match(*grammar::layout_character, rest.substr(2));
    } else if (rest.empty() && source_.extend()) {
      return 0;
    } else if (rest.empty() || rest[0] == '\n') {
      reject(std::string("unclosed quote: this ") + quote + " has no partner on its line", 0, 1);
    } else {
      fault = fault.value_or(at);
      ++at;
    }
  }
  if (fault) {
    const bool is_escape = text[*fault] == '\\';
    reject(is_escape ? "unknown escape sequence"
                     : describe_stray(utf8::first(text.substr(*fault))) + " in quoted text",
           *fault, at + 1);
  }
  if (quote == '`' && iso) reject("back quotes have no meaning in ISO Prolog", 0, at + 1);
  if (quote != '\'') token.kind = Token::text;
  const TextForm form = quote == '"' ? syntax_.double_quotes : TextForm::codes;
  token.value = make_text(heap_, content_, quote == '\'' ? TextForm::atom : form);
  if (quote == '"' && form == TextForm::atom) token.kind = Token::name;
  return at + 1;
}

}  // namespace mgu::core
