#include "interp/cli/command.hpp"

#include <unistd.h>

#include <iostream>

#include "interp/cli/json.hpp"

namespace mgu::cli {

int Command::run() {
  Status status = success;
  try {
    if (!load_files()) return trouble;
    if (arguments_.check) engine_.run("check");
    status = run_tasks();
    const bool is_finished = !arguments_.tasks.empty() || arguments_.check || arguments_.halts;
    if (arguments_.interactive || !is_finished) {
      if (isatty(STDIN_FILENO) == 1) {
        converse();
        return success;
      }
      status = std::max(status, answer_piped_queries());
    }
  } catch (const Stopped& stop) {
    if (stop.reason() != Stopped::halt) {
      console_.report_error(std::string("stopped: ") + stop.what());
      return stopped;
    }
    if (stop.status()) return *stop.status();
    if (console_.terminal) return success;
  }
  return console_.saw_errors && status != stopped ? trouble : status;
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
  return true;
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
    console_.report_error(stop.reason() == Stopped::cancelled
                              ? "interrupted"
                              : std::string("stopped: ") + stop.what());
    return stopped;
  } catch (const Error& error) {
    console_.report_error(error.what());
    return trouble;
  }
}

Query<> Command::open(const std::string& text) { return engine_.query(verbatim(text)); }

Status Command::run_task(const Task& task) {
  if (task.kind == Task::goal) return open(task.text).exists() ? success : failure;
  if (task.kind == Task::query) return print_answers(task.text);
  std::vector<Term> options = {term("format", arguments_.format), term("steps", arguments_.steps)};
  if (arguments_.max_depth) options.push_back(term("max_depth", *arguments_.max_depth));
  if (arguments_.max_nodes) options.push_back(term("max_nodes", *arguments_.max_nodes));
  const char* question = std::array{"unify", "why", "why_not", "tree"}.at(
      static_cast<std::size_t>(task.kind - Task::unify));
  const auto report =
      engine_
          .query<int, std::string>("system:explanation_text(_1, _2, _3, Status, Text)", question,
                                   task.text, options)
          .first();
  if (!report) return trouble;
  start_line();
  std::cout << std::get<std::string>(*report);
  return static_cast<Status>(std::get<int>(*report));
}

// The engine writes the line break, so that it knows its column.
void Command::start_line() {
  if (!console_.at_line_start) engine_.query("nl(user_output)").limit({}).exists();
}

Status Command::print_answers(const std::string& text) {
  const bool is_json = arguments_.format == "json";
  Query<> query = open(text);
  std::size_t count = 0;
  for (; count != arguments_.answer_limit && query.step() == Step::answer; ++count) {
    const Answer& answer = query.current();
    start_line();
    is_json ? write_json(std::cout, answer) : answer.write(std::cout);
    std::cout << '\n';
    Console::flush();
  }
  if (count > 0 || arguments_.answer_limit == 0) return success;
  start_line();
  if (!is_json) std::cout << "false\n";
  return failure;
}

}  // namespace mgu::cli
