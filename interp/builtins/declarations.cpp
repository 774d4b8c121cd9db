// dynamic/1 and the other declarations of predicates (ISO 7.4.2).
#include "interp/builtins/arguments.hpp"
#include "interp/load/loader.hpp"
#include "runtime/term/walk.hpp"

namespace mgu::core {
namespace {

/// Visits the items of a sequence or a list of them.
template <class Visit>
void for_each_declared(Call call, Cell items, Visit visit) {
  if (is_cyclic(call.heap(), items)) throw type_error(atoms::acyclic_term, items);
  WorkTable<std::pair<Cell, Module*>> pending(1, {items, &call.module()}, call.account());
  for (std::size_t steps = 1; !pending.empty(); ++steps) {
    call.tick(steps);
    auto [item, module] = pending.back();
    pending.pop_back();
    item = call.strip_module(item, module);
    if (item.is_list() || has_functor(item, atoms::comma, 2)) {
      pending.insert(pending.end(), {{arg_of(item, 1), module}, {arg_of(item, 0), module}});
    } else if (item != atoms::nil) {
      visit(item, *module);
    }
  }
}

/// Readies a predicate for a declaration. One that is to be shared keeps another source's clauses.
void open_for_declaration(Call call, Predicate& predicate, bool shares) {
  Interpreter& engine = call.engine();
  const bool in_library = engine.loading() != nullptr && engine.loading()->settings.is_library;
  if (!in_library && Resolver(engine).is_protected(predicate))
    throw static_procedure_error(call.heap(), predicate);
  call.database().note_change(predicate);
  if (engine.loading() != nullptr) engine.loading()->claim(predicate, shares);
}

/// `Indicators as Options` is left to dynamic/2, which a part defines.
bool declare_dynamic(Control call, Cell indicators) {
  const bool is_thread_local = call.text(call.predicate().functor) == "thread_local";
  Cell later = atoms::true_;
  for_each_declared(call, indicators, [&](Cell indicator, Module& module) {
    if (!call.is_iso() && has_functor(indicator, call.atom("as"), 2)) {
      const Cell inner = call.make(atoms::colon, {module.name, arg_of(indicator, 0)});
      const Cell goal = call.make(hooks::dynamic_with_options.name, {inner, arg_of(indicator, 1)});
      later = call.make(atoms::comma, {goal, later});
      return;
    }
    Predicate& predicate = predicate_of_indicator(call.engine(), call.heap(), indicator, module);
    if (call.is_iso() && predicate.has_tables() && !predicate.is_dynamic)
      throw static_procedure_error(call.heap(), predicate);
    open_for_declaration(call, predicate, true);
    make_dynamic(call.database(), predicate);
    if (is_thread_local) predicate.is_thread_local = true;
  });
  return later == atoms::true_ || call.solve(later, call.database().system());
}

template <bool Declarations::* Property>
bool declare(Control call, Cell indicators) {
  for_each_declared(call, indicators, [&](Cell indicator, Module& module) {
    Predicate& predicate = predicate_of_indicator(call.engine(), call.heap(), indicator, module);
    open_for_declaration(call, predicate, Property == &Predicate::is_multifile);
    call.database().define(predicate);
    predicate.*Property = true;
  });
  return true;
}

/// As Predicate keeps a mode. Whatever is no mode stands for data.
char mode_character(Call call, Cell mode) {
  if (mode.is_small()) {
    const std::int64_t extra = mode.small_value();
    return extra >= 0 && extra <= 9 ? static_cast<char>('0' + extra) : ':';
  }
  if (mode == atoms::slash2) return '/';
  const std::string_view text = mode.is_atom() ? call.text(mode) : "";
  return text.size() == 1 && text.find_first_of(":^+-*@") == 0 ? text[0] : '?';
}

bool declare_meta(Control call, Cell heads) {
  for_each_declared(call, heads, [&](Cell head, Module& module) {
    Predicate& predicate = predicate_of(call.engine(), call.heap(), head, module);
    open_for_declaration(call, predicate, false);
    if (predicate.is_defined && !module.is_library) call.database().forget_links();
    predicate.meta_modes.clear();
    for (const Cell mode : args_of(head)) predicate.meta_modes += mode_character(call, deref(mode));
    if (predicate.meta_modes.find(':') != std::string::npos)
      qualify_own_calls(call.database(), predicate);
  });
  return true;
}

constexpr std::array table = {
    builtin<declare_dynamic>("dynamic"),
    builtin<declare_dynamic>("thread_local"),
    builtin<declare<&Predicate::is_discontiguous>>("discontiguous"),
    builtin<declare<&Predicate::is_multifile>>("multifile"),
    builtin<declare_meta>("meta_predicate"),
};

}  // namespace

Builtins declaration_builtins() { return table; }

}  // namespace mgu::core
