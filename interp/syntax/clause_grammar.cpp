// The grammar of a clause (ISO 6.2, 6.3), in Boost.Spirit X3, over tokens. token_grammar.cpp
// explains X3's notation.
//
// The standard's grammar is recursive, and has the priorities in its rules. This one can have
// neither: a term may be nested deeper than the C++ stack allows, and op/3 changes the priorities
// while a file loads. So it reads a clause as a flat row of operands with infixes between them. An
// opening bracket counts as a prefix of its operand, a closing one as a suffix, and a comma between
// arguments as an infix:
//
//     f(      -       X        ,      [     a        ]      )      .
//     open    prefix  primary  infix  open  primary  close  close  end
//
// The actions hand each piece to the OperatorStack, which builds the tree, and which says whether
// an operator or a bracket fits where it stands.
//
// No rule refers to itself. No rule fails once an action has accepted a piece: where nothing else
// can follow, an expectation point throws. So nothing backtracks over a term, and a failed
// alternative gives back no more tokens than TokenStream keeps.
#include "interp/syntax/clause_grammar.hpp"

#include "interp/syntax/spirit.hpp"

namespace mgu::core {
namespace {
namespace clauses {

using namespace spirit;
using Build = ClauseBuilder;
using Stack = OperatorStack;

// ---- Terminals

/// One token that `accept` allows, which is also the attribute.
template <auto accept>
struct Terminal : x3::parser<Terminal<accept>> {
  using attribute_type = Token;
  static constexpr bool has_attribute = true;

