#include "interp/cli/arguments.hpp"

#include <CLI/CLI.hpp>
#include <cerrno>
#include <charconv>
#include <cstdlib>
#include <iostream>

#include "interp/cli/scripts.hpp"

namespace mgu::cli {
namespace {

constexpr std::size_t least_memory = std::size_t{256} << 10U;

void declare_options(CLI::App& app, Arguments& into) {
  const auto add_task = [&](const std::string& names, Task::Kind kind, const std::string& value,
                            const std::string& help) {
    const auto take = [&into, kind](const std::string& text) {
      into.tasks.push_back({kind, text});
    };
    return app.add_option_function<std::string>(names, take, help)
        ->option_text(value)
        ->trigger_on_parse();
  };
  const auto add_count = [&](const std::string& names, auto& target, const std::string& help) {
    const auto take = [&target, names](const std::string& text) {
      std::size_t count = 0;
      const auto parsed = std::from_chars(text.data(), text.data() + text.size(), count);
      if (parsed.ec != std::errc() || parsed.ptr != text.data() + text.size())
        throw CLI::ValidationError(names, "expected a whole number, found " + text);
      target = count;
    };
    app.add_option_function<std::string>(names, take, help)->option_text("N");
  };
  const auto set_memory = [&into](const std::string& text) {
    std::size_t count = 0;
    const auto parsed = std::from_chars(text.data(), text.data() + text.size(), count);
    const std::string_view unit(parsed.ptr, text.data() + text.size());
    const std::size_t power = unit.empty() ? 0 : std::string_view("bBkKmMgGtT").find(unit[0]) / 2;
    const bool has_unit =
        power <= 4 && (unit.size() <= 1 || unit.substr(1) == "B" || unit.substr(1) == "iB");
    if (parsed.ec != std::errc() || !has_unit || count > SIZE_MAX >> (10 * power))
      throw CLI::ValidationError("--memory", "expected a size such as 64M, found " + text);
    into.memory = count << (10 * power);
    if (into.memory < least_memory) throw CLI::ValidationError("--memory", "the least is 256K");
  };
  const auto set_time = [&into](const std::string& text) {
    char* end = nullptr;
    errno = 0;
    const double seconds = std::strtod(text.c_str(), &end);
    if (*end != '\0' || errno != 0 || !(seconds > 0))
      throw CLI::ValidationError("--time", "expected a number of seconds, found " + text);
    into.limits.time.emplace(seconds);
  };
  const auto set_check = [&into](const std::string& text) {
    if (text != "true" && text != "false" && text != "error")
      throw CLI::ValidationError("--occurs-check", "expected true, false or error, found " + text);
    into.occurs_check =
        text == "error" ? OccursCheck(OccursCheck::error) : OccursCheck(text == "true");
  };
  const auto set_steps = [&into](const std::string& text) {
    if (text != "herbrand" && text != "stack" && text != "recursive")
      throw CLI::ValidationError(
          "--steps", "unknown algorithm " + text + "; expected herbrand, stack or recursive");
    into.steps = text;
  };
  const auto set_toplevel = [&into](const std::string& text) {
    if (text != "halt" && text != "halt.")
      throw CLI::ValidationError("-t", "only `-t halt` is accepted");
    into.halts = true;
  };

  app.add_option("FILE", into.files, "Consulted in order; .pl may be left off")->option_text(" ");
  add_task("-g,--goal", Task::goal, "GOAL", "Run a goal once, and print nothing");
  add_task("-e,--query", Task::query, "QUERY", "Print every answer of a query");
  add_count("-n,--limit", into.answer_limit, "At most N answers for each query");
  app.add_flag("-i,--interactive", into.interactive, "Open the top level afterwards");
  app.add_flag("-q,--quiet", into.quiet, "No banner and no warnings");
  app.add_option_function<std::string>("-t", set_toplevel, "Do not open the top level")
      ->option_text("halt");
  app.add_flag("--check", into.check, "Report errors, warnings and undefined predicates");
  app.add_flag("--iso", into.iso, "Strict ISO Prolog");
  app.add_flag("--occurs-check{true}")
      ->description("Unify soundly; with =error, raise at a cycle")
      ->each(set_check);
  app.add_option_function<std::string>("--memory", set_memory,
                                       "Cap on memory, such as 64M (default 1G)")
      ->option_text("SIZE");
  add_count("--inferences", into.limits.inferences, "Stop a load, goal or query that takes more");
  app.add_option_function<std::string>("--time", set_time,
                                       "Stop a load, goal or query that takes longer")
      ->option_text("SECONDS");
  app.add_flag("--sandbox", into.sandbox, "Keep Prolog code from files and the environment");
  CLI::Option* unify = add_task("--unify", Task::unify, "'A = B'",
                                "Print the most general unifier, or why there is none");
  app.add_option_function<std::string>("--steps", set_steps,
                                       "With --unify: herbrand, stack or recursive")
      ->option_text("NAME")
      ->needs(unify);
  add_task("--why", Task::why, "QUERY", "Print the proof of the first answer");
  add_task("--why-not", Task::why_not, "QUERY", "Print why there is no answer");
  add_task("--tree", Task::tree, "QUERY", "Print the search tree");
  add_count("--max-depth", into.max_depth, "How deep an explanation may go");
  add_count("--max-nodes", into.max_nodes, "How large an explanation may grow");
  CLI::Option* json =
      app.add_flag_callback("--json", [&into] { into.format = "json"; }, "Output for programs");
  CLI::Option* dot = app.add_flag_callback(
      "--dot", [&into] { into.format = "dot"; }, "Graphviz output for --unify, --why and --tree");
  dot->excludes(json);
  app.add_flag_callback(
         "--html", [&into] { into.format = "page"; },
         "A web page for --unify, --why, --why-not or --tree")
      ->excludes(json, dot);
  CLI::Option* no_native =
      app.add_flag("--no-native", into.no_native, "Interpret, and make no machine code");
  app.add_flag("--all-native", into.all_native, "Make machine code at once, even for cold code")
      ->excludes(no_native);
  app.set_version_flag("--version", [] {
    const bool has_native = Engine::minimal().use(parts::native());
    return "mgu " + std::string(version) + "\nnative code: " + (has_native ? "yes" : "no");
  });
  app.footer(
      "What follows -- is the flag argv. With no goal or query, mgu opens the top level.\n"
      "Exit status: 0 success, 1 failure, 2 an error, 3 stopped by a limit, N after halt(N).");
}

/// How many words an option of mgu's takes up, with its value. 0 if the word is none of them.
std::ptrdiff_t option_length(const CLI::App& app, const std::string& word) {
  if (!word.starts_with('-')) return 0;
  if (word.starts_with("--")) {
    const CLI::Option* option = app.get_option_no_throw(word.substr(0, word.find('=')));
    if (option == nullptr) return 0;
    return option->get_items_expected_max() > 0 && word.find('=') == std::string::npos ? 2 : 1;
  }
  // Short options may run together, and the last may have its value attached.
  for (std::size_t at = 1; at < word.size(); ++at) {
    const CLI::Option* option = app.get_option_no_throw(std::string{'-', word[at]});
    if (option == nullptr) return 0;
    if (option->get_items_expected_max() > 0) return at + 1 == word.size() ? 2 : 1;
  }
  return word.size() > 1 ? 1 : 0;
}

/// Moves to `argv` what follows `--`, or else all from the first word that is meant for a script.
void take_argv(const CLI::App& app, std::vector<std::string>& words, Arguments& into) {
  const auto dashes = std::ranges::find(words, "--");
  std::vector<std::string> files;
  auto word = words.begin();
  while (word < dashes) {
    if (const std::ptrdiff_t length = option_length(app, *word); length > 0) {
      word += std::min(length, dashes - word);
    } else if (files.empty() || names_source(*word)) {
      files.push_back(*word++);
    } else {
      break;
    }
  }
  into.expects_main =
      word < dashes && has_main_goal(files, std::count(words.begin(), dashes, "--sandbox") > 0);
  if (!into.expects_main) word = dashes;
  into.argv.assign(word == dashes && word != words.end() ? word + 1 : word, words.end());
  words.erase(word, words.end());
}

void check_format(const Arguments& arguments) {
  const auto count = [&](std::initializer_list<Task::Kind> kinds) {
    return std::ranges::count_if(arguments.tasks, [&](const Task& task) {
      return std::ranges::count(kinds, task.kind) > 0;
    });
  };
  const auto drawn = count({Task::unify, Task::why, Task::tree});
  if (arguments.format == "dot" && (drawn == 0 || count({Task::query, Task::why_not}) > 0))
    throw CLI::ValidationError("--dot", "only --unify, --why and --tree can be drawn");
  if (arguments.format == "page" &&
      (drawn + count({Task::why_not}) != 1 || count({Task::query}) > 0 || arguments.interactive)) {
    throw CLI::ValidationError(
        "--html", "a page shows one --unify, --why, --why-not or --tree, without -e or -i");
  }
}

}  // namespace

std::variant<Arguments, Status> parse_arguments(std::vector<std::string> words) {
  Arguments arguments;
  CLI::App app("mgu: a small, fast Prolog built around unification", "mgu");
  declare_options(app, arguments);
  mark_script_arguments(words);
  take_argv(app, words, arguments);
  try {
    std::ranges::reverse(words);
    app.parse(words);
    check_format(arguments);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return success;
  } catch (const CLI::ExtrasError&) {
    std::cerr << Diagnostic{.message =
                                "unknown option " + app.remaining().front() + "; see mgu --help"}
              << '\n';
    return trouble;
  } catch (const CLI::ParseError& error) {
    std::cerr << Diagnostic{.message = std::string(error.what()) + "; see mgu --help"} << '\n';
    return trouble;
  }
  return arguments;
}

}  // namespace mgu::cli
