#include "runtime/unify/store.hpp"

#include <algorithm>

namespace mgu::core {

void Store::assign(Cell& cell, Cell value) {
  if (&cell < boundary) {
    *trail_top++ = cell;
    *trail_top++ = Cell::pointer(assigned_entry, &cell);
  }
  cell = share(value);
}

Cell Store::new_attributed(Cell value) {
  Cell* cells = allocate(3);
  cells[0] = share(value);
  cells[1] = attributed;
  return cells[2] = Cell::ref(cells + 2);
}

Cell Store::make_attributed(Cell var) {
  if (is_attributed(var)) return var;
  const Cell moved = new_attributed(atoms::nil);
  bind(var, moved);
  has_attributed = true;
  return moved;
}

void Store::queue_wake_up(Cell var) {
  if (attributes(var) == atoms::nil) return;
  woken.push_back(var);
  request_poll();
}

Cell* Store::undo_special(Cell* entry) {
  Cell* cell = entry->address();
  if (entry->tag() == assigned_entry) {
    *cell = *--entry;
  } else {
    set_ground(cell, false);
  }
  return entry;
}

std::vector<Cell> Store::Trial::bound() const {
  std::vector<Cell> variables;
  for (const Cell* entry = store_.trail_top; entry != mark_;) {
    --entry;
    if (entry->is_ref()) variables.push_back(*entry);
    if (entry->tag() == assigned_entry) --entry;
  }
  std::ranges::reverse(variables);
  return variables;
}

}  // namespace mgu::core
