// Reading CSV (RFC 4180), one record a call. lib/library/csv.pl has the options and the writer.
//
// A record is scanned where it lies in the stream's buffer, which holds whole lines and grows when
// a quoted field goes on past them. It is consumed only when it is complete, so an offset in the
// buffer is all that an error needs for its place.
#include <charconv>

#include "interp/parts/library/data_errors.hpp"
#include "interp/syntax/characters.hpp"
#include "interp/syntax/reader.hpp"
#include "runtime/platform/decimal.hpp"

namespace mgu::core {
namespace {

constexpr int no_more = -1;
constexpr std::size_t nowhere = std::string_view::npos;

constexpr bool is_digit(char byte) { return byte >= '0' && byte <= '9'; }
constexpr bool is_line_end(int byte) { return byte == '\n' || byte == '\r' || byte == no_more; }

template <class Number>
std::optional<Number> parse_whole(std::string_view text) {
  Number value{};
  const char* end = text.data() + text.size();
  std::from_chars_result parsed{};
  if constexpr (std::is_floating_point_v<Number>) {
    parsed = read_decimal(text.data(), end, value);
  } else {
    parsed = std::from_chars(text.data(), end, value);
  }
  return parsed.ec == std::errc() && parsed.ptr == end ? std::optional(value) : std::nullopt;
}

/// The number that name/2 would see in a field, or none(). The reader refuses text by an exception,
/// which is slow, so it gets only the rare forms and never a date or an address.
Cell number_in(Call call, std::string_view text) {
  const std::string_view digits = text.substr(text.starts_with('-') || text.starts_with('+'));
  if (digits.empty() || !is_digit(digits[0])) return Cell::none();
  const std::string_view plain = text.starts_with('+') ? digits : text;
  const std::string_view rest(std::ranges::find_if_not(digits, is_digit), digits.end());
  const char mark = rest.empty() ? '\0' : rest[0];
  const bool has_more_digits = rest.size() > 1 && is_digit(rest[1]);
  if (rest.empty()) {
    if (const auto value = parse_whole<std::int64_t>(plain))
      return make_integer(call.symbols(), *value);
  } else if (mark == 'e' || mark == 'E' || (mark == '.' && has_more_digits)) {
    const auto value = parse_whole<double>(plain);
    return value ? make_float(call.symbols(), *value) : Cell::none();
  } else {
    const bool has_radix =
        mark == '\'' || (digits.starts_with('0') && rest.size() + 1 == digits.size() &&
                         (mark == 'x' || mark == 'o' || mark == 'b'));
    const bool has_groups = (mark == '_' || mark == ' ') && has_more_digits &&
                            rest.find_first_not_of("0123456789_ ") == nowhere;
    if (!has_radix && !has_groups) return Cell::none();
  }
  try {
    return read_number(call.heap(), call.program().syntax, text);
  } catch (const SyntaxError&) {
    return Cell::none();
  }
}

/// The term that csv.pl makes of the options.
struct Dialect {
  Dialect(Call call, Cell term) {
    if (!has_functor(term, call.atom("dialect"), 5))
      throw type_error(call.atom("csv_options"), term);
    utf8::append(separator, need_code(arg_of(term, 0)));
    has_quotes = arg_of(term, 1) != atoms::true_;
    strips = arg_of(term, 2) == atoms::true_;
    if (arg_of(term, 3) == atoms::true_) converts = types::number;
    if (arg_of(term, 3) == atoms::integer) converts = types::integer;
    const std::string_view letters = call.text(need_atom(arg_of(term, 4)));
    if (letters == "up") change_case = to_upper;
    if (letters == "down") change_case = to_lower;
  }

  std::string separator;
  bool has_quotes;
  bool strips;
  std::optional<TypeMask> converts;  // the numbers that a field may become
  char32_t (*change_case)(char32_t) = nullptr;
};

class RecordReader {
 public:
  RecordReader(Call call, Stream& stream, const Dialect& dialect)
      : call_(call), stream_(stream), dialect_(dialect), unescaped_(call.account()) {
    stream.begin_reading();
  }

  bool is_at_end() { return peek() == no_more; }

  void skip_empty_lines() {
    for (; !is_at_end(); call_.spend(256)) {
      skip_spaces();
      if (!is_line_end(peek())) break;
      end_line();
    }
    at_ = 0;
  }

