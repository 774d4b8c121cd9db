// Attributed variables, and the other state that backtracking restores. A variable's attributes are
// a list of Module-Value; lib/attributes.pl builds the usual predicates on that.
#include "interp/builtins/attributes.hpp"

#include "interp/builtins/arguments.hpp"
#include "runtime/term/walk.hpp"

namespace mgu::core {
namespace {

bool has_attributes(Cell term) {
  return term.is_ref() && Heap::is_attributed(term) && Heap::attributes(term) != atoms::nil;
}

void set_attributes(Machine& m, Cell var, Cell attributes) {
  m.assign(Heap::attributes(m.make_attributed(var)), attributes);
  m.update_mode();
}

bool is_attvar(Machine&, Cell term) { return has_attributes(term); }

bool get_attributes(Machine& m, Cell var, Cell attributes) {
  return var.is_ref() &&
         m.unify(attributes, has_attributes(var) ? Heap::attributes(var) : atoms::nil);
}

bool put_attributes(Machine& m, Cell var, Cell attributes) {
  if (!var.is_ref()) throw uninstantiation_error(var);
  set_attributes(m, var, attributes);
  return true;
}

bool term_attributes(Machine& m, Cell term, Cell pairs) {
  return m.unify(pairs, attributes_in(m, term));
}

bool copy_bare(Machine& m, Cell term, Cell copy) {
  World::Staging staging(m.world);
  store_terms(m, {&term, 1}, staging.block);
  return m.unify(copy, load_term(m, staging.block));
}

bool copy_term(Machine& m, Cell term, Cell copy) {
  if (!term.is_pointer() || (term.is_compound() && m.is_ground(term))) return m.unify(copy, term);
  World::Staging staging(m.world);
  store_terms(m, std::array{term, attributes_in(m, term)}, staging.block);
  const Cell* cells = load_block(m, staging.block);
  attach_attributes(m, cells[1]);
  return m.unify(copy, cells[0]);
}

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
    simple<is_attvar>("attvar"),
    simple<get_attributes>("$get_attributes"),
    control<put_attributes>("$put_attributes"),
    simple<term_attributes>("$term_attributes"),
    control<copy_term>("copy_term"),
    simple<copy_bare>("copy_term_nat"),
    simple<b_setval>("b_setval"),
    simple<nb_setval>("nb_setval"),
    simple<current_value>("b_getval"),
    simple<current_value>("nb_getval"),
    simple<global_names>("$globals"),
    simple<nb_delete>("nb_delete"),
};

}  // namespace

Cell attributes_in(Machine& machine, Cell term) {
  if (!machine.has_attributed) return atoms::nil;
  std::vector<Cell> found;
  {
    VariableNumbers seen;
    const auto note = [&](Cell part) {
      if (has_attributes(part)) found.push_back(part);
      if (part.is_ref()) seen.add(part);
      return true;
    };
    visit_subterms(machine, term, note);
    for (std::size_t done = 0; done < found.size();) {
      visit_subterms(machine, Heap::attributes(found[done++]), note);
    }
  }
  for (Cell& var : found) var = machine.make(atoms::minus, {var, Heap::attributes(var)});
  return machine.make_list(found);
}

void attach_attributes(Machine& machine, Cell pairs) {
  for (; pairs.is_list(); pairs = arg_of(pairs, 1))
    set_attributes(machine, arg_of(arg_of(pairs, 0), 0), arg_of(arg_of(pairs, 0), 1));
}

Builtins attribute_builtins() { return table; }

}  // namespace mgu::core
