// No stop, error or unfinished search looks like success or failure, and no query hurts another.
#include <thread>

#include "tests/unit/api_support.hpp"

using namespace mgu;
using namespace mgu::test;
using namespace std::chrono_literals;

namespace {

constexpr std::string_view loops = R"(
  spin :- spin.
  count(0) :- !.
  count(N) :- M is N - 1, count(M).
)";

Stopped stop_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const Stopped& stop) {
    return stop;
  }
  throw std::logic_error("it was not stopped");
}

/// Calls a function as it is destroyed.
struct Farewell {
  explicit Farewell(std::function<void()> last) : action(std::move(last)) {}
  Farewell(const Farewell&) = delete;
  Farewell& operator=(const Farewell&) = delete;
  ~Farewell() { action(); }

  std::function<void()> action;
};

}  // namespace

BOOST_AUTO_TEST_SUITE(api_limits)

BOOST_AUTO_TEST_CASE(an_explanation_is_engaged_only_if_it_is_sure) {
  Engine e({.limits = {.inferences = 3'000'000}});
  e.consult_text(loops);
  e.consult_text("allow(ann).  allow(bob) :- throw(broken).  allow(cy) :- spin.");
  BOOST_TEST(e.why("allow(ann)").has_value());
  BOOST_TEST(e.why_not("allow(dee)").has_value());
  BOOST_TEST(ending([&] { e.why("allow(bob)"); }) == "broken");
  BOOST_TEST(ending([&] { e.why_not("allow(bob)"); }) == "broken");
  BOOST_CHECK_THROW(e.why("allow(cy)"), Stopped);
  BOOST_CHECK_THROW(e.why_not("allow(cy)"), Stopped);
}

BOOST_AUTO_TEST_CASE(a_query_that_has_thrown_throws_again) {
  Engine e({.limits = {.inferences = 1000}});
  e.consult_text(loops);
  auto stopped = e.query<int>("spin, X = 1");
  auto raised = e.query<int>("throw(oops), X = 1");
  for (int round = 0; round < 2; ++round) {
    BOOST_CHECK_THROW(stopped.exists(), Stopped);
    BOOST_CHECK_THROW(stopped.first(), Stopped);
    BOOST_CHECK_THROW(stopped.step(), Stopped);
    BOOST_CHECK_THROW(static_cast<void>(stopped.begin() == stopped.end()), Stopped);
    BOOST_TEST(ending([&] { raised.exists(); }) == "oops");
  }
}

BOOST_AUTO_TEST_CASE(cancelling_ends_a_cleanup_too) {
  Engine e;
  e.consult_text(loops);
  mgu::StopSource cancel;
  e.define("cancel/0", [&] { std::thread([&] { cancel.request_stop(); }).join(); });
  const Stopped stop = stop_of([&] {
    e.query("setup_call_cleanup(true, (cancel, spin), spin)")
        .limit({.stop = cancel.get_token()})
        .exists();
  });
  BOOST_TEST(stop.reason() == Stopped::cancelled);
  BOOST_TEST(stop.has_unfinished_cleanup());
  e.run("count(10)");
}

