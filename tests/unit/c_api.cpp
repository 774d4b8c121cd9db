// The C API. The page about it is run as C, by embedding.c_snippets.
#include <boost/test/unit_test.hpp>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <random>
#include <thread>

#include "tests/support/c_calls.hpp"
#include "tests/support/harness.hpp"

namespace {

using std::string;

struct WithEngine {
  WithEngine() {
    mgu_consult_text(e, "role(ann, admin). role(ann, editor). role(bob, guest).", "r");
  }
  WithEngine(const WithEngine&) = delete;
  WithEngine& operator=(const WithEngine&) = delete;
  ~WithEngine() {
    for (mgu_query* query : queries) mgu_query_free(query);
    for (mgu_term* term : terms) mgu_term_free(term);
    mgu_engine_free(e);
  }

  mgu_query* query(const char* goal) { return queries.emplace_back(mgu_query_new(e, goal)); }
  const mgu_term* own(mgu_term* term) { return terms.emplace_back(term); }
  const mgu_term* parse(const char* text) { return own(mgu_parse(e, text)); }
  bool says(const char* words) const { return std::strstr(mgu_error_message(e), words) != nullptr; }
  bool refused(mgu_status status, const char* words) const {
    return status == MGU_MISUSE && says(words);
  }

  mgu_engine* e = mgu_engine_new(nullptr);
  std::vector<mgu_query*> queries;
  std::vector<mgu_term*> terms;
};

string taken(char* text) {
  string copy = text != nullptr ? text : "NULL";
  mgu_text_free(text);
  return copy;
}

/// The first result of each answer, or `yes`, and then how the query ended unless it was just done.
string rest(mgu_query* q) {
  mgu_engine* e = mgu_query_engine(q);
  string text;
  mgu_status status = MGU_OK;
  while ((status = mgu_next(q)) == MGU_ANSWER)
    text += (mgu_result_count(q) > 0 ? taken(mgu_get_text(e, mgu_result(q, 0))) : "yes") + ' ';
  if (status == MGU_ERROR) {
    const mgu_term* ball = mgu_error_term(e);
    text += "error: " +
            taken(mgu_get_text(e, mgu_term_arity(ball) == 2 ? mgu_term_argument(ball, 0) : ball));
  }
  if (status == MGU_STOPPED) text += "stopped";
  if (status == MGU_MISUSE) text += "misuse";
  if (text.ends_with(' ')) text.pop_back();
  return text;
}

string all(mgu_engine* e, const char* goal) {
  mgu_query* q = mgu_query_new(e, goal);
  string text = rest(q);
  mgu_query_free(q);
  return text;
}

void append(void* text, const char* more, size_t length) {
  static_cast<string*>(text)->append(more, length);
}
void count(void* counter) { ++*static_cast<int*>(counter); }
mgu_status succeed(mgu_engine*, mgu_call*, void*) { return MGU_OK; }

/// below(+Limit, -N)
mgu_status below(mgu_engine* e, mgu_call* call, void*) {
  auto& next = *static_cast<int64_t*>(mgu_call_state(call));
  int64_t limit = 0;
  if (const mgu_status got = mgu_get_integer(e, mgu_argument(call, 0), &limit)) return got;
  if (next >= limit) return MGU_DONE;
  mgu_unify_integer(call, 1, next);
  return ++next < limit ? MGU_ANSWER : MGU_OK;
}

}  // namespace

BOOST_FIXTURE_TEST_SUITE(c_api, WithEngine)

BOOST_AUTO_TEST_CASE(a_query_is_bound_and_run_again) {
  mgu_query* q = query("role(_1, Role), _Hidden = 1");
  BOOST_TEST(mgu_parameter_count(q) == 1U);
  BOOST_TEST(mgu_result_count(q) == 1U);
  BOOST_TEST(mgu_result_name(q, 0) == "Role");
  BOOST_TEST(mgu_bind_atom(q, 1, "ann") == MGU_OK);
  BOOST_TEST(rest(q) == "admin editor");
  BOOST_TEST(mgu_next(q) == MGU_DONE);
  BOOST_TEST(mgu_query_restart(q) == MGU_OK);
  BOOST_TEST(mgu_next(q) == MGU_ANSWER);
  BOOST_TEST(mgu_query_restart(q) == MGU_OK);
  BOOST_TEST(mgu_bind_atom(q, 1, "bob") == MGU_OK);
  BOOST_TEST(rest(q) == "guest");
}

