#include "interp/cli/console.hpp"

#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>

namespace mgu::cli {
namespace {

void check_output() {
  if (std::ferror(stdout) == 0) return;
  const int code = errno;
  if (code == EPIPE) throw ClosedPipe();
  std::clearerr(stdout);
  throw Error(term("error", term("io_error", "write", "user_output"), var()),
              "cannot write to standard output: " + std::generic_category().message(code));
}

void write_to_errors(std::string_view text) {
  (void)std::fflush(stdout);
  (void)std::fwrite(text.data(), 1, text.size(), stderr);
}

}  // namespace

Options Console::engine_options() {
  return {.memory = arguments_.memory,
          .limits = arguments_.limits,
          .allow = arguments_.sandbox ? Allow::none : Allow::all,
          .output = [this](std::string_view text) { write(text); },
          .errors = write_to_errors,
          .input = [this] { return read(); },
          .iso = arguments_.iso,
          .occurs_check = arguments_.occurs_check,
          .flush = flush,
          .diagnostics = [this](const Diagnostic& diagnostic) { report(diagnostic); },
          .argv = arguments_.argv};
}

void Console::report(const Diagnostic& diagnostic) {
  const bool is_error = diagnostic.severity == Diagnostic::Severity::error;
  saw_errors = saw_errors || is_error;
  if (!is_error && arguments_.quiet) return;
  const char* no_colour = std::getenv("NO_COLOR");
  const bool on_terminal = isatty(STDERR_FILENO) == 1;
  const bool breaks_line =
      on_terminal && isatty(STDOUT_FILENO) == 1 && !std::exchange(at_line_start, true);
  write_to_errors((breaks_line ? "\n" : "") +
                  diagnostic.text(on_terminal && (no_colour == nullptr || *no_colour == 0)) + '\n');
}

void Console::flush() {
  (void)std::fflush(stdout);
  check_output();
}

void Console::write(std::string_view text) {
  if (arguments_.format != "text") {
    write_to_errors(text);
    return;
  }
  (void)std::fwrite(text.data(), 1, text.size(), stdout);
  check_output();
  at_line_start = text.ends_with('\n');
  if (!terminal) return;
  if (text.find('\n') != std::string_view::npos || last_line_.size() > 1000) last_line_.clear();
  last_line_ += text.substr(text.rfind('\n') + 1);
}

std::string Console::read() {
  flush();
  if (terminal) {
    const bool is_query = !next_prompt.empty();
    if (is_query && has_left_) return "";
    if (!is_query) prompt = at_line_start ? "|: " : last_line_;
    if (!std::exchange(at_line_start, true)) (void)std::fputc('\r', stdout);
    last_line_.clear();
    std::string line = terminal->read_line(prompt);
    has_left_ = is_query && line.empty();
    if (line.find_first_not_of(" \t\n") != std::string::npos) prompt = next_prompt;
    return line;
  }
  std::string bytes(16384, 0);
  ssize_t count = 0;
  do {
    count = ::read(STDIN_FILENO, bytes.data(), bytes.size());
  } while (count < 0 && errno == EINTR);
  bytes.resize(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
  return bytes;
}

}  // namespace mgu::cli
