// The mgu command: a host like any other, on the public headers.
#include <csignal>

#include "interp/cli/command.hpp"
#include "interp/cli/output.hpp"

namespace mgu::cli {
namespace {

int report(const std::string& message, Status status) {
  Output::instance().write_error(Diagnostic{.message = message}.text() + '\n');
  return status;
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
  Output::instance();
  return guarded([&]() -> int {
    const auto parsed = parse_arguments({argv + std::min(argc, 1), argv + argc});
    const auto* arguments = std::get_if<Arguments>(&parsed);
    if (arguments == nullptr) return std::get<Status>(parsed);
    Command command(*arguments);
    return command.close_files(guarded([&] { return command.run(); }));
  });
}
