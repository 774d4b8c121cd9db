// Which parts of an engine a saved state covers. All that saving and restoring do to its predicates
// and globals goes through here.
#pragma once

#include <functional>

#include "interp/load/interpreter.hpp"

namespace mgu::detail::saving {

/// A dynamic predicate of the library in which programs keep state. A saved state knows it by
/// `name`, so the library is free to rename its own.
struct LibraryState {
  std::string_view name;
  std::size_t arity;
  std::string_view module;
  std::string_view predicate;
  core::Indicator exported;  // calling this loads the module
};

/// These give null if there is none.
const LibraryState* find_library_state(std::string_view name, std::size_t arity);
const LibraryState* library_state_of(const core::Symbols& symbols,
                                     const core::Predicate& predicate);
/// Loads its file if need be, which may sweep symbols. The engine must have the part `library`.
core::Predicate& load_library_state(core::Interpreter& engine, const LibraryState& state);

/// In order of module, name and arity, so that equal states have equal texts.
core::WorkTable<core::Predicate*> saved_predicates(core::Interpreter& engine);
/// Whether a flag or a global with this name is one that the library needs only while a goal runs.
bool is_scratch(const core::Symbols& symbols, core::Cell name);

/// Whether a state may give clauses to a predicate. Asking makes no predicate and no module.
bool may_restore(core::Interpreter& engine, core::Cell module, core::Cell functor);
/// The predicate that gets them. It need not be defined yet.
core::Predicate& predicate_to_restore(core::Interpreter& engine, core::Cell module,
                                      core::Cell functor);

struct Global {
  core::Cell name;
  std::span<const core::Cell> value;
};

/// In order of name.
core::WorkTable<Global> saved_globals(core::Interpreter& engine);
/// A table with only those that are not saved, to which the restored ones can be added.
core::NamedTerms scratch_globals(const core::Program& program);

}  // namespace mgu::detail::saving
