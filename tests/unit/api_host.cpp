// Host predicates with modes, and those that pause.
#include "tests/unit/api_support.hpp"

using mgu::Step;
using mgu::Term;
using mgu::test::answers;
using mgu::test::ending;

namespace {

template <class F>
std::string misuse_of(std::string_view declaration, F function) {
  try {
    mgu::Engine::minimal().define(declaration, function);
  } catch (const mgu::Misuse& misuse) {
    return misuse.what();
  }
  return "accepted";
}

/// An engine with wait/0, whose output shows where a query paused.
struct Stage : mgu::test::Session {
  Stage() {
    engine.define("wait/0", [] { return mgu::Pause{}; });
  }

  /// What the goal writes, with `|` for each pause, `!` for each answer and `.` for the end.
  std::string steps(std::string_view goal) {
    output.clear();
    auto query = engine.query(mgu::runtime(goal));
    for (Step step = query.step(); step != Step::done; step = query.step())
      output += step == Step::paused ? '|' : '!';
    return output + '.';
  }
};

}  // namespace

BOOST_AUTO_TEST_SUITE(api_host)

BOOST_AUTO_TEST_CASE(a_call_takes_the_mode_that_its_arguments_allow) {
  mgu::Engine e;
  e.define_each("org:boss(+,-)", [](int id) { return std::vector{id / 10, 0}; });
  e.define_each("org:boss(-,+)", [](int id) { return std::vector{id * 10, id * 10 + 1}; });
  BOOST_TEST(answers(e, "org:boss(21, B)") == "B = 2 ; B = 0");
  BOOST_TEST(answers(e, "org:boss(S, 2)") == "S = 20 ; S = 21");
  BOOST_TEST(answers(e, "org:boss(25, 2)") == "true");
  BOOST_TEST(answers(e, "org:boss(25, 3)") == "false");
  BOOST_TEST(answers(e, "org:boss(25, x)") == "false");
  BOOST_TEST(answers(e, "freeze(S, S > 20), org:boss(S, 2)") == "S = 21");
  BOOST_TEST(answers(e, "catch(org:boss(_, _), error(E, context(P, _)), true)") ==
             "E = instantiation_error, P = boss/2");
  BOOST_TEST(ending(e, "org:boss(_, x)") == "type_error(integer,x)");
  BOOST_TEST(ending(e, "boss(21, _)").starts_with("existence_error(procedure,"));
  e.consult_text(":- module(org, [peer/2]).  peer(A, B) :- boss(A, C), C > 0, boss(B, C).", "org");
  BOOST_TEST(answers(e, "peer(21, P)") == "P = 20 ; P = 21");
}

BOOST_AUTO_TEST_CASE(inputs_and_outputs_keep_their_order) {
  mgu::Engine e;
  e.define("mix( -, + ,-,+)", [](int a, mgu::Engine&, int b) { return std::tuple(a - b, a * b); });
  e.define_each("wrap(-,+,-)", [](const Term& t) {
    return std::vector{std::tuple(mgu::term("f", t), 1), std::tuple(mgu::term("g", t), 2)};
  });
  e.define("<+>(-,+)", [](int n) { return -n; });
  BOOST_TEST(answers(e, "mix(D, 5, P, 3)") == "D = 2, P = 15");
  BOOST_TEST(answers(e, "<+>(X, 1)") == "X = -1");
  BOOST_TEST(answers(e, "wrap(W, h(V), N), garbage_collect, V = a") ==
             "W = f(h(a)), V = a, N = 1 ; W = g(h(a)), V = a, N = 2");
  BOOST_TEST(ending(e, "wrap(_, _, _)") == "instantiation_error");
}

BOOST_AUTO_TEST_CASE(most_inputs_win_and_then_the_first_defined) {
  mgu::Engine e;
  std::string taken;
  e.define_each("p(-,-)", [&] { return taken += "none ", std::vector{std::tuple(1, 1)}; });
  e.define("p(-,+)", [&](int n) { return taken += "second ", n; });
  e.define_each("p(+,-)", [&](int n) { return taken += "first ", std::vector{n}; });
  e.run("p(_, _), p(1, _), p(_, 1), p(1, 1)");
  BOOST_TEST(std::exchange(taken, "") == "none first second second ");

  e.define_each("p(-,+)", [&](int n) { return taken += "again ", std::vector{n}; });
  e.run("p(1, _), p(_, 1), p(1, 1)");
  BOOST_TEST(std::exchange(taken, "") == "first again again ");

  e.define("p(+,+)", [&](int a, int b) { return taken += "both ", a == b; });
  e.run("p(1, 1), \\+ p(1, 2), p(1, _)");
  BOOST_TEST(taken == "both both first ");
}

