// Reading JSON (RFC 8259), and writing its strings. lib/library/json.pl has the rest.
//
// The reader does not recurse. The members of all the arrays and objects that are open wait in one
// table, and each closing bracket replaces its members there by one term. It reads no further than
// the value goes, so values may follow one another on a stream.
//
// As SWI-Prolog does, it also takes a comma before a closing bracket, leading zeros, and raw line
// breaks in a string.
#include <charconv>

#include "interp/parts/library/data_errors.hpp"
#include "interp/syntax/reader.hpp"
#include "runtime/platform/decimal.hpp"

namespace mgu::core {
namespace {

/// Each character of the first is written as a backslash and that of the second.
constexpr std::string_view escaped = "\"\\/\b\f\n\r\t";
constexpr std::string_view escape_letters = "\"\\/bfnrt";

/// The term that json.pl makes of the options.
struct Forms {
  Forms(Call call, Cell term) {
    if (!has_functor(term, call.atom("forms"), 5))
      throw type_error(call.atom("json_options"), term);
    null = arg_of(term, 0);
    true_ = arg_of(term, 1);
    false_ = arg_of(term, 2);
    has_strings = arg_of(term, 3) == call.atom("string");
    at_end = arg_of(term, 4);
  }

  Cell null;
  Cell true_;
  Cell false_;
  bool has_strings;  // for values; a key is always an atom
  Cell at_end;
};

class JsonReader {
 public:
  JsonReader(Call call, Stream& stream, const Forms& forms)
      : call_(call),
        stream_(stream),
        forms_(forms),
        members_(call.account()),
        open_(call.account()),
        text_(call.account()) {}

  Cell read() {
    if (peek() == U'\ufeff') take();
    if (peek_token() == Stream::end_of_file && forms_.at_end != atoms::error) return forms_.at_end;
    do {
      if (!open_.empty() && take_token(open_.back().closer)) {
        close();
      } else if (!start_member()) {
        continue;
      }
      if (!open_.empty()) end_member();
    } while (!open_.empty());
    return members_.back();
  }

 private:
  struct Open {
    char closer;
    std::size_t first_member;
  };

  std::int64_t peek() { return need_next(call_, stream_, false); }
  std::int64_t take() {
    call_.tick(++steps_);
    return need_next(call_, stream_, true);
  }
  std::int64_t peek_token() {
    std::int64_t code = peek();
    for (; code == ' ' || code == '\n' || code == '\t' || code == '\r'; code = peek()) take();
    return code;
  }
  bool take_token(char wanted) { return peek_token() == wanted && take() == wanted; }

  /// Reads a value, after its key if it has one. Returns false if that only opened a bracket.
  bool start_member() {
    if (!open_.empty() && open_.back().closer == '}') {
      if (peek_token() != '"') refuse("expected_a_key_in_double_quotes");
      members_.push_back(call_.atom(string()));
      if (!take_token(':')) refuse("expected_a_colon");
    }
    const std::int64_t code = peek_token();
    if (code == '[' || code == '{') {
      open_.push_back({take() == '[' ? ']' : '}', members_.size()});
      return false;
    }
    members_.push_back(scalar(code));
    return true;
  }

  void end_member() {
    const char closer = open_.back().closer;
    if (closer == '}') {
      const Cell value = members_.back();
      members_.pop_back();
      members_.back() = call_.make(atoms::equals, {members_.back(), value});
    }
    if (!take_token(',') && peek() != closer)
      refuse(closer == '}' ? "expected_a_comma_or_a_closing_brace"
                           : "expected_a_comma_or_a_closing_bracket");
  }

  void close() {
    const auto [closer, first] = open_.back();
    open_.pop_back();
    const Cell list = call_.make_list(std::span(members_).subspan(first));
    members_.resize(first);
    members_.push_back(closer == '}' ? call_.make(object_name_, {list}) : list);
  }

  Cell scalar(std::int64_t first) {
    if (first == '"') {
      // The atom '[]' is the empty list, and would pass for an array.
      const std::string_view text = string();
      return forms_.has_strings || text == "[]" ? call_.symbols().string(text) : call_.atom(text);
    }
    if (first == '-' || (first >= '0' && first <= '9')) return number();
    if (first == 'n') return word("null", forms_.null);
    if (first == 't') return word("true", forms_.true_);
    if (first == 'f') return word("false", forms_.false_);
    refuse("expected_a_value");
  }

  Cell word(std::string_view spelling, Cell value) {
    const Position start = stream_.position;
    for (const char letter : spelling) {
      if (take() != letter) refuse_at("expected_a_value", start);
    }
    return value;
  }

  /// Adds the next character to `text_` if it is one of these.
  bool keep_one_of(std::string_view wanted) {
    const std::int64_t code = peek();
    if (code <= 0 || code > 127 || wanted.find(static_cast<char>(code)) == std::string_view::npos)
      return false;
    text_ += static_cast<char>(take());
    return true;
  }
  bool keep_digits() {
    const std::size_t old_size = text_.size();
    while (keep_one_of("0123456789")) {
    }
    return text_.size() > old_size;
  }

