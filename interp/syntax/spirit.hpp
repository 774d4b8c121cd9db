// What the two grammars add to Boost.Spirit X3. Only they include it, as X3 is slow to compile.
//
// X3's context carries the objects that a grammar works on, each under its own class as the tag.
// A semantic action names a member function, which is called on the object of that class, with the
// attribute of the parser if it takes an argument:
//
//     p[does<&C::f>]      calls f
//     p[yields<&C::f>]    makes f's result the attribute of the rule
//     p[provided<&C::f>]  matches only if f returns true
#pragma once

// Not all of x3.hpp, which would have every host initialise <iostream>.
#include <boost/spirit/home/x3/auxiliary/attr.hpp>
#include <boost/spirit/home/x3/auxiliary/eoi.hpp>
#include <boost/spirit/home/x3/auxiliary/eps.hpp>
#include <boost/spirit/home/x3/char/char.hpp>
#include <boost/spirit/home/x3/core/action.hpp>
#include <boost/spirit/home/x3/core/parse.hpp>
#include <boost/spirit/home/x3/directive/omit.hpp>
#include <boost/spirit/home/x3/directive/with.hpp>
#include <boost/spirit/home/x3/nonterminal/rule.hpp>
#include <boost/spirit/home/x3/numeric/uint.hpp>
#include <boost/spirit/home/x3/operator.hpp>
#include <boost/spirit/home/x3/string/literal_string.hpp>
#include <type_traits>

namespace mgu::core::spirit {

namespace x3 = boost::spirit::x3;

template <class Class, class Member>
Class* class_of(Member Class::*);

/// The object in the context that has this member.
template <auto member, class Context>
auto& owner(const Context& context) {
  return x3::get<std::remove_pointer_t<decltype(class_of(member))>>(context);
}

template <auto member, class Context>
auto call(const Context& context) {
  if constexpr (requires { (owner<member>(context).*member)(); }) {
    return (owner<member>(context).*member)();
  } else {
    return (owner<member>(context).*member)(x3::_attr(context));
  }
}

template <auto member>
constexpr auto does = [](const auto& context) { call<member>(context); };
template <auto member>
constexpr auto yields = [](const auto& context) { x3::_val(context) = call<member>(context); };
template <auto member>
constexpr auto provided = [](const auto& context) { x3::_pass(context) = call<member>(context); };

/// An expectation point: if the subject does not match, `reject` is given the place, and throws.
/// X3's own would throw an English string, and make every rule carry the code to describe itself.
template <class Subject, auto reject>
struct Expect : x3::unary_parser<Subject, Expect<Subject, reject>> {
  static constexpr bool is_pass_through_unary = true;

  explicit constexpr Expect(const Subject& inner) : x3::unary_parser<Subject, Expect>(inner) {}

  template <class Iterator, class Context, class RuleContext, class Attribute>
  bool parse(Iterator& first, const Iterator& last, const Context& context, RuleContext& rule,
             Attribute& attribute) const {
    if (!this->subject.parse(first, last, context, rule, attribute)) [[unlikely]]
      (owner<reject>(context).*reject)(first);
    return true;
  }
};

template <auto reject, class Subject>
constexpr auto expect(const Subject& subject) {
  return Expect<Subject, reject>(subject);
}

/// Matches what `rule` does. A grammar is inlined into one function, which is what makes it fast;
/// this keeps a seldom used rule out of that, in one copy that is compiled for size.
template <const auto& rule>
struct Rarely : x3::parser<Rarely<rule>> {
  using attribute_type = typename std::remove_cvref_t<decltype(rule)>::attribute_type;
  static constexpr bool has_attribute = true;

  template <class Iterator, class Context, class RuleContext, class Attribute>
  bool parse(Iterator& first, const Iterator& last, const Context& context, RuleContext&,
             Attribute& attribute) const {
    Iterator moved = first;  // so that `first` can stay in a register
    attribute_type value{};
    if (!out_of_line(moved, last, context, value)) return false;
    first = moved;
    attribute = value;
    return true;
  }

 private:
  template <class Iterator, class Context>
  [[gnu::cold, gnu::noinline, gnu::flatten]] static bool out_of_line(Iterator& first, Iterator last,
                                                                     const Context& context,
                                                                     attribute_type& value) {
    return rule.parse(first, last, context, x3::unused, value);
  }
};

template <const auto& rule>
constexpr Rarely<rule> rarely{};

}  // namespace mgu::core::spirit
