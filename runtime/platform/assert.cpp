#include "runtime/platform/assert.hpp"

#include <cstdio>
#include <cstdlib>

namespace mgu::core {

void assertion_failed(const char* assumption, const char* file, int line) {
  (void)std::fprintf(stderr, "%s:%d: this should hold, but does not: %s\n", file, line, assumption);
  std::abort();
}

}  // namespace mgu::core
