// The writer's promise is that what writeq/1 writes reads back as a variant, under the same
// operators and flags. It keeps it with as few brackets, quotes and spaces as it can:
//
// - Writer chooses the tokens. Each term is written for a place that allows some priority, and gets
//   brackets if its operator is looser than that. A few cases need brackets whatever the priority,
//   such as `- (1)`, which is not the number -1; each has a comment where it is decided.
// - TokenJoiner chooses the spaces, from the last character written and the first of the next.
//
// Nothing recurses. Writing a compound emits its first token and pushes tasks for the rest. The
// tasks are a stack, so they are pushed in the reverse of the order in which they are written.
// While a Writer lives, each variable that has a name is bound to a marker with that name's number.
#include "interp/syntax/writer.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

#include "interp/syntax/characters.hpp"
#include "runtime/arith/big.hpp"
#include "runtime/platform/joined.hpp"
#include "runtime/term/number.hpp"
#include "runtime/term/utf8.hpp"
#include "runtime/term/walk.hpp"

namespace mgu::core {
namespace {

constexpr int argument_priority = 999;
constexpr std::size_t flush_size = 1024;

/// The fewest digits that read back, always with a point: 1.0e+22, where C would give 1e+22.
std::string float_text(double value, bool iso) {
  if (std::isinf(value)) return value < 0 ? "-1.0Inf" : "1.0Inf";
  const bool is_fixed = value == 0 || (std::abs(value) >= 1e-4 && std::abs(value) < 1e15);
  std::array<char, 64> digits{};
  std::string text(digits.data(), std::to_chars(digits.begin(), digits.end(), value,
                                                is_fixed ? std::chars_format::fixed
                                                         : std::chars_format::scientific)
                                      .ptr);
  const std::size_t exponent = std::min(text.find('e'), text.size());
  if (exponent < text.size() && text[exponent + 2] == '0') text.erase(exponent + 2, 1);
  if (exponent < text.size() && text[exponent + 1] == '+' && iso) text.erase(exponent + 1, 1);
  return text.find('.') == std::string::npos ? text.insert(exponent, ".0") : text;
}

/// As utf8::decode(), but with no call for ASCII.
[[gnu::always_inline]] inline char32_t next_character(std::string_view text, std::size_t& at) {
  const auto byte = static_cast<unsigned char>(text.data()[at]);
  if (byte >= 0x80) return utf8::decode(text, at);
  ++at;
  return byte;
}

bool all_of(std::string_view text, bool (*accept)(char32_t)) {
  for (std::size_t at = 0; at < text.size();) {
    if (!accept(next_character(text, at))) return false;
  }
  return true;
}

bool is_variable_name(std::string_view name) {
  return !name.empty() && classify(utf8::first(name)) == CharClass::capital_letter &&
         all_of(name, is_alphanumeric);
}

/// Whether the bare text would read as something other than this atom (ISO 6.4.2).
bool needs_quotes(std::string_view name) {
  if (name.empty()) return true;
  if (classify(utf8::first(name)) == CharClass::small_letter) return !all_of(name, is_alphanumeric);
  if (all_of(name, is_symbol)) return name == "." || name.starts_with("/*");
  return name != "[]" && name != "{}" && name != "!" && name != ";";
}

/// One character of text in `mark` quotes. ISO doubles a quote, and gives codes in octal.
void append_escaped(std::string& quoted, char32_t code, char mark, bool iso) {
  if (code == '\\' || code == static_cast<char32_t>(mark)) {
    quoted += iso ? static_cast<char>(code) : '\\';
    quoted += static_cast<char>(code);
  } else if (code >= '\a' && code <= '\r') {
    quoted += {'\\', std::string_view("abtnvfr")[code - '\a']};
  } else if (is_control_code(code)) {
    std::array<char, 4> digits{};
    char* end = std::to_chars(digits.begin(), digits.end(), unsigned{code}, iso ? 8 : 16).ptr;
    std::transform(digits.data(), end, digits.data(),
                   [](char digit) { return digit >= 'a' ? static_cast<char>(digit - 32) : digit; });
    quoted.append(iso ? "\\" : "\\x").append(digits.data(), end) += '\\';
  } else {
    utf8::append(quoted, code);
  }
}

/// Puts a space between two tokens only where they would otherwise read as something else.
class TokenJoiner {
 public:
  TokenJoiner(Heap& heap, TextSink& sink) : heap_(heap), sink_(sink) {}