BOOST_AUTO_TEST_CASE(each_type_is_bound_and_a_number_may_be_skipped) {
  mgu_query* q = query("X = [_6, _4, _3, _2, _1]");
  mgu_bind_atom(q, 1, "A b");
  mgu_bind_integer(q, 2, INT64_MIN);
  mgu_bind_double(q, 3, 0.5);
  mgu_bind_string(q, 4, "é");
  mgu_bind_term(q, 6, parse("f(x)"));
  BOOST_TEST(mgu_bind_double(q, 3, NAN) == MGU_ERROR);
  BOOST_TEST(mgu_bind_atom(q, 1, "\xff") == MGU_ERROR);
  BOOST_TEST(says("UTF-8"));
  BOOST_TEST(rest(q) == "[f(x),\"é\",0.5,-9223372036854775808,'A b']");
}

BOOST_AUTO_TEST_CASE(a_result_lives_until_the_next_step_and_is_made_on_demand) {
  mgu_query* q = query("X = f(V), Cyclic = g(Cyclic), Y = V");
  BOOST_TEST(mgu_next(q) == MGU_ANSWER);
  const mgu_term* y = mgu_result(q, 3);
  const mgu_term* x = mgu_result(q, 0);
  BOOST_TEST(mgu_result(q, 0) == x);
  BOOST_TEST(taken(mgu_get_text(e, mgu_term_argument(x, 0))) == taken(mgu_get_text(e, y)));
  BOOST_TEST(mgu_result(q, 2) == nullptr);
  BOOST_TEST(says("cyclic"));
  mgu_query_restart(q);
  BOOST_TEST(mgu_reset(e) == MGU_OK);
  BOOST_TEST(mgu_term_name(x) == "f");
}

BOOST_AUTO_TEST_CASE(a_call_out_of_order_is_refused_and_changes_nothing) {
  mgu_query* q = query("role(_1, Role)");
  BOOST_TEST((mgu_result(q, 0) == nullptr && says("does not stand at an answer")));
  BOOST_TEST(refused(mgu_next(q), "_1 has not been bound"));
  BOOST_TEST(refused(mgu_bind_integer(q, 0, 1), "parameter 0 is out of range"));
  BOOST_TEST(refused(mgu_bind_integer(q, 2, 1), "parameter 2 is out of range"));
  mgu_bind_atom(q, 1, "ann");
  BOOST_TEST(mgu_next(q) == MGU_ANSWER);
  BOOST_TEST(refused(mgu_bind_atom(q, 1, "bob"), "has started"));
  BOOST_TEST((mgu_result(q, 1) == nullptr && says("result 1 is out of range")));
  BOOST_TEST(mgu_result_name(q, 1) == nullptr);
  BOOST_TEST(refused(mgu_reset(e), "open"));
  BOOST_TEST(refused(mgu_step(q, 0, -1), "seconds"));
  BOOST_TEST(refused(mgu_set_limits(e, 1, NAN), "seconds"));
  BOOST_TEST(mgu_term_name(mgu_result(q, 0)) == "admin");
  BOOST_TEST(rest(q) == "editor");
  BOOST_TEST(mgu_result(q, 0) == nullptr);
}

