#include "runtime/platform/floating_point.hpp"

namespace mgu::core {

void FloatingPointMode::swap_mode() {
  if (!has_saved_) std::fegetenv(&saved_);
  std::fesetenv(has_saved_ ? &saved_ : FE_DFL_ENV);
  has_saved_ = !has_saved_;
}

}  // namespace mgu::core
