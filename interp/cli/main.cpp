// The mgu command: a host like any other, on the public headers.
#include <csignal>
#include <iostream>

#include "interp/cli/command.hpp"

int main(int argc, char** argv) {
  using namespace mgu::cli;
  (void)std::signal(SIGPIPE, SIG_IGN);
  try {
    const auto parsed = parse_arguments({argv + std::min(argc, 1), argv + argc});
    const auto* arguments = std::get_if<Arguments>(&parsed);
    const int status = arguments != nullptr ? Command(*arguments).run() : std::get<Status>(parsed);
    Console::flush();
    return status;
  } catch (const ClosedPipe&) {
    return success;
  } catch (const std::exception& error) {
    std::cerr << mgu::Diagnostic{.message = error.what()} << '\n';
    return trouble;
  }
}
