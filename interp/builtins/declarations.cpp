// dynamic/1 and the other declarations of predicates (ISO 7.4.2).
#include "interp/builtins/arguments.hpp"
#include "interp/load/loader.hpp"
#include "runtime/term/walk.hpp"

namespace mgu::core {
namespace {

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

constexpr std::array table = {
    control<declare_dynamic>("dynamic"),
    control<declare<&Predicate::is_discontiguous>>("discontiguous"),
    control<declare<&Predicate::is_multifile>>("multifile"),
    control<declare_meta>("meta_predicate"),
};

}  // namespace

Builtins declaration_builtins() { return table; }

}  // namespace mgu::core
