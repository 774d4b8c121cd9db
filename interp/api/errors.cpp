#include "mgu/errors.hpp"

#include <array>
#include <ostream>

namespace mgu {
namespace {

constexpr std::array<const char*, 4> reason_names = {"inferences", "time", "cancelled", "halt"};
constexpr std::array<const char*, 4> reason_messages = {
    "the limit on inferences is reached", "the limit on time is reached", "cancelled", "halted"};

}  // namespace

Stopped::Stopped(Reason why, std::optional<int> halt_status)
    : std::runtime_error(reason_messages.at(static_cast<std::size_t>(why))),
      reason_(why),
      status_(halt_status) {}

std::ostream& operator<<(std::ostream& out, Stopped::Reason reason) {
  return out << reason_names.at(static_cast<std::size_t>(reason));
}

LoadError::LoadError(std::vector<Diagnostic> errors)
    : std::runtime_error(errors.empty() ? "the source has errors" : errors.front().text()),
      errors_(std::make_shared<const std::vector<Diagnostic>>(std::move(errors))) {}

}  // namespace mgu
