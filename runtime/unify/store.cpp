#include "runtime/unify/store.hpp"

#include <algorithm>

namespace mgu::core {

void Store::set_occurs_check(OccursCheck check) {
  // The plain mode embeds variables without clearing their markers, so those cannot be trusted.
  if (std::exchange(occurs_check_, check) != check) heap.forget_standalone();
  if (mode_ != Mode::attributed) mode_ = check == OccursCheck::off ? Mode::plain : Mode::checked;
}

Cell Store::new_attributed(Cell attributes) {
  Cell* cells = heap.allocate(3);
  cells[0] = heap.embed(attributes);
  cells[1] = Heap::attributed;
  return cells[2] = Cell::ref(cells + 2);
}

// An ordinary variable has no room below it, so it is bound to a new one that has.
void Store::put_attributes(Cell var, Cell attributes) {
  trail.record_attributes();
  if (!Heap::is_attributed(var)) {
    const Cell roomy = new_attributed(atoms::nil);
    bind(std::exchange(var, roomy), roomy);
  }
  assign(Heap::attributes(var), attributes);
  mode_ = Mode::attributed;
}

void Store::forget_attributes() {
  woken.clear();
  trail.forget_attributes();
  mode_ = Mode::plain;
  set_occurs_check(occurs_check_);
}

void Store::queue_wake_up(Cell var) {
  if (Heap::attributes(var) == atoms::nil) return;
  woken.push_back(var);
  heap.fuel.request_poll();
}

Cells Store::Trial::bound() const {
  Cells variables(store_.heap.account);
  Trail::for_each(store_.trail.top, mark_, [&](const Trail::Entry& entry) {
    if (entry.kind == Trail::Kind::binding) variables.push_back(Cell::ref(entry.cell));
  });
  std::ranges::reverse(variables);
  return variables;
}

}  // namespace mgu::core
