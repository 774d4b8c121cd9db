// Failures, and the checks of what the host passes.
#include "interp/c/boundary.hpp"

#include <algorithm>
#include <cmath>

namespace mgu::c {

Failure current_failure() noexcept {
  Failure failure{std::current_exception(), MGU_ERROR};
  try {
    throw;
  } catch (const Error& error) {
    failure.message = error.what();
    failure.ball = &error.term();
  } catch (const Stopped& stop) {
    failure.status = MGU_STOPPED;
    failure.message = stop.what();
    failure.stop = &stop;
  } catch (const Misuse& mistake) {
    failure.status = MGU_MISUSE;
    failure.message = mistake.what();
  } catch (const std::bad_alloc&) {
    failure.message = "there is not enough memory";
  } catch (const std::exception& error) {
    failure.message = error.what();
  } catch (...) {
    failure.message = "an exception was raised";
  }
  return failure;
}

mgu_status note_failure(mgu_engine& engine) noexcept {
  engine.failure = current_failure();
  ++engine.failure_count;
  return engine.failure.status;
}

void misuse(const std::string& message) { throw Misuse(message); }
void reject_null(const char* what) { misuse(std::string(what) + " is a null pointer"); }

void reject_index(const char* what, std::size_t n, std::size_t first, std::size_t count) {
  const std::string known = count == 0   ? "there are none"
                            : count == 1 ? "the only one is " + std::to_string(first)
                                         : "they go from " + std::to_string(first) + " to " +
                                               std::to_string(first + count - 1);
  misuse(std::string(what) + ' ' + std::to_string(n) + " is out of range: " + known);
}

void reject_entry(const mgu_engine& engine) {
  misuse(engine.is_in_callback
             ? "a callback for input, output or diagnostics must not use its engine"
             : "the engine has been freed");
}

std::string_view need_text(const char* text, std::size_t length, const char* what) {
  need(text, what);
  return length == MGU_TO_NUL ? std::string_view(text) : std::string_view(text, length);
}

char* give_text(std::string_view text) {
  char* copy = new char[text.size() + 1];
  *std::ranges::copy(text, copy).out = '\0';
  return copy;
}

Slice slice_of(std::uint64_t inferences, double seconds) {
  if (std::isnan(seconds) || seconds < 0) misuse("the seconds must be 0 or more");
  Slice slice;
  if (inferences > 0) slice.inferences = inferences;
  if (seconds > 0) slice.time = std::chrono::duration<double>(seconds);
  return slice;
}

}  // namespace mgu::c

using namespace mgu;
using namespace mgu::c;

const char* mgu_error_message(const mgu_engine* engine) {
  return engine != nullptr ? engine->failure.message : nullptr;
}

const mgu_term* mgu_error_term(const mgu_engine* engine) {
  return engine != nullptr ? lend(engine->failure.ball) : nullptr;
}

mgu_stop mgu_stop_reason(const mgu_engine* engine) {
  if (engine == nullptr || engine->failure.stop == nullptr) return MGU_NOT_STOPPED;
  switch (engine->failure.stop->reason()) {
    case Stopped::inferences: return MGU_STOP_INFERENCES;
    case Stopped::time: return MGU_STOP_TIME;
    case Stopped::cancelled: return MGU_STOP_CANCELLED;
    case Stopped::halt: break;
  }
  return MGU_STOP_HALT;
}

int mgu_halt_status(const mgu_engine* engine) {
  if (engine == nullptr || engine->failure.stop == nullptr) return 0;
  return engine->failure.stop->status().value_or(0);
}

mgu_status mgu_raise(mgu_engine* engine, const mgu_term* ball) {
  return guarded(engine, [&] { throw Error(need_term(ball, "the ball")); });
}

mgu_status mgu_text_free(char* text) {
  if (text == nullptr) return MGU_MISUSE;
  delete[] text;
  return MGU_OK;
}
