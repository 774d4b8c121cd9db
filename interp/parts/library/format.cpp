// format/1,2,3, with column stops.
#include <charconv>
#include <cmath>

#include "interp/builtins/stream_arguments.hpp"
#include "interp/syntax/characters.hpp"
#include "runtime/arith/big.hpp"

namespace mgu::core {
namespace {

/// Collects the output, and keeps back the current column so that it can be padded.
class Columns : public TextSink {
 public:
  Columns(Heap& heap, std::size_t start) : text(heap.account), heap_(heap), stop_(start) {
    position_.column = start;
  }

  void write(std::string_view more) override {
    heap_.spend(more.size());
    text += more;
    position_.advance(more);
    if (more.find('\n') == std::string_view::npos) return;
    fills_.clear();
    stop_ = 0;
  }
  void repeat(char32_t code, std::size_t count) { write(run_of(code, count)); }

  std::size_t column() const { return position_.column; }
  std::size_t last_stop() const { return stop_; }
  void add_fill(char32_t code) { fills_.emplace_back(text.size(), code); }

  /// Shares the padding among the fills; the last ones take what is left over.
  void stop_at(std::size_t target) {
    if (fills_.empty()) add_fill(' ');
    const std::size_t padding = target - std::min(target, position_.column);
    for (std::size_t n = fills_.size(), extra = padding % n; n-- > 0;) {
      text.insert(
          fills_[n].first,
          run_of(fills_[n].second, padding / fills_.size() + (fills_.size() - n <= extra ? 1 : 0)));
    }
    fills_.clear();
    position_.column += padding;
    stop_ = position_.column;
  }

  Text text;

 private:
  Text run_of(char32_t code, std::size_t count) const {
    heap_.account.require(count);
    Text run(heap_.account);
    for (std::size_t n = 1; n <= count; heap_.tick(n++)) utf8::append(run, code);
    return run;
  }

  Heap& heap_;
  Position position_;
  std::size_t stop_;
  std::vector<std::pair<std::size_t, char32_t>> fills_;
};

/// What only Prolog can print. It is run, and then the format starts again with its output.
struct Detour {
  Cell goal;
  Cell output;     // a variable
  Cell arguments;  // with '$printed'(Output) in place of what the directive took
};

class Formatter {
 public:
  Formatter(Call call, Columns& out, Cell arguments)
      : call_(call),
        out_(out),
        arguments_(skip_list(arguments).tail == atoms::nil ? need_list(call, arguments)
                                                           : std::vector{arguments}) {
    if (call.is_iso()) need_list(call, arguments);
  }

  std::optional<Detour> run(std::string_view control) {
    control_ = control;
    while (true) {
      const std::size_t tilde = std::min(control_.find('~'), control_.size());
      out_.write(control_.substr(0, tilde));
      if (tilde == control_.size()) break;
      control_.remove_prefix(tilde + 1);
      const std::optional<std::size_t> number = take_number();
      if (control_.starts_with(':')) control_.remove_prefix(1);
      directive(take_character(), number);
      if (detour_) return detour_;
    }
    if (next_ < arguments_.size()) throw wrong_count("too many arguments");
    return std::nullopt;
  }

 private:
  /// format(Message) is not among the standard's classes of error.
  Fault complaint(std::string_view message, std::string_view domain, Cell culprit) const {
    return call_.is_iso() ? domain_error(call_.atom(domain), culprit)
                          : Fault{atoms::format, {call_.atom(message)}};
  }

  Fault wrong_count(std::string_view message) const {
    return complaint(message, "format_arguments", call_.make_list(arguments_));
  }

  Fault unknown_directive(const std::string& text) const {
    return complaint("unknown directive " + text, "format_directive", call_.atom(text));
  }

  Cell take_argument() {
    if (next_ == arguments_.size()) throw wrong_count("not enough arguments");
    return arguments_[next_++];
  }

  char32_t take_character() {
    if (control_.empty()) throw unknown_directive("~");
    std::size_t size = 0;
    const char32_t code = utf8::decode(control_, size);
    control_.remove_prefix(size);
    return code;
  }