BOOST_AUTO_TEST_CASE(a_host_predicate_cannot_pull_its_query_or_engine_away) {
  const auto meddle = [](mgu_engine* caller, mgu_call*, void* data) {
    auto& f = *static_cast<WithEngine*>(data);
    mgu_query* q = f.queries.back();
    BOOST_TEST(f.refused(mgu_query_free(q), "query cannot be freed from inside"));
    BOOST_TEST(f.refused(mgu_query_restart(q), "restarted from inside"));
    BOOST_TEST(f.refused(mgu_next(q), "advanced from inside"));
    BOOST_TEST(f.refused(mgu_engine_free(caller), "engine cannot be freed from inside"));
    BOOST_TEST(f.refused(mgu_reset(caller), "open"));
    return MGU_OK;
  };
  mgu_define(e, "meddle/0", meddle, static_cast<WithEngine*>(this), nullptr);
  mgu_query* q = query("setup_call_cleanup(meddle, role(ann, R), meddle)");
  BOOST_TEST(mgu_next(q) == MGU_ANSWER);
  BOOST_TEST(mgu_query_restart(q) == MGU_OK);
  BOOST_TEST(rest(q) == "admin editor");
}

BOOST_AUTO_TEST_CASE(a_null_pointer_is_refused) {
  mgu_query* q = query("_1 = X");
  const mgu_term* t = parse("1");
  const mgu_term* none = nullptr;
  int64_t integer = 0;
  double real = 0;
  for (mgu_engine* engine : {e, static_cast<mgu_engine*>(nullptr)}) {
    mgu_query* its = engine != nullptr ? q : nullptr;
    for (const mgu_status status :
         {mgu_consult_text(engine, nullptr, "n"), mgu_consult_text(engine, "a.", nullptr),
          mgu_consult_checked(engine, nullptr, "n"), mgu_consult_file(engine, nullptr),
          mgu_assertz(engine, nullptr), mgu_asserta(engine, nullptr), mgu_raise(engine, nullptr),
          mgu_get_integer(engine, nullptr, &integer), mgu_get_integer(engine, t, nullptr),
          mgu_get_double(engine, nullptr, &real), mgu_restore(engine, nullptr, 0),
          mgu_define(engine, nullptr, succeed, nullptr, nullptr),
          mgu_define_each(engine, "p/0", nullptr, 0, nullptr, nullptr, nullptr),
          mgu_bind_atom(its, 1, nullptr), mgu_bind_string(its, 1, nullptr),
          mgu_bind_term(its, 1, nullptr)})
      BOOST_TEST(status == MGU_MISUSE);
    for (const void* made : std::initializer_list<const void*>{
             mgu_query_new(engine, nullptr), mgu_parse(engine, nullptr),
             mgu_get_text(engine, nullptr), mgu_new_atom(engine, nullptr, 0),
             mgu_new_string(engine, nullptr, 1), mgu_new_compound(engine, nullptr, &t, 1),
             mgu_new_compound(engine, "f", nullptr, 1), mgu_new_list(engine, &none, 1)})
      BOOST_TEST(made == nullptr);
  }
  BOOST_TEST(says("is a null pointer"));
  for (const mgu_status status : {mgu_engine_free(nullptr),
                                  mgu_use_library(nullptr),
                                  mgu_use_explaining(nullptr),
                                  mgu_set_limits(nullptr, 0, 0),
                                  mgu_query_restart(nullptr),
                                  mgu_query_free(nullptr),
                                  mgu_bind_integer(nullptr, 1, 1),
                                  mgu_bind_double(nullptr, 1, 1),
                                  mgu_next(nullptr),
                                  mgu_step(nullptr, 0, 0),
                                  mgu_canceller_free(nullptr),
                                  mgu_set_canceller(nullptr, nullptr),
                                  mgu_cancel(nullptr),
                                  mgu_text_free(nullptr),
                                  mgu_term_free(nullptr),
                                  mgu_reset(nullptr),
                                  mgu_image_free(nullptr),
                                  mgu_unify_atom(nullptr, 0, "a"),
                                  mgu_unify_integer(nullptr, 0, 1),
                                  mgu_unify_double(nullptr, 0, 1),
                                  mgu_unify_string(nullptr, 0, ""),
                                  mgu_unify_term(nullptr, 0, t)})
    BOOST_TEST(status == MGU_MISUSE);
  for (const void* found : std::initializer_list<const void*>{
           mgu_engine_data(nullptr), mgu_error_message(nullptr), mgu_error_term(nullptr),
           mgu_query_engine(nullptr), mgu_result_name(nullptr, 0), mgu_result(nullptr, 0),
           mgu_term_name(nullptr), mgu_term_argument(nullptr, 0), mgu_new_variable(nullptr),
           mgu_new_integer(nullptr, 0), mgu_new_double(nullptr, 0), mgu_term_copy(nullptr),
           mgu_call_state(nullptr), mgu_argument(nullptr, 0), mgu_image_new(nullptr),
           mgu_engine_from_image(nullptr, nullptr), mgu_save(nullptr)})
    BOOST_TEST(found == nullptr);
  BOOST_TEST((mgu_memory_used(nullptr) | mgu_inferences(nullptr) | mgu_parameter_count(nullptr) |
              mgu_result_count(nullptr) | mgu_term_name_length(nullptr) |
              mgu_term_arity(nullptr)) == 0U);
  BOOST_TEST(mgu_term_kind(nullptr) == MGU_NO_TERM);
  BOOST_TEST(mgu_stop_reason(nullptr) == MGU_NOT_STOPPED);
  BOOST_TEST(mgu_halt_status(nullptr) == 0);
}