  template <class Iterator, class Context, class RuleContext, class Attribute>
  bool parse(Iterator& first, const Iterator&, const Context&, RuleContext&,
             Attribute& attribute) const {
    const Token& token = *first;
    if (!accept(token)) return false;
    x3::traits::move_to(token, attribute);
    ++first;
    return true;
  }
};

template <Token::Kind kind>
bool is_of(const Token& token) {
  return token.kind == kind;
}
template <char... marks>
bool is_one_of(const Token& token) {
  return (token.is(marks) || ...);
}
bool is_minus(const Token& token) {
  return token.kind == Token::name && token.value == atoms::minus;
}

constexpr Terminal<is_of<Token::name>> name;
constexpr Terminal<is_of<Token::variable>> variable;
constexpr Terminal<is_of<Token::number>> number;
constexpr Terminal<is_of<Token::text>> text;
constexpr Terminal<is_of<Token::end>> full_stop;
constexpr Terminal<is_of<Token::end_of_text>> end_of_text;
constexpr Terminal<is_minus> minus;
/// Any one of these punctuation marks.
template <char... marks>
constexpr Terminal<is_one_of<marks...>> mark;

/// Matches nothing, and only in the default dialect.
constexpr auto lenient = x3::eps[provided<&Build::is_lenient>];

// ---- Actions that only pass on a part of an attribute

constexpr auto yields_token = [](const auto& context) { x3::_val(context) = x3::_attr(context); };
constexpr auto yields_value = [](const auto& context) {
  x3::_val(context) = x3::_attr(context).value;
};
template <const Cell& atom>
constexpr auto yields_named = [](const auto& context) {
  x3::_val(context) = x3::_attr(context);
  x3::_val(context).value = atom;
};
constexpr auto yields_if_it_opens = [](const auto& context) {
  x3::_val(context) = x3::_attr(context);
  x3::_pass(context) = x3::_attr(context).opens;
};
constexpr auto yields_offset = [](const auto& context) {
  x3::_val(context).begin = x3::_attr(context).begin;
};
constexpr auto yields_operand = [](const auto& context) {
  x3::_val(context) = x3::get<Stack>(context).operand();
};

// ---- The rules, with their attributes

constexpr x3::rule<struct ReadTerm, Cell> clause = "clause";
constexpr x3::rule<struct Operand> operand = "operand";
constexpr x3::rule<struct Open> open = "opening bracket";
constexpr x3::rule<struct Prefix> prefix = "prefix operator";
constexpr x3::rule<struct Primary> primary = "term";
constexpr x3::rule<struct Postfix> postfix = "postfix operator";
constexpr x3::rule<struct Close> close = "closing bracket";
constexpr x3::rule<struct Infix> infix = "infix operator or separator";
constexpr x3::rule<struct End> end = "end";
constexpr x3::rule<struct Simple, Cell> simple_term = "variable, number or text";
constexpr x3::rule<struct Atom, Token> atom = "atom";
constexpr x3::rule<struct Functor, Token> functor = "name and bracket";

// 6.2.2: a read-term
constexpr auto clause_def =
    operand >> *(infix >> operand) >> expect<&Build::expected_operator>(end)[yields_operand];
constexpr auto operand_def = *(open | prefix) >> expect<&Build::expected_term>(primary) >>
                             *(close | postfix);
constexpr auto end_def =
    x3::omit[full_stop | end_of_text[provided<&Build::stop_is_optional>]][provided<&Stack::finish>];

// 6.3.1.3: an atom. `[]` and `{}` are two tokens each.
constexpr auto atom_def = name[yields_token] | (mark<'['> >> mark<']'>[yields_named<atoms::nil>]) |
                          (mark<'{'> >> mark<'}'>[yields_named<atoms::curly>]);

// 6.3.3: `f(` starts a compound only with no space before the bracket.
constexpr auto functor_def = atom[yields_if_it_opens] >> mark<'('>[yields_offset];

// 6.3.1, 6.3.2, 6.3.7: atomic terms and variables. The default dialect reads `f()` as `f`.
constexpr auto negative_number = minus >> number[yields<&Build::negated>];
constexpr auto no_arguments = lenient >> mark<')'>;
constexpr auto simple_term_def = variable[yields<&Build::variable>] | number[yields_value] |
                                 text[yields_value] | negative_number |
                                 (functor[yields_value] >> no_arguments);
constexpr auto primary_def = simple_term[does<&Stack::set_operand>] | atom[does<&Stack::set_atom>];

// 6.3.3, 6.3.4.1, 6.3.5, 6.3.6: arguments, a term in brackets, a list, a curly term
constexpr auto open_def = (functor >> !no_arguments)[does<&Stack::open_arguments>] |
                          (mark<'(', '[', '{'> - atom)[does<&Stack::open>];
constexpr auto close_def = mark<')', ']', '}'>[provided<&Stack::close>];

// 6.3.4.2: a prefix operator is one only if an operand follows it.
constexpr auto operand_start =
    variable | number | text | mark<'(', '[', '{'> | name[provided<&Build::starts_operand>];
constexpr auto prefix_operator = &name[provided<&Build::is_prefix_operator>] >>
                                 (name - functor - (minus >> number));
constexpr auto prefix_def = (prefix_operator >> &operand_start)[does<&Stack::push_prefix>];

// 6.3.4.2, 6.3.4.3: a comma or a bar is an operator wherever it does not separate.
constexpr auto infix_def = mark<',', '|'>[provided<&Stack::separate>] |
                           mark<',', '|'>[provided<&Stack::push_infix>] |
                           name[provided<&Stack::push_infix>];
constexpr auto postfix_def = name[provided<&Stack::apply_postfix>];

BOOST_SPIRIT_DEFINE(clause, operand, open, prefix, primary, postfix, close, infix, end, simple_term,
                    atom, functor)

}  // namespace clauses
}  // namespace

[[gnu::flatten]] Cell parse_clause(TokenStream::Iterator first, ClauseBuilder& builder) {
  namespace x3 = spirit::x3;
  Cell term = Cell::none();
  x3::parse(
      first, TokenStream::Iterator(),
      x3::with<ClauseBuilder>(builder)[x3::with<OperatorStack>(builder.stack())[clauses::clause]],
      term);
  return term;
}

}  // namespace mgu::core
