// The one file of the API that names the parts. A host that calls only Engine::minimal() does not
// link it, and so links none of them.
#include "mgu/engine.hpp"

namespace mgu {

Engine::Engine(Options options) : Engine(minimal(std::move(options))) {
  use(parts::library());
  use(parts::explaining());
  use(parts::tabling());
  use(parts::constraints());
}

}  // namespace mgu