BOOST_AUTO_TEST_CASE(a_query_outlives_its_engine) {
  int destroyed = 0;
  mgu_engine* other = mgu_engine_new(nullptr);
  mgu_define(other, "fine/0", succeed, &destroyed, count);
  mgu_query* q = mgu_query_new(other, "member(X, [a, b]), fine ; throw(end)");
  BOOST_TEST(mgu_next(q) == MGU_ANSWER);
  BOOST_TEST(mgu_engine_free(other) == MGU_OK);
  BOOST_TEST(mgu_engine_free(mgu_query_engine(q)) == MGU_MISUSE);
  BOOST_TEST(rest(q) == "b error: end");
  BOOST_TEST(destroyed == 0);
  BOOST_TEST(mgu_query_free(q) == MGU_OK);
  BOOST_TEST(destroyed == 1);
}

BOOST_AUTO_TEST_CASE(errors_have_a_message_and_a_ball) {
  BOOST_TEST(mgu_error_message(e) == "");
  BOOST_TEST(mgu_consult_text(e, "good.\nbad(.", "rules") == MGU_ERROR);
  BOOST_TEST(says("rules:2:"));
  BOOST_TEST(all(e, "good") == "error: existence_error(procedure,good/0)");
  BOOST_TEST(mgu_consult_checked(e, "p :- missing.", "checked") == MGU_ERROR);
  BOOST_TEST(says("missing"));
  BOOST_TEST(mgu_query_new(e, "p(") == nullptr);
  BOOST_TEST(mgu_term_name(mgu_term_argument(mgu_error_term(e), 0)) == "syntax_error");
  mgu_query* q = query("throw(oops)");
  BOOST_TEST(rest(q) == "error: oops");
  BOOST_TEST(rest(q) == "error: oops");
  q = query("setup_call_cleanup(true, role(ann, R), throw(late))");
  BOOST_TEST(mgu_next(q) == MGU_ANSWER);
  BOOST_TEST(mgu_query_restart(q) == MGU_ERROR);
  BOOST_TEST(mgu_term_name(mgu_error_term(e)) == "late");
  BOOST_TEST(mgu_next(q) == MGU_ANSWER);
}

BOOST_AUTO_TEST_CASE(a_stop_has_a_reason) {
  mgu_query* q = query("repeat, fail");
  mgu_set_limits(e, 1000, 0);
  BOOST_TEST(mgu_next(q) == MGU_STOPPED);
  BOOST_TEST(mgu_stop_reason(e) == MGU_STOP_INFERENCES);
  BOOST_TEST(mgu_error_term(e) == nullptr);
  BOOST_TEST(mgu_inferences(e) >= 1000U);
  BOOST_TEST(mgu_consult_text(e, ":- repeat, fail.", "endless") == MGU_STOPPED);
  mgu_set_limits(e, 0, 0.001);
  mgu_query_restart(q);
  BOOST_TEST(mgu_next(q) == MGU_STOPPED);
  BOOST_TEST(mgu_stop_reason(e) == MGU_STOP_TIME);
  mgu_set_limits(e, 0, 0);
  BOOST_TEST(all(e, "between(1, 100000, _), fail ; halt(3)") == "stopped");
  BOOST_TEST(mgu_stop_reason(e) == MGU_STOP_HALT);
  BOOST_TEST(mgu_halt_status(e) == 3);
}

