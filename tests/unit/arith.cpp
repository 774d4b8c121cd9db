// Big integers on a bare heap, compared with Boost's cpp_int. Results are compared as cells, which
// also checks that each value has only one.
#include <boost/multiprecision/cpp_int.hpp>
#include <boost/test/unit_test.hpp>
#include <cmath>
#include <functional>
#include <random>

#include "runtime/arith/arithmetic.hpp"
#include "runtime/arith/big.hpp"
#include "runtime/term/fault.hpp"
#include "runtime/term/number.hpp"
#include "tests/support/harness.hpp"

using namespace mgu::core;

namespace {

using Integer = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                              boost::multiprecision::et_off>;

Integer two_to(std::size_t exponent) { return Integer(1) << exponent; }

Integer floor_quotient(const Integer& a, const Integer& b) {
  return a / b - (a % b != 0 && (a < 0) != (b < 0) ? 1 : 0);
}

struct Stopped {};

/// Stops the work as soon as it hears that the fuel is burnt.
struct Impatient final : Supervisor {
  void check_limits() override {
    if (is_on) throw Stopped();
  }
  bool is_on = false;
};

struct Fixture {
  Cell cell(const Integer& value) {
    std::vector<std::uint64_t> limbs;
    if (value != 0) export_bits(value, std::back_inserter(limbs), 64, false);
    return make_integer(symbols, {value < 0, limbs});
  }

  Cell apply(std::string_view name, Cell a, Cell b) {
    return arithmetic.apply(heap, symbols.atom(name), a, b);
  }

  void check(std::string_view name, const Integer& a, const Integer& b, const Integer& expected) {
    BOOST_REQUIRE_MESSAGE(apply(name, cell(a), cell(b)) == cell(expected),
                          a << ' ' << name << ' ' << b);
  }

  void check_pair(const Integer& a, const Integer& b) {
    check("+", a, b, a + b);
    check("-", a, b, a - b);
    check("*", a, b, a * b);
    check("/\\", a, b, a & b);
    check("\\/", a, b, a + b - (a & b));
    check("xor", a, b, a + b - 2 * (a & b));
    check("min", a, b, std::min(a, b));
    check("gcd", a, b, gcd(abs(a), abs(b)));
    if (b == 0) return;
    const Integer floor = floor_quotient(a, b);
    check("//", a, b, a / b);
    check("rem", a, b, a % b);
    check("div", a, b, floor);
    check("mod", a, b, a - floor * b);
  }

  std::size_t below(std::size_t bound) { return random() % bound; }

  /// Runs of extreme limbs make long carries and wrong guesses of a quotient's limb.
  Integer number(std::size_t most_limbs) {
    constexpr std::uint64_t top = std::uint64_t{1} << 63U;
    constexpr std::array<std::uint64_t, 6> extremes = {0, 1, top - 1, top, ~0ULL - 1, ~0ULL};
    const std::size_t run = std::size_t{1} << below(7);
    const std::size_t kinds = extremes.size() << below(3);
    std::vector<std::uint64_t> limbs(1 + below(most_limbs));
    std::size_t kind = below(kinds);
    for (std::uint64_t& limb : limbs) {
      if (below(run) == 0) kind = below(kinds);
      limb = kind < extremes.size() ? extremes.at(kind) : random();
    }
    if (below(2) == 0) limbs.back() >>= below(64);
    Integer value;
    import_bits(value, limbs.begin(), limbs.end(), 64, false);
    return below(2) == 0 ? value : -value;
  }

  /// Repeats a check with a size in limbs, less often as that grows.
  static void at_each_size(const std::function<void(std::size_t)>& check_size) {
    const std::size_t effort = mgu::test::setting("MGU_ROUNDS", 30) * 60;
    for (const std::size_t size : {2, 4, 10, 70, 300}) {
      for (std::size_t n = effort / size; n > 0; --n) check_size(size);
    }
  }

  std::mt19937_64 random{mgu::test::setting("MGU_SEED", 1)};
  Account account{std::size_t{1} << 34U};
  Symbols symbols{account};
  Impatient supervisor;
  Heap heap{symbols, account, 1024, 0, &supervisor};
  bool iso = false;
  Arithmetic arithmetic{symbols, account, iso};
};

}  // namespace

BOOST_FIXTURE_TEST_SUITE(arith, Fixture)

BOOST_AUTO_TEST_CASE(numbers_at_the_edges_of_cells_and_limbs) {
  std::vector<Integer> edges;
  for (const std::size_t bits : {0, 60, 63, 64, 127, 128, 192, 512, 576}) {
    for (const int offset : {-1, 0, 1})
      edges.insert(edges.end(), {two_to(bits) + offset, -two_to(bits) - offset});
  }
  for (const Integer& a : edges) {
    for (const Integer& b : edges) check_pair(a, b);
  }
}

BOOST_AUTO_TEST_CASE(random_pairs) {
  at_each_size([&](std::size_t size) { check_pair(number(size), number(size)); });
}

BOOST_AUTO_TEST_CASE(quotients_that_are_hard_to_guess) {
  at_each_size([&](std::size_t size) {
    const Integer divisor = abs(number(size)) + 1;
    for (const Integer& quotient : {abs(number(size)), two_to(64 * below(size)) - 1}) {
      for (const Integer& rest : {Integer(0), divisor - 1}) {
        check("//", quotient * divisor + rest, divisor, quotient);
        check("rem", quotient * divisor + rest, divisor, rest);
      }
    }
  });
}

