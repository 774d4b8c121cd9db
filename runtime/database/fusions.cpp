#include "runtime/database/fusions.hpp"

namespace mgu::core {
namespace {

struct Pair {
  Opcode first;
  Opcode second;
};

#define MGU_PAIR(first, second) Pair{Opcode::first, static_cast<Opcode>(Handler::second)},
constexpr std::array pairs = {MGU_FUSIONS(MGU_PAIR)};
#undef MGU_PAIR

}  // namespace

Opcode unfused(Opcode opcode) {
  const auto index = static_cast<std::size_t>(opcode);
  return index < formats.size() ? opcode : pairs[index - formats.size()].first;
}

Opcode fuse(Opcode first, Opcode second) {
  Opcode fused = first;
  const Opcode plain_second = unfused(second);
  for (std::size_t n = 0; n < pairs.size(); ++n) {
    if (pairs[n].first != first) continue;
    const auto opcode = static_cast<Opcode>(formats.size() + n);
    if (pairs[n].second == second) return opcode;
    if (pairs[n].second == plain_second) fused = opcode;
  }
  return fused;
}

}  // namespace mgu::core
