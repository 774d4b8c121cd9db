// From the terms that a program writes to propagators and sets.
#pragma once

#include "runtime/constraints/propagators.hpp"

namespace mgu::core::fd {

/// Posts `left RELATION right`, where the relation is one of =, \=, <, =<, > and >=. With `truth`,
/// that is 1 if both sides have a value and the relation holds, and else 0.
bool post_comparison(Solver& solver, Cell relation, Cell left, Cell right,
                     std::optional<Var> truth = {});

/// The set that a term such as 1..3 \/ 7..sup stands for.
Ranges read_domain(Solver& solver, Cell domain);

}  // namespace mgu::core::fd
