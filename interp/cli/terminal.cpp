#include "interp/cli/terminal.hpp"

#include <histedit.h>
#include <termios.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <clocale>
#include <csignal>
#include <cstdlib>
#include <iostream>

namespace mgu::cli {
namespace {

constexpr int history_size = 1000;
constexpr std::size_t most_listed = 60;

// A signal handler has no other way to reach it.
std::atomic<std::stop_source*> to_stop;

extern "C" void on_interrupt(int) {
  if (std::stop_source* source = to_stop.load()) source->request_stop();
}

}  // namespace

struct Terminal::Editor {
  static Editor& of(EditLine* line) {
    void* data = nullptr;
    el_get(line, EL_CLIENTDATA, &data);
    return *static_cast<Editor*>(data);
  }

  static char* show_prompt(EditLine* line) { return of(line).prompt.data(); }

  static unsigned char complete(EditLine* line, int) {
    const LineInfo* info = el_line(line);
    const char* start = info->cursor;
    while (start > info->buffer && (std::isalnum(static_cast<unsigned char>(start[-1])) != 0 ||
                                    start[-1] == '_' || start[-1] < 0))
      --start;
    const std::string_view typed(start, info->cursor);
    std::vector<std::string> matches;
    std::ranges::copy_if(*of(line).completions, std::back_inserter(matches),
                         [&](const std::string& name) { return name.starts_with(typed); });
    if (typed.empty() || matches.empty()) return CC_ERROR;
    const std::string common(matches.front().begin(),
                             std::ranges::mismatch(matches.front(), matches.back()).in1);
    if (common.size() > typed.size())
      return el_insertstr(line, &common[typed.size()]) == 0 ? CC_REFRESH : CC_ERROR;
    if (matches.size() == 1) return CC_NORM;
    matches.resize(std::min(matches.size(), most_listed));
    std::cout << '\n';
    for (const std::string& name : matches) std::cout << name << "  ";
    std::cout << '\n' << std::flush;
    return CC_REDISPLAY;
  }

  EditLine* line = nullptr;
  History* past = nullptr;
  HistEvent event{};
  std::string history_file;
  std::string prompt;
  const std::vector<std::string>* completions = nullptr;
  std::stop_source stop;
};

Terminal::Terminal() : editor_(std::make_unique<Editor>()) {
  // Text is UTF-8 whatever the locale says, and libedit drops what its locale cannot decode.
  if (std::setlocale(LC_CTYPE, "C.UTF-8") == nullptr) (void)std::setlocale(LC_CTYPE, "");
  Editor& editor = *editor_;
  editor.completions = &completions;
  editor.line = el_init("mgu", stdin, stdout, stderr);
  editor.past = history_init();
  history(editor.past, &editor.event, H_SETSIZE, history_size);
  history(editor.past, &editor.event, H_SETUNIQUE, 1);
  if (const char* home = std::getenv("HOME")) {
    editor.history_file = std::string(home) + "/.mgu_history";
    history(editor.past, &editor.event, H_LOAD, editor.history_file.c_str());
  }
  el_set(editor.line, EL_CLIENTDATA, &editor);
  el_set(editor.line, EL_EDITOR, "emacs");
  el_set(editor.line, EL_HIST, history, editor.past);
  el_set(editor.line, EL_PROMPT, Editor::show_prompt);
  el_set(editor.line, EL_ADDFN, "complete", "Complete the name of a predicate", Editor::complete);
  el_set(editor.line, EL_BIND, "^I", "complete", nullptr);
  el_source(editor.line, nullptr);

  struct sigaction action{};
  action.sa_handler = on_interrupt;
  sigaction(SIGINT, &action, nullptr);
}

Terminal::~Terminal() {
  to_stop = nullptr;
  history_end(editor_->past);
  el_end(editor_->line);
}

std::stop_token Terminal::arm() {
  to_stop = nullptr;
  editor_->stop = {};
  to_stop = &editor_->stop;
  return editor_->stop.get_token();
}

std::string Terminal::read_line(std::string prompt) {
  editor_->prompt = std::move(prompt);
  int count = 0;
  const char* text = el_gets(editor_->line, &count);
  if (editor_->stop.stop_requested()) throw Interrupted();
  return text != nullptr && count > 0 ? text : "";
}

int Terminal::read_key() {
  termios cooked{};
  tcgetattr(STDIN_FILENO, &cooked);
  termios raw = cooked;
  raw.c_lflag &= ~static_cast<tcflag_t>(ICANON | ECHO);
  raw.c_cc[VMIN] = 1;
  tcsetattr(STDIN_FILENO, TCSANOW, &raw);
  unsigned char key = 0;
  const ssize_t count = read(STDIN_FILENO, &key, 1);
  tcsetattr(STDIN_FILENO, TCSANOW, &cooked);
  return count == 1 ? key : -1;
}

void Terminal::remember(const std::string& query) {
  std::string one_line = query;
  if (one_line.find('%') == std::string::npos) std::ranges::replace(one_line, '\n', ' ');
  history(editor_->past, &editor_->event, H_ENTER, one_line.c_str());
  if (!editor_->history_file.empty())
    history(editor_->past, &editor_->event, H_SAVE, editor_->history_file.c_str());
}

}  // namespace mgu::cli