BOOST_AUTO_TEST_CASE(another_thread_cancels) {
  mgu_canceller* canceller = mgu_canceller_new();
  mgu_set_canceller(e, canceller);
  mgu_set_limits(e, 0, 0);
  mgu_query* q = query("repeat, fail");
  BOOST_TEST(mgu_step(q, 100, 0) == MGU_PAUSED);
  std::thread other(mgu_cancel, canceller);
  BOOST_TEST(mgu_next(q) == MGU_STOPPED);
  other.join();
  BOOST_TEST(mgu_stop_reason(e) == MGU_STOP_CANCELLED);
  mgu_canceller_free(canceller);
  BOOST_TEST(all(e, "repeat, fail") == "stopped");
  mgu_set_canceller(e, nullptr);
  BOOST_TEST(all(e, "\\+ (between(1, 100000, _), fail)") == "yes");
}

BOOST_AUTO_TEST_CASE(a_step_pauses_and_next_does_not) {
  mgu_define(
      e, "wait/0", [](mgu_engine*, mgu_call*, void*) { return MGU_PAUSED; }, nullptr, nullptr);
  mgu_query* q = query("role(ann, R), wait");
  for (const mgu_status expected : {MGU_PAUSED, MGU_ANSWER, MGU_PAUSED, MGU_ANSWER, MGU_DONE})
    BOOST_TEST(mgu_step(q, 0, 0) == expected);
  mgu_query_restart(q);
  BOOST_TEST(rest(q) == "admin editor");
  q = query("repeat, fail");
  BOOST_TEST(mgu_step(q, 0, 0.001) == MGU_PAUSED);
}

BOOST_AUTO_TEST_CASE(terms_are_built_and_read) {
  const std::array parts = {own(mgu_new_variable(e)),
                            own(mgu_new_integer(e, 7)),
                            own(mgu_new_double(e, 1.5)),
                            own(mgu_new_atom(e, "a\0bc", 3)),
                            own(mgu_new_string(e, "s", MGU_TO_NUL)),
                            parse("f(x)")};
  mgu_term* first = mgu_new_compound(e, "t", parts.data(), parts.size());
  const mgu_term* whole = own(mgu_term_copy(first));
  mgu_term_free(first);
  BOOST_TEST(mgu_term_arity(whole) == 6U);
  std::size_t n = 0;
  for (const mgu_kind kind :
       {MGU_VARIABLE, MGU_INTEGER, MGU_DOUBLE, MGU_ATOM, MGU_STRING, MGU_COMPOUND, MGU_NO_TERM})
    BOOST_TEST(mgu_term_kind(mgu_term_argument(whole, n++)) == kind);
  BOOST_TEST(mgu_term_name_length(parts[3]) == 3U);
  BOOST_TEST(std::memcmp(mgu_term_name(parts[3]), "a\0b", 4) == 0);
  BOOST_TEST(mgu_term_name(parts[1]) == "");
  BOOST_TEST(mgu_term_name(own(mgu_new_list(e, nullptr, 0))) == "[]");
  BOOST_TEST(taken(mgu_get_text(e, own(mgu_new_list(e, &parts[1], 2)))) == "[7,1.5]");

  int64_t integer = 0;
  double real = 0;
  BOOST_TEST(mgu_get_integer(e, parts[1], &integer) == MGU_OK);
  BOOST_TEST(mgu_get_double(e, parts[2], &real) == MGU_OK);
  BOOST_TEST(mgu_get_integer(e, parts[2], &integer) == MGU_ERROR);
  BOOST_TEST(mgu_get_integer(e, parse("9223372036854775808"), &integer) == MGU_ERROR);
  BOOST_TEST(mgu_get_double(e, parts[4], &real) == MGU_ERROR);
  BOOST_TEST((integer == 7 && real == 1.5));
}

