// Where two terms stop unifying.
#pragma once

#include "runtime/unify/store.hpp"

namespace mgu::core {

struct Mismatch {
  std::vector<std::size_t> path;  // argument numbers from 1
  Cell left;
  Cell right;
};

/// Unifies from left to right, and stops at the first pair that will not. The bindings stay.
std::optional<Mismatch> find_mismatch(Store& store, Cell a, Cell b, OccursCheck check);

}  // namespace mgu::core
