#pragma once

#include <compare>
#include <cstdint>
#include <functional>
#include <iosfwd>
#include <span>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "mgu/export.hpp"

namespace mgu {

enum class Kind : unsigned char { variable, integer, real, atom, string, compound, handle };

namespace detail {
struct Node;
struct Access;
}  // namespace detail

/// An immutable value outside every engine. It is cheap to copy and safe to share between threads.
class MGU_API Term {
 public:
  /// The empty list.
  Term() = default;
  Term(const Term& other) noexcept;
  Term(Term&& other) noexcept : node_(std::exchange(other.node_, nullptr)) {}
  Term& operator=(Term other) noexcept {
    std::swap(node_, other.node_);
    return *this;
  }
  ~Term();

  Kind kind() const noexcept;
  /// The name of an atom or a compound, or the text of a string; else empty. A list cell is `.`.
  std::string_view name() const noexcept;
  std::size_t arity() const noexcept { return arguments().size(); }
  std::span<const Term> arguments() const noexcept;
  /// An argument, counted from 0. Throws Misuse if there is none.
  const Term& operator[](std::size_t n) const;
  /// The nodes that it has as a tree, up to SIZE_MAX. Shared parts count each time they occur.
  std::size_t tree_size() const noexcept;
  std::size_t hash() const noexcept;

  /// Converts, or throws the ISO error.
  template <class T>
  T as() const;
  /// Converts the arguments of a compound with this name, or throws a type error.
  template <class... T>
  std::tuple<T...> args(std::string_view expected_name) const;

  bool operator==(const Term& other) const;
  /// The standard order of the default dialect.
  std::strong_ordering operator<=>(const Term& other) const;

 private:
  friend struct detail::Access;

  void expect(std::string_view expected_name, std::size_t expected_arity) const;

  const detail::Node* node_ = nullptr;
};

/// Writes as writeq/1 does.
MGU_API std::ostream& operator<<(std::ostream& out, const Term& term);

/// A new variable. Its copies are the same variable.
MGU_API Term var();
/// These four take UTF-8, and throw Error for anything else.
MGU_API Term atom(std::string_view name);
MGU_API Term string(std::string_view text);
MGU_API Term chars(std::string_view text);
MGU_API Term codes(std::string_view text);
/// A compound, or an atom if there are no arguments.
MGU_API Term compound(std::string_view name, std::vector<Term> arguments);
MGU_API Term list(std::vector<Term> items, Term tail = {});
/// Reads one term with the standard operators. Its full stop is optional.
MGU_API Term parse(std::string_view text);

}  // namespace mgu

template <>
struct std::hash<mgu::Term> {
  std::size_t operator()(const mgu::Term& term) const noexcept { return term.hash(); }
};
