// The mgu command: a host like any other, on the public headers.
#include <csignal>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "interp/cli/command.hpp"
#include "interp/cli/output.hpp"

namespace mgu::cli {
namespace {

int report(const std::string& message, Status status) {
  Output::instance().write_error(Diagnostic{.message = message}.text() + '\n');
  return status;
}

/// Left alone, glibc gives the pages of each large sort or findall/3 back, only to fault them in
/// again for the next. That is for the owner of the process to change, and not for the library.
void keep_some_free_memory() {
#ifdef __GLIBC__
  constexpr int kept_bytes = 4 << 20;
  mallopt(M_MMAP_THRESHOLD, kept_bytes / 2);
  mallopt(M_TRIM_THRESHOLD, kept_bytes);
#endif
}

/// Runs a step and flushes standard output. Returns the exit status.
template <class Step>
int guarded(Step step) {
  try {
    const int status = step();
    Console::flush();
    return status;
  } catch (const ClosedPipe&) {
    return success;
  } catch (const Stopped& stop) {
    return report(std::string("stopped: ") + stop.what(), stopped);
  } catch (const std::exception& error) {
    return report(error.what(), trouble);
  }
}

}  // namespace
}  // namespace mgu::cli

int main(int argc, char** argv) {
  using namespace mgu::cli;
  (void)std::signal(SIGPIPE, SIG_IGN);
  keep_some_free_memory();
  Output::instance();
  return guarded([&]() -> int {
    const auto parsed = parse_arguments({argv + std::min(argc, 1), argv + argc});
    const auto* arguments = std::get_if<Arguments>(&parsed);
    if (arguments == nullptr) return std::get<Status>(parsed);
    Command command(*arguments);
    return command.close_files(guarded([&] { return command.run(); }));
  });
}
