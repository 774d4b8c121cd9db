// Clause retrieval, creation and destruction (ISO 8.8, 8.9), and the declarations.
#include <algorithm>

#include "interp/builtins/arguments.hpp"
#include "interp/load/library.hpp"
#include "interp/load/loader.hpp"
#include "runtime/machine/linker.hpp"
#include "runtime/term/walk.hpp"

namespace mgu::core {
namespace {

template <bool AtFront>
bool assert_clause(Machine& m, Cell term) {
  assert_term(m, term, m.context(), AtFront);
  return true;
}

void erase(Machine& m, Clause& clause) {
  m.world.database.erase(clause);
  if (m.world.database.graveyard.wants_sweep()) m.request_poll();
}

/// Starts a search with the head's arguments in the registers, and then some more cells.
template <auto Try>
bool search(Machine& m, Predicate& predicate, Cell head, std::initializer_list<Cell> more) {
  const Cell* end = std::ranges::copy(more, std::ranges::copy(args_of(head), m.x.data()).out).out;
  return ClauseSearch<Try>::start(m, predicate, m.x.data(),
                                  static_cast<std::size_t>(end - m.x.data()));
}

bool matches(Machine& m, Clause& clause, Cell* args) {
  const Cell wanted = args[clause.owner->arity()];
  if (clause.has_body && wanted == atoms::true_) return false;
  const Cell body = unify_clause(m, clause, args);
  return body && m.unify(wanted, body);
}

bool matches_and_erases(Machine& m, Clause& clause, Cell* args) {
  if (clause.is_erased() || !matches(m, clause, args)) return false;
  erase(m, clause);
  return true;
}

bool matches_with_origin(Machine& m, Clause& clause, Cell* args) {
  const Cell source =
      m.symbols.atom(utf8::repaired(interpreter(m).sources[clause.origin.source].name));
  const Cell origin = m.make(atoms::colon, {source, Cell::small(clause.origin.line)});
  return matches(m, clause, args) && m.unify(args[clause.owner->arity() + 1], origin);
}

/// The definition that a call of this predicate would reach, or null.
Predicate* definition_of(Machine& m, Predicate& predicate) {
  return predicate.is_defined ? &predicate : m.world.resolve(m, predicate);
}

bool clause(Machine& m, Cell head, Cell body) {
  Predicate& named = predicate_of(m, head, m.context());
  allow(types::callable, atoms::callable, body);
  Predicate* predicate = named.is_dynamic ? &named : definition_of(m, named);
  if (predicate == nullptr && !is_iso_predicate(m.symbols, named.functor)) return false;
  if (predicate == nullptr || !predicate->is_defined ||
      (!predicate->is_dynamic && (m.world.iso || predicate->module->is_library))) {
    throw permission_error(atoms::access, atoms::private_procedure,
                           m.make_indicator(named.functor));
  }
  return search<matches>(m, *predicate, head, {body});
}

/// For the tools: any clause of a predicate in its own module, and File:Line.
bool clause_with_origin(Machine& m, Cell head, Cell body, Cell origin) {
  Predicate& predicate = predicate_of(m, head, m.context());
  return search<matches_with_origin>(m, predicate, head, {body, origin});
}

bool retract(Machine& m, Cell term) {
  const ClauseParts parts = split_clause(m, term, m.context());
  return search<matches_and_erases>(m, predicate_to_change(m, parts.predicate), parts.head,
                                    {parts.body});
}

bool retractall(Machine& m, Cell head) {
  Predicate& predicate = predicate_to_change(m, predicate_of(m, head, m.context()));
  if (!predicate.is_dynamic) make_dynamic(m.world.database, predicate);
  if (!predicate.table) return true;
  const Cell* args = args_of(head).data();
  ClauseTable::Cursor cursor = predicate.table->find(args, m.world.database.generation());
  std::size_t steps = 0;
  while (Clause* clause = cursor.take(args)) {
    m.tick(++steps);
    Cell* const top = m.top;
    const bool unifies = [&] {
      const Store::Trial trial(m);
      return static_cast<bool>(unify_clause(m, *clause, args));
    }();
    m.top = top;
    if (unifies) erase(m, *clause);
  }
  return true;
}

bool abolish(Machine& m, Cell indicator) {
  Predicate& predicate = predicate_of_indicator(m, indicator, m.context());
  if (m.world.iso || predicate.module->is_library || !predicate.is_defined)
    predicate_to_change(m, predicate);
  if (!predicate.module->is_library) m.world.database.undefine(predicate);
  m.request_poll();
  return true;
}

bool abolish_named(Machine& m, Cell name, Cell arity) {
  return abolish(m, m.make(atoms::slash, {name, arity}));
}

/// Visits the items of a sequence or a list of them.
template <class Visit>
void for_each_declared(Machine& m, Cell items, Visit visit) {
  if (is_cyclic(m, items)) throw type_error(atoms::acyclic_term, items);
  std::vector<std::pair<Cell, Module*>> pending = {{items, &m.context()}};
  for (std::size_t steps = 1; !pending.empty(); ++steps) {
    m.tick(steps);
    auto [item, module] = pending.back();
    pending.pop_back();
    item = m.strip_module(item, module);
    if (item.is_list() || has_functor(item, atoms::comma, 2)) {
      pending.insert(pending.end(), {{arg_of(item, 1), module}, {arg_of(item, 0), module}});
    } else if (item != atoms::nil) {
      visit(item, *module);
    }
  }
}

/// Readies a predicate for a declaration. One that is to be shared keeps another source's clauses.
void open_for_declaration(Machine& m, Predicate& predicate, bool shares) {
  Interpreter& engine = interpreter(m);
  const bool in_library = engine.loading != nullptr && engine.loading->settings.is_library;
  if (!in_library && is_protected(engine, predicate)) throw static_procedure_error(m, predicate);
  if (engine.loading != nullptr) engine.loading->claim(predicate, shares);
}

bool declare_dynamic(Machine& m, Cell indicators) {
  for_each_declared(m, indicators, [&](Cell indicator, Module& module) {
    Predicate& predicate = predicate_of_indicator(m, indicator, module);
    if (m.world.iso && predicate.table && !predicate.is_dynamic)
      throw static_procedure_error(m, predicate);
    open_for_declaration(m, predicate, true);
    make_dynamic(m.world.database, predicate);
  });
  return true;
}

template <bool Predicate::* Property>
bool declare(Machine& m, Cell indicators) {
  for_each_declared(m, indicators, [&](Cell indicator, Module& module) {
    Predicate& predicate = predicate_of_indicator(m, indicator, module);
    open_for_declaration(m, predicate, Property == &Predicate::is_multifile);
    m.world.database.define(predicate);
    predicate.*Property = true;
  });
  return true;
}

bool declare_meta(Machine& m, Cell heads) {
  for_each_declared(m, heads, [&](Cell head, Module& module) {
    Predicate& predicate = predicate_of(m, head, module);
    open_for_declaration(m, predicate, false);
    if (predicate.is_defined && !module.is_library) m.world.database.forget_links();
    predicate.meta_arguments = 0;
    for (std::size_t n = 0; n < std::min<std::size_t>(predicate.arity(), 32); ++n) {
      const Cell mode = arg_of(head, n);
      if (mode.is_small() || mode == atoms::colon || mode == atoms::caret || mode == atoms::slash2)
        predicate.meta_arguments |= 1U << n;
    }
  });
  return true;
}

/// Module:Name/Arity for what programs have defined or imported. A name with a `$` must be asked
/// for.
bool list_predicates(Machine& m, Cell name, Cell arity, Cell list) {
  std::vector<Cell> found;
  const auto consider = [&](const Predicate& predicate) {
    if (predicate.module->is_library || !(predicate.is_defined || predicate.imported != nullptr))
      return;
    if (name.is_ref() ? m.symbols.text(predicate.functor).starts_with('$')
                      : predicate.functor.name() != name)
      return;
    found.push_back(
        m.make(atoms::colon, {predicate.module->name, m.make_indicator(predicate.functor)}));
  };
  if (name.is_atom() && arity.is_small() &&
      static_cast<std::size_t>(arity.small_value()) <= max_procedure_arity) {
    for (const auto& module : m.world.database.modules()) {
      if (Predicate** known = module->predicates.find(Cell::functor(name, need_natural(m, arity))))
        consider(**known);
    }
  } else {
    m.spend(m.world.database.predicates().size());
    for (const auto& predicate : m.world.database.predicates()) consider(*predicate);
  }
  return m.unify(list, m.make_list(found));
}

/// The module that defines a head, and its properties. Fails if nothing does.
bool describe(Machine& m, Cell head, Cell module, Cell list) {
  const Predicate* predicate = definition_of(m, predicate_of(m, head, m.context()));
  if (predicate == nullptr) return false;
  std::vector<Cell> found;
  const auto add = [&](bool holds, std::string_view name, std::initializer_list<Cell> args = {}) {
    if (holds) found.push_back(m.make(m.symbols.atom(name), args));
  };
  const bool is_system = !predicate->is_defined || predicate->module->is_library;
  const std::string& file = interpreter(m).sources[predicate->source].name;
  add(is_system, "built_in");
  add(true, predicate->is_dynamic ? "dynamic" : "static");
  add(true, "defined");
  add(true, "visible");
  add(predicate->is_multifile, "multifile");
  add(predicate->is_discontiguous, "discontiguous");
  add(!is_system && std::ranges::count(predicate->module->exports, predicate->functor) > 0,
      "exported");
  add(!is_system, "number_of_clauses",
      {Cell::small(predicate->table ? predicate->table->live_count() : 0)});
  add(!is_system && !file.empty(), "file", {m.symbols.atom(utf8::repaired(file))});
  add(predicate->meta_arguments != 0, "$meta", {Cell::small(predicate->meta_arguments)});
  return m.unify(module, predicate->is_defined ? predicate->module->name : atoms::system) &&
         m.unify(list, m.make_list(found));
}

/// Name/Arity for every built-in and every export of the library.
bool list_system_predicates(Machine& m, Cell list) {
  std::vector<Cell> found;
  const auto add = [&](std::string_view name, std::size_t arity) {
    found.push_back(m.make_indicator(Cell::functor(m.symbols.atom(name), arity)));
  };
  for (const Builtin* builtin : interpreter(m).builtins.all()) add(builtin->name, builtin->arity);
  for (const LibraryExport& entry : library_exports()) add(entry.name, entry.arity);
  return m.unify(list, m.make_list(found));
}

/// The instructions of each clause of a predicate, as strings.
bool list_instructions(Machine& m, Cell head, Cell list) {
  const Predicate& predicate = predicate_of(m, head, m.context());
  std::vector<Cell> listings;
  if (predicate.table) {
    predicate.table->for_each([&](const Clause& clause) {
      listings.push_back(m.symbols.string(list_code(m.symbols, *m.world.compile(m, clause))));
    });
  }
  return m.unify(list, m.make_list(listings));
}

constexpr std::array table = {
    simple<assert_clause<true>>("asserta"),
    simple<assert_clause<false>>("assertz"),
    simple<assert_clause<false>>("assert"),
    control<retract>("retract"),
    simple<retractall>("retractall"),
    control<abolish>("abolish"),
    control<abolish_named>("abolish"),
    control<clause>("clause"),
    control<clause_with_origin>("$clause"),
    control<declare_dynamic>("dynamic"),
    control<declare<&Predicate::is_discontiguous>>("discontiguous"),
    control<declare<&Predicate::is_multifile>>("multifile"),
    control<declare_meta>("meta_predicate"),
    simple<list_predicates>("$predicates"),
    control<describe>("$describe"),
    simple<list_system_predicates>("$system_predicates"),
    control<list_instructions>("$instructions"),
};

}  // namespace

Builtins database_builtins() { return table; }

}  // namespace mgu::core
