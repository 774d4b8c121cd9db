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

using Builtins = std::span<const Builtin>;

Builtins arithmetic_builtins();
Builtins attribute_builtins();
Builtins character_io_builtins();
Builtins control_builtins();
Builtins database_builtins();
Builtins flag_builtins();
Builtins format_builtins();
Builtins loading_builtins();
Builtins solution_builtins();
Builtins sorting_builtins();
Builtins stream_builtins();
Builtins substring_builtins();
Builtins system_builtins();
Builtins term_builtins();
Builtins term_io_builtins();
Builtins text_builtins();
Builtins unification_builtins();

BuiltinTable builtin_table();

}  // namespace mgu::core
