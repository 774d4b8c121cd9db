// The errors for a term that does not fit a type, and the path from a value to the part at fault.
#pragma once

#include "mgu/marshal.hpp"

namespace mgu::detail {

/// Its term is error(Formal, context(_, Path)). The path is a list of argument(N, Name/Arity) and
/// element(N), innermost first.
class MGU_API FieldError : public Error {
 public:
  FieldError(const Term& formal, const Term& path, const std::string& message);

  /// The same error, with a predicate's indicator in its context.
  Error in_predicate(const Term& indicator) const;
};

/// Throws type_error(Type, Culprit), or instantiation_error. `expected` words the type for people.
[[noreturn]] void reject(View view, std::string_view type, std::string_view expected = {});
[[noreturn]] void reject_name(View view, std::span<const std::string_view> names);

}  // namespace mgu::detail
