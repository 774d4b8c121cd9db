// Enums, structs, optionals, maps and variants as terms.
#include <list>

#include "tests/unit/api_support.hpp"

using mgu::parse;
using mgu::Term;
using mgu::test::answers;
using mgu::test::ending;
using mgu::test::text_of;

namespace {

enum class Suit { hearts, spades };
enum Switch : bool { off, on };

struct Card {
  Suit suit;
  int rank;
  std::optional<std::string> owner;

  bool operator==(const Card&) const = default;
};

struct Hand {
  std::string player;
  std::vector<Card> cards;
  int unlisted = 42;

  bool operator==(const Hand&) const = default;
};

struct Joker {
  bool operator==(const Joker&) const = default;
};

struct Tree {
  int value;
  std::vector<Tree> children;

  bool operator==(const Tree&) const = default;
};

struct Json {
  std::variant<std::monostate, bool, long, double, std::string, std::vector<Json>,
               std::map<std::string, Json>>
      value;
};

struct Marked : Point {
  bool mark;

  bool operator==(const Marked&) const = default;
};

struct Even {
  int value;
};

// Only these have the host's own conversions of standard containers.
struct Own {
  int value;

  bool operator==(const Own&) const = default;
};

}  // namespace

template <>
struct mgu::Convert<Suit> : mgu::Names<Suit, "hearts", "spades"> {};
template <>
struct mgu::Convert<Switch> : mgu::Names<Switch, "off", "on"> {};
template <>
struct mgu::Convert<Card> : mgu::Fields<"card", &Card::suit, &Card::rank, &Card::owner> {};
template <>
struct mgu::Convert<Hand> : mgu::Fields<"hand", &Hand::player, &Hand::cards> {};
template <>
struct mgu::Convert<Joker> : mgu::Fields<"joker"> {};
template <>
struct mgu::Convert<Tree> : mgu::Fields<"t", &Tree::value, &Tree::children> {};
template <>
struct mgu::Convert<Json> : mgu::Fields<"j", &Json::value> {};
template <>
struct mgu::Convert<Marked> : mgu::Fields<"marked", &Marked::x, &Marked::mark, &Marked::y> {};

template <>
struct mgu::Convert<Even> : mgu::Fields<"even", &Even::value> {
  static Even from(const Term& t) {
    const Even even = Fields::from(t);
    if (even.value % 2 != 0)
      throw Error(term("error", term("domain_error", "even", t), var()), "odd");
    return even;
  }
};

template <>
struct mgu::Convert<std::optional<Own>> {
  static Term to(const std::optional<Own>& own) { return to_term(own ? own->value : -1); }
  static std::optional<Own> from(const Term& t) { return Own{t.as<int>()}; }
};

template <class Key>
struct mgu::Convert<std::map<Key, Own>> {
  static Term to(const std::map<Key, Own>& map) { return term("size", map.size()); }
  static std::map<Key, Own> from(const Term& t) { return {{Key(), Own{t.as<int>()}}}; }
};

template <class... T>
struct mgu::Convert<std::variant<Own, T...>> {
  static Term to(const std::variant<Own, T...>& either) { return term("index", either.index()); }
  static std::variant<Own, T...> from(const Term& t) { return Own{t.as<int>()}; }
};

