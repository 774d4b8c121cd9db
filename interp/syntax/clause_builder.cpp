#include "interp/syntax/clause_builder.hpp"

#include <algorithm>

#include "runtime/arith/big.hpp"
#include "runtime/term/number.hpp"

namespace mgu::core {
namespace {

using Bracket = OperatorStack::Bracket;

/// Up to this many, a search is faster than a hash table.
constexpr std::size_t few_variables = 16;

/// What may follow a term inside each bracket.
SyntaxProblem expectation_in(Bracket bracket) {
  switch (bracket) {
    case Bracket::clause: break;
    case Bracket::round: return SyntaxProblem::close_expected;
    case Bracket::curly: return SyntaxProblem::close_curly_expected;
    case Bracket::arguments: return SyntaxProblem::argument_end_expected;
    case Bracket::list: return SyntaxProblem::element_end_expected;
    case Bracket::list_tail: return SyntaxProblem::list_end_expected;
  }
  return SyntaxProblem::operator_expected;
}

/// The place of a name among the variables, or their count if it is new. `numbers` is their index,
/// which this brings up to date.
[[gnu::cold, gnu::noinline]] std::size_t number_among_many(
    std::unordered_map<std::uint64_t, std::size_t>& numbers,
    std::span<const NamedVariable> variables, Cell name) {
  for (std::size_t n = numbers.size(); n < variables.size(); ++n)
    numbers.try_emplace(variables[n].name.bits(), std::size_t{n});
  return numbers.try_emplace(name.bits(), variables.size()).first->second;
}

}  // namespace

Cell negated_number(Heap& heap, const Syntax& syntax, Cell number) {
  if (syntax.iso() && number == Cell::real(0)) return number;  // the standard has one zero
  if (number.is_small()) return Cell::small(-number.small_value());
  if (number.is(types::real)) return make_float(heap.symbols, -float_value(heap.symbols, number));
  return big::apply(heap, big::Operation::subtract, Cell::small(0), number);
}

void ClauseBuilder::start_clause(bool stop_is_optional) {
  stop_is_optional_ = stop_is_optional;
  stack_.start_clause();
  variables_.clear();
  if (!variable_numbers_.empty()) variable_numbers_ = {};
}

Cell ClauseBuilder::variable(const Token& token) {
  if (heap_.symbols.text(token.value) == "_") return heap_.new_var();
  std::size_t number = 0;
  if (variables_.size() < few_variables) {
    number = static_cast<std::size_t>(
        std::ranges::find(variables_, token.value, &NamedVariable::name) - variables_.begin());
  } else {
    number = number_among_many(variable_numbers_, variables_, token.value);
  }
  if (number == variables_.size())
    variables_.push_back({token.value, heap_.new_var(), 0, token.begin});
  ++variables_[number].occurrences;
  return variables_[number].variable;
}

bool ClauseBuilder::starts_operand(const Token& name) const {
  const Roles roles = syntax_.roles(name.value);
  if (name.value == atoms::comma) return true;
  if (prefix_.is_weak) {
    if (!roles.infix && !roles.postfix) return true;
  } else if (!roles.infix || roles.infix.is_weak || (roles.prefix && !roles.prefix.is_weak) ||
             name.opens || name.value == atoms::minus) {
    return true;
  }
  // The default dialect also takes it as an atom in quotes, or in an indicator: `dynamic mod/2`.
  const std::string_view after = source_.text.substr(name.finish);
  const bool is_in_indicator = after.size() > 1 && after[0] == '/' &&
                               digit_weight(static_cast<unsigned char>(after[1])) < 10;
  return is_lenient() &&
         (is_in_indicator || (!prefix_.is_weak && source_.text[name.begin] == '\''));
}

[[gnu::cold]] void ClauseBuilder::expected_term(TokenStream::Iterator found) const {
  const Token& token = *found;
  if (token.kind == Token::end_of_text && stack_.bracket() != Bracket::clause)
    reject_unclosed_bracket();
  throw SyntaxError{SyntaxProblem::term_expected, token.begin};
}

// It names the likeliest mistake, where that says more than the bare expectation.
[[gnu::cold]] void ClauseBuilder::expected_operator(TokenStream::Iterator found) {
  const Token& token = *found;
  const std::size_t term_finish = found.previous().finish;
  const Bracket bracket = stack_.reduce_to_bracket();
  if (bracket != Bracket::clause && token.ends_clause()) reject_unclosed_bracket();

  SyntaxError error{expectation_in(bracket), token.begin};
  const bool is_name = token.kind == Token::name;
  // A name at the start of a line is taken for the head of the next clause.
  const bool starts_line = is_name && source_.text[token.begin - 1] == '\n';
  if (bracket == Bracket::clause && (token.ends_clause() || starts_line)) {
    error = {
        .problem = SyntaxProblem::missing_full_stop, .at = term_finish, .next_clause = token.begin};
  } else if (is_name && syntax_.roles(token.value).infix) {
    error = {SyntaxProblem::infix_clash, token.begin, token.value};
  } else if (token.is('(')) {
    error.expected = error.problem;
    error.problem = token.begin == term_finish ? SyntaxProblem::arguments_of_non_atom
                                               : SyntaxProblem::space_before_arguments;
  }
  throw SyntaxError(error);
}

[[gnu::cold]] void ClauseBuilder::reject_unclosed_bracket() const {
  // As it is written, which char_conversion/2 may have made into a bracket.
  const std::size_t at = stack_.bracket_offset();
  const std::string_view written = source_.text.substr(at, utf8::width(source_.text[at]));
  throw SyntaxError{SyntaxProblem::unclosed_bracket, at, heap_.symbols.atom(written)};
}

}  // namespace mgu::core
