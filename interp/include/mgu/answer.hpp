#pragma once

#include "mgu/convert.hpp"

namespace mgu {

namespace detail {
struct AnswerData;
}

/// One answer of a query with no result types: a range of (name, term). It is a value of its own.
class MGU_API Answer {
 public:
  using Binding = std::pair<std::string, Term>;

  explicit Answer(std::shared_ptr<const detail::AnswerData> data) : data_(std::move(data)) {}

  /// These throw Error if the answer is cyclic.
  const Binding* begin() const;
  const Binding* end() const { return begin() + size(); }
  const Term& operator[](std::string_view name) const;
  std::size_t size() const noexcept;

  /// The same bindings for any answer. A cycle is spelt with a variable, as in X = f(X), and may
  /// add a binding of its own.
  std::span<const Binding> equations() const noexcept;
  /// The goals of dif/2, freeze/2 and the like that are still waiting.
  std::span<const Term> pending() const noexcept;
  /// What the text calls a variable of this answer.
  std::string name_of(const Term& variable) const;

  /// A goal that says what the answer says. With a depth, longer terms are cut short.
  /// Long writing is under what was left of the query's limits, and may throw Stopped.
  void write(std::ostream& out, std::size_t max_depth = 0) const;
  /// The same for one term of this answer.
  void write(std::ostream& out, const Term& term) const;

 private:
  std::shared_ptr<const detail::AnswerData> data_;
};

MGU_API std::ostream& operator<<(std::ostream& out, const Answer& answer);

}  // namespace mgu
