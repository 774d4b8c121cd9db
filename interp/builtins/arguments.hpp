// The vocabulary in which built-ins check their arguments. Each raises the error that ISO asks for.
// A need_ wants a value; an allow_ also takes an unbound variable.
#pragma once

#include "interp/builtins/builtins.hpp"
#include "runtime/term/number.hpp"
#include "runtime/term/utf8.hpp"

namespace mgu::core {

// Out of line, so that each check is a test and a call.
[[noreturn]] void throw_instantiation_error(Cell unbound = Cell::none());
[[noreturn]] void throw_type_error(Cell type, Cell culprit);

inline void need_bound(Cell term) {
  if (term.is_ref()) throw_instantiation_error(term);
}

inline void allow(TypeMask mask, Cell type, Cell term) {
  if (!term.is(mask | types::var)) throw_type_error(type, term);
}

inline Cell need(TypeMask mask, Cell type, Cell term) {
  need_bound(term);
  allow(mask, type, term);
  return term;
}

inline Cell need_atom(Cell term) { return need(types::atom, atoms::atom, term); }
inline void allow_atom(Cell term) { allow(types::atom, atoms::atom, term); }
inline void allow_integer(Cell term) { allow(types::integer, atoms::integer, term); }

/// A big integer gives the largest or the smallest small one.
std::int64_t need_integer(Call call, Cell term);
std::size_t need_natural(Call call, Cell term);
inline std::optional<std::size_t> allow_natural(Call call, Cell term) {
  return term.is_ref() ? std::nullopt : std::optional(need_natural(call, term));
}

bool is_character(Call call, Cell term);
char32_t need_character(Call call, Cell term);
char32_t need_code(Cell term);

/// As skip_list(), and it spends fuel.
ListEnd end_of_list(Call call, Cell list);
/// Its elements, dereferenced.
Cells need_list(Call call, Cell list);
/// A list or a partial list.
ListEnd allow_list(Call call, Cell list);
/// The same for a result, but only under strict ISO. Elsewhere any other term just fails to unify.
inline void allow_result_list(Call call, Cell list) {
  if (call.is_iso()) allow_list(call, list);
}

Cells need_bound_elements(Call call, Cell list);
/// The name of an option with one argument; else empty.
std::string_view option_name(Call call, Cell option);
/// The argument of an option, as an index among the atoms that it may be.
std::size_t need_choice(Call call, Cell option, Cell domain,
                        std::initializer_list<std::string_view> choices);
inline bool need_switch(Call call, Cell option, Cell domain) {
  return need_choice(call, option, domain, {"false", "true"}) == 1;
}

/// For a name from outside, such as a file's, which need not be UTF-8.
inline Cell atom_from_bytes(Call call, std::string_view bytes) {
  return call.atom(utf8::repaired(bytes));
}

/// The characters of a term, borrowed from the symbol table where that is possible.
class TextArgument {
 public:
  explicit TextArgument(std::string own) : own_(std::move(own)), length_(utf8::length(own_)) {}
  TextArgument(Heap& heap, Cell symbol)
      : unpaid_(&heap),
        borrowed_(heap.symbols.text(symbol)),
        length_(heap.symbols.length(symbol)) {}

  /// The first call spends the fuel for copying, comparing or searching the text. A loop over its
  /// characters must spend more.
  std::string_view view() const;
  std::size_t length() const { return length_; }

 private:
  mutable Heap* unpaid_ = nullptr;
  std::string own_;
  std::string_view borrowed_;
  std::size_t length_;
};

/// An atom, a string or a number.
TextArgument need_atomic_text(Call call, Cell term);
/// The same, but only an atom under strict ISO.
TextArgument need_atom_text(Call call, Cell term);
/// Any of those, or a list of characters or codes. [] is the empty list.
TextArgument need_text(Call call, Cell term);
/// A list of characters, or of codes. The default dialect takes either.
TextArgument need_list_text(Call call, Cell list, TextForm form);

/// A result that is already an atom, a string or a number need only have the same text.
bool unify_text(Call call, Cell result, std::string_view text, TextForm form);
/// As string_view::find, but in linear time.
std::size_t find_text(Heap& heap, std::string_view text, std::string_view part, std::size_t from);

}  // namespace mgu::core
