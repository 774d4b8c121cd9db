#include "interp/cli/command.hpp"

#include <unistd.h>

#include <algorithm>
#include <iostream>
#include <sstream>

#include "interp/cli/json.hpp"
#include "interp/cli/page.hpp"
#include "interp/cli/scripts.hpp"

namespace mgu::cli {
namespace {

constexpr std::size_t longest_excerpt = 200;

struct BadQuery {
  Diagnostic diagnostic;
};

/// Shows the line of a query at which a syntax error stands.
Diagnostic located(const Error& error, const std::string& text) {
  Diagnostic diagnostic{.message = error.what()};
  const Term& ball = error.term();
  if (ball.arity() != 2 || ball[1].arity() != 2 || ball[1].name() != "position") return diagnostic;
  diagnostic.line = ball[1][0].as<std::size_t>();
  diagnostic.caret = ball[1][1].as<std::size_t>() - 1;
  std::istringstream lines(text);
  for (std::size_t n = 0; n < diagnostic.line; ++n) std::getline(lines, diagnostic.excerpt);
  if (diagnostic.excerpt.size() > longest_excerpt) diagnostic.excerpt.clear();
  if (!diagnostic.excerpt.empty())
    diagnostic.message = diagnostic.message.substr(0, diagnostic.message.rfind(" (line "));
  return diagnostic;
}

}  // namespace

int Command::run() {
  Status status = success;
  try {
    if (!arguments_.no_native && engine_.use(parts::native()) && arguments_.all_native)
      engine_.run("system:'$native_policy'(at_once)");
    if (may_explain()) engine_.run("system:create_prolog_flag(keep_source, true, [])");
    if (!load_files()) return trouble;
    if (arguments_.check) engine_.run("system:check");
    status = run_tasks();
    if (status == success && runs_main()) return finish(run_main());
    if (opens_top_level()) {
      if (isatty(STDIN_FILENO) == 1) {
        converse();
        return success;
      }
      status = std::max(status, answer_piped_queries());
    }
  } catch (const Stopped& stop) {
    if (stop.reason() != Stopped::halt) {
      report_ending(std::string("stopped: ") + stop.what(), stop.backtrace());
      return stopped;
    }
    if (stop.status()) return *stop.status();
    if (console_.terminal) return success;
  }
  return finish(status);
}

int Command::close_files(int status) {
  constexpr std::chrono::duration<double> grace(0.25);  // once a limit has been reached
  Limits limits{.time = arguments_.limits.time};
  if (limits.time && status == stopped) limits.time = std::min(*limits.time, grace);
  if (console_.terminal) limits.stop = console_.terminal->arm();
  console_.saw_errors = false;
  const Status closing = attempt([&] {
    engine_.query("system:'$close_files'").limit(limits).exists();
    return console_.saw_errors ? trouble : success;
  });
  return std::max<int>(status, closing);
}

Status Command::finish(Status status) const {
  return console_.saw_errors && status != stopped ? trouble : status;
}

bool Command::opens_top_level() const {
  return arguments_.interactive ||
         (arguments_.tasks.empty() && !arguments_.check && !arguments_.halts);
}

// Keeping the text of the sources takes memory, so it is done only where it may be shown.
bool Command::may_explain() const {
  const auto explains = [](const Task& task) { return task.kind >= Task::why; };
  return std::ranges::any_of(arguments_.tasks, explains) ||
         (opens_top_level() && isatty(STDIN_FILENO) == 1);
}

// Someone who asks about a script, or opens the top level on it, does not want it to run.
bool Command::runs_main() {
  const auto is_goal = [](const Task& task) { return task.kind == Task::goal; };
  return !arguments_.interactive && !arguments_.check &&
         std::ranges::all_of(arguments_.tasks, is_goal) && defines_main(engine_);
}

Status Command::run_main() {
  return attempt([this] {
    if (!arguments_.files.empty()) {
      // A file's name need not be UTF-8, and then it is no atom.
      try {
        engine_.run("system:create_prolog_flag(associated_file, _1, [])", arguments_.files.front());
      } catch (const Error&) {  // NOLINT(bugprone-empty-catch)
      }
    }
    if (engine_.query("'$main'").exists()) return success;
    console_.report({.severity = Diagnostic::Severity::warning,
                     .message = "the main goal failed; give it to --why-not to see why"});
    return failure;
  });
}

bool Command::load_files() {
  for (const std::string& file : arguments_.files) {
    std::error_code ignored;
    const auto exists = [&](const char* extension) {
      return std::filesystem::exists(file + extension, ignored);
    };
    if (!exists("") && !exists(".pl") && !exists(".prolog"))
      console_.report({.source = file, .message = "no such file"});
  }
  if (console_.saw_errors) return false;
  for (const std::string& file : arguments_.files) {
    try {
      engine_.consult_file(file, {.keep_going = true, .initialize = !arguments_.check});
    } catch (const Error& error) {
      console_.report({.source = file, .message = error.what()});
    }
  }
  if (!arguments_.expects_main || defines_main(engine_)) return true;
  console_.report({.source = arguments_.argv.front(),
                   .message = "this is no Prolog file, and there is no main goal to pass it to"});
  return false;
}

Status Command::run_tasks() {
  Status worst = success;
  for (const Task& task : arguments_.tasks) {
    const Status status = attempt([&] { return run_task(task); });
    worst = std::max(worst, status);
    if (status > failure || (status == failure && task.kind == Task::goal)) break;
  }
  return worst;
}

Status Command::attempt(const std::function<Status()>& step) {
  try {
    return step();
  } catch (const Stopped& stop) {
    if (stop.reason() == Stopped::halt) throw;
    report_ending(stop.reason() == Stopped::cancelled ? "interrupted"
                                                      : std::string("stopped: ") + stop.what(),
                  stop.backtrace());
    return stopped;
  } catch (const BadQuery& bad) {
    console_.report(bad.diagnostic);
    return trouble;
  } catch (const Error& error) {
    report_ending(error.what(), error.backtrace());
    return trouble;
  }
}

void Command::report_ending(std::string message, std::vector<Frame> backtrace) {
  console_.report({.message = std::move(message), .backtrace = std::move(backtrace)});
}

Query<> Command::open(std::string text) {
  // Queries are often pasted with their prompt.
  if (const std::size_t at = text.find_first_not_of(" \t\n");
      at != std::string::npos && text.compare(at, 3, "?- ") == 0)
    text.replace(at, 2, "  ");
  try {
    return engine_.query(verbatim(text));
  } catch (const Error& error) {
    throw BadQuery{located(error, text)};
  }
}

Status Command::run_task(const Task& task) {
  if (task.kind == Task::goal) return open(task.text).exists() ? success : failure;
  if (task.kind == Task::query) return print_answers(task.text);
  std::vector<Term> options = {term("format", arguments_.format), term("steps", arguments_.steps)};
  if (arguments_.max_depth) options.push_back(term("max_depth", *arguments_.max_depth));
  if (arguments_.max_nodes) options.push_back(term("max_nodes", *arguments_.max_nodes));
  // In the order of Task::Kind.
  const char* question = std::array{"unify", "why", "why_not", "tree"}.at(
      static_cast<std::size_t>(task.kind - Task::unify));
  const auto report =
      engine_
          .query<int, std::string>("system:explanation_text(_1, _2, _3, Status, Text)", question,
                                   task.text, options)
          .first();
  if (!report) return trouble;
  start_line();
  const auto& text = std::get<std::string>(*report);
  std::cout << (arguments_.format == "page" ? page(task.text, text) : text);
  return static_cast<Status>(std::get<int>(*report));
}

// The engine writes the line break, so that it knows its column.
void Command::start_line() {
  if (!console_.at_line_start) engine_.query("system:nl(user_output)").limit({}).exists();
}

Status Command::print_answers(const std::string& text) {
  const bool is_json = arguments_.format == "json";
  Query<> query = open(text);
  // The engine counts only the time that it runs, and printing must be under the limit too.
  const auto check_time = [this, start = std::chrono::steady_clock::now()] {
    const auto& limit = arguments_.limits.time;
    if (limit && std::chrono::steady_clock::now() - start > *limit) throw Stopped(Stopped::time);
  };
  std::size_t count = 0;
  for (; count != arguments_.answer_limit && query.step() == Step::answer; ++count) {
    const Answer& answer = query.current();
    start_line();
    try {
      is_json ? write_json(std::cout, answer, check_time) : answer.write(std::cout);
    } catch (const Stopped&) {
      std::cout << '\n';
      throw;
    }
    std::cout << '\n';
    Console::flush();
    if (query.may_have_more()) check_time();
  }
  query.close();
  if (count > 0 || arguments_.answer_limit == 0) return success;
  start_line();
  if (!is_json) std::cout << "false\n";
  return failure;
}

}  // namespace mgu::cli
