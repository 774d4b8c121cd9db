// How a built-in is declared. It is a function of the machine and its dereferenced arguments, so
// its signature gives its arity, and a row in the table that ends its file.
#pragma once

#include "interp/load/interpreter.hpp"

namespace mgu::core {

namespace detail {

template <class... Args>
constexpr std::size_t arity_of(bool (*)(Machine&, Args...)) {
  return sizeof...(Args);
}

template <auto Function, std::size_t... N>
constexpr Native spread(std::index_sequence<N...>) {
  return [](Machine& machine, [[maybe_unused]] Cell* args) {
    return Function(machine, deref(args[N])...);
  };
}

}  // namespace detail

template <auto Function>
constexpr Native native =
    detail::spread<Function>(std::make_index_sequence<detail::arity_of(Function)>());

template <auto Function>
constexpr Builtin simple(std::string_view name) {
  return {name, detail::arity_of(Function), native<Function>, Builtin::simple};
}

template <auto Function>
constexpr Builtin control(std::string_view name) {
  return {name, detail::arity_of(Function), native<Function>, Builtin::control};
}

/// Each file defines one function that returns its table, and builtins.cpp lists them.
using Builtins = std::span<const Builtin>;

BuiltinTable builtin_table();

}  // namespace mgu::core
