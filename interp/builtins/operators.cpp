// Operators and character conversion (ISO 8.14.3 to 8.14.6).
#include "interp/builtins/arguments.hpp"

namespace mgu::core {
namespace {

bool op(Call call, Cell priority, Cell type, Cell names) {
  need_bound(priority);
  need_bound(type);
  Module* ignored = nullptr;
  names = call.strip_module(names, ignored);
  Syntax& syntax = call.program().syntax;
  const Cells list = names.is_atom() && names != atoms::nil ? Cells(1, names, call.account())
                                                            : need_bound_elements(call, names);
  Operator checked = checked_operator(call.symbols(), syntax, priority, type,
                                      list.empty() ? atoms::empty : list[0]);
  for (const Cell name : list)
    checked = checked_operator(call.symbols(), syntax, priority, type, name);
  for (const Cell name : list) syntax.set_operator(name, checked);
  return true;
}

bool list_operators(Call call, Cell module, Cell name, Cell list) {
  std::optional<Syntax> room;
  const Syntax& syntax = call.program().syntax_of(need_atom(module), room);
  const Cell functor = call.atom("op");
  Cells found = call.cells();
  for (const Cell candidate :
       name.is_atom() ? std::span<const Cell>(&name, 1) : syntax.operator_names()) {
    const Roles roles = syntax.roles(candidate);
    for (const Operator role : roles.all()) {
      if (role)
        found.push_back(
            call.make(functor, {Cell::small(role.priority),
                                call.atom(Operator::type_names.at(role.type)), candidate}));
    }
  }
  return call.unify(list, call.make_list(found));
}

bool char_conversion(Call call, Cell from, Cell to) {
  need_bound(from);
  need_bound(to);
  if (!is_character(call, from) || !is_character(call, to))
    throw representation_error(atoms::character);
  auto& conversions = call.program().syntax.conversions;
  conversions[need_character(call, from)] = need_character(call, to);
  if (from == to) conversions.erase(need_character(call, from));
  return true;
}

bool list_conversions(Call call, Cell list) {
  Cells pairs = call.cells();
  for (const auto& [from, to] : call.program().syntax.conversions)
    pairs.push_back(
        call.make(atoms::minus, {call.symbols().character(from), call.symbols().character(to)}));
  return call.unify(list, call.make_list(pairs));
}

constexpr std::array table = {
    builtin<op>("op"),
    builtin<list_operators>("$operators"),
    builtin<char_conversion>("char_conversion"),
    builtin<list_conversions>("$conversions"),
};

}  // namespace

Builtins operator_builtins() { return table; }

}  // namespace mgu::core
