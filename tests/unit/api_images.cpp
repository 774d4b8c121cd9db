// Engines that share an image, and reset().
#include <fstream>
#include <random>

#include "tests/unit/api_support.hpp"

using namespace mgu;
using namespace mgu::test;

namespace {

constexpr std::string_view policy = R"(
  :- dynamic context/1, role/2.
  :- op(700, xfx, may).
  :- nb_setval(limit, 3).
  role(ann, admin).  role(bob, guest).  role(cy, admin).
  grant(admin, read).  grant(admin, write).  grant(guest, read).
  allow(U, A) :- context(U), role(U, R), grant(R, A).
  U may A :- role(U, R), grant(R, A).
  admins(Us) :- findall(U, role(U, admin), All), msort(All, Us).
)";

Image image_of(std::string_view text) {
  Engine loader;
  loader.consult_text(text, "rules");
  return loader.image();
}

Image image_of_rows(int count) {
  Engine loader;
  loader.run("forall(between(1, _1, N), (M is N mod 1000, assertz(row(N, M))))", count);
  return loader.image();
}

std::string outcome(Engine& engine, std::string_view goal) {
  std::string text;
  const std::string end = ending([&] { text = answers(engine, goal); });
  return end == "returns" ? text : end;
}

/// Makes random changes to an engine that has loaded `program` and `library`.
class RandomRequests {
 public:
  static constexpr std::string_view library = R"(
    :- module(m, [twice/2, item/1]).
    :- dynamic item/1.
    :- meta_predicate twice(1, ?).
    item(a).  item(b).
    twice(G, X) :- call(G, X), call(G, X).
    inner(X) :- d(X, _), \+ extra(X).
    next(X, Y) :- succ(X, Y).
  )";
  static constexpr std::string_view program = R"(
    :- dynamic d/2, e/1.
    :- multifile s/1.
    :- nb_setval(g, start), forall(between(1, 12, N), (K is N mod 4, assertz(d(K, N)))).
    d(_, open).
    e(X) :- d(X, 5).
    s(1).  s(2).  s(X) :- once(e(X)).
    t(X, Y) :- s(X), succ(X, Y).
    u(X) :- extra(X).
    v(L) :- findall(X, twice(item, X), L).
  )";
  static constexpr std::array probes = {"findall(_K-_V, d(_K, _V), L)",
                                        "findall(_V, d(1, _V), L)",
                                        "findall(_K, d(_K, 6), L)",
                                        "findall(_X, e(_X), L)",
                                        "findall(_X-_Y, t(_X, _Y), L)",
                                        "findall(_X, u(_X), L)",
                                        "v(L)",
                                        "findall(_X, m:inner(_X), L)",
                                        "m:next(1, X)",
                                        "findall(_X, fresh:f(_X), L)",
                                        "findall(_B, (clause(e(_), _B), numbervars(_B, 0, _)), L)",
                                        "last([1, 2], X)",
                                        "predicate_property(d(_, _), number_of_clauses(N))",
                                        "predicate_property(s(_), dynamic)",
                                        "nb_getval(g, X)",
                                        "nb_getval(h, X)",
                                        "flag(count, N, N)",
                                        "gensym(x, X)",
                                        "findall(_X, recorded(k, _X), L)",
                                        "X = \"text\"",
                                        "current_op(P, T, ===>)",
                                        "nosuch",
                                        "X = f(X)",
                                        "current_prolog_flag(mine, X)",
                                        "current_output(_S), stream_property(_S, alias(A))",
                                        "setof(_N/_A, current_predicate(user:_N/_A), L)",
                                        "setof(_E, m:item(_E), L)"};
  /// What only a new engine and a reset one need agree on.
  static constexpr std::array fine_probes = {
      "assertz(z2), assertz(z1), assertz(extra(0)), findall(_P, current_predicate(_P), L)",
      "findall(_M, current_module(_M), L)", "open_string(abc, S)",
      "stream_property(_S, alias(user_output)), stream_property(_S, position(P))",
      "findall(_S, stream_property(_S, mode(_)), L)"};

  explicit RandomRequests(std::size_t seed) : random_(seed) {}

  static void load(Engine& engine) {
    engine.consult_text(library, "library");
    engine.consult_text(program, "program");
  }

  /// `#` stands for a small number. One that starts with `%` is a text to load under that name.
  std::string next() {
    static constexpr std::array usual = {"assertz(d(#, #))",
                                         "asserta(d(#, #))",
                                         "once(retract(d(#, _)))",
                                         "retractall(d(_, #))",
                                         "retractall(d(_, _))",
                                         "forall(retract(d(#, X)), assertz(d(#, X)))",
                                         "forall(d(_, X), (retractall(d(#, _)), asserta(d(9, X))))",
                                         "assertz((e(X) :- d(X, #)))",
                                         "retract((e(_) :- _))",
                                         "assertz(extra(#))",
                                         "assertz(m:extra(#))",
                                         "assertz(m:d(#, own))",
                                         "retract(item(_))",
                                         "assertz(item(#))",
                                         "assertz(fresh:f(#))",
                                         "assertz(z1), assertz(z2)",
                                         "assertz(last(_, mine))",
                                         "assertz(succ(_, #))",
                                         "assertz(m:succ(_, #))",
                                         "dynamic(s/1)",
                                         "assertz(s(#))",
                                         "discontiguous(t/2)",
                                         "nb_setval(g, #)",
                                         "nb_setval(h, #)",
                                         "nb_delete(g)",
                                         "flag(count, _, #)",
                                         "recordz(k, #)",
                                         "set_prolog_flag(double_quotes, atom)",
                                         "set_prolog_flag(unknown, fail)",
                                         "set_prolog_flag(occurs_check, true)",
                                         "create_prolog_flag(mine, #, [])",
                                         "write(#), nl",
                                         "open_string(abc, _)",
                                         "set_stream(user_error, alias(log)), set_output(log)",
                                         "abolish(extra/1)"};
    static constexpr std::array lasting = {"abolish(d/2)",
                                           "abolish(s/1)",
                                           "op(200, xfy, ===>)",
                                           "export(m:inner/1)",
                                           "import(m:next/2)",
                                           "%program\ns(#). t(a, b).",
                                           "%program\ns(#). broken(.",
                                           "%more\ns(#). d(#, more).",
                                           "%library\n:- module(m, [twice/2]). twice(_, #)."};
    std::string text = random_() % 12 == 0 ? lasting.at(random_() % lasting.size())
                                           : usual.at(random_() % usual.size());
    for (char& letter : text) {
      if (letter == '#') letter = static_cast<char>('0' + random_() % 7);
    }
    return random_() % 3 == 0 ? probes.at(random_() % probes.size()) : text;
  }

  static std::string perform(Engine& engine, const std::string& request) {
    if (!request.starts_with('%')) return outcome(engine, request);
    try {
      engine.consult_text(request, request.substr(1, request.find('\n') - 1));
      return "loaded";
    } catch (const LoadError&) {
      return "refused";
    }
  }

 private:
  std::mt19937_64 random_;
};

}  // namespace

