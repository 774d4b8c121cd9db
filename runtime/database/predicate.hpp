// Predicates and modules. A module lasts as long as its engine, and a predicate at least as long as
// its name does. So code may point to those that its clause names.
#pragma once

#include "runtime/database/clause_table.hpp"
#include "runtime/database/selector.hpp"

namespace mgu::core {

struct Module {
  Module(Account& account, Cell module_name) : name(module_name), predicates(account) {}

  Cell name;
  CellMap<Predicate*> predicates;
  /// `system`, or named with a `$`: it does not see `user`, and programs cannot change it.
  bool is_library = false;
  std::vector<Cell> exports;  // functors
};

struct Builtin {
  enum Kind : std::uint8_t {
    simple,   // succeeds at most once and runs no Prolog, so a clause can call it in line
    control,  // may push choice points, enter a goal, or run a query of its own
  };

  std::string_view name;
  std::size_t arity;
  Native native;
  Kind kind;
};

/// A name and arity in one module. It need not be defined there: until it is linked, its entry
/// leads to a stub that looks for the definition.
struct Predicate {
  std::size_t arity() const { return functor.arity(); }
  void set_entry(const Word* code) { entries.fill(code); }
  void set_stub(Native native) {
    stub = {instruction(Opcode::native), Word{.native = native}, Word{.predicate = this}};
    set_entry(stub.data());
  }

  /// By the tag of the first argument, which saves most calls a switch.
  std::array<const Word*, 8> entries{};
  Cell functor = Cell::none();
  Module* module = nullptr;
  const Builtin* builtin = nullptr;  // what it stands for while it is not defined
  Predicate* definition = nullptr;   // once linked to another module's
  std::array<Word, 2> again;         // execute this predicate
  std::array<Word, 3> stub;

  std::unique_ptr<ClauseTable> table;
  std::unique_ptr<Selector> selector;
  Predicate* imported = nullptr;
  std::uint32_t meta_arguments = 0;  // a bit for each that takes the caller's module
  std::uint32_t source = 0;          // that defines it
  bool is_defined = false;
  bool is_dynamic = false;
  bool is_discontiguous = false;
  bool is_multifile = false;
  /// Some link or inlined call relies on its having no definition.
  bool is_bypassed = false;
};

}  // namespace mgu::core