  Cells read() {
    Cells fields = call_.cells();
    for (;; at_ += dialect_.separator.size()) {
      fields.push_back(dialect_.has_quotes && peek() == '"' ? quoted_field() : plain_field());
      call_.tick(fields.size());
      if (is_line_end(peek())) break;
      if (!is_at_separator()) refuse("text_after_closing_quote", at_);
    }
    end_line();
    return fields;
  }

 private:
  int peek() {
    return at_ < stream_.text.size() || stream_.extend()
               ? static_cast<unsigned char>(stream_.text[at_])
               : no_more;
  }
  bool is_at_separator() const {
    return stream_.text[at_] == dialect_.separator[0] &&
           stream_.text.substr(at_).starts_with(dialect_.separator);
  }

  void skip_spaces() {
    while ((peek() == ' ' || peek() == '\t') && !is_at_separator()) call_.tick(++at_);
  }

  void end_line() {
    if (peek() == '\r') ++at_;
    if (at_ < stream_.text.size() && stream_.text[at_] == '\n') ++at_;
    call_.spend(at_);
    stream_.consume(std::exchange(at_, 0));
    stream_.begin_reading();
  }

  Cell plain_field() {
    const std::size_t start = at_;
    for (int byte = peek(); !is_line_end(byte) && !is_at_separator(); byte = peek()) {
      // It is what UTF-16 with no byte order mark looks like, and so does a file that is no text.
      if (byte == 0) refuse("a zero byte; if this is UTF-16, give the option `encoding`", at_);
      ++at_;
    }
    std::string_view text = checked(start);
    if (dialect_.strips) {
      text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
      text = text.substr(0, text.find_last_not_of(" \t") + 1);
    }
    return value_of(text);
  }

  Cell quoted_field() {
    const std::size_t opening = at_++;
    unescaped_.clear();
    for (;; unescaped_ += '"', ++at_) {
      const std::size_t start = at_;
      for (int byte = peek(); byte != '"'; byte = peek()) {
        if (byte == no_more) refuse("unclosed_quote", opening);
        call_.tick(++at_);
      }
      unescaped_ += checked(start);
      ++at_;
      if (peek() != '"') break;
    }
    if (dialect_.strips) skip_spaces();
    return value_of(unescaped_);
  }

  /// The text from `start` up to here, if it is in the stream's encoding.
  std::string_view checked(std::size_t start) {
    const std::string_view text = stream_.text.substr(0, at_);
    for (std::size_t next = start; next < at_;) {
      if (static_cast<unsigned char>(text[next]) < 0x80) {
        ++next;
      } else if (utf8::decode(text, next) == utf8::invalid) {
        throw Fault{atoms::representation_error,
                    {atoms::character},
                    undecodable_context(call_, stream_, give_up_at(next - 1))};
      }
    }
    return text.substr(start);
  }

  Cell value_of(std::string_view text) const {
    const Cell number = dialect_.converts ? number_in(call_, text) : Cell::none();
    if (number && number.is(*dialect_.converts)) return number;
    if (dialect_.change_case == nullptr) return call_.atom(text);
    Text changed(call_.account());
    for (std::size_t next = 0; next < text.size();)
      utf8::append(changed, dialect_.change_case(utf8::decode(text, next)));
    return call_.atom(changed);
  }

  /// The place of an offset. The rest of its line is passed over, so that a program which catches
  /// the error can go on with the next.
  Position give_up_at(std::size_t offset) {
    Position place = stream_.position;
    place.advance(stream_.text.substr(0, offset));
    for (at_ = offset; !is_line_end(peek());) ++at_;
    end_line();
    return place;
  }

  [[noreturn]] void refuse(std::string_view cause, std::size_t offset) {
    throw damaged_data(call_, "csv", call_.atom(cause), stream_, give_up_at(offset));
  }

