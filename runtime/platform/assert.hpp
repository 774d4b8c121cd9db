// Assertions. They are compiled in when MGU_CHECKS is defined, as it is in the sanitizer builds.
#pragma once

namespace mgu::core {

#ifdef MGU_CHECKS
inline constexpr bool has_checks = true;
#else
inline constexpr bool has_checks = false;
#endif

/// Prints the broken assumption and its place, and aborts.
[[noreturn]] void assertion_failed(const char* assumption, const char* file, int line);

}  // namespace mgu::core

/// States what the engine's own code guarantees. Never use it on a program's or a host's input.
#define MGU_ASSERT(assumption)                                                           \
  do {                                                                                   \
    if constexpr (::mgu::core::has_checks) {                                             \
      if (!(assumption)) ::mgu::core::assertion_failed(#assumption, __FILE__, __LINE__); \
    }                                                                                    \
  } while (false)