BOOST_AUTO_TEST_CASE(name_and_arity_is_a_mode_that_also_takes_variables) {
  mgu::Engine e;
  e.define("p/2", [](const Term&) { return "plain"; });
  e.define("p(-,+)", [](const Term&) { return "back"; });
  BOOST_TEST(answers(e, "p(a, X), p(Y, a), p(_, Z)") == "X = plain, Y = back, Z = plain");
  e.define("p/2", [] { return std::tuple(1, 2); });
  BOOST_TEST(answers(e, "p(1, X), p(Y, a)") == "X = 2, Y = back");
  e.define("p(-,-)", [] { return std::tuple(3, 4); });
  BOOST_TEST(answers(e, "p(X, Y)") == "X = 3, Y = 4");
}

BOOST_AUTO_TEST_CASE(a_mode_may_be_replaced_while_it_is_in_use) {
  mgu::Engine e;
  e.define_each("p(-,+)", [](int n) { return std::vector{n, n + 1}; });
  e.define("change(-)", [kept = std::string(100, 'x')](mgu::Engine& caller) {
    caller.define("p(-,+)", [](int) { return 0; });
    caller.define("change(-)", [] { return 0; });
    return kept.size();
  });
  BOOST_TEST(answers(e, "p(X, 1), change(N)") == "X = 1, N = 100 ; X = 2, N = 0");
  BOOST_TEST(answers(e, "p(X, 1)") == "X = 0");
}

BOOST_AUTO_TEST_CASE(a_bad_mode_is_a_misuse) {
  const auto function = [](int n) { return n; };
  BOOST_TEST(misuse_of("p(+,?)", function) ==
             "`p(+,?)` has `?` as the mode of argument 2, which must be + or -");
  BOOST_TEST(misuse_of("p(+,+,-)", function) ==
             "`p(+,+,-)` needs a function with 2 parameters and 1 result, but is given one with 1 "
             "parameter and 1 result");
  BOOST_TEST(misuse_of("p()", [] {}) == "`p()` has no arguments: write name/0");
  BOOST_TEST(misuse_of("p(+,-", function) == "`p(+,-` is not of the form name/arity or name(+,-)");
  for (const char* text :
       {"p(+,-,)", "p(,+,-)", "p(+-)", "p(+)", "p(-,-)", "p(+,-))", "p((+,-)", "(+,-)", "p (+,-)",
        "m:(+,-)", ")", "p+,-)", "p(+,-)x", "", "atom_length(+,-)", "system:p(+,-)"})
    BOOST_TEST(misuse_of(text, function).starts_with('`' + std::string(text) + '`'), text);
  BOOST_TEST(misuse_of("p(+,-)", [](int) { return true; }) != "accepted");

  mgu::Engine e;
  e.define("p(+,-)", function);
  BOOST_CHECK_THROW(e.define("p(+,-)", [] {}), mgu::Misuse);
  BOOST_TEST(answers(e, "p(1, X)") == "X = 1");
}

BOOST_FIXTURE_TEST_CASE(a_pause_ends_the_step_just_after_the_call, Stage) {
  BOOST_TEST(steps("wait") == "|!.");
  BOOST_TEST(steps("write(a), wait, write(b), wait, wait, write(c)") == "a|b||c!.");
  BOOST_TEST(steps("member(X, [1, 2]), wait, write(X)") == "|1!|2!.");
  BOOST_TEST(steps("wait, fail") == "|.");
  engine.consult_text("count(0) :- !.  count(N) :- wait, write(N), M is N - 1, count(M).");
  BOOST_TEST(steps("count(3)") == "|3|2|1!.");

  auto query = engine.query<int>("X = 1, wait");
  BOOST_CHECK(query.step({.inferences = 1000}) == Step::paused);
  BOOST_CHECK_THROW(query.current(), mgu::Misuse);
  BOOST_TEST(steps("write(other), wait") == "other|!.");
  BOOST_TEST(query.first().value() == 1);

  auto lean = mgu::Engine::minimal();
  lean.define("wait/0", [] { return mgu::Pause{}; });
  auto waiting = lean.query("wait");
  BOOST_CHECK(waiting.step() == Step::paused);
  BOOST_CHECK(waiting.step() == Step::answer);
}

