// library(clpfd) beside limits, pauses, images and saved state.
#include "tests/unit/api_support.hpp"

using namespace mgu;
using namespace mgu::test;

namespace {

constexpr std::string_view program = R"(
  :- use_module(library(clpfd)).
  creep(N) :- [X, Y] ins 0..N, X #< Y, ( Y #< X ; true ).
  pair(X, Y) :- [X, Y] ins 1..3, X + 1 #< Y.
  next(X, Y) :- Y #= X + 1.
)";

Engine loaded(const Options& options = {}) {
  Engine engine(options);
  engine.consult_text(program, "program");
  return engine;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(api_constraints)

BOOST_AUTO_TEST_CASE(propagation_obeys_the_limits) {
  Engine engine = loaded({.limits = {.inferences = 100'000}});
  BOOST_TEST(ending(engine, "creep(1000000000000)") == "stopped: inferences");
  BOOST_TEST(ending(engine, "length(L, 30), L ins 1..29, all_different(L), label(L)") ==
             "stopped: inferences");
  BOOST_TEST(answers(engine, "pair(X, Y)") == "X = 1, Y = 3");
}

BOOST_AUTO_TEST_CASE(long_propagation_pauses_and_stays_in_a_small_memory) {
  Engine engine = loaded({.memory = 4 << 20});
  auto query = engine.query("creep(1000000)");
  int pauses = 0;
  Step step = Step::paused;
  while ((step = query.step({.inferences = 1000})) == Step::paused) {
    ++pauses;
    BOOST_REQUIRE(engine.query("pair(1, 3)").exists());
  }
  BOOST_TEST((step == Step::answer && pauses > 10));
}

BOOST_AUTO_TEST_CASE(an_image_brings_the_library_and_constrained_globals) {
  Engine loader = loaded();
  loader.run("X in 1..5, Y #= X + 1, nb_setval(kept, X-Y), nb_setval(plain, n(0))");
  Engine engine(loader.image());
  for (int round = 0; round < 2; ++round) {
    BOOST_TEST(answers(engine, "nb_getval(kept, 2-Y)") == "Y = 3");
    BOOST_TEST(answers(engine, "next(X, 5), element(X, [1,2,3,7], Y)") == "X = 4, Y = 7");
    BOOST_TEST(answers(engine, "X #> 2, X #< 6") == "X in 3..5");
    BOOST_TEST(answers(engine, "nb_getval(plain, _T), arg(1, _T, N), nb_setarg(1, _T, 1)") ==
               "N = 0");
    engine.reset();
  }
}

BOOST_AUTO_TEST_CASE(a_reset_forgets_the_import) {
  Engine engine(Engine().image());
  engine.run("use_module(library(clpfd))");
  BOOST_TEST(answers(engine, "sum([1, 2], #=, X)") == "X = 3");
  engine.reset();
  BOOST_TEST(ending(engine, "label([])") == "existence_error(procedure,label/1)");
}

BOOST_AUTO_TEST_CASE(a_saved_global_loses_its_constraints_and_a_record_keeps_them) {
  Engine first = loaded();
  first.run("X in 1..5, Y #> X, nb_setval(kept, f(X, X)), recordz(kept, X-Y)");
  Engine second = loaded();
  second.restore(first.save());
  BOOST_TEST(answers(second, "nb_getval(kept, f(9, X))") == "X = 9");
  BOOST_TEST(answers(second, "recorded(kept, X-2)") == "X = 1");
}

BOOST_AUTO_TEST_SUITE_END()
