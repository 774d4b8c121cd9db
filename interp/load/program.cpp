#include "interp/load/program.hpp"

#include "runtime/machine/linker.hpp"

namespace mgu::core {

Program::Program(Account& account, const Part& core)
    : symbols(account),
      database(symbols, account, link_predicate),
      syntax(symbols, account),
      flags{.stored = NamedTerms(account)},
      globals(account),
      sources(account),
      parts(core) {}

void Program::set_iso(bool strict) {
  flags.machine.iso = strict;
  syntax.set_iso(strict);
}

void Program::mark_roots() {
  for (const NamedTerms* table : {&flags.stored, &globals}) {
    for (const auto& [name, value] : *table) {
      symbols.mark(Cell::from_bits(name));
      symbols.mark(value);
    }
  }
  for (const Source& source : sources) {
    for (const Predicate* predicate : source.predicates) symbols.mark(predicate->functor);
  }
}

}  // namespace mgu::core
