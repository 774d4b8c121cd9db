// A host predicate is a built-in of the module `$host`, which `user` imports.
#include "interp/api/host_predicates.hpp"

#include <charconv>

#include "interp/load/definitions.hpp"

namespace mgu::detail {
namespace {

using core::Cell;
using core::Machine;

/// Runs the host's code. A limit that it met in a query of its own still holds, even if it caught
/// that.
template <class Step>
bool call_host(Machine& machine, Boundary& boundary, Step step) {
  auto& engine = static_cast<EngineState&>(machine.world);
  bool succeeded = false;
  try {
    succeeded = step();
  } catch (...) {
    engine.rethrow_for_engine(&boundary);
  }
  engine.check_budgets();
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
                Boundary& boundary) {
  Solutions& solutions = *static_cast<OpenRange&>(*resource).solutions;
  return call_host(machine, boundary, [&] {
    if (!solutions.advance()) return false;
    machine.push_retry(retry, {args, machine.current->arity() + 1});
    machine.watch(std::move(resource));
    return solutions.unify({boundary, reinterpret_cast<const Word*>(args)});
  });
}

bool retry(Machine& machine, Cell* args) {
  std::unique_ptr<core::Resource> resource = machine.unwatch();
  Boundary boundary(machine);
  Cell cells = deref(args[machine.current->arity()]);
  for (const Term& variable : static_cast<OpenRange&>(*resource).variables)
    boundary.relate(variable, arg_of(std::exchange(cells, arg_of(cells, 1)), 0));
  return offer_next(machine, std::move(resource), args, boundary);
}

bool enter_host(Machine& machine, Cell* args) {
  const HostPredicate* host =
      static_cast<const HostBuiltin&>(*machine.current->definition->builtin).predicate.get();
  Boundary boundary(machine);
  const Call call{boundary, reinterpret_cast<const Word*>(args)};
  if (host->once) return call_host(machine, boundary, [&] { return host->once(call); });

  auto range = std::make_unique<OpenRange>();
  call_host(machine, boundary, [&] { return (range->solutions = host->each(call)) != nullptr; });
  std::vector<Cell> cells;
  for (const auto& [variable, cell] : boundary.variables()) {
    range->variables.push_back(variable);
    cells.push_back(cell);
  }
  args[host->arity] = machine.make_list(cells);
  return offer_next(machine, std::move(range), args, boundary);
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

  core::Database& database = engine.database;
  const Cell functor = Cell::functor(engine.symbols.atom(indicator.substr(0, slash)), arity);
  if (is_iso_predicate(engine.symbols, functor))
    throw Misuse(quoted + " is part of ISO Prolog, and cannot be redefined");
  core::Predicate& local = database.predicate(database.user(), functor);
  if (local.table && local.table->live_count() > 0) throw Misuse(quoted + " already has clauses");
  core::Predicate& own = database.predicate(database.module(engine.symbols.atom("$host")), functor);
  auto fresh = std::make_unique<HostPredicate>(std::move(predicate));
  if (own.builtin == nullptr) {
    own.builtin = &engine.host_builtins.emplace_back(HostBuiltin{
        {engine.symbols.text(functor), arity, enter_host, core::Builtin::control}, nullptr});
  }
  auto& builtin = const_cast<HostBuiltin&>(static_cast<const HostBuiltin&>(*own.builtin));
  engine.replaced.push_back(std::move(builtin.predicate));
  builtin.predicate = std::move(fresh);
  if (engine.running() == nullptr) engine.replaced.clear();
  if (local.is_defined) database.undefine(local);
  import_predicate(database, database.user(), own);
}

}  // namespace mgu::detail
