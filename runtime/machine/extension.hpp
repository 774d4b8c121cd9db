// Where a part keeps what it needs for one engine, and how it hears from the core.
// docs/architecture.md lists the other hooks. None adds a test to the dispatch loop.
#pragma once

#include "runtime/database/predicate.hpp"

namespace mgu::core {

class Runtime;

class Extension {
 public:
  Extension() = default;
  Extension(const Extension&) = delete;
  Extension& operator=(const Extension&) = delete;
  virtual ~Extension() = default;

  /// Marks each symbol that it holds outside every heap, or the sweep that follows will free it.
  virtual void mark_roots(Symbols&) const {}
  /// Adds lists of the addresses in clauses' code that it holds, which keeps that code alive.
  virtual void list_code(std::vector<std::span<const Cell>>&) const {}
  /// Memory is short: frees whatever it could make again. It must not allocate.
  virtual void give_back_memory() {}
  /// The engine is being reset: forgets all that queries have left. It must not throw.
  virtual void reset() {}
  /// A predicate that has a Wrapper has gained or lost this clause; or with null, all its clauses.
  /// It must not throw.
  virtual void predicate_changed(Predicate&, const Clause*) {}
  /// A name that may have been called is about to mean something else, as when a source is loaded
  /// again. It must not throw.
  virtual void predicate_unlinked(Predicate&) {}
  /// An image is being made of the engine: gives it what its engines should share.
  virtual void fill_image(Runtime& /*image*/) const {}
};

}  // namespace mgu::core
