#pragma once

#include <memory>
#include <optional>
#include <stdexcept>

#include "mgu/diagnostic.hpp"
#include "mgu/term.hpp"

namespace mgu {

/// A Prolog exception. Thrown by a host predicate, it is throw/1.
class MGU_API Error : public std::runtime_error {
 public:
  explicit Error(Term ball);
  Error(Term ball, const std::string& message)
      : std::runtime_error(message), ball_(std::move(ball)) {}
  Error(Term ball, const std::string& message, std::vector<Frame> frames);

  const Term& term() const noexcept { return ball_; }
  /// The program's own goals, the innermost first, and at most 64. It is empty unless the
  /// exception ended a query.
  const std::vector<Frame>& backtrace() const noexcept;

 private:
  Term ball_;
  std::shared_ptr<const std::vector<Frame>> frames_;
};

/// A limit or halt/0,1 ended a query. Prolog cannot catch it.
class MGU_API Stopped : public std::runtime_error {
 public:
  enum class Reason : unsigned char { inferences, time, cancelled, halt };
  using enum Reason;

  explicit Stopped(Reason why, std::optional<int> halt_status = {},
                   bool cut_short_a_cleanup = false);
  Stopped(Reason why, std::optional<int> halt_status, bool cut_short_a_cleanup,
          std::vector<Frame> frames);

  Reason reason() const noexcept { return reason_; }
  /// The argument of halt/1.
  std::optional<int> status() const noexcept { return status_; }
  /// A goal of setup_call_cleanup/3 did not run to its end, so what it guards may still be held.
  bool has_unfinished_cleanup() const noexcept { return has_unfinished_cleanup_; }
  /// Where a limit stopped the query or the load, as Error::backtrace() would give it.
  const std::vector<Frame>& backtrace() const noexcept;

 private:
  Reason reason_;
  std::optional<int> status_;
  bool has_unfinished_cleanup_;
  std::shared_ptr<const std::vector<Frame>> frames_;
};

MGU_API std::ostream& operator<<(std::ostream& out, Stopped::Reason reason);

/// A source had errors, and was not loaded.
class MGU_API LoadError : public std::runtime_error {
 public:
  explicit LoadError(std::vector<Diagnostic> errors);

  const std::vector<Diagnostic>& diagnostics() const noexcept { return *errors_; }

 private:
  std::shared_ptr<const std::vector<Diagnostic>> errors_;
};

/// A mistake in the host's own code, such as a wrong count of parameters.
class MGU_API Misuse : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

}  // namespace mgu
