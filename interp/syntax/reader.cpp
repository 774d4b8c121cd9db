#include "interp/syntax/reader.hpp"

#include <algorithm>

#include "interp/syntax/characters.hpp"
#include "runtime/arith/big.hpp"
#include "runtime/term/number.hpp"

namespace mgu::core {
namespace {

constexpr int clause_priority = 1200;
constexpr int argument_priority = 999;
constexpr int bare_operator_priority = 1201;
constexpr std::size_t few_variables = 16;

Cell negated(Heap& heap, const Syntax& syntax, Cell number) {
  if (syntax.iso() && number == Cell::real(0)) return number;  // the standard has one zero
  if (number.is_small()) return Cell::small(-number.small_value());
  if (number.is(types::real)) return make_float(heap.symbols, -float_value(heap.symbols, number));
  return big::apply(heap, big::Operation::subtract, Cell::small(0), number);
}

}  // namespace

[[gnu::always_inline]] inline Token Reader::take() {
  heap_.tick(++tokens_);
  previous_finish_ = token_.finish;
  in_lexer_ = true;
  const Token taken = token_;
  lexer_.next(token_);
  in_lexer_ = false;
  return taken;
}

Cell Reader::read_whole() {
  const Cell term = read(true);
  if (!term) throw SyntaxError{"expected a term, but the text is empty", lexer_.position};
  if (token_.kind == Token::end) take();
  if (token_.kind != Token::end_of_text)
    throw SyntaxError{"unexpected text after the full stop", token_.begin};
  return term;
}

Cell Reader::read(bool stop_is_optional) {
  stop_is_optional_ = stop_is_optional;
  contexts_.clear();
  items_.clear();
  contexts_.reserve(8);
  items_.reserve(32);
  variables_.clear();
  if (!variable_numbers_.empty()) variable_numbers_ = {};
  start_ = lexer_.position;
  try {
    take();
    start_ = token_.begin;
    return token_.kind == Token::end_of_text ? Cell::none() : parse();
  } catch (const SyntaxError&) {
    skip_to_end(in_lexer_);
    throw;
  }
}

void Reader::skip_to_end(bool after_bad_token) {
  while (after_bad_token || (token_.kind != Token::end && token_.kind != Token::end_of_text)) {
    try {
      take();
      after_bad_token = false;
    } catch (const SyntaxError&) {
      after_bad_token = true;
    }
  }
}

Cell Reader::parse() {
  contexts_.push_back({Context::clause, false, clause_priority, 0, Cell::none(), 0, start_});
  while (true) {
    while (!read_operand()) {
    }
    while (!read_operator()) {
      if (!reduce()) break;
      if (contexts_.empty()) return term_;
    }
  }
}

void Reader::open(Context::Kind kind, Cell name, std::size_t at) {
  const bool in_sequence = kind == Context::arguments || kind == Context::list;
  const int max_priority = in_sequence && syntax_.iso() ? argument_priority : clause_priority;
  contexts_.push_back({kind, in_sequence, max_priority, 0, name, items_.size(), at});
}

void Reader::open_operator(Context::Kind kind, Cell name, int priority, int max_priority) {
  const Context& outer = contexts_.back();
  contexts_.push_back(
      {kind, outer.in_sequence, max_priority, priority, name, items_.size(), outer.at});
}

/// Returns false if it only opened something, so that an operand is still to come.
bool Reader::read_operand() {
  priority_ = 0;
  if (token_.kind == Token::name) return read_name(take());
  if (token_.kind == Token::variable) {
    term_ = variable_for(take());
    return true;
  }
  if (token_.kind == Token::number || token_.kind == Token::text) {
    term_ = take().value;
    return true;
  }
  if (!token_.is('(') && !token_.is('[') && !token_.is('{')) unexpected("a term");
  const Token bracket = take();
  if ((bracket.is('[') && token_.is(']')) || (bracket.is('{') && token_.is('}'))) {
    Token name = take();
    name.value = bracket.is('[') ? atoms::nil : atoms::curly;
    return read_name(name);
  }
  if (bracket.is('(')) open(Context::brackets, Cell::none(), bracket.begin);
  if (bracket.is('[')) open(Context::list, Cell::none(), bracket.begin);
  if (bracket.is('{')) open(Context::braces, Cell::none(), bracket.begin);
  return false;
}

bool Reader::read_name(const Token& name) {
  term_ = name.value;
  if (name.opens && token_.is('(')) {
    const std::size_t at = take().begin;
    if (token_.is(')') && !syntax_.iso()) {
      take();
      return true;
    }
    open(Context::arguments, name.value, at);
    return false;
  }
  if (name.value == atoms::minus && token_.kind == Token::number) {
    term_ = negated(heap_, syntax_, take().value);
    return true;
  }
  const Roles roles = syntax_.roles(name.value);
  if (roles.prefix && starts_operand()) {
    const int max = contexts_.back().max_priority;
    if (roles.prefix.priority > max && syntax_.iso()) {
      throw SyntaxError{"operator priority clash: put this operator and its operand in brackets",
                        name.begin};
    }
    open_operator(Context::prefix, name.value, std::min<int>(roles.prefix.priority, max),
                  std::min(roles.prefix.right_priority(), max));
    return false;
  }
  if (roles.any() && syntax_.iso() && name.value != atoms::comma)
    priority_ = bare_operator_priority;
  return true;
}

bool Reader::starts_operand() const {
  if (token_.kind == Token::name) {
    const Roles roles = syntax_.roles(token_.value);
    // In `dynamic likes/2`, an infix operator is the name in an indicator.
    const std::string_view after = source_.text.substr(token_.finish);
    if (!syntax_.iso() && after.size() > 1 && after[0] == '/' &&
        digit_weight(static_cast<unsigned char>(after[1])) < 10)
      return true;
    return token_.opens || roles.prefix || !roles.infix || token_.value == atoms::minus ||
           token_.value == atoms::comma || (!syntax_.iso() && source_.text[token_.begin] == '\'');
  }
  return token_.kind < Token::punctuation || token_.is('(') || token_.is('[') || token_.is('{');
}

/// Applies postfix operators. Returns true if it opened an infix one.
bool Reader::read_operator() {
  while (true) {
    const Context& context = contexts_.back();
    Cell name =
        token_.kind == Token::name && token_.value != atoms::comma && token_.value != atoms::bar
            ? token_.value
            : Cell::none();
    if (token_.is(',') && !context.in_sequence) name = atoms::comma;
    if (token_.is('|') && (!context.in_sequence || source_.text[context.at] == '('))
      name = atoms::bar;
    if (!name) return false;
    const Roles roles = syntax_.roles(name);
    const Operator op = roles.infix ? roles.infix : roles.postfix;
    if (!op || op.priority > context.max_priority || priority_ > op.left_priority()) return false;
    take();
    if (roles.infix) {
      open_operator(Context::infix, name, op.priority, op.right_priority());
      items_.push_back(term_);
      return true;
    }
    term_ = heap_.make(name, {term_});
    priority_ = op.priority;
  }
}

/// Ends the innermost context with its items: a list if there is a tail, else a compound.
Cell Reader::close(Cell tail) {
  const Context context = contexts_.back();
  const std::span<const Cell> items = std::span(items_).subspan(context.first_item);
  const Cell term = tail ? heap_.make_list(items, tail) : heap_.make(context.name, items);
  items_.resize(context.first_item);
  contexts_.pop_back();
  priority_ = context.priority;
  return term;
}

/// Hands the finished term to its context. Returns false if that needs another operand.
bool Reader::reduce() {
  Context& context = contexts_.back();
  const auto expect = [this](char mark, std::string_view expected) {
    if (!token_.is(mark)) unexpected(expected);
    take();
  };
  if (context.kind != Context::list_tail) items_.push_back(term_);
  if (token_.is(',') && (context.kind == Context::arguments || context.kind == Context::list)) {
    take();
    return false;
  }
  switch (context.kind) {
    case Context::prefix:
    case Context::infix:
      if (priority_ > context.max_priority)
        throw SyntaxError{"an operator needs brackets to be an operand", previous_finish_ - 1};
      term_ = close(Cell::none());
      break;
    case Context::arguments:
      expect(')', "`,` or `)` after an argument");
      term_ = close(Cell::none());
      break;
    case Context::list:
      if (token_.is('|')) {
        take();
        context.kind = Context::list_tail;
        return false;
      }
      expect(']', "`,`, `|` or `]` after an element of a list");
      term_ = close(atoms::nil);
      break;
    case Context::list_tail:
      expect(']', "`]` after the tail of a list");
      term_ = close(term_);
      break;
    case Context::braces:
      expect('}', "an operator or `}`");
      context.name = atoms::curly;
      term_ = close(Cell::none());
      break;
    case Context::brackets:
    case Context::clause:
      if (context.kind == Context::brackets) {
        expect(')', "an operator or `)`");
      } else if (token_.kind != Token::end &&
                 (token_.kind != Token::end_of_text || !stop_is_optional_)) {
        unexpected("an operator or a full stop");
      }
      items_.pop_back();
      contexts_.pop_back();
      priority_ = 0;
      break;
  }
  return true;
}

void Reader::unexpected(std::string_view expected) const {
  const std::string_view text = source_.text;
  const bool at_end = token_.kind == Token::end || token_.kind == Token::end_of_text;
  const bool at_margin =
      token_.begin > 0 && text[token_.begin - 1] == '\n' && token_.kind == Token::name;
  const bool is_complete = expected != "a term";
  const auto bracket =
      std::find_if(contexts_.rbegin(), contexts_.rend(), [](const Context& context) {
        return context.kind != Context::prefix && context.kind != Context::infix;
      });
  if (bracket->kind != Context::clause && at_end &&
      (is_complete || token_.kind == Token::end_of_text)) {
    throw SyntaxError{
        std::string("unclosed bracket: this `") + text[bracket->at] + "` is never closed",
        bracket->at};
  }
  if (bracket->kind == Context::clause && is_complete && (at_end || at_margin)) {
    throw SyntaxError{"missing full stop at the end of the clause", previous_finish_, token_.begin};
  }
  if (is_complete && token_.kind == Token::name && syntax_.roles(token_.value).infix) {
    throw SyntaxError{"operator priority clash: add brackets around an operand of `" +
                          std::string(heap_.symbols.text(token_.value)) + '`',
                      token_.begin};
  }
  std::string message = "expected " + std::string(expected);
  if (is_complete && token_.is('(')) {
    message += token_.begin == previous_finish_ ? "; only an atom can take arguments"
                                                : "; no space may come before the `(` of arguments";
  }
  throw SyntaxError{message, token_.begin};
}

Cell Reader::variable_for(const Token& token) {
  if (heap_.symbols.text(token.value) == "_") return heap_.new_var();
  std::size_t number = 0;
  if (variables_.size() < few_variables) {
    number = static_cast<std::size_t>(
        std::ranges::find(variables_, token.value, &NamedVariable::name) - variables_.begin());
  } else {
    for (std::size_t n = variable_numbers_.size(); n < variables_.size(); ++n)
      variable_numbers_[variables_[n].name.bits()] = n;
    number = variable_numbers_.try_emplace(token.value.bits(), variables_.size()).first->second;
  }
  if (number == variables_.size())
    variables_.push_back({token.value, heap_.new_var(), 0, token.begin});
  ++variables_[number].occurrences;
  return variables_[number].variable;
}

Cell read_number(Heap& heap, const Syntax& syntax, std::string_view text) {
  TextSource source(text);
  Lexer lexer(heap, syntax, source, 0);
  Token token;
  lexer.next(token);
  const bool negative = token.kind == Token::name && token.value == atoms::minus;
  if (negative || (token.kind == Token::name && token.value == atoms::plus && !syntax.iso()))
    lexer.next(token);
  if (token.kind != Token::number || token.finish != text.size())
    throw SyntaxError{"illegal_number", token.begin};
  return negative ? negated(heap, syntax, token.value) : token.value;
}

}  // namespace mgu::core
