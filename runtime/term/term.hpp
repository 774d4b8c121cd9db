// Looking inside a term. These functions take dereferenced terms.
#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "runtime/term/atoms.hpp"

namespace mgu::core {

inline constexpr Cell list_functor = Cell::functor(atoms::dot, 2);

/// The name and arity of an atom or a compound.
inline Cell functor_of(Cell term) {
  if (term.is_structure()) return *term.address(Tag::structure);
  return term.is_list() ? Cell::functor(atoms::dot, 2) : Cell::functor(term, 0);
}

/// The arguments of a compound, not dereferenced; none for any other term.
inline std::span<Cell> args_of(Cell term) {
  if (term.is_list()) return {term.address(Tag::list), 2};
  if (!term.is_structure()) return {};
  Cell* cells = term.address(Tag::structure);
  return {cells + 1, cells->arity()};
}

/// An argument of a compound, counted from 0 and dereferenced.
inline Cell arg_of(Cell term, std::size_t n) {
  return deref(term.address()[term.is_list() ? n : n + 1]);
}

/// Whether a term is a structure with this name and arity. Lists are not structures.
inline bool has_functor(Cell term, Cell name, std::size_t arity) {
  return term.is_structure() && *term.address(Tag::structure) == Cell::functor(name, arity);
}

/// Whether both are compounds, of one name and arity.
inline bool have_same_functor(Cell a, Cell b) {
  if (a.is_list()) return b.is_list();
  return a.is_structure() && b.is_structure() &&
         *a.address(Tag::structure) == *b.address(Tag::structure);
}

/// The names of the control constructs that join two goals, and that a cut passes through. A bar
/// is one more, until to_body() has made it a semicolon.
inline constexpr std::array control_constructs = {atoms::comma, atoms::semicolon, atoms::arrow,
                                                  atoms::soft_arrow};

inline bool is_control(Cell term) {
  return std::ranges::any_of(control_constructs,
                             [term](Cell name) { return has_functor(term, name, 2); });
}

/// What an index files a term under: its principal functor, or the constant itself.
inline Cell key_of(Cell term) {
  if (term.is_structure()) return *term.address(Tag::structure);
  if (term.is_list()) return list_functor;
  return term;
}

struct ListEnd {
  std::size_t length;
  Cell tail;  // a list cell if the list is cyclic
};

/// Walks to the end of a list, with Brent's test for a cycle. The tail is [] for a proper list.
inline ListEnd skip_list(Cell term) {
  std::size_t length = 0;
  Cell landmark = Cell::none();
  while (term.is_list() && term != landmark) {
    if ((length & (length + 1)) == 0) landmark = term;
    ++length;
    term = deref(term.address(Tag::list)[1]);
  }
  return {length, term};
}

}  // namespace mgu::core
