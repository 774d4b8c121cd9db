// Where a part keeps what it needs for one engine, and how it hears from the core. These hooks are
// all that there is: a part adds no test to the dispatch loop.
#pragma once

#include "runtime/database/predicate.hpp"

namespace mgu::core {

class Extension {
 public:
  Extension() = default;
  Extension(const Extension&) = delete;
  Extension& operator=(const Extension&) = delete;
  virtual ~Extension() = default;

  /// Marks each symbol that it holds outside every heap, or the sweep that follows will free it.
  virtual void mark_roots(Symbols&) const {}
  /// Memory is short: frees whatever it could make again. It must not allocate.
  virtual void give_back_memory() {}
  /// The engine is being reset: forgets all that queries have left. It must not throw.
  virtual void reset() {}
  /// A predicate that is marked `is_observed` has gained or lost a clause. It must not throw.
  virtual void predicate_changed(Predicate&) {}
};

}  // namespace mgu::core
