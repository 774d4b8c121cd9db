#include "runtime/unify/trail.hpp"

namespace mgu::core {

Trail::Mark Trail::undo_rare_entry(Mark mark) {
  const Entry entry = pop(mark);
  if (entry.kind == Kind::assignment) {
    *entry.cell = *entry.old_value;
  } else {
    set_ground_bit(entry.cell, false);
  }
  return mark;
}

void Trail::set_all_hints(bool are_set) {
  for_each(top, begin_, [&](const Entry& entry) {
    if (entry.kind == Kind::ground_hint) set_ground_bit(entry.cell, are_set);
  });
}

}  // namespace mgu::core
