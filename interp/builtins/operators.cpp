// Operators and character conversion (ISO 8.14.3 to 8.14.6).
#include "interp/builtins/arguments.hpp"

namespace mgu::core {
namespace {

bool op(Machine& m, Cell priority, Cell type, Cell names) {
  need_bound(priority);
  need_bound(type);
  Module* ignored = nullptr;
  names = m.strip_module(names, ignored);
  Syntax& syntax = interpreter(m).syntax;
  const std::vector<Cell> list =
      names.is_atom() && names != atoms::nil ? std::vector{names} : need_bound_elements(m, names);
  Operator checked =
      checked_operator(m.symbols, syntax, priority, type, list.empty() ? atoms::empty : list[0]);
  for (const Cell name : list) checked = checked_operator(m.symbols, syntax, priority, type, name);
  for (const Cell name : list) syntax.set_operator(name, checked);
  return true;
}

bool list_operators(Machine& m, Cell name, Cell list) {
  const Syntax& syntax = interpreter(m).syntax;
  const Cell functor = m.symbols.atom("op");
  std::vector<Cell> found;
  for (const Cell candidate :
       name.is_atom() ? std::span<const Cell>(&name, 1) : syntax.operator_names()) {
    const Roles roles = syntax.roles(candidate);
    for (const Operator role : {roles.prefix, roles.infix, roles.postfix}) {
      if (role)
        found.push_back(
            m.make(functor, {Cell::small(role.priority),
                             m.symbols.atom(Operator::type_names.at(role.type)), candidate}));
    }
  }
  return m.unify(list, m.make_list(found));
}

bool char_conversion(Machine& m, Cell from, Cell to) {
  need_bound(from);
  need_bound(to);
  if (!is_character(m, from) || !is_character(m, to)) throw representation_error(atoms::character);
  auto& conversions = interpreter(m).syntax.conversions;
  conversions[need_character(m, from)] = need_character(m, to);
  if (from == to) conversions.erase(need_character(m, from));
  return true;
}

bool list_conversions(Machine& m, Cell list) {
  std::vector<Cell> pairs;
  for (const auto& [from, to] : interpreter(m).syntax.conversions)
    pairs.push_back(m.make(atoms::minus, {m.symbols.character(from), m.symbols.character(to)}));
  return m.unify(list, m.make_list(pairs));
}

constexpr std::array table = {
    simple<op>("op"),
    simple<list_operators>("$operators"),
    simple<char_conversion>("char_conversion"),
    simple<list_conversions>("$conversions"),
};

}  // namespace

Builtins operator_builtins() { return table; }

}  // namespace mgu::core
