// A pointer that one thread sets while others read it, with no lock on their side. It must point to
// something that was complete before it was published, and that never changes.
#pragma once

namespace mgu::core {

template <class T>
void publish(T*& slot, T* value) {
  __atomic_store_n(&slot, value, __ATOMIC_RELEASE);
}

/// Every processor that mgu runs on orders a load after the load of its address. So this can be an
/// ordinary load, except for ThreadSanitizer, which does not follow addresses.
template <class T>
[[gnu::always_inline]] inline T* read_published(T* const& slot) {
#if defined(__SANITIZE_THREAD__) || defined(__clang__)
  return __atomic_load_n(&slot, __ATOMIC_ACQUIRE);
#else
  return __atomic_load_n(&slot, __ATOMIC_RELAXED);
#endif
}

}  // namespace mgu::core
