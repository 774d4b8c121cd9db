// format/1,2,3, with column stops.
#include <charconv>
#include <cmath>

#include "interp/builtins/stream_arguments.hpp"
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
    stop_ = target;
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

class Formatter {
 public:
  Formatter(Machine& machine, Columns& out, Cell arguments)
      : m_(machine),
        out_(out),
        arguments_(skip_list(arguments).tail == atoms::nil ? need_list(machine, arguments)
                                                           : std::vector{arguments}) {
    if (machine.world.iso) need_list(machine, arguments);
  }

  void run(std::string_view control) {
    control_ = control;
    while (true) {
      const std::size_t tilde = std::min(control_.find('~'), control_.size());
      out_.write(control_.substr(0, tilde));
      if (tilde == control_.size()) break;
      control_.remove_prefix(tilde + 1);
      const std::optional<std::size_t> number = take_number();
      if (control_.starts_with(':')) control_.remove_prefix(1);
      directive(take_character(), number);
    }
    if (next_ < arguments_.size()) throw complaint("too many arguments");
  }

 private:
  Fault complaint(std::string_view message) const {
    return {atoms::format, {m_.symbols.atom(message)}};
  }

  Cell take_argument() {
    if (next_ == arguments_.size()) throw complaint("not enough arguments");
    return arguments_[next_++];
  }

  char32_t take_character() {
    if (control_.empty()) throw complaint("the format ends in the middle of a directive");
    std::size_t size = 0;
    const char32_t code = utf8::decode(control_, size);
    control_.remove_prefix(size);
    return code;
  }

  std::optional<std::size_t> take_number() {
    if (control_.starts_with('*') || control_.starts_with('`')) {
      return take_character() == '*' ? need_natural(m_, take_argument()) : take_character();
    }
    std::uint32_t number = 0;
    const auto parsed = std::from_chars(control_.data(), control_.data() + control_.size(), number);
    if (parsed.ec != std::errc()) return std::nullopt;
    control_.remove_prefix(static_cast<std::size_t>(parsed.ptr - control_.data()));
    return number;
  }

  void write(const WriteOptions& options) {
    write_term(m_, interpreter(m_).syntax, out_, take_argument(), options);
  }

  void directive(char32_t letter, std::optional<std::size_t> number) {
    switch (letter) {
      case 'w': write({.number_vars = true}); break;
      case 'p':
      case 'q': write(as_writeq); break;
      case 'k': write({.quoted = true, .ignore_ops = true, .dotted_lists = m_.world.iso}); break;
      case 'a': out_.write(need_atom_text(m_, take_argument()).view()); break;
      case 's': out_.write(need_text(m_, take_string()).view()); break;
      case 'c': out_.repeat(need_code(take_argument()), number.value_or(1)); break;
      case 'd':
      case 'D': out_.write(decimal(take_integer(), number.value_or(0), letter == 'D')); break;
      case 'r':
      case 'R': write_in_radix(number.value_or(0), letter == 'R'); break;
      case 'e':
      case 'f':
      case 'g': write_float(static_cast<char>(letter), number.value_or(6)); break;
      case 'i': take_argument(); break;
      case 'n': out_.repeat('\n', number.value_or(1)); break;
      case 'N': out_.repeat('\n', out_.column() > 0 ? 1 : 0); break;
      case '~': out_.write("~"); break;
      case 't': out_.add_fill(need_code(Cell::small(number.value_or(' ')))); break;
      case '|': out_.stop_at(number.value_or(out_.column())); break;
      case '+': out_.stop_at(out_.last_stop() + number.value_or(8)); break;
      default: {
        std::string message = "unknown directive ~";
        utf8::append(message, letter);
        throw complaint(message);
      }
    }
  }

  Cell take_string() {
    const Cell text = take_argument();
    if (text.is(types::number) || (m_.world.iso && text.is_atom() && text != atoms::nil))
      throw type_error(atoms::list, text);
    return text;
  }

