// Whatever it is asked, an engine answers, fails or raises, and then still works.
#include <boost/test/unit_test.hpp>
#include <sstream>

#include "tests/support/harness.hpp"

using mgu::test::Session;
using mgu::test::setting;

BOOST_AUTO_TEST_SUITE(robustness)

BOOST_AUTO_TEST_CASE(random_programs_agree_with_a_naive_solver) {
  const mgu::test::ScratchFolder folder;
  Session session;
  session.engine.consult_file(mgu::test::source_path("tests/differential.pl"));
  const std::size_t first = setting("MGU_SEED", 1);
  const bool agree =
      session.engine.query("agree(_1, _2)", first, first + setting("MGU_ROUNDS", 30)).exists();
  BOOST_TEST(agree, session.output);
}

BOOST_AUTO_TEST_CASE(indexed_clauses_agree_with_a_list) {
  Session session;
  session.engine.consult_file(mgu::test::source_path("tests/properties/database.pl"));
  const std::size_t first = setting("MGU_SEED", 1);
  for (std::size_t seed = first; seed < first + setting("MGU_ROUNDS", 30) / 10; ++seed) {
    const bool agree = session.engine.query("database_agrees(_1, 500)", seed).exists();
    BOOST_TEST(agree, "seed " << seed << ": " << session.output);
  }
}

BOOST_AUTO_TEST_CASE(every_predicate_takes_awkward_arguments) {
  const auto predicates =
      mgu::Engine().query<std::vector<mgu::Term>>("system:'$system_predicates'(L)").first().value();
  BOOST_TEST(predicates.size() > 500U);
  std::size_t seed = setting("MGU_SEED", 1) * 1'000'003;
  for (const mgu::Term& indicator : predicates) {
    for (std::size_t round = 0; round < setting("MGU_ROUNDS", 30) / 10; ++round) {
      BOOST_TEST_CHECKPOINT(indicator << " with seed " << ++seed);
      Session fresh({.memory = 32 << 20, .limits = {.inferences = 20'000}});
      fresh.engine.consult_file(mgu::test::source_path("tests/awkward.pl"));
      for (std::size_t call = 0; call < 8; ++call) {
        try {
          fresh.engine.query("try_awkward(_1, _2)", indicator, seed * 8 + call).exists();
        } catch (const mgu::Error& error) {
          BOOST_TEST(!std::string_view(error.what()).empty());
        } catch (const mgu::Stopped& stop) {
          BOOST_TEST(
              (stop.reason() == mgu::Stopped::inferences || stop.reason() == mgu::Stopped::halt));
        }
      }
      BOOST_TEST(fresh.answers("system:atom_length(abc, N)") == "N = 3");
    }
  }
}

BOOST_AUTO_TEST_CASE(one_query_does_not_pay_for_another) {
  mgu::Engine engine({.memory = 16 << 20});
  const auto any = engine.prepare("_1 = X");
  const auto nothing = engine.prepare("true");
  for (const std::size_t size : {20'000, 60'000, 100'000}) {
    BOOST_TEST(any(std::vector<int>(size, 1)).first().has_value());
    BOOST_TEST(nothing().limit({.inferences = 1}).exists());
  }

  const auto wide = engine.prepare("functor(_, f, 500000)");
  for (int n = 0; n < 130; ++n) any(std::to_string(n) + std::string(100'000, 'a')).exists();
  BOOST_TEST(wide().exists());

  auto greedy = engine.query("functor(_A, f, 1200000), call(true), functor(_B, f, 1200000)");
  BOOST_CHECK_THROW(greedy.step(), mgu::Error);
  BOOST_TEST(nothing().exists());
}

BOOST_AUTO_TEST_CASE(memory_is_flat_under_mixed_use) {
  mgu::Engine engine({.memory = 16 << 20});
  const auto lookup = engine.prepare<int>("item(_1, N)");
  const std::size_t rounds = setting("MGU_ROUNDS", 30) * 400;
  std::array<std::size_t, 2> peak{};
  for (std::size_t n = 0; n < rounds; ++n) {
    const std::string key = std::string(200, 'k') + std::to_string(n);
    engine.assertz(mgu::term("item", key, 7));
    BOOST_REQUIRE(lookup(key).first() == 7);
    if (n % 20 == 0) {
      std::ostringstream rules;
      rules << "rule(X, Y) :- Y is X * 10 ** 30, " << key << "(X). " << key << "(X) :- X > " << n
            << '.';
      engine.consult_text(rules.str(), "rules");
    }
    BOOST_REQUIRE(engine.query("rule(_1, _)", n + 1).exists());
    engine.run("open_string(_1, S), close(S), retract(item(_1, _))", key);
    std::size_t& half = peak.at(n * 2 / rounds);
    half = std::max(half, engine.memory_used());
  }
  BOOST_TEST_MESSAGE("peak bytes in each half: " << peak[0] << ", " << peak[1]);
  BOOST_TEST(peak[1] <= peak[0] + peak[0] / 4);
}

BOOST_AUTO_TEST_SUITE_END()