  /// Returns true if it needed a space.
  bool token(std::string_view text) {
    if (text.empty()) return false;
    std::size_t start = 0;
    const char32_t first = next_character(text, start);
    const bool merges = (is_alphanumeric(last_) && is_alphanumeric(first)) ||
                        (is_symbol(last_) && is_symbol(first)) ||
                        (first == '\'' && (last_ == '\'' || takes_quote_)) ||
                        (first == '"' && last_ == '"') || (first == '(' && after_prefix_operator_);
    if (merges) put(' ');
    raw(text);
    return merges;
  }
  /// 0'c is a character, and in the default dialect 16'ff is a number.
  void number(std::string_view text, bool iso) {
    token(text);
    takes_quote_ = !iso || text == "0";
  }
  /// It is spaced as a variable, whatever name it has been given.
  void variable(std::string_view name) {
    if (is_alphanumeric(last_)) put(' ');
    if (!name.empty()) raw(name);
    last_ = '_';
  }
  /// With no space before it. The text is not empty.
  void raw(std::string_view text) {
    const char* const bytes = text.data();
    std::size_t at = text.size() - 1;
    while (at > 0 && utf8::is_continuation(bytes[at])) --at;
    last_ = next_character(text, at);
    after_prefix_operator_ = takes_quote_ = false;
    for (at = 0; at < text.size(); ++at) put(bytes[at]);
  }
  /// The same, for a bracket or a comma.
  void mark(char character) {
    last_ = static_cast<unsigned char>(character);
    after_prefix_operator_ = takes_quote_ = false;
    put(character);
  }
  /// `-(a,b)` has two arguments, and `- (a,b)` has one.
  void space_next_bracket() { after_prefix_operator_ = true; }
  void flush() {
    heap_.spend(pending_size_);
    sink_.write({pending_.data(), std::exchange(pending_size_, 0)});
  }

 private:
  /// Text goes out in pieces of whole characters, so that it is not copied and a limit can stop it.
  [[gnu::always_inline]] void put(char byte) {
    constexpr std::size_t widest_character = 4;
    if (pending_size_ >= flush_size &&
        (!utf8::is_continuation(byte) || pending_size_ == flush_size + widest_character))
      flush();
    pending_.data()[pending_size_++] = byte;
  }

  Heap& heap_;
  TextSink& sink_;
  std::array<char, flush_size + 4> pending_;
  std::size_t pending_size_ = 0;
  char32_t last_ = ' ';
  bool after_prefix_operator_ = false;
  bool takes_quote_ = false;  // the last token is a number that a quote would continue
};

class Writer {
 public:
  Writer(Heap& heap, const Syntax& syntax, TextSink& sink, const WriteOptions& options)
      : heap_(heap),
        syntax_(syntax),
        options_(options),
        out_(heap, sink),
        numbers_(heap),
        names_(heap.account),
        tasks_(heap.account) {
    for (const auto& [variable, name] : options.names) {
      if (!deref(variable).is_ref()) continue;
      numbers_.add(deref(variable));
      names_.push_back(name);
    }
  }

  void write(Cell term) {
    run({options_.as_operand ? Task::operand : Task::whole, term, options_.priority, 1});
    while (!tasks_.empty()) {
      const Task task = tasks_.back();
      tasks_.pop_back();
      run(task);
    }
    if (options_.full_stop) out_.token(".");
    out_.flush();
  }

 private:
  /// Something that is still to be written.
  struct Task {
    enum Kind : std::uint8_t {
      whole,      // a term, of at most the priority `number`
      operand,    // the same beside an operator, where an atom that is an operator needs brackets
      mark,       // the character `number`
      infix,      // the name of an operator
      postfix,    // likewise
      arguments,  // those of a compound, from the one at `number`
      elements,   // the rest of a list
    };

