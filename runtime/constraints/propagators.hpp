// The propagators: how each is posted, and the arguments that its record has.
//
// A post_ function only puts one in the queue. Like a run_ function, it returns false for failure.
#pragma once

#include <optional>

#include "runtime/constraints/solver.hpp"

namespace mgu::core::fd {

// ---- linear.cpp

enum class Relation : std::uint8_t { equal, unequal, at_most };

struct Addend {
  Int coefficient;
  Cell variable;  // a term, not a record
};

/// Posts `sum + constant RELATION 0`, or with `truth`, that it is 1 if that holds and else 0. It
/// uses the addends as scratch.
bool post_linear(Solver& solver, std::span<Addend> sum, Int constant, Relation relation,
                 std::optional<Var> truth = {});
/// y = factor * x, where the factor is not zero.
bool post_multiple(Solver& solver, Var x, Var y, Int factor);

/// (x, y, constant): x is not y + constant.
bool run_differ(Propagator self);
/// (relation, truth or [], constant, coefficient, variable, coefficient, variable...). The small
/// kind is for sums that cannot overflow.
bool run_linear(Propagator self);
bool run_small_linear(Propagator self);
/// Adds up the coefficients of a variable that has come to occur twice.
void merge_addends(Propagator self, Var repeated);

// ---- functions.cpp

enum class Function : std::uint8_t {
  multiply,
  quotient,
  floor_quotient,
  modulo,
  remainder,
  power,
  minimum,
  maximum,
  shift_left,
  shift_right,
  bit_and,
  bit_or,
  bit_xor,
  absolute,  // this and the rest take one argument, which is given as both
  highest_bit,
  lowest_bit,
  count_bits,
};

std::optional<Function> find_function(const Symbols& symbols, Cell functor);
std::string_view name_of(Function function);
inline std::size_t arity_of(Function function) { return function < Function::absolute ? 2 : 1; }
/// Nothing where it is undefined, as for a division by zero.
std::optional<Int> evaluate(Solver& solver, Function function, Int x, Int y);
bool is_surely_defined(Function function, Var x, Var y);
/// z = function(x, y). With `defined`, that is 0 where the function is undefined, and z is 0 too.
void post_function(Solver& solver, Function function, Var x, Var y, Var z,
                   std::optional<Var> defined = {});
/// (function, x, y, z, defined or []).
bool run_function(Propagator self);

// ---- logic.cpp

/// (table, p, q, truth): truth is bit 2p + q of the table.
bool post_connective(Solver& solver, unsigned table, Var p, Var q, Var truth);
bool run_connective(Propagator self);
/// (x, set, truth): whether x is in a set, which is a record with no variable.
bool post_member(Solver& solver, Var x, const Ranges& set, Var truth);
bool run_member(Propagator self);

// ---- The global constraints. The first argument of each is the goal that stands for it in an
// answer, or `true` for none.

/// globals.cpp. (goal, x...) is a record that never runs. Each x has an `exclude` of (x, that
/// record).
bool post_all_different(Solver& solver, Cell goal, std::span<const Cell> terms);
bool run_exclude(Propagator self);
/// (goal, index, value, x...).
bool post_element(Solver& solver, Cell goal, Cell index, Cell value, std::span<const Cell> terms);
bool run_element(Propagator self);
/// (goal, rows, order, live, x...). `rows` is a compound of all the rows' integers. `order` has the
/// offset of each row, and the first `live` of those still fit the domains.
bool post_table(Solver& solver, Cell goal, Cell rows, std::span<const Cell> terms);
bool run_table(Propagator self);
/// Drops the rows that would give two values to a variable which occurs twice.
void merge_columns(Propagator self, Var repeated);

/// matching.cpp. (goal, x...): completes all_different, which it posts too.
bool post_all_distinct(Solver& solver, Cell goal, std::span<const Cell> terms);
bool run_matching(Propagator self);
/// (goal, n, n variables, key, count, key, count...).
bool post_cardinality(Solver& solver, Cell goal, std::span<const Cell> terms,
                      std::span<const Cell> keys_and_counts);
bool run_cardinality(Propagator self);
/// (goal, x...).
bool post_circuit(Solver& solver, Cell goal, std::span<const Cell> terms);
bool run_circuit(Propagator self);

/// cumulative.cpp. (goal, limit, start, duration, end, use, start...). Each task must be known to
/// have start + duration = end.
bool post_cumulative(Solver& solver, Cell goal, Cell limit, std::span<const Cell> tasks);
bool run_cumulative(Propagator self);

/// Posts a propagator whose arguments are `first`, and then the records of terms, which it watches.
Propagator post_over(Solver& solver, Kind kind, std::initializer_list<Cell> first,
                     std::span<const Cell> terms, Event event);

/// Keeps in `to` only what a function of ranges gives for some range of `from`.
template <class Map>
bool keep_mapped(Var from, Var to, Map map) {
  if (!from.has_holes()) return to.within(map(from.bounds()));
  Ranges set = from.ranges();
  std::ranges::transform(set, set.begin(), map);
  normalise(set);
  return to.keep(set);
}

}  // namespace mgu::core::fd