  Call call_;
  Stream& stream_;
  const Dialect& dialect_;
  Text unescaped_;
  std::size_t at_ = 0;  // in stream_.text
};

/// Gives Functor(Field, ...) or end_of_file. `arity` must unify with the number of fields.
bool read_row(Call call, Cell name, Cell options, Cell skips_empty, Cell functor, Cell arity,
              Cell row) {
  Stream& stream = need_input(call, name);
  need_not_past_end(call, stream, name);
  need_atom(functor);
  const Dialect dialect(call, options);
  RecordReader reader(call, stream, dialect);
  if (skips_empty == atoms::true_) reader.skip_empty_lines();
  if (reader.is_at_end()) return call.unify(row, atoms::end_of_file);
  const Position start = stream.position;
  const Cells fields = reader.read();
  const Cell count = Cell::small(fields.size());
  if (!call.unify(arity, count)) {
    Fault fault = domain_error(call.make(call.atom("row_arity"), {arity}), count);
    fault.context = place_in(call, stream, start);
    throw fault;
  }
  return call.unify(row, call.make(functor, fields));
}

// ---- Guessing the separator

constexpr std::string_view usual_separators = ",\t;|";

struct Census {
  std::size_t records = 0;                                    // that are not empty
  std::array<std::size_t, usual_separators.size()> having{};  // each separator, outside quotes
};

Census take_census(std::string_view sample, bool has_quotes) {
  Census census;
  unsigned seen = 0;
  bool is_quoted = false;
  char previous = '\n';
  for (std::size_t at = 0; at <= sample.size(); ++at) {
    const char byte = at < sample.size() ? sample[at] : '\n';
    const std::size_t which = usual_separators.find(byte);
    if (byte == '"' && has_quotes) {
      is_quoted = !is_quoted && (previous == '"' || is_line_end(previous) ||
                                 usual_separators.find(previous) != nowhere);
    } else if (!is_quoted && which != nowhere) {
      seen |= 1U << which;
    } else if (!is_quoted && is_line_end(byte) && !is_line_end(previous)) {
      ++census.records;
      for (std::size_t n = 0; n < census.having.size(); ++n) census.having.at(n) += seen >> n & 1U;
      seen = 0;
    }
    previous = byte;
  }
  return census;
}

bool has_comma_between_digits(std::string_view text) {
  for (std::size_t at = 1; at + 1 < text.size(); ++at) {
    if (text[at] == ',' && is_digit(text[at - 1]) && is_digit(text[at + 1])) return true;
  }
  return false;
}

/// Looks at the lines that are at hand, and gives found(Separator, HasColumns, HasDecimalCommas).
/// If `may_guess`, another of the usual separators replaces the dialect's when it is in most
/// records, and in more of them. A first line such as `sep=;`, which spreadsheets write, settles it
/// and is consumed.
bool survey(Call call, Cell name, Cell options, Cell may_guess, Cell result) {
  constexpr std::size_t sample_size = 16384;
  Stream& stream = need_input(call, name);
  Dialect dialect(call, options);
  stream.begin_reading();
  if (stream.text.empty()) stream.extend();
  const std::string_view sample = stream.text.substr(0, sample_size);
  call.spend(4 * sample.size());
  const Census census = take_census(sample, dialect.has_quotes);
  const std::string_view first_line = sample.substr(0, sample.find_first_of("\r\n"));
  std::size_t best = usual_separators.find(dialect.separator[0]);
  const bool guesses = may_guess == atoms::true_ && best != nowhere;
  const bool is_declared = guesses && first_line.size() == 5 && first_line.starts_with("sep=") &&
                           usual_separators.find(first_line[4]) != nowhere;
  if (is_declared) {
    best = usual_separators.find(first_line[4]);
  } else if (guesses) {
    for (std::size_t n = 0; n < census.having.size(); ++n) {
      if (census.having.at(n) > std::max(census.having.at(best), census.records / 2)) best = n;
    }
  }
  if (guesses) dialect.separator = usual_separators[best];
  const bool has_columns =
      best != nowhere ? census.having.at(best) > 0 : sample.find(dialect.separator) != nowhere;
  const bool has_decimal_commas = dialect.separator == ";" && has_comma_between_digits(sample);
  if (is_declared) RecordReader(call, stream, dialect).read();
  const auto truth = [](bool value) { return value ? atoms::true_ : atoms::false_; };
  return call.unify(result,
                    call.make(call.atom("found"), {Cell::small(utf8::first(dialect.separator)),
                                                   truth(has_columns), truth(has_decimal_commas)}));
}

constexpr std::array table = {
    builtin<read_row>("$csv_row"),
    builtin<survey>("$csv_survey"),
};

}  // namespace

Builtins csv_builtins() { return table; }

}  // namespace mgu::core
