#include "runtime/term/heap.hpp"

#include <algorithm>

#include "runtime/term/fault.hpp"

namespace mgu::core {

Heap::Heap(Symbols& symbol_table, Account& charged_to, std::size_t cells, std::size_t margin,
           Supervisor* supervisor)
    : fuel(supervisor),
      symbols(symbol_table),
      account(charged_to),
      areas_(cells, margin),
      paid_end_(base()),
      ceiling_(areas_.stack_end() - margin),
      marks_(areas_.marks()),
      marks_charge_(charged_to, 0),
      pending_work_(charged_to) {
  *base() = atoms::nil;  // so that every variable has a cell below it
  top = base() + 1;
  collect_at = base();
}

Heap::~Heap() { set_paid_end(base()); }

void Heap::set_paid_end(Cell* end) {
  account.resize_stacks(offset(paid_end_) * sizeof(Cell), offset(end) * sizeof(Cell));
  paid_end_ = end;
}

// It pays for somewhat more than is needed, so that most allocations are a comparison and an add.
void Heap::pay_for(std::size_t cells) {
  if (top > ceiling_ || cells > static_cast<std::size_t>(ceiling_ - top)) throw OutOfMemory();
  Cell* end = std::min(top + cells + std::clamp<std::size_t>(size() / 16, 512, 16384), ceiling_);
  const std::ptrdiff_t wanted = end - paid_end_;
  const std::ptrdiff_t lacking =
      wanted - account.room_for_stacks() / static_cast<std::ptrdiff_t>(sizeof(Cell));
  if (lacking > 0 && !account.has_room_for(static_cast<std::size_t>(wanted) * sizeof(Cell))) {
    if (static_cast<std::size_t>(lacking) > credit_) throw OutOfMemory();
    collect_at = base();
  }
  set_paid_end(end);
  if (top + cells > collect_at) fuel.request_poll();
}

void Heap::clear_marks() {
  areas_.region().clear(marks_, marks_ + areas_.capacity());
  bool* pages = areas_.mark_pages();
  areas_.region().clear(pages, pages + areas_.capacity() / Areas::marks_in_a_page + 1);
  marks_charge_.clear();
  last_mark_ = 0;
}

Cell Heap::make_indicator(Cell functor) {
  return make(atoms::slash, {functor.name(), Cell::small(functor.arity())});
}

Cell Heap::make(Cell name, std::span<const Cell> args) {
  MGU_ASSERT(name.is_atom() || args.empty());
  if (args.empty()) return name;
  if (args.size() > Cell::max_arity) throw representation_error(atoms::max_arity);
  const Cell term = new_compound(Cell::functor(name, args.size()));
  std::ranges::transform(args, args_of(term).begin(), [this](Cell arg) { return embed(arg); });
  return term;
}

Cell Heap::make_list(std::span<const Cell> items, Cell tail) {
  if (items.empty()) return tail;
  Cell* cells = allocate(items.size() * 2);
  Cell* next = cells;
  for (const Cell item : items) {
    next[0] = embed(item);
    next[1] = Cell::list(next + 2);
    next += 2;
  }
  next[-1] = embed(tail);
  spend(items.size());
  return Cell::list(cells);
}

}  // namespace mgu::core
