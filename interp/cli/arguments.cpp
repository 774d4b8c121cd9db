#include "interp/cli/arguments.hpp"

#include <CLI/CLI.hpp>
#include <charconv>
#include <fstream>
#include <iostream>

namespace mgu::cli {
namespace {

constexpr std::size_t least_memory = std::size_t{256} << 10U;

/// `./script.pl a b` arrives as `mgu script.pl a b`: what follows a #! file and is no source is its
/// own.
void mark_script_arguments(std::vector<std::string>& words) {
  if (words.size() < 2) return;
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(words[0], ignored)) return;
  const bool is_executable = (std::filesystem::status(words[0], ignored).permissions() &
                              std::filesystem::perms::owner_exec) != std::filesystem::perms::none;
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
    double seconds = 0;
    const bool is_number = std::from_chars(text.data(), text.data() + text.size(), seconds).ptr ==
                           text.data() + text.size();
    if (!is_number || !(seconds > 0))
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
  app.add_flag_callback(
         "--dot", [&into] { into.format = "dot"; }, "Graphviz output for --unify, --why and --tree")
      ->excludes(json);
  app.set_version_flag("--version", "mgu " + std::string(version));
  app.footer(
      "What follows -- is the flag argv. With no goal or query, mgu opens the top level.\n"
      "Exit status: 0 success, 1 failure, 2 an error, 3 stopped by a limit, N after halt(N).");
}

}  // namespace

std::variant<Arguments, Status> parse_arguments(std::vector<std::string> words) {
  Arguments arguments;
  mark_script_arguments(words);
  if (const auto dashes = std::ranges::find(words, "--"); dashes != words.end()) {
    arguments.argv.assign(dashes + 1, words.end());
    words.erase(dashes, words.end());
  }
  CLI::App app("mgu: a small, fast Prolog built around unification", "mgu");
  declare_options(app, arguments);
  try {
    std::ranges::reverse(words);
    app.parse(words);
    const auto is_drawn = [](const Task& task) {
      return task.kind == Task::unify || task.kind == Task::why || task.kind == Task::tree;
    };
    const auto is_text = [](const Task& task) {
      return task.kind == Task::query || task.kind == Task::why_not;
    };
    if (arguments.format == "dot" && (std::ranges::none_of(arguments.tasks, is_drawn) ||
                                      std::ranges::any_of(arguments.tasks, is_text))) {
      throw CLI::ValidationError("--dot", "only --unify, --why and --tree can be drawn");
    }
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
