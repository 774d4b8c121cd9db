// The functions that a host has given for one predicate, and which of them a call takes.
#pragma once

#include "mgu/host.hpp"
#include "runtime/term/heap.hpp"

namespace mgu::detail {

/// One function, and the arguments that it takes and gives.
struct HostMode {
  std::shared_ptr<const HostPredicate> function;
  /// The positions of the `+` arguments, and then of the `-` ones.
  std::vector<std::size_t> order;
  bool is_in_order;  // so a call's arguments are already as the function wants them
  /// It was defined as name/arity, and so may be given unbound inputs, which a Term can hold.
  bool is_by_arity;

  std::span<const std::size_t> inputs() const { return {order.data(), function->input_count}; }
};

/// What the first argument of define() says.
struct HostDeclaration {
  std::string_view module;
  std::string_view name;
  HostMode mode;
};

/// Reads name/arity or name(+,-), after an optional module. Throws Misuse if the text is neither,
/// or does not fit the function.
HostDeclaration read_declaration(std::string_view text, HostPredicate function);

/// A host predicate. It never changes and keeps nothing of a call or of an engine, so engines on
/// several threads may share it.
class HostDefinition {
 public:
  /// The modes of `earlier`, which may be null, and one that is added or replaces its like.
  HostDefinition(const HostDefinition* earlier, HostMode added);

  /// The mode for a call, or null if too few of its arguments are bound.
  const HostMode* mode_for(const core::Cell* args) const {
    if (modes_.size() == 1 && modes_.front().is_by_arity) return modes_.data();
    return choose(args);
  }

 private:
  const HostMode* choose(const core::Cell* args) const;

  std::vector<HostMode> modes_;  // most inputs first, and then in order of definition
};

}  // namespace mgu::detail
