// Changing an argument of a term in place.
//
// Each of these takes a Control, so that it is a real call: compiled code may trust a compound to
// stay as it is between two calls. No term on a heap is shared with a clause or an image, which are
// copied whenever they are used.
#include "interp/builtins/arguments.hpp"
#include "interp/builtins/copying.hpp"

namespace mgu::core {
namespace {

/// Null if the term has no such argument.
Cell* place_of(Call call, Cell position, Cell term) {
  const std::size_t n = need_natural(call, position);
  const std::span<Cell> args = args_of(need(types::compound, atoms::compound, term));
  return n >= 1 && n <= args.size() ? &args[n - 1] : nullptr;
}

/// A short look, so that a change takes constant time.
bool is_plainly_ground(const Trail& trail, Cell term, int depth = 2) {
  if (!term.is_compound()) return term.is_atomic();
  if (trail.is_known_ground(term)) return true;
  const std::span<Cell> args = args_of(term);
  return depth > 0 && args.size() <= 8 && std::ranges::all_of(args, [&](Cell arg) {
           return is_plainly_ground(trail, deref(arg), depth - 1);
         });
}

/// Nothing tells which compounds contain a cell. So if it may gain a variable, none of them can
/// stay known as ground.
void note_change(Store& store, bool stays_ground) {
  ++store.mutations;
  if (!stays_ground) store.trail.forget_hints();
}

bool setarg(Control call, Cell position, Cell term, Cell value) {
  Cell* place = place_of(call, position, term);
  if (place == nullptr) return false;
  if (*place == Cell::ref(place)) return call.unify(*place, value);
  note_change(call.store(), is_plainly_ground(call.store().trail, value));
  call.store().assign(*place, value);
  // The collector drops the trail's older values for one cell, so they count toward its next run.
  if (Heap& heap = call.heap(); place < call.store().trail.heap_backtrack)
    heap.collect_at = std::max(heap.collect_at, heap.base() + 2) - 2;
  return true;
}

/// Has the whole heap, as it is now, last as long as one of its cells. Each choice point that would
/// keep the cell is made to keep the rest too, and the collector takes what is garbage.
void keep_heap_with(Control call, const Cell* cell) {
  Cell* const top = call.heap().top;
  std::size_t steps = 0;
  for (auto* choice = call.level().as_opaque<ChoicePoint>(); choice->heap_top > cell;
       choice = choice->previous, ++steps)
    choice->heap_top = call.store().trail.heap_backtrack = top;
  call.spend(steps);
}

/// The value's own bindings may yet be undone, so only a constant is sure to stay ground.
bool nb_linkarg(Control call, Cell position, Cell term, Cell value) {
  Cell* place = place_of(call, position, term);
  if (place == nullptr) return false;
  note_change(call.store(), value.is_atomic());
  if (value.is_pointer()) {
    keep_heap_with(call, place);
    if (call.store().trail.may_have_attributes()) call.store().trail.keep_attributes();
  }
  *place = call.heap().embed(value);
  return true;
}

Cell duplicate(Control call, Cell term, Block& block) {
  store_graph(call.heap(), std::array{term, attributes_in(call, term)}, block);
  const Cell* cells = load_block(call.heap(), block);
  attach_attributes(call, cells[1]);
  return deref(cells[0]);
}

bool nb_setarg(Control call, Cell position, Cell term, Cell value) {
  if (value.is_atomic()) return nb_linkarg(call, position, term, value);
  Cell* place = place_of(call, position, term);
  if (place == nullptr) return false;
  Runtime::Staging staging(call.runtime());
  const Cell copy = duplicate(call, value, staging.block);
  note_change(call.store(), std::ranges::none_of(staging.block, &Cell::is_ref));
  keep_heap_with(call, place);
  if (staging.block[1] != atoms::nil) call.store().trail.keep_attributes();
  *place = copy;
  return true;
}

bool duplicate_term(Control call, Cell term, Cell copy) {
  Runtime::Staging staging(call.runtime());
  return call.unify(copy, duplicate(call, term, staging.block));
}

bool same_term(Call, Cell a, Cell b) { return a == b; }

constexpr std::array table = {
    builtin<setarg>("setarg"),         builtin<nb_setarg>("nb_setarg"),
    builtin<nb_linkarg>("nb_linkarg"), builtin<duplicate_term>("duplicate_term"),
    builtin<same_term>("same_term"),
};

}  // namespace

Builtins mutation_builtins() { return table; }

}  // namespace mgu::core
