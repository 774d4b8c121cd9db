// A variable's attributes are a list of Module-Value. lib/library/attributes.pl builds the usual
// predicates on that.
#include "interp/builtins/arguments.hpp"
#include "interp/builtins/copying.hpp"

namespace mgu::core {
namespace {

bool get_attributes(Call call, Cell var, Cell attributes) {
  if (!has_attributes(var)) return var.is_ref() && call.unify(attributes, atoms::nil);
  return call.unify(attributes, open_attributes(Heap::attributes(var)));
}

bool has_sealed_record(Call, Cell var) {
  return has_attributes(var) && is_sealed(Heap::attributes(var));
}

bool put_attributes(Control call, Cell var, Cell attributes) {
  if (!var.is_ref()) throw uninstantiation_error(var);
  if (attributes != atoms::nil) need(types::of(Tag::list), atoms::list, attributes);
  call.runtime().allow_attributes();
  if (has_sealed_record(call, var)) {
    call.store().assign(args_of(Heap::attributes(var))[0], attributes);
  } else {
    call.store().put_attributes(var, attributes);
  }
  return true;
}

bool term_attributes(Call call, Cell term, Cell pairs) {
  return call.unify(pairs, attributes_in(call.store(), term, Sealed::hidden));
}

constexpr std::array table = {
    builtin<get_attributes>("$get_attributes"),
    builtin<has_sealed_record>("$has_sealed_record"),
    builtin<put_attributes>("$put_attributes"),
    builtin<term_attributes>("$term_attributes"),
};

}  // namespace

Builtins attribute_builtins() { return table; }

}  // namespace mgu::core
