// Which variable labeling takes next.
#pragma once

#include <optional>

#include "runtime/constraints/solver.hpp"

namespace mgu::core::fd {

/// The options of labeling/2. Of variables that tie, each takes the leftmost.
enum class Selection : std::uint8_t { leftmost, ff, ffc, min, max };

/// Nothing if all in the list are integers. It moves `list` past those at its start.
std::optional<Var> select_variable(Solver& solver, Cell& list, Selection selection);

/// How many propagators still watch a variable.
std::size_t degree(Solver& solver, Var var);

}  // namespace mgu::core::fd
