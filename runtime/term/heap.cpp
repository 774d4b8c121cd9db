#include "runtime/term/heap.hpp"

#include <algorithm>

#include "runtime/term/fault.hpp"

namespace mgu::core {
namespace {

// For each cell: itself, one and a half trail entries, a mark, and a bit rounded up to a byte.
constexpr std::size_t bytes_per_cell = 8 + 12 + 4 + 1;
constexpr std::size_t most_cells = std::size_t{1} << 30U;  // marks count cells in 31 bits
constexpr std::size_t least_cells = std::size_t{1} << 16U;
constexpr std::size_t line = 64;

std::size_t region_size(std::size_t cells) { return (cells / line + 2) * line * bytes_per_cell; }

}  // namespace

Heap::Heap(Symbols& symbol_table, Account& charged_to, std::size_t cells, std::size_t margin)
    : symbols(symbol_table),
      account(charged_to),
      region_(region_size(std::min(cells, most_cells) + margin),
              region_size(std::min(cells, least_cells) + margin)),
      capacity_(region_.size() / bytes_per_cell / line * line),
      margin_(margin),
      base_(reinterpret_cast<Cell*>(region_.begin())),
      end_(base_ + capacity_),
      ceiling_(end_ - margin),
      ground_bits_(reinterpret_cast<std::uint64_t*>(end_ + capacity_ * 2)),
      marks_(reinterpret_cast<std::uint32_t*>(end_ + capacity_ * 3 / 2)) {
  *base_ = atoms::nil;  // so that every variable has a cell below it
  top = base_ + 1;
  paid_end = base_;
}

Heap::~Heap() { set_paid_end(base_); }

void Heap::set_paid_end(Cell* end) {
  account.resize_stacks(offset(paid_end) * sizeof(Cell), offset(end) * sizeof(Cell));
  paid_end = end;
}

void Heap::pay_for(std::size_t cells) {
  if (top > ceiling_ || cells > static_cast<std::size_t>(ceiling_ - top)) throw OutOfMemory();
  Cell* end = std::min(top + cells + std::clamp<std::size_t>(size() / 16, 512, 16384), ceiling_);
  const std::ptrdiff_t lacking =
      end - paid_end - account.room_for_stacks() / static_cast<std::ptrdiff_t>(sizeof(Cell));
  if (lacking > 0 && !account.allows_overdraft()) {
    if (static_cast<std::size_t>(lacking) > credit_) throw OutOfMemory();
    collect_at = base_;
  }
  set_paid_end(end);
  if (top + cells > collect_at) request_poll();
}

void Heap::discard_marks() {
  region_.clear(marks_, marks_ + capacity_);
  last_mark_ = 0;
}

Cell Heap::make(Cell name, std::span<const Cell> args) {
  if (args.empty()) return name;
  if (args.size() > Cell::max_arity) throw representation_error(atoms::max_arity);
  const Cell term = new_compound(Cell::functor(name, args.size()));
  std::ranges::transform(args, args_of(term).begin(), [this](Cell arg) { return share(arg); });
  return term;
}

Cell Heap::make_list(std::span<const Cell> items, Cell tail) {
  if (items.empty()) return tail;
  Cell* cells = allocate(items.size() * 2);
  Cell* next = cells;
  for (const Cell item : items) {
    next[0] = share(item);
    next[1] = Cell::list(next + 2);
    next += 2;
  }
  next[-1] = share(tail);
  spend(items.size());
  return Cell::list(cells);
}

}  // namespace mgu::core
