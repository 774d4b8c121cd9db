// Superinstructions, here called fusions: runs of instructions that take one dispatch.
//
// Most instructions do so little that the jump from one to the next costs as much as the work. So
// the dispatch loop has an extra handler for each of the commonest runs, which does their steps one
// after another. One such run is `load, load, call`.
//
// To fuse a run is only to change the opcode of its first instruction. All operands stay where they
// are, and the other instructions keep opcodes of their own, which may start other fusions. So:
//   - a jump into the middle of a run needs no care, and a handler may stop anywhere in its run;
//   - code that reads instructions needs only unfused(), and can ignore fusions;
//   - any list of fusions gives the same answers. It changes only the speed and the size.
//
// The list is in fusion_list.hpp, which `./dev fusions` generates.
#pragma once

#include <span>

#include "runtime/database/fusion_list.hpp"
#include "runtime/database/instruction.hpp"

namespace mgu::core {

// clang-format off
/// The values that an opcode can have: the plain instructions, and after them the fusions.
enum class Handler : std::uint8_t {
#define MGU_NAME(name, ...) name,
  MGU_INSTRUCTIONS(MGU_NAME) MGU_FUSIONS(MGU_NAME, )
#undef MGU_NAME
};

/// For each Handler, the plain one that does its first instruction.
inline constexpr std::array first_steps = {
#define MGU_PLAIN(name, ...) Handler::name,
#define MGU_STEP(name) Handler::name,
#define MGU_FUSED(name, steps, last) std::array{steps}[0],
  MGU_INSTRUCTIONS(MGU_PLAIN) MGU_FUSIONS(MGU_FUSED, MGU_STEP)
#undef MGU_PLAIN
#undef MGU_STEP
#undef MGU_FUSED
};
// clang-format on

constexpr std::size_t fusion_count = first_steps.size() - formats.size();
static_assert(fusion_count <= 100, "each fusion adds code to the loop, which must stay small");

/// Replaces the plain opcodes of a clause so that, from any of them, it takes the fewest
/// dispatches.
void fuse(std::span<Opcode> opcodes);

}  // namespace mgu::core
