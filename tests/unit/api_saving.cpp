// Engine::save() and restore(), as docs/saving.md describes them.
#include <boost/crc.hpp>
#include <cmath>
#include <fstream>
#include <random>
#include <set>

#include "tests/unit/api_support.hpp"

using namespace mgu;
using namespace mgu::test;

namespace {

/// A state with these records, and a checksum that mgu had no part in.
std::string sealed(const std::string& records) {
  const std::string lines = "mgu_state(1).\nrandom(7).\n" + records;
  boost::crc_32_type crc;
  crc.process_bytes(lines.data(), lines.size());
  return lines + "end_of_state(" + std::to_string(crc.checksum()) + ").";
}

std::string restoring(Engine& engine, std::string_view state) {
  return ending([&] { engine.restore(state); });
}

std::string message_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

std::string stored_state(const std::string& name) {
  std::ifstream file(source_path("tests/states/" + name), std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

/// Makes p/1 hold for so many numbers.
void fill(Engine& engine, int count) {
  for (int n = 0; n < count; ++n) engine.assertz(term("p", n));
}

class RandomTerms {
 public:
  explicit RandomTerms(std::size_t seed) : random_(seed) {}

  Term next(int depth) {
    const std::size_t kind = below(depth > 0 ? 11 : 7);
    if (kind == 0) return variables_.at(below(variables_.size()));
    if (kind == 1) return atom(text());
    if (kind == 2) return string(text());
    if (kind == 3) return to_term(static_cast<std::int64_t>(random_()) >> below(64));
    if (kind == 4) return parse((below(2) == 0 ? "-" : "") + digits() + digits());
    if (kind == 5) {
      const auto value = std::bit_cast<double>(random_());
      return to_term(std::isnan(value) ? -0.0 : value);
    }
    if (kind == 6) return made_.empty() ? var() : made_[below(made_.size())];
    std::vector<Term> args(1 + below(4));
    for (Term& arg : args) arg = next(depth - 1);
    if (kind == 7) return list(args);
    return made_.emplace_back(kind == 8 ? term(".", args[0], next(depth - 1))
                                        : compound(text(), args));
  }

 private:
  std::size_t below(std::size_t bound) { return random_() % bound; }
  std::string digits() { return std::to_string(random_() >> below(64)); }
  std::string text() {
    using namespace std::string_literals;
    static const std::array pieces = {"a"s,  "V1"s, "_"s,    "[]"s, "{}"s, "'"s,
                                      "\""s, "\\"s, "\n"s,   "\r"s, "\0"s, " "s,
                                      ":-"s, ","s,  "|"s,    "."s,  "-"s,  "$VAR"s,
                                      "é"s,  "😀"s, "\x7f"s, "0"s,  "="s,  std::string(70, 'x')};
    std::string joined;
    for (std::size_t n = below(4); n > 0; --n) joined += pieces.at(below(pieces.size()));
    return joined;
  }

  std::mt19937_64 random_;
  std::array<Term, 3> variables_ = {var(), var(), var()};
  std::vector<Term> made_;
};

}  // namespace

BOOST_AUTO_TEST_SUITE(api_saving)

// ---- What a state holds

BOOST_AUTO_TEST_CASE(it_replaces_the_dynamic_clauses_of_every_module) {
  const std::string rules = ":- dynamic score/2, lost/1.  score(nobody, 0).  limit(10).";
  Engine e;
  e.consult_text(rules, "rules");
  e.run("retract(score(nobody, _)), assertz(score(bob, 2)), asserta(score(ann, 3))");
  e.run("assertz((leads(P) :- score(P, N), N > 2)), assertz(shop:item(axe)), dynamic(unused/3)");
  e.run("assertz('$own'(1))");
  const std::string state = e.save();

  Engine later;
  later.consult_text(rules, "rules");
  later.run("assertz(lost(key)), assertz(extra(1)), assertz(score(eve, 9))");
  later.restore(state);
  BOOST_TEST(answers(later, "score(P, N)") == "P = ann, N = 3 ; P = bob, N = 2");
  BOOST_TEST(answers(later, "leads(P), shop:item(I), limit(L), '$own'(O)") ==
             "P = ann, I = axe, L = 10, O = 1");
  BOOST_TEST(answers(later, "lost(_) ; extra(_) ; unused(_, _, _)") == "false");
  BOOST_TEST(state.find("limit") == std::string::npos);
}

BOOST_AUTO_TEST_CASE(it_replaces_the_globals_and_the_state_of_the_library) {
  Engine e;
  e.run("nb_setval(turn, 4), nb_setval('$own', 1), flag(hits, _, 5), gensym(orc, _), debug(ai)");
  e.run("recordz(log, b), recorda(log, a, Reference), nb_setval(first, Reference)");
  Engine later;
  later.run("nb_setval(stale, 1), flag(misses, _, 2), recordz(log, z), gensym(elf, _)");
  later.restore(e.save());
  BOOST_TEST(answers(later, "nb_getval(turn, T), nb_getval('$own', O), flag(hits, H, H)") ==
             "T = 4, O = 1, H = 5");
  BOOST_TEST(answers(later, "gensym(orc, O), gensym(elf, E), flag(misses, M, M), debugging(ai)") ==
             "O = orc2, E = elf1, M = 0");
  BOOST_TEST(answers(later, "nb_current(stale, _)") == "false");
  later.run("recordz(log, c), nb_getval(first, Reference), erase(Reference)");
  BOOST_TEST(answers(later, "recorded(log, X)") == "X = b ; X = c");
}

BOOST_AUTO_TEST_CASE(tries_and_alarms_that_outlast_a_restore_keep_their_names) {
  Engine e;
  const std::string before = e.save();
  const Term old = e.query<Term>(
                        "trie_new(_T), trie_insert(_T, k, 1), alarm(9, true, _A, "
                        "[install(false)]), Both = _T-_A")
                       .first()
                       .value();
  e.restore(before);
  BOOST_TEST(e.query("_1 = _T-_A, trie_new(_New), \\+ trie_lookup(_New, k, _), "
                     "trie_lookup(_T, k, 1), alarm(9, true, _B, [install(false)]), _A \\== _B",
                     old)
                 .exists());
}

BOOST_AUTO_TEST_CASE(it_leaves_out_what_the_library_keeps_for_itself) {
  Engine e;
  e.run("set_prolog_flag(keep_source, true)");
  e.consult_text(":- initialization(true, main).  p(1).  q :- p(2).  :- table t/0.  t :- p(1).");
  const std::string before = e.save();
  BOOST_TEST(before.find("main") == std::string::npos);
  e.run("limit(1, p(_)), notrace, statistics(runtime, _)");
  e.run("system:explanation_text(tree, q, [], _, _)");
  e.run("leash(none), visible(none), spy(q), trace(p(1)), nodebug");
  BOOST_TEST((e.why("t") && e.why_not("q")));
  BOOST_TEST(e.save() == before);
}

BOOST_AUTO_TEST_CASE(random_numbers_go_on_where_they_were_even_if_none_was_drawn) {
  Engine e;
  Engine later;
  for (int round = 0; round < 2; ++round) {
    later.restore(e.save());
    const char* draw = "X is random(1 << 62), Y is random_float";
    BOOST_TEST(answers(later, draw) == answers(e, draw));
  }
  e.run("set_random(seed(1))");
  later.run("set_random(seed(1))");
  e.save();
  BOOST_TEST(answers(later, "X is random(1 << 62)") == answers(e, "X is random(1 << 62)"));
}

BOOST_AUTO_TEST_CASE(equal_states_have_equal_texts) {
  Engine a;
  Engine b;
  a.run("assertz(p), assertz(m:q), nb_setval(xx, 1), nb_setval(yy, 2), set_random(seed(1))");
  b.run("nb_setval(yy, 2), nb_setval(xx, 1), assertz(m:q), assertz(p), set_random(seed(1))");
  BOOST_TEST(a.save() == b.save());
}

BOOST_AUTO_TEST_CASE(a_clause_that_a_source_gave_still_belongs_to_it) {
  Engine e;
  e.consult_text(":- dynamic door/1.\ndoor(a).\ndoor(a).", "map");
  e.run("assertz(door(a)), assertz(door(b))");
  e.restore(e.save());
  BOOST_TEST(e.why("door(a)")->text == "door(a)  [map:2]\n");
  e.consult_text(":- dynamic door/1.\ndoor(c).", "map");
  BOOST_TEST(answers(e, "door(X)") == "X = a ; X = b ; X = c");
}

BOOST_AUTO_TEST_CASE(single_sided_rules_outlast_the_reloading_of_a_source) {
  Engine e;
  const char* const rules = ":- dynamic r/1.\nr(a) => true.";
  e.consult_text(rules, "rules");
  e.run("assertz((r(z) => true))");
  for (int round = 0; round < 2; ++round) {
    e.consult_text(rules, "rules");
    e.consult_text(rules, "rules");
    BOOST_TEST(answers(e, "r(a), r(z), catch(r(b), error(E, _), true)") ==
               "E = existence_error(matching_rule,r(b))");
    e.restore(e.save());
  }
}

BOOST_AUTO_TEST_CASE(an_asserted_or_restored_clause_of_a_meta_predicate_gets_the_module) {
  const char* const declarations = ":- dynamic home/2. :- meta_predicate home(0, -).";
  Engine e;
  e.consult_text(declarations);
  e.run("assertz(home(M:_, M))");
  BOOST_TEST(answers(e, "home(a, M)") == "M = user");
  Engine later;
  later.consult_text(declarations);
  later.restore(e.save());
  BOOST_TEST(answers(later, "home(a, M)") == "M = user");
}

BOOST_AUTO_TEST_CASE(the_core_alone_saves_and_restores) {
  Engine lean = Engine::minimal();
  lean.run("assertz(p(1)), nb_setval(g, 2)");
  Engine whole;
  whole.restore(lean.save());
  whole.run("assertz(p(2)), flag(unset, 0, 0), retractall('$globals':flag_value(_, _))");
  lean.restore(whole.save());
  BOOST_TEST(answers(lean, "p(X), nb_getval(g, G)") == "X = 1, G = 2 ; X = 2, G = 2");

  whole.run("gensym(a, _), assertz(p(3))");
  BOOST_TEST(restoring(lean, whole.save()) == "existence_error(part,library)");
  BOOST_TEST(answers(lean, "p(3)") == "false");
}

// ---- Terms

BOOST_AUTO_TEST_CASE(terms_come_back_whatever_the_operators_and_flags) {
  const Term original = parse(
      R"(t(X, Y, X, _, "text", text, '[]', [], '[]'(a), {a}, '$VAR'(1), '$VAR'('N'), -0.0, 0.0, -1,
           -(1), -(-(1)), - a, 1.0e22, 5.0e-324, 1.7976931348623157e308, 0.1, 1152921504606846976,
           -18446744073709551615, 18446744073709551616, -340282366920938463463374607431768211456,
           '', "", 'A b', 'it''s', "\"\\", '\0\', 'é\n', (a :- b, c), [a, b|Y], (dynamic), '|'))");
  const std::array settings = {
      "true", "op(200, xfy, t), op(700, xfx, [fact, text]), op(0, yfx, -), op(0, xfx, =)",
      "set_prolog_flag(double_quotes, atom), set_prolog_flag(occurs_check, error)",
      "char_conversion(t, u), char_conversion('(', x), set_prolog_flag(char_conversion, on)",
      "set_prolog_flag(iso, true)"};
  for (const char* saver : settings) {
    for (const char* restorer : settings) {
      Engine e;
      e.assertz(term("kept", original));
      e.run("Low is -inf, nb_setval(g, Low-_1)", original);
      e.run(runtime(saver));
      Engine later;
      auto agrees = later.prepare<>(
          "kept(A), A =@= _1, nb_getval(g, Low-B), B =@= _1, Low < -1.7976931348623157e308");
      later.run(runtime(restorer));
      later.restore(e.save());
      BOOST_TEST(agrees(original).exists(), saver << " then " << restorer);
    }
  }
}

BOOST_AUTO_TEST_CASE(random_terms_come_back_and_the_text_is_prolog) {
  for (std::size_t seed = 0; seed < setting("MGU_ROUNDS", 30) * 7; ++seed) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    RandomTerms terms(seed);
    const Term a = terms.next(5);
    const Term b = terms.next(5);
    Engine e;
    e.run("assertz((p(_1) :- q(_2))), nb_setval(g, _1-_2)", a, b);
    const std::string state = e.save();
    Engine later;
    later.restore(state);
    BOOST_TEST(
        later.query("clause(p(A), q(B)), A-B =@= _1, nb_getval(g, G), G =@= _1", term("-", a, b))
            .exists());
    BOOST_TEST(later.save() == state);
    BOOST_TEST(later
                   .query("open_string(_1, S), repeat, read(S, T), "
                          "( T = global(g, G) ; T = global(g, G, Es), maplist(call, Es) "
                          "; T == end_of_file ), !, G =@= _2",
                          string(state), term("-", a, b))
                   .exists());
  }
}

BOOST_AUTO_TEST_CASE(deep_long_shared_and_cyclic_terms_come_back) {
  const std::string makers = R"(
      left(0, a) :- !.    left(N, f(T, x)) :- M is N - 1, left(M, T).
      heads(0, a) :- !.   heads(N, [T]) :- M is N - 1, heads(M, T).
      twice(0, _) :- !.   twice(N, f(T, T)) :- M is N - 1, twice(M, T).
      make(left, T) :- left(200000, T).
      make(heads, T) :- heads(200000, T).
      make(long, T) :- numlist(1, 200000, T).
      make(wide, T) :- functor(T, f, 100000).
      make(huge, T) :- T is -(7 ** 200000).
      make(twice, T) :- twice(200, T).
      make(echo, T) :- format(string(S), "~`xt~9000|", []), length(T, 900), maplist(=(S), T).
      make(knot, T) :- T = f(T, U, _), U = g(T, U).
      make(ring, T) :- T = [a|U], U = [b, c|U].)";
  for (const std::string name :
       {"left", "heads", "long", "wide", "huge", "twice", "echo", "knot", "ring"}) {
    BOOST_TEST_INFO_SCOPE(name);
    Engine e;
    e.consult_text(makers);
    e.run("make(_1, T), nb_setval(g, T), assertz(kept(T))", name);
    const std::string state = e.save();
    if (name == "twice" || name == "echo") BOOST_TEST(state.size() < 30'000U);
    Engine later({.occurs_check = true});
    later.restore(state);
    later.consult_text(makers);
    later.run("set_prolog_flag(occurs_check, false)");
    BOOST_TEST(
        later.query("make(_1, T), nb_getval(g, G), G =@= T, kept(K), K =@= T", name).exists());
  }
}

BOOST_AUTO_TEST_CASE(the_error_for_a_handle_says_where_it_is) {
  const auto handle = std::make_shared<int>(1);
  Engine e;
  const auto save = [&] { e.save(); };
  e.run("assertz(m:owns(a, b)), assertz((m:owns(c, _) :- use([_1])))", handle);
  BOOST_TEST(ending(save) == "permission_error(save,handle,clause(m:owns/2,2))");
  BOOST_TEST(message_of(save) == "a handle cannot be saved: there is one in clause 2 of m:owns/2");
  e.run("retractall(m:owns(_, _)), nb_setval(window, f(_1))", handle);
  BOOST_TEST(ending(save) == "permission_error(save,handle,global(window))");
  BOOST_TEST(message_of(save) == "a handle cannot be saved: there is one in the global window");
  e.run("nb_delete(window), recordz(k, _1)", handle);
  BOOST_TEST(ending(save) == "permission_error(save,handle,clause(library:record/3,1))");
}

// ---- The format

// The samples must never change: they stand for the states that hosts have stored.
BOOST_AUTO_TEST_CASE(version_1_opens) {
  Engine e;
  e.restore(stored_state("version_1.pl"));
  BOOST_TEST(answers(e, "X is random(1000000)") == "X = 109699");
  BOOST_TEST(answers(e, "leads(P), shop:stock(I, N)") == "P = ann, I = 'Axe', N = 2");
  BOOST_TEST(answers(e, "score(P, N)") == "P = ann, N = 3 ; P = bob, N = -1");
  BOOST_TEST(answers(e, "lost(_)") == "false");
  BOOST_TEST(e.query(R"(nb_getval(terms, T), Inf is inf, Big is -(2 ** 70), T =@=
                        t(X, X, _, "a \"b\"", 'é\n''\\', [], [1|X], -0.0, 1.0e22, Inf, Big))")
                 .exists());
  BOOST_TEST(e.query("nb_getval(ring, R), S = [a, b|S], R == S").exists());
  BOOST_TEST(answers(e, "flag(hits, H, H), gensym(orc, G), recorded(log, L), debugging(ai)") ==
             "H = 5, G = orc2, L = started");
}

BOOST_AUTO_TEST_CASE(version_1_opens_records_with_attributes) {
  Engine e;
  e.restore(stored_state("version_1_attributes.pl"));
  BOOST_TEST(answers(e, "recorded(marked, X)") == "put_attr(X,colour,red)");
  BOOST_TEST(answers(e, "recorded(frozen, f(1, G, H))") == "G = woken, H = too");
  BOOST_TEST(answers(e, "recorded(different, X), member(X, [a, b])") == "X = b");
  BOOST_TEST(answers(e, "recorded(long, [X|_Xs]), maplist(=(0), _Xs), between(0, 1, X)") ==
             "X = 1");
  BOOST_TEST(answers(e, "recorded(waiting, f(b, G, H))") == "G = woken, H = too");
  BOOST_TEST(answers(e, "recorded(bounded, X-Y), between(6, 7, Y)") == "X = 5, Y = 6");
}

BOOST_AUTO_TEST_CASE(it_begins_with_its_version_and_ends_with_its_checksum) {
  Engine e;
  const std::string state = sealed("predicate(user,p,1).\nfact(p(a)).\nglobal(g,1).\n");
  e.restore(state);
  BOOST_TEST(e.save() == state);
}

BOOST_AUTO_TEST_CASE(it_survives_other_line_ends_and_a_byte_order_mark) {
  Engine e;
  e.run("assertz(p('a\\r\\nb'))");
  const std::string state = e.save();
  std::string edited = "\xef\xbb\xbf";
  for (const char c : state + '\n') edited += c == '\n' ? "\r\n" : std::string(1, c);
  Engine later;
  later.restore(edited);
  BOOST_TEST(later.save() == state);
}

// ---- Refusals

BOOST_AUTO_TEST_CASE(damage_at_any_byte_is_refused_and_changes_nothing) {
  const std::string state = stored_state("version_1.pl");
  Engine e;
  e.run("assertz(score(eve, 1)), nb_setval(g, 1)");
  const std::string before = e.save();
  const auto is_refused = [&](const std::string& text) {
    return restoring(e, text).starts_with("domain_error(saved_state,") && e.save() == before;
  };
  for (std::size_t at = 0; at < state.size(); ++at) {
    BOOST_TEST_INFO_SCOPE("byte " << at);
    BOOST_TEST(restoring(e, state.substr(0, at)) == "domain_error(saved_state,cut_short)");
    BOOST_TEST(is_refused(std::string(state).erase(at, 1)));
    BOOST_TEST(is_refused(std::string(state).insert(at, " ")));
    for (unsigned bit = 0; bit < 8; ++bit) {
      std::string damaged = state;
      damaged[at] = static_cast<char>(damaged[at] ^ (1 << bit));
      BOOST_TEST(is_refused(damaged));
    }
  }
}

BOOST_AUTO_TEST_CASE(damage_with_the_checksum_repaired_is_taken_whole_or_not_at_all) {
  const std::string sample = stored_state("version_1.pl");
  const std::size_t start = sample.find("predicate(");
  const std::string records = sample.substr(start, sample.rfind("end_of_state") - start);
  Engine e;
  for (std::size_t at = 0; at < records.size(); ++at) {
    for (const char c : std::string_view("()[]|,.'\"\\_V0-x\n\xff")) {
      const std::string before = e.save();
      std::string damaged = records;
      damaged[at] = c;
      if (restoring(e, sealed(damaged)) == "returns") {
        e.restore(e.save());
      } else {
        BOOST_REQUIRE(e.save() == before);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(the_error_names_the_cause) {
  Engine e;
  BOOST_TEST(restoring(e, "p(1).\n") == "domain_error(saved_state,not_a_state)");
  BOOST_TEST(restoring(e, "mgu_state(2).\nanything") == "domain_error(saved_state,version(2))");
  BOOST_TEST(message_of([&] { e.restore("mgu_state(2)."); }) ==
             "the saved state is of version 2, and this release of mgu reads up to version 1");
  BOOST_TEST(restoring(e, sealed("").replace(21, 1, "8")) ==
             "domain_error(saved_state,wrong_checksum)");
  for (const std::string line : {":- halt",
                                 "halt",
                                 "fact(q(1))",
                                 "fact(p(1,2))",
                                 "fact(V1)",
                                 "fact(p(V2))",
                                 "fact(p(V0))",
                                 "rule(p(1),2)",
                                 "rule(p(1),V1,['='(V1,','(a,V1))])",
                                 "fact(p(V1),['='(V1,V2)])",
                                 "fact(p(V1),['='(V1,a),'='(V1,b)])",
                                 "fact(p(1),[a|_])",
                                 "fact(p('\\xd800\\'))",
                                 "fact(p(1.0e999))",
                                 "fact(p(99999999999999999999))",
                                 "fact(p(0x01))",
                                 "fact(p([a|b,c]))",
                                 "predicate(user,p,-1)",
                                 "predicate(user,p,1025)",
                                 "library(other,1)",
                                 "global(1,a)"}) {
    BOOST_TEST(restoring(e, sealed("predicate(user,p,1).\n" + line + ".\n")) ==
                   "domain_error(saved_state,line(4))",
               line);
  }
}

BOOST_AUTO_TEST_CASE(it_runs_no_goal_and_no_hook) {
  Session session;
  Engine& e = session.engine;
  e.consult_text(
      "term_expansion(_, _) :- write(x), fail.  goal_expansion(_, _) :- write(y), fail.");
  session.output.clear();
  e.restore(
      sealed("predicate(user,p,0).\nrule(p,write(z)).\n"
             "predicate(user,initialization,1).\nfact(initialization(halt)).\n"));
  BOOST_TEST(session.output == "");
  BOOST_TEST(answers(e, "clause(p, B)") == "B = write(z)");
}

BOOST_AUTO_TEST_CASE(it_cannot_touch_static_built_in_or_host_predicates) {
  Engine e;
  e.consult_text(":- module(m, [given/0]).  given.");
  e.consult_text("fixed.");
  e.define("hosts/0", [] {});
  for (const std::string predicate :
       {"user,fixed,0", "m,given,0", "user,given,0", "user,hosts,0", "user,atom_length,2",
        "new,':-',1", "system,p,0", "'$globals',record,3", "user,'$main',0"}) {
    const std::string state = sealed("predicate(new,p,0).\npredicate(" + predicate + ").\n");
    BOOST_TEST(restoring(e, state).starts_with("permission_error(modify,static_procedure,"),
               predicate);
  }
  BOOST_TEST(answers(e, "fixed, given, hosts, \\+ current_module(new)") == "true");
  BOOST_TEST(message_of([&] {
               e.restore(sealed("predicate(user,fixed,0).\n"));
             }).starts_with("the saved state has the predicate fixed/0, which is static"));
}

BOOST_AUTO_TEST_CASE(it_gives_clauses_where_assertz_would) {
  Engine e;
  e.consult_text(":- module(m, [shared/1]).  :- dynamic shared/1.");
  e.restore(
      sealed("predicate(user,shared,1).\nfact(shared(1)).\n"
             "predicate(user,last,2).\nfact(last(ann,smith)).\n"));
  BOOST_TEST(answers(e, "m:shared(X), last(ann, Y)") == "X = 1, Y = smith");
}

BOOST_AUTO_TEST_CASE(with_a_query_open_it_saves_but_does_not_restore) {
  Engine e;
  fill(e, 2);
  const std::string state = e.save();
  auto open = e.query<int>("p(X)");
  BOOST_TEST(restoring(e, state) == "misuse");
  BOOST_TEST((open.step() == Step::answer));
  BOOST_TEST(e.save() == state);
  BOOST_TEST(restoring(e, state) == "misuse");
  open.close();
  BOOST_TEST(restoring(e, state) == "returns");
  e.define("rewind/0", [&](Engine& caller) { caller.restore(state); });
  BOOST_TEST(ending(e, "rewind") == "misuse");
}

// ---- Memory

BOOST_AUTO_TEST_CASE(under_any_cap_it_restores_all_or_nothing) {
  Engine large;
  fill(large, 3000);
  large.run("assertz(q(1)), forall(between(1, 3000, N), (atom_concat(g, N, G), nb_setval(G, N)))");
  const std::string state = large.save();
  std::set<std::string> endings;
  for (std::size_t cap = 300'000; cap < 1'800'000; cap += 30'000) {
    Engine e = Engine::minimal({.memory = cap});
    fill(e, 10);
    const std::string before = e.save();
    const std::string end = *endings.insert(restoring(e, state)).first;
    BOOST_TEST((e.save() == (end == "returns" ? state : before)), "cap " << cap);
    BOOST_TEST(e.memory_used() <= cap);
  }
  BOOST_TEST((endings == std::set<std::string>{"resource_error(memory)", "returns"}));
}

BOOST_AUTO_TEST_CASE(restoring_again_and_again_gives_back_the_old_clauses) {
  Engine e = Engine::minimal({.memory = 2 << 20});
  fill(e, 5000);
  const std::string state = e.save();
  for (int round = 0; round < 30; ++round) e.restore(state);
  BOOST_TEST(e.save() == state);
}

BOOST_AUTO_TEST_CASE(the_text_counts_against_the_cap_while_it_is_made) {
  Engine e = Engine::minimal({.memory = 1 << 20});
  for (int n = 0; n < 300; ++n) e.assertz(term("p", std::string(10'000, 'a')));
  BOOST_TEST(ending([&] { e.save(); }) == "resource_error(memory)");
  e.run("retractall(p(_)), assertz(p(b))");
  const std::size_t used = e.memory_used();
  BOOST_TEST(e.save().find("fact(p(b))") != std::string::npos);
  BOOST_TEST(e.memory_used() == used);
}

BOOST_AUTO_TEST_SUITE_END()