BOOST_AUTO_TEST_CASE(clauses_come_from_terms_and_files) {
  const auto path = std::filesystem::temp_directory_path() /
                    ("mgu_c_api_" + std::to_string(std::random_device()()) + ".pl");
  std::ofstream(path) << ":- dynamic n/1. n(2). :- op(700, xfx, likes).";
  BOOST_TEST(mgu_consult_file(e, path.c_str()) == MGU_OK);
  std::filesystem::remove(path);
  BOOST_TEST(mgu_consult_file(e, path.c_str()) == MGU_ERROR);
  mgu_assertz(e, parse("n(a likes b)"));
  mgu_asserta(e, parse("n(1)"));
  BOOST_TEST(mgu_assertz(e, parse("1")) == MGU_ERROR);
  BOOST_TEST(all(e, "n(X)") == "1 2 likes(a,b)");
}

BOOST_AUTO_TEST_CASE(options_reach_the_engine) {
  string heard;
  mgu_options options{};
  options.data = &heard;
  options.output = options.errors = append;
  options.input = [](void*, char* buffer, size_t) { return string("typed.\n").copy(buffer, 7); };
  options.diagnostic = [](void* text, const mgu_diagnostic* found) {
    *static_cast<string*>(text) += found->source + std::to_string(found->line);
  };
  options.memory = 8 << 20;
  options.occurs_check = MGU_OCCURS_CHECK_ON;
  mgu_engine* other = mgu_engine_new(&options);
  BOOST_TEST(mgu_engine_data(other) == &heard);
  BOOST_TEST(all(other, "read(X), write(a), write(user_error, b)") == "typed");
  BOOST_TEST(mgu_consult_text(other, "\np(Singleton).", "source") == MGU_OK);
  BOOST_TEST(heard == "absource2");
  BOOST_TEST(all(other, "X = f(X)") == "");
  BOOST_TEST(all(other, "numlist(1, 10000000, _L)") == "error: resource_error(memory)");
  BOOST_TEST(all(other, "open(f, read, _)").starts_with("error: permission_error"));
  BOOST_TEST(mgu_memory_used(other) > 0U);
  mgu_engine_free(other);

  heard.clear();
  options.allow = 8;
  BOOST_TEST(mgu_engine_new(&options) == nullptr);
  BOOST_TEST(heard.find("allow") != string::npos);
}

BOOST_AUTO_TEST_CASE(the_options_may_grow) {
  struct {
    mgu_options known;
    size_t later;
  } options{};
  options.known.size = sizeof options;
  BOOST_TEST(mgu_engine_free(mgu_engine_new(&options.known)) == MGU_OK);
  options.later = 1;
  BOOST_TEST(mgu_engine_new(&options.known) == nullptr);
  options.known.size = 0;
  BOOST_TEST(mgu_engine_free(mgu_engine_new(&options.known)) == MGU_OK);
  options.known.size = 1;
  BOOST_TEST(mgu_engine_new(&options.known) == nullptr);
}

BOOST_AUTO_TEST_CASE(an_output_callback_cannot_use_its_engine) {
  mgu_engine* other = nullptr;
  mgu_options options{};
  options.data = static_cast<void*>(&other);
  options.output = [](void* engine, const char*, size_t) {
    BOOST_TEST(mgu_engine_free(*static_cast<mgu_engine**>(engine)) == MGU_MISUSE);
  };
  other = mgu_engine_new(&options);
  BOOST_TEST(all(other, "write(a)") == "yes");
  BOOST_TEST(string(mgu_error_message(other)).find("callback") != string::npos);
  mgu_engine_free(other);
}

