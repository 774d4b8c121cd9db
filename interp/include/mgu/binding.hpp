// What a binding to another language needs, since it learns at run time what the templates of
// Engine know when they are compiled. Nothing here is for hosts to name.
#pragma once

#include "mgu/engine.hpp"

namespace mgu::detail {

struct MGU_API Binding {
  /// A goal that is compiled, for detail::open().
  struct Compiled {
    std::shared_ptr<PreparedState> prepared;
    std::vector<std::size_t> parameters;  ///< The N of each `_N`, in rising order.
    std::vector<std::string> results;
  };

  static Compiled compile(Engine& engine, std::string_view goal);
  static void define(Engine& engine, std::string_view declaration, HostPredicate predicate);

  static Limits limits(const Engine& engine);
  /// For the queries and loads that start later.
  static void set_limits(Engine& engine, const Limits& limits);

  /// The binding's own object for an engine. A host predicate that engines share finds it by its
  /// call.
  static void set_wrapper(Engine& engine, void* wrapper);
  static void* wrapper(const Call& call);
};

}  // namespace mgu::detail
