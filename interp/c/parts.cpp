// The one file of the C API that names the parts. A host that calls only mgu_engine_new_minimal()
// does not link it, and so links none of them.
#include "interp/c/boundary.hpp"

using namespace mgu;
using namespace mgu::c;

mgu_engine* mgu_engine_new(const mgu_options* options) {
  return new_engine(options, [](Options given, const void*) { return Engine(std::move(given)); });
}

mgu_status mgu_use_library(mgu_engine* engine) {
  return guarded(engine, [&] { engine->prolog->use(parts::library()); });
}

mgu_status mgu_use_explaining(mgu_engine* engine) {
  return guarded(engine, [&] { engine->prolog->use(parts::explaining()); });
}

mgu_status mgu_use_tabling(mgu_engine* engine) {
  return guarded(engine, [&] { engine->prolog->use(parts::tabling()); });
}

mgu_status mgu_use_constraints(mgu_engine* engine) {
  return guarded(engine, [&] { engine->prolog->use(parts::constraints()); });
}