  std::optional<std::size_t> take_number() {
    if (control_.starts_with('*') || control_.starts_with('`')) {
      return take_character() == '*' ? need_natural(call_, take_number_argument())
                                     : take_character();
    }
    std::uint32_t number = 0;
    const auto parsed = std::from_chars(control_.data(), control_.data() + control_.size(), number);
    if (parsed.ec != std::errc()) return std::nullopt;
    control_.remove_prefix(static_cast<std::size_t>(parsed.ptr - control_.data()));
    return number;
  }

  void write(const WriteOptions& options) {
    write_term(call_.heap(), call_.program().syntax, out_, take_argument(), options);
  }

  void directive(char32_t letter, std::optional<std::size_t> number) {
    switch (letter) {
      case 'w': write({.number_vars = true}); break;
      case 'q': write(as_writeq); break;
      case 'k': write({.quoted = true, .ignore_ops = true, .dotted_lists = call_.is_iso()}); break;
      case 'p': write_output_of("$print", 1); break;
      case 'W': write_output_of("write_term", 2); break;
      case '@': write_output_of("ignore", 1); break;
      case 'a': out_.write(need_atom_text(call_, take_argument()).view()); break;
      case 's': write_text(number); break;
      case 'c': out_.repeat(need_code(take_number_argument()), number.value_or(1)); break;
      case 'd': write_decimal(number.value_or(0), 0, ','); break;
      case 'D': write_decimal(number.value_or(0), 3, ','); break;
      case 'I': write_decimal(0, number.value_or(3), '_'); break;
      case 'r':
      case 'R': write_in_radix(number.value_or(8), letter == 'R'); break;
      case 'e':
      case 'f':
      case 'g': write_float(letter, number.value_or(6), false); break;
      case 'E':
      case 'G': write_float(to_lower(letter), number.value_or(6), true); break;
      case 'i': take_argument(); break;
      case 'n': out_.repeat('\n', number.value_or(1)); break;
      case 'N': out_.repeat('\n', out_.column() > 0 ? 1 : 0); break;
      case '~': out_.write("~"); break;
      case 't': out_.add_fill(need_code(Cell::small(number.value_or(' ')))); break;
      case '|': out_.stop_at(number.value_or(out_.column())); break;
      case '+': out_.stop_at(out_.last_stop() + number.value_or(8)); break;
      default: {
        std::string text = "~";
        utf8::append(text, letter);
        throw unknown_directive(text);
      }
    }
  }

  void write_output_of(std::string_view name, std::size_t arity) {
    const std::size_t first = next_;
    for (std::size_t n = 0; n < arity; ++n) take_argument();
    const Cell printed = call_.atom("$printed");
    if (has_functor(arguments_[first], printed, 1)) {
      out_.write(need_text(call_, arg_of(arguments_[first], 0)).view());
      return;
    }
    const Cell goal = call_.make(call_.atom(name), std::span(arguments_).subspan(first, arity));
    const Cell output = call_.new_var();
    arguments_[first] = call_.make(printed, {output});
    detour_ = {goal, output, call_.make_list(arguments_)};
  }

  /// A width cuts the text short, or pads it.
  void write_text(std::optional<std::size_t> width) {
    const Cell term = take_argument();
    if (term.is(types::number)) throw type_error(atoms::list, term);
    const TextArgument text = need_text(call_, term);
    const std::size_t shown = std::min(width.value_or(SIZE_MAX), text.length());
    out_.write(text.view().substr(0, utf8::advance(text.view(), 0, shown)));
    out_.repeat(' ', width.value_or(shown) - shown);
  }

  void write_cased(std::string text, bool capitals) {
    if (capitals) {
      for (char& c : text) c = static_cast<char>(to_upper(static_cast<char32_t>(c)));
    }
    out_.write(text);
  }

  Cell take_number_argument() {
    return call_.runtime().arithmetic().evaluate_for(call_.heap(), atoms::format, take_argument());
  }
  Cell take_integer() { return need(types::integer, atoms::integer, take_number_argument()); }

