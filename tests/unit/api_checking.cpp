// Checked loads, the options of why() and why_not(), and backtraces.
#include "tests/unit/api_support.hpp"

using namespace mgu;
using namespace mgu::test;

namespace {

/// The errors of a load that is refused, as `source:line: message`.
std::string refusal(const std::function<void()>& load) {
  std::string text;
  try {
    load();
  } catch (const LoadError& refused) {
    for (const Diagnostic& error : refused.diagnostics()) {
      BOOST_TEST((error.severity == Diagnostic::Severity::error));
      text += error.source + ':' + std::to_string(error.line) + ": " + error.message + '\n';
    }
  }
  return text;
}

std::string checking(Engine& engine, std::string_view text) {
  return refusal([&] { engine.consult_text(text, "policy", {.check = true}); });
}

/// As `p/1@source:line`, with a space between.
std::string frames_of(Engine& engine, std::string_view goal) {
  try {
    engine.query(runtime(goal)).exists();
  } catch (const Error& error) {
    std::string text;
    for (const Frame& frame : error.backtrace()) {
      text += (text.empty() ? "" : " ") + frame.predicate + '@' + frame.source + ':' +
              std::to_string(frame.line);
    }
    return text;
  }
  return "no error";
}

}  // namespace

BOOST_AUTO_TEST_SUITE(api_checking)

// ---- Checked loads

BOOST_AUTO_TEST_CASE(an_undefined_call_is_refused_and_the_old_rules_stand) {
  Engine e;
  BOOST_TEST(checking(e, "allow(U) :- role(U).\nrole(ann).") == "");
  BOOST_TEST(checking(e, "role(bob).\nallow(U) :- forall(true, rule(U)).") ==
             "policy:2: unknown procedure rule/1; did you mean role/1?\n");
  BOOST_TEST(answers(e, "allow(U)") == "U = ann");
  BOOST_TEST(e.consult_text("allow(U) :- rule(U).", "policy").empty());
}

BOOST_AUTO_TEST_CASE(warnings_are_refused_too) {
  Engine e;
  BOOST_TEST(checking(e, "p(X).") == "policy:1: singleton variable X\n");
  BOOST_TEST(checking(e, "p(1).\nq.\np(2).").starts_with("policy:3: "));
  BOOST_TEST(checking(e, ":- fail.").starts_with("policy:1: "));
  BOOST_TEST(answers(e, "current_predicate(p/1)") == "false");
  BOOST_TEST((e.consult_text("p(X).").at(0).severity == Diagnostic::Severity::warning));
}

BOOST_AUTO_TEST_CASE(dynamic_asserted_library_and_host_predicates_are_known) {
  for (const bool iso : {false, true}) {
    Engine e({.iso = iso});
    e.define("hosts/0", [] {});
    BOOST_TEST(checking(e, ":- dynamic(d/0).  p :- d, assertz(a), a, last([_], _), hosts.") == "");
  }
}

BOOST_AUTO_TEST_CASE(the_whole_program_is_checked) {
  Engine e;
  e.consult_text("role(ann).", "policy");
  e.consult_text("allow(U) :- role(U).", "callers");
  BOOST_TEST(checking(e, "other(ann).").starts_with("callers:1: unknown procedure role/1"));
  BOOST_TEST(answers(e, "allow(U)") == "U = ann");
}

BOOST_AUTO_TEST_CASE(the_check_comes_before_initialization) {
  Session session;
  const std::string start = ":- write(directive).  :- initialization(write(' goal')).  ";
  BOOST_TEST(checking(session.engine, start + "p :- missing.") != "");
  BOOST_TEST(std::exchange(session.output, "") == "directive");
  BOOST_TEST(checking(session.engine, start + ":- initialization(fail).") == "");
  BOOST_TEST(session.output == "directive goal");
}