BOOST_AUTO_TEST_SUITE(api_images)

BOOST_AUTO_TEST_CASE(each_request_has_a_clean_engine) {
  const Image image = image_of(policy);
  Engine e(image);
  auto allowed = e.prepare<>("allow(_1, _2)");
  for (const auto& [user, expected] : {std::pair{"ann", true}, {"bob", false}, {"cy", true}}) {
    BOOST_TEST(!allowed(user, "read").exists());
    e.assertz(term("context", user));
    BOOST_TEST(allowed(user, "write").exists() == expected);
    e.reset();
  }
}

BOOST_AUTO_TEST_CASE(an_image_holds_the_whole_program_and_outlives_its_loader) {
  const auto object = std::make_shared<int>(7);
  std::optional<Image> image;
  {
    Engine loader = Engine::minimal({.argv = {"one"}});
    loader.use(parts::library());
    loader.consult_text(policy);
    loader.run("set_prolog_flag(double_quotes, codes)");
    loader.define("double/2", [](int n) { return 2 * n; });
    loader.run("assertz(kept(_1, 1 << 70)), X is 1 << 70, assertz(big(X))", object);
    const auto prepared = loader.prepare("true");
    image = loader.image();
    loader.run("retractall(role(_, _)), nb_setval(limit, 0), op(0, xfx, may)");
    loader.define("double/2", [](int) { return 0; });
  }
  Engine e(*image);
  BOOST_TEST(answers(e, "bob may X, admins(L)") == "X = read, L = [ann,cy]");
  BOOST_TEST(answers(e, "nb_getval(limit, N), double(N, M), T = \"a\"") ==
             "N = 3, M = 6, T = [97]");
  BOOST_TEST(answers(e, "current_prolog_flag(argv, A), last(A, X)") == "A = [one], X = one");
  BOOST_TEST(e.query("kept(_1, _), X is 1 << 70, big(X)", object).exists());
  BOOST_TEST((e.query<std::shared_ptr<int>>("kept(X, _)").first() == object));
  BOOST_CHECK_THROW(e.why("true"), Error);
}

