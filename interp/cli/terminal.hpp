// Standard input when a person is typing: line editing, history, completion and Ctrl-C.
#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "mgu/stop_token.hpp"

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
  /// The same, but it gives nothing if no key ends the line in that time. The next call then goes
  /// on with that line, unless drop_line() comes first.
  std::optional<std::string> await_line(std::string prompt, std::chrono::milliseconds most);
  void drop_line();
  /// One key, without waiting for Enter: a character, 27 for a key such as Up, or -1 at the end of
  /// the input.
  int read_key();
  /// The same, but a key such as Up gives each character of its escape sequence in turn.
  int read_character();
  void remember(const std::string& query);
  /// A token that Ctrl-C will stop, in place of any earlier one.
  StopToken arm();

  std::vector<std::string> completions;  // sorted

 private:
  struct Editor;

  std::unique_ptr<Editor> editor_;
};

}  // namespace mgu::cli
