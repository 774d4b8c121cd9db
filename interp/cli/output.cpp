#include "interp/cli/output.hpp"

#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <iostream>
#include <utility>

namespace mgu::cli {
namespace {

constexpr std::size_t buffer_size = 4096;
constexpr int wait_milliseconds = 20;

}  // namespace

Output& Output::instance() {
  static Output output;
  return output;
}

Output::Output() : replaced_(std::cout.rdbuf(this)), is_terminal_(isatty(STDOUT_FILENO) == 1) {}

Output::~Output() {
  Output::sync();
  std::cout.rdbuf(replaced_);
}

void Output::write_error(std::string_view text) {
  sync();
  send(STDERR_FILENO, text);
}

int Output::take_failure() { return std::exchange(failure_, 0); }

std::streamsize Output::xsputn(const char* text, std::streamsize size) {
  const std::string_view more(text, static_cast<std::size_t>(size));
  pending_ += more;
  if (pending_.size() >= buffer_size || (is_terminal_ && more.find('\n') != std::string_view::npos))
    sync();
  return size;
}

Output::int_type Output::overflow(int_type character) {
  const char byte = traits_type::to_char_type(character);
  if (character != traits_type::eof()) xsputn(&byte, 1);
  return 0;
}

int Output::sync() {
  if (failure_ == 0) failure_ = send(STDOUT_FILENO, pending_);
  pending_.clear();
  return 0;
}

/// Returns an errno, or 0.
int Output::send(int descriptor, std::string_view bytes) {
  const auto start = std::chrono::steady_clock::now();
  // A write cannot be given a time limit, but a pipe that is ready takes PIPE_BUF bytes at once.
  const std::size_t most = patience ? PIPE_BUF : bytes.size();
  for (bool must_wait = patience.has_value(); !bytes.empty();) {
    pollfd request{descriptor, POLLOUT, 0};
    if (must_wait && poll(&request, 1, wait_milliseconds) <= 0) {
      if (!patience || std::chrono::steady_clock::now() - start < *patience) continue;
      patience.emplace(0);  // the time is spent, so what follows must not wait all over again
      return ETIMEDOUT;
    }
    const ssize_t count = ::write(descriptor, bytes.data(), std::min(bytes.size(), most));
    if (count >= 0) {
      bytes.remove_prefix(static_cast<std::size_t>(count));
    } else if (errno == EAGAIN || errno == EINTR) {
      must_wait = true;
    } else {
      return errno;
    }
  }
  return 0;
}

}  // namespace mgu::cli
