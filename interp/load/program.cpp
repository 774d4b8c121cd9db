#include "interp/load/program.hpp"

#include "runtime/machine/linker.hpp"

namespace mgu::core {
namespace {

template <class Member>
Member* part_of(Program* image, Member Program::* member) {
  return image != nullptr ? &(image->*member) : nullptr;
}

}  // namespace

Program::Program(Account& account, const Part& core, Program* image)
    : symbols(account, part_of(image, &Program::symbols)),
      database(symbols, account, link_predicate, part_of(image, &Program::database)),
      syntax(symbols, account, part_of(image, &Program::syntax)),
      flags{{}, NamedTerms(account, image != nullptr ? &image->flags.stored : nullptr)},
      globals(account, part_of(image, &Program::globals)),
      sources(account, part_of(image, &Program::sources)),
      parts(image != nullptr ? image->parts : Parts(core)) {
  if (image != nullptr) static_cast<SimpleFlags&>(flags) = image->flags;
}

void Program::set_iso(bool strict) {
  flags.machine.iso = strict;
  syntax.set_iso(strict);
}

void Program::mark_roots() {
  flags.stored.mark(symbols);
  globals.mark(symbols);
  sources.mark(symbols);
}

}  // namespace mgu::core
