// What the process really does and holds, whatever the engine believes.
//
// Work is the count of basic blocks that metered code has run, and one more for each 16 bytes that
// it has had the C library copy or search. Memory is what operator new has given out, and the pages
// that have been touched in the engine's mappings.
//
// The clock is replaced too, and shows the work done. A query that has a time limit reads it at
// each poll, which is how polls are seen. Nothing here depends on the speed of the machine.
#pragma once

#include <cstdint>

#include "runtime/term/account.hpp"

namespace mgu::test::meter {

struct Reading {
  std::int64_t work = 0;
  std::int64_t peak_bytes = 0;
  /// The most by which what operator new gave out ran ahead of the account.
  std::int64_t uncharged_bytes = 0;
};

/// The process exits with this status when it does more work between two polls than it may.
constexpr int never_polled = 3;

void start(const core::Account& account, std::int64_t most_work_between_polls);
Reading stop();

}  // namespace mgu::test::meter
