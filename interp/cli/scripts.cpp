#include "interp/cli/scripts.hpp"

#include <algorithm>
#include <array>
#include <fstream>

namespace mgu::cli {
namespace {

namespace fs = std::filesystem;

/// The file that consulting a name would read.
std::optional<fs::path> source_path(const std::string& name) {
  const char* first = fs::path(name).has_extension() ? "" : ".pl";
  for (const char* extension : {first, "", ".pl", ".prolog"}) {
    std::error_code ignored;
    fs::path path = name + extension;
    if (fs::exists(path, ignored) && !fs::is_directory(path, ignored)) return path;
  }
  return std::nullopt;
}

/// The usual case, found without loading: a line that starts `:- initialization(..., main).`
bool has_main_directive(const fs::path& path) {
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    std::erase_if(line, [](char c) { return c == ' ' || c == '\t' || c == '\r'; });
    if (line.starts_with(":-initialization(") &&
        line.substr(0, line.find('%')).ends_with(",main)."))
      return true;
  }
  return false;
}

/// Any other case, such as a directive in an included file. The files are loaded on trial, by an
/// engine that has no input or output, may at most read files, and runs no initialization goal.
bool trial_finds_main(const std::vector<fs::path>& paths, Allow allow) {
  Engine engine({.limits = {.time = std::chrono::seconds(2)}, .allow = allow});
  try {
    for (const fs::path& path : paths)
      engine.consult_file(path, {.keep_going = true, .initialize = false});
  } catch (const std::runtime_error&) {  // NOLINT(bugprone-empty-catch): the real load reports it
  }
  return defines_main(engine);
}

}  // namespace

void mark_script_arguments(std::vector<std::string>& words) {
  if (words.size() < 2) return;
  std::error_code ignored;
  if (!fs::is_regular_file(words[0], ignored)) return;
  const bool is_executable =
      (fs::status(words[0], ignored).permissions() & fs::perms::owner_exec) != fs::perms::none;
  std::string start(2, ' ');
  std::ifstream(words[0]).read(start.data(), 2);
  const std::string& next = words[1];
  const bool is_own_option =
      std::ranges::count(std::array{"--", "-g", "--goal", "-e", "--query", "-i", "--interactive",
                                    "--check", "--why", "--why-not", "--tree"},
                         next) > 0;
  const bool is_argument =
      !next.starts_with('-') && !next.ends_with(".pl") && std::ranges::count(words, "--") == 0;
  if (start == "#!" && !is_own_option && (is_executable || is_argument))
    words.insert(words.begin() + 1, "--");
}

bool names_source(const std::string& word) {
  std::string extension = fs::path(word).extension();
  for (char& c : extension) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return extension != ".csv" && extension != ".tsv" && extension != ".json" && source_path(word);
}

bool has_main_goal(const std::vector<std::string>& files, bool is_sandboxed) {
  std::vector<fs::path> paths;
  for (const std::string& file : files) {
    // A pipe can be read only once, and that is for the real load.
    std::error_code ignored;
    const std::optional<fs::path> path = source_path(file);
    if (path && fs::is_regular_file(*path, ignored)) paths.push_back(*path);
  }
  return std::ranges::any_of(paths, has_main_directive) ||
         trial_finds_main(paths, is_sandboxed ? Allow::none : Allow::read_files);
}

bool defines_main(Engine& engine) {
  return engine.query("system:'$describe'(user:'$main', _, _)").limit({}).exists();
}

}  // namespace mgu::cli
