#include "runtime/native/context.hpp"

namespace mgu::core::native {

bool Context::has_same_control(const Context& other) const {
  return delayed == other.delayed && level_register == other.level_register &&
         pinned == other.pinned && shallow_depth == other.shallow_depth && mode == other.mode &&
         barrier_is_b == other.barrier_is_b && is_backtracking == other.is_backtracking &&
         in_write_stream == other.in_write_stream && may_hold_variable == other.may_hold_variable;
}

void Context::join(const Context& other) {
  std::ranges::transform(x, other.x, x.begin(), &Type::join);
  std::ranges::transform(y, other.y, y.begin(), &Type::join);
  if (alternative != other.alternative) alternative = nullptr;
  if (key != other.key || key_register != other.key_register) {
    key = Cell::none();
    key_register = no_register;
  }
}

void Context::forget_terms() { join(Context()); }

void Context::forget_unbound() {
  for (Type& type : x) type = Type::among(type.possible());
}

void Context::drop_temporaries() {
  x[typed_registers] = x[typed_registers + 1] = Type();
  in_temporary = {no_register, no_register};
  attempts = 0;
  has_list_in_s = is_resuming = is_slow = false;
}

}  // namespace mgu::core::native
