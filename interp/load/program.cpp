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

const Syntax& Program::syntax_of(Cell module, std::optional<Syntax>& room) {
  const Module* found = database.find_module(module);
  const Source* source = found != nullptr ? sources.of_module(*found) : nullptr;
  if (source == nullptr || source->own_operators.empty()) return syntax;
  room.emplace(symbols, flags.stored.account(), &syntax);
  for (const auto& [name, op] : source->own_operators) room->set_operator(name, op);
  return *room;
}

std::string Program::hint_for(const SyntaxError& error, std::string_view text) const {
  const LibraryHooks* library = parts.library_hooks();
  std::string hint(library != nullptr ? library->find_slip(error, text) : "");
  return hint.empty() ? hint : hint.insert(0, "; ");
}

void Program::mark_roots() {
  flags.stored.mark(symbols);
  globals.mark(symbols);
  sources.mark(symbols);
}

}  // namespace mgu::core