BOOST_AUTO_TEST_CASE(an_image_goes_with_its_last_engine) {
  auto object = std::make_shared<int>(7);
  const std::weak_ptr<int> watched = object;
  std::optional<Engine> e;
  {
    Engine loader;
    loader.assertz(term("kept", std::exchange(object, nullptr)));
    e.emplace(loader.image());
  }
  e->reset();
  BOOST_TEST(!watched.expired());
  e.reset();
  BOOST_TEST(watched.expired());
}

BOOST_AUTO_TEST_CASE(what_an_engine_changes_is_its_own) {
  const Image image = image_of(policy);
  Engine other(image);
  const auto everything = [](Engine& e) { return outcome(e, "findall(_U-_A, _U may _A, L)"); };
  const std::string before = everything(other);
  for (const std::function<void(Engine&)>& change : std::vector<std::function<void(Engine&)>>{
           [](Engine& e) { e.run("asserta(role(dee, guest))"); },
           [](Engine& e) { e.run("retract(role(bob, _))"); },
           [](Engine& e) { e.run("abolish(grant/2)"); },
           [](Engine& e) { e.consult_text("grant(admin, fly).", "other"); },
           [](Engine& e) { e.consult_text("may(nobody, sleep).", "rules"); }}) {
    Engine e(image);
    change(e);
    BOOST_TEST(everything(e) != before);
    BOOST_TEST(everything(other) == before);
    e.reset();
    BOOST_TEST(everything(e) == before);
  }
}

