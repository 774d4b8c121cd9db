// Every predicate that the core's C++ calls by name. They are looked up in the module `system`.
#pragma once

#include <array>

#include "runtime/term/atoms.hpp"

namespace mgu::core {

struct Hook {
  enum Need : std::uint8_t {
    required,  // the core defines it
    optional,  // a part may define it
  };

  constexpr Cell functor() const { return Cell::functor(name, arity); }

  Cell name;
  std::size_t arity;
  Need need;
};

namespace hooks {

/// (Goal).
inline constexpr Hook call = {atoms::call, 1, Hook::required};
/// (Body, Module, Level): runs a body that was not compiled. Its cuts go back to Level.
inline constexpr Hook call_body = {atoms::call_body, 3, Hook::required};
/// The same for a disjunction or an if-then-else.
inline constexpr Hook call_branch = {atoms::call_branch, 3, Hook::required};
/// (Level).
inline constexpr Hook cut = {atoms::cut_to_level, 1, Hook::required};
/// (Goals): runs the cleanups of the choice points that a cut has removed.
inline constexpr Hook run_cleanups = {atoms::run_cleanups, 1, Hook::required};
/// (Goals, Ball): the same for an exception, which it then throws again.
inline constexpr Hook unwind = {atoms::unwind, 2, Hook::required};
/// (read(Module, Term, VariableNames), Clauses): the expansion hooks, for the loader.
inline constexpr Hook expand = {atoms::expand, 2, Hook::required};
/// (Module, Term, Result): expand_term/2 and expand_goal/2, with the hooks of a module.
inline constexpr Hook expand_term = {atoms::expand_term, 3, Hook::required};
inline constexpr Hook expand_goal = {atoms::expand_goal, 3, Hook::required};
/// (Rule, Clause).
inline constexpr Hook translate_rule = {atoms::translate_rule, 2, Hook::required};
/// (Alias(File), Paths): where file_search_path/2 says that a file may be.
inline constexpr Hook aliased_paths = {atoms::aliased_paths, 2, Hook::required};

/// (List of Attributes-Value): attributed variables have been bound. Whatever makes such variables
/// must define this and the next two.
inline constexpr Hook wake = {atoms::wake, 1, Hook::optional};
/// (Term, Copy, Goals): the goals that still wait on the variables of an answer.
inline constexpr Hook residue = {atoms::residue, 3, Hook::optional};
/// (Variable, Attributes): called only to ready a machine for attributed variables.
inline constexpr Hook put_attributes = {atoms::put_attributes, 2, Hook::optional};
/// (Goal, Culprit, Kind): runs the goals that follow a $/0, which must succeed just once.
inline constexpr Hook call_det = {atoms::call_det, 3, Hook::optional};
/// (Indicators, Options): `:- dynamic Indicators as Options`.
inline constexpr Hook dynamic_with_options = {atoms::dynamic, 2, Hook::optional};
/// (Stream, Term, Options): write_term/3 with portray(true).
inline constexpr Hook write_portrayed = {atoms::write_portrayed, 3, Hook::optional};
/// Warns of each call of an undefined predicate, for a checked load.
inline constexpr Hook check = {atoms::check, 0, Hook::optional};
/// (Question, Goal, Names, Options, Tree, Text): Engine::why() and why_not().
inline constexpr Hook explain = {atoms::explain, 6, Hook::optional};
/// (Goal): runs a query that a person typed, and may want traced.
inline constexpr Hook traced_query = {atoms::traced_query, 1, Hook::optional};

inline constexpr std::array all = {
    call,           call_body,      call_branch,          cut,         run_cleanups,    unwind,
    expand,         translate_rule, expand_term,          expand_goal, aliased_paths,   wake,
    put_attributes, call_det,       dynamic_with_options, residue,     write_portrayed, check,
    explain,        traced_query};

}  // namespace hooks
}  // namespace mgu::core
