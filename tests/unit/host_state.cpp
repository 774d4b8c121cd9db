// What a host has set for its own process or thread neither changes the engine nor is changed by
// it.
#include <pthread.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cfenv>
#include <fstream>

#include "tests/unit/api_support.hpp"

using namespace mgu;
using namespace mgu::test;

namespace {

/// Puts the floating-point environment back at the end of a test.
struct KeptEnvironment {
  KeptEnvironment() { std::fegetenv(&saved); }
  KeptEnvironment(const KeptEnvironment&) = delete;
  KeptEnvironment& operator=(const KeptEnvironment&) = delete;
  ~KeptEnvironment() { std::fesetenv(&saved); }

  std::fenv_t saved{};
};

#if defined(__SANITIZE_ADDRESS__)
constexpr bool is_sanitized = true;
#else
constexpr bool is_sanitized = false;
#endif

/// A sanitizer has mappings of its own. Unlike enable_if, this holds in a suite that is run by
/// name.
auto unless_sanitized() {
  return boost::unit_test::precondition(
      [](boost::unit_test::test_unit_id) { return !is_sanitized; });
}

void run_with_stack(std::size_t bytes, std::function<void()> action) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, bytes);
  const auto start = [](void* erased) -> void* {
    (*static_cast<std::function<void()>*>(erased))();
    return nullptr;
  };
  pthread_t thread{};
  BOOST_TEST_REQUIRE(pthread_create(&thread, &attributes, start, &action) == 0);
  pthread_join(thread, nullptr);
  pthread_attr_destroy(&attributes);
}

std::size_t resident_kilobytes() {
  std::ifstream status("/proc/self/status");
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with("VmRSS:")) return std::stoul(line.substr(6));
  }
  return 0;
}

/// The flags of each mapping that is at least this large, as /proc gives them.
std::vector<std::string> flags_of_mappings(std::size_t least_kilobytes) {
  std::ifstream maps("/proc/self/smaps");
  std::vector<std::string> found;
  std::size_t size = 0;
  for (std::string line; std::getline(maps, line);) {
    if (line.starts_with("Size:")) size = std::stoul(line.substr(5));
    if (line.starts_with("VmFlags:") && size >= least_kilobytes) found.push_back(line);
  }
  return found;
}

bool refuses_huge_pages(const std::string& flags) { return flags.find(" nh") != std::string::npos; }

/// A kernel may have no huge pages, and an emulator may not pass the advice on.
bool heeds_advice_on_huge_pages() {
#ifdef MADV_NOHUGEPAGE
  constexpr std::size_t size = std::size_t{1} << 30U;
  void* probe = mmap(nullptr, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  const bool heeds = madvise(probe, size, MADV_NOHUGEPAGE) == 0 &&
                     std::ranges::any_of(flags_of_mappings(size / 1024), refuses_huge_pages);
  munmap(probe, size);
  return heeds;
#else
  return false;
#endif
}

}  // namespace

BOOST_AUTO_TEST_SUITE(host_state)

BOOST_FIXTURE_TEST_CASE(the_engine_rounds_to_nearest_and_the_host_as_it_chose, KeptEnvironment) {
  Engine e;
  e.define("hosts_rounding/1", [] { return std::fegetround(); });
  std::fesetround(FE_UPWARD);
  BOOST_TEST(answers(e, "X = 0.3, Y is 1 / 3.0") == "X = 0.3, Y = 0.3333333333333333");
  BOOST_TEST(text_of(parse("0.3")) == "0.3");
  e.run("hosts_rounding(_1)", FE_UPWARD);
  BOOST_TEST(std::fegetround() == FE_UPWARD);
}

#ifdef __GLIBC__
BOOST_FIXTURE_TEST_CASE(the_traps_of_the_host_do_not_fire_in_the_engine, KeptEnvironment) {
  Engine e;
  constexpr int traps = FE_OVERFLOW | FE_INVALID | FE_DIVBYZERO;
  std::feclearexcept(FE_ALL_EXCEPT);
  if (feenableexcept(traps) == -1) return;  // the processor has none
  BOOST_TEST(ending(e, "X is 1.0e308 * 10") == "evaluation_error(float_overflow)");
  BOOST_TEST(ending(e, "X is sqrt(-1)") == "evaluation_error(undefined)");
  BOOST_CHECK_THROW(e.consult_text(":- X is exp(1000.0), write(X)."), LoadError);
  BOOST_TEST(fegetexcept() == traps);
}
#endif