BOOST_AUTO_TEST_CASE(a_change_costs_what_it_changes) {
  const Image image = image_of_rows(200'000);
  Engine e(image, {.memory = 1 << 20});
  BOOST_TEST(answers(e, "row(123456, M), once(row(N, 999))") == "M = 456, N = 999");
  BOOST_TEST(e.memory_used() < 100'000U);
  e.run("retract(row(7, _)), asserta(row(0, 0)), assertz(row(last, 7)), retractall(row(_, 8))");
  BOOST_TEST(answers(e, "aggregate_all(count, row(_, _), N)") == "N = 199801");
  e.reset();
  const std::size_t before = e.memory_used();
  e.run("retractall(row(_, _)), \\+ row(_, _)");
  BOOST_TEST(e.memory_used() < before + 10'000);
}

// Were each call to pass over all that earlier ones erased, this would take hours.
BOOST_AUTO_TEST_CASE(shared_clauses_can_be_taken_from_the_front) {
  Engine e(image_of_rows(200'000));
  e.run("forall(between(1, 200000, N), once((retract(row(M, _)), M == N))), \\+ row(_, _)");
}

BOOST_AUTO_TEST_CASE(shared_single_sided_rules_still_raise_when_all_are_retracted) {
  Engine loader;
  loader.consult_text(":- dynamic r/1. r(a) => true.");
  Engine e(loader.image());
  BOOST_TEST(answers(e, "retractall(r(_)), catch(r(a), error(E, _), true)") ==
             "E = existence_error(matching_rule,r(a))");
}

BOOST_AUTO_TEST_CASE(a_call_sees_the_shared_clauses_as_they_were) {
  Engine e(image_of(policy));
  BOOST_TEST(answers(e, "role(U, _), retractall(role(_, _))") == "U = ann ; U = bob ; U = cy");
  e.reset();
  BOOST_TEST(answers(e, "retract(role(U, _)), ignore(retract(role(cy, _))), assertz(role(U, x))") ==
             "U = ann ; U = bob ; U = cy");
}

BOOST_AUTO_TEST_CASE(libraries_that_the_rules_use_are_shared) {
  Engine e(image_of(
      "total(S) :- findall(X, nth1(_, [1, 2], X), L), foldl([A, B, C]>>(C is A + B), L, 0, S)."));
  BOOST_TEST(answers(e, "total(S)") == "S = 3");
  BOOST_TEST(e.memory_used() < 100'000U);
}

BOOST_AUTO_TEST_CASE(the_options_are_the_loaders_less_the_callbacks) {
  std::string output;
  const auto keep = [&](std::string_view text) { output += text; };
  Engine loader({.memory = 4 << 20,
                 .limits = {.inferences = 100'000},
                 .allow = Allow::os,
                 .output = keep,
                 .occurs_check = true});
  const Image image = loader.image();
  Engine e(image);
  e.run("write(dropped), \\+ X = f(X), \\+ getenv('no such variable', _)");
  BOOST_TEST(ending(e, "repeat, fail") == "stopped: inferences");
  BOOST_TEST(ending(e, "functor(_, f, 1000000)") == "resource_error(memory)");
  Engine own(image, {.output = keep, .iso = true, .argv = {"a"}});
  for (int round = 0; round < 2; ++round, own.reset())
    own.run(
        "write(kept), functor(_, f, 1000000), \\+ X = f(X), \"a\" == [97], "
        "current_prolog_flag(argv, [a])");
  BOOST_TEST(output == "keptkept");
  BOOST_TEST(ending(own, "getenv(a, _)").starts_with("permission_error"));
}

BOOST_AUTO_TEST_CASE(host_predicates_are_called_with_the_engine_that_calls) {
  Engine loader;
  loader.define("mine/1", [](Engine& caller) { return caller.query<int>("own(X)").first(); });
  loader.consult_text("ask(X) :- mine(X).");
  Engine e(loader.image());
  Engine other(loader.image());
  e.run("assertz(own(1)), ask(1)");
  e.define("mine/1", [] { return 2; });
  e.define("added/0", [] {});
  e.run("ask(2), added");
  other.run("assertz(own(3)), ask(3)");
  e.reset();
  e.run("assertz(own(4)), ask(4)");
  BOOST_TEST(ending(e, "added") == "existence_error(procedure,added/0)");
}

BOOST_AUTO_TEST_CASE(an_engine_with_an_image_can_make_another) {
  Engine first(image_of(policy));
  first.run(
      "retract(role(ann, _)), asserta(role(dee, admin)), assertz(role(eve, admin)), "
      "nb_delete(limit)");
  Engine second(first.image());
  first = Engine();
  BOOST_TEST(answers(second, "U may write") == "U = dee ; U = cy ; U = eve");
  BOOST_TEST(ending(second, "nb_getval(limit, _)") == "existence_error(variable,limit)");
}

BOOST_AUTO_TEST_CASE(state_is_saved_and_restored_over_an_image) {
  const Image image = image_of(policy);
  Engine first(image);
  first.run(
      "retract(role(ann, _)), assertz(role(dee, admin)), nb_delete(limit), nb_setval(mine, 1)");
  Engine later(image);
  later.restore(first.save());
  BOOST_TEST(answers(later, "admins(L), nb_getval(mine, N), \\+ nb_current(limit, _)") ==
             "L = [cy,dee], N = 1");
  later.reset();
  BOOST_TEST(answers(later, "admins(L), nb_getval(limit, N)") == "L = [ann,cy], N = 3");
}

BOOST_AUTO_TEST_CASE(shared_rules_are_explained_and_traced_back) {
  Engine e(image_of("outer(X) :- inner(X), done.\ninner(X) :- X > 0, done.\ndone."));
  BOOST_TEST(e.why("outer(1)").value_or(Explanation()).text.find("[rules:2]") != std::string::npos);
  BOOST_CHECK_EXCEPTION(e.run("outer(_)"), Error, [](const Error& error) {
    const auto& frames = error.backtrace();
    return frames.size() == 2 && frames[0].predicate == "inner/1" && frames[1].line == 1;
  });
}

BOOST_AUTO_TEST_CASE(an_engine_with_no_image_goes_back_to_empty) {
  Engine e;
  e.consult_text(policy);
  const auto may = e.prepare<std::string>("catch(ann may X, _, X = none)");
  const auto nothing = e.prepare("true");
  BOOST_TEST(may().first().value_or("") == "read");
  e.reset();
  BOOST_TEST(e.inferences() == 0U);
  BOOST_TEST(may().first().value_or("") == "none");
  BOOST_TEST(nothing().exists());
  BOOST_TEST(answers(e, "current_predicate(P) ; current_op(P, _, may) ; last([a], P)") == "P = a");
}

BOOST_AUTO_TEST_CASE(reset_with_a_query_open_changes_nothing) {
  Engine e(image_of(policy));
  e.define("reset/0", [](Engine& caller) { caller.reset(); });
  e.define("image/0", [](Engine& caller) { caller.image(); });
  e.assertz(term("context", "ann"));
  auto open = e.query<std::string>("allow(ann, A)");
  BOOST_CHECK_THROW(e.reset(), Misuse);
  BOOST_TEST(open.first().value_or("") == "read");
  BOOST_CHECK_THROW(e.run("reset"), Misuse);
  BOOST_CHECK_THROW(e.consult_text(":- image."), Misuse);
  e.reset();
  BOOST_TEST(!open.exists());
}

BOOST_AUTO_TEST_CASE(reset_closes_files_and_lets_handles_go) {
  const ScratchFolder folder;
  int line = 0;
  Engine e(image_of(policy), {.allow = Allow::all,
                              .input = [&line] { return std::to_string(++line) + ". rest.\n"; }});
  const auto object = std::make_shared<int>();
  for (int round = 1; round <= 2; ++round) {
    e.run("tell(out), write(_1), read(user_input, _1), assertz(context(_2))", round, object);
    e.reset();
    int written = 0;
    std::ifstream("out") >> written;
    BOOST_TEST(written == round);
    BOOST_TEST(object.use_count() == 1);
  }
}

BOOST_AUTO_TEST_CASE(requests_leave_memory_flat) {
  Engine e(image_of(policy));
  const auto allowed = e.prepare("allow(_1, read)");
  std::size_t most = 0;
  for (int n = 0; n < 30'000; ++n) {
    const std::string user = "user" + std::to_string(n);
    e.assertz(term("context", user));
    e.assertz(term(":-", term("role", user, "guest"), term("atom", user)));
    BOOST_TEST_REQUIRE(allowed(user).exists());
    e.reset();
    most = std::max(most, e.memory_used());
  }
  BOOST_TEST(most < 200'000U);
  e.run("forall(between(1, 100000, N), (atom_concat(a, N, A), assertz(A)))");
  e.reset();
  BOOST_TEST(e.memory_used() < 100'000U);
}

// It acts as an engine that loaded the program itself, and after a reset as a new one.
BOOST_AUTO_TEST_CASE(random_requests_leave_no_trace) {
  Engine loader;
  RandomRequests::load(loader);
  const Image image = loader.image();
  Engine reused(image);
  const auto prepared = reused.prepare<Term>(
      "catch(findall(_X-_Y, (t(_X, _Y) ; succ(1, _X), _Y = 0), L), error(L, _), true)");
  const Term prepared_at_first = prepared().first().value_or(Term());
  const std::size_t first_seed = setting("MGU_SEED", 1);
  for (std::size_t seed = first_seed; seed < first_seed + setting("MGU_ROUNDS", 30) * 5; ++seed) {
    RandomRequests requests(seed);
    Engine plain;
    RandomRequests::load(plain);
    std::string history = "seed " + std::to_string(seed);
    const auto compare = [&](Engine& model, const std::string& request) {
      history += "\n  " + request;
      BOOST_TEST_INFO(history);
      BOOST_TEST_REQUIRE(RandomRequests::perform(reused, request) ==
                         RandomRequests::perform(model, request));
    };
    for (std::size_t n = 0; n < seed % 16; ++n) compare(plain, requests.next());
    for (const char* probe : RandomRequests::probes) compare(plain, probe);
    prepared().exists();
    reused.reset();
    history += "\n  reset";
    Engine fresh(image);
    for (const char* probe : RandomRequests::probes) compare(fresh, probe);
    for (const char* probe : RandomRequests::fine_probes) compare(fresh, probe);
    reused.reset();
    BOOST_TEST_REQUIRE(prepared().first().value_or(Term()) == prepared_at_first, history);
    reused.reset();
  }
}

BOOST_AUTO_TEST_SUITE_END()
