// The scan behind the occurs check: does this variable occur in that term?
#pragma once

#include "runtime/unify/store.hpp"

namespace mgu::core {

struct Scan {
  bool found = false;
  /// The compounds that it visited and could not hint as ground. Another scan would pay for them
  /// again.
  std::uint32_t unhinted = 0;
};

/// Looks for an unbound variable in a compound; with none() for `var`, for any variable.
Scan scan_for(Store& store, Cell var, Cell compound);

/// Whether a term has no variable. It leaves hints, as any scan does.
bool is_ground(Store& store, Cell term);

}  // namespace mgu::core
