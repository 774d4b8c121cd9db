// Conversions between C++ values and terms.
//
// to_term() makes a Term, put() builds on an engine's heap, and read() takes from either. Each asks
// the host's Convert first, so a specialisation wins over what is built in. A value with parts is
// written by write_parts(), for both destinations.
#pragma once

#include <array>
#include <concepts>
#include <limits>
#include <map>
#include <string>
#include <unordered_map>
#include <variant>

#include "mgu/marshal.hpp"

namespace mgu {

/// Specialise it, with `static Term to(const T&)` and `static T from(const Term&)`, to add a type.
/// For an enum or a struct, derive it from Names or Fields.
template <class T>
struct Convert {};

namespace detail {

template <class T, template <class...> class Template>
inline constexpr bool is_a = false;
template <template <class...> class Template, class... T>
inline constexpr bool is_a<Template<T...>, Template> = true;

template <class T>
concept Integer =
    std::integral<T> && !std::same_as<T, bool> && !std::same_as<T, char> && sizeof(T) <= 8;
template <class T>
concept Text = std::convertible_to<const T&, std::string_view>;
template <class T>
concept String = std::same_as<T, std::string> || std::same_as<T, std::string_view>;
template <class T>
concept Map = is_a<T, std::map> || is_a<T, std::unordered_map>;
template <class T>
concept Nothing = std::same_as<T, std::monostate> || std::same_as<T, std::nullopt_t>;

inline constexpr std::array<std::string_view, 1> none_name = {"none"};

template <class T>
Term to_term(const T& value);
template <class T>
Word put(Marshaller& to, const T& value);
template <class T>
T read(View view, Depth depth = {});

/// The two destinations of write_parts().
struct AsTerm {
  using Made = Term;

  template <class T>
  static Term whole(const T& value) {
    return detail::to_term(value);
  }
  static Term list(std::vector<Term> items) { return mgu::list(std::move(items)); }
  static Term pair(const Term& key, const Term& value) { return mgu::compound("-", {key, value}); }
  static Term compound(std::string_view name, std::span<Term> arguments) {
    return compound_term(name, arguments);
  }
};

struct OnHeap {
  using Made = Word;

  template <class T>
  Word whole(const T& value) const {
    return detail::put(to, value);
  }
  Word list(std::span<const Word> items) const { return put_list(to, items); }
  Word pair(Word key, Word value) const { return put_pair(to, key, value); }
  Word compound(std::string_view name, std::span<const Word> arguments) const {
    return put_compound(to, name, arguments);
  }

