// The process's three streams, as the engine's callbacks and the command's own messages use them.
#pragma once

#include "interp/cli/arguments.hpp"
#include "interp/cli/terminal.hpp"

namespace mgu::cli {

/// Nobody reads standard output any more.
struct ClosedPipe : std::exception {};

class Console {
 public:
  explicit Console(const Arguments& arguments);

  Options engine_options();
  void report(const Diagnostic& diagnostic);
  /// Throws ClosedPipe; Stopped if the reader outlasts --time; or Error for any other failure.
  static void flush();

  bool at_line_start = true;
  bool saw_errors = false;
  std::optional<Terminal> terminal;
  std::string prompt;       // for the next line
  std::string next_prompt;  // for those after it; empty unless a query is being typed

 private:
  void write(std::string_view text);
  bool wait_for_input(std::chrono::milliseconds most);
  std::optional<std::string> read_typed(std::chrono::milliseconds most);

  const Arguments& arguments_;
  std::optional<std::string> input_;  // what wait_for_input() has read for the engine
  bool has_left_ = false;             // Ctrl-D was pressed at the prompt for a query
  std::string last_line_;             // of the output, which libedit must redraw as a prompt
};

}  // namespace mgu::cli