BOOST_AUTO_TEST_CASE(files_are_checked_with_those_that_they_load) {
  const ScratchFolder folder;
  folder.write("main.pl", "p :- missing.");
  folder.write("outer.pl", ":- ensure_loaded(inner).  outer.");
  folder.write("inner.pl", "inner(X).");
  Engine e({.allow = Allow::read_files});
  const auto checking_file = [&](const char* name) {
    return refusal([&] { e.consult_file(name, {.check = true}); });
  };
  BOOST_TEST(checking_file("main.pl").starts_with("main.pl:1: unknown procedure missing/0"));
  BOOST_TEST(checking_file("outer.pl").ends_with("inner.pl:1: singleton variable X\n"));
  BOOST_TEST(answers(e, "current_predicate(p/0) ; current_predicate(outer/0)") == "false");
}

BOOST_AUTO_TEST_CASE(keep_going_returns_what_the_check_found) {
  Engine e;
  const auto found = e.consult_text("p :- missing.  q.", {.keep_going = true, .check = true});
  BOOST_TEST((found.size() == 1 && found[0].severity == Diagnostic::Severity::error));
  BOOST_TEST(answers(e, "q") == "true");
}

BOOST_AUTO_TEST_CASE(checking_needs_the_library) {
  Engine e = Engine::minimal();
  BOOST_TEST(ending([&] { e.consult_text("p.", {.check = true}); }) == "misuse");
  BOOST_TEST(answers(e, "current_predicate(p/0)") == "false");
  e.use(parts::library());
  BOOST_TEST(checking(e, "p.") == "");
}

// ---- Explanations

BOOST_AUTO_TEST_CASE(the_limits_of_an_explanation_replace_the_engines) {
  Engine e({.limits = {.inferences = 2000}});
  e.consult_text("down(0) :- !.  down(N) :- M is N - 1, down(M).");
  BOOST_TEST(ending([&] { e.why("down(500)"); }) == "stopped: inferences");
  BOOST_TEST(ending([&] { e.why_not("down(50), fail"); }) == "stopped: inferences");
  BOOST_TEST(e.why({.limits = {.inferences = 10'000'000}}, "down(_1)", 500).has_value());
  BOOST_TEST(e.why_not({}, "down(50), fail").has_value());
  BOOST_TEST(ending([&] { e.why({.limits = {.inferences = 10}}, "down(1)"); }) ==
             "stopped: inferences");
  mgu::StopSource cancel;
  cancel.request_stop();
  BOOST_TEST(ending([&] { e.why_not({.limits = {.stop = cancel.get_token()}}, "fail"); }) ==
             "stopped: cancelled");
}

BOOST_AUTO_TEST_CASE(max_depth_cuts_off_what_lies_deeper) {
  Engine e;
  e.consult_text("a(X) :- b(X).  b(X) :- c(X).  c(X) :- deepest(X).  deepest(1).");
  const auto shows = [](const std::optional<Explanation>& found, const char* text) {
    return found->text.find(text) != std::string::npos;
  };
  BOOST_TEST(shows(e.why({.max_depth = 3}, "a(1)"), "deepest"));
  BOOST_TEST(!shows(e.why({.max_depth = 2}, "a(1)"), "deepest"));
  BOOST_TEST(shows(e.why({.max_depth = 2}, "a(1)"), "cut off"));
  BOOST_TEST(shows(e.why_not({.max_depth = SIZE_MAX}, "a(2)"), "deepest"));
  BOOST_TEST(!shows(e.why_not({.max_depth = 1}, "a(2)"), "deepest"));
  BOOST_TEST(shows(e.why_not({.max_depth = 1}, "a(2)"), "cut off"));
}

