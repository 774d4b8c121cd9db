// What an engine may spend and has spent, and cancelling.
#include "interp/c/boundary.hpp"

using namespace mgu;
using namespace mgu::c;
using detail::Binding;

struct mgu_canceller {
  StopSource source;
};

mgu_status mgu_set_limits(mgu_engine* engine, uint64_t inferences, double seconds) {
  return guarded(engine, [&] {
    const Slice most = slice_of(inferences, seconds);
    Engine& prolog = *engine->prolog;
    Binding::set_limits(prolog, {most.inferences, most.time, Binding::limits(prolog).stop});
  });
}

size_t mgu_memory_used(mgu_engine* engine) {
  return guarded_value(engine, [&] { return engine->prolog->memory_used(); });
}

uint64_t mgu_inferences(mgu_engine* engine) {
  return guarded_value(engine, [&] { return engine->prolog->inferences(); });
}

mgu_canceller* mgu_canceller_new() {
  try {
    return new mgu_canceller;
  } catch (const std::bad_alloc&) {
    return nullptr;
  }
}

mgu_status mgu_canceller_free(mgu_canceller* canceller) {
  if (canceller == nullptr) return MGU_MISUSE;
  delete canceller;
  return MGU_OK;
}

mgu_status mgu_set_canceller(mgu_engine* engine, const mgu_canceller* canceller) {
  return guarded(engine, [&] {
    Limits limits = Binding::limits(*engine->prolog);
    limits.stop = canceller != nullptr ? canceller->source.get_token() : StopToken();
    Binding::set_limits(*engine->prolog, limits);
  });
}

mgu_status mgu_cancel(mgu_canceller* canceller) {
  if (canceller == nullptr) return MGU_MISUSE;
  canceller->source.request_stop();
  return MGU_OK;
}
