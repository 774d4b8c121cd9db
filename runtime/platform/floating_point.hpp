// The processor's floating-point mode. Prolog's arithmetic must round to nearest and must not trap,
// whatever the host has chosen for its own. Most hosts choose just that, and pay for one test.
#pragma once

#include <cfenv>
#include <cstdint>
#include <utility>

namespace mgu::core {

class FloatingPointMode {
 public:
  /// While it lives, the mode is the engine's, or else the host's own. Scopes nest in any order.
  template <bool IsEngines>
  class Scope {
   public:
    explicit Scope(FloatingPointMode& mode)
        : mode_(mode), changes_(std::exchange(mode.is_engines_, IsEngines) != IsEngines) {
      if (changes_) mode.follow(IsEngines);
    }
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope() {
      if (changes_) mode_.follow(mode_.is_engines_ = !IsEngines);
    }

   private:
    FloatingPointMode& mode_;
    bool changes_;
  };
  using ForEngine = Scope<true>;
  using ForHost = Scope<false>;

 private:
  static bool is_standard() {
#if defined(__x86_64__)
    constexpr unsigned sticky_flags = 0x3f;
    constexpr unsigned all_masked_to_nearest = 0x1f80;
    return (__builtin_ia32_stmxcsr() & ~sticky_flags) == all_masked_to_nearest;
#elif defined(__aarch64__)
    std::uint64_t control = 0;
    asm volatile("mrs %0, fpcr" : "=r"(control));
    return control == 0;
#else
    return false;  // it cannot be asked cheaply, so it is always set
#endif
  }
  void follow(bool is_engines) {
    if (is_engines ? !is_standard() : has_saved_) [[unlikely]]
      swap_mode();
  }
  void swap_mode();

  bool is_engines_ = false;
  bool has_saved_ = false;
  std::fenv_t saved_{};
};

}  // namespace mgu::core
