// Predicates and modules. A module lasts as long as its engine, and a predicate at least as long as
// its name does. So code may point to those that its clause names.
#pragma once

#include <functional>
#include <string>

#include "runtime/database/selector.hpp"
#include "runtime/database/shared_clauses.hpp"
#include "runtime/term/short_name.hpp"

namespace mgu::core {

struct Module {
  Module(Account& account, Cell module_name) : name(module_name), predicates(account) {}

  Cell name;
  CellMap<Predicate*> predicates;
  /// `system`, or named with a `$`: it does not see `user`, and programs cannot change it.
  bool is_library = false;
  std::vector<Cell> exports;  // functors; reach them through Database::own()

  // See overlay.cpp.
  bool is_shared = false;     // it is an image's
  bool is_twin = false;       // it holds one engine's names and exports for such a module
  bool is_forgotten = false;  // nothing has named it since the engine was reset
};

/// A predicate that is written in C++. interp/builtins/builtins.hpp says how to write one.
struct Builtin {
  enum Kind : std::uint8_t {
    simple,   // succeeds at most once and runs no Prolog, so a clause can call it in line
    control,  // may push choice points, enter a goal, or run a query of its own
  };

  ShortName name;
  Foreign foreign;
  std::uint32_t arity;
  Kind kind;
  const char* meta_modes = nullptr;  // as Predicate has them
};

/// Whether an argument with this mode of meta_predicate/1 is read in the caller's module.
constexpr bool is_module_sensitive(char mode) {
  return (mode >= '0' && mode <= '9') || mode == ':' || mode == '^' || mode == '/';
}

/// What a part puts between the calls of a predicate and its clauses. `call` runs for each call,
/// and may go on with run_clauses(). The database tells its observer of each change to such a
/// predicate.
struct Wrapper {
  Foreign call;
  std::array<std::string_view, 2> properties;  // for predicate_property/2
  bool keeps_answers = false;                  // so a call is not the same as trying the clauses
};

/// All that says what a name means in its module, but for the clauses.
struct Declarations {
  Predicate* imported = nullptr;
  /// As meta_predicate/1 declared them: a character for each argument, with `/` for `//`.
  std::string meta_modes;
  const Wrapper* wrapper = nullptr;
  Cell wrapper_note = atoms::nil;  // a pinned symbol, which only the wrapper reads
  std::uint32_t source = 0;        // the id of the Source that defines it
  /// Calls from its own module get their goals as Module:Goal too, before any wrapper sees them.
  bool qualifies_own_calls = false;
  bool is_defined = false;
  bool is_dynamic = false;
  bool is_discontiguous = false;
  bool is_multifile = false;
  bool is_thread_local = false;  // only for listings: an engine runs on one thread
};

/// How calls of an image's predicate reach an engine that has its own version. See overlay.cpp.
struct Detour {
  std::array<Word, 3> code;
  bool is_permanent;
  std::size_t takers;  // the engines that need it now
};

/// A name and arity in one module. It need not be defined there: until it is linked, its entry
/// leads to a stub that looks for the definition.
struct Predicate : Declarations {
  std::size_t arity() const { return functor.arity(); }
  void set_entry(const Word* code) { entries.fill(code); }
  /// Has every call run a C++ function.
  void set_stub(Foreign foreign) {
    stub = {instruction(Opcode::foreign), Word{.foreign = foreign}, Word{.predicate = this}};
    set_entry(stub.data());
  }
  /// Has every call go on to another predicate.
  void redirect_to(Predicate& other) {
    stub = {instruction(Opcode::redirect), Word{.predicate = &other}};
    set_entry(stub.data());
  }
  bool starts_at_selector() const { return selector && wrapper == nullptr && !qualifies_own_calls; }
  /// Where a call starts, apart from any detour.
  const Word* start() const { return starts_at_selector() ? selector->entry() : stub.data(); }
  /// Points the entries at its start, or at its detour while that is taken.
  void refresh_entries();

  /// Whether it has had a clause since it was last undefined.
  bool has_tables() const { return table || shared_clauses; }
  std::size_t clause_count() const {
    return (table ? table->live_count() : 0) + (shared_clauses ? shared_clauses->live_count() : 0);
  }
  /// Visits the clauses that are not erased, in order.
  void for_each_clause(const std::function<void(Clause&)>& visit) const;

  /// Where a call jumps, by the tag of its first argument. That saves most calls a switch.
  std::array<const Word*, 8> entries{};
  Cell functor = Cell::none();
  Module* module = nullptr;
  const Builtin* builtin = nullptr;  // what it stands for while it is not defined
  Predicate* definition = nullptr;   // what the name was last linked to
  std::array<Word, 2> self_call;     // `execute` of this predicate, for C++ to jump to
  std::array<Word, 3> stub;          // the entry's code, when that is not the selector's

  std::unique_ptr<ClauseTable> table;  // its own clauses; null until it has had one
  std::unique_ptr<Selector> selector;  // for a small static predicate, once it is called
  /// Who relies on what this name means now, apart from its own entry. Defining or importing it
  /// drops their links or their code.
  enum Reliance : std::uint8_t {
    inherited = 1,   // it is `user`'s, and the same name in other modules was linked by way of it
    inlined = 2,     // clauses of its own module have the system's predicate compiled in
    everywhere = 4,  // an import or an inlined call from some other module goes by it
  };
  std::uint8_t reliance = 0;
  /// It is a goal that the host has prepared, so it is no part of an image, and outlasts a reset.
  bool is_prepared_goal = false;

  // ---- For images. See overlay.cpp.

  bool is_shared() const { return detour != nullptr; }

  bool is_noted = true;  // a change needs no note: it has one, or the engine has no image
  bool takes_detour = false;
  std::unique_ptr<Detour> detour;  // in a predicate of an image
  Predicate* original = nullptr;   // in a mirror
  std::unique_ptr<SharedClauses> shared_clauses;
};

}  // namespace mgu::core
