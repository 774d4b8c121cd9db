#include "tests/support/harness.hpp"

#include <cstdlib>
#include <fstream>
#include <sstream>

namespace mgu::test {
namespace {

Options capturing(Options options, std::string& output, std::string& errors) {
  options.output = [&output](std::string_view text) { output += text; };
  options.errors = [&errors](std::string_view text) { errors += text; };
  return options;
}

/// Every _G123 becomes _.
std::string without_addresses(std::string text) {
  for (std::size_t at = text.find("_G"); at != std::string::npos; at = text.find("_G", at + 1)) {
    const std::size_t end = std::min(text.find_first_not_of("0123456789", at + 2), text.size());
    if (end > at + 2) text.erase(at + 1, end - at - 1);
  }
  return text;
}

}  // namespace

Session::Session(Options options) : engine(capturing(std::move(options), output, errors)) {
  if (setting("MGU_TEST_GC", 0) != 0) engine.run("set_prolog_flag(gc, always)");
  const char* policy = std::getenv("MGU_TEST_NATIVE");
  if (policy != nullptr && engine.use(parts::native()))
    engine.run("system:'$native_policy'(_1)", atom(policy));
}

std::string Session::answers(std::string_view goal, std::size_t most) {
  output.clear();
  std::ostringstream text;
  std::size_t count = 0;
  const auto next = [&]() -> std::ostream& { return text << (count++ > 0 ? " ; " : ""); };
  try {
    for (const Answer& answer : engine.query(verbatim(goal))) {
      if (count == most) {
        next() << "...";
        break;
      }
      next() << answer;
    }
  } catch (const Error& error) {
    const Term& ball = error.term();
    const bool is_error = ball.name() == "error" && ball.arity() == 2;
    next() << (is_error ? "error: " : "ball: ")
           << without_addresses(text_of(is_error ? ball[0] : ball));
  } catch (const Stopped& stop) {
    next() << "stopped: " << stop.reason();
  }
  const std::string printed =
      output.empty() ? "" : "prints " + without_addresses(text_of(string(output))) + ' ';
  return printed + (count == 0 ? "false" : text.str());
}

ScratchFolder::ScratchFolder() : previous_(std::filesystem::current_path()) {
  std::string pattern = std::filesystem::temp_directory_path() / "mgu-test-XXXXXX";
  path_ = mkdtemp(pattern.data());
  std::filesystem::current_path(path_);
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::current_path(previous_, ignored);
  std::filesystem::remove_all(path_, ignored);
}

void ScratchFolder::write(const std::filesystem::path& name, std::string_view bytes) const {
  std::filesystem::create_directories((path_ / name).parent_path());
  std::ofstream(path_ / name, std::ios::binary) << bytes;
}

std::filesystem::path source_path(std::string_view relative) {
  return std::filesystem::path(MGU_SOURCE_DIR) / relative;
}

std::size_t setting(const char* name, std::size_t usual) {
  const char* value = std::getenv(name);
  return value != nullptr ? std::stoul(value) : usual;
}

std::string text_of(const Term& term) {
  std::ostringstream text;
  text << term;
  return std::move(text).str();
}

}  // namespace mgu::test
