// What a host may add to Engine::minimal(). It links only the parts that it names.
#pragma once

#include "mgu/export.hpp"

namespace mgu {

namespace core {
struct Part;
}

/// A value to pass to Engine::use().
class Part {
 public:
  explicit Part(const core::Part& definition) : definition_(&definition) {}

 private:
  friend class Engine;

  const core::Part* definition_;
};

namespace parts {

/// Lists, apply, assoc, format/2, files, coroutines, plunit and the rest of docs/predicates.md.
MGU_API Part library();
/// The unification algorithms, why and why not, search trees and the tracer. It brings `library`.
MGU_API Part explaining();
/// Tabled predicates, as docs/tabling.md describes them. It brings `library`.
MGU_API Part tabling();
/// Constraints over integers, for `use_module(library(clpfd))`. It brings `library`.
MGU_API Part constraints();
/// Machine code for hot predicates. Link `mgu::native` for it. use() gives false where there is
/// none for the processor, or the system refuses the pages; then all is interpreted as before.
MGU_API Part native();

}  // namespace parts
}  // namespace mgu
