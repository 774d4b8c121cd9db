// The checksum catches accidents, but anyone can repair one. So nothing here trusts the text.
#include <charconv>
#include <limits>

#include "interp/api/saving_format.hpp"
#include "interp/io/stream.hpp"
#include "interp/messages/saving_messages.hpp"
#include "mgu/convert.hpp"
#include "runtime/arith/big.hpp"
#include "runtime/database/instruction.hpp"
#include "runtime/machine/goals.hpp"
#include "runtime/platform/decimal.hpp"
#include "runtime/term/fault.hpp"
#include "runtime/term/number.hpp"
#include "runtime/term/utf8.hpp"

namespace mgu::detail::saving {
namespace {

namespace atoms = core::atoms;
namespace messages = core::saving_messages;

[[noreturn]] void refuse(const Term& cause, const std::string& message) {
  throw Error(term("error", term("domain_error", "saved_state", cause), var()), message);
}

bool is_hexadecimal(char c) { return is_digit(c) || (c >= 'a' && c <= 'f'); }
bool is_in_number(char c) { return is_digit(c) || c == '.' || c == 'e' || c == '+' || c == '-'; }

/// A compound whose closing bracket has yet to come.
struct Open {
  Cell name;          // none() for a list
  std::size_t first;  // where its arguments or items start, among those of all that are open
  bool awaits_tail = false;
};

}  // namespace

// ---- The frame

Reader::Reader(std::string_view text) : rest_(text) {
  accept("\xef\xbb\xbf");
  text = rest_;
  if (first_words.starts_with(text)) refuse(atom("cut_short"), messages::cut_short);
  if (!accept(first_words)) refuse(atom("not_a_state"), messages::not_a_state);
  // The version comes first, since another may end in another way.
  const std::uint64_t found = natural();
  if (found > version) refuse(mgu::term("version", found), messages::later_version(found, version));

  text = text.substr(0, text.find_last_not_of(" \t\r\n") + 1);
  const std::string_view lines = text.substr(0, text.rfind('\n') + 1);
  const std::string_view mark = text.substr(lines.size());
  if (!mark.starts_with(last_words) || !mark.ends_with(")."))
    refuse(atom("cut_short"), messages::cut_short);
  if (mark != end_mark(lines)) refuse(atom("wrong_checksum"), messages::wrong_checksum);

  rest_ = lines.substr(first_words.size());
  if (natural() != version) reject();
  expect(")");
  expect_end_of_line();
  ++line_;
  expect("random(");
  random_state_ = natural();
  expect(")");
  expect_end_of_line();
}

void Reader::reject() const { refuse(mgu::term("line", line_), messages::damaged_at(line_)); }

// ---- Records

Record Reader::next(core::Heap& heap) {
  ++line_;
  try {
    const Cell line = term(heap);
    expect_end_of_line();
    return interpret(heap, line);
  } catch (const core::Fault& fault) {
    if (fault.name == atoms::resource_error) throw;
    reject();
  }
}

Record Reader::interpret(core::Heap& heap, Cell line) {
  if (!line.is_structure()) reject();
  const std::string_view kind = heap.symbols.text(functor_of(line));
  const std::size_t count = args_of(line).size();
  const auto arg = [line](std::size_t n) { return arg_of(line, n); };
  if (kind == "predicate" && count == 3 && arg(0).is_atom())
    return {
        .kind = Record::predicate, .name = arg(0), .functor = functor_ = functor(arg(1), arg(2))};
  if (kind == "library" && count == 2)
    return {.kind = Record::library, .functor = functor_ = functor(arg(0), arg(1))};

  const std::size_t terms = kind == "fact" ? 1 : 2;
  if (count == terms + 1) {
    bind_shared(arg(terms));
  } else if (count != terms) {
    reject();
  }
  if (kind == "global" && arg(0).is_atom()) {
    functor_ = Cell::none();
    return {.kind = Record::global, .name = arg(0), .term = arg(1)};
  }
  if ((kind != "fact" && kind != "rule") || !arg(0).is(core::types::callable) ||
      functor_of(arg(0)) != functor_)
    reject();
  return {.kind = Record::clause,
          .term = arg(0),
          .body = kind == "rule" ? to_body(heap, arg(1)) : atoms::true_};
}

Cell Reader::functor(Cell name, Cell arity) const {
  if (!name.is_atom() || !arity.is_small() ||
      static_cast<std::size_t>(arity.small_value()) > core::max_procedure_arity)
    reject();
  return Cell::functor(name, static_cast<std::size_t>(arity.small_value()));
}

// The heap is scratch, so these bindings need no trail.
void Reader::bind_shared(Cell equations) const {
  if (skip_list(equations).tail != atoms::nil) reject();
  for (; equations.is_list(); equations = arg_of(equations, 1)) {
    const Cell equation = arg_of(equations, 0);
    if (!has_functor(equation, atoms::equals, 2) || !arg_of(equation, 0).is_ref() ||
        arg_of(equation, 1).is_ref())
      reject();
    *arg_of(equation, 0).target() = arg_of(equation, 1);
  }
}

// ---- Terms

Cell Reader::term(core::Heap& heap) {
  core::Cells variables(heap.account);
  core::Cells items(heap.account);
  core::WorkTable<Open> open(heap.account);
  while (true) {
    if (!rest_.starts_with("[]") && accept("[")) {
      open.push_back({Cell::none(), items.size()});
      continue;
    }
    Cell value = leaf(heap, variables);
    if (value.is_atom() && accept("(")) {
      open.push_back({value, items.size()});
      continue;
    }
    for (; !open.empty(); open.pop_back()) {
      Open& inner = open.back();
      if (!inner.awaits_tail) {
        items.push_back(std::exchange(value, atoms::nil));
        inner.awaits_tail = !inner.name && accept("|");
        if (inner.awaits_tail || accept(",")) break;
      }
      expect(inner.name ? ")" : "]");
      const std::span<const Cell> own = std::span(items).subspan(inner.first);
      value = inner.name ? heap.make(inner.name, own) : heap.make_list(own, value);
      items.resize(inner.first);
    }
    if (open.empty()) return value;
  }
}

Cell Reader::leaf(core::Heap& heap, core::Cells& variables) {
  if (!rest_.empty() && is_lower(rest_[0])) return heap.symbols.atom(take_while(is_alphanumeric));
  if (accept("[]")) return atoms::nil;
  if (accept("'")) return quoted(heap, '\'');
  if (accept("\"")) return quoted(heap, '"');
  if (accept("_")) return heap.new_var();
  if (!accept("V")) return number(heap);
  const std::uint64_t position = natural() - 1;
  if (position > variables.size()) reject();
  if (position == variables.size()) variables.push_back(heap.new_var());
  return variables[position];
}

Cell Reader::number(core::Heap& heap) {
  const bool negative = accept("-");
  if (accept("0x")) return hexadecimal(heap, negative);
  double value = std::numeric_limits<double>::infinity();
  if (!accept("1.0Inf")) {
    const std::string_view start = rest_;
    if (take_while(is_digit).empty()) reject();
    const bool has_fraction = rest_.starts_with('.');
    rest_ = start;
    if (!has_fraction) {
      const std::uint64_t limb = natural();
      return core::make_integer(heap.symbols, {negative, {&limb, limb == 0 ? 0U : 1U}});
    }
    const std::string_view text = take_while(is_in_number);
    const auto [end, problem] = core::read_decimal(text.data(), text.data() + text.size(), value);
    if (problem != std::errc() || end != text.data() + text.size()) reject();
  }
  return core::make_float(heap.symbols, negative ? -value : value);
}

Cell Reader::hexadecimal(core::Heap& heap, bool negative) {
  std::string_view digits = take_while(is_hexadecimal);
  if (digits.empty() || digits[0] == '0') reject();
  core::big::require_bits(heap, 4 * static_cast<double>(digits.size() - 1));
  core::WorkTable<std::uint64_t> limbs((digits.size() + 15) / 16, heap.account);
  for (std::uint64_t& limb : limbs) {
    const std::string_view last =
        digits.substr(digits.size() - std::min<std::size_t>(digits.size(), 16));
    std::from_chars(last.data(), last.data() + last.size(), limb, 16);
    digits.remove_suffix(last.size());
  }
  return core::make_integer(heap.symbols, {negative, limbs});
}

Cell Reader::quoted(core::Heap& heap, char quote) {
  core::Text text(heap.account);
  while (!accept({&quote, 1})) {
    if (accept("\\x")) {
      const auto code = static_cast<long long>(natural(16));
      if (!core::utf8::is_scalar(code)) reject();
      core::utf8::append(text, static_cast<char32_t>(code));
      expect("\\");
    } else if (accept("\\\\")) {
      text += '\\';
    } else {
      const bool is_escaped = accept("\\");
      if (rest_.empty() || !(is_escaped ? rest_[0] == quote : is_plain(rest_[0]))) reject();
      text += rest_[0];
      rest_.remove_prefix(1);
    }
  }
  return quote == '"' ? heap.symbols.string(text) : heap.symbols.atom(text);
}

// ---- Characters

std::uint64_t Reader::natural(int base) {
  std::uint64_t value = 0;
  const auto [end, problem] =
      std::from_chars(rest_.data(), rest_.data() + rest_.size(), value, base);
  if (problem != std::errc()) reject();
  rest_.remove_prefix(static_cast<std::size_t>(end - rest_.data()));
  return value;
}

std::string_view Reader::take_while(bool (*fits)(char)) {
  const std::string_view taken(rest_.begin(), std::ranges::find_if_not(rest_, fits));
  rest_.remove_prefix(taken.size());
  return taken;
}

bool Reader::accept(std::string_view text) {
  if (!rest_.starts_with(text)) return false;
  rest_.remove_prefix(text.size());
  return true;
}

void Reader::expect(std::string_view text) {
  if (!accept(text)) reject();
}

void Reader::expect_end_of_line() {
  if (!accept(".\r\n")) expect(".\n");
}

}  // namespace mgu::detail::saving
