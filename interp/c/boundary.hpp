// What the functions of the C API have in common.
//
// Inside, a failure is an exception, as in the C++ API. Each function that can fail does its work
// in guarded(), which keeps the exception as the engine's last failure and returns its status.
// Keeping it allocates nothing, so this works when memory has run out. No exception passes through
// the host's frames either: a host predicate returns a status, and only then is the failure thrown.
//
// An mgu_engine counts its owners: the host, each query, and each call in progress. So the host may
// free them in any order, and a callback cannot free what the frames below it are using.
#pragma once

#include <exception>
#include <string>

#include "mgu/binding.hpp"
#include "mgu/mgu.h"

namespace mgu::c {

/// The pointers lead into the exception.
struct Failure {
  std::exception_ptr exception{};
  mgu_status status = MGU_OK;
  const char* message = "";
  const Term* ball = nullptr;
  const Stopped* stop = nullptr;
};

/// Describes the exception that is being handled.
Failure current_failure() noexcept;

}  // namespace mgu::c

struct mgu_engine {
  mgu_options options{};
  mgu::c::Failure failure{};
  std::uint64_t failure_count = 0;
  std::size_t owners = 1;
  std::size_t calls_in_progress = 0;
  bool is_freed = false;
  bool is_in_callback = false;        // one of those in the options
  std::optional<mgu::Engine> prolog;  // empty while it is being made, and while it is ending
};

namespace mgu::c {

[[noreturn]] void misuse(const std::string& message);
[[noreturn]] void reject_null(const char* what);
/// `what` is, for example, "result". Those that exist are numbered from `first`.
[[noreturn]] void reject_index(const char* what, std::size_t n, std::size_t first,
                               std::size_t count);

template <class T>
T* need(T* pointer, const char* what) {
  if (pointer == nullptr) reject_null(what);
  return pointer;
}

/// The length may be MGU_TO_NUL.
std::string_view need_text(const char* text, std::size_t length, const char* what);
/// A copy for mgu_text_free().
char* give_text(std::string_view text);
/// Takes 0 for no bound.
Slice slice_of(std::uint64_t inferences, double seconds);

// An mgu_term is a Term, so a pointer to an argument is a borrowed term as it stands.
inline const Term& need_term(const mgu_term* term, const char* what = "the term") {
  return *reinterpret_cast<const Term*>(need(term, what));
}
inline const mgu_term* lend(const Term* term) { return reinterpret_cast<const mgu_term*>(term); }

/// Keeps the exception that is being handled as the engine's last failure.
mgu_status note_failure(mgu_engine& engine) noexcept;
[[noreturn]] void reject_entry(const mgu_engine& engine);
void destroy(mgu_engine* engine) noexcept;

/// Runs work that returns a status or nothing.
template <class Work>
mgu_status guarded(mgu_engine* engine, Work work) noexcept {
  if (engine == nullptr) return MGU_MISUSE;
  ++engine->owners;
  ++engine->calls_in_progress;
  mgu_status status = MGU_OK;
  try {
    if (engine->is_in_callback || !engine->prolog) reject_entry(*engine);
    if constexpr (std::is_void_v<decltype(work())>) {
      work();
    } else {
      status = work();
    }
  } catch (...) {
    status = note_failure(*engine);
  }
  --engine->calls_in_progress;
  if (--engine->owners == 0) destroy(engine);
  return status;
}

/// Runs work that returns a pointer or a count, and gives NULL or 0 if it fails.
template <class Work>
auto guarded_value(mgu_engine* engine, Work work) noexcept {
  decltype(work()) value{};
  guarded(engine, [&] { value = work(); });
  return value;
}

/// `make` is given the options in their C++ form, and `context`.
mgu_engine* new_engine(const mgu_options* options, Engine (*make)(Options, const void* context),
                       const void* context = nullptr) noexcept;

}  // namespace mgu::c
