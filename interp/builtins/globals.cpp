// Global variables. Backtracking restores those of b_setval/2, which live on the heap.
#include "interp/builtins/arguments.hpp"
#include "runtime/unify/attributes.hpp"

namespace mgu::core {
namespace {

/// What b_setval/2 gave a global before nb_setval/2 set it. No term is this cell.
constexpr Cell superseded = Cell::functor(atoms::nil, 0);

// The globals of a query are a digital search tree on its heap. Each node is a compound of a name,
// a variable whose attribute cell holds the value, and children that are unbound until they are
// needed. So adding a node is one binding, which backtracking undoes.
enum NodeArg : std::uint8_t { name_arg, holder_arg, first_child };
constexpr std::size_t child_bits = 3;
constexpr std::size_t child_count = std::size_t{1} << child_bits;

/// The node of a name, or else the variable or the [] where it would go.
Cell find_node(Call call, Cell name) {
  Cell node = call.query_globals();
  for (std::size_t way = name.index(); node.is_compound() && arg_of(node, name_arg) != name;
       way >>= child_bits)
    node = arg_of(node, first_child + way % child_count);
  return node;
}

Cell* find_global(Call call, Cell name) {
  const Cell node = find_node(call, name);
  return node.is_compound() ? &Heap::attributes(arg_of(node, holder_arg)) : nullptr;
}

bool b_setval(Call call, Cell name, Cell value) {
  const Cell place = find_node(call, need_atom(name));
  if (place.is_compound()) {
    call.store().assign(Heap::attributes(arg_of(place, holder_arg)), value);
    return true;
  }
  const Cell holder = call.store().new_attributed(value);
  const Cell node = call.heap().new_compound(Cell::functor(atoms::nil, first_child + child_count));
  for (Cell& arg : args_of(node)) arg = Cell::ref(&arg);
  args_of(node)[name_arg] = name;
  args_of(node)[holder_arg] = holder;
  place.is_ref() ? call.store().bind(place, node) : call.store().assign(call.query_globals(), node);
  return true;
}

bool nb_setval(Call call, Cell name, Cell value) {
  need_atom(name);
  Block block(call.account());
  store_with_attributes(call.store(), value, block);
  call.program().globals.set(name, std::move(block));
  if (Cell* cell = find_global(call, name)) *cell = superseded;
  return true;
}

bool current_value(Control call, Cell name, Cell value) {
  const Cell* cell = find_global(call, need_atom(name));
  if (cell != nullptr && *cell != superseded) return call.unify(value, *cell);
  const Block* stored = call.program().globals.find(name);
  if (stored == nullptr) throw existence_error(call.atom("variable"), name);
  if (stored->front().is_atomic()) return call.unify(value, stored->front());
  if (carries_attributes(*stored) && call.store().mode() != Mode::attributed) {
    // The value may be an image's. Only a part can ready this engine for attributes.
    call.then<foreign<current_value>>(name, value);
    return call.solve(call.make(hooks::put_attributes.name, {call.new_var(), atoms::nil}),
                      call.database().system());
  }
  return call.unify(value, load_with_attributes(call.store(), *stored));
}

/// The depth is about 11 at most, since each level takes three bits of a name's index.
void add_names(Call call, Cell node, Cells& names) {
  if (!node.is_compound()) return;
  call.spend(child_count);
  names.push_back(arg_of(node, name_arg));
  for (std::size_t n = 0; n < child_count; ++n)
    add_names(call, arg_of(node, first_child + n), names);
}

bool global_names(Call call, Cell list) {
  Cells names = call.program().globals.names();
  add_names(call, call.query_globals(), names);
  return call.unify(list, call.make_list(names));
}

bool nb_delete(Call call, Cell name) {
  call.program().globals.erase(need_atom(name));
  return true;
}

constexpr std::array table = {
    builtin<b_setval>("b_setval"),      builtin<nb_setval>("nb_setval"),
    builtin<current_value>("b_getval"), builtin<current_value>("nb_getval"),
    builtin<global_names>("$globals"),  builtin<nb_delete>("nb_delete"),
};

}  // namespace

Builtins global_builtins() { return table; }

}  // namespace mgu::core
