// Conversions between C++ values and terms.
#pragma once

#include <array>
#include <concepts>
#include <limits>
#include <string>
#include <typeinfo>

#include "mgu/errors.hpp"

namespace mgu {

/// Specialise it, with `static Term to(const T&)` and `static T from(const Term&)`, to add a type.
template <class T>
struct Convert {};

namespace detail {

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
concept HasTo = requires(const T& value) { Convert<T>::to(value); };
template <class T>
concept HasFrom = requires(const Term& term) { Convert<T>::from(term); };

[[noreturn]] MGU_API void reject_null();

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

template <class T>
Term to_term(const T& value) {
  if constexpr (HasTo<T>) {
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
  } else if constexpr (is_a<T, std::vector>) {
    std::vector<Term> items;
    for (const auto& item : value) items.push_back(detail::to_term<typename T::value_type>(item));
    return list(std::move(items));
  } else if constexpr (is_a<T, std::pair>) {
    return compound("-", {detail::to_term(value.first), detail::to_term(value.second)});
  } else if constexpr (is_a<T, std::shared_ptr>) {
    using Object = typename T::element_type;
    return handle_term(std::const_pointer_cast<std::remove_const_t<Object>>(value),
                       typeid(Object*));
  } else {
    static_assert(HasTo<T>, "mgu cannot make a term of this type: specialise mgu::Convert for it");
    return {};
  }
}

/// Numbers, text and containers go straight to the heap, with no Term between.
template <class T>
Word put(Marshaller& to, const T& value) {
  if constexpr (HasTo<T>) {
    return put_term(to, Convert<T>::to(value));
  } else if constexpr (Integer<T>) {
    return std::in_range<std::int64_t>(value) ? put_signed(to, static_cast<std::int64_t>(value))
                                              : put_term(to, detail::to_term(value));
  } else if constexpr (std::floating_point<T>) {
    return put_real(to, static_cast<double>(value));
  } else if constexpr (Text<T>) {
    return put_atom(to, detail::text_of(value));
  } else if constexpr (is_a<T, std::vector>) {
    std::vector<Word> items;
    items.reserve(value.size());
    for (const auto& item : value) items.push_back(detail::put<typename T::value_type>(to, item));
    return put_list(to, items);
  } else if constexpr (is_a<T, std::pair>) {
    const Word key = detail::put(to, value.first);
    return put_pair(to, key, detail::put(to, value.second));
  } else if constexpr (std::same_as<T, Term>) {
    return put_term(to, value);
  } else {
    return put_term(to, detail::to_term(value));
  }
}

template <class T>
T read(View view) {
  if constexpr (HasFrom<T>) {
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
  } else if constexpr (std::same_as<T, std::string> || std::same_as<T, std::string_view>) {
    return T(read_text(view));
  } else if constexpr (is_a<T, std::vector>) {
    T items;
    for (const View item : read_list(view)) items.push_back(read<typename T::value_type>(item));
    return items;
  } else if constexpr (is_a<T, std::pair>) {
    const auto [key, value] = read_pair(view);
    return {read<typename T::first_type>(key), read<typename T::second_type>(value)};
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