BOOST_AUTO_TEST_CASE(without_near_misses_a_denial_does_not_depend_on_other_facts) {
  const std::string user = "anna";
  Engine e;
  e.consult_text(":- dynamic role/2, grant/2.\nallow(U, A) :- role(U, R), grant(R, A).", "policy");
  const auto deny = [&] {
    auto denial =
        e.why_not({.limits = {.inferences = 1'000'000}, .max_depth = 20, .near_misses = false},
                  "allow(_1, read)", user);
    const auto numbered = e.query<Term>("T = _1, numbervars(T, 0, _)", denial->term).first();
    return denial->text + text_of(*numbered);
  };
  const std::string alone = deny();
  BOOST_TEST(
      alone ==
      "allow(anna,read) fails\n"
      "  policy:2: the head matches, but\n"
      "    role(anna,_A) fails: no clause matches\n"
      "failure(allow(anna,read),[clause(policy,2,failed(failure(role(anna,A),[no_match])))])");
  e.run("assertz((role(root, R) :- role(root, R)))");
  BOOST_TEST(deny() == alone);
  e.run("assertz(role(annan, admin))");
  BOOST_TEST(e.why_not("allow(_1, read)", user)->text.find("annan") != std::string::npos);
  e.run("forall(between(1, 100000, N), assertz(role(N, admin)))");
  BOOST_TEST(deny() == alone);

  e.run("assertz(role(anna, guest))");
  const std::string as_guest = deny();
  BOOST_TEST(as_guest.find("grant(guest,read) fails") != std::string::npos);
  e.run("assertz(grant(admin, read)), assertz(grant(read, guest))");
  BOOST_TEST(deny() == as_guest);
}

// ---- Backtraces

BOOST_AUTO_TEST_CASE(frames_come_innermost_first_however_the_error_is_raised) {
  for (const std::string body :
       {"X is foo + 1, X > 0", "atom_length(_, _)", "throw(ball)", "missing(1)", "hosts",
        "done, _ is 1 / 0", "done, _ is 1 / 0, done", "hosts, done", "must_be(integer, a)",
        "findall(X, throw(X), _), done", "( done -> throw(ball) ; true )",
        "catch(throw(ball), other, true), done", "dif(X, a), freeze(X, throw(x)), X = b, done",
        "setup_call_cleanup(true, throw(ball), catch(throw(x), _, true)), done"}) {
    Engine e;
    e.define("hosts/0", [] { throw Error(atom("ball")); });
    e.consult_text(
        "outer(0).\nouter(1) :- m:middle, done.\nm:(middle :- inner, done).\n"
        "inner :- " +
            body + ".\ndone.",
        "rules");
    BOOST_TEST(frames_of(e, "outer(1)") == "inner/0@rules:4 m:middle/0@rules:3 outer/1@rules:2",
               body << " gives " << frames_of(e, "outer(1)"));
  }
}

BOOST_AUTO_TEST_CASE(a_clause_that_a_last_call_replaced_shows_if_it_is_certain) {
  Engine e;
  e.consult_text("a :- b(1), done.\nb(0).\nb(1) :- c.\nc :- d.\nd :- throw(ball).\ndone.", "rules");
  BOOST_TEST(frames_of(e, "a") == "d/0@rules:5 c/0@rules:4 b/1@rules:3 a/0@rules:1");
  e.consult_text("e(1) :- f.\ne(2) :- g.\nf :- d.\ng :- d.\nh :- e(2), done.", "forks");
  BOOST_TEST(frames_of(e, "e(1)") == "d/0@rules:5 f/0@forks:3 e/1@forks:1");  // g/0 has never run
  BOOST_TEST(frames_of(e, "catch(e(1), _, true), h") == "d/0@rules:5 e/1@forks:0 h/0@forks:5");
}

