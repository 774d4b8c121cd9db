#include "interp/cli/terminal.hpp"

#include <fcntl.h>
#include <histedit.h>
#include <poll.h>
#include <sys/file.h>
#include <termios.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <bit>
#include <cerrno>
#include <clocale>
#include <csignal>
#include <cstdlib>
#include <iostream>
#include <utility>

namespace mgu::cli {
namespace {

constexpr int history_size = 1000;
constexpr std::size_t most_listed = 60;
constexpr int escape = 27;
constexpr int within_key_milliseconds = 50;  // the bytes of one key come closer together

// A signal handler has no other way to reach it.
std::atomic<StopSource*> to_stop;

extern "C" void on_interrupt(int) {
  if (StopSource* source = to_stop.load()) source->request_stop();
}

// It is there only to interrupt poll().
extern "C" void on_resume(int) {}

/// libedit knows only the sequences that TERM's entry lists, and inserts the tail of any other.
void bind_keys(EditLine* line) {
  const auto bind = [line](const std::string& sequence, const char* action) {
    el_set(line, EL_BIND, ("\\e" + sequence).c_str(), action, nullptr);
  };
  const auto bind_each = [&](std::initializer_list<const char*> sequences, const char* action) {
    for (const char* sequence : sequences) bind(sequence, action);
  };
  for (int key = 2; key <= 24; ++key) bind('[' + std::to_string(key) + '~', "ed-ignore");
  bind_each({"OP", "OQ", "OR", "OS", "[Z"}, "ed-ignore");
  bind_each({"[1~", "[7~", "[H", "OH"}, "ed-move-to-beg");
  bind_each({"[4~", "[8~", "[F", "OF"}, "ed-move-to-end");
  bind_each({"[5D", "Od"}, "ed-prev-word");
  bind_each({"[5C", "Oc"}, "em-next-word");
  bind("[3~", "ed-delete-next-char");
  // With Shift, Alt, Ctrl, or several of them.
  for (const char modifier : std::string_view("2345678")) {
    const std::string with = {';', modifier};
    bind("[1" + with + 'A', "ed-prev-history");
    bind("[1" + with + 'B', "ed-next-history");
    bind("[1" + with + 'C', "em-next-word");
    bind("[1" + with + 'D', "ed-prev-word");
    bind("[1" + with + 'H', "ed-move-to-beg");
    bind("[1" + with + 'F', "ed-move-to-end");
    bind("[3" + with + '~', "em-delete-next-word");
  }
}

using HistoryList = std::unique_ptr<History, decltype(&history_end)>;

/// Reads the history file, and adds a query to it if one is given. Other top levels share the file.
HistoryList update_history(const std::string& file, const char* query = nullptr) {
  HistoryList list(history_init(), history_end);
  HistEvent event{};
  history(list.get(), &event, H_SETSIZE, history_size);
  history(list.get(), &event, H_SETUNIQUE, 1);
  const int lock =
      open(file.c_str(), O_RDONLY | O_CLOEXEC | (query != nullptr ? O_CREAT : 0), 0600);
  if (lock < 0) return list;
  flock(lock, LOCK_EX);
  history(list.get(), &event, H_LOAD, file.c_str());
  if (query != nullptr) {
    history(list.get(), &event, H_ENTER, query);
    history(list.get(), &event, H_SAVE, file.c_str());
  }
  close(lock);
  return list;
}

/// The next byte of a key, or -1 if none follows at once.
int next_byte() {
  pollfd request{STDIN_FILENO, POLLIN, 0};
  unsigned char byte = 0;
  const bool has_come = poll(&request, 1, within_key_milliseconds) > 0;
  return has_come && read(STDIN_FILENO, &byte, 1) == 1 ? byte : -1;
}

/// What follows the ESC of a key. After `[` or `O`, a sequence goes on to a byte from `@` up.
std::string rest_of_sequence() {
  std::string rest;
  for (int byte = next_byte(); byte >= 0; byte = next_byte()) {
    rest += static_cast<char>(byte);
    const bool is_start = rest == "[" || rest == "O" || rest == "[[" || byte == escape;
    if (!is_start && (rest.size() == 1 || byte >= '@')) break;
  }
  return rest;
}

/// The character whose UTF-8 starts with this byte.
int rest_of_character(int first) {
  const int more = std::countl_one(static_cast<unsigned char>(first)) - 1;
  if (more < 1 || more > 3) return first;
  int code = first & (0x3f >> more);
  for (int n = 0; n < more; ++n) code = code << 6 | (next_byte() & 0x3f);
  return code;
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
                                    start[-1] == '_' || (start[-1] & 0x80) != 0))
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
  HistoryList past{nullptr, history_end};
  HistEvent event{};
  std::string history_file;
  std::string prompt;
  const std::vector<std::string>* completions = nullptr;
  StopSource stop;
  bool is_awaiting = false;  // await_line() has begun a line
  std::string rest_of_key;   // for read_character()
};

