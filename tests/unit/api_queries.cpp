// Engines, loading, queries, errors, limits and pausing.
#include "tests/unit/api_support.hpp"

using namespace std::chrono_literals;
using mgu::test::answers;
using mgu::test::ending;
using mgu::test::printed_by;

BOOST_AUTO_TEST_SUITE(api_queries)

static_assert(std::ranges::input_range<mgu::Query<int>> && std::movable<mgu::Query<int>>);
static_assert(!std::is_copy_constructible_v<mgu::Query<int>>);
static_assert(sizeof(mgu::Query<int>) == sizeof(void*) && sizeof(mgu::Term) == sizeof(void*));
static_assert(std::derived_from<mgu::Error, std::exception> &&
              std::derived_from<mgu::Stopped, std::exception> &&
              std::derived_from<mgu::LoadError, std::exception> &&
              std::derived_from<mgu::Misuse, std::exception>);

BOOST_AUTO_TEST_CASE(making_an_engine_and_loading) {
  const mgu::test::ScratchFolder folder;
  std::string log;
  const std::string user = "ann";
  std::vector<std::string> shown;
  const auto show = [&](const std::string& source, std::size_t line, std::size_t column,
                        const std::string& message) {
    BOOST_TEST((column > 0 && !message.empty()));
    shown.push_back(source + ':' + std::to_string(line));
  };
  const auto may_read = [&] {
    mgu::Engine e({.memory = 64 << 20,
                   .limits = {.inferences = 1'000'000, .time = 50s},
                   .allow = mgu::Allow::none,
                   .output = [&](std::string_view s) { log += s; }});
    e.consult_text("allow(U, A) :- role(U, R), grant(R, A).", "policy");
    try {
      for (const mgu::Diagnostic& w : e.consult_file("rules.pl")) std::cerr << w << '\n';
    } catch (const mgu::LoadError& x) {
      for (auto& d : x.diagnostics()) show(d.source, d.line, d.column, d.message);
    }
    e.assertz(mgu::term("role", user, "admin"));
    e.run("catch(allow(ann, read), _, fail) -> write(yes) ; write(no)");
  };
  folder.write("rules.pl", "grant(admin, read).\nodd(Single).\n");
  BOOST_TEST(printed_by(may_read).starts_with("rules.pl:2:"));
  folder.write("rules.pl", "grant(admin, read).\nbad(.\ngood.\nworse ).\n");
  BOOST_TEST(printed_by(may_read) == "");
  BOOST_TEST(log == "yesno");
  BOOST_TEST((shown == std::vector<std::string>{"rules.pl:2", "rules.pl:4"}));
}

BOOST_AUTO_TEST_CASE(a_failed_load_leaves_the_earlier_version) {
  mgu::Engine e;
  e.consult_text(":- op(700, xfx, likes). p(0). old.", "s");
  e.consult_text("p(1). p(a likes b).", "s");
  BOOST_TEST(ending(e, "old") == "existence_error(procedure,old/0)");
  BOOST_CHECK_THROW(e.consult_text(":- op(0, xfx, likes), op(200, xfy, new_op).\n"
                                   ":- set_prolog_flag(double_quotes, atom).\n"
                                   ":- assertz(done(1)).\np(2). q(1). p(.",
                                   "s"),
                    mgu::LoadError);
  BOOST_TEST(answers(e, "p(X)") == "X = 1 ; X = (a likes b)");
  BOOST_TEST(ending(e, "q(_)") == "existence_error(procedure,q/1)");
  BOOST_TEST(answers(e, "current_op(_, _, new_op) ; atom(\"a\")") == "false");
  BOOST_TEST(answers(e, "done(X)") == "X = 1");
  for (const char* text : {"p(3). :- throw(oops).", "p(3). atom(_).", "p(3). p('\xff')."})
    BOOST_CHECK_THROW(e.consult_text(text, "s"), mgu::LoadError);
  BOOST_CHECK_THROW(e.consult_file("no/such/file.pl"), mgu::LoadError);
  BOOST_TEST(answers(e, "p(3)") == "false");

  const auto errors = e.consult_text("p(4). p(. p(5).", "s", {.keep_going = true});
  BOOST_TEST(errors.size() == 1U);
  BOOST_TEST(answers(e, "p(X)") == "X = 4 ; X = 5");
}

