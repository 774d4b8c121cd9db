// The operators and brackets that wait for the term being read (ISO 6.3.4).
//
// This is operator-precedence parsing. In `f(a + b * c`, the stack holds `f(`, `a +` and `b *`, and
// `c` is the operand. An operator that comes next may be too loose to go inside the top entry, as
// `-` would be. Then that entry is reduced: it takes the operand, and the term that they make is
// the new operand. A separator or a closing bracket reduces every operator above its bracket.
//
// The bottom entry is the clause, which counts as a bracket. The members that return a bool are
// asked whether a token can stand here. If it cannot, they may still have reduced operators, which
// any other reading of that token would have done too.
#pragma once

#include "interp/syntax/syntax.hpp"
#include "interp/syntax/token.hpp"

namespace mgu::core {

class OperatorStack {
 public:
  enum class Bracket : std::uint8_t { clause, round, curly, arguments, list, list_tail };

  OperatorStack(Heap& heap, const Syntax& syntax)
      : heap_(heap), syntax_(syntax), entries_(heap.account), items_(heap.account) {}

  void start_clause();

  // ---- Where an operand is due

  void open(const Token& bracket);
  /// `bracket` is the `(`, with the name before it as its value.
  void open_arguments(const Token& bracket) { push_bracket(Bracket::arguments, bracket); }
  void push_prefix(const Token& name);
  void set_operand(Cell term) {
    operand_ = term;
    priority_ = 0;
  }
  void set_atom(const Token& name);

  // ---- After an operand

  bool apply_postfix(const Token& name);
  /// The token is a name, a comma or a bar.
  bool push_infix(const Token& token);
  /// The token is a comma, or the bar before the tail of a list.
  bool separate(const Token& token);
  bool close(const Token& bracket);
  /// True if no bracket is open. Then the operand is the whole clause.
  bool finish() { return reduce_to_bracket() == Bracket::clause; }
  Bracket reduce_to_bracket() {
    while (entries_.back().is_operator) reduce();
    return bracket();
  }

  Cell operand() const { return operand_; }
  /// The innermost bracket that is open, and its offset in the text.
  Bracket bracket() const { return entries_.back().bracket; }
  std::size_t bracket_offset() const { return entries_.back().bracket_offset; }

 private:
  /// An unfinished term.
  struct Entry {
    bool is_operator;
    Bracket bracket;            // this one, or for an operator the nearest below it
    std::int16_t priority;      // of the term that it will make
    std::int16_t max_priority;  // of the operand that it waits for
    Cell name;
    std::size_t first_item;  // its finished arguments or elements are `items_` from here on
    std::size_t bracket_offset;
  };

  void push_bracket(Bracket kind, const Token& token);
  void push_operator(Cell name, int priority, int max_priority);
  bool make_way_for(Operator op);
  void reduce();
  void keep_operand();
  void grow_and_keep_operand();
  void pop(Cell term);
  std::span<const Cell> top_items() const {
    return std::span(items_).subspan(entries_.back().first_item);
  }

  Heap& heap_;
  const Syntax& syntax_;
  Buffer<Entry> entries_;
  Buffer<Cell> items_;
  Cell operand_ = Cell::none();  // the last term that was finished,
  int priority_ = 0;             // and its priority
  std::size_t atom_finish_ = 0;  // where the last atom ends in the text
};

}  // namespace mgu::core
