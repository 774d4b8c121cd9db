#include "interp/builtins/builtins.hpp"

namespace mgu::core {

// clang-format off
#define MGU_TOPICS(TOPIC) \
  TOPIC(unification) TOPIC(arithmetic) TOPIC(control) TOPIC(term) TOPIC(term_io) TOPIC(database) \
  TOPIC(solution) TOPIC(text) TOPIC(substring) TOPIC(sorting) TOPIC(attribute) TOPIC(global) \
  TOPIC(character_io) TOPIC(stream) TOPIC(format) TOPIC(flag) TOPIC(declaration) TOPIC(loading) \
  TOPIC(operator) TOPIC(reflection) TOPIC(system)
// clang-format on

#define MGU_DECLARE(name) Builtins name##_builtins();
MGU_TOPICS(MGU_DECLARE)

namespace {

#define MGU_FUNCTION(name) name##_builtins,
constexpr std::array topics = {MGU_TOPICS(MGU_FUNCTION)};

const Builtin* find(std::string_view name, std::size_t arity) {
  for (const auto topic : topics) {
    for (const Builtin& builtin : topic()) {
      if (builtin.arity == arity && builtin.name == name) return &builtin;
    }
  }
  return nullptr;
}

std::vector<const Builtin*> all() {
  std::vector<const Builtin*> builtins;
  for (const auto topic : topics) {
    for (const Builtin& builtin : topic()) builtins.push_back(&builtin);
  }
  return builtins;
}

}  // namespace

BuiltinTable builtin_table() { return {find, all}; }

}  // namespace mgu::core
