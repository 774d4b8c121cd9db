// The core alone, and adding parts to it, as a host sees them.
#include "tests/unit/api_support.hpp"

using namespace mgu;
using namespace mgu::test;

namespace {

std::string message_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const std::runtime_error& error) {
    return error.what();
  }
  return "no error";
}

std::string in_part(const std::string& name) {
  return "is in the part `" + name + "`, which this engine does not use";
}

struct Minimal {
  std::string ask(std::string_view goal) { return answers(engine, goal); }
  std::string complaint(std::string_view goal) {
    return message_of([&] { engine.run(runtime(goal)); });
  }

  Engine engine = Engine::minimal();
};

}  // namespace

// mgu::parts is a namespace too, so the tests name it in full.
BOOST_AUTO_TEST_SUITE(parts)

BOOST_FIXTURE_TEST_SUITE(core_alone, Minimal)

BOOST_AUTO_TEST_CASE(iso_builtins) {
  BOOST_TEST(ask("X is 2 ** 70 - 1, T =.. [f, a], sort([b, a, b], L)") ==
             "X = 1180591620717411303423, T = f(a), L = [a,b]");
  BOOST_TEST(ask("sub_atom(abc, B, 2, _, S)") == "B = 0, S = ab ; B = 1, S = bc");
  BOOST_TEST(ask("assertz(n(1)), assertz(n(2)), retract(n(1)), clause(n(X), true)") == "X = 2");
  BOOST_TEST(ask("catch(atom_length(_, _), error(E, _), true)") == "E = instantiation_error");
  BOOST_TEST(ask("current_op(P, T, mod)") == "P = 400, T = yfx");
}

BOOST_AUTO_TEST_CASE(all_solutions) {  // ISO 8.10
  engine.consult_text("age(tom, 5). age(ann, 7). age(bob, 5).");
  BOOST_TEST(ask("bagof(_N, age(_N, A), L)") == "A = 5, L = [tom,bob] ; A = 7, L = [ann]");
  BOOST_TEST(ask("setof(_N, _A^age(_N, _A), L)") == "L = [ann,bob,tom]");
}

BOOST_AUTO_TEST_CASE(grammars) {
  engine.consult_text("as(0) --> []. as(N) --> [a], \\+ [b], as(M), { N is M + 1 }.");
  BOOST_TEST(ask("phrase(as(N), [a, a])") == "N = 2");
  BOOST_TEST(ask("phrase((as(N), [c]), [a, c, d], Rest)") == "N = 1, Rest = [d]");
}

BOOST_AUTO_TEST_CASE(modules) {
  engine.consult_text(":- module(m, [shown/1]). shown(X) :- hidden(X). hidden(1).", "m");
  BOOST_TEST(ask("shown(X), m:hidden(Y)") == "X = 1, Y = 1");
  BOOST_TEST(ending(engine, "hidden(_)") == "existence_error(procedure,hidden/1)");
}

BOOST_AUTO_TEST_CASE(strings) {
  BOOST_TEST(ask(R"(string_concat("ab", "c", S), string_length(S, N), string(S))") ==
             R"(S = "abc", N = 3)");
}

BOOST_AUTO_TEST_CASE(both_unifiers) {
  BOOST_TEST(ask("_X = f(_X), \\+ acyclic_term(_X)") == "true");
  BOOST_TEST(ask("unify_with_occurs_check(X, f(X))") == "false");
  Engine sound = Engine::minimal({.occurs_check = true});
  BOOST_TEST(answers(sound, "X = f(X)") == "false");
}

BOOST_AUTO_TEST_CASE(consulting_reports_errors_and_warnings) {
  const std::string text = "p(Lonely).\nq(1) :- .\nr(2).\n:- no_such_goal.\n";
  BOOST_CHECK_THROW(engine.consult_text(text, "text"), LoadError);
  BOOST_TEST(ending(engine, "r(_)") == "existence_error(procedure,r/1)");

  const std::vector<Diagnostic> found = engine.consult_text(text, "text", {.keep_going = true});
  BOOST_TEST_REQUIRE(found.size() == 3U);
  BOOST_TEST((found[0].severity == Diagnostic::Severity::warning && found[0].line == 1));
  BOOST_TEST((found[1].severity == Diagnostic::Severity::error && found[1].line == 2));
  BOOST_TEST(found[2].message.find("no_such_goal/0") != std::string::npos, found[2]);
  BOOST_TEST(ask("r(X)") == "X = 2");
}

BOOST_AUTO_TEST_CASE(term_expansion) {
  engine.consult_text("term_expansion(both(X), [left(X), right(X)]). both(1).");
  BOOST_TEST(ask("left(X), right(Y)") == "X = 1, Y = 1");
}

BOOST_AUTO_TEST_CASE(meta_predicate_modes_count_before_there_are_clauses) {
  engine.consult_text(R"(
    goal_expansion(old(X), new(X)).
    :- meta_predicate later(0, ?).
    early(X, Data) :- later(old(X), old(X) = Data).
    later(Goal, Kept = Kept) :- call(Goal).
    new(1).)");
  BOOST_TEST(ask("early(X, Data)") == "X = 1, Data = old(1)");
}

