// Cancelling: StopSource and StopToken are std::stop_source and std::stop_token, except with
// libc++.
//
// libc++ 19 has those only under -fexperimental-library. A host and the library may differ in that
// flag, yet must agree on the layout of Limits. So with libc++ they are always the classes below,
// and a std::stop_token converts.
#pragma once

#include <version>
#ifdef __cpp_lib_jthread
#include <stop_token>
#endif

#if defined(__cpp_lib_jthread) && !defined(_LIBCPP_VERSION)

namespace mgu {

using StopSource = std::stop_source;
using StopToken = std::stop_token;

}  // namespace mgu

#else

#include <atomic>
#include <memory>
#include <utility>

namespace mgu {

class StopToken {
 public:
  StopToken() = default;
#ifdef __cpp_lib_jthread
  StopToken(const std::stop_token& token)  // NOLINT(google-explicit-constructor)
      : state_(token.stop_possible() ? std::make_shared<std::stop_token>(token) : nullptr),
        is_requested_([](const void* state) {
          return static_cast<const std::stop_token*>(state)->stop_requested();
        }) {}
#endif

  bool stop_possible() const noexcept { return state_ != nullptr; }
  bool stop_requested() const noexcept { return stop_possible() && is_requested_(state_.get()); }

 private:
  friend class StopSource;

  explicit StopToken(std::shared_ptr<const std::atomic<bool> > flag)
      : state_(std::move(flag)), is_requested_([](const void* state) {
          return static_cast<const std::atomic<bool>*>(state)->load();
        }) {}

  std::shared_ptr<const void> state_;
  bool (*is_requested_)(const void* state) = nullptr;
};

/// Copies share one request. Any thread, or a signal handler, may make it.
class StopSource {
 public:
  StopToken get_token() const noexcept { return StopToken(flag_); }
  bool stop_requested() const noexcept { return flag_ != nullptr && flag_->load(); }
  /// True if this was the first request.
  bool request_stop() noexcept { return flag_ != nullptr && !flag_->exchange(true); }

 private:
  std::shared_ptr<std::atomic<bool> > flag_ = std::make_shared<std::atomic<bool> >(false);
};

}  // namespace mgu

#endif