BOOST_AUTO_TEST_CASE(a_minimal_engine_takes_parts) {
  mgu_engine* small = mgu_engine_new_minimal(nullptr);
  BOOST_TEST(all(small, "last([a], X)") == "error: existence_error(procedure,last/2)");
  BOOST_TEST(mgu_use_library(small) == MGU_OK);
  BOOST_TEST(all(small, "last([a], X)") == "a");
  BOOST_TEST(all(small, "why(true)") == "error: existence_error(procedure,why/1)");
  BOOST_TEST(mgu_use_explaining(small) == MGU_OK);
  BOOST_TEST(all(small, "why(true)") == "yes");
  mgu_engine_free(small);
}

BOOST_AUTO_TEST_CASE(host_predicates_have_modes_and_modules) {
  const auto from_second = [](mgu_engine*, mgu_call* call, void*) {
    return mgu_unify_string(call, 0, mgu_term_name(mgu_argument(call, 1)));
  };
  const auto from_first = [](mgu_engine*, mgu_call* call, void*) {
    return mgu_unify_atom(call, 1, mgu_term_name(mgu_argument(call, 0)));
  };
  const auto same = [](mgu_engine*, mgu_call* call, void*) {
    mgu_unify_double(call, 2, 0.5);
    return mgu_unify_term(call, 1, mgu_argument(call, 0));
  };
  mgu_define(e, "text:named(-,+)", from_second, nullptr, nullptr);
  mgu_define(e, "text:named(+,-)", from_first, nullptr, nullptr);
  mgu_define(e, "same/3", same, nullptr, nullptr);
  BOOST_TEST(all(e, "text:named(X, a) ; text:named(\"b\", X)") == "\"a\" b");
  BOOST_TEST(all(e, "text:named(\"b\", c)") == "");
  BOOST_TEST(all(e, "text:named(_, _)") == "error: instantiation_error");
  BOOST_TEST(all(e, "same(_A, _B, X), _A == _B") == "0.5");
  BOOST_TEST(all(e, "same(a, a, 1)") == "");
  BOOST_TEST(all(e, "set_prolog_flag(occurs_check, error), same(f(_A), _A, _)")
                 .starts_with("error: occurs_check"));
}

BOOST_AUTO_TEST_CASE(a_host_predicate_has_several_solutions) {
  int finished = 0;
  mgu_define_each(
      e, "below(+,-)", below, sizeof(int64_t), [](void*, void* n) { count(n); }, &finished,
      nullptr);
  BOOST_TEST(all(e, "below(3, X)") == "0 1 2");
  BOOST_TEST(all(e, "below(3, 1)") == "yes");
  BOOST_TEST(all(e, "below(0, X)") == "");
  BOOST_TEST(all(e, "below(3, X), !") == "0");
  BOOST_TEST(all(e, "below(3, _), throw(out)") == "error: out");
  BOOST_TEST(all(e, "below(a, _)") == "error: type_error(integer,a)");
  BOOST_TEST(finished == 6);
  BOOST_TEST(all(e, "below(3, _N), below(_N, X)") == "0 0 1");
}

BOOST_AUTO_TEST_CASE(a_host_predicate_raises_and_calls_back) {
  const auto raise = [](mgu_engine* caller, mgu_call* call, void*) {
    return mgu_raise(caller, mgu_argument(call, 0));
  };
  const auto roles = [](mgu_engine* caller, mgu_call* call, void*) {
    return mgu_unify_atom(call, 0, all(caller, "role(ann, R)").c_str());
  };
  const auto give = [](mgu_engine* caller, mgu_call* call, void*) {
    int64_t status = 0;
    mgu_get_integer(caller, mgu_argument(call, 0), &status);
    return static_cast<mgu_status>(status);
  };
  mgu_define(e, "raise/1", raise, nullptr, nullptr);
  mgu_define(e, "roles(-)", roles, nullptr, nullptr);
  mgu_define(e, "give/1", give, nullptr, nullptr);
  BOOST_TEST(all(e, "catch(raise(oops), X, true)") == "oops");
  BOOST_TEST(all(e, "roles(X)") == "'admin editor'");
  BOOST_TEST((all(e, "give(4)") == "misuse" && says("none of its calls had failed")));
  BOOST_TEST((all(e, "give(99)") == "misuse" && says("not a status")));
}

