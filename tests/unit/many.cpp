// Ten thousand engines or queries at once. A sanitizer's own memory would spoil these figures.
#include <malloc.h>

#include <boost/test/unit_test.hpp>
#include <fstream>
#include <mgu/mgu.hpp>

namespace {

constexpr std::size_t count = 10'000;

/// What the process holds, with the page tables that reserved address space costs.
std::size_t resident_bytes() {
  malloc_trim(0);
  std::ifstream status("/proc/self/status");
  std::size_t total = 0;
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with("VmRSS:") || line.starts_with("VmPTE:"))
      total += std::stoul(line.substr(6)) * 1024;
  }
  return total;
}

void expect_each_under(std::size_t most, std::size_t before) {
  const std::size_t each = (resident_bytes() - before) / count;
  BOOST_TEST_MESSAGE(each << " resident bytes each");
  BOOST_TEST((each > 0 && each < most), each << " resident bytes each");
}

}  // namespace

BOOST_AUTO_TEST_SUITE(many)

BOOST_AUTO_TEST_CASE(idle_engines) {
  const std::size_t before = resident_bytes();
  std::vector<mgu::Engine> engines(count);
  for (std::size_t n = 0; n < count; ++n) {
    engines[n].assertz(mgu::term("me", n));
    engines[n].run("me(_)");
  }
  expect_each_under(300'000, before);
  std::size_t right = 0;
  for (std::size_t n = 0; n < count; ++n)
    right += engines[n].query<std::size_t>("me(N)").first() == n ? 1 : 0;
  BOOST_TEST(right == count);
}

BOOST_AUTO_TEST_CASE(paused_queries) {
  mgu::Engine e;
  e.consult_text("wait(0, X, X) :- !. wait(N, X, Y) :- M is N - 1, wait(M, X, Y).");
  const auto wait = e.prepare<std::size_t>("wait(100, _1, X)");
  const std::size_t before = resident_bytes();
  std::vector<mgu::Query<std::size_t>> queries;
  std::size_t paused = 0;
  for (std::size_t n = 0; n < count; ++n)
    paused += queries.emplace_back(wait(n)).step({.inferences = 20}) == mgu::Step::paused ? 1 : 0;
  BOOST_TEST(paused == count);
  expect_each_under(64'000, before);
  std::size_t right = 0;
  for (std::size_t n = 0; n < count; ++n) right += queries[n].first() == n ? 1 : 0;
  BOOST_TEST(right == count);
}

BOOST_AUTO_TEST_SUITE_END()
