// Unification on terms, with no engine. It is the engine's own unifier, with the occurs check.
#pragma once

#include "mgu/convert.hpp"

namespace mgu {

/// A range of (variable, term) bindings.
class MGU_API Substitution {
 public:
  using Binding = std::pair<Term, Term>;

  Substitution() = default;
  /// Throws Misuse unless the left sides are different variables.
  explicit Substitution(std::vector<Binding> bindings);

  /// Applies all the bindings at once.
  Term apply(const Term& term) const;
  /// Applying the result is applying this, then `other`.
  Substitution then(const Substitution& other) const;

  const Binding* begin() const noexcept { return bindings_ ? bindings_->data() : nullptr; }
  const Binding* end() const noexcept { return begin() + size(); }
  std::size_t size() const noexcept { return bindings_ ? bindings_->size() : 0; }
  bool empty() const noexcept { return size() == 0; }

 private:
  std::shared_ptr<const std::vector<Binding>> bindings_;
};

/// Where unification fails.
struct Mismatch {
  std::vector<std::size_t> path;  ///< Argument numbers from 1, from the roots down.
  Term left;                      ///< With the bindings made so far.
  Term right;
  bool occurs;  ///< One is a variable inside the other. Otherwise they clash.
};

/// The idempotent most general unifier.
MGU_API std::optional<Substitution> unify(const Term& a, const Term& b);
/// One way: only the pattern's variables are bound.
MGU_API std::optional<Substitution> match(const Term& pattern, const Term& term);
/// Empty if the terms unify.
MGU_API std::optional<Mismatch> mismatch(const Term& a, const Term& b);

}  // namespace mgu