BOOST_AUTO_TEST_CASE(user_data_is_destroyed_once) {
  int destroyed = 0;
  for (const char* bad :
       {"", "p", "p/", "p/x", "p/-1", "p/99999999999", "p(?)", "p()", ")", "is/2"})
    BOOST_TEST(mgu_define(e, bad, succeed, &destroyed, count) == MGU_MISUSE, bad);
  BOOST_TEST(destroyed == 10);
  mgu_define(e, "p/0", succeed, &destroyed, count);
  mgu_define(e, "p/0", succeed, &destroyed, count);
  BOOST_TEST(destroyed == 11);
  mgu_reset(e);
  BOOST_TEST(destroyed == 12);
}

BOOST_AUTO_TEST_CASE(engines_on_threads_share_an_image) {
  const auto whose = [](mgu_engine* caller, mgu_call* call, void*) {
    return mgu_unify_atom(call, 0, static_cast<string*>(mgu_engine_data(caller))->c_str());
  };
  mgu_define(e, "whose(-)", whose, nullptr, nullptr);
  mgu_set_limits(e, 10'000, 0);
  mgu_image* image = mgu_image_new(e);
  const auto serve = [image](string& user) {
    mgu_options options{};
    options.data = &user;
    mgu_engine* worker = mgu_engine_from_image(image, &options);
    user = all(worker, "whose(_U), role(_U, R) ; repeat, fail");
    mgu_engine_free(worker);
  };
  string ann = "ann";
  string bob = "bob";
  std::thread other(serve, std::ref(ann));
  serve(bob);
  other.join();
  mgu_image_free(image);
  BOOST_TEST(ann == "admin editor stopped");
  BOOST_TEST(bob == "guest stopped");
}

BOOST_AUTO_TEST_CASE(a_query_survives_a_reset) {
  mgu_consult_text(e, ":- dynamic seen/1.", "state");
  mgu_image* image = mgu_image_new(e);
  mgu_engine* worker = mgu_engine_from_image(image, nullptr);
  mgu_image_free(image);
  mgu_query* q = mgu_query_new(worker, "assertz(seen(_1)), seen(X)");
  for (int n = 0; n < 3; ++n) {
    mgu_bind_integer(q, 1, n);
    BOOST_TEST(rest(q) == std::to_string(n));
    BOOST_TEST(mgu_reset(worker) == MGU_OK);
    mgu_query_restart(q);
  }
  mgu_query_free(q);
  mgu_engine_free(worker);
}

BOOST_AUTO_TEST_CASE(state_is_saved_and_restored) {
  mgu_assertz(e, parse("score(1)"));
  const string saved = taken(mgu_save(e));
  mgu_assertz(e, parse("score(2)"));
  BOOST_TEST(mgu_restore(e, saved.data(), saved.size() / 2) == MGU_ERROR);
  BOOST_TEST(all(e, "score(X)") == "1 2");
  BOOST_TEST(mgu_restore(e, saved.c_str(), MGU_TO_NUL) == MGU_OK);
  BOOST_TEST(all(e, "score(X)") == "1");
}

BOOST_AUTO_TEST_CASE(random_sequences_of_calls_keep_the_promises) {
  std::array<int, MGU_MISUSE + 1> seen{};
  const std::size_t seeds = mgu::test::setting("MGU_ROUNDS", 30) * 7;
  for (std::size_t seed = 0; seed < seeds; ++seed) {
    std::mt19937 random(seed);
    std::vector<std::uint8_t> bytes(1500);
    for (std::uint8_t& byte : bytes) byte = static_cast<std::uint8_t>(random());
    mgu::test::CCalls calls(bytes);
    const string broken = calls.run();
    BOOST_TEST(broken.empty(), "seed " << seed << ": " << broken);
    for (std::size_t n = 0; n < seen.size(); ++n) seen[n] += calls.seen[n];
  }
  for (const int times : seen) BOOST_TEST(times > static_cast<int>(seeds / 10));
}

BOOST_AUTO_TEST_SUITE_END()