BOOST_AUTO_TEST_CASE(options_for_streams_and_dialect) {
  std::string output;
  Engine strict = Engine::minimal(
      {.output = [&](std::string_view text) { output += text; },
       .input = [text = std::string("f(\"a\"). ")]() mutable { return std::exchange(text, ""); },
       .iso = true});
  strict.run("read(X), writeq(X), nl");
  BOOST_TEST(output == "f([97])\n");
}

BOOST_AUTO_TEST_CASE(limits) {
  Engine counted = Engine::minimal({.limits = {.inferences = 10'000}});
  BOOST_TEST(ending(counted, "repeat, fail") == "stopped: inferences");
  Engine small = Engine::minimal({.memory = 1 << 20});
  small.consult_text("grow(X) :- grow(s(X)).");
  BOOST_TEST(ending(small, "grow(z)") == "resource_error(memory)");
  BOOST_TEST(answers(small, "X = 1") == "X = 1");
}

BOOST_AUTO_TEST_CASE(the_sandbox) {
  const ScratchFolder folder;
  folder.write("facts.pl", "fact(1).");
  BOOST_TEST(ending(engine, "consult(facts)").starts_with("permission_error(access,sandboxed,"));
  Engine reader = Engine::minimal({.allow = Allow::read_files});
  BOOST_TEST(answers(reader, "consult(facts), fact(X)") == "X = 1");
  BOOST_TEST(
      ending(reader, "open(made, write, _)").starts_with("permission_error(access,sandboxed,"));
  BOOST_TEST(!std::filesystem::exists("made"));
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_FIXTURE_TEST_SUITE(missing_parts, Minimal)

BOOST_AUTO_TEST_CASE(a_predicate_says_which_part_has_it) {
  BOOST_TEST(ending(engine, "append(_, _, _)") == "existence_error(procedure,append/3)");
  for (const auto& [goal, part] : {std::pair{"append(_, _, _)", "library"},
                                   {"format(a, [])", "library"},
                                   {"why(true)", "explaining"}})
    BOOST_TEST(complaint(goal).ends_with(in_part(part)), complaint(goal));
  BOOST_TEST(complaint("nowhere(_)").find("part") == std::string::npos);
}

BOOST_AUTO_TEST_CASE(so_does_a_question_from_the_host) {
  BOOST_TEST(message_of([&] { engine.why("true"); }).ends_with(in_part("explaining")));
  BOOST_TEST(message_of([&] { engine.why_not("fail"); }).ends_with(in_part("explaining")));
}

BOOST_AUTO_TEST_CASE(so_does_a_library) {
  BOOST_TEST(complaint("use_module(library(lists))").ends_with(in_part("library")));
  BOOST_TEST(complaint("use_module(library(nowhere))").ends_with("is not part of mgu"));
  engine.use(mgu::parts::library());
  BOOST_TEST(ask("use_module(library(lists))") == "true");
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_FIXTURE_TEST_SUITE(using_parts, Minimal)

BOOST_AUTO_TEST_CASE(code_that_has_failed_finds_the_part_afterward) {
  engine.consult_text("joined(L) :- append([a], [b], L). shown(A) :- format(atom(A), '~w!', [a]).");
  auto prepared = engine.prepare<int>("last([1, 2], X)");
  BOOST_TEST(ending(engine, "joined(_)") == "existence_error(procedure,append/3)");
  BOOST_TEST(ending(engine, "shown(_)") == "existence_error(procedure,format/3)");
  BOOST_TEST(ending([&] { prepared().exists(); }) == "existence_error(procedure,last/2)");
  BOOST_TEST(engine.use(mgu::parts::library()));
  BOOST_TEST(ask("joined(L), shown(A)") == "L = [a,b], A = 'a!'");
  BOOST_TEST(prepared().exists());
}

BOOST_AUTO_TEST_CASE(using_a_part_twice_does_nothing) {
  engine.use(mgu::parts::library());
  BOOST_TEST(ask("append(X, _, [a])") == "X = [] ; X = [a]");
  const std::size_t used = engine.memory_used();
  BOOST_TEST(engine.use(mgu::parts::library()));
  BOOST_TEST(engine.memory_used() == used);
  BOOST_TEST(ask("append(X, _, [a])") == "X = [] ; X = [a]");
}

BOOST_AUTO_TEST_CASE(explaining_brings_library) {
  engine.use(mgu::parts::explaining());
  BOOST_TEST(ask("append([a], [b], L)") == "L = [a,b]");
  engine.consult_text("wet :- rain. rain.");
  BOOST_TEST(engine.why("wet").value().text.find("rain") != std::string::npos);
}

BOOST_AUTO_TEST_CASE(library_brings_nothing_and_reaches_no_other_engine) {
  Engine other = Engine::minimal();
  other.use(mgu::parts::library());
  BOOST_TEST(message_of([&] { other.run("why(true)"); }).ends_with(in_part("explaining")));
  BOOST_TEST(complaint("append(_, _, _)").ends_with(in_part("library")));
}

BOOST_AUTO_TEST_CASE(a_programs_own_definition_wins_whichever_came_first) {
  engine.consult_text("append(_, _, mine).");
  engine.use(mgu::parts::library());
  BOOST_TEST(ask("append([a], [b], L)") == "L = mine");
  BOOST_TEST(ask("append([[a], [b]], L)") == "L = [a,b]");  // the library still calls its own

  BOOST_TEST(ask("last([a], X)") == "X = a");
  engine.consult_text("last(_, mine).");
  BOOST_TEST(ask("last([a], X)") == "X = mine");
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE_END()
