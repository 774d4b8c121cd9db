// Boost's assertions are not thread-safe, so the threads return values and the main one checks.
#include <future>
#include <thread>

#include "tests/unit/api_support.hpp"

using namespace std::chrono_literals;

namespace {

template <class Work>
void on_four_threads(Work work) {
  std::vector<std::future<bool>> results;
  results.reserve(4);
  for (int n = 0; n < 4; ++n) results.push_back(std::async(std::launch::async, work, n));
  for (std::future<bool>& result : results) BOOST_TEST(result.get());
}

}  // namespace

BOOST_AUTO_TEST_SUITE(threads)

BOOST_AUTO_TEST_CASE(engines_share_nothing) {
  on_four_threads([](int id) {
    mgu::Engine e({.memory = 32 << 20});
    e.define("id/1", [id] { return id; });
    e.consult_text(":- id(I), P is 700 + I, op(P, xfx, mine), nb_setval(id, I), assertz(me(I)).");
    e.run("forall(between(1, 2000, N), (format(atom(A), '~w ~2f', [N, N]), assertz(seen(A))))");
    e.run("setof(A, seen(A), As), length(As, 2000), random(_), dif(X, a), X is 3 ** 500");
    return e
        .query("findall(I, me(I), [_1]), nb_getval(id, _1), current_op(_2, _, mine)", id, 700 + id)
        .exists();
  });
}

// Together they grow its selectors, build its indexes, and take and leave its detours.
BOOST_AUTO_TEST_CASE(engines_share_an_image) {
  std::atomic<int> calls = 0;
  mgu::Engine loader({.memory = 32 << 20});
  loader.define("count/0", [&calls] { ++calls; });
  loader.consult_text(R"(
    :- dynamic context/1, row/3.
    :- multifile kind/2.
    :- forall(between(1, 2000, N), (M is N mod 50, assertz(row(N, M, f(N))))).
    kind(a, 1).  kind(b, 2).  kind(f(X), X).  kind([], 0).  kind([X|_], X).
    sign(X, minus) :- X < 0.  sign(0, zero).  sign(X, plus) :- X > 0.
    request(N, Kinds) :-
        context(N), count, sign(N, plus), kind(f(N), N), kind(b, 2), once(kind(_, 0)),
        row(N, M, _), once(row(_, M, _)), row(_, _, f(N)), aggregate_all(count, kind(_, _), Kinds).
  )");
  const mgu::Image image = loader.image();
  on_four_threads([&](int id) {
    mgu::Engine e(image);
    const auto request = e.prepare<int>("request(_1, Kinds)");
    bool right = true;
    for (int n = 1; n <= 200; ++n, e.reset()) {
      const bool adds_a_kind = n % 16 == id;
      e.assertz(mgu::term("context", n));
      if (adds_a_kind) e.consult_text("kind(c, 3).");
      right = right && request(n).first() == (adds_a_kind ? 6 : 5);
      right = right && e.query("retract(row(_1, _, _)), \\+ request(_1, _)", n).exists();
      right = right && mgu::Engine(image).query("row(_1, _, _), \\+ context(_)", n).exists();
    }
    return right;
  });
  BOOST_TEST(calls == 4 * 200 * 2);
}

BOOST_AUTO_TEST_CASE(an_engine_and_its_query_move_between_threads) {
  mgu::Engine e({.memory = 32 << 20});
  auto query = e.query<int>("between(1, inf, N)");
  for (int n = 1; n <= 4; ++n) {
    auto advance = [&, moved = std::move(e)]() mutable {
      query.step();
      moved.assertz(mgu::term("got", query.current()));
      return std::move(moved);
    };
    e = std::async(std::launch::async, std::move(advance)).get();
  }
  BOOST_TEST(mgu::test::answers(e, "findall(_N, got(_N), L)") == "L = [1,2,3,4]");
}

BOOST_AUTO_TEST_CASE(terms_are_shared) {
  const mgu::Term x = mgu::var();
  const mgu::Term shared = mgu::term("f", x, mgu::parse("g([1, 2], h)"), std::make_shared<int>(1));
  on_four_threads([&](int id) {
    mgu::Engine e({.memory = 32 << 20});
    bool same = true;
    for (int n = 0; n < 200; ++n) {
      const mgu::Term bound = mgu::unify(x, mgu::to_term(id)).value().apply(shared);
      same = same && e.query<mgu::Term>("_1 = _2, X = _1", shared, bound).first() == bound;
      same = same && mgu::test::text_of(shared[1]) == "g([1,2],h)";
    }
    return same;
  });
}

BOOST_AUTO_TEST_CASE(another_thread_cancels) {
  const std::string user = "ann";
  for (const char* search :
       {"search(_) :- started, repeat, catch(fail, _, true).",
        "search(_) :- started, X is 7 ** 40000000, X > 0.", "search(_) :- started, sleep(100)."}) {
    mgu::Engine e;
    std::promise<void> started;
    e.define("started/0", [&] { started.set_value(); });
    e.consult_text(search);
    mgu::StopSource cancel;
    [[maybe_unused]] const auto canceller =
        std::async(std::launch::async, [&, signal = started.get_future()] {
          signal.wait();
          std::this_thread::sleep_for(2ms);
          cancel.request_stop();
        });
    const std::string end = mgu::test::ending([&] {
      bool found =
          e.query("search(_1)", user).limit({.time = 20s, .stop = cancel.get_token()}).exists();
      BOOST_ERROR("it returned " << found);
    });
    BOOST_TEST(end == "stopped: cancelled");
    BOOST_TEST(e.query("true").exists());
  }
}

BOOST_AUTO_TEST_CASE(time_runs_only_while_the_query_does) {
  mgu::Engine e({.memory = 32 << 20});
  auto query = e.query("between(1, 2, _)").limit({.time = 300ms});
  BOOST_TEST((query.step() == mgu::Step::answer));
  std::this_thread::sleep_for(350ms);
  BOOST_TEST((query.step() == mgu::Step::answer));
}

BOOST_AUTO_TEST_SUITE_END()