  Marshaller& to;
};

template <class T>
concept HasTo = requires(const T& value) { Convert<T>::to(value); };
template <class T>
concept HasFrom = requires(const Term& term) { Convert<T>::from(term); };

// Names and Fields have overloads of `to` and `from` that need no Term in between. A Convert that
// derives from them and declares its own hides these too, and so its own is called.
template <class T>
concept HasDirectTo = requires(const T& value) { Convert<T>::to(AsTerm(), value, Depth()); };
template <class T>
concept HasDirectFrom = requires { Convert<T>::from(View(), Depth(), std::type_identity<T>()); };

template <class T>
concept Container = is_a<T, std::vector> || is_a<T, std::pair> || is_a<T, std::optional> ||
                    is_a<T, std::variant> || Map<T>;
template <class T>
concept WritesParts = HasDirectTo<T> || (Container<T> && !HasTo<T>);

/// Converts a part of a value, so that an Error names its place.
template <class Step>
auto at(const Place& place, Step step) {
  try {
    return step();
  } catch (const Error&) {
    rethrow_at(place);
  }
}

/// A vector that has no struct around it or in it leaves the context of an error unbound.
template <class List>
Place element_of(std::size_t done, Depth depth) {
  return {.position = done + 1, .starts_path = Map<List> || depth != Depth()};
}

// ---- Writing

template <class T>
std::string_view text_of(const T& value) {
  if constexpr (std::is_null_pointer_v<T>) {
    reject_null();
  } else {
    if constexpr (std::is_pointer_v<T>) {
      if (value == nullptr) reject_null();
    }
    return value;
  }
}

template <class Out, class T>
typename Out::Made write(Out out, const T& value, Depth depth);

template <class Out, class T>
typename Out::Made write_parts(Out out, const T& value, Depth depth) {
  if constexpr (HasDirectTo<T>) {
    return Convert<T>::to(out, value, depth);
  } else if constexpr (is_a<T, std::pair>) {
    const auto key = detail::write(out, value.first, depth);
    return out.pair(key, detail::write(out, value.second, depth));
  } else if constexpr (is_a<T, std::optional>) {
    if (!value) return out.whole(std::nullopt);
    std::array<typename Out::Made, 1> inside = {detail::write(out, *value, depth)};
    return out.compound("some", inside);
  } else if constexpr (is_a<T, std::variant>) {
    return std::visit([&](const auto& held) { return detail::write(out, held, depth); }, value);
  } else {
    std::vector<typename Out::Made> items;
    items.reserve(value.size());
    for (const auto& item : value) {
      items.push_back(detail::at(element_of<T>(items.size(), depth), [&] {
        if constexpr (Map<T>) {
          return detail::write_parts(out, item, depth);  // K-V, whatever the host makes of a pair
        } else {
          return detail::write<Out, typename T::value_type>(out, item, depth);
        }
      }));
    }
    return out.list(std::move(items));
  }
}

template <class Out, class T>
typename Out::Made write(Out out, const T& value, [[maybe_unused]] Depth depth) {
  if constexpr (WritesParts<T>) {
    return detail::write_parts(out, value, depth);
  } else {
    return out.whole(value);
  }
}

template <class T>
Term to_term(const T& value) {
  if constexpr (WritesParts<T>) {
    return detail::write_parts(AsTerm(), value, Depth());
  } else if constexpr (HasTo<T>) {
    return Convert<T>::to(value);
  } else if constexpr (std::same_as<T, Term>) {
    return value;
  } else if constexpr (std::same_as<T, bool>) {
    return atom(value ? "true" : "false");
  } else if constexpr (Integer<T> && std::signed_integral<T>) {
    return signed_term(value);
  } else if constexpr (Integer<T>) {
    return unsigned_term(value);
  } else if constexpr (std::floating_point<T>) {
    return real_term(static_cast<double>(value));
  } else if constexpr (Text<T>) {
    return mgu::atom(detail::text_of(value));
  } else if constexpr (Nothing<T>) {
    return mgu::atom(none_name[0]);
  } else if constexpr (is_a<T, std::shared_ptr>) {
    using Object = typename T::element_type;
    return handle_term(std::const_pointer_cast<std::remove_const_t<Object>>(value),
                       typeid(Object*));
  } else {
    static_assert(HasTo<T>, "mgu cannot make a term of this type: specialise mgu::Convert for it");
    return {};
  }
}

/// Numbers, text, containers and structs go straight to the heap, with no Term between.
template <class T>
Word put(Marshaller& to, const T& value) {
  if constexpr (WritesParts<T>) {
    return detail::write_parts(OnHeap{to}, value, Depth());
  } else if constexpr (HasTo<T>) {
    return put_term(to, Convert<T>::to(value));
  } else if constexpr (std::same_as<T, bool>) {
    return put_atom(to, value ? "true" : "false");
  } else if constexpr (Integer<T>) {
    return std::in_range<std::int64_t>(value) ? put_signed(to, static_cast<std::int64_t>(value))
                                              : put_term(to, detail::to_term(value));
  } else if constexpr (std::floating_point<T>) {
    return put_real(to, static_cast<double>(value));
  } else if constexpr (Text<T>) {
    return put_atom(to, detail::text_of(value));
  } else if constexpr (Nothing<T>) {
    return put_atom(to, none_name[0]);
  } else if constexpr (std::same_as<T, Term>) {
    return put_term(to, value);
  } else {
    return put_term(to, detail::to_term(value));
  }
}

// ---- Reading

template <class T>
constexpr Shape shape_of() {
  if constexpr (HasDirectFrom<T>) {
    return Convert<T>::shape;
  } else if constexpr (HasFrom<T>) {
    return {Shape::unknown};
  } else if constexpr (std::same_as<T, std::monostate>) {
    return {Shape::compound, none_name};
  } else {
    return {std::same_as<T, bool>            ? Shape::boolean
            : Integer<T>                     ? Shape::integer
            : std::floating_point<T>         ? Shape::number
            : String<T>                      ? Shape::text
            : is_a<T, std::vector> || Map<T> ? Shape::list
            : is_a<T, std::pair>             ? Shape::pair
            : is_a<T, std::optional>         ? Shape::optional
            : is_a<T, std::shared_ptr>       ? Shape::handle
                                             : Shape::unknown};
  }
}

/// If no alternative fits, the error is that of the last one whose shape the term has.
template <class T, std::size_t... N>
T read_variant(View view, Depth depth, std::index_sequence<N...>) {
  static constexpr std::array shapes = {
      shape_of<std::remove_const_t<std::variant_alternative_t<N, T>>>()...};
  std::optional<T> value;
  std::exception_ptr nearest;
  const auto fits = [&]<std::size_t Index>(std::in_place_index_t<Index> index) {
    using Alternative = std::remove_const_t<std::variant_alternative_t<Index, T>>;
    if (!has_shape(view, shapes[Index])) return false;
    try {
      value.emplace(index, detail::read<Alternative>(view, depth));
    } catch (const Error& error) {
      if (!is_misfit(error)) throw;
      if (!nearest || shapes[Index].sort != Shape::unknown) nearest = std::current_exception();
    }
    return value.has_value();
  };
  if ((fits(std::in_place_index<N>) || ...)) return std::move(*value);
  if (nearest) std::rethrow_exception(nearest);
  reject_shapes(view, shapes);
}

template <class T>
T read_map(View view, Depth depth) {
  T map;
  for (const View item : read_list(view)) {
    detail::at(element_of<T>(map.size(), depth), [&] {
      const auto [key_view, value_view] = read_pair(item);
      auto key = detail::read<typename T::key_type>(key_view, depth);
      auto value = detail::read<typename T::mapped_type>(value_view, depth);
      if (!map.emplace(std::move(key), std::move(value)).second) reject_duplicate(key_view, view);
    });
  }
  return map;
}

template <class T>
T read(View view, [[maybe_unused]] Depth depth) {
  if constexpr (HasDirectFrom<T>) {
    return Convert<T>::from(view, depth, std::type_identity<T>());
  } else if constexpr (HasFrom<T>) {
    return Convert<T>::from(read_term(view));
  } else if constexpr (std::same_as<T, Term>) {
    return read_term(view);
  } else if constexpr (std::same_as<T, bool>) {
    return read_bool(view);
  } else if constexpr (Integer<T> && std::signed_integral<T>) {
    return static_cast<T>(
        read_signed(view, std::numeric_limits<T>::min(), std::numeric_limits<T>::max()));
  } else if constexpr (Integer<T>) {
    return static_cast<T>(read_unsigned(view, std::numeric_limits<T>::max()));
  } else if constexpr (std::floating_point<T>) {
    return static_cast<T>(read_real(view));
  } else if constexpr (String<T>) {
    return T(read_text(view));
  } else if constexpr (is_a<T, std::vector>) {
    T items;
    for (const View item : read_list(view)) {
      items.push_back(detail::at(element_of<T>(items.size(), depth), [&] {
        return detail::read<typename T::value_type>(item, depth);
      }));
    }
    return items;
  } else if constexpr (is_a<T, std::pair>) {
    const auto [key, value] = read_pair(view);
    return {detail::read<typename T::first_type>(key, depth),
            detail::read<typename T::second_type>(value, depth)};
  } else if constexpr (is_a<T, std::optional>) {
    const std::optional<View> inside = read_optional(view);
    if (!inside) return std::nullopt;
    return T(std::in_place, detail::read<typename T::value_type>(*inside, depth));
  } else if constexpr (Map<T>) {
    return read_map<T>(view, depth);
  } else if constexpr (is_a<T, std::variant>) {
    return read_variant<T>(view, depth, std::make_index_sequence<std::variant_size_v<T>>());
  } else if constexpr (std::same_as<T, std::monostate>) {
    read_compound(view, none_name[0], {});
    return {};
  } else if constexpr (is_a<T, std::shared_ptr>) {
    using Object = typename T::element_type;
    return std::static_pointer_cast<Object>(read_handle(view, typeid(Object*)));
  } else {
    static_assert(HasFrom<T>,
                  "mgu cannot read this type from a term: specialise mgu::Convert for it");
  }
}

}  // namespace detail

/// A compound whose arguments are converted from values. It shares those that are Terms.
template <class... Args>
Term term(std::string_view name, const Args&... args) {
  std::array<Term, sizeof...(Args)> arguments = {detail::to_term(args)...};
  return detail::compound_term(name, arguments);
}

/// The term for any value that can be converted.
template <class T>
Term to_term(const T& value) {
  return detail::to_term(value);
}

template <class T>
T Term::as() const {
  return detail::read<T>(detail::view_of(*this));
}

template <class... T>
std::tuple<T...> Term::args(std::string_view expected_name) const {
  expect(expected_name, sizeof...(T));
  return [&]<std::size_t... N>(std::index_sequence<N...>) {
    return std::tuple<T...>{(*this)[N].template as<T>()...};
  }(std::index_sequence_for<T...>());
}

}  // namespace mgu
