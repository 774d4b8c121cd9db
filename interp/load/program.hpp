// A program: all that loading builds up and that queries read. Nothing here belongs to a query or
// refers to a machine, a stream or a host's callback. So one can be frozen as an image (image.hpp),
// for other programs to lie over.
#pragma once

#include "interp/load/named_terms.hpp"
#include "interp/load/part.hpp"
#include "interp/load/sources.hpp"
#include "runtime/machine/runtime.hpp"

namespace mgu::core {

/// The Prolog flags, but for those that Syntax has.
struct SimpleFlags {
  MachineFlags machine{};
  Cell unknown = atoms::error;
  bool debug = false;
};

struct Flags : SimpleFlags {
  NamedTerms stored;  // those that the engine only keeps
};

struct Program {
  Program(Account& account, const Part& core, Program* image);

  bool is_iso() const { return flags.machine.iso; }
  void set_iso(bool strict);
  Indicator indicator_of(Cell functor) const { return {symbols.text(functor), functor.arity()}; }
  /// Whether some part that it has defines a hook.
  bool defines(const Hook& hook) const { return parts.defines(indicator_of(hook.functor())); }
  /// The operators as a module left them. It makes a copy in `room`, if they differ from `syntax`.
  const Syntax& syntax_of(Cell module, std::optional<Syntax>& room);
  /// A remark to follow the sentence for a syntax error, or nothing. See LibraryHooks::find_slip().
  std::string hint_for(const SyntaxError& error, std::string_view text) const;
  /// Marks the symbols that it holds outside the database.
  void mark_roots();

  Symbols symbols;
  Database database;
  Syntax syntax;
  Flags flags;
  NamedTerms globals;  // of nb_setval/2
  Sources sources;
  Parts parts;
};

}  // namespace mgu::core