    Task(Kind its_kind, Cell its_term, int its_number = 0, std::size_t its_depth = 0)
        : term(its_term),
          depth(static_cast<std::uint32_t>(its_depth)),
          number(static_cast<unsigned>(its_number) % (1U << 29U)),
          kind(its_kind) {}

    // Two words, which are passed in registers.
    Cell term;
    std::uint32_t depth;  // for `max_depth`
    unsigned number : 29;
    Kind kind : 3;
  };

  void then(Task task) {
    if (tasks_.size() == tasks_.capacity()) tasks_.reserve(2 * tasks_.size() + 16);
    tasks_.push_back(task);
  }
  /// For the last task of a step, which is the next to run. So one that makes no more runs at once.
  void then_argument(Cell term, std::size_t depth) {
    const Task task = {Task::whole, deref(term), argument_priority, depth};
    task.term.is_compound() ? then(task) : write_term(task.term, task);
  }
  void then_mark(char mark) { then({Task::mark, Cell::none(), mark}); }
  /// The bracket closes after the tasks that are pushed next.
  void open_bracket() {
    out_.token("(");
    then_mark(')');
  }
  void comma() {
    out_.mark(',');
    if (options_.spaced) out_.mark(' ');
  }
  bool is_too_deep(std::size_t depth) const {
    return options_.max_depth != 0 && depth > options_.max_depth;
  }

  void run(const Task& task) {
    switch (task.kind) {
      case Task::whole:
      case Task::operand: write_term(deref(task.term), task); break;
      case Task::mark: out_.mark(static_cast<char>(task.number)); break;
      case Task::infix: write_infix(task.term); break;
      case Task::postfix: write_atom(task.term); break;
      case Task::arguments:
        if (task.number > 0) comma();
        if (static_cast<std::size_t>(task.number) + 1 < args_of(task.term).size())
          then({Task::arguments, task.term, task.number + 1, task.depth});
        then_argument(args_of(task.term)[static_cast<std::size_t>(task.number)], task.depth);
        break;
      case Task::elements: write_rest_of_list(deref(task.term), task.depth); break;
    }
  }

  /// In pieces, as escapes can make a text five times as long.
  bool write_quoted(std::string_view text, char mark) {
    const bool is_spaced = out_.token({&mark, 1});
    std::string piece;
    for (std::size_t at = 0; at < text.size();) {
      if (piece.size() > flush_size) out_.raw(std::exchange(piece, {}));
      const char32_t code = next_character(text, at);
      if (options_.escapes) {
        append_escaped(piece, code, mark, syntax_.iso());
      } else {
        if (code == static_cast<char32_t>(mark) || code == '\\') utf8::append(piece, code);
        utf8::append(piece, code);
      }
    }
    out_.raw(piece += mark);
    return is_spaced;
  }

  /// Returns true if it needed a space before it.
  bool write_atom(Cell atom) {
    const std::string_view name = heap_.symbols.text(atom);
    if (!options_.quoted) return out_.token(name);
    heap_.spend(name.size() / 16);  // for looking it through, even if little of it is written
    return needs_quotes(name) ? write_quoted(name, '\'') : out_.token(name);
  }

  void write_term(Cell term, const Task& task) {
    if (is_too_deep(task.depth)) {
      out_.token("...");
    } else if (term.is_compound()) {
      write_compound(term, task);
    } else if (term.is_atom()) {
      if (task.kind == Task::operand && term != atoms::comma && syntax_.roles(term).any())
        open_bracket();
      write_atom(term);
    } else if (term.is_marker()) {
      out_.variable(heap_.symbols.text(names_[VariableNumbers::number(term)]));
    } else if (term.is_ref()) {
      out_.token("_G" + std::to_string(heap_.offset(term.target())));
    } else if (term.is(Box::string)) {
      const std::string_view text = heap_.symbols.text(term);
      options_.quoted ? write_quoted(text, '"') : out_.token(text);
    } else if (term.is(Box::handle)) {
      out_.token(joined({"<handle>(", std::to_string(term.index()), ")"}));
    } else if (options_.abridges_numbers && term.is(Box::big_integer) && bit_length(term) > 4096) {
      out_.token(joined({"<", std::to_string(bit_length(term)), "-bit integer>"}));
    } else {
      out_.number(number_text(heap_, term, syntax_.iso()), syntax_.iso());
    }
  }

