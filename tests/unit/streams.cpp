// An engine's streams as its host sees them: waiting, ending, and the cost of long text.
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tests/unit/api_support.hpp"

using namespace std::chrono_literals;
using mgu::test::ending;

namespace {

/// What an engine reports as it ends, when it has left some text unwritten in a file.
std::string last_words(const std::string& file) {
  std::string heard;
  {
    mgu::Engine e({.allow = mgu::Allow::all,
                   .diagnostics = [&](const mgu::Diagnostic& said) { heard += said.message; }});
    e.run("open(_1, write, S), write(S, text)", file);
  }
  return heard;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(streams)

BOOST_AUTO_TEST_CASE(input_is_asked_for_only_when_it_is_ready) {
  int waits = 0;
  mgu::Engine e({.input = [&] { return std::to_string(waits) + ".\n"; },
                 .wait_for_input = [&](std::chrono::milliseconds) { return ++waits == 3; }});
  BOOST_TEST(e.query<int>("read(X)").first().value() == 3);
  BOOST_TEST(ending([&] { e.query("read(_)").limit({.time = 50ms}).exists(); }) == "stopped: time");
}

BOOST_AUTO_TEST_CASE(an_engine_that_ends_reports_lost_output) {
  BOOST_TEST(last_words("/dev/null") == "");
  BOOST_TEST(last_words("/dev/full") == "cannot write '/dev/full' (No space left on device)");
}

BOOST_AUTO_TEST_CASE(an_engine_that_ends_does_not_wait_for_ever) {
  const std::string fifo =
      std::filesystem::temp_directory_path() / ("mgu-fifo-" + std::to_string(getpid()));
  BOOST_REQUIRE(mkfifo(fifo.c_str(), 0600) == 0);
  const int other_end = open(fifo.c_str(), O_RDWR | O_NONBLOCK);
  while (write(other_end, ".", 1) == 1) {
  }
  BOOST_TEST(last_words(fifo) == "cannot write '" + fifo + "' (timed out)");
  close(other_end);
  unlink(fifo.c_str());
}

BOOST_AUTO_TEST_CASE(long_text_costs_inferences) {
  mgu::Engine e;
  const auto many = [](char c) { return std::string(1'000'000, c); };
  for (const std::string& text : {many(' '), many(' ') + 'a', '%' + many('c'), "/*" + many('c'),
                                  "/*" + many('c') + "*/a", many('a'), many('A'), many('+'),
                                  "0." + many('0'), '"' + many('q') + '"', '"' + many('q')}) {
    for (const char* goal : {"catch(atom_to_term(_1, _, _), _, true)",
                             "open_string(_1, S), catch(read(S, _), _, true), close(S)"}) {
      const std::uint64_t before = e.inferences();
      e.run(mgu::runtime(goal), text);
      BOOST_TEST(e.inferences() - before > 3000U, goal << " on " << text.substr(0, 3));
    }
  }
}

BOOST_AUTO_TEST_CASE(writing_long_text_takes_no_copy_of_it) {
  mgu::Engine e({.memory = 8 << 20, .allow = mgu::Allow::all});
  e.run("open('/dev/null', write, S, [encoding(utf16le)]), write(S, _1), close(S)",
        std::string(5'000'000, 'a'));
  BOOST_TEST(e.memory_used() < 6'000'000U);
}

BOOST_AUTO_TEST_SUITE_END()
