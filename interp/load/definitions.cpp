#include "interp/load/definitions.hpp"

#include "runtime/term/number.hpp"

namespace mgu::core {
namespace {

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

bool is_iso_predicate(const Symbols& symbols, Cell functor) {
  const std::size_t arity = functor.arity();
  if (functor.name() == atoms::call) return arity >= 1 && arity <= 8;
  const std::string_view name = symbols.text(functor);
  return arity < iso_predicates.size() && name.size() < 32 &&
         name.find(' ') == std::string_view::npos &&
         iso_predicates.at(arity).find(' ' + std::string(name) + ' ') != std::string_view::npos;
}

bool is_protected(const Interpreter& engine, const Predicate& predicate) {
  if (predicate.module->is_library) return !predicate.is_dynamic;
  if (predicate.is_defined) return false;
  const bool is_hosts = predicate.imported != nullptr && predicate.imported->module->is_library;
  return is_hosts || is_iso_predicate(engine.symbols, predicate.functor);
}

Fault static_procedure_error(Heap& heap, const Predicate& predicate) {
  return permission_error(atoms::modify, atoms::static_procedure,
                          heap.make_indicator(predicate.functor));
}

Predicate& predicate_of(Machine& machine, Cell& head, Module& module) {
  Module* home = &module;
  head = machine.strip_module(head, home);
  if (!head.is(types::callable))
    throw head.is_ref() ? instantiation_error() : type_error(atoms::callable, head);
  return machine.world.database.predicate(*home, functor_of(head));
}

ClauseParts split_clause(Machine& machine, Cell term, Module& module) {
  Module* home = &module;
  term = machine.strip_module(term, home);
  const bool is_rule = has_functor(term, atoms::neck, 2);
  Cell head = is_rule ? arg_of(term, 0) : term;
  Cell body = is_rule ? arg_of(term, 1) : atoms::true_;
  Predicate& predicate = predicate_of(machine, head, *home);
  if (predicate.module != home && body.is(types::callable) && body != atoms::true_) {
    body = machine.make(atoms::colon, {home->name, body});
  }
  return {predicate, head, body};
}

Predicate& predicate_of_indicator(Machine& machine, Cell indicator, Module& module) {
  Module* home = &module;
  indicator = machine.strip_module(indicator, home);
  if (indicator.is_ref()) throw instantiation_error();
  const bool is_rule = has_functor(indicator, atoms::slash2, 2);
  if (!is_rule && !has_functor(indicator, atoms::slash, 2))
    throw type_error(atoms::predicate_indicator, indicator);
  const Cell name = machine.strip_module(arg_of(indicator, 0), home);
  const Cell arity = arg_of(indicator, 1);
  if (name.is_ref() || arity.is_ref()) throw instantiation_error();
  if (!name.is_atom()) throw type_error(atoms::atom, name);
  if (!arity.is(types::integer)) throw type_error(atoms::integer, arity);
  if (is_negative(machine.symbols, arity)) throw domain_error(atoms::not_less_than_zero, arity);
  if (!arity.is_small() || arity.small_value() > std::int64_t{max_procedure_arity})
    throw representation_error(atoms::max_arity);
  return machine.world.database.predicate(
      *home,
      Cell::functor(name, static_cast<std::size_t>(arity.small_value()) + (is_rule ? 2 : 0)));
}

Clause& add_clause(Machine& machine, const ClauseParts& parts, bool at_front, Origin origin) {
  const bool has_body = parts.body != atoms::true_;
  std::span<const Cell> roots = args_of(parts.head);
  std::vector<Cell> with_body;
  if (has_body) {
    with_body.assign(roots.begin(), roots.end());
    with_body.push_back(machine.to_body(parts.body));
    roots = with_body;
  }
  World::Staging staging(machine.world);
  store_terms(machine, roots, staging.block);
  return machine.world.database.add_clause(parts.predicate, staging.block, has_body, at_front,
                                           origin);
}

Predicate& predicate_to_change(Machine& machine, Predicate& named) {
  if (named.is_dynamic) return named;
  if (named.imported != nullptr && named.imported->is_dynamic) return *named.imported;
  // A module that has called a dynamic predicate of `user` shares it from then on.
  if (named.definition != nullptr && named.definition->is_dynamic) return *named.definition;
  if (named.is_defined || is_protected(interpreter(machine), named))
    throw static_procedure_error(machine, named);
  return named;
}

void assert_term(Machine& machine, Cell term, Module& module, bool at_front) {
  const ClauseParts parts = split_clause(machine, term, module);
  const Cell body = parts.body == atoms::true_ ? parts.body : machine.to_body(parts.body);
  Predicate& predicate = predicate_to_change(machine, parts.predicate);
  if (!predicate.is_dynamic) make_dynamic(machine.world.database, predicate);
  add_clause(machine, {predicate, parts.head, body}, at_front, {});
}

void make_dynamic(Database& database, Predicate& predicate) {
  database.define(predicate);
  predicate.is_dynamic = true;
  database.unlink(predicate);
}

void import_predicate(Database& database, Module& into, Predicate& definition, Cell functor) {
  Predicate& local = database.predicate(into, functor ? functor : definition.functor);
  if (&local == &definition || local.is_defined || local.imported == &definition) return;
  if (local.is_bypassed) database.forget_links();
  local.imported = &definition;
  database.unlink(local);
}

}  // namespace mgu::core
