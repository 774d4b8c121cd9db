// Attributed variables, and copying terms that have them. A variable's attributes are a list of
// Module-Value; lib/attributes.pl builds the usual predicates on that.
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

constexpr std::array table = {
    simple<is_attvar>("attvar"),
    simple<get_attributes>("$get_attributes"),
    control<put_attributes>("$put_attributes"),
    simple<term_attributes>("$term_attributes"),
    control<copy_term>("copy_term"),
    simple<copy_bare>("copy_term_nat"),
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
