// What the command does: load the files, run the tasks, and answer queries from standard input.
#pragma once

#include "interp/cli/console.hpp"

namespace mgu::cli {

class Command {
 public:
  explicit Command(const Arguments& arguments)
      : arguments_(arguments), console_(arguments), engine_(console_.engine_options()) {}

  /// Returns the exit status.
  int run();
  /// Writes out the files that the program has left open. Returns the exit status after that.
  int close_files(int status);

 private:
  bool opens_top_level() const;
  bool may_explain() const;
  bool load_files();
  Status run_tasks();
  /// Whether there is an initialization(Goal, main) that should run.
  bool runs_main();
  Status run_main();
  Status finish(Status status) const;
  Status run_task(const Task& task);
  /// Reports what goes wrong, and lets only halt/0,1 through.
  Status attempt(const std::function<Status()>& step);
  void report_ending(std::string message, std::vector<Frame> backtrace);
  Query<> open(std::string text);
  Status print_answers(const std::string& text);
  void start_line();

  // top_level.cpp
  std::optional<std::string> read_query();
  Status answer_piped_queries();
  void converse();
  Status offer_answers(const std::string& text);

  const Arguments& arguments_;
  Console console_;
  Engine engine_;
};

}  // namespace mgu::cli