BOOST_FIXTURE_TEST_CASE(a_pause_works_inside_control_constructs, Stage) {
  BOOST_TEST(steps("findall(X, (member(X, [1, 2]), wait), L), write(L)") == "||[1,2]!.");
  BOOST_TEST(steps("catch((wait, throw(x)), x, (write(a), wait)), write(b)") == "|a|b!.");
  BOOST_TEST(steps("\\+ (wait, fail), \\+ \\+ wait, write(a)") == "||a!.");
  BOOST_TEST(steps("(wait -> write(a) ; write(b))") == "|a!.");
  BOOST_TEST(steps("forall(member(X, [1, 2]), (wait, write(X)))") == "|1|2!.");
  BOOST_TEST(steps("freeze(X, (write(a), wait)), X = 1, write(b)") == "a|b!.");
  BOOST_TEST(steps("setup_call_cleanup(wait, write(a), (wait, write(b))), write(c)") == "|a|bc!.");
  BOOST_TEST(steps("call_cleanup(member(_, [1, 2]), (wait, write(a))), !, write(b)") == "|ab!.");
  BOOST_TEST(steps("call_cleanup(fail, (wait, write(a)))") == "|a.");
  BOOST_TEST(steps("catch(call_cleanup(throw(x), (wait, write(a))), B, write(B))") == "|ax!.");
  BOOST_TEST(ending([&] { steps("call_cleanup(throw(x), (wait, write(a)))"); }) == "x");
  BOOST_TEST(output == "|a");
}

BOOST_FIXTURE_TEST_CASE(a_pause_may_be_optional_or_one_of_many, Stage) {
  engine.define("wait_if(+)",
                [](bool wanted) { return wanted ? std::optional(mgu::Pause{}) : std::nullopt; });
  engine.define_each("frames/1", [](std::size_t n) { return std::vector<mgu::Pause>(n); });
  BOOST_TEST(steps("wait_if(true)") == "|!.");
  BOOST_TEST(steps("wait_if(false)") == ".");
  BOOST_TEST(steps("frames(2), write(a)") == "|a!|a!.");
}

BOOST_FIXTURE_TEST_CASE(outside_a_step_a_pause_just_succeeds, Stage) {
  BOOST_TEST(answers("member(X, [1, 2]), wait") == "X = 1 ; X = 2");
  BOOST_TEST(engine.query("wait").limit({.inferences = 100}).exists());
  engine.define("nested/0", [](mgu::Engine& caller) {
    return caller.query("wait").exists() && caller.query("wait").limit({}).exists();
  });
  engine.define("load/0", [](mgu::Engine& caller) { caller.consult_text(":- wait, write(a)."); });
  BOOST_TEST(steps("nested, load, wait") == "a|!.");

  output.clear();
  auto dropped = engine.query("call_cleanup(wait, (wait, write(closed)))");
  BOOST_CHECK(dropped.step() == Step::paused);
  dropped.close();
  BOOST_TEST(output == "closed");
}

BOOST_FIXTURE_TEST_CASE(a_pause_ends_only_the_innermost_step, Stage) {
  engine.define("inner/0", [](mgu::Engine& caller) {
    auto query = caller.query("wait");
    return query.step() == Step::paused && query.step() == Step::answer;
  });
  BOOST_TEST(steps("inner, write(a), wait") == "a|!.");
}

BOOST_FIXTURE_TEST_CASE(the_limits_hold_across_pauses, Stage) {
  auto query = engine.query("repeat, wait, fail").limit({.inferences = 100});
  int pauses = 0;
  BOOST_TEST(ending([&] {
               while (query.step() == Step::paused && pauses < 1000) ++pauses;
             }) == "stopped: inferences");
  BOOST_TEST(pauses > 10);
}

BOOST_AUTO_TEST_SUITE_END()
