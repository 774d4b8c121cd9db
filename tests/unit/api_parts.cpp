// The parts `tabling` and `native`, with all else that a host can do to an engine.
#include <sys/wait.h>
#include <unistd.h>

#include <boost/test/unit_test.hpp>
#include <fstream>
#include <thread>

#include "tests/support/harness.hpp"

using mgu::Engine;
using mgu::Step;
using mgu::test::Session;
using mgu::test::setting;
using mgu::test::source_path;

namespace {

constexpr const char* closure = R"(
  :- dynamic edge/2 as incremental, colour/1 as incremental.
  :- table (path/2, hue/1) as incremental.
  path(X, Y) :- flag(runs, N, N + 1), fail, X = Y.
  path(X, Y) :- path(X, Z), edge(Z, Y).
  path(X, Y) :- edge(X, Y).
  hue(C) :- flag(runs, N, N + 1), colour(C).
  colour(red).
  :- forall(between(1, 300, N), ( M is N mod 300 + 1, assertz(edge(N, M)) )).
  reached(Count) :- aggregate_all(count, path(1, _), Count).
)";

constexpr const char* counting = R"(
  step(X, Y) :- Y is X + 1.
  count(N, N, Sum, Sum) :- !.
  count(N, Last, Sum0, Sum) :- step(Sum0, Sum1), M is N + 1, count(M, Last, Sum1, Sum).
  count(Last, Sum) :- count(0, Last, 0, Sum).
)";

int one(Engine& engine, const char* goal) {
  return engine.query<int>(mgu::verbatim(goal)).first().value();
}

int blocks_of(Engine& engine) { return one(engine, "system:'$native_blocks'(N)"); }

bool has_native_code() { return Engine::minimal().use(mgu::parts::native()); }
auto only_if_native() {
  return boost::unit_test::precondition([](auto) { return has_native_code(); });
}