BOOST_AUTO_TEST_CASE(common_divisors) {
  at_each_size([&](std::size_t size) {
    // A continued fraction is in lowest terms. Its terms are the quotients of Euclid's algorithm.
    Integer a = 1;
    Integer b = 0;
    while (msb(a) < size * 64)
      b = std::exchange(a, a * (1 + (below(40) == 0 ? abs(number(2)) : below(3))) + b);
    const Integer factor = number(size);
    check("gcd", a * factor, b * factor, abs(factor));
  });
}

BOOST_AUTO_TEST_CASE(shifts_bits_and_powers) {
  at_each_size([&](std::size_t size) {
    const Integer a = number(size);
    const std::size_t count = below(2) == 0 ? below(size * 70) : 64 * below(size + 1);
    check("<<", a, count, a * two_to(count));
    check(">>", a, count, floor_quotient(a, two_to(count)));
    check("getbit", abs(a), count, bit_test(abs(a), static_cast<unsigned>(count)) ? 1 : 0);
    const auto exponent = static_cast<unsigned>(below(3 + 200 / size));
    check("^", a, exponent, pow(a, exponent));
  });
}

BOOST_AUTO_TEST_CASE(digits) {
  at_each_size([&](std::size_t size) {
    const Integer a = number(size);
    BOOST_REQUIRE_EQUAL(big::to_digits(heap, cell(a), 10), a.str());
    const auto radix = static_cast<unsigned>(2 + below(35));
    const Cell natural = cell(abs(a));
    BOOST_REQUIRE(big::from_digits(heap, big::to_digits(heap, natural, radix), radix) == natural);

    const std::size_t count = 1 + below(size * 20);
    const std::string largest(count, "0123456789abcdefghijklmnopqrstuvwxyz"[radix - 1]);
    const Integer next = pow(Integer(radix), static_cast<unsigned>(count));
    BOOST_REQUIRE(big::from_digits(heap, largest, radix) == cell(next - 1));
    BOOST_REQUIRE_EQUAL(big::to_digits(heap, cell(next - 1), radix), largest);
    BOOST_REQUIRE_EQUAL(big::to_digits(heap, cell(next), radix), '1' + std::string(count, '0'));
  });
}

BOOST_AUTO_TEST_CASE(floats_round_to_nearest_even) {
  for (int exponent = 8; exponent < 971; ++exponent) {
    const Integer even = two_to(52) + 2 * below(std::size_t{1} << 51U);
    const Integer halfway = (2 * even + 1) << (exponent - 1);
    const double lower = std::ldexp(static_cast<double>(even), exponent);
    BOOST_REQUIRE_EQUAL(big::to_double(heap, cell(halfway)), lower);
    BOOST_REQUIRE_EQUAL(big::to_double(heap, cell(-halfway - 1)), -std::nextafter(lower, HUGE_VAL));
    BOOST_REQUIRE(big::from_double(heap, -lower) == cell(-(even << exponent)));
  }
  BOOST_TEST(big::to_double(heap, cell(two_to(1024) - 1)) == HUGE_VAL);
  BOOST_TEST(big::to_double(heap, cell(-two_to(5000))) == -HUGE_VAL);
}

// Even a factor or a quotient of a few limbs is then worked on in pieces.
BOOST_AUTO_TEST_CASE(one_operand_of_millions_of_bits) {
  const Integer a = (two_to(64 * 200'000) - 1) / 1'000'003;
  const Integer b = two_to(64 * 30) / 7;
  const Cell product = apply("*", cell(a), cell(b));
  BOOST_TEST((product == cell(a * b)));
  BOOST_TEST((apply("//", product, cell(a)) == cell(b)));
  BOOST_TEST((apply("//", product, cell(b)) == cell(a)));
}

BOOST_AUTO_TEST_CASE(long_work_can_be_stopped_and_gives_its_memory_back) {
  const Cell a = big::power(heap, Cell::small(3), 400'000);
  const Cell b = big::power(heap, Cell::small(7), 100'000);
  const std::string text(200'000, '7');
  std::vector<std::function<void()>> jobs = {[&] { big::to_digits(heap, a, 10); },
                                             [&] { big::from_digits(heap, text, 10); },
                                             [&] { big::power(heap, b, 3); }};
  for (const auto operation :
       {big::Operation::multiply, big::Operation::modulo, big::Operation::gcd})
    jobs.emplace_back([=, this] { big::apply(heap, operation, a, b); });
  supervisor.is_on = true;
  const std::size_t used = account.used();
  for (const auto& job : jobs) {
    heap.fuel.refill(2000);  // more than making the result would burn
    BOOST_CHECK_THROW(job(), Stopped);
    BOOST_TEST(account.used() == used);
  }
}

BOOST_AUTO_TEST_CASE(temporaries_must_fit_the_account) {
  const Cell a = big::power(heap, Cell::small(3), 400'000);
  const std::size_t bytes = symbols.text(a).size();
  account.enforce();
  const Charge all_but_a_little(account, account.room() - (std::size_t{1} << 20U) - 3 * bytes);
  BOOST_CHECK_THROW(big::to_digits(heap, a, 10), OutOfMemory);
  BOOST_CHECK_THROW(apply("*", a, a), OutOfMemory);
}

BOOST_AUTO_TEST_SUITE_END()