BOOST_AUTO_TEST_CASE(a_stop_says_whether_the_cleanups_finished) {
  Engine e({.limits = {.inferences = 1000}});
  e.consult_text(loops);
  const auto with_cleanup = [&](int length) {
    return stop_of([&] { e.run("setup_call_cleanup(true, spin, count(_1))", length); });
  };
  BOOST_TEST(!with_cleanup(100).has_unfinished_cleanup());
  BOOST_TEST(with_cleanup(100'000).has_unfinished_cleanup());
}

BOOST_AUTO_TEST_CASE(what_a_cleanup_raises_at_a_cut_is_not_lost) {
  std::string errors;
  Engine e({.errors = [&](std::string_view text) { errors += text; }});
  const auto open = [&] {
    auto query = e.query<int>("setup_call_cleanup(true, between(1, 3, X), throw(oops))");
    BOOST_TEST((query.step() == Step::answer));
    return query;
  };
  BOOST_TEST(ending([&] { open().close(); }) == "oops");
  BOOST_TEST(errors.empty());
  static_cast<void>(open());
  BOOST_TEST(errors.find("oops") != std::string::npos);
}

BOOST_AUTO_TEST_CASE(conversions_are_under_the_limits) {
  Engine e;
  e.run("numlist(1, 300000, L), nb_setval(long, L)");
  mgu::StopSource cancel;
  auto as_term = e.query<Term>("nb_getval(long, L)").limit({.stop = cancel.get_token()});
  auto as_answer = e.query("nb_getval(long, L)").limit({.stop = cancel.get_token()});
  auto as_text = e.query("X is 1 << 400000").limit({.stop = cancel.get_token()});
  BOOST_TEST((as_term.step() == Step::answer && as_answer.step() == Step::answer &&
              as_text.step() == Step::answer));
  const Answer answer = as_text.current();
  cancel.request_stop();
  BOOST_CHECK_THROW(as_term.current(), Stopped);
  BOOST_CHECK_THROW(as_answer.current(), Stopped);
  std::ostringstream text;
  BOOST_CHECK_THROW(answer.write(text), Stopped);
}

BOOST_AUTO_TEST_CASE(long_text_spends_fuel) {
  Engine e;
  e.run("assertz(spaces(_1))", std::string(4'000'000, ' ') + 'a');
  const std::uint64_t before = e.inferences();
  e.run("spaces(Text), term_to_atom(a, a), term_to_atom(Term, Text), Term == a");
  BOOST_TEST(e.inferences() - before > 10'000U);
}

BOOST_AUTO_TEST_CASE(backtracking_with_no_call_meets_the_limits) {
  for (const char* goal : {"branches(a)", "freeze(X, true), branches(X)", "returns(45), fail"}) {
    BOOST_TEST_INFO_SCOPE(goal);
    Engine e;
    e.consult_file(source_path("tests/no_calls.pl"));
    const auto stop_under = [&](const Limits& limits) {
      return stop_of([&] { e.query(verbatim(goal)).limit(limits).exists(); }).reason();
    };
    BOOST_TEST(stop_under({.inferences = 5000}) == Stopped::inferences);
    BOOST_TEST(stop_under({.time = 10ms}) == Stopped::time);
    BOOST_TEST((e.query(verbatim(goal)).step({.inferences = 5000}) == Step::paused));
  }
}

BOOST_AUTO_TEST_CASE(returning_again_from_a_deep_recursion_spends_fuel) {
  for (const char* name : {"adds", "catches", "cleans"}) {
    BOOST_TEST_INFO_SCOPE(name);
    Engine e;
    e.consult_file(source_path("tests/no_calls.pl"));
    const auto cost = [&](int returns) {
      const std::uint64_t before = e.inferences();
      e.run("call(_1, 10000, _2, _), fail ; true", atom(name), returns);
      return e.inferences() - before;
    };
    cost(1);  // this links the predicates
    BOOST_TEST(cost(101) - cost(1) > 100U * 10'000 / 300);
  }
}

BOOST_AUTO_TEST_CASE(the_returns_of_ordinary_calls_are_free) {
  Engine e;
  e.consult_file(source_path("tests/no_calls.pl"));
  const auto cost = [&](int turns) {
    const std::uint64_t before = e.inferences();
    e.run("shallow(_1)", turns);
    return e.inferences() - before;
  };
  cost(1);  // this links the predicates
  BOOST_TEST(cost(50'001) - cost(1) == 50'000U * 3);
}

BOOST_AUTO_TEST_CASE(paused_queries_give_back_their_garbage) {
  Engine e({.memory = 64 << 20});
  e.consult_text("think :- length(_, 20), think.");
  std::vector<Query<>> minds;
  minds.reserve(500);
  for (int n = 0; n < 500; ++n) minds.push_back(e.query("think"));
  std::size_t most = 0;
  for (int round = 0; round < 6; ++round) {
    for (Query<>& mind : minds)
      BOOST_TEST_REQUIRE((mind.step({.inferences = 1000}) == Step::paused));
    most = std::max(most, e.memory_used());
  }
  BOOST_TEST(most < std::size_t{48} << 20U);
}

BOOST_AUTO_TEST_CASE(each_query_has_its_own_current_output) {
  std::string output;
  Engine e({.output = [&](std::string_view text) { output += text; }});
  e.consult_text(loops);
  auto capturing =
      e.query<std::string>("with_output_to(atom(A), (write(a), count(99999), write(b)))");
  BOOST_TEST((capturing.step({.inferences = 50'000}) == Step::paused));
  e.run("write(hello)");
  BOOST_TEST(capturing.first().value_or("") == "ab");
  BOOST_TEST(output == "hello");
}

BOOST_AUTO_TEST_CASE(the_destructor_of_a_handle_may_use_the_engine) {
  int gone = 0;
  {
    Engine e;
    e.define("token/1", [&] {
      return std::make_shared<Farewell>(
          [&] { e.assertz(term("gone", "n" + std::to_string(++gone))); });
    });
    e.run("forall(between(1, 5000, _), token(_))");
    BOOST_TEST(gone > 1000);
    const auto noted = e.query<int>("aggregate_all(count, gone(_), N)").first();
    BOOST_TEST(noted.value_or(0) > 1000);
  }
  BOOST_TEST(gone == 5000);
}

BOOST_AUTO_TEST_CASE(a_null_text_is_a_misuse) {
  Engine e;
  const char* none = nullptr;
  BOOST_CHECK_THROW(e.run("atom(_1)", none), Misuse);
  BOOST_CHECK_THROW(term("f", none), Misuse);
  e.define("nothing/1", [none] { return none; });
  BOOST_CHECK_THROW(e.run("nothing(_)"), Misuse);
}

BOOST_AUTO_TEST_CASE(a_host_predicate_may_be_in_a_module) {
  Engine e;
  e.define("db:f/1", [](int n) { return n == 1; });
  BOOST_TEST(answers(e, "db:f(1), \\+ db:f(2)") == "true");
  BOOST_TEST(ending(e, "f(1)") == "existence_error(procedure,f/1)");
}

BOOST_AUTO_TEST_CASE(a_handle_of_another_type_is_called_that) {
  Engine e;
  e.define("use/1", [](const std::shared_ptr<double>&) {});
  BOOST_CHECK_EXCEPTION(e.run("use(_1)", std::make_shared<int>(1)), Error, [](const Error& error) {
    return std::string_view(error.what()).find("another type") != std::string_view::npos;
  });
}

BOOST_AUTO_TEST_CASE(a_lambda_does_not_copy_what_is_ground) {
  Engine e;
  const auto cost = [&](int length) {
    const std::uint64_t before = e.inferences();
    e.run("numlist(1, _1, L), maplist([_]>>(L = [_|_]), L)", length);
    return e.inferences() - before;
  };
  cost(1);
  BOOST_TEST(cost(20'000) < 15 * cost(2000));
}

BOOST_AUTO_TEST_CASE(programs_do_not_see_the_names_of_the_system) {
  Engine e;
  BOOST_TEST(ending(e, "'$cut'(1)") == "existence_error(procedure,'$cut'/1)");
  BOOST_TEST(ending(e, "'$call_body'(true, user, 1)") ==
             "existence_error(procedure,'$call_body'/3)");
  for (const std::int64_t level : {-1LL, 0LL, 8LL, 1LL << 40})
    e.run("(system:'$cut'(_1) -> true ; true), \\+ \\+ system:'$call_body'(!, user, _1)", level);
}

BOOST_AUTO_TEST_SUITE_END()
