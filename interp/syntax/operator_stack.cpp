#include "interp/syntax/operator_stack.hpp"

#include <algorithm>

#include "interp/syntax/syntax_error.hpp"

namespace mgu::core {
namespace {

using Bracket = OperatorStack::Bracket;

constexpr std::int16_t clause_priority = 1200;
constexpr std::int16_t argument_priority = 999;
/// ISO 6.3.1.3: an operator that stands alone is too loose to be the operand of any other.
constexpr int bare_operator_priority = 1201;

/// Whether a comma separates in it, and so is no operator.
bool is_sequence(Bracket bracket) { return bracket >= Bracket::arguments; }
bool is_list(Bracket bracket) { return bracket >= Bracket::list; }

char closer_of(Bracket bracket) {
  if (is_list(bracket)) return ']';
  return bracket == Bracket::curly ? '}' : ')';
}

}  // namespace

void OperatorStack::start_clause() {
  entries_.clear();
  items_.clear();
  entries_.reserve(8);
  items_.reserve(32);
  push_bracket(Bracket::clause, {});
}

void OperatorStack::push_bracket(Bracket kind, const Token& token) {
  const bool is_narrow = is_sequence(kind) && syntax_.iso();
  entries_.push_back({false, kind, 0, is_narrow ? argument_priority : clause_priority, token.value,
                      items_.size(), token.begin});
}

void OperatorStack::open(const Token& bracket) {
  if (bracket.is('[')) return push_bracket(Bracket::list, bracket);
  push_bracket(bracket.is('(') ? Bracket::round : Bracket::curly, bracket);
}

void OperatorStack::push_operator(Cell name, int priority, int max_priority) {
  entries_.push_back({true, bracket(), static_cast<std::int16_t>(priority),
                      static_cast<std::int16_t>(max_priority), name, items_.size(),
                      bracket_offset()});
}

void OperatorStack::push_prefix(const Token& name) {
  const Operator op = syntax_.roles(name.value).prefix;
  const int max = entries_.back().max_priority;
  if (op.priority > max && syntax_.iso())
    throw SyntaxError{SyntaxProblem::prefix_clash, name.begin};
  // The default dialect lowers the operator to fit, so that `X = \+ a` reads.
  push_operator(name.value, std::min<int>(op.priority, max), std::min(op.right_priority(), max));
}

void OperatorStack::set_atom(const Token& name) {
  set_operand(name.value);
  if (syntax_.iso() && name.value != atoms::comma && syntax_.roles(name.value).any()) {
    priority_ = bare_operator_priority;
    atom_finish_ = name.finish;
  }
}

/// Reduces until the operand can be the left one of `op`, and their term fits in the top entry.
bool OperatorStack::make_way_for(Operator op) {
  while (op.priority > entries_.back().max_priority || priority_ > op.left_priority()) {
    if (!entries_.back().is_operator) return false;
    reduce();
  }
  return true;
}

bool OperatorStack::apply_postfix(const Token& name) {
  const Roles roles = syntax_.roles(name.value);
  if (roles.infix || !roles.postfix || !make_way_for(roles.postfix)) return false;
  operand_ = heap_.make(name.value, {operand_});
  priority_ = roles.postfix.priority;
  return true;
}

bool OperatorStack::push_infix(const Token& token) {
  Cell name = token.value;
  if (token.is(',')) {
    if (is_sequence(bracket())) return false;
    name = atoms::comma;
  } else if (token.is('|')) {
    if (is_list(bracket())) return false;
    name = atoms::bar;
  } else if (name == atoms::comma || name == atoms::bar) {
    return false;  // in quotes they are plain atoms
  }
  const Operator op = syntax_.roles(name).infix;
  if (!op || !make_way_for(op)) return false;
  push_operator(name, op.priority, op.right_priority());
  keep_operand();
  return true;
}

bool OperatorStack::separate(const Token& token) {
  const Bracket kind = bracket();
  if (kind != Bracket::list && (kind != Bracket::arguments || !token.is(','))) return false;
  reduce_to_bracket();
  keep_operand();
  if (token.is('|')) entries_.back().bracket = Bracket::list_tail;
  return true;
}

bool OperatorStack::close(const Token& bracket) {
  const Bracket kind = reduce_to_bracket();
  if (kind == Bracket::clause || !bracket.is(closer_of(kind))) return false;
  if (kind == Bracket::round) {
    pop(operand_);
  } else if (kind == Bracket::list_tail) {
    pop(heap_.make_list(top_items(), operand_));
  } else {
    keep_operand();
    const Cell name = kind == Bracket::curly ? atoms::curly : entries_.back().name;
    pop(kind == Bracket::list ? heap_.make_list(top_items()) : heap_.make(name, top_items()));
  }
  return true;
}

/// Makes the operand the next item of the top entry.
[[gnu::flatten]] void OperatorStack::keep_operand() {
  // With growth in a function of its own, the usual case needs no stack frame.
  if (items_.size() == items_.capacity()) [[unlikely]]
    return grow_and_keep_operand();
  items_.push_back(operand_);
}

[[gnu::noinline]] void OperatorStack::grow_and_keep_operand() { items_.push_back(operand_); }

/// Gives the operand to the operator on top.
void OperatorStack::reduce() {
  // Only a bare operator can be too loose: every other operand was checked as it was made.
  if (priority_ > entries_.back().max_priority)
    throw SyntaxError{SyntaxProblem::operator_as_operand, atom_finish_ - 1};
  keep_operand();
  pop(heap_.make(entries_.back().name, top_items()));
}

/// Replaces the top entry and its items by the term that they made.
inline void OperatorStack::pop(Cell term) {
  const Entry& top = entries_.back();
  operand_ = term;
  priority_ = top.priority;
  items_.erase(items_.begin() + static_cast<std::ptrdiff_t>(top.first_item), items_.end());
  entries_.pop_back();
}

}  // namespace mgu::core
