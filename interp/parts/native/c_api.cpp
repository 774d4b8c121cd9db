// The C API's way to this part. It is here so that only a host that links mgu::native needs it.
#include "interp/c/boundary.hpp"

mgu_status mgu_use_native(mgu_engine* engine, int* is_used) {
  return mgu::c::guarded(engine, [&] {
    const bool has_it = engine->prolog->use(mgu::parts::native());
    if (is_used != nullptr) *is_used = has_it ? 1 : 0;
  });
}