namespace {

/// The value is this term, and the term this value, by every way that values cross.
template <class T>
void check_crossings(const T& value, std::string_view text) {
  BOOST_TEST_INFO_SCOPE(text);
  const Term term = parse(text);
  BOOST_TEST(mgu::to_term(value) == term);
  BOOST_TEST(mgu::term("f", value)[0] == term);
  BOOST_CHECK(term.as<T>() == value);
  BOOST_CHECK(std::get<0>(mgu::term("f", term).args<T>("f")) == value);
  mgu::Engine e;
  BOOST_TEST(e.query("_1 == _2", value, term).exists());
  BOOST_CHECK(e.query<T>("X = _1", term).first().value() == value);
  e.define("same/2", [](const T& given) { return std::tuple<T>(given); });
  BOOST_TEST(e.query("same(_1, X), X == _1", term).exists());
}

template <class Action>
mgu::Error error_of(Action action) {
  try {
    action();
  } catch (const mgu::Error& error) {
    return error;
  }
  return {mgu::atom("no_error"), "no error"};
}

/// The formal part of an error, and its path if it has one.
std::string summary(const mgu::Error& error) {
  const Term& ball = error.term();
  if (ball.arity() != 2) return text_of(ball);
  const bool has_path = ball[1].arity() == 2 && ball[1][1].kind() != mgu::Kind::variable;
  return text_of(ball[0]) + (has_path ? " at " + text_of(ball[1][1]) : "");
}

/// The error for reading a term, which is the same from a Term, an answer and an argument.
template <class T>
std::string refusal(std::string_view text) {
  BOOST_TEST_INFO_SCOPE(text);
  const Term term = parse(text);
  const mgu::Error error = error_of([&] { term.as<T>(); });
  mgu::Engine e;
  const mgu::Error from_answer = error_of([&] { e.query<T>("X = _1", term).first(); });
  BOOST_TEST(summary(from_answer) == summary(error));
  BOOST_TEST(from_answer.what() == error.what());
  e.define("take/1", [](const T&) {});
  const mgu::Error from_argument = error_of([&] { e.run("take(_1)", term); });
  BOOST_TEST(summary(from_argument) == summary(error));
  BOOST_TEST(text_of(from_argument.term()[1][0]) == "take/1");
  return summary(error);
}

template <class T>
std::string message(std::string_view text) {
  return error_of([&] { parse(text).as<T>(); }).what();
}

Tree chain(int depth) {
  Tree tree{1, {}};
  while (--depth > 0) {
    Tree parent{1, {}};
    parent.children.push_back(std::move(tree));
    tree = std::move(parent);
  }
  return tree;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(api_conversions)

BOOST_AUTO_TEST_CASE(an_enum_is_an_atom) {
  check_crossings(Suit::hearts, "hearts");
  check_crossings(Suit::spades, "spades");
  check_crossings(on, "on");
  BOOST_CHECK(mgu::string("spades").as<Suit>() == Suit::spades);
  BOOST_CHECK(mgu::Convert<Suit>::from(mgu::Convert<Suit>::to(Suit::spades)) == Suit::spades);
  BOOST_TEST(refusal<Suit>("clubs") == "domain_error(oneof([hearts,spades]),clubs)");
  BOOST_TEST(refusal<Suit>("1") == "type_error(atom,1)");
  BOOST_TEST(refusal<Suit>("_") == "instantiation_error");
  BOOST_TEST(message<Suit>("clubs") ==
             "domain error: expected one of [hearts,spades], found clubs");
}

BOOST_AUTO_TEST_CASE(an_enum_value_with_no_name_is_an_error) {
  mgu::Engine e;
  BOOST_TEST(ending([] { mgu::to_term(Suit{-1}); }) == "domain_error(named_enum_value,-1)");
  Hand hand{"ann", {Card{}, Card{Suit{2}, 1, {}}}};
  e.define("deal/1", [&] { return hand; });
  const std::string expected =
      "domain_error(named_enum_value,2) at [argument(1,card/3),element(2),argument(2,hand/2)]";
  BOOST_TEST(summary(error_of([&] { mgu::to_term(hand); })) == expected);
  BOOST_TEST(summary(error_of([&] { e.run("_ = _1", hand); })) == expected);
  BOOST_TEST(summary(error_of([&] { e.run("deal(_)"); })) == expected);
  BOOST_TEST(error_of([] { mgu::to_term(Suit{2}); }).what() ==
             std::string("domain error: the enum's value 2 has no name"));
}

BOOST_AUTO_TEST_CASE(a_struct_is_a_compound) {
  const Card card{Suit::spades, 7, {}};
  check_crossings(card, "card(spades, 7, none)");
  check_crossings(Hand{"ann", {card, {Suit::hearts, 1, "bob"}}},
                  "hand(ann, [card(spades, 7, none), card(hearts, 1, some(bob))])");
  check_crossings(Joker{}, "joker");
  check_crossings(Marked{{1, 2}, true}, "marked(1, true, 2)");
  check_crossings(Tree{1, {{2, {}}, {3, {{4, {}}}}}}, "t(1, [t(2, []), t(3, [t(4, [])])])");
  BOOST_CHECK(mgu::Convert<Card>::from(mgu::Convert<Card>::to(card)) == card);
  BOOST_TEST(parse("hand(ann, [])").as<Hand>().unlisted == 42);
}

BOOST_AUTO_TEST_CASE(an_error_names_the_field) {
  BOOST_TEST(refusal<Card>("card(spades, 7)") == "type_error(card,card(spades,7))");
  BOOST_TEST(refusal<Joker>("\"joker\"").starts_with("type_error(joker,"));
  BOOST_TEST(refusal<Card>("card(spades, x, none)") ==
             "type_error(integer,x) at [argument(2,card/3)]");
  BOOST_TEST(refusal<Card>("card(_, 7, none)") == "instantiation_error at [argument(1,card/3)]");
  BOOST_TEST(refusal<Card>("card(spades, 9999999999, none)") ==
             "representation_error(max_integer) at [argument(2,card/3)]");
  const char* nested = "hand(ann, [card(spades, 7, none), card(hearts, 1, some(3))])";
  BOOST_TEST(refusal<Hand>(nested) ==
             "type_error(atom,3) at [argument(3,card/3),element(2),argument(2,hand/2)]");
  BOOST_TEST(message<Hand>(nested) ==
             "type error: expected atom, found 3, in argument 3 of card/3, in element 2, "
             "in argument 2 of hand/2");
  BOOST_TEST(message<Card>("f(x)") == "type error: expected card/3, found f(x)");
  BOOST_TEST(refusal<Hand>("hand(ann, [x])") ==
             "type_error(card,x) at [element(1),argument(2,hand/2)]");
  BOOST_TEST(refusal<std::vector<Card>>("[card(spades, x, none)]") ==
             "type_error(integer,x) at [argument(2,card/3),element(1)]");
  BOOST_TEST(refusal<std::vector<int>>("[1, x]") == "type_error(integer,x)");
}

BOOST_AUTO_TEST_CASE(prolog_sees_the_field_and_the_predicate) {
  mgu::Engine e;
  e.define("play/1", [](const Card&) {});
  BOOST_TEST(e.query("catch(play(card(spades, x, none)), E, true), E == error(type_error(integer, "
                     "x), context(play/1, [argument(2, card/3)]))")
                 .exists());
  BOOST_TEST(error_of([&] { e.run("play(card(spades, x, none))"); }).what() ==
             std::string("play/1: type error: expected integer, found x ([argument(2,card/3)])"));
}

BOOST_AUTO_TEST_CASE(nesting_has_a_limit) {
  BOOST_CHECK(mgu::to_term(chain(1000)).as<Tree>() == chain(1000));
  BOOST_TEST(ending([] { mgu::to_term(chain(1001)); }) == "resource_error(nesting)");
  mgu::Engine e;
  e.consult_text("deep(0, T, T) :- !.  deep(N, L, t(1, [T])) :- M is N - 1, deep(M, L, T).");
  BOOST_TEST(ending([&] { e.query<Tree>("deep(100000, t(1, []), T)").first(); }) ==
             "resource_error(nesting)");
  BOOST_TEST(ending([&] { e.query<Tree>("T = t(1, [T])").first(); }) ==
             "representation_error(acyclic_term)");
  BOOST_TEST(ending([&] { e.query<Json>("J = j([J])").first(); }) ==
             "representation_error(acyclic_term)");
  const mgu::Error far = error_of([&] { e.query<Tree>("deep(500, t(x, []), T)").first(); });
  const auto path = far.term()[1][1].as<std::vector<Term>>();
  BOOST_TEST(path.size() == 17U);
  BOOST_TEST(text_of(path.front()) == "argument(1,t/2)");
  BOOST_TEST(path.back().name() == "...");
}

BOOST_AUTO_TEST_CASE(shared_parts_cannot_outgrow_the_memory) {
  mgu::Engine e({.memory = 8 << 20});
  e.consult_text("wide(0, t(1, [])) :- !.  wide(N, t(1, [T, T])) :- M is N - 1, wide(M, T).");
  BOOST_TEST(ending([&] { e.query<std::variant<Tree, Term>>("wide(60, T)").first(); }) ==
             "resource_error(memory)");
}

BOOST_AUTO_TEST_CASE(an_optional_is_none_or_some) {
  using Twice = std::optional<std::optional<int>>;
  check_crossings(std::optional<int>(), "none");
  check_crossings(std::optional<std::string>("none"), "some(none)");
  check_crossings(Twice(std::in_place), "some(none)");
  check_crossings(Twice(3), "some(some(3))");
  BOOST_TEST(text_of(mgu::term("f", std::nullopt)) == "f(none)");
  BOOST_TEST(refusal<std::optional<int>>("3") == "type_error(optional,3)");
  BOOST_TEST(refusal<std::optional<int>>("some(x)") == "type_error(integer,x)");
  BOOST_TEST(refusal<std::optional<int>>("_") == "instantiation_error");
}

BOOST_AUTO_TEST_CASE(an_optional_around_a_result_says_whether_there_is_one) {
  using Maybe = std::optional<int>;
  mgu::Engine e;
  e.define("echo/2", [](Maybe given) { return given; });
  e.define("twice/2", [](Maybe given) { return std::optional<Maybe>(std::in_place, given); });
  e.define("both/2", [] { return std::optional(std::tuple(Maybe(), Maybe(1))); });
  e.define("all/1", [] { return std::vector<Maybe>{1, {}}; });
  e.define_each("each/1", [] { return std::vector<Maybe>{1, {}, 3}; });
  e.define_each("each_value/1", [] { return std::list<std::tuple<Maybe>>{{1}, {Maybe()}}; });
  BOOST_TEST(answers(e, "echo(some(1), X)") == "X = 1");
  BOOST_TEST(answers(e, "echo(none, X)") == "false");
  BOOST_TEST(answers(e, "twice(some(1), X) ; twice(none, X)") == "X = 1");
  BOOST_TEST(answers(e, "both(X, Y)") == "X = none, Y = some(1)");
  BOOST_TEST(answers(e, "all(X)") == "X = [some(1),none]");
  BOOST_TEST(answers(e, "each(X)") == "X = 1 ; X = 3");
  BOOST_TEST(answers(e, "each_value(X)") == "X = some(1) ; X = none");
}

BOOST_AUTO_TEST_CASE(a_map_is_a_list_of_pairs) {
  using Ages = std::map<std::string, int>;
  using Hashed = std::unordered_map<Suit, std::vector<int>>;
  check_crossings(Ages(), "[]");
  check_crossings(Ages{{"bob", 2}, {"ann", 1}}, "[ann-1, bob-2]");
  check_crossings(std::map<int, Joker, std::greater<>>{{1, {}}, {2, {}}}, "[2-joker, 1-joker]");
  check_crossings(Hashed{{Suit::spades, {1, 2}}}, "[spades-[1, 2]]");
  BOOST_CHECK(parse("[b-2, a-1]").as<Ages>() == (Ages{{"a", 1}, {"b", 2}}));
  BOOST_TEST(refusal<Ages>("[a-1, b]") == "type_error(pair,b) at [element(2)]");
  BOOST_TEST(refusal<Ages>("[a-x]") == "type_error(integer,x) at [element(1)]");
  BOOST_TEST(refusal<Ages>("[a-1|_]") == "instantiation_error");
  BOOST_TEST(refusal<Ages>("[a-1, b-2, a-1]") ==
             "domain_error(unique_key_pairs,[a-1,b-2,a-1]) at [element(3)]");
  BOOST_TEST(message<Hashed>("[spades-[], spades-[1]]") ==
             "domain error: the key spades occurs twice, in element 2");
}

BOOST_AUTO_TEST_CASE(a_variant_takes_the_first_alternative_that_fits) {
  using Any = std::variant<std::monostate, bool, Suit, std::int8_t, long, double, std::string, Card,
                           std::vector<int>, std::map<int, int>, std::pair<int, int>,
                           std::optional<int>, Point, Term>;
  std::size_t index = 0;
  for (const char* text :
       {"none", "true", "spades", "1", "1000", "1.5", "clubs", "card(spades, 7, none)", "[1]",
        "[1-2]", "1-2", "some(1)", "point(1, 2)", "card(spades, x, none)"}) {
    const Any value = parse(text).as<Any>();
    BOOST_TEST(value.index() == index++);
    check_crossings(value, text);
  }
  BOOST_TEST(mgu::var().as<Any>().index() == 13U);
  BOOST_TEST((parse("1").as<std::variant<double, int>>().index()) == 0U);
  BOOST_TEST((parse("1").as<std::variant<int, int>>().index()) == 0U);

  mgu::Engine e;
  using Held = std::variant<int, std::shared_ptr<int>, std::shared_ptr<Card>>;
  BOOST_TEST(e.query<Held>("X = _1", Held(std::make_shared<Card>())).first()->index() == 2U);
  BOOST_TEST(e.query<Any>("X is 1 << 100").first()->index() == 5U);
  const Term document = parse("j([a-j([j(1), j(2.5), j(none)]), b-j([c-j(true)])])");
  BOOST_TEST(mgu::to_term(e.query<Json>("X = _1", document).first().value()) == document);
}

BOOST_AUTO_TEST_CASE(a_variant_says_why_nothing_fits) {
  using Either = std::variant<int, long, Card, std::monostate>;
  BOOST_TEST(refusal<Either>("x") == "type_error(integer_or_card_or_none,x)");
  BOOST_TEST(message<Either>("x") == "type error: expected integer or card/3 or none, found x");
  BOOST_TEST(refusal<Either>("_") == "instantiation_error");
  BOOST_TEST((refusal<std::variant<Card, Point>>("card(spades, x, none)")) ==
             "type_error(integer,x) at [argument(2,card/3)]");
  BOOST_TEST(refusal<std::monostate>("[]") == "type_error(none,[])");
}

BOOST_AUTO_TEST_CASE(the_hosts_own_conversion_wins) {
  mgu::Engine e;
  const std::optional<Own> nothing;
  const std::map<int, Own> map = {{0, Own{5}}};
  const std::variant<Own, int> either = 1;
  const Term expected = parse("f(-1, size(1), [index(1)])");
  BOOST_TEST(mgu::term("f", nothing, map, std::vector{either}) == expected);
  BOOST_TEST(e.query("f(_1, _2, _3) == _4", nothing, map, std::vector{either}, expected).exists());
  const auto read =
      e.query<std::optional<Own>, std::map<int, Own>, std::variant<Own, int>>("X = 5, Y = 5, Z = 5")
          .first();
  BOOST_CHECK(read == std::tuple(Own{5}, map, std::variant<Own, int>(Own{5})));

  BOOST_TEST(parse("even(2)").as<Even>().value == 2);
  BOOST_TEST(text_of(mgu::to_term(Even{2})) == "even(2)");
  BOOST_TEST(refusal<Even>("even(1)") == "domain_error(even,even(1))");
}

BOOST_AUTO_TEST_SUITE_END()