Engine native_engine(mgu::Options options = {}) {
  Engine engine(std::move(options));
  engine.use(mgu::parts::native());
  engine.consult_text(counting, "counting");
  return engine;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(api_parts)
BOOST_AUTO_TEST_SUITE(tabling)

BOOST_AUTO_TEST_CASE(random_programs_have_their_well_founded_models) {
  Session session;
  session.engine.consult_file(source_path("tests/properties/tabling.pl"));
  const std::size_t first = setting("MGU_SEED", 1);
  const std::size_t last = first + setting("MGU_ROUNDS", 30);
  BOOST_TEST(session.engine.query("tables_agree(_1, _2)", first, last).exists(), session.output);
}

BOOST_AUTO_TEST_CASE(the_host_s_updates_keep_tables_true) {
  Engine engine;
  engine.consult_text(closure);
  BOOST_TEST(one(engine, "reached(N)") == 300);
  engine.assertz(mgu::term("edge", 7, 1000));
  BOOST_TEST(one(engine, "reached(N)") == 301);
  engine.run("retract(edge(10, 11))");
  BOOST_TEST(one(engine, "reached(N)") == 10);
}

BOOST_AUTO_TEST_CASE(reloading_drops_what_it_outdates) {
  Engine engine;
  engine.consult_text(":- table t/1. t(X) :- s(X) ; d(X). :- dynamic d/1.", "rules");
  engine.consult_text("s(1).", "static");
  engine.consult_text("d(10).", "dynamic");
  const char* const sum = "aggregate_all(sum(_X), t(_X), N)";
  BOOST_TEST(one(engine, sum) == 11);
  engine.consult_text("other(1).", "unrelated");
  BOOST_TEST(engine.query("current_table(t(_), _)").exists());
  engine.consult_text("s(2).", "static");
  BOOST_TEST(one(engine, sum) == 12);
  engine.consult_text("d(20).", "dynamic");
  BOOST_TEST(one(engine, sum) == 22);
  engine.consult_text("t(5). t(5).", "rules");
  BOOST_TEST(one(engine, sum) == 10);
}

BOOST_AUTO_TEST_CASE(paused_queries_make_their_own_tables) {
  Engine engine;
  engine.consult_text(closure);
  auto first = engine.query<int>("reached(N)");
  auto dropped = engine.query<int>("reached(N)");
  BOOST_TEST((first.step({.inferences = 200}) == Step::paused));
  BOOST_TEST((dropped.step({.inferences = 200}) == Step::paused));
  BOOST_TEST(one(engine, "reached(N)") == 300);
  dropped.close();
  engine.run("abolish_all_tables, garbage_collect");
  while (first.step({.inferences = 7}) == Step::paused) continue;
  BOOST_TEST(first.first().value() == 300);
  BOOST_TEST(!engine.query("current_table(_, _)").exists());
}

BOOST_AUTO_TEST_CASE(a_reader_keeps_its_answers_through_changes) {
  Engine engine;
  engine.consult_text(closure);
  int count = 0;
  for (const int node : engine.query<int>("path(1, Y)")) {
    engine.run("retractall(edge(_1, _)), abolish_all_tables, forall(path(1, _), true)", node);
    ++count;
  }
  BOOST_TEST(count == 300);
}

BOOST_AUTO_TEST_CASE(endless_tables_meet_the_limits_and_leave_nothing) {
  Engine engine({.memory = 8 << 20});
  engine.consult_text(R"(
    :- table nat/1, deeper/1, term/1.
    nat(0). nat(N) :- nat(M), N is M + 1.
    deeper(N) :- M is N + 1, deeper(M).
    term(z). term(s(T)) :- term(T).
  )");
  for (const char* const name : {"nat", "term", "deeper"}) {
    const mgu::Term goal = engine.parse(std::string(name) + (name[0] == 'd' ? "(0)" : "(_)"));
    BOOST_TEST(
        engine.query("catch((_1, fail), error(resource_error(memory), _), true)", goal).exists());
    BOOST_CHECK_THROW(engine.query("_1", goal).limit({.inferences = 5000}).exists(), mgu::Stopped);
    BOOST_TEST(!engine.query("current_table(_, _)").exists());
    BOOST_TEST(engine.memory_used() < 2U << 20U);
  }
}

BOOST_AUTO_TEST_CASE(memory_is_flat_under_updates) {
  Engine engine({.memory = 8 << 20});
  engine.consult_text(R"(
    :- dynamic item/2 as incremental.
    :- table (value/2, kept/1) as incremental.
    value(Key, wrapped(Value)) :- item(Key, Value).
    kept(List) :- numlist(1, 100, List).
  )");
  engine.run(R"(
    kept(_List),
    forall(between(1, 30000, _N),
           ( assertz(item(key(_N), [_N, _N])), value(key(_N), wrapped([_N, _N])), retract(item(_, _)) )),
    current_table(kept(_), _), kept(_List)
  )");
  BOOST_TEST(engine.memory_used() < 3U << 20U);
}

BOOST_AUTO_TEST_CASE(an_image_shares_its_complete_tables) {
  Engine loader;
  loader.consult_text(closure);
  loader.run("reached(_), hue(_), flag(runs, _, 0)");
  Engine engine(loader.image());
  for (int request = 0; request < 2; ++request) {
    BOOST_TEST(one(engine, "reached(N), hue(_)") == 300);
    BOOST_TEST(one(engine, "flag(runs, N, N)") == 0);
    engine.assertz(mgu::term("edge", 7, 1000));
    BOOST_TEST(one(engine, "reached(N), hue(_)") == 301);
    BOOST_TEST(one(engine, "flag(runs, N, N)") == 1);
    BOOST_TEST(one(loader, "reached(N)") == 300);
    Engine grandchild(engine.image());
    BOOST_TEST(one(grandchild, "reached(N), hue(_)") == 301);
    BOOST_TEST(one(grandchild, "flag(runs, N, N)") == 1);
    engine.reset();
  }
}

BOOST_AUTO_TEST_CASE(an_undefined_answer_is_never_a_plain_yes) {
  for (const bool marks : {false, true}) {
    Engine engine({.marks_undefined = marks});
    engine.consult_text(":- table liar/1. liar(1) :- tnot(liar(1)).");
    BOOST_CHECK_THROW(engine.query("liar(1)").exists(), mgu::Error);
    BOOST_CHECK_THROW(engine.run("liar(1)"), mgu::Error);
    BOOST_CHECK_THROW(engine.query<int>("liar(X)").first(), mgu::Error);
    BOOST_CHECK_THROW(engine.prepare("liar(_1)")(1).exists(), mgu::Error);
    if (marks) {
      BOOST_TEST(engine.query("liar(X)").first().value().pending()[0] == mgu::atom("undefined"));
    } else {
      BOOST_CHECK_THROW(engine.query("liar(X)").first(), mgu::Error);
    }
    BOOST_TEST(engine.query("call_delays(liar(1), _D), _D \\== true").exists());
  }
}

BOOST_AUTO_TEST_SUITE_END()
BOOST_AUTO_TEST_SUITE(native, *only_if_native())

BOOST_AUTO_TEST_CASE(random_programs_run_as_interpreted) {
  const mgu::test::ScratchFolder folder;
  Session session;
  session.engine.use(mgu::parts::native());
  session.engine.consult_file(source_path("tests/differential.pl"));
  session.engine.consult_file(source_path("tests/properties/native.pl"));
  const std::size_t first = setting("MGU_SEED", 1);
  const std::size_t last = first + setting("MGU_ROUNDS", 30);
  BOOST_TEST(session.engine.query("natives_agree(_1, _2)", first, last).exists(), session.output);
  BOOST_TEST(session.engine.query("arithmetic_agrees").exists(), session.output);
  BOOST_TEST(session.engine.query("terms_agree(_1, _2)", first, last).exists(), session.output);
  BOOST_TEST(blocks_of(session.engine) > 1000);
}

BOOST_AUTO_TEST_CASE(atoms_keep_their_order_when_their_indices_are_used_again) {
  Engine engine = native_engine({.memory = 8 << 20});
  engine.consult_text(R"(
    in_order(N) :- M is N * 7919 mod 1000003, format(atom(A), '~|~`0t~d~7+', [M]),
                   compare(First, A, '0500000'), compare(Again, A, '0500000'),
                   compare(Wanted, M, 500000), First-Again == Wanted-Wanted.
  )");
  BOOST_TEST(engine.query("forall(between(1, 60000, N), in_order(N))").exists());
  BOOST_TEST(blocks_of(engine) > 0);
}

BOOST_AUTO_TEST_CASE(only_hot_code_is_translated_and_no_page_is_both_writable_and_executable) {
  Engine engine = native_engine();
  BOOST_TEST(one(engine, "count(100, N)") == 100);
  BOOST_TEST(blocks_of(engine) == 0);
  BOOST_TEST(one(engine, "count(100000, N)") == 100000);
  BOOST_TEST(blocks_of(engine) > 0);
  std::ifstream maps("/proc/self/maps");
  bool has_code = false;
  for (std::string line; std::getline(maps, line);) {
    BOOST_TEST(line.find(" rwx") == std::string::npos, line);
    has_code = has_code || line.find("mgu code") != std::string::npos;
  }
  BOOST_TEST(has_code);
}

BOOST_AUTO_TEST_CASE(limits_and_pauses_come_at_the_same_inferences) {
  const auto slices = [](Engine engine) {
    auto query = engine.query("count(100000, _)");
    int count = 0;
    while (query.step({.inferences = 777}) == Step::paused) ++count;
    BOOST_CHECK_THROW(engine.query("count(-1, _)").limit({.inferences = 500'000}).exists(),
                      mgu::Stopped);
    return std::pair(count, one(engine, "statistics(inferences, N)"));
  };
  Engine interpreted;
  interpreted.consult_text(counting, "counting");
  BOOST_TEST((slices(native_engine()) == slices(std::move(interpreted))));
}

BOOST_AUTO_TEST_CASE(work_with_no_call_is_stopped_at_the_same_inferences) {
  const auto spent = [](Engine engine, const char* goal) {
    engine.consult_file(source_path("tests/no_calls.pl"));
    const std::uint64_t before = engine.inferences();
    BOOST_CHECK_THROW(engine.query(mgu::verbatim(goal)).limit({.inferences = 20'000}).exists(),
                      mgu::Stopped);
    return engine.inferences() - before;
  };
  for (const char* goal : {"branches(a)", "returns(45), fail", "adds(9000, 9000, _), fail"}) {
    BOOST_TEST_INFO_SCOPE(goal);
    Engine interpreted;
    interpreted.consult_text(counting, "counting");
    BOOST_TEST(spent(native_engine(), goal) == spent(std::move(interpreted), goal));
  }
}

BOOST_AUTO_TEST_CASE(a_predicate_can_be_redefined_under_live_frames) {
  Engine engine = native_engine();
  engine.define("reload/0", [&] { engine.consult_text("leaf(2).", "leaf"); });
  engine.consult_text("leaf(1).", "leaf");
  engine.consult_text(R"(
    down(0, 0) :- !, reload.
    down(N, Sum) :- leaf(A), M is N - 1, down(M, Rest), leaf(B), Sum is Rest + A + B.
  )");
  auto paused = engine.query<int>("down(100000, Sum)");
  BOOST_TEST((paused.step({.inferences = 190'000}) == Step::paused));
  BOOST_TEST(blocks_of(engine) > 0);
  BOOST_TEST(paused.first().value() == 300'000);
}

BOOST_AUTO_TEST_CASE(a_host_s_exception_passes_through) {
  Engine engine = native_engine();
  engine.define("check/1", [](int n) {
    if (n == 90'000) throw std::logic_error("the host's own");
  });
  engine.consult_text("loop(N) :- check(N), M is N + 1, loop(M).");
  BOOST_CHECK_THROW(engine.run("loop(0)"), std::logic_error);
  BOOST_TEST(one(engine, "count(10, N)") == 10);
}

BOOST_AUTO_TEST_CASE(code_is_on_the_account_and_is_freed) {
  Engine engine = native_engine({.memory = 16 << 20});
  std::array<std::size_t, 2> peak{};
  for (std::size_t round = 0; round < 40; ++round) {
    engine.consult_text(counting, "counting");
    const int blocks = blocks_of(engine);
    BOOST_TEST(one(engine, "count(50000, N)") == 50000);
    BOOST_TEST(blocks_of(engine) > blocks);
    peak.at(round / 20) = std::max(peak.at(round / 20), engine.memory_used());
  }
  BOOST_TEST(peak[1] <= peak[0] + peak[0] / 4);
  Engine cramped = native_engine({.memory = 1 << 20});
  BOOST_TEST(one(cramped, "count(100000, N)") == 100000);
}

BOOST_AUTO_TEST_CASE(engines_of_an_image_share_its_code_until_they_change_it) {
  const mgu::Image image = native_engine().image();
  std::array<int, 3> sums{};
  std::vector<std::thread> threads;
  threads.reserve(sums.size());
  for (int& sum : sums) {
    threads.emplace_back([&] {
      Engine own(image);
      sum = one(own, "count(200000, N)");
    });
  }
  for (std::thread& thread : threads) thread.join();
  BOOST_TEST(std::ranges::count(sums, 200'000) == 3);

  Engine engine(image);
  BOOST_TEST(one(engine, "count(200000, N)") == 200'000);
  Engine first_of_its_image(native_engine().image());
  BOOST_TEST(one(first_of_its_image, "count(200000, N)") == 200'000);
  BOOST_TEST(blocks_of(engine) < blocks_of(first_of_its_image));
  engine.run("abolish(step/2), assertz((step(_X, _Y) :- _Y is _X + 2))");
  BOOST_TEST(one(engine, "count(200000, N)") == 400'000);
  engine.reset();
  BOOST_TEST(one(engine, "count(200000, N)") == 200'000);
}

BOOST_AUTO_TEST_CASE(a_forked_child_leaves_its_parent_s_code_alone) {
  Engine engine = native_engine();
  engine.consult_text("twice(0) :- !. twice(N) :- step(N, _), M is N - 1, twice(M).");
  BOOST_TEST(one(engine, "count(100000, N)") == 100'000);
  std::array<int, 2> ends{};
  BOOST_REQUIRE(pipe(ends.data()) == 0);
  const pid_t child = fork();
  if (child == 0) {
    char parent_is_done = 0;
    const bool works = read(ends[0], &parent_is_done, 1) == 1 &&
                       engine.query("count(0, 100000, 0.5, 100000.5)").exists();
    _exit(works ? 0 : 1);
  }
  BOOST_TEST(engine.query("twice(100000)").exists());
  BOOST_TEST(write(ends[1], "!", 1) == 1);
  int status = -1;
  waitpid(child, &status, 0);
  BOOST_TEST(status == 0);
  BOOST_TEST(engine.query("twice(100000), count(100000, 100000)").exists());
  for (const int end : ends) close(end);
}

BOOST_AUTO_TEST_SUITE_END()
BOOST_AUTO_TEST_SUITE_END()