BOOST_AUTO_TEST_CASE(includes_and_consults_share_one_count_of_depth) {
  const ScratchFolder folder;
  for (int n = 0; n < 300; ++n) {
    folder.write('f' + std::to_string(n) + ".pl",
                 (n % 30 == 29 ? ":- consult(f" : ":- include(f") + std::to_string(n + 1) + ").\n");
  }
  folder.write("f300.pl", "deepest.\n");
  std::string messages;
  run_with_stack(is_sanitized ? 4U << 20U : 256U << 10U, [&] {
    Engine e({.allow = Allow::read_files});
    for (const Diagnostic& found : e.consult_file("f0.pl", {.keep_going = true}))
      messages += found.message;
  });
  BOOST_TEST(messages.find("nest") != std::string::npos, messages);
}

#ifdef __linux__
BOOST_AUTO_TEST_CASE(the_working_folder_is_the_engines_own_until_a_reset) {
  const ScratchFolder folder;
  folder.write("inner/rules.pl", "rule.");
  const std::filesystem::path before = std::filesystem::current_path();
  Engine engine({.allow = Allow::all});
  Engine other({.allow = Allow::all});
  BOOST_TEST(engine.query("working_directory(_, inner), consult(rules), rule").exists());
  BOOST_TEST(std::filesystem::current_path() == before);
  BOOST_TEST(!other.query("exists_file('rules.pl')").exists());
  engine.reset();
  BOOST_TEST(engine.query("exists_file('inner/rules.pl')").exists());
}

BOOST_AUTO_TEST_CASE(a_reset_removes_temporary_files_and_alarms) {
  Engine engine({.allow = Allow::all});
  const std::string path =
      engine.query<std::string>("tmp_file_stream(text, File, _Out), close(_Out)").first().value();
  engine.run("alarm(0.3, throw(late), _)");
  BOOST_TEST(std::filesystem::exists(path));
  engine.reset();
  BOOST_TEST(!std::filesystem::exists(path));
  BOOST_TEST(engine.query("sleep(0.35)").exists());
}

BOOST_AUTO_TEST_CASE(the_readers_of_data_obey_the_limits) {
  const auto outcome = [](const std::string& start, const std::string& endless, Limits limits,
                          std::string_view goal) {
    auto input = [next = start, endless]() mutable { return std::exchange(next, endless); };
    return Session({.memory = 8 << 20, .limits = limits, .input = input}).answers(goal);
  };
  const char* csv = "csv_options(_O, []), csv_read_row(user_input, _, _O)";
  const char* json = "json_read(user_input, _)";
  const std::string full = "error: resource_error(memory)";
  const Limits few = {.inferences = 20'000};
  BOOST_TEST(outcome("\"", std::string(999, 'a') + '\n', {}, csv) == full);
  BOOST_TEST(outcome("[", std::string(999, '['), {}, json) == full);
  BOOST_TEST(outcome("a,b\n", std::string(999, '\n'), few, csv + std::string(", ") + csv)
                 .starts_with("stopped"));
  BOOST_TEST(outcome("[", std::string(999, ' '), few, json).starts_with("stopped"));
}

BOOST_AUTO_TEST_CASE(a_small_query_gets_no_huge_pages, *unless_sanitized()) {
  if (!heeds_advice_on_huge_pages()) return;
  Engine e;
  e.run("true");
  const std::vector<std::string> reserved = flags_of_mappings(std::size_t{1} << 20U);
  BOOST_TEST(!reserved.empty());
  for (const std::string& flags : reserved) BOOST_TEST(refuses_huge_pages(flags), flags);
}

BOOST_AUTO_TEST_CASE(locking_all_memory_does_not_make_a_reservation_resident, *unless_sanitized()) {
  const pid_t child = fork();
  if (child == 0) {
    if (mlockall(MCL_FUTURE) != 0) _exit(0);  // this user may lock nothing
    const std::size_t before = resident_kilobytes();
    Engine e({.memory = 64 << 20});
    const bool works = ending(e, "X = 1") == "returns";
    _exit(works && resident_kilobytes() < before + 8192 ? 0 : 1);
  }
  int status = -1;
  waitpid(child, &status, 0);
  BOOST_TEST(status == 0);
}
#endif

BOOST_AUTO_TEST_SUITE_END()
