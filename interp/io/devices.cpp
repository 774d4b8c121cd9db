#include "interp/io/devices.hpp"

#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>

#include "runtime/term/fault.hpp"

namespace mgu::core {
namespace {

constexpr std::size_t chunk = 16384;
constexpr int wait_milliseconds = 20;

/// Writes to a pipe without letting SIGPIPE end the host.
ssize_t write_quietly(int descriptor, std::string_view bytes) {
  sigset_t broken_pipe;
  sigset_t previous;
  sigemptyset(&broken_pipe);
  sigaddset(&broken_pipe, SIGPIPE);
  pthread_sigmask(SIG_BLOCK, &broken_pipe, &previous);
  const ssize_t written = ::write(descriptor, bytes.data(), bytes.size());
  const int code = errno;
  sigset_t pending;
  int taken = 0;
  if (sigpending(&pending) == 0 && sigismember(&pending, SIGPIPE) == 1)
    sigwait(&broken_pipe, &taken);
  pthread_sigmask(SIG_SETMASK, &previous, nullptr);
  errno = code;
  return written;
}

class File : public Device {
 public:
  File(Account& account, Cell name, std::function<void()> wait)
      : name_(name), pending_(account), wait_(std::move(wait)) {}
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File() override {
    if (descriptor_ < 0) return;
    // Only close() can wait, or tell of a failure.
    if (!pending_.empty()) write_quietly(descriptor_, pending_);
    ::close(descriptor_);
  }

  void open(const std::string& path, int flags) {
    if (path.find('\0') != std::string::npos) throw failure(atoms::open, ENOENT);
    struct stat status{};
    while ((descriptor_ = ::open(path.c_str(), flags | O_CLOEXEC | O_NONBLOCK, 0666)) < 0) {
      const int code = errno;
      const bool lacks_reader =
          code == ENXIO && stat(path.c_str(), &status) == 0 && S_ISFIFO(status.st_mode);
      if (!lacks_reader) throw failure(atoms::open, code);
      wait_();
      poll(nullptr, 0, wait_milliseconds);
    }
    if (fstat(descriptor_, &status) != 0) throw failure(atoms::open, errno);
    if (S_ISDIR(status.st_mode)) throw failure(atoms::open, EISDIR);
    is_regular_ = S_ISREG(status.st_mode);
  }

  void read(Text& into) override {
    std::array<char, chunk> bytes;
    ssize_t count = 0;
    do {
      await(POLLIN);
      count = ::read(descriptor_, bytes.data(), bytes.size());
    } while (count < 0 && is_passing(errno));
    if (count < 0) throw failure(atoms::read, errno);
    into.append(bytes.data(), static_cast<std::size_t>(count));
  }

  void write(std::string_view bytes) override {
    pending_ += bytes;
    if (pending_.size() >= chunk) flush();
  }

  // Limits are looked at only when it must wait, so that a stopped query can still save its output.
  // What is not yet written stays pending if they end the wait, and is dropped if writing fails.
  void flush() override {
    while (!pending_.empty()) {
      const ssize_t count = is_regular_ ? ::write(descriptor_, pending_.data(), pending_.size())
                                        : write_quietly(descriptor_, pending_);
      if (count >= 0) {
        pending_.erase(0, static_cast<std::size_t>(count));
      } else if (const int code = errno; is_passing(code)) {
        await(POLLOUT);
      } else {
        pending_.clear();
        throw failure(atoms::write, code);
      }
    }
  }

  void close() override {
    flush();
    if (::close(std::exchange(descriptor_, -1)) != 0) throw failure(atoms::write, errno);
  }

  bool can_seek() const override { return is_regular_; }
  bool may_block() const override { return !is_regular_; }
  void seek(std::size_t offset) override {
    flush();
    if (lseek(descriptor_, static_cast<off_t>(offset), SEEK_SET) < 0)
      throw failure(atoms::reposition, errno);
  }

 private:
  void await(short event) const {
    pollfd request{descriptor_, event, 0};
    do {
      wait_();
    } while (!is_regular_ && poll(&request, 1, wait_milliseconds) <= 0);
  }

  Fault failure(Cell action, int code) const {
    return {.name = atoms::io_error, .args = {action, name_}, .system_code = code};
  }

  static bool is_passing(int code) { return code == EINTR || code == EAGAIN; }

  Cell name_;
  int descriptor_ = -1;
  bool is_regular_ = false;
  Text pending_;
  std::function<void()> wait_;
};

}  // namespace

std::unique_ptr<Device> open_file(Heap& heap, const std::string& path, Cell name,
                                  Stream::Access access, std::function<void()> wait) {
  auto file = std::make_unique<File>(heap.account, name, std::move(wait));
  const int writing = O_WRONLY | O_CREAT | (access == Stream::Access::append ? O_APPEND : O_TRUNC);
  file->open(path, access == Stream::Access::read ? O_RDONLY : writing);
  return file;
}

}  // namespace mgu::core