BOOST_AUTO_TEST_CASE(a_stopped_load_is_rolled_back) {
  mgu::Engine e({.limits = {.inferences = 10'000}});
  e.consult_text("p(1).", "s");
  BOOST_TEST(ending([&] { e.consult_text("p(2). :- repeat, fail.", "s"); }) ==
             "stopped: inferences");
  BOOST_TEST(ending([&] { e.consult_text("p(3). :- halt.", "s"); }) == "stopped: halt");
  BOOST_TEST(answers(e, "p(X)") == "X = 1");
}

BOOST_AUTO_TEST_CASE(options) {
  std::string errors;
  std::string input = "hello(world).\n";
  mgu::Engine e({.errors = [&](std::string_view s) { errors += s; },
                 .input = [&] { return std::exchange(input, ""); },
                 .iso = true,
                 .occurs_check = true});
  BOOST_TEST(answers(e, "read(X), read(Y)") == "X = hello(world), Y = end_of_file");
  e.run("write(user_error, oops)");
  BOOST_TEST(errors == "oops");
  BOOST_TEST(answers(e, "X = f(X)") == "false");
  BOOST_TEST(answers(e, "X is 4 / 2") == "X = 2.0");
  BOOST_TEST(mgu::Options().memory == std::size_t{1} << 30U);

  mgu::Engine quiet;
  BOOST_TEST(printed_by([&] { quiet.run("write(a), write(user_error, b), read(end_of_file)"); }) ==
             "");
  e.run("assertz(mine), op(700, xfx, ours)");
  BOOST_TEST(answers(quiet, "current_predicate(mine/0) ; current_op(_, _, ours)") == "false");
}

BOOST_AUTO_TEST_CASE(the_sandbox_is_enforced_where_a_capability_is_used) {
  const mgu::test::ScratchFolder folder;
  folder.write("data.pl", "datum(1).\n");
  mgu::Engine e;
  for (const char* goal :
       {"open('data.pl', read, _, [])", "open(out, write, _)", "open('data.pl', append, _)",
        "G = open(out, write, _), call(G)", "G =.. [open, 'data.pl', read, _], G",
        "call(open, out, write, _)", "system:open(out, write, _)", "consult(data)", "[data]",
        "ensure_loaded(data)", "use_module(data)", "see('data.pl')", "tell(out)",
        "exists_file('data.pl')", "delete_file('data.pl')", "getenv('PATH', _)",
        "assertz((sly :- open(out, write, _))), sly", "maplist(open(out), [write], _)"}) {
    BOOST_TEST(ending(e, goal).starts_with("permission_error(access,sandboxed,"),
               goal << ": " << ending(e, goal));
  }
  BOOST_CHECK_THROW(e.consult_text(":- include(data).", "s"), mgu::LoadError);
  BOOST_TEST(!std::filesystem::exists("out"));
  e.consult_text(":- use_module(library(assoc)).", "s");
  e.consult_file("data.pl");
  BOOST_TEST(answers(e, "datum(X), list_to_assoc([X-a], _)") == "X = 1");

  mgu::Engine reader({.allow = mgu::Allow::read_files});
  BOOST_TEST(ending(reader, "consult(data), datum(1)") == "returns");
  BOOST_TEST(ending(reader, "open(out, write, _)") == "permission_error(access,sandboxed,out)");
  mgu::Engine writer({.allow = mgu::Allow::write_files | mgu::Allow::os});
  BOOST_TEST(ending(writer, "open(out, write, S), close(S), getenv('PATH', _)") == "returns");
  BOOST_TEST(ending(writer, "open(out, read, _)") == "permission_error(access,sandboxed,out)");
}

BOOST_AUTO_TEST_CASE(queries) {
  mgu::Engine e;
  e.consult_text(
      ":- dynamic role/2. role(ann, x). allow(ann, read). age(ann, 41).\n"
      "access(ann, a, 1). access(ann, b, 4). access(ann, _, _) :- throw(too_far).");
  const std::string user = "ann";
  bool ok = e.query("allow(_1, _2)", user, "read").exists();
  std::optional<int> age = e.query<int>("age(_1, Years)", user).first();
  for (auto [doc, level] : e.query<std::string, int>("access(_1, Doc, Level)", user))
    if (level > 3) break;
  e.run("retractall(role(_1, _))", user);
  BOOST_TEST((ok && age == 41 && !e.query<int>("age(bob, Years)").first()));
  BOOST_TEST(answers(e, "role(_, _)") == "false");
  BOOST_CHECK_THROW(e.run("fail"), mgu::Error);

  e.run("forall(member(R, [a, b, c]), assertz(role(ann, R))), assertz((role(_, _) :- throw(far)))");
  const std::string line = "member(X-_Y, [1-2, f('A')-4]), Z = z.";
  const std::string text = printed_by([&] {
    auto roles = e.prepare<std::string>("role(_1, Role)");
    for (std::string r : roles(user) | std::views::take(3)) std::cout << r << '\n';

    for (const mgu::Answer& a : e.query(mgu::runtime(line)))
      for (auto& [name, value] : a) std::cout << name << " = " << value << '\n';
  });
  BOOST_TEST(text == "a\nb\nc\nX = 1\nZ = z\nX = f('A')\nZ = z\n");
  const mgu::Answer answer = e.query("B = 1, A = 2").first().value();
  BOOST_TEST(answer["A"].as<int>() == 2);
  BOOST_CHECK_THROW(answer["C"], mgu::Misuse);
  BOOST_TEST((e.query<int, int>("B = 1, A = 2").first() == std::tuple(1, 2)));
}

BOOST_AUTO_TEST_CASE(parameters_are_values_and_are_copied) {
  mgu::Engine e;
  std::string text = "a), halt, (X";
  auto query = e.query<std::string>("X = _1", text);
  text.assign(100, '?');
  BOOST_TEST(query.first().value() == "a), halt, (X");
  BOOST_TEST(e.query<int>("X is _2 - _1 * _1", 3, 10).first().value() == 1);
  BOOST_TEST(e.query<int>("X is _1+_2+_3+_4+_5+_6+_7+_8+_9+_10", 1, 2, 3, 4, 5, 6, 7, 8, 9, 10)
                 .first()
                 .value() == 55);
  const mgu::Term v = mgu::var();
  BOOST_TEST(e.query<mgu::Term>("_1 == _2, X = f(_1)", v, v).first().value() == mgu::term("f", v));
  BOOST_TEST(e.prepare<>("_1")(mgu::parse("member(X, [1, 2]), X > 1")).exists());
  BOOST_TEST(std::ranges::distance(e.prepare<int>("member(X, [1, 2]), !")()) == 1);
}

BOOST_AUTO_TEST_CASE(misuses) {
  mgu::Engine e;
  BOOST_CHECK_THROW(e.query("p(_1, _2)", 1).exists(), mgu::Misuse);
  BOOST_CHECK_THROW(e.run("true", 1), mgu::Misuse);
  BOOST_CHECK_THROW(e.query<int>("X = Y").exists(), mgu::Misuse);
  BOOST_CHECK_THROW(e.prepare<int>("true"), mgu::Misuse);
  BOOST_CHECK_THROW(e.prepare<int>("X = _1")().exists(), mgu::Misuse);
  BOOST_CHECK_THROW(e.query<int>("X = 1").current(), mgu::Misuse);
  BOOST_CHECK_THROW(e.prepare<>("p("), mgu::Error);
  BOOST_TEST(ending([&] { e.prepare<>("true, 1"); }) == "type_error(callable,(true,1))");
  BOOST_TEST(ending([&] { e.assertz(mgu::parse("atom(a)")); }).starts_with("permission_error("));
  BOOST_TEST(ending([&] { e.assertz(mgu::var()); }) == "instantiation_error");
  mgu::Engine* self = nullptr;
  mgu::Engine nosy({.output = [&](std::string_view) { self->run("true"); }});
  self = &nosy;
  BOOST_TEST(ending(nosy, "write(a)") == "misuse");
  BOOST_TEST(ending(nosy, "true") == "returns");
}

BOOST_AUTO_TEST_CASE(open_queries_are_independent) {
  mgu::Engine e;
  e.run("assertz(p(1)), assertz(p(2))");
  auto p = e.prepare<int>("p(X)");
  auto early = p();
  BOOST_TEST((early.step() == mgu::Step::answer));
  e.run("retract(p(2)), assertz(p(3))");
  auto late = p();
  BOOST_TEST((late.step() == mgu::Step::answer && late.step() == mgu::Step::answer));
  BOOST_TEST((early.step() == mgu::Step::answer));
  BOOST_TEST((early.current() == 2 && late.current() == 3));
  BOOST_TEST((early.step() == mgu::Step::done && early.step() == mgu::Step::done));
  {
    auto cut = e.query("setup_call_cleanup(true, p(_), assertz(cleaned))");
    BOOST_TEST((cut.step() == mgu::Step::answer));
    BOOST_TEST(answers(e, "current_predicate(cleaned/0)") == "false");
  }
  BOOST_TEST(answers(e, "cleaned") == "true");
}

BOOST_AUTO_TEST_CASE(destruction_order_never_matters) {
  std::array order = {0, 1, 2};
  do {
    std::optional<mgu::Engine> e(std::in_place);
    e->consult_text("p(1). p(2).");
    std::optional prepared = e->prepare<int>("p(X)");
    std::optional query = (*prepared)();
    for (const int victim : order) {
      if (victim == 0) e.reset();
      if (victim == 1) prepared.reset();
      if (victim == 2) query.reset();
      if (query) BOOST_TEST((query->step() == mgu::Step::answer));
      if (prepared) BOOST_TEST((*prepared)().first().value() == 1);
    }
  } while (std::ranges::next_permutation(order).found);
}

BOOST_AUTO_TEST_CASE(errors) {
  mgu::Engine e;
  std::optional<mgu::Stopped::Reason> reported;
  const auto report = [&](mgu::Stopped::Reason reason) { reported = reason; };
  const auto attempt = [&] {
    try {
      e.run("atom_length(_, _)");
    } catch (const mgu::Error& x) {
      std::cerr << x.term();
    } catch (const mgu::Stopped& x) {
      report(x.reason());
    }
  };
  BOOST_TEST(printed_by(attempt).starts_with("error(instantiation_error,"));
  e = mgu::Engine({.limits = {.inferences = 0}});
  attempt();
  BOOST_TEST((reported == mgu::Stopped::Reason::inferences));

  e = mgu::Engine();
  BOOST_TEST(ending(e, "p(").starts_with("syntax_error("));
  BOOST_TEST(ending(e, "p('\xc3')") == "representation_error(character)");
  BOOST_TEST(ending(e, "throw(mine(1))") == "mine(1)");
  BOOST_CHECK_THROW(e.run("X = f(X), throw(X)"), mgu::Error);
  BOOST_CHECK_EXCEPTION(e.run("catch(halt(3), _, true)"), mgu::Stopped,
                        [](const mgu::Stopped& stop) { return stop.status() == 3; });
  BOOST_TEST(answers(e, "X = 1") == "X = 1");
}

BOOST_AUTO_TEST_CASE(a_stop_cannot_be_caught_and_is_not_failure) {
  mgu::Engine e({.limits = {.inferences = 5000}});
  e.consult_text("spin :- spin.");
  for (const char* goal :
       {"\\+ spin", "catch(spin, _, true)", "findall(_, spin, _)", "spin ; true", "repeat, fail",
        "between(1, inf, _), fail", "length(_, _), fail", "setup_call_cleanup(true, spin, spin)",
        "freeze(X, spin), X = 1", "G = (true, G), G ; true"}) {
    const std::string end = ending(e, goal);
    BOOST_TEST((end == "stopped: inferences" || (goal[0] == 'G' && end != "returns")),
               goal << ": " << end);
  }
  BOOST_TEST(e.query("between(1, 20000, X), X = 20000").limit({}).exists());
  BOOST_CHECK_THROW(static_cast<void>(std::ranges::distance(e.query("between(1, 20000, _)"))),
                    mgu::Stopped);
  BOOST_TEST(e.query("setup_call_cleanup(true, member(_, [1, 2]), spin)").exists());
}

// Left alone, each of these would take many times its limit, and some would take hours.
BOOST_AUTO_TEST_CASE(long_built_ins_check_the_time) {
  mgu::Engine e({.limits = {.time = 20ms}, .input = [] { return std::string(4096, ' '); }});
  e.consult_text("dag(0, 1) :- !. dag(N, T + T) :- M is N - 1, dag(M, T).");
  for (const char* goal :
       {"_ is 7 ** 40000000", "numlist(1, 50000, L), repeat, sort(0, @>=, L, _), fail",
        "format(atom(A), '~*c', [1000000, 0'é]), repeat, atom_length(A, _), fail", "read(_)",
        "dag(60, T), write(T)", "sleep(100)"}) {
    BOOST_TEST(ending(e, goal) == "stopped: time", goal << ": " << ending(e, goal));
  }
}

BOOST_AUTO_TEST_CASE(memory_is_capped_and_comes_back) {
  constexpr std::size_t cap = 4 << 20;
  mgu::Engine e({.memory = cap});
  e.consult_text(
      "deep(N) :- M is N + 1, deep(M), true(M). true(_). wide(L) :- wide([L|L]).\n"
      "long(A) :- atom_concat(A, A, B), long(B). :- dynamic fact/1.");
  for (const char* goal : {"deep(0)", "wide([])", "long(a)", "findall(X, between(1, inf, X), _)",
                           "length(_, 100000000)", "_ is 1 << (1 << 30)",
                           "between(1, inf, X), assertz(fact(X)), fail"}) {
    BOOST_TEST(ending(e, goal) == "resource_error(memory)", goal << ": " << ending(e, goal));
    BOOST_TEST(e.memory_used() < cap + cap / 8);
    BOOST_TEST(ending(e, "retractall(fact(_))") == "returns", goal);
    BOOST_TEST(ending(e, "length(L, 50000), atom_length(abc, _), L = [_|_]") == "returns", goal);
  }
  BOOST_TEST(answers(e, "catch(deep(0), error(E, _), true)") == "E = resource_error(memory)");
  BOOST_TEST(ending([&] { e.run("atom(_1)", std::string(cap, 'x')); }) == "resource_error(memory)");
  for (const char letter : std::string("abcdef"))
    BOOST_TEST(ending([&] { e.run("atom(_1)", std::string(cap / 2, letter)); }) == "returns");
  for (int n = 0; n < 20'000; ++n) e.run("atom(_1)", std::string(500, 'x') + std::to_string(n));
  for (int n = 0; n < 5'000; ++n)
    e.prepare<>(mgu::runtime("_ = " + std::string(900, 'x') + std::to_string(n)));
}

BOOST_AUTO_TEST_CASE(an_engine_with_too_little_memory_says_so) {
  for (const std::size_t memory : {0, 1000, 30'000, 60'000, 100'000}) {
    mgu::Engine e({.memory = memory});
    BOOST_TEST(ending(e, "numlist(1, 100000, L), L = [_|_]") == "resource_error(memory)");
  }
}

BOOST_AUTO_TEST_CASE(pausing) {
  mgu::Engine e({.limits = {.inferences = 100}});
  e.consult_text(
      "count(0) :- !. count(N) :- M is N - 1, count(M).\n"
      "next_move(N, point(N, Y)) :- findall(Y, (member(Y, [1, 2]), count(5000)), Ys), member(Y, "
      "Ys).");
  const int npc = 7;
  std::vector<Point> moves;
  const auto go = [&](Point to) { moves.push_back(to); };
  const auto frames_to_finish = [&] {
    auto plan = e.query<Point>("next_move(_1, To)", npc).limit({});
    int frames = 0;
    for (; plan.may_have_more(); ++frames) {
      switch (plan.step({.inferences = 2000})) {
        case mgu::Step::answer: go(plan.current()); break;
        case mgu::Step::paused: break;  // NOLINT(bugprone-branch-clone): as a host writes it
        case mgu::Step::done: break;
      }
    }
    return frames;
  };
  BOOST_TEST(e.query("member(_, [1])").limit({}).exists());
  const int frames = frames_to_finish();
  BOOST_TEST((moves == std::vector<Point>{{7, 1}, {7, 2}}));
  BOOST_TEST((frames >= 6 && frames == frames_to_finish()));

  auto limited = e.query("count(5000)");
  BOOST_TEST((limited.step({.inferences = 60}) == mgu::Step::paused));
  BOOST_CHECK_THROW(limited.step({.inferences = 60}), mgu::Stopped);
  BOOST_TEST((limited.step() == mgu::Step::done));
  BOOST_CHECK_THROW(limited.exists(), mgu::Stopped);
  auto endless = e.query("repeat, fail").limit({});
  BOOST_TEST((endless.step({.time = 1ms}) == mgu::Step::paused));
}

BOOST_AUTO_TEST_CASE(a_prepared_goal_that_breaks_its_guard_is_named_as_a_call) {
  mgu::Engine e;
  BOOST_CHECK_EXCEPTION(e.prepare("$, fail")().exists(), mgu::Error, [](const mgu::Error& error) {
    return error.term()[0] == mgu::parse("determinism_error(call/1, det, fail, guard)");
  });
}

BOOST_AUTO_TEST_CASE(pausing_at_every_inference_changes_nothing) {
  mgu::Engine e;
  auto query = e.query<std::vector<int>>(
      "dif(_X, 2), catch((member(_Y, [1, 2]), throw(_Y)), _Z, true), "
      "setof(_X, (member(_X, [3, 2, _Z]), \\+ _X = 4), L)");
  mgu::Step step = mgu::Step::paused;
  int steps = 0;
  for (; step == mgu::Step::paused; ++steps) step = query.step({.inferences = 1});
  BOOST_TEST((steps > 10 && query.current() == std::vector{1, 3}));
}

BOOST_AUTO_TEST_CASE(a_library_that_is_stopped_while_it_loads_can_load_again) {
  mgu::Engine e;
  mgu::StopSource cancel;
  e.define("cancel/0", [&] { cancel.request_stop(); });
  for (std::uint64_t most = 0; most < 8; ++most) {
    BOOST_CHECK_THROW(
        e.query("sum_list([1, 2], _), repeat, fail").limit({.inferences = most}).exists(),
        mgu::Stopped);
  }
  BOOST_CHECK_THROW(e.query("cancel, empty_assoc(_)").limit({.stop = cancel.get_token()}).exists(),
                    mgu::Stopped);
  BOOST_TEST(answers(e, "sum_list([1, 2], X), empty_assoc(_)") == "X = 3");
}

BOOST_AUTO_TEST_CASE(explanations) {
  mgu::Engine e;
  e.consult_text("allow(U) :- role(U, admin). role(ann, admin). role(bob, guest).");
  BOOST_TEST(e.why("allow(_1)", "ann").value().text.find("role(ann,") != std::string::npos);
  BOOST_TEST(e.why_not("allow(_1)", "bob").value().text.find("role(bob,") != std::string::npos);
  BOOST_TEST((!e.why("allow(_1)", "bob") && !e.why_not("allow(_1)", "ann")));
}

BOOST_AUTO_TEST_SUITE_END()
