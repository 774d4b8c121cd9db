// The test program. It has the suites in tests/unit, and the suite `cases`, with a test for each
// file in tests/cases. In those files a line is one of these:
//
//   goal  ==>  answers     a case; Session::answers() gives the form of the right side
//   | clause.              program text, which is consulted before the next case
//   #default  #iso  #occurs_check  #sandbox     start a fresh engine of that kind
//   % a comment
#include <boost/test/unit_test.hpp>
#include <fstream>
#include <set>

#include "tests/support/harness.hpp"

namespace mgu::test {
namespace {

std::string trimmed(const std::string& text) {
  const std::size_t start = text.find_first_not_of(' ');
  return start == std::string::npos ? ""
                                    : text.substr(start, text.find_last_not_of(' ') - start + 1);
}

void run_cases(const std::filesystem::path& path) {
  const ScratchFolder folder;
  std::optional<Session> session(std::in_place);
  std::ifstream file(path);
  std::string program;
  std::size_t number = 0;
  for (std::string line; std::getline(file, line);) {
    const std::string place = path.filename().string() + ':' + std::to_string(++number);
    const std::size_t arrow = line.find(" ==> ");
    if (line.empty() || line.starts_with('%')) continue;
    if (line.starts_with('|')) {
      program += line.substr(1) + '\n';
    } else if (std::set<std::string>{"#default", "#iso", "#occurs_check", "#sandbox"}.contains(
                   line)) {
      session.emplace(Options{.allow = line == "#sandbox" ? Allow::none : Allow::all,
                              .iso = line == "#iso",
                              .occurs_check = line == "#occurs_check"});
    } else {
      BOOST_REQUIRE_MESSAGE(arrow != std::string::npos, place << ": this line is not a case");
      if (!program.empty()) {
        for (const Diagnostic& found : session->engine.consult_text(std::exchange(program, ""),
                                                                    place, {.keep_going = true})) {
          BOOST_CHECK_MESSAGE(found.severity == Diagnostic::Severity::warning, found);
        }
      }
      const std::string wanted = trimmed(line.substr(arrow + 5));
      const std::string got = session->answers(line.substr(0, arrow));
      BOOST_CHECK_MESSAGE(got == wanted, place << ": " << line.substr(0, arrow) << "\n  wanted: "
                                               << wanted << "\n  got:    " << got);
    }
  }
}

bool add_case_files() {
  std::set<std::filesystem::path> paths;
  for (const auto& entry : std::filesystem::directory_iterator(source_path("tests/cases")))
    paths.insert(entry.path());
  auto* suite = BOOST_TEST_SUITE("cases");
  for (const std::filesystem::path& path : paths) {
    suite->add(BOOST_TEST_CASE_NAME([path] { run_cases(path); }, path.stem().string()));
  }
  boost::unit_test::framework::master_test_suite().add(suite);
  return true;
}

}  // namespace
}  // namespace mgu::test

int main(int argc, char** argv) {
  return boost::unit_test::unit_test_main(mgu::test::add_case_files, argc, argv);
}