  void write_decimal(std::size_t places, std::size_t group, char separator) {
    const Cell integer = take_integer();
    call_.account().require(places);
    std::string digits = big::to_digits(call_.heap(), integer, 10);
    std::string text = digits.starts_with('-') ? "-" : "";
    digits.erase(0, text.size());
    if (digits.size() <= places) digits.insert(0, places + 1 - digits.size(), '0');
    const std::size_t whole = digits.size() - places;
    for (std::size_t n = 0; n < digits.size(); ++n) {
      if (n == whole) text += '.';
      if (group > 0 && n > 0 && n < whole && (whole - n) % group == 0) text += separator;
      text += digits[n];
    }
    out_.write(text);
  }

  void write_in_radix(std::size_t radix, bool capitals) {
    const Cell integer = take_integer();
    if (radix < 2 || radix > 36)
      throw complaint("~r needs a radix from 2 to 36", "radix", Cell::small(radix));
    write_cased(big::to_digits(call_.heap(), integer, static_cast<unsigned>(radix)), capitals);
  }

  void write_float(char32_t style, std::size_t places, bool capitals) {
    const Cell number = take_number_argument();
    if (style == 'f' && number.is(types::integer)) {
      out_.write(big::to_digits(call_.heap(), number, 10) + (places > 0 ? "." : ""));
      out_.repeat('0', places);
      return;
    }
    if (places > INT16_MAX) throw complaint("too many digits", "precision", Cell::small(places));
    const double value = number.is(types::integer) ? big::to_double(call_.heap(), number)
                                                   : float_value(call_.symbols(), number);
    if (std::isinf(value) && number.is(types::integer))
      throw evaluation_error(atoms::float_overflow);
    const std::array formats = {std::chars_format::scientific, std::chars_format::fixed,
                                std::chars_format::general};
    std::string text(places + 400, ' ');
    char* end = std::to_chars(text.data(), text.data() + text.size(), value,
                              formats.at(style - 'e'), static_cast<int>(places))
                    .ptr;
    write_cased({text.data(), end}, capitals);
  }

  Call call_;
  Columns& out_;
  std::vector<Cell> arguments_;
  std::size_t next_ = 0;
  std::string_view control_;
  std::optional<Detour> detour_;
};

std::optional<TextForm> form_of_sink(Cell sink) {
  if (!sink || !sink.is_structure() || args_of(sink).size() > 2) return std::nullopt;
  // In the order of TextForm.
  const std::array all = {atoms::codes, atoms::chars, atoms::atom, atoms::string};
  const auto names = std::span(all).first(args_of(sink).size() == 2 ? 2 : all.size());
  const auto found = std::ranges::find(names, functor_of(sink).name());
  return found == names.end() ? std::nullopt
                              : std::optional(static_cast<TextForm>(found - names.begin()));
}

/// The sink is a stream, or atom(A), string(S), codes(C), chars(C), or a list with its tail.
bool format_to(Control call, Cell sink, Cell control, Cell arguments) {
  const std::optional<TextForm> form = form_of_sink(sink);
  Stream* stream = form ? nullptr : &need_output(call, sink);
  if (call.is_iso() && control.is(types::number)) throw type_error(atoms::list, control);
  const TextArgument text = need_text(call, control);
  Columns out(call.heap(), form ? 0 : stream->position.column);
  try {
    if (const std::optional<Detour> detour = Formatter(call, out, arguments).run(text.view())) {
      const Cell restart = call.make(
          atoms::format,
          {sink ? sink : StreamTable::term_for(call.heap(), *stream), control, detour->arguments});
      return call.enter({call.atom("$format_after"), 4, Hook::required},
                        {call.module().name, detour->goal, detour->output, restart});
    }
  } catch (const Fault&) {
    if (!form) stream->write(out.text);
    throw;
  }
  if (form)
    return call.unify(arg_of(sink, 0),
                      make_text(call.heap(), out.text, *form,
                                args_of(sink).size() == 2 ? arg_of(sink, 1) : atoms::nil));
  stream->write(out.text);
  return true;
}

bool format_alone(Control call, Cell control) {
  return format_to(call, Cell::none(), control, atoms::nil);
}

constexpr std::array table = {
    builtin<format_alone>("format"),
    builtin<on_current<format_to>>("format"),
    builtin<format_to>("format"),
};

}  // namespace

Builtins format_builtins() { return table; }

}  // namespace mgu::core