  std::size_t bit_length(Cell big_integer) const {
    const std::span<const std::uint64_t> limbs = magnitude_of(heap_.symbols, big_integer).limbs;
    return limbs.size() * 64 - static_cast<std::size_t>(std::countl_zero(limbs.back()));
  }

  /// Whether a term is a '$VAR'(N) that is written as a variable's name.
  bool is_numbered_variable(Cell term) const {
    if (!options_.number_vars || !has_functor(term, atoms::numbered_var, 1)) return false;
    const Cell number = arg_of(term, 0);
    return number.is(types::integer)
               ? number.is_small() && number.small_value() >= 0
               : number.is_atom() && !syntax_.iso() &&
                     (options_.spaced || is_variable_name(heap_.symbols.text(number)));
  }

  /// The operator that a term is written with, if any.
  Operator operator_of(Cell term) const {
    if (options_.ignore_ops || !term.is_structure() || is_numbered_variable(term)) return {};
    const Cell functor = functor_of(term);
    if (functor.arity() > 2) return {};
    const Roles roles = syntax_.roles(functor.name());
    if (functor.arity() == 2) return roles.infix;
    return roles.postfix ? roles.postfix : roles.prefix;
  }

  void write_compound(Cell term, const Task& task) {
    const std::size_t depth = task.depth + 1;
    if (const Operator op = operator_of(term)) {
      if (op.priority > task.number) open_bracket();
      write_operation(term, op, depth);
    } else if (is_numbered_variable(term) && arg_of(term, 0).is_atom()) {
      out_.token(heap_.symbols.text(arg_of(term, 0)));
    } else if (is_numbered_variable(term)) {
      out_.token(letter_name(static_cast<std::size_t>(arg_of(term, 0).small_value())));
    } else if (term.is_list() && !options_.dotted_lists) {
      out_.token("[");
      then({Task::elements, arg_of(term, 1), 0, depth + 1});
      then_argument(arg_of(term, 0), depth);
    } else if (has_functor(term, atoms::curly, 1) && !options_.ignore_ops) {
      out_.token("{");
      then_mark('}');
      then({Task::whole, arg_of(term, 0), 1200, depth});
    } else {
      write_atom(functor_of(term).name());
      out_.mark('(');
      then_mark(')');
      then({Task::arguments, term, 0, depth});
    }
  }

  void write_rest_of_list(Cell rest, std::size_t depth) {
    if (rest.is_list() && !is_too_deep(depth)) {
      comma();
      then({Task::elements, arg_of(rest, 1), 0, depth + 1});
      then_argument(arg_of(rest, 0), depth);
      return;
    }
    then_mark(']');
    if (rest == atoms::nil) return;
    out_.raw("|");
    then({Task::whole, rest, argument_priority, depth});
  }

  void write_operation(Cell term, Operator op, std::size_t depth) {
    const Cell name = functor_of(term).name();
    const Cell first = arg_of(term, 0);
    if (op.fixity() == Fixity::prefix) {
      write_atom(name);
      out_.space_next_bracket();
      if ((name == atoms::minus || op.is_weak) && would_misread(op, first, depth)) {
        open_bracket();
        then({Task::whole, first, 1200, depth});
      } else {
        then({Task::operand, first, op.right_priority(), depth});
      }
      return;
    }
    if (op.fixity() == Fixity::infix)
      then({Task::operand, arg_of(term, 1), op.right_priority(), depth});
    then({op.fixity() == Fixity::infix ? Task::infix : Task::postfix, name});
    // An operand that is open on the right at this priority would swallow the operator.
    const Operator inner = operator_of(first);
    const bool would_swallow =
        inner && inner.fixity() != Fixity::postfix && inner.right_priority() >= op.priority;
    then({Task::operand, first, would_swallow ? 0 : op.left_priority(), depth});
  }

