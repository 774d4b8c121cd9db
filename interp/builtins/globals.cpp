// Global variables. Backtracking restores those of b_setval/2, which live on the heap.
#include "interp/builtins/arguments.hpp"

namespace mgu::core {
namespace {

/// What b_setval/2 gave a global before nb_setval/2 set it. No term is this cell.
constexpr Cell superseded = Cell::functor(atoms::nil, 0);

// A global's value is the attribute cell of a variable that nothing else can reach.
Cell* find_global(Call call, Cell name) {
  for (Cell rest = call.query_globals(); rest.is_list(); rest = arg_of(rest, 1)) {
    if (arg_of(arg_of(rest, 0), 0) == name) return &Heap::attributes(arg_of(arg_of(rest, 0), 1));
  }
  return nullptr;
}

bool b_setval(Call call, Cell name, Cell value) {
  if (Cell* cell = find_global(call, need_atom(name))) {
    call.store().assign(*cell, value);
  } else {
    const Cell entry = call.make(atoms::minus, {name, call.store().new_attributed(value)});
    call.store().assign(call.query_globals(), call.make_list({&entry, 1}, call.query_globals()));
  }
  return true;
}

bool nb_setval(Call call, Cell name, Cell value) {
  call.program().globals.insert_or_assign(need_atom(name).bits(), store_term(call.heap(), value));
  if (Cell* cell = find_global(call, name)) *cell = superseded;
  return true;
}

bool current_value(Call call, Cell name, Cell value) {
  const Cell* cell = find_global(call, need_atom(name));
  if (cell != nullptr && *cell != superseded) return call.unify(value, *cell);
  const auto stored = call.program().globals.find(name.bits());
  if (stored == call.program().globals.end()) throw existence_error(call.atom("variable"), name);
  return call.unify(value, load_term(call.heap(), stored->second));
}

bool global_names(Call call, Cell list) {
  std::vector<Cell> names;
  for (const auto& [name, value] : call.program().globals) names.push_back(Cell::from_bits(name));
  for (const Cell entry : need_list(call, call.query_globals())) names.push_back(arg_of(entry, 0));
  return call.unify(list, call.make_list(names));
}

bool nb_delete(Call call, Cell name) {
  call.program().globals.erase(need_atom(name).bits());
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
