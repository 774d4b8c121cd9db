#include "interp/cli/console.hpp"

#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <iostream>

#include "interp/cli/json.hpp"
#include "interp/cli/output.hpp"

namespace mgu::cli {
namespace {

void check_output() {
  const int code = Output::instance().take_failure();
  if (code == 0) return;
  if (code == EPIPE) throw ClosedPipe();
  if (code == ETIMEDOUT) throw Stopped(Stopped::time);
  throw Error(term("error", term("io_error", "write", "user_output"), var()),
              "cannot write to standard output: " + std::generic_category().message(code));
}

void write_to_errors(std::string_view text) { Output::instance().write_error(text); }

/// Nothing if none has come in that time; an empty text at the end.
std::optional<std::string> read_standard_input(std::chrono::milliseconds most) {
  pollfd request{STDIN_FILENO, POLLIN, 0};
  if (poll(&request, 1, static_cast<int>(most.count())) <= 0) return std::nullopt;
  std::string bytes(16384, 0);
  const ssize_t count = ::read(STDIN_FILENO, bytes.data(), bytes.size());
  if (count < 0 && (errno == EINTR || errno == EAGAIN)) return std::nullopt;
  if (count < 0) {
    const std::string cause = std::generic_category().message(errno);
    throw Error(
        term("error", term("io_error", "read", "user_input"), term("context", var(), cause)));
  }
  bytes.resize(static_cast<std::size_t>(count));
  return bytes;
}

}  // namespace

Console::Console(const Arguments& arguments) : arguments_(arguments) {
  Output::instance().patience = arguments.limits.time;
}

Options Console::engine_options() {
  return {.memory = arguments_.memory,
          .limits = arguments_.limits,
          .allow = arguments_.sandbox ? Allow::none : Allow::all,
          .output = [this](std::string_view text) { write(text); },
          .errors = write_to_errors,
          .input = [this] { return std::exchange(input_, std::nullopt).value_or(""); },
          .iso = arguments_.iso,
          .occurs_check = arguments_.occurs_check,
          .flush = flush,
          .diagnostics = [this](const Diagnostic& diagnostic) { report(diagnostic); },
          .argv = arguments_.argv,
          .wait_for_input = [this](std::chrono::milliseconds most) { return wait_for_input(most); },
          .marks_undefined = true};
}

void Console::report(const Diagnostic& diagnostic) {
  const bool is_error = diagnostic.severity == Diagnostic::Severity::error;
  saw_errors = saw_errors || is_error;
  if (!is_error && arguments_.quiet) return;
  if (terminal) terminal->drop_line();
  const char* no_colour = std::getenv("NO_COLOR");
  const bool on_terminal = isatty(STDERR_FILENO) == 1;
  const bool breaks_line =
      on_terminal && isatty(STDOUT_FILENO) == 1 && !std::exchange(at_line_start, true);
  write_to_errors((breaks_line ? "\n" : "") +
                  diagnostic.text(on_terminal && (no_colour == nullptr || *no_colour == 0)) + '\n');
  if (arguments_.format == "json" && !diagnostic.backtrace.empty())
    write_to_errors(json_for(diagnostic) + '\n');
}

void Console::flush() {
  Output::instance().pubsync();
  check_output();
}

void Console::write(std::string_view text) {
  if (arguments_.format != "text") {
    write_to_errors(text);
    return;
  }
  if (terminal) terminal->drop_line();
  Output::instance().sputn(text.data(), std::ssize(text));
  check_output();
  at_line_start = text.ends_with('\n');
  if (!terminal) return;
  if (text.find('\n') != std::string_view::npos || last_line_.size() > 1000) last_line_.clear();
  last_line_ += text.substr(text.rfind('\n') + 1);
}

// It reads too, since only a read can tell that another would not have blocked.
bool Console::wait_for_input(std::chrono::milliseconds most) {
  flush();
  if (!input_) input_ = terminal ? read_typed(most) : read_standard_input(most);
  return input_.has_value();
}

std::optional<std::string> Console::read_typed(std::chrono::milliseconds most) {
  const bool is_query = !next_prompt.empty();
  if (is_query && has_left_) return "";
  if (!is_query) prompt = at_line_start ? "|: " : last_line_;
  if (!std::exchange(at_line_start, true)) std::cout << '\r' << std::flush;
  last_line_.clear();
  if (!is_query) return terminal->await_line(prompt, most);
  std::string line = terminal->read_line(prompt);
  has_left_ = line.empty();
  if (line.find_first_not_of(" \t\n") != std::string::npos) prompt = next_prompt;
  return line;
}

}  // namespace mgu::cli