  Cell take_integer() { return need(types::integer, atoms::integer, take_argument()); }

  std::string decimal(Cell integer, std::size_t places, bool grouped) const {
    m_.account.require(places);
    std::string digits = big::to_digits(m_, integer, 10);
    std::string text = digits.starts_with('-') ? "-" : "";
    digits.erase(0, text.size());
    if (digits.size() <= places) digits.insert(0, places + 1 - digits.size(), '0');
    const std::size_t whole = digits.size() - places;
    for (std::size_t n = 0; n < digits.size(); ++n) {
      if (n == whole) text += '.';
      if (grouped && n > 0 && n < whole && (whole - n) % 3 == 0) text += ',';
      text += digits[n];
    }
    return text;
  }

  void write_in_radix(std::size_t radix, bool capitals) {
    const Cell integer = take_integer();
    if (radix < 2 || radix > 36) throw complaint("~r needs a radix from 2 to 36");
    std::string digits = big::to_digits(m_, integer, static_cast<unsigned>(radix));
    for (char& digit : digits)
      digit = capitals && digit >= 'a' ? static_cast<char>(digit - 32) : digit;
    out_.write(digits);
  }

  void write_float(char style, std::size_t places) {
    const Cell number = m_.world.arithmetic.evaluate_for(m_, atoms::format, take_argument());
    if (style == 'f' && number.is(types::integer)) {
      out_.write(big::to_digits(m_, number, 10) + (places > 0 ? "." : ""));
      out_.repeat('0', places);
      return;
    }
    if (places > INT16_MAX) throw complaint("too many digits");
    const double value =
        number.is(types::integer) ? big::to_double(m_, number) : float_value(m_.symbols, number);
    const std::array formats = {std::chars_format::scientific, std::chars_format::fixed,
                                std::chars_format::general};
    std::string text(places + 400, ' ');
    const char* end =
        std::to_chars(text.data(), text.data() + text.size(), value,
                      formats.at(static_cast<std::size_t>(style - 'e')), static_cast<int>(places))
            .ptr;
    out_.write({text.data(), end});
  }

  Machine& m_;
  Columns& out_;
  std::vector<Cell> arguments_;
  std::size_t next_ = 0;
  std::string_view control_;
};

std::optional<TextForm> form_of_sink(Cell sink) {
  if (!sink || !sink.is_structure() || args_of(sink).size() > 2) return std::nullopt;
  const std::array names = {atoms::codes, atoms::chars, atoms::atom, atoms::string};
  const auto* found = std::ranges::find(names, functor_of(sink).name());
  return found == names.end() ? std::nullopt
                              : std::optional(static_cast<TextForm>(found - names.begin()));
}

/// The sink is a stream, or atom(A), string(S), codes(C), chars(C), or a list with its tail.
bool format_to(Machine& m, Cell sink, Cell control, Cell arguments) {
  const std::optional<TextForm> form = form_of_sink(sink);
  Stream* stream = form ? nullptr : &need_output(m, sink);
  const TextArgument text = need_text(m, control);
  Columns out(m, form ? 0 : stream->position.column);
  try {
    Formatter(m, out, arguments).run(text.view());
  } catch (const Fault&) {
    if (!form) stream->write(out.text);
    throw;
  }
  if (form)
    return m.unify(
        arg_of(sink, 0),
        make_text(m, out.text, *form, args_of(sink).size() == 2 ? arg_of(sink, 1) : atoms::nil));
  stream->write(out.text);
  return true;
}

bool format_alone(Machine& m, Cell control) {
  return format_to(m, Cell::none(), control, atoms::nil);
}

constexpr std::array table = {
    simple<format_alone>("format"),
    simple<on_current<format_to, Cell, Cell>>("format"),
    simple<format_to>("format"),
};

}  // namespace

Builtins format_builtins() { return table; }

}  // namespace mgu::core
