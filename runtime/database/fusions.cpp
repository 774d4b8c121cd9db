#include "runtime/database/fusions.hpp"

#include <algorithm>
#include <vector>

namespace mgu::core {
namespace {

constexpr std::size_t longest_run = 6;

struct Fusion {
  constexpr Fusion(Handler name, std::initializer_list<Opcode> run)
      : opcode(static_cast<Opcode>(name)), length(static_cast<std::uint16_t>(run.size())) {
    std::ranges::copy(run, steps.begin());
  }
  constexpr Opcode first() const { return steps[0]; }

  Opcode opcode;
  std::uint16_t length;
  std::array<Opcode, longest_run> steps{};
};

/// In the order of their first instructions.
constexpr auto fusions = [] {
#define MGU_STEP(name) Opcode::name,
#define MGU_FUSED(name, steps, last) Fusion(Handler::name, {steps Opcode::last}),
  auto all = std::to_array({ MGU_FUSIONS(MGU_FUSED, MGU_STEP) });
#undef MGU_STEP
#undef MGU_FUSED
  std::ranges::sort(all, {}, &Fusion::first);
  return all;
}();

bool starts_with(std::span<const Opcode> opcodes, const Fusion& fusion) {
  if (opcodes.size() < fusion.length) return false;
  for (std::size_t n = 1; n < fusion.length; ++n) {
    if (unfused(opcodes[n]) != fusion.steps[n]) return false;
  }
  return true;
}

bool always_jumps(Opcode opcode) {
  return format_of(opcode).flow == Format::stop || opcode == Opcode::call;
}

}  // namespace

Opcode unfused(Opcode opcode) {
  return static_cast<Opcode>(first_steps[static_cast<std::size_t>(opcode)]);
}

void fuse(std::span<Opcode> opcodes) {
  std::vector<std::size_t> dispatches(opcodes.size() + 1);  // from each to the next sure jump
  for (std::size_t at = opcodes.size(); at-- > 0;) {
    const Opcode plain = opcodes[at];
    const auto cost_of = [&](std::size_t length) {
      return always_jumps(unfused(opcodes[at + length - 1])) ? 1 : 1 + dispatches[at + length];
    };
    dispatches[at] = cost_of(1);
    std::size_t longest = 1;
    for (const Fusion& fusion : std::ranges::equal_range(fusions, plain, {}, &Fusion::first)) {
      if (!starts_with(opcodes.subspan(at), fusion)) continue;
      const std::size_t cost = cost_of(fusion.length);
      // Of two that cost the same, the longer wins if a test later jumps out.
      if (cost > dispatches[at] || (cost == dispatches[at] && fusion.length < longest)) continue;
      dispatches[at] = cost;
      longest = fusion.length;
      opcodes[at] = fusion.opcode;
    }
  }
}

}  // namespace mgu::core
