#include "interp/builtins/builtins.hpp"

namespace mgu::core {
namespace {

constexpr std::array topics = {unification_builtins, arithmetic_builtins, control_builtins,
                               term_builtins,        term_io_builtins,    database_builtins,
                               solution_builtins,    text_builtins,       substring_builtins,
                               sorting_builtins,     attribute_builtins,  character_io_builtins,
                               stream_builtins,      format_builtins,     flag_builtins,
                               loading_builtins,     system_builtins};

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
