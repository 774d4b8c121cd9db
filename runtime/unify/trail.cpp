#include "runtime/unify/trail.hpp"

namespace mgu::core {

Trail::Mark Trail::undo_rare_entry(Mark mark) {
  const Entry entry = pop(mark);
  if (entry.kind == Kind::assignment) {
    *entry.cell = *entry.old_value;
  } else if (entry.kind == Kind::ground_hint) {
    set_ground_bit(entry.cell, false);
  } else if (entry.kind == Kind::attributes && attributes_ == Attributes::until_undone) {
    attributes_ = Attributes::none;
  }
  return mark;
}

void Trail::forget_hints() {
  for (Mark at = top; at > oldest_hint_;) {
    const Entry entry = pop(at);
    if (entry.kind != Kind::ground_hint) continue;
    set_ground_bit(entry.cell, false);
    *at = encode(Kind::stale_hint, entry.cell);
  }
  oldest_hint_ = top;
}

void Trail::set_all_hints(bool are_set) {
  oldest_hint_ = begin_;
  for_each(top, begin_, [&](const Entry& entry) {
    if (entry.kind == Kind::ground_hint) set_ground_bit(entry.cell, are_set);
  });
}

}  // namespace mgu::core
