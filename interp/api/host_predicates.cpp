// A host predicate is a built-in of a module `$host:M`, which the module M imports.
#include "interp/api/host_predicates.hpp"

#include <charconv>

#include "interp/load/definitions.hpp"
#include "interp/syntax/characters.hpp"
#include "runtime/term/utf8.hpp"

namespace mgu::detail {
namespace {

using core::Cell;
using core::Machine;

struct HostBuiltin : core::Builtin {
  std::unique_ptr<HostPredicate> predicate;
};

/// The host predicates of one engine.
struct HostPredicates : core::Extension {
  explicit HostPredicates(EngineState& owner) : engine(owner) {}

  EngineState& engine;
  std::deque<HostBuiltin> builtins;
  std::vector<std::unique_ptr<HostPredicate>> replaced;  // while they may have been running
};

Marshaller marshaller_for(Machine& machine) {
  Marshaller marshaller(machine.store());
  marshaller.engine = &machine.runtime().find_extension<HostPredicates>()->engine;
  return marshaller;
}

/// Runs the host's code. A limit that it met in a query of its own still holds, even if it caught
/// that.
template <class Step>
bool call_host(Marshaller& marshaller, Step step) {
  bool succeeded = false;
  try {
    const core::FloatingPointMode::ForHost hosts_own(marshaller.engine->floating_point);
    succeeded = step();
  } catch (...) {
    marshaller.engine->rethrow_for_engine(&marshaller);
  }
  marshaller.engine->runtime().check_budgets();
  return succeeded;
}

/// A call's range, and the Terms of the variables in its arguments.
struct OpenRange : core::Resource {
  std::unique_ptr<Solutions> solutions;
  std::vector<Term> variables;
};

bool retry(Machine& machine, Cell* args);

/// After the arguments comes the list of their variables.
bool offer_next(Machine& machine, std::unique_ptr<core::Resource> resource, Cell* args,
                Marshaller& marshaller) {
  Solutions& solutions = *static_cast<OpenRange&>(*resource).solutions;
  return call_host(marshaller, [&] {
    if (!solutions.advance()) return false;
    machine.push_retry(retry, {args, machine.callee()->arity() + 1});
    machine.watch(std::move(resource));
    return solutions.unify({marshaller, reinterpret_cast<const Word*>(args)});
  });
}

bool retry(Machine& machine, Cell* args) {
  std::unique_ptr<core::Resource> resource = machine.unwatch();
  Marshaller marshaller = marshaller_for(machine);
  Cell cells = deref(args[machine.callee()->arity()]);
  for (const Term& variable : static_cast<OpenRange&>(*resource).variables)
    marshaller.relate(variable, arg_of(std::exchange(cells, arg_of(cells, 1)), 0));
  return offer_next(machine, std::move(resource), args, marshaller);
}

/// A name may be an operator such as `:` or `=:=`, so only a word before a colon is a module.
std::pair<std::string_view, std::string_view> split_module(std::string_view name) {
  const std::size_t colon = name.find(':');
  const bool has_module = colon != std::string_view::npos && colon > 0 && colon + 1 < name.size() &&
                          core::is_alphanumeric(core::utf8::first(name));
  if (!has_module) return {"user", name};
  return {name.substr(0, colon), name.substr(colon + 1)};
}

bool enter_host(Machine& machine, Cell* args) {
  const HostPredicate* host =
      static_cast<const HostBuiltin&>(*machine.callee()->definition->builtin).predicate.get();
  Marshaller marshaller = marshaller_for(machine);
  const Call call{marshaller, reinterpret_cast<const Word*>(args)};
  if (host->once) return call_host(marshaller, [&] { return host->once(call); });

  auto range = std::make_unique<OpenRange>();
  call_host(marshaller, [&] { return (range->solutions = host->each(call)) != nullptr; });
  std::vector<Cell> cells;
  for (const auto& [variable, cell] : marshaller.variables()) {
    range->variables.push_back(variable);
    cells.push_back(cell);
  }
  args[host->arity] = machine.heap().make_list(cells);
  return offer_next(machine, std::move(range), args, marshaller);
}

}  // namespace

void define_host_predicate(EngineState& engine, std::string_view indicator,
                           HostPredicate predicate) {
  need_utf8(indicator);
  const std::string quoted = '`' + std::string(indicator) + '`';
  const std::size_t slash = indicator.rfind('/');
  const char* end = indicator.data() + indicator.size();
  std::size_t arity = 0;
  if (slash == std::string_view::npos || slash + 1 == indicator.size() ||
      std::from_chars(&indicator[slash + 1], end, arity).ptr != end) {
    throw Misuse(quoted + " is not of the form name/arity");
  }
  if (arity != predicate.arity)
    throw Misuse(quoted + " is given a function whose parameters and results make " +
                 std::to_string(predicate.arity));

  core::Resolver resolver(engine.interpreter());
  core::Database& database = engine.database();
  const auto [module_name, name] = split_module(indicator.substr(0, slash));
  core::Module& module = database.module(engine.symbols().atom(module_name));
  if (module.is_library) throw Misuse(quoted + " is in a module of the library");
  const Cell functor = Cell::functor(engine.symbols().atom(name), arity);
  if (resolver.is_iso_predicate(functor))
    throw Misuse(quoted + " is part of ISO Prolog, and cannot be redefined");
  core::Predicate& local = database.predicate(module, functor);
  if (local.table && local.table->live_count() > 0) throw Misuse(quoted + " already has clauses");
  core::Predicate& own = database.predicate(
      database.module(engine.symbols().atom("$host:" + std::string(module_name))), functor);
  auto fresh = std::make_unique<HostPredicate>(std::move(predicate));
  auto* known = engine.runtime().find_extension<HostPredicates>();
  HostPredicates& hosts =
      known != nullptr ? *known
                       : engine.runtime().add_extension(std::make_unique<HostPredicates>(engine));
  if (own.builtin == nullptr) {
    own.builtin = &hosts.builtins.emplace_back(
        HostBuiltin{{engine.symbols().text(functor), enter_host, static_cast<std::uint32_t>(arity),
                     core::Builtin::control},
                    nullptr});
  }
  auto& builtin = const_cast<HostBuiltin&>(static_cast<const HostBuiltin&>(*own.builtin));
  hosts.replaced.push_back(std::move(builtin.predicate));
  builtin.predicate = std::move(fresh);
  if (engine.runtime().running() == nullptr) hosts.replaced.clear();
  if (local.is_defined) database.undefine(local);
  resolver.import(local, own);
}

}  // namespace mgu::detail
