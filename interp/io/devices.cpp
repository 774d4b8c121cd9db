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
    // Nobody is left to hear of a failure.
    if (!pending_.empty()) write_quietly(descriptor_, pending_);
    ::close(descriptor_);
  }

  void open(const std::string& path, int flags) {
    if (path.find('\0') != std::string::npos) throw failure(atoms::open, ENOENT);
    descriptor_ = ::open(path.c_str(), flags | O_CLOEXEC | O_NONBLOCK, 0666);
    struct stat status{};
    if (descriptor_ < 0 || fstat(descriptor_, &status) != 0) throw failure(atoms::open, errno);
    if (S_ISDIR(status.st_mode)) throw failure(atoms::open, EISDIR);
    is_regular_ = S_ISREG(status.st_mode);
  }

  void read(Text& into) override {
    std::array<char, chunk> bytes;
    ssize_t count = 0;
    do {
      await(POLLIN);
      count = ::read(descriptor_, bytes.data(), bytes.size());
    } while (must_retry(count, atoms::read));
    into.append(bytes.data(), static_cast<std::size_t>(count));
  }

  void write(std::string_view bytes) override {
    pending_ += bytes;
    if (pending_.size() >= chunk) flush();
  }

  void flush() override {
    const Text bytes = std::exchange(pending_, Text(pending_.get_allocator()));
    for (std::string_view rest = bytes; !rest.empty();) {
      await(POLLOUT);
      const ssize_t count = is_regular_ ? ::write(descriptor_, rest.data(), rest.size())
                                        : write_quietly(descriptor_, rest);
      if (!must_retry(count, atoms::write)) rest.remove_prefix(static_cast<std::size_t>(count));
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

  bool must_retry(ssize_t result, Cell action) const {
    if (result < 0 && errno != EINTR && errno != EAGAIN) throw failure(action, errno);
    return result < 0;
  }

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