BOOST_AUTO_TEST_CASE(a_frame_has_the_line_of_its_goal) {
  Engine e;
  e.consult_text(
      "p(A, B, C) :-\n  _ is A + 1, % is\n  (  B > 0\n  -> q\n  ;  q, q\n  ),\n  _ is\n C, done.\n"
      "q.\ndone.\nr -->\n  [a],\n  s,\n  s.\ns --> [X], { _ is X }.\n"
      "t(f(X)), X > 0 =>\n  done,\n  atom_length(_, X).",
      "r");
  BOOST_TEST(frames_of(e, "p(_, 1, 1)") == "p/3@r:2");
  BOOST_TEST(frames_of(e, "p(1, _, 1)") == "p/3@r:3");
  BOOST_TEST(frames_of(e, "p(1, 1, _)") == "p/3@r:7");
  BOOST_TEST(frames_of(e, "phrase(r, [a, _, 1])") == "s/2@r:15 r/2@r:13");
  BOOST_TEST(frames_of(e, "phrase(r, [a, 1, _])") == "s/2@r:15 r/2@r:14");
  BOOST_TEST(frames_of(e, "t(f(1))") == "t/1@r:18");

  // A load that is taken back leaves the lines as they were, and an image has them too.
  BOOST_CHECK_THROW(e.consult_text("p(_, _, _) :-\n\n\n _ is 1, _ is 2.\n)", "r"), LoadError);
  Engine shared(e.image());
  BOOST_TEST(frames_of(e, "p(1, 1, _)") == "p/3@r:7");
  BOOST_TEST(frames_of(shared, "p(1, 1, _)") == "p/3@r:7");
}

BOOST_AUTO_TEST_CASE(a_stop_has_frames_with_their_depth) {
  Engine e({.limits = {.inferences = 5000}});
  e.consult_text("main :- left, done.\nleft :-\n  left,\n  done.", "r");
  BOOST_CHECK_EXCEPTION(e.run("main"), Stopped, [](const Stopped& stop) {
    const std::vector<Frame>& frames = stop.backtrace();
    return frames.size() == 64 && frames[0].line == 3 && frames[0].depth > 4000 &&
           frames.back().predicate == "main/0";
  });
}

BOOST_AUTO_TEST_CASE(each_level_of_a_recursion_is_one_frame_up_to_a_bound) {
  Engine e({.memory = 8 << 20});
  e.consult_text(
      "sum([], 0).\nsum([X|Xs], S) :- Y is X, sum(Xs, T), S is T + Y.\n"
      "endless :- endless, endless.",
      "r");
  BOOST_TEST(frames_of(e, "sum([1, 2, a], _)") == "sum/2@r:2 sum/2@r:2 sum/2@r:2");
  for (const char* goal : {"numlist(1, 9000, L), append(L, [a], M), sum(M, _)", "endless"})
    BOOST_TEST(std::ranges::count(frames_of(e, goal), '@') == 64);
}

BOOST_AUTO_TEST_CASE(the_library_and_hidden_names_do_not_show) {
  Engine e;
  e.consult_text("a :- maplist('$b', [1, 2]), a.\n'$b'(X) :- c(X), a.\n:- dynamic c/1.", "rules");
  e.run("assertz((c(X) :- atom_length(f(X), _)))");
  BOOST_TEST(frames_of(e, "a") == "c/1@:0 a/0@rules:1");
}

BOOST_AUTO_TEST_CASE(a_caught_exception_leaves_no_frames_for_the_next) {
  Engine e;
  e.consult_text(
      "first :- setup_call_cleanup(true, throw(a), true), done.\n"
      "second :- throw(b).\ndone.",
      "rules");
  BOOST_TEST(frames_of(e, "catch(first, _, true), second") == "second/0@rules:2");
  BOOST_TEST(frames_of(e, "throw(c)") == "");
  BOOST_TEST(Error(atom("ball")).backtrace().empty());
}

BOOST_AUTO_TEST_CASE(a_clause_that_has_been_erased_has_no_line) {
  Engine e;
  e.consult_text(":- dynamic gone/0.\ngone :- retract((gone :- _)), throw(a).\na :- gone, a.", "r");
  BOOST_TEST(frames_of(e, "a") == "gone/0@r:0 a/0@r:3");
}

BOOST_AUTO_TEST_SUITE_END()
