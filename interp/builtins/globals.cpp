// Global variables. Backtracking restores those of b_setval/2, which live on the heap.
#include "interp/builtins/arguments.hpp"

namespace mgu::core {
namespace {

/// What b_setval/2 gave a global before nb_setval/2 set it. No term is this cell.
constexpr Cell superseded = Cell::functor(atoms::nil, 0);

// A global's value is the attribute cell of a variable that nothing else can reach.
Cell* find_global(Machine& m, Cell name) {
  for (Cell rest = m.globals(); rest.is_list(); rest = arg_of(rest, 1)) {
    if (arg_of(arg_of(rest, 0), 0) == name) return &Heap::attributes(arg_of(arg_of(rest, 0), 1));
  }
  return nullptr;
}

bool b_setval(Machine& m, Cell name, Cell value) {
  if (Cell* cell = find_global(m, need_atom(name))) {
    m.assign(*cell, value);
  } else {
    const Cell entry = m.make(atoms::minus, {name, m.new_attributed(value)});
    m.assign(m.globals(), m.make_list({&entry, 1}, m.globals()));
  }
  return true;
}

bool nb_setval(Machine& m, Cell name, Cell value) {
  interpreter(m).globals.insert_or_assign(need_atom(name).bits(), store_term(m, value));
  if (Cell* cell = find_global(m, name)) *cell = superseded;
  return true;
}

bool current_value(Machine& m, Cell name, Cell value) {
  const Cell* cell = find_global(m, need_atom(name));
  if (cell != nullptr && *cell != superseded) return m.unify(value, *cell);
  const auto stored = interpreter(m).globals.find(name.bits());
  if (stored == interpreter(m).globals.end())
    throw existence_error(m.symbols.atom("variable"), name);
  return m.unify(value, load_term(m, stored->second));
}

bool global_names(Machine& m, Cell list) {
  std::vector<Cell> names;
  for (const auto& [name, value] : interpreter(m).globals) names.push_back(Cell::from_bits(name));
  for (const Cell entry : need_list(m, m.globals())) names.push_back(arg_of(entry, 0));
  return m.unify(list, m.make_list(names));
}

bool nb_delete(Machine& m, Cell name) {
  interpreter(m).globals.erase(need_atom(name).bits());
  return true;
}

constexpr std::array table = {
    simple<b_setval>("b_setval"),      simple<nb_setval>("nb_setval"),
    simple<current_value>("b_getval"), simple<current_value>("nb_getval"),
    simple<global_names>("$globals"),  simple<nb_delete>("nb_delete"),
};

}  // namespace

Builtins global_builtins() { return table; }

}  // namespace mgu::core
