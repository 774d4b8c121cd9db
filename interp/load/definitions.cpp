#include "interp/load/definitions.hpp"

#include "interp/load/rules.hpp"
#include "runtime/machine/goals.hpp"
#include "runtime/term/number.hpp"

namespace mgu::core {

Predicate& predicate_of(Interpreter& engine, Heap& heap, Cell& head, Module& module) {
  Module* home = &module;
  head = strip_module(heap, engine.database(), head, home);
  if (!head.is(types::callable))
    throw head.is_ref() ? instantiation_error() : type_error(atoms::callable, head);
  return engine.database().predicate(*home, functor_of(head));
}

ClauseParts split_clause(Interpreter& engine, Heap& heap, Cell term, Module& module) {
  Module* home = &module;
  term = strip_module(heap, engine.database(), term, home);
  const bool is_rule = has_functor(term, atoms::neck, 2);
  Cell head = is_rule ? arg_of(term, 0) : term;
  Cell body = is_rule ? arg_of(term, 1) : atoms::true_;
  Predicate& predicate = predicate_of(engine, heap, head, *home);
  if (predicate.module != home && body.is(types::callable) && body != atoms::true_) {
    body = heap.make(atoms::colon, {home->name, body});
  }
  return {predicate, head, body};
}

[[gnu::cold]] Predicate& predicate_of_indicator(Interpreter& engine, Heap& heap, Cell indicator,
                                                Module& module) {
  Module* home = &module;
  indicator = strip_module(heap, engine.database(), indicator, home);
  if (indicator.is_ref()) throw instantiation_error();
  const bool is_rule = has_functor(indicator, atoms::slash2, 2);
  if (!is_rule && !has_functor(indicator, atoms::slash, 2))
    throw type_error(atoms::predicate_indicator, indicator);
  const Cell name = strip_module(heap, engine.database(), arg_of(indicator, 0), home);
  const Cell arity = arg_of(indicator, 1);
  if (name.is_ref() || arity.is_ref()) throw instantiation_error();
  if (!name.is_atom()) throw type_error(atoms::atom, name);
  if (!arity.is(types::integer)) throw type_error(atoms::integer, arity);
  if (is_negative(heap.symbols, arity)) throw domain_error(atoms::not_less_than_zero, arity);
  if (!arity.is_small() || arity.small_value() > std::int64_t{max_procedure_arity})
    throw representation_error(atoms::max_arity);
  return engine.database().predicate(
      *home,
      Cell::functor(name, static_cast<std::size_t>(arity.small_value()) + (is_rule ? 2 : 0)));
}

Clause& add_clause(Interpreter& engine, Heap& heap, const ClauseParts& parts, bool at_front,
                   Origin origin) {
  if (parts.kind == ClauseParts::rule ||
      (may_have_rules(parts.predicate) && parts.kind == ClauseParts::plain &&
       is_single_sided(engine, parts.predicate))) [[unlikely]]
    return rules_of(engine)->add(engine, heap, parts, at_front, origin);
  const bool has_body = parts.body != atoms::true_;
  std::span<const Cell> roots = args_of(parts.head);
  std::vector<Cell> with_body;
  if (has_body) {
    with_body.assign(roots.begin(), roots.end());
    with_body.push_back(to_body(heap, parts.body));
    roots = with_body;
  }
  Runtime::Staging staging(engine.runtime());
  store_terms(heap, roots, staging.block);
  if (!parts.predicate.meta_modes.empty()) [[unlikely]]
    qualify_calls_if_needed(engine.database(), parts.predicate, staging.block, has_body);
  return engine.database().add_clause(parts.predicate, staging.block, has_body, at_front, origin);
}

[[gnu::cold]] void qualify_calls_if_needed(Database& database, Predicate& predicate,
                                           std::span<const Cell> block, bool has_body) {
  // The patterns of a `=>` rule have moved to its body, out of sight.
  const bool is_rule = has_body && is_stored_rule(block.data(), predicate.arity());
  for (std::size_t n = 0; n < predicate.meta_modes.size(); ++n) {
    if (is_module_sensitive(predicate.meta_modes[n]) &&
        (is_rule || stored_key(block.data(), n) == Cell::functor(atoms::colon, 2)))
      qualify_own_calls(database, predicate);
  }
}

Clause& assert_term(Interpreter& engine, Heap& heap, Cell term, Module& module, bool at_front) {
  const ClauseParts given = split_clause(engine, heap, term, module);
  const ClauseParts parts =
      is_rule(engine, given) ? rules_of(engine)->translate(engine, heap, given, false) : given;
  const Cell body = parts.body == atoms::true_ ? parts.body : to_body(heap, parts.body);
  Predicate& predicate = Resolver(engine).predicate_to_change(heap, parts.predicate);
  if (!predicate.is_dynamic) make_dynamic(engine.database(), predicate);
  return add_clause(engine, heap, {predicate, parts.head, body, parts.kind}, at_front, {});
}

void make_dynamic(Database& database, Predicate& predicate) {
  database.define(predicate);
  predicate.is_dynamic = true;
  database.unlink(predicate);
}

}  // namespace mgu::core
