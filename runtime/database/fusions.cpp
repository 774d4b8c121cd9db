#include "runtime/database/fusions.hpp"

#include <algorithm>
#include <vector>

namespace mgu::core {
namespace {

struct Pair {
  Opcode first;
  Opcode second;
};

#define MGU_PAIR(first, second) Pair{Opcode::first, static_cast<Opcode>(Handler::second)},
constexpr auto pairs = std::to_array({ MGU_FUSIONS(MGU_PAIR) });
#undef MGU_PAIR
static_assert(std::ranges::is_sorted(pairs, {}, &Pair::first));

/// Null for a plain instruction.
const Pair* pair_of(Opcode opcode) {
  const auto index = static_cast<std::size_t>(opcode);
  return index < formats.size() ? nullptr : &pairs[index - formats.size()];
}

/// The number of instructions that an opcode does, if they are the first of these; else 0.
std::size_t length_of_match(Opcode opcode, std::span<const Opcode> opcodes) {
  for (std::size_t n = 0; n < opcodes.size() && unfused(opcode) == unfused(opcodes[n]); ++n) {
    if (pair_of(opcode) == nullptr) return n + 1;
    opcode = pair_of(opcode)->second;
  }
  return 0;
}

}  // namespace

Opcode unfused(Opcode opcode) {
  const Pair* pair = pair_of(opcode);
  return pair != nullptr ? pair->first : opcode;
}

void fuse(std::span<Opcode> opcodes) {
  std::vector<std::size_t> dispatches(opcodes.size() + 1);  // from each to the end
  for (std::size_t at = opcodes.size(); at-- > 0;) {
    const Opcode plain = opcodes[at];
    const bool jumps = format_of(plain).flow == Format::stop || plain == Opcode::call;
    dispatches[at] = jumps ? 1 : 1 + dispatches[at + 1];
    std::size_t longest = 1;
    for (const Pair& pair : std::ranges::equal_range(pairs, plain, {}, &Pair::first)) {
      const auto fused = static_cast<Opcode>(formats.size() + (&pair - pairs.data()));
      const std::size_t length = length_of_match(fused, opcodes.subspan(at));
      if (length == 0) continue;
      const Opcode last = unfused(opcodes[at + length - 1]);
      const bool ends = format_of(last).flow == Format::stop || last == Opcode::call;
      const std::size_t cost = ends ? 1 : 1 + dispatches[at + length];
      if (cost > dispatches[at] || (cost == dispatches[at] && length < longest)) continue;
      dispatches[at] = cost;
      longest = length;
      opcodes[at] = fused;
    }
  }
}

}  // namespace mgu::core
