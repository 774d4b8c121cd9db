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
    heap_.account.require(padding);
    std::size_t done = fills_[0].first;
    Text padded(heap_.account);
    for (std::size_t n = 0; n < fills_.size(); heap_.tick(++n)) {
      padded.append(text, done, fills_[n].first - done);
      done = fills_[n].first;
      const bool takes_more = fills_.size() - n <= padding % fills_.size();
      padded += run_of(fills_[n].second, padding / fills_.size() + (takes_more ? 1 : 0));
    }
    text.replace(fills_[0].first, done - fills_[0].first, padded);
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
  WorkTable<std::pair<std::size_t, char32_t>> fills_{heap_.account};
};

class Formatter {
 public:
  /// `printed` has the output of each goal that goals_in() gave.
  Formatter(Call call, Columns& out, Cell arguments, Cell printed)
      : call_(call),
        out_(out),
        arguments_(end_of_list(call, arguments).tail == atoms::nil
                       ? need_list(call, arguments)
                       : Cells(1, arguments, call.account())),
        printed_(printed) {
    if (call.is_iso()) need_list(call, arguments);
  }

  void run(std::string_view control) {
    for (control_ = control; !control_.empty();) {
      out_.write(take_plain_text());
      if (control_.empty()) break;
      control_.remove_prefix(1);
      const std::optional<std::size_t> number = take_number();
      directive(take_letter(), number);
    }
    if (next_ < arguments_.size()) throw wrong_count("too many arguments");
  }

  /// The goals for what only Prolog can print, as far as the arguments go. They must be run first.
  Cells goals_in(std::string_view control) {
    Cells goals = call_.cells();
    control_ = control;
    for (take_plain_text(); control_.size() > 1 && next_ < arguments_.size(); take_plain_text()) {
      control_.remove_prefix(1);
      if (control_.starts_with('*')) {
        control_.remove_prefix(1);
        ++next_;
      } else if (control_ != "`") {
        take_number();
      }
      if (control_.empty() || control_ == ":") break;
      const char32_t letter = take_letter();
      const std::size_t count = letter == 'W' ? 2 : 1;
      if (std::u32string_view(U"nN~t|+").find(letter) != std::u32string_view::npos) continue;
      if (next_ + count > arguments_.size()) break;
      if (const std::string_view name = goal_for(letter); !name.empty())
        goals.push_back(call_.make(call_.atom(name), std::span(arguments_).subspan(next_, count)));
      next_ += count;
    }
    next_ = 0;
    return goals;
  }

 private:
  std::string_view goal_for(char32_t letter) const {
    if (letter == 'W') return "write_term";
    if (letter == '@') return "ignore";
    if (letter != 'p') return "";
    const Predicate* hook = call_.database().find_predicate(
        call_.database().user(), Cell::functor(call_.atom("portray"), 1));
    return hook != nullptr && (hook->is_defined || hook->imported != nullptr) ? "$print" : "";
  }

  std::string_view take_plain_text() {
    const std::string_view text = control_.substr(0, control_.find('~'));
    control_.remove_prefix(text.size());
    call_.tick(++directives_);
    return text;
  }

  char32_t take_letter() {
    if (control_.starts_with(':')) control_.remove_prefix(1);
    return take_character();
  }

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
      case 'p': goal_for(letter).empty() ? write(as_writeq) : write_printed(1); break;
      case 'W': write_printed(2); break;
      case '@': write_printed(1); break;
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

  void write_printed(std::size_t arity) {
    for (std::size_t n = 0; n < arity; ++n) take_argument();
    if (!printed_.is_list()) return;
    out_.write(need_text(call_, arg_of(printed_, 0)).view());
    printed_ = arg_of(printed_, 1);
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
  Cells arguments_;
  std::size_t next_ = 0;
  std::string_view control_;
  Cell printed_;
  std::size_t directives_ = 0;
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
/// `printed` is none() at first. If some directives need Prolog, that runs their goals, and then
/// comes back here with a list of what they printed.
bool format_printed(Control call, Cell sink, Cell control, Cell arguments, Cell printed) {
  const std::optional<TextForm> form = form_of_sink(sink);
  Stream* stream = form ? nullptr : &need_output(call, sink);
  if (call.is_iso() && control.is(types::number)) throw type_error(atoms::list, control);
  const TextArgument text = need_text(call, control);
  Columns out(call.heap(), form ? 0 : stream->position.column);
  try {
    Formatter formatter(call, out, arguments, printed ? printed : atoms::nil);
    const bool may_need_prolog =
        !printed && text.view().find_first_of("pW@") != std::string_view::npos;
    if (const Cells goals = may_need_prolog ? formatter.goals_in(text.view()) : call.cells();
        !goals.empty()) {
      const Cell target = sink ? sink : StreamTable::term_for(call.heap(), *stream);
      return call.enter({call.atom("$format_after"), 5, Hook::required},
                        {call.module().name, call.make_list(goals), target, control, arguments});
    }
    formatter.run(text.view());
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

bool format_to(Control call, Cell sink, Cell control, Cell arguments) {
  return format_printed(call, sink, control, arguments, Cell::none());
}

bool format_alone(Control call, Cell control) {
  return format_to(call, Cell::none(), control, atoms::nil);
}

constexpr std::array table = {
    builtin<format_alone>("format"),
    builtin<on_current<format_to>>("format"),
    builtin<format_to>("format"),
    builtin<format_printed>("$format"),
};

}  // namespace

Builtins format_builtins() { return table; }

}  // namespace mgu::core
