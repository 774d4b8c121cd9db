// Terms, conversions and host predicates.
#include <map>
#include <set>
#include <unordered_set>

#include "tests/unit/api_support.hpp"

using mgu::parse;
using mgu::Term;
using mgu::test::answers;
using mgu::test::ending;
using mgu::test::printed_by;
using mgu::test::text_of;

namespace {

/// The value comes back unchanged through a Term, and through an engine.
template <class T>
bool survives(const T& value) {
  mgu::Engine e;
  return mgu::to_term(value).template as<T>() == value &&
         e.query<T>("X = _1", value).first() == value;
}

/// How a conversion ends, which must be the same from a Term and from an answer.
template <class T>
std::string converting(std::string_view text) {
  mgu::Engine e;
  const Term term = e.parse(text);
  const std::string end = ending([&] { term.as<T>(); });
  BOOST_TEST(ending([&] { e.query<T>("X = _1", term).first(); }) == end);
  return end;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(api_values)

static_assert(!std::is_convertible_v<Term, int> && !std::is_convertible_v<Term, std::string> &&
              !std::is_constructible_v<bool, Term>);

BOOST_AUTO_TEST_CASE(terms) {
  int used = 0;
  const auto use = [&](int value) { used = value; };
  const std::string text = printed_by([&] {
    mgu::Term a = mgu::var(), b = mgu::var();
    mgu::Term want = mgu::term("fn", a, mgu::term("list", a));
    mgu::Term have = mgu::term("fn", "int", b);
    if (std::optional<mgu::Substitution> s = mgu::unify(want, have))
      std::cout << s->apply(b) << '\n';
    mgu::Term t = mgu::parse("point(1, 2)");
    if (t.kind() == mgu::Kind::compound && t.name() == "point" && t.arity() == 2)
      use(t[0].as<int>());
  });
  BOOST_TEST(text == "list(int)\n");
  BOOST_TEST(used == 1);
  BOOST_TEST(text_of(parse("'A b' + [1, -2.5|c] * {x}.")) == "'A b'+[1,-2.5|c]*{x}");
  BOOST_CHECK_THROW(parse("f(a)")[1], mgu::Misuse);
  for (const char* bad : {"", "f(", "a. b.", "a likes b", "'\xff'"})
    BOOST_CHECK_THROW(parse(bad), mgu::Error);
  mgu::Engine e;
  e.run("op(700, xfx, likes)");
  BOOST_TEST(e.parse("a likes b") == mgu::term("likes", "a", "b"));
}

BOOST_AUTO_TEST_CASE(substitutions) {
  const Term x = mgu::var();
  const Term y = mgu::var();
  const auto f = [](const auto&... args) { return mgu::term("f", args...); };
  BOOST_TEST(!mgu::unify(x, f(x)));
  BOOST_TEST(mgu::unify(x, x).value().empty());
  const mgu::Substitution both = mgu::unify(f(x, y), f(f(y), 1)).value();
  BOOST_TEST((std::map<Term, Term>(both.begin(), both.end()) ==
              std::map<Term, Term>{{x, f(1)}, {y, parse("1")}}));

  BOOST_TEST(mgu::match(f(x, x), f(y, y)).value().apply(x) == y);
  BOOST_TEST((!mgu::match(f(1), f(x)) && !mgu::match(f(x, x), f(y, 1))));
  BOOST_TEST(!mgu::match(f(x, x), f(y, mgu::var())));
  BOOST_TEST(mgu::match(f(x, y), f(y, x)).value().apply(f(x, y)) == f(y, x));

  const mgu::Substitution first = mgu::unify(x, f(y)).value();
  const mgu::Substitution second = mgu::unify(y, parse("a")).value();
  BOOST_TEST(first.then(second).apply(f(x, y)) == parse("f(f(a), a)"));
  BOOST_TEST(second.then(first).apply(f(x, y)) == f(f(y), "a"));

  const mgu::Mismatch clash = mgu::mismatch(f(x, f(x)), f(1, f(2))).value();
  BOOST_TEST((clash.path == std::vector<std::size_t>{2, 1} && !clash.occurs));
  BOOST_TEST(f(clash.left, clash.right) == f(1, 2));
  BOOST_TEST((mgu::mismatch(f(x), f(f(x))).value().occurs && !mgu::mismatch(x, y)));
}

BOOST_AUTO_TEST_CASE(order_and_hash_agree_with_the_engine) {
  mgu::Engine e;
  const auto terms =
      e.query<std::vector<Term>>(
           "_B is 2 ** 70, _C is -_B, L = [_, 1, 1.0, 0.0, -0.0, 0, _B, _C, 1.0e30, a, 'B', é, [], "
           "_1, f(a), f(b), g(a), f(a, a), [a], f(1), f(1.0)]",
           mgu::string("a"))
          .first()
          .value();
  auto compare = e.prepare<std::string>("compare(Order, _1, _2)");
  for (const Term& a : terms) {
    for (const Term& b : terms) {
      const std::string order = a < b ? "<" : a > b ? ">" : "=";
      BOOST_TEST(compare(a, b).first().value() == order, a << ' ' << order << ' ' << b);
      BOOST_TEST((a == b) == (&a == &b));
    }
  }
  const std::unordered_set<Term> set(terms.begin(), terms.end());
  BOOST_TEST((set.contains(mgu::term("f", 1)) && set.contains(parse("1180591620717411303424"))));
}

BOOST_AUTO_TEST_CASE(depth_is_no_limit_and_sharing_is_kept) {
  const auto tower = [](Term term, int height, bool doubled) {
    for (int n = 0; n < height; ++n)
      term = doubled ? mgu::term("f", term, term) : mgu::term("f", term, 0);
    return term;
  };
  mgu::Engine e;
  for (const auto& [height, doubled] : {std::pair(50'000, false), std::pair(200, true)}) {
    const Term x = mgu::var();
    const Term open = tower(x, height, doubled);
    const Term closed = tower(parse("a"), height, doubled);
    BOOST_TEST((mgu::unify(open, closed).value().apply(open) == closed));
    BOOST_TEST((open < closed && !mgu::unify(x, open)));
    const Term back = e.query<Term>("X = _1", closed).first().value();
    BOOST_TEST((back == closed));
    if (doubled) BOOST_TEST(&back[0][0] == &back[1][0]);
    if (!doubled) BOOST_TEST((parse(text_of(closed)) == closed));
  }
}

BOOST_AUTO_TEST_CASE(terms_outlive_their_engine) {
  const Term kept = mgu::Engine().query<Term>("atom_concat(a, b, _A), X = f(_A)").first().value();
  BOOST_TEST(text_of(kept) == "f(ab)");
}

BOOST_AUTO_TEST_CASE(cyclic_and_pending_answers) {
  mgu::Engine e;
  BOOST_CHECK_THROW(e.query<Term>("X = f(X)").first(), mgu::Error);
  BOOST_CHECK_THROW(e.query<std::vector<int>>("X = [1|X]").first(), mgu::Error);
  BOOST_CHECK_THROW(e.query("X = f(X)").first().value()["X"], mgu::Error);
  BOOST_TEST(answers(e, "X = f(X)") == "X = f(X)");
  BOOST_TEST(answers(e, "dif(X, a), member(Y, [1, 2])") == "Y = 1, dif(X,a) ; Y = 2, dif(X,a)");
  BOOST_TEST(answers(e, "X = f(X), dif(Y, a)") == "X = f(X), dif(Y,a)");
  e.run("set_prolog_flag(gc, always)");
  BOOST_TEST(answers(e, "freeze(_Y, true), member(X, [1, 2, 3]), _Y = a") ==
             "X = 1 ; X = 2 ; X = 3");
  BOOST_TEST(answers(e, "freeze(X, fail)").starts_with("freeze(X,"));
}

BOOST_AUTO_TEST_CASE(conversions) {
  BOOST_TEST((survives(INT64_MIN) && survives(INT64_MAX) && survives(UINT64_MAX)));
  BOOST_TEST(
      (survives(0.1) && survives(-1e308) && survives(5e-324) && survives(true) && survives(false)));
  BOOST_TEST((survives(std::string("é\0[]", 5)) && survives(std::string("[]")) &&
              survives(std::string())));
  BOOST_TEST(survives(
      std::vector<std::pair<std::string, std::vector<Point>>>{{"a", {{1, 2}}}, {"b", {}}}));
  BOOST_TEST((survives(std::vector{parse("f(a)")}) && survives(std::vector{true, false})));
  BOOST_TEST(text_of(mgu::to_term(std::vector{std::pair("k", Point{1, 2})})) == "[k-point(1,2)]");

  BOOST_TEST(converting<std::int8_t>("-128") == "returns");
  BOOST_TEST(converting<std::int8_t>("128") == "representation_error(max_integer)");
  BOOST_TEST(converting<unsigned>("-1") == "representation_error(min_integer)");
  BOOST_TEST(converting<std::uint64_t>("18446744073709551616") ==
             "representation_error(max_integer)");
  BOOST_TEST(converting<unsigned>("1.0") == "type_error(integer,1.0)");
  BOOST_TEST(converting<unsigned>("_") == "instantiation_error");
  BOOST_TEST(converting<double>("a") == "type_error(number,a)");
  BOOST_TEST(converting<bool>("yes") == "type_error(boolean,yes)");
  BOOST_TEST(converting<std::string>("1") == "type_error(atom,1)");
  BOOST_TEST(converting<std::vector<int>>("[1|_]") == "instantiation_error");
  BOOST_TEST(converting<std::vector<int>>("[1|a]") == "type_error(list,[1|a])");
  BOOST_TEST(converting<Point>("point(1)") == "type_error(point,point(1))");
}

BOOST_AUTO_TEST_CASE(text) {
  mgu::Engine e;
  e.run("set_prolog_flag(double_quotes, codes)");
  e.run("atom(_1), string(_2), _3 == [a, é], _4 == [97, 233]", "aé", mgu::string("aé"),
        mgu::chars("aé"), mgu::codes("aé"));
  BOOST_TEST(mgu::string("aé").as<std::string>() == "aé");
  for (const char* bad : {"\xff", "\xc0\x80", "\xed\xa0\x80", "a\xe2\x82"}) {
    BOOST_TEST(ending([&] { e.run("atom(_1)", bad); }) == "representation_error(character)");
    BOOST_TEST(ending([&] { mgu::term("f", bad); }) == "representation_error(character)");
    BOOST_TEST(ending([&] { e.consult_text("a.", bad); }) == "representation_error(character)");
  }
}

BOOST_AUTO_TEST_CASE(handles) {
  auto object = std::make_shared<Point>(Point{1, 2});
  {
    mgu::Engine e;
    e.assertz(mgu::term("held", object));
    BOOST_TEST(e.query<std::shared_ptr<Point>>("held(X), X == _1", object).first().value() ==
               object);
    BOOST_CHECK_THROW(e.query<std::shared_ptr<int>>("held(X)").first(), mgu::Error);
    BOOST_CHECK_THROW(e.query<std::shared_ptr<Point>>("X = 1").first(), mgu::Error);
    const auto passing = std::make_shared<int>(1);
    e.run("atomic(_1)", passing);
    e.run("forall(between(1, 100000, N), (atom_concat(a, N, A), assertz(f(A)), retract(f(A))))");
    BOOST_TEST((passing.use_count() == 1 && object.use_count() == 2));
  }
  BOOST_TEST(object.use_count() == 1);
}

BOOST_AUTO_TEST_CASE(host_predicates) {
  mgu::Engine e;
  e.consult_text("plan(ann, gold). seats(gold, 5).");
  const std::set<std::string, std::less<>> rota = {"ann"};
  const auto find = [](int id) { return id == 1 ? std::optional(Point{3, 4}) : std::nullopt; };
  e.define("audit/1", [&](mgu::Term what) { std::cerr << what; });
  e.define("on_call/1", [&](std::string_view who) { return rota.contains(who); });
  e.define("position/2", [&](int id) -> std::optional<Point> { return find(id); });
  e.define("divmod/4", [](unsigned n, unsigned d) {
    if (d == 0) throw mgu::Error(mgu::parse("error(evaluation_error(zero_divisor), divmod/4)"));
    return std::tuple{n / d, n % d};
  });
  e.define_each("below/2", [](unsigned n) { return std::views::iota(0u, n); });
  e.define("quota/2", [](mgu::Engine& caller, std::string_view who) {
    return caller.query<int>("plan(_1, _P), seats(_P, N)", who).first();
  });
  BOOST_TEST(printed_by([&] { e.run("audit(f('A')), audit(_)"); }).starts_with("f('A')_"));
  BOOST_TEST(answers(e, "member(X, [bob, ann]), on_call(X)") == "X = ann");
  BOOST_TEST(answers(e, "member(X, [1, 2]), position(X, P)") == "X = 1, P = point(3,4)");
  BOOST_TEST(answers(e, "divmod(7, 2, Q, R), \\+ divmod(7, 2, _, 0)") == "Q = 3, R = 1");
  BOOST_TEST(answers(e, "catch(divmod(1, 0, _, _), error(E, C), true)") ==
             "E = evaluation_error(zero_divisor), C = divmod/4");
  BOOST_TEST(answers(e, "below(3, X) ; below(0, X) ; below(3, 2)") ==
             "X = 0 ; X = 1 ; X = 2 ; true");
  BOOST_TEST(answers(e, "member(X, [bob, ann]), quota(X, N)") == "X = ann, N = 5");
  BOOST_TEST(answers(e, "maplist(quota, [ann], L)") == "L = [5]");
  BOOST_TEST(answers(e, "freeze(X, X > 1), below(3, X)") == "X = 2");
  BOOST_TEST(ending(e, "on_call(_)") == "instantiation_error");
  BOOST_TEST(ending(e, "below(a, _)") == "type_error(integer,a)");
  BOOST_TEST(answers(e, "catch(position(a, _), error(_, context(P, _)), true)") ==
             "P = position/2");
  BOOST_TEST(ending(e, "assertz(on_call(eve))").starts_with("permission_error("));
  BOOST_CHECK_THROW(e.consult_text("on_call(eve)."), mgu::LoadError);
  for (const char* indicator : {"p/2", "p", "p/", "p/x", "atom/1", "plan/1x"})
    BOOST_CHECK_THROW(e.define(indicator, [](int) {}), mgu::Misuse);
}

BOOST_AUTO_TEST_CASE(defining_and_redefining) {
  mgu::Engine e;
  e.consult_text("p(X) :- late(X). q(X) :- last([1], X). r(X) :- succ(1, X).");
  BOOST_TEST(ending(e, "q(1), r(2), p(_)") == "existence_error(procedure,late/1)");
  e.define("late/1", [owned = std::make_unique<int>(0)]() mutable { return ++*owned; });
  e.define("last/2", [](const Term&) { return "mine"; });
  e.define("succ/2", [](int) { return "also"; });
  BOOST_TEST(answers(e, "p(X), p(Y), q(Z), r(W)") == "X = 1, Y = 2, Z = mine, W = also");
  e.define_each("late/1", [] { return std::vector{7, 8}; });
  BOOST_TEST(answers(e, "p(X)") == "X = 7 ; X = 8");
  e.define("renew/1", [first = std::string(40, 'a')](mgu::Engine& caller) {
    caller.define("renew/1", [] { return 0; });
    return first.size();
  });
  BOOST_TEST(answers(e, "renew(X), renew(Y)") == "X = 40, Y = 0");
  e.define("wrap/2", [](const Term& t) { return mgu::term("f", t); });
  e.define_each("twice/2", [](const Term& t) { return std::vector{t, t}; });
  BOOST_TEST(answers(e, "wrap(X, f(Y)), twice(g(Y), g(Z)), X == Z, X = 1") ==
             "X = 1, Y = 1, Z = 1 ; X = 1, Y = 1, Z = 1");
  e.consult_text(":- module(m, [s/1]). s(X) :- late(X).");
  BOOST_TEST(answers(e, "s(X)") == "X = 7 ; X = 8");
}

BOOST_AUTO_TEST_CASE(a_range_is_lazy_and_is_destroyed) {
  mgu::Engine e({.limits = {.inferences = 100'000}});
  const auto alive = std::make_shared<int>(0);
  e.define_each("natural/1", [&] {
    return std::views::iota(0) | std::views::transform([alive](int n) { return *alive = n; });
  });
  e.define("ranges/1", [&] { return alive.use_count() - 1; });
  BOOST_TEST(answers(e, "natural(2), ranges(A), !, ranges(B)") == "A = 1, B = 0");
  BOOST_TEST(*alive == 2);
  BOOST_TEST(answers(e, "catch((natural(_), throw(a)), a, ranges(N))") == "N = 0");
  BOOST_TEST(answers(e, "(natural(1) -> \\+ \\+ natural(1)), ranges(N)") == "N = 0");
  BOOST_TEST(ending(e, "natural(_), fail") == "stopped: inferences");
  BOOST_TEST(ending(e, "natural(none)") == "stopped: inferences");
  BOOST_TEST(e.query("natural(_)").exists());
  BOOST_TEST(alive.use_count() == 1);

  e.define_each("each/2",
                [](const std::vector<std::string>& items) { return std::views::all(items); });
  e.define_each("inner/2", [](mgu::Engine& caller, int n) {
    return caller.query<int>("between(1, _1, X)", n);
  });
  BOOST_TEST(answers(e, "each([a, b], X), garbage_collect") == "X = a ; X = b");
  BOOST_TEST(answers(e, "inner(2, X), once(inner(5, Y))") == "X = 1, Y = 1 ; X = 2, Y = 1");
}

BOOST_AUTO_TEST_CASE(other_exceptions_pass_through_unseen) {
  struct Mine {
    int code;
  };
  mgu::Engine e({.output = [](std::string_view) { throw Mine{2}; }});
  e.define("mine/0", []() -> void { throw Mine{1}; });
  e.define("short_of_memory/0", []() -> void { throw std::bad_array_new_length(); });
  e.define("nested/1",
           [](mgu::Engine& caller, const Term& goal) { return caller.query("_1", goal).exists(); });
  BOOST_CHECK_EXCEPTION(e.run("catch(mine, _, true)"), Mine, [](Mine m) { return m.code == 1; });
  BOOST_CHECK_THROW(e.run("catch(nested(catch(mine, _, true)), _, true)"), Mine);
  BOOST_CHECK_THROW(e.run("catch(short_of_memory, _, true)"), std::bad_array_new_length);
  BOOST_CHECK_THROW(e.run("catch(nested(short_of_memory), _, true)"), std::bad_array_new_length);
  BOOST_CHECK_THROW(e.run("catch(write(a), _, true)"), Mine);
  BOOST_CHECK_THROW(e.consult_text("p. :- mine.", "s"), Mine);
  BOOST_TEST(answers(e, "catch(nested(throw(a)), X, true), \\+ current_predicate(p/0)") == "X = a");
  // Output that was being captured goes back to where it went before.
  BOOST_CHECK_THROW(e.run("with_output_to(string(_), mine)"), Mine);
  BOOST_CHECK_EXCEPTION(e.run("write(a)"), Mine, [](Mine m) { return m.code == 2; });
}

BOOST_AUTO_TEST_CASE(nested_queries) {
  mgu::Engine e({.memory = 16 << 20, .limits = {.inferences = 10'000}});
  e.define("dive/0", [](mgu::Engine& caller) { caller.run("dive"); });
  BOOST_TEST(ending(e, "dive") == "resource_error(nesting)");
  e.define("work/1", [](mgu::Engine& caller, int n) {
    return caller.query("between(1, _1, X), X >= _1", n).limit({}).exists();
  });
  BOOST_TEST(ending(e, "work(2000)") == "returns");
  BOOST_TEST(ending(e, "forall(between(1, 10, _), work(2000))") == "stopped: inferences");
  e.define("swallow/0",
           [](mgu::Engine& caller) { return ending(caller, "repeat, fail") == "returns"; });
  BOOST_TEST(ending(e, "\\+ swallow") == "stopped: inferences");

  int finished = 0;
  e.define("slow/0", [&](mgu::Engine& caller) {
    caller.run("work(500)");
    ++finished;
  });
  auto query = e.query("slow, slow, work(1)");
  BOOST_TEST((query.step({.inferences = 10}) == mgu::Step::paused && finished == 1));

  e.define("advance/0", [&] { query.step(); });
  query = e.query("advance");
  BOOST_CHECK_THROW(query.step(), mgu::Misuse);
  e.consult_text("p(1) :- reload. p(2).", "s");
  e.define("reload/0", [](mgu::Engine& caller) { caller.consult_text("p(3).", "s"); });
  BOOST_TEST(answers(e, "p(X) ; p(X)") == "X = 1 ; X = 2 ; X = 3");
}

BOOST_AUTO_TEST_SUITE_END()