  /// Whether a minus sign needs brackets after it, or else a weak operator, which a name that is an
  /// infix would turn into an atom. ISO asks for them between a minus sign and any infix term.
  bool would_misread(Operator prefix, Cell operand, std::size_t depth) const {
    for (Operator op = operator_of(operand); op && op.fixity() != Fixity::prefix;
         op = operator_of(operand)) {
      if (syntax_.iso()) return true;
      if (is_too_deep(++depth)) return false;
      heap_.tick(depth);
      operand = arg_of(operand, 0);
    }
    if (operand.is(types::number)) return is_negative(heap_.symbols, operand) == prefix.is_weak;
    if (!prefix.is_weak || !operand.is_structure()) return false;
    const Roles roles = syntax_.roles(functor_of(operand).name());
    return roles.infix || roles.postfix;
  }

  void write_infix(Cell name) {
    const std::string_view text = heap_.symbols.text(name);
    if (name == atoms::comma) {
      comma();
    } else if (name == atoms::bar) {
      out_.raw("|");
    } else {
      const bool is_spaced = write_atom(name);
      if (is_spaced && !syntax_.iso()) out_.raw(" ");
      // A bracket straight after a word would look like its arguments.
      if (syntax_.iso() && !text.empty() && is_alphanumeric(utf8::first(text)))
        out_.space_next_bracket();
    }
  }

  Heap& heap_;
  const Syntax& syntax_;
  const WriteOptions& options_;
  TokenJoiner out_;
  VariableNumbers numbers_;
  Cells names_;
  WorkTable<Task> tasks_;
};

/// A term that a short walk gets through has no cycle, which saves looking for one.
bool is_small_tree(Heap& heap, Cell term) {
  std::size_t compounds = 0;
  return visit_subterms(
      heap, term, [&](Cell part) { return !part.is_compound() || ++compounds < unmarked_steps; });
}

}  // namespace

void write_term(Heap& heap, const Syntax& syntax, TextSink& sink, Cell term,
                const WriteOptions& options) {
  if (options.max_depth == 0 && !is_small_tree(heap, term) && is_cyclic(heap, term)) {
    const Unrolled unrolled = cut_cycles(heap, term);
    Cells equations(heap.account);
    equations.reserve(unrolled.equations.size());
    for (const auto& [variable, value] : unrolled.equations)
      equations.push_back(heap.make(atoms::equals, {variable, value}));
    term = heap.make(heap.symbols.atom("@"), {unrolled.skeleton, heap.make_list(equations)});
  }
  Writer(heap, syntax, sink, options).write(term);
}

std::string letter_name(std::size_t number) {
  return static_cast<char>('A' + number % 26) + (number < 26 ? "" : std::to_string(number / 26));
}

std::vector<VariableName> letter_names(Heap& heap, Cell term) {
  Charge for_names(heap.account, 0);
  VariableNumbers numbers(heap);
  std::vector<std::uint8_t> repeats;
  std::size_t compounds = 0;
  bool is_shared = false;
  Marks seen(heap);
  visit_subterms(heap, term, [&](Cell part) {
    if (part.is_marker()) repeats[VariableNumbers::number(part)] = 1;
    if (part.is_ref()) {
      numbers.add(part);
      repeats.push_back(0);
    }
    // The walk passes over a shared part of a large term, so there no variable is surely alone.
    if (part.is_compound() && ++compounds > unmarked_steps && seen.find(part)) is_shared = true;
    return true;
  });
  for_names.add(repeats.size() * sizeof(VariableName));
  std::vector<VariableName> names;
  names.reserve(repeats.size());
  for (std::size_t n = 0, letters = 0; n < repeats.size(); heap.tick(++n)) {
    const bool is_alone = repeats[n] == 0 && !is_shared;
    names.push_back(
        {numbers.variables()[n], heap.symbols.atom(is_alone ? "_" : letter_name(letters++))});
  }
  return names;
}

std::string number_text(Heap& heap, Cell number, bool iso) {
  return number.is(types::integer) ? big::to_digits(heap, number, 10)
                                   : float_text(float_value(heap.symbols, number), iso);
}

}  // namespace mgu::core