  Cell number() {
    const Position start = stream_.position;
    text_.clear();
    keep_one_of("-");
    if (!keep_digits()) refuse_at("illegal_number", start);
    const std::size_t whole_size = text_.size();
    if (keep_one_of(".") && !keep_digits()) refuse_at("illegal_number", start);
    if (keep_one_of("eE")) {
      keep_one_of("+-");
      if (!keep_digits()) refuse_at("illegal_number", start);
    }
    const char* end = text_.data() + text_.size();
    if (text_.size() > whole_size) {
      double value = 0;
      if (read_decimal(text_.data(), end, value).ec != std::errc())
        refuse_at("number_out_of_range", start);
      return make_float(call_.symbols(), value);
    }
    std::int64_t value = 0;
    return std::from_chars(text_.data(), end, value).ec == std::errc()
               ? make_integer(call_.symbols(), value)
               : read_number(call_.heap(), call_.program().syntax, text_);
  }

  /// The result lasts until the next string or number.
  std::string_view string() {
    const Position start = stream_.position;
    take();
    text_.clear();
    for (std::int64_t code = take(); code != '"'; code = take()) {
      if (code == Stream::end_of_file) refuse_at("unclosed_string", start);
      utf8::append(text_, code == '\\' ? escape() : static_cast<char32_t>(code));
    }
    return text_;
  }

  /// After a backslash. A character beyond U+FFFF is two escapes, a high and a low surrogate.
  char32_t escape() {
    const Position start = stream_.position;
    const std::int64_t letter = take();
    if (letter != 'u') {
      const auto* found = std::ranges::find(escape_letters, letter);
      if (found == escape_letters.end()) refuse_at("illegal_string_escape", start);
      return static_cast<char32_t>(escaped.begin()[found - escape_letters.begin()]);
    }
    const char32_t high = four_hex_digits(start);
    if (utf8::is_scalar(high)) return high;
    const char32_t low =
        high < 0xdc00 && take() == '\\' && take() == 'u' ? four_hex_digits(start) : 0;
    if (low < 0xdc00 || low > 0xdfff) refuse_at("illegal_surrogate_pair", start);
    return 0x10000 + ((high - 0xd800) << 10U) + (low - 0xdc00);
  }

  char32_t four_hex_digits(const Position& start) {
    std::array<char, 4> digits{};
    for (char& digit : digits) digit = static_cast<char>(std::clamp<std::int64_t>(take(), 0, 127));
    std::uint16_t value = 0;
    if (std::from_chars(digits.begin(), digits.end(), value, 16).ptr != digits.end())
      refuse_at("illegal_string_escape", start);
    return value;
  }

  [[noreturn]] void refuse_at(std::string_view cause, const Position& place) const {
    throw damaged_data(call_, "json", call_.atom(cause), stream_, place);
  }
  /// Blames the next character, and takes it so that a loop which catches errors moves on.
  [[noreturn]] void refuse(std::string_view cause) {
    const Position place = stream_.position;
    refuse_at(take() == Stream::end_of_file ? "unexpected_end_of_file" : cause, place);
  }

  Call call_;
  Stream& stream_;
  const Forms& forms_;
  Cell object_name_ = call_.atom("json");
  Cells members_;
  WorkTable<Open> open_;
  Text text_;
  std::size_t steps_ = 0;
};

bool read_json(Call call, Cell name, Cell options, Cell result) {
  Stream& stream = need_input(call, name);
  need_not_past_end(call, stream, name);
  const Forms forms(call, options);
  return call.unify(result, JsonReader(call, stream, forms).read());
}

/// A slash is escaped only after `<`, so that no string can end the script element of a page.
bool write_string(Call call, Cell name, Cell atom_or_string) {
  Stream& stream = need_output(call, name);
  const std::string_view text =
      call.text(need(types::atom | types::string, call.atom("text"), atom_or_string));
  call.spend(text.size());
  stream.write("\"");
  std::size_t written = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const auto byte = static_cast<unsigned char>(text[at]);
    if (byte >= ' ' && byte != '"' && byte != '\\' &&
        (byte != '/' || at == 0 || text[at - 1] != '<'))
      continue;
    stream.write(text.substr(written, at - written));
    written = at + 1;
    const std::size_t which = escaped.find(text[at]);
    constexpr std::string_view hex = "0123456789abcdef";
    stream.write(which != std::string_view::npos
                     ? std::string{'\\', escape_letters[which]}
                     : std::string{'\\', 'u', '0', '0', hex[byte >> 4U], hex[byte & 15U]});
    call.spend(256);
  }
  stream.write(text.substr(written));
  stream.write("\"");
  return true;
}

constexpr std::array table = {
    builtin<read_json>("$json_read"),
    builtin<write_string>("$json_write_string"),
};

}  // namespace

Builtins json_builtins() { return table; }

}  // namespace mgu::core
