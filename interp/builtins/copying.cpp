// Copying terms (ISO 8.5.4), with the attributes of their variables.
#include "interp/builtins/copying.hpp"

#include "interp/builtins/arguments.hpp"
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
  store_with_attributes(call.store(), term, staging.block);
  return call.unify(copy, load_with_attributes(call.store(), staging.block));
}

constexpr std::array table = {
    builtin<is_attvar>("attvar"),
    builtin<copy_term>("copy_term"),
    builtin<copy_bare>("copy_term_nat"),
};

}  // namespace

Builtins copying_builtins() { return table; }

}  // namespace mgu::core
