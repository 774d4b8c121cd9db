// The semantic actions of the clause grammar that are not the operator stack's: variables, signs,
// and the choice of an error at an expectation point.
#pragma once

#include <unordered_map>

#include "interp/syntax/operator_stack.hpp"
#include "interp/syntax/token_stream.hpp"

namespace mgu::core {

struct NamedVariable {
  Cell name;
  Cell variable;
  std::size_t occurrences;
  std::size_t at;  // where it first occurs
};

/// What a number reads as after a minus sign.
Cell negated_number(Heap& heap, const Syntax& syntax, Cell number);

class ClauseBuilder {
 public:
  ClauseBuilder(Heap& heap, const Syntax& syntax, const TextSource& source)
      : heap_(heap), syntax_(syntax), source_(source), stack_(heap, syntax) {}

  void start_clause(bool stop_is_optional);

  OperatorStack& stack() { return stack_; }
  const std::vector<NamedVariable>& variables() const { return variables_; }
  bool is_lenient() const { return !syntax_.iso(); }
  bool stop_is_optional() const { return stop_is_optional_; }

  Cell variable(const Token& token);
  Cell negated(const Token& number) { return negated_number(heap_, syntax_, number.value); }
  bool is_prefix_operator(const Token& name) {
    prefix_ = syntax_.roles(name.value).prefix;
    return static_cast<bool>(prefix_);
  }
  /// Whether a name after that prefix operator begins its operand. If not, it is an infix operator,
  /// and the prefix operator is a plain atom, as in `- = x`.
  bool starts_operand(const Token& name) const;

  /// `found` is no term.
  [[noreturn]] void expected_term(TokenStream::Iterator found) const;
  /// `found` comes after a term, and neither continues nor ends it.
  [[noreturn]] void expected_operator(TokenStream::Iterator found);

 private:
  [[noreturn]] void reject_unclosed_bracket() const;

  Heap& heap_;
  const Syntax& syntax_;
  const TextSource& source_;
  OperatorStack stack_;
  Operator prefix_;  // the last that was asked about
  bool stop_is_optional_ = false;
  std::vector<NamedVariable> variables_;
  std::unordered_map<std::uint64_t, std::size_t> variable_numbers_;  // only when there are many
};

}  // namespace mgu::core
