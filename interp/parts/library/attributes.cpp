// A variable's attributes are a list of Module-Value. lib/library/attributes.pl builds the usual
// predicates on that.
#include "interp/builtins/arguments.hpp"
#include "interp/builtins/copying.hpp"

namespace mgu::core {
namespace {

bool get_attributes(Call call, Cell var, Cell attributes) {
  return var.is_ref() &&
         call.unify(attributes, has_attributes(var) ? Heap::attributes(var) : atoms::nil);
}

bool put_attributes(Control call, Cell var, Cell attributes) {
  if (!var.is_ref()) throw uninstantiation_error(var);
  call.runtime().allow_attributes();
  call.store().put_attributes(var, attributes);
  return true;
}

bool term_attributes(Call call, Cell term, Cell pairs) {
  return call.unify(pairs, attributes_in(call, term));
}

constexpr std::array table = {
    builtin<get_attributes>("$get_attributes"),
    builtin<put_attributes>("$put_attributes"),
    builtin<term_attributes>("$term_attributes"),
};

}  // namespace

Builtins attribute_builtins() { return table; }

}  // namespace mgu::core
