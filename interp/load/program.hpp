// A program: all that loading builds up and that queries read. Nothing here belongs to a query or
// refers to a machine, a stream or a host's callback.
#pragma once

#include <map>

#include "interp/load/part.hpp"
#include "interp/load/sources.hpp"
#include "runtime/machine/runtime.hpp"

namespace mgu::core {

/// Stored terms, by the bits of an atom.
using NamedTerms =
    std::map<std::uint64_t, Block, std::less<>, Charged<std::pair<const std::uint64_t, Block>>>;

/// The Prolog flags, but for those that Syntax has.
struct Flags {
  MachineFlags machine{};
  Cell unknown = atoms::error;
  bool debug = false;
  NamedTerms stored;  // those that the engine only keeps
};

struct Program {
  Program(Account& account, const Part& core);

  bool is_iso() const { return flags.machine.iso; }
  void set_iso(bool strict);
  Indicator indicator_of(Cell functor) const { return {symbols.text(functor), functor.arity()}; }
  /// Whether some part that it has defines a hook.
  bool defines(const Hook& hook) const { return parts.defines(indicator_of(hook.functor())); }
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
