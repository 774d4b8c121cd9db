// What the templates for conversions call in the library. Nothing here is for hosts to name.
#pragma once

#include <typeinfo>

#include "mgu/errors.hpp"

namespace mgu::detail {

/// An engine's heap, while values cross to it or from it.
class Marshaller;
using Word = std::uint64_t;

/// A term to read: on a heap, or with no marshaller, the node of a Term.
struct View {
  Marshaller* marshaller;
  Word word;
};

MGU_API View view_of(const Term& term);
MGU_API Term read_term(View view);
MGU_API std::int64_t read_signed(View view, std::int64_t least, std::int64_t most);
MGU_API std::uint64_t read_unsigned(View view, std::uint64_t most);
MGU_API double read_real(View view);
MGU_API bool read_bool(View view);
MGU_API std::string_view read_text(View view);
MGU_API std::vector<View> read_list(View view);
MGU_API std::pair<View, View> read_pair(View view);
MGU_API std::shared_ptr<void> read_handle(View view, const std::type_info& type);
/// The X of some(X), or nothing for `none`.
MGU_API std::optional<View> read_optional(View view);
/// Fills `arguments` from a compound with this name and that many, or checks an atom.
MGU_API void read_compound(View view, std::string_view name, std::span<View> arguments);
/// Which of the names it is.
MGU_API std::size_t read_name(View view, std::span<const std::string_view> names);

MGU_API Term signed_term(std::int64_t value);
MGU_API Term unsigned_term(std::uint64_t value);
MGU_API Term real_term(double value);
MGU_API Term handle_term(std::shared_ptr<void> object, const std::type_info& type);
/// Moves from the arguments.
MGU_API Term compound_term(std::string_view name, std::span<Term> arguments);

MGU_API Word put_term(Marshaller& to, const Term& term);
MGU_API Word put_signed(Marshaller& to, std::int64_t value);
MGU_API Word put_real(Marshaller& to, double value);
MGU_API Word put_atom(Marshaller& to, std::string_view name);
MGU_API Word put_list(Marshaller& to, std::span<const Word> items);
MGU_API Word put_pair(Marshaller& to, Word key, Word value);
MGU_API Word put_compound(Marshaller& to, std::string_view name, std::span<const Word> arguments);

// ---- Choosing among the alternatives of a variant

/// What the top of a term must be for a type to read it. Testing this spares a variant an exception
/// for each alternative that it passes over.
struct Shape {
  enum Sort : unsigned char {
    unknown,  // any term may do
    integer,
    number,
    boolean,
    text,
    list,
    pair,
    optional,
    handle,
    name,      // one of `names`
    compound,  // with the only one of `names`, and `arity`
  };

  Sort sort;
  std::span<const std::string_view> names{};
  std::size_t arity = 0;
};

MGU_API bool has_shape(View view, const Shape& shape);
/// Whether an error says only that a term does not fit a type, so that another type may be tried.
MGU_API bool is_misfit(const Error& error);

// ---- Errors

/// How many structs are around a value. Converting one recurses, so there is a limit.
enum class Depth : unsigned {};
inline constexpr unsigned most_depth = 1000;

/// A part of a value, counted from 1: an argument of name/arity, or if that is 0, a list's element.
struct Place {
  std::size_t position;
  std::string_view name{};
  std::size_t arity = 0;
  bool starts_path = true;  // if not, it is named only as part of the way to another place
};

/// Throws the Error that is being handled again, with this place added to its path.
[[noreturn]] MGU_API void rethrow_at(const Place& place);
[[noreturn]] MGU_API void reject_shapes(View view, std::span<const Shape> shapes);
[[noreturn]] MGU_API void reject_duplicate(View key, View pairs);
[[noreturn]] MGU_API void reject_unnamed(const Term& enum_value);
[[noreturn]] MGU_API void reject_depth();
/// The same, but it says so if the term is cyclic.
[[noreturn]] MGU_API void reject_depth(View view);
[[noreturn]] MGU_API void reject_null();

}  // namespace mgu::detail
