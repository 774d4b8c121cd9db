// Standard input when a person is typing: line editing, history, completion and Ctrl-C.
#pragma once

#include <functional>
#include <memory>
#include <stop_token>
#include <string>
#include <vector>

namespace mgu::cli {

/// Ctrl-C was pressed while a line was being typed.
struct Interrupted : std::exception {};

class Terminal {
 public:
  Terminal();
  Terminal(const Terminal&) = delete;
  Terminal& operator=(const Terminal&) = delete;
  ~Terminal();

  /// With its line break; empty at the end of the input.
  std::string read_line(std::string prompt);
  /// Without waiting for Enter; -1 at the end of the input.
  static int read_key();
  void remember(const std::string& query);
  /// A token that Ctrl-C will stop, in place of any earlier one.
  std::stop_token arm();

  std::vector<std::string> completions;  // sorted

 private:
  struct Editor;

  std::unique_ptr<Editor> editor_;
};

}  // namespace mgu::cli
