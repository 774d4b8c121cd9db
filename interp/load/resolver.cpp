#include "interp/load/resolver.hpp"

#include "interp/load/loader.hpp"
#include "runtime/machine/linker.hpp"
#include "runtime/platform/joined.hpp"

namespace mgu::core {
namespace {

constexpr std::size_t longest_import_chain = 64;

/// Code written for SWI-Prolog calls the first. Programs that test or inspect mgu call the rest.
constexpr auto visible_internals =
    std::to_array<std::string_view>({"$skip_list", "$instructions", "$put_attributes", "$random",
                                     "$reference", "$seed", "$system_predicates"});

/// Names, by arity.
constexpr std::array<std::string_view, 6> iso_predicates = {
    " ! at_end_of_stream fail false flush_output halt nl repeat true ",
    " :- ?- \\+ abolish acyclic_term asserta assertz at_end_of_stream atom atomic callable close "
    "compound current_input "
    "current_output current_predicate float flush_output get_byte get_char get_code ground halt "
    "integer nl nonvar number "
    "once peek_byte peek_char peek_code put_byte put_char put_code read retract retractall "
    "set_input set_output throw var "
    "write write_canonical writeq ",
    " , ; | -> *-> :- --> : = \\= == \\== @< @> @=< @>= =.. is =:= =\\= < > =< >= atom_chars "
    "atom_codes atom_length "
    "char_code char_conversion clause close copy_term current_char_conversion current_prolog_flag "
    "get_byte get_char "
    "get_code keysort number_chars number_codes peek_byte peek_char peek_code put_byte put_char "
    "put_code read read_term "
    "set_prolog_flag set_stream_position sort stream_property subsumes_term term_variables "
    "unify_with_occurs_check write "
    "write_canonical write_term writeq ",
    " arg atom_concat bagof catch compare current_op findall functor op open read_term setof "
    "write_term ",
    " open ",
    " sub_atom ",
};

}  // namespace

void qualify_own_calls(Database& database, Predicate& predicate) {
  if (predicate.qualifies_own_calls || predicate.module->is_library) return;
  database.unlink(predicate);
  predicate.qualifies_own_calls = true;
}

Predicate* Resolver::programs_own(Predicate& named) {
  const auto is_own = [](const Predicate& predicate) {
    return predicate.is_defined || predicate.imported != nullptr;
  };
  if (is_own(named)) return &named;
  if (named.module->is_library) return nullptr;
  Predicate& inherited = database().predicate(database().user(), named.functor);
  return is_own(inherited) ? &inherited : nullptr;
}

bool Resolver::is_hidden(const Predicate& named) const {
  const std::string_view name = program_.symbols.text(named.functor);
  return name.starts_with('$') && name.size() > 1 && !named.module->is_library &&
         std::ranges::count(visible_internals, name) == 0;
}

void Resolver::note_passed_over(Predicate& named, Predicate::Reliance in_user) {
  if (named.module->is_library || named.module == &database().user()) return;
  database().predicate(database().user(), named.functor).reliance |= in_user;
}

bool Resolver::means_system_predicate(Predicate& predicate) {
  if (programs_own(predicate) != nullptr || is_hidden(predicate)) return false;
  predicate.reliance |=
      predicate.module == compiling_in_ ? Predicate::inlined : Predicate::everywhere;
  note_passed_over(predicate, Predicate::everywhere);
  return true;
}

Predicate& Resolver::follow_imports(Predicate& named) {
  Predicate* link = &named;
  for (std::size_t n = 0; n < longest_import_chain; ++n) {
    if (link->is_defined || link->imported == nullptr) break;
    link = import_of(*link);
  }
  return *link;
}

Predicate* Resolver::definition_of(Predicate& named) {
  if (named.is_defined) return &named;
  const Overdraft overdraft(engine_.account(), Purpose::start_call);
  if (Predicate* own = programs_own(named)) {
    if (own != &named) own->reliance |= Predicate::inherited;
    // What an import leads to may be linked to from anywhere.
    if (!own->is_defined && !import_of(*own)->is_defined)
      import_of(*own)->reliance |= Predicate::everywhere;
    Predicate& home = follow_imports(*own);
    const bool is_hosts = home.module->is_library && home.builtin != nullptr;
    return home.is_defined || is_hosts ? &home : nullptr;
  }
  if (is_hidden(named)) return nullptr;
  note_passed_over(named, Predicate::inherited);
  if (const Builtin* builtin = find_builtin(named.functor)) {
    named.builtin = builtin;
    return &named;
  }
  const PrologFile* file = program_.parts.find_file(program_.indicator_of(named.functor));
  if (file == nullptr) return nullptr;
  const std::string_view entry = program_.parts.entry_of(file);
  if (!entry.empty() && !named.module->is_library && !source_of(entry).is_loaded) return nullptr;
  return load_definition(*file, named.functor);
}

Source& Resolver::source_of(std::string_view library) {
  return program_.sources.find_or_add(joined({"library(", library, ")"}), "");
}

Cell Resolver::in_line(Heap& heap, Cell goal, Module& module) {
  if (&module == &database().system()) return Cell::none();
  for (const Part* part : program_.parts.all()) {
    const Cell body = part->in_line != nullptr ? part->in_line(heap, goal) : Cell::none();
    if (body && (part->entry.empty() || source_of(part->entry).is_loaded) &&
        means_system_predicate(database().predicate(module, functor_of(goal))))
      return body;
  }
  return Cell::none();
}

const Source& Resolver::load_library(const PrologFile& file) {
  Source& source = source_of(file.name);
  if (!source.is_loaded && !source.is_loading) {
    load_text(engine_, source, file.text, database().system(),
              {.all_or_nothing = true, .is_library = true});
  }
  return source;
}

Predicate* Resolver::load_definition(const PrologFile& file, Cell functor) {
  const Source& source = load_library(file);
  if (source.module == nullptr) return nullptr;
  Predicate& predicate = database().predicate(*source.module, functor);
  return predicate.is_defined ? &predicate : nullptr;
}

std::string_view Resolver::meta_modes_of(Predicate& named) {
  if (!named.meta_modes.empty()) return named.meta_modes;
  const Predicate* definition = definition_of(named);
  if (definition == nullptr) return {};
  if (definition->is_defined) return definition->meta_modes;
  return definition->builtin->meta_modes != nullptr ? definition->builtin->meta_modes : "";
}

Predicate& Resolver::other_predicate_to_change(Heap& heap, Predicate& named) {
  // A module that has called a dynamic predicate of `user` shares it from then on.
  for (Predicate* other : {named.imported, named.definition}) {
    if (other != nullptr && database().as_seen(*other).is_dynamic) return database().own(*other);
  }
  if (is_hook(named) && !program_.is_iso()) return named;
  if (named.is_defined || is_protected(named)) throw static_procedure_error(heap, named);
  return named;
}

bool Resolver::is_iso_predicate(Cell functor) const {
  const auto [name, arity] = program_.indicator_of(functor);
  if (functor.name() == atoms::call) return arity >= 1 && arity <= 8;
  return arity < iso_predicates.size() && name.size() < 32 &&
         name.find(' ') == std::string_view::npos &&
         iso_predicates.at(arity).find(joined({" ", name, " "})) != std::string_view::npos;
}

bool Resolver::is_hook(const Predicate& predicate) const {
  const Cell module = predicate.module->name;
  const Cell name = predicate.functor.name();
  if (name == atoms::term_expansion || name == atoms::goal_expansion)
    return (module == atoms::user || module == atoms::system) &&
           (predicate.arity() == 2 || predicate.arity() == 4);
  const auto [text, arity] = program_.indicator_of(predicate.functor);
  return module == atoms::user && arity >= 1 && arity <= 3 &&
         text == std::array{"portray", "file_search_path", "message_hook"}.at(arity - 1);
}

bool Resolver::is_protected(const Predicate& predicate) const {
  if (predicate.module->is_library) return !predicate.is_dynamic && !is_hook(predicate);
  if (predicate.is_defined) return false;
  const bool is_hosts = predicate.imported != nullptr && predicate.imported->module->is_library;
  return is_hosts || is_iso_predicate(predicate.functor);
}

void Resolver::import(Predicate& local, Predicate& definition) {
  if (&local == &definition || local.is_defined || import_of(local) == &definition) return;
  database().note_lasting_change();
  database().note_new_meaning(local);
  local.imported = &definition;
  database().unlink(local);
}

Fault static_procedure_error(Heap& heap, const Predicate& predicate) {
  return permission_error(atoms::modify, atoms::static_procedure,
                          heap.make_indicator(predicate.functor));
}

}  // namespace mgu::core
