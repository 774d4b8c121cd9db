#include "runtime/machine/verifier.hpp"

namespace mgu::core {
namespace {

bool is_term(Cell cell) { return cell && cell.tag() != Tag::header; }

const char* check_pointer(const Heap& heap, Cell cell) {
  const Cell* target = cell.address();
  if (!heap.contains(target)) return "a pointer stays inside the heap";
  if (cell.is_ref()) return is_term(*target) ? nullptr : "a variable is bound to a term";
  if (cell.is_structure() && !target->is_functor()) return "a structure starts with a functor";
  const std::span<const Cell> args = args_of(cell);
  if (args.empty() || !heap.contains(&args.back())) return "a compound is whole";
  return std::ranges::all_of(args, is_term) ? nullptr : "each argument of a compound is a term";
}

const char* check_cell(const Heap& heap, const Cell& cell) {
  if (cell == Heap::unfilled) return "each cell that is allocated is filled";
  if (cell.is_marker() && cell.payload() > Heap::unfilled.payload())
    return "a walk gives back the variables that it numbered";
  if (cell.is_marker() && !heap.contains(&cell + 1)) return "a marker is below a variable";
  if (cell.has_symbol() && !heap.symbols.exists(cell)) return "a symbol in use is not swept";
  return cell.is_pointer() ? check_pointer(heap, cell) : nullptr;
}

/// These let the occurs check skip a scan, so a false one would let a cycle through.
const char* check_hints(const Store& store, Cell compound) {
  for (Cell arg : args_of(compound)) {
    if (!is_unbound(arg)) continue;
    if (store.trail.is_known_ground(compound)) return "a compound that is hinted ground is ground";
    if (store.occurs_check() != OccursCheck::off && store.heap.is_standalone(arg))
      return "a variable in a compound is not marked standalone";
  }
  return nullptr;
}

}  // namespace

const char* find_corruption(const Store& store) {
  const Heap& heap = store.heap;
  if (heap.has_pending_work()) return "no walk is left unfinished";
  const std::span<const Cell> cells(heap.base(), heap.top);
  for (const Cell& cell : cells) {
    if (const char* broken = check_cell(heap, cell)) return broken;
  }
  for (const Cell cell : cells) {
    if (const char* broken = cell.is_compound() ? check_hints(store, cell) : nullptr) return broken;
  }
  bool is_inside = true;
  Trail::for_each(store.trail.top, store.trail.begin(), [&](const Trail::Entry& entry) {
    is_inside = is_inside && heap.contains(entry.cell);
  });
  return is_inside ? nullptr : "each entry of the trail is for a cell of the heap";
}

class Verifier {
 public:
  static const char* check_choice_points(const Machine& machine) {
    const ChoicePoint* choice = machine.registers_.choice;
    if (machine.store_.trail.heap_backtrack != choice->heap_top)
      return "HB is the heap top of the newest choice point";
    const Cell* heap_top = machine.store_.heap.top;
    const Cell* trail_top = machine.store_.trail.top;
    for (;; choice = choice->previous) {
      if (choice->heap_top > heap_top || choice->trail_top > trail_top)
        return "an older choice point has no higher a heap or trail";
      if (choice == machine.bottom_) return nullptr;
      if (choice->previous <= choice) return "choice points are linked from new to old";
      heap_top = choice->heap_top;
      trail_top = choice->trail_top;
    }
  }
  static const Store& store_of(const Machine& machine) { return machine.store_; }
};

const char* find_corruption(const Machine& machine) {
  const char* broken = find_corruption(Verifier::store_of(machine));
  return broken != nullptr ? broken : Verifier::check_choice_points(machine);
}

}  // namespace mgu::core
