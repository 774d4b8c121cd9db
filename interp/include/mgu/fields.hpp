// Conversions that a host declares in one line: Names for an enum, and Fields for a struct.
#pragma once

#include "mgu/convert.hpp"

namespace mgu {
namespace detail {

/// A string literal as a template argument.
template <std::size_t Size>
struct Literal {
  constexpr Literal(const char (&literal)[Size]) {  // NOLINT(google-explicit-constructor)
    for (std::size_t n = 0; n < Size; ++n) characters[n] = literal[n];
  }
  constexpr std::string_view text() const { return {characters, Size - 1}; }

  char characters[Size]{};
};

constexpr bool are_distinct(std::span<const std::string_view> names) {
  for (std::size_t n = 0; n < names.size(); ++n) {
    for (const std::string_view earlier : names.first(n)) {
      if (earlier == names[n]) return false;
    }
  }
  return true;
}

/// The most derived of the classes that some pointers to members point into.
template <class... Pointers>
struct Owner {
  using type = std::monostate;
};
template <class Member, class Class, class... Rest>
struct Owner<Member Class::*, Rest...> {
  using Others = typename Owner<Rest...>::type;
  using type = std::conditional_t<std::is_base_of_v<Class, Others>, Others, Class>;
};

constexpr Depth inside(Depth depth) { return Depth{static_cast<unsigned>(depth) + 1}; }

}  // namespace detail

/// A base for Convert<Enum>. The values 0, 1... are the atoms with these names.
template <class Enum, detail::Literal... Name>
struct Names {
  static_assert(std::is_enum_v<Enum>, "mgu::Names is for an enum");

  static constexpr std::array<std::string_view, sizeof...(Name)> names = {Name.text()...};
  static_assert(detail::are_distinct(names), "mgu::Names needs a different name for each value");
  static constexpr detail::Shape shape{detail::Shape::name, names};

  static Term to(Enum value) { return to(detail::AsTerm(), value, {}); }
  static Enum from(const Term& term) { return from(detail::view_of(term), {}, {}); }

  template <class Out>
  static typename Out::Made to(Out out, Enum value, detail::Depth) {
    const auto number = +static_cast<std::underlying_type_t<Enum>>(value);
    if (std::cmp_less(number, 0) || std::cmp_greater_equal(number, names.size()))
      detail::reject_unnamed(detail::to_term(number));
    return out.whole(names[static_cast<std::size_t>(number)]);
  }
  static Enum from(detail::View view, detail::Depth, std::type_identity<Enum>) {
    return static_cast<Enum>(detail::read_name(view, names));
  }
};

/// A base for the Convert of a struct. It is the compound with this name whose arguments are these
/// members, or with none, the atom. Reading one starts from `T{}`, and assigns to each.
template <detail::Literal Name, auto... Member>
struct Fields {
  static_assert((std::is_member_object_pointer_v<decltype(Member)> && ...),
                "mgu::Fields takes pointers to data members, such as &Card::rank");

  using Struct = typename detail::Owner<decltype(Member)...>::type;
  static constexpr std::size_t arity = sizeof...(Member);
  static constexpr std::array<std::string_view, 1> names = {Name.text()};
  static constexpr detail::Shape shape{detail::Shape::compound, names, arity};

  template <class T = Struct>
  static Term to(const T& value) {
    return to(detail::AsTerm(), value, {});
  }
  template <class T = Struct>
  static T from(const Term& term) {
    return from(detail::view_of(term), {}, std::type_identity<T>());
  }

  template <class Out, class T>
  static typename Out::Made to(Out out, [[maybe_unused]] const T& value, detail::Depth depth) {
    if (depth == detail::Depth{detail::most_depth}) detail::reject_depth();
    [[maybe_unused]] std::size_t position = 0;
    std::array<typename Out::Made, arity> arguments = {
        write_member(out, value.*Member, ++position, depth)...};
    return out.compound(names[0], arguments);
  }

  template <class T>
  static T from(detail::View view, detail::Depth depth, std::type_identity<T>) {
    static_assert(std::is_default_constructible_v<T>,
                  "mgu::Fields can read only a struct that has a default constructor");
    if (depth == detail::Depth{detail::most_depth}) detail::reject_depth(view);
    std::array<detail::View, arity> arguments{};
    detail::read_compound(view, names[0], arguments);
    T value{};
    [[maybe_unused]] std::size_t position = 0;
    (read_member(value.*Member, arguments, ++position, depth), ...);
    return value;
  }

 private:
  template <class Out, class T>
  static typename Out::Made write_member(Out out, const T& member, std::size_t position,
                                         detail::Depth depth) {
    return detail::at({position, names[0], arity},
                      [&] { return detail::write(out, member, detail::inside(depth)); });
  }

  template <class T>
  static void read_member(T& member, std::span<const detail::View> arguments, std::size_t position,
                          detail::Depth depth) {
    detail::at({position, names[0], arity},
               [&] { member = detail::read<T>(arguments[position - 1], detail::inside(depth)); });
  }
};

}  // namespace mgu
