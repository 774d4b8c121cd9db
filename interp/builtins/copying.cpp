// Copying terms (ISO 8.5.4), with the attributes of their variables.
#include "interp/builtins/copying.hpp"

#include "interp/builtins/arguments.hpp"
#include "runtime/term/walk.hpp"
#include "runtime/unify/occurs.hpp"

namespace mgu::core {
namespace {

bool is_attvar(Call, Cell term) { return has_attributes(term); }

bool copy_bare(Call call, Cell term, Cell copy) {
  Runtime::Staging staging(call.runtime());
  store_terms(call.heap(), {&term, 1}, staging.block);
  return call.unify(copy, load_term(call.heap(), staging.block));
}

bool copy_term(Control call, Cell term, Cell copy) {
  if (!term.is_pointer() || (term.is_compound() && is_ground(call.store(), term)))
    return call.unify(copy, term);
  Runtime::Staging staging(call.runtime());
  store_terms(call.heap(), std::array{term, attributes_in(call, term)}, staging.block);
  const Cell* cells = load_block(call.heap(), staging.block);
  attach_attributes(call, cells[1]);
  return call.unify(copy, cells[0]);
}

constexpr std::array table = {
    builtin<is_attvar>("attvar"),
    builtin<copy_term>("copy_term"),
    builtin<copy_bare>("copy_term_nat"),
};

}  // namespace

Cell attributes_in(Call call, Cell term) {
  if (call.store().mode() != Mode::attributed) return atoms::nil;
  Cells found = call.cells();
  {
    VariableNumbers seen(call.heap());
    const auto note = [&](Cell part) {
      if (has_attributes(part)) found.push_back(part);
      if (part.is_ref()) seen.add(part);
      return true;
    };
    visit_subterms(call.heap(), term, note);
    for (std::size_t done = 0; done < found.size();) {
      visit_subterms(call.heap(), Heap::attributes(found[done++]), note);
    }
  }
  for (Cell& var : found) var = call.make(atoms::minus, {var, Heap::attributes(var)});
  return call.make_list(found);
}

void attach_attributes(Control call, Cell pairs) {
  for (; pairs.is_list(); pairs = arg_of(pairs, 1))
    call.store().put_attributes(arg_of(arg_of(pairs, 0), 0), arg_of(arg_of(pairs, 0), 1));
}

Builtins copying_builtins() { return table; }

}  // namespace mgu::core
