// Which registers and slots the code at an address will read. It is worked out from the code itself
// when the collector or an interrupt first needs it, so clauses carry no maps.
#pragma once

#include <vector>

#include "runtime/database/instruction.hpp"

namespace mgu::core {

struct Liveness {
  std::vector<std::uint16_t> registers;
  std::vector<std::uint16_t> slots;
  /// True between a clause's `allocate` and its `deallocate`. Otherwise the current environment is
  /// a caller's, and the continuation says which of its slots are live.
  bool owns_environment = true;
};

Liveness find_liveness(const Word* start);

/// The instructions of a clause's main line that can be reached from an address, in order.
std::vector<const Word*> reachable_code(const Word* start);
/// Null if the instruction has no label.
const Word* label_of(const Word* at);

}  // namespace mgu::core
