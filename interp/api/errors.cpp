#include "mgu/errors.hpp"

#include <array>
#include <ostream>

#include "interp/messages/host_messages.hpp"

namespace mgu {
namespace {

constexpr std::array<const char*, 4> reason_names = {"inferences", "time", "cancelled", "halt"};

using SharedFrames = std::shared_ptr<const std::vector<Frame>>;

SharedFrames share(std::vector<Frame> frames) {
  return frames.empty() ? nullptr : std::make_shared<const std::vector<Frame>>(std::move(frames));
}

const std::vector<Frame>& frames_in(const SharedFrames& shared) {
  static const std::vector<Frame> none;
  return shared ? *shared : none;
}

}  // namespace

Error::Error(Term ball, const std::string& message, std::vector<Frame> frames)
    : Error(std::move(ball), message) {
  frames_ = share(std::move(frames));
}

const std::vector<Frame>& Error::backtrace() const noexcept { return frames_in(frames_); }

Stopped::Stopped(Reason why, std::optional<int> halt_status, bool cut_short_a_cleanup)
    : std::runtime_error(
          core::host_messages::stop(static_cast<std::size_t>(why), cut_short_a_cleanup)),
      reason_(why),
      status_(halt_status),
      has_unfinished_cleanup_(cut_short_a_cleanup) {}

Stopped::Stopped(Reason why, std::optional<int> halt_status, bool cut_short_a_cleanup,
                 std::vector<Frame> frames)
    : Stopped(why, halt_status, cut_short_a_cleanup) {
  frames_ = share(std::move(frames));
}

const std::vector<Frame>& Stopped::backtrace() const noexcept { return frames_in(frames_); }

std::ostream& operator<<(std::ostream& out, Stopped::Reason reason) {
  return out << reason_names.at(static_cast<std::size_t>(reason));
}

LoadError::LoadError(std::vector<Diagnostic> errors)
    : std::runtime_error(errors.empty() ? core::host_messages::source_has_errors
                                        : errors.front().text()),
      errors_(std::make_shared<const std::vector<Diagnostic>>(std::move(errors))) {}

}  // namespace mgu
