// What a name means. Calls, the compiler, assertz/1, declarations and imports all ask here.
//
// A name in a module means the first of these that exists:
//
//   1. the module's own predicate, or one that it has imported
//   2. the same in `user`, unless the module is one of the library's
//   3. a built-in
//   4. an export of a file in lib/, which is loaded then; but see Part::entry
//
// The answer is cached in the predicate's entry and in compiled code. Each name that the search
// passed over notes that in its `reliance`, so that defining it later drops those caches.
//
// The system's names that start with `$` are its own, and but for a few, only the library's
// modules see them. That is for tidiness: `system:` reaches them, so each is safe on any arguments.
#pragma once

#include "interp/compile/compiler.hpp"
#include "interp/load/interpreter.hpp"

namespace mgu::core {

class Resolver final : public Names {
 public:
  /// `compiling_in` is the module of the clause that is being compiled, if one is.
  explicit Resolver(Interpreter& engine, const Module* compiling_in = nullptr)
      : engine_(engine), program_(engine.program()), compiling_in_(compiling_in) {}

  /// See Language::definition_of().
  Predicate* definition_of(Predicate& named);
  /// The modes of meta_predicate/1 for what a name means, even if that has no clause yet.
  std::string_view meta_modes_of(Predicate& named);
  /// The predicate whose clauses a name changes, which may be an imported one. Raises if it is
  /// static.
  Predicate& predicate_to_change(Heap& heap, Predicate& named) {
    return named.is_dynamic ? named : other_predicate_to_change(heap, named);
  }

  /// One of the standard's predicates and control constructs, which no program may define.
  bool is_iso_predicate(Cell functor) const;
  /// One of those, or part of the library, or the host's.
  bool is_protected(const Predicate& predicate) const;

  /// A predicate of `user` or `system` that the system calls, and that any file may add to.
  bool is_hook(const Predicate& predicate) const;

  /// Has a name mean another module's predicate, unless it has a definition of its own.
  void import(Predicate& local, Predicate& definition);
  /// Where a chain of imports ends.
  Predicate& follow_imports(Predicate& named);
  /// Null if it imports nothing.
  Predicate* import_of(const Predicate& named) {
    return named.imported != nullptr ? &database().own(*named.imported) : nullptr;
  }

  Source& source_of(std::string_view library);
  /// Loads a file of lib/, unless it is loaded.
  const Source& load_library(const PrologFile& file);

  Database& database() override { return program_.database; }
  bool means_system_predicate(Predicate& predicate) override;
  Cell in_line(Heap& heap, Cell goal, Module& module) override;
  const Builtin* find_builtin(Cell functor) override {
    return program_.parts.find_builtin(program_.indicator_of(functor));
  }

 private:
  /// Steps 1 and 2.
  Predicate* programs_own(Predicate& named);
  bool is_hidden(const Predicate& named) const;
  void note_passed_over(Predicate& named, Predicate::Reliance in_user);
  Predicate* load_definition(const PrologFile& file, Cell functor);
  Predicate& other_predicate_to_change(Heap& heap, Predicate& named);

  Interpreter& engine_;
  Program& program_;
  const Module* compiling_in_;
};

/// A meta-predicate gets its arguments as Module:Goal from other modules. This has it get them so
/// from its own too. That costs time, so it is only for one that would see the difference: it has
/// the mode `:`, or a clause whose head takes such an argument apart.
void qualify_own_calls(Database& database, Predicate& predicate);

Fault static_procedure_error(Heap& heap, const Predicate& predicate);

}  // namespace mgu::core