Terminal::Terminal() : editor_(std::make_unique<Editor>()) {
  // Text is UTF-8 whatever the locale says, and libedit drops what its locale cannot decode.
  if (std::setlocale(LC_CTYPE, "C.UTF-8") == nullptr) (void)std::setlocale(LC_CTYPE, "");
  Editor& editor = *editor_;
  editor.completions = &completions;
  editor.line = el_init("mgu", stdin, stdout, stderr);
  if (const char* home = std::getenv("HOME"))
    editor.history_file = std::string(home) + "/.mgu_history";
  editor.past = update_history(editor.history_file);
  el_set(editor.line, EL_CLIENTDATA, &editor);
  el_set(editor.line, EL_EDITOR, "emacs");
  el_set(editor.line, EL_HIST, history, editor.past.get());
  el_set(editor.line, EL_SIGNAL, 1);
  el_set(editor.line, EL_PROMPT, Editor::show_prompt);
  el_set(editor.line, EL_ADDFN, "complete", "Complete the name of a predicate", Editor::complete);
  el_set(editor.line, EL_BIND, "^I", "complete", nullptr);
  bind_keys(editor.line);
  el_source(editor.line, nullptr);

  struct sigaction action{};
  action.sa_handler = on_interrupt;
  sigaction(SIGINT, &action, nullptr);
  action.sa_handler = on_resume;
  action.sa_flags = SA_RESTART;
  sigaction(SIGCONT, &action, nullptr);
}

Terminal::~Terminal() {
  to_stop = nullptr;
  drop_line();
  el_end(editor_->line);
}

StopToken Terminal::arm() {
  to_stop = nullptr;
  editor_->stop = {};
  to_stop = &editor_->stop;
  return editor_->stop.get_token();
}

std::string Terminal::read_line(std::string prompt) {
  drop_line();
  editor_->rest_of_key.clear();
  editor_->prompt = std::move(prompt);
  int count = 0;
  const char* text = el_gets(editor_->line, &count);
  if (editor_->stop.stop_requested()) throw Interrupted();
  return text != nullptr && count > 0 ? text : "";
}

// In libedit's unbuffered mode, el_gets() takes one key and gives the line as it then stands.
std::optional<std::string> Terminal::await_line(std::string prompt,
                                                std::chrono::milliseconds most) {
  Editor& editor = *editor_;
  int edits = 0;
  el_get(editor.line, EL_EDITMODE, &edits);
  if (edits == 0) return read_line(std::move(prompt));
  if (!std::exchange(editor.is_awaiting, true)) {
    editor.prompt = std::move(prompt);
    editor.rest_of_key.clear();
    el_set(editor.line, EL_UNBUFFERED, 1);
  }
  pollfd request{STDIN_FILENO, POLLIN, 0};
  int count = 0;
  const bool has_key = poll(&request, 1, static_cast<int>(most.count())) > 0;
  const char* text = has_key ? el_gets(editor.line, &count) : nullptr;
  std::string line = text != nullptr && count > 0 ? std::string(text, text + count) : "";
  const bool is_end = line == "\x04" || (has_key && request.revents != POLLIN);
  if (!is_end && !line.ends_with('\n') && !editor.stop.stop_requested()) return std::nullopt;
  editor.is_awaiting = false;
  el_set(editor.line, EL_UNBUFFERED, 0);
  if (editor.stop.stop_requested()) throw Interrupted();
  return is_end ? "" : line;
}

void Terminal::drop_line() {
  if (!std::exchange(editor_->is_awaiting, false)) return;
  el_set(editor_->line, EL_UNBUFFERED, 0);
  std::cout << '\n';
}

int Terminal::read_key() {
  drop_line();
  termios cooked{};
  tcgetattr(STDIN_FILENO, &cooked);
  termios raw = cooked;
  raw.c_lflag &= ~static_cast<tcflag_t>(ICANON | ECHO);
  raw.c_cc[VMIN] = 1;
  pollfd request{STDIN_FILENO, POLLIN, 0};
  // After Ctrl-Z and `fg`, the mode is the shell's.
  do {
    tcsetattr(STDIN_FILENO, TCSANOW, &raw);
  } while (!editor_->stop.stop_requested() && poll(&request, 1, -1) < 0 && errno == EINTR);
  const int key = editor_->stop.stop_requested() ? -1 : rest_of_character(next_byte());
  editor_->rest_of_key = key == escape ? rest_of_sequence() : "";
  tcsetattr(STDIN_FILENO, TCSANOW, &cooked);
  return key;
}

int Terminal::read_character() {
  std::string& rest = editor_->rest_of_key;
  if (rest.empty()) return read_key();
  const auto next = static_cast<unsigned char>(rest[0]);
  rest.erase(0, 1);
  return next;
}

void Terminal::remember(const std::string& query) {
  // One line is easier to edit. But a break may end a comment, or follow a backslash in quotes.
  std::string entry = query;
  if (entry.find('%') == std::string::npos) {
    for (std::size_t at = 1; at < entry.size(); ++at) {
      if (entry[at] == '\n' && entry[at - 1] != '\\') entry[at] = ' ';
    }
  }
  history(editor_->past.get(), &editor_->event, H_ENTER, entry.c_str());
  update_history(editor_->history_file, entry.c_str());
}

}  // namespace mgu::cli
