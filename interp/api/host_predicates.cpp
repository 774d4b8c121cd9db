// A host predicate is a built-in of a module `$host:M`, which the module M imports.
#include "interp/api/host_predicates.hpp"

#include <boost/container/small_vector.hpp>
#include <deque>

#include "interp/api/conversion_errors.hpp"
#include "interp/api/host_modes.hpp"
#include "interp/load/definitions.hpp"

namespace mgu::detail {
namespace {

using core::Cell;
using core::Machine;

struct HostBuiltin : core::Builtin {
  std::shared_ptr<const HostDefinition> definition;
};

/// The host predicates that were defined in one engine, and not in its image.
struct HostPredicates : core::Extension {
  std::deque<HostBuiltin> builtins;
  std::vector<std::shared_ptr<const HostDefinition>> replaced;  // while they may have been running
};

inline Marshaller marshaller_for(Machine& machine) {
  Marshaller marshaller(machine.store());
  marshaller.engine = static_cast<EngineState*>(core::Interpreter::of(machine).host_state());
  return marshaller;
}

/// An error that names a field has its context, so the predicate is added to that here.
[[noreturn, gnu::noinline]] void rethrow_in_predicate(const FieldError& error,
                                                      Marshaller& marshaller) {
  try {
    const Cell functor = marshaller.engine->runtime().running()->callee()->functor;
    throw error.in_predicate(term("/", marshaller.heap().symbols.text(functor), functor.arity()));
  } catch (...) {
    marshaller.engine->rethrow_for_engine(&marshaller);
  }
}

/// Runs the host's code. A limit that it met in a query of its own still holds, even if it caught
/// that.
template <class Step>
inline bool call_host(Marshaller& marshaller, Step step) {
  bool succeeded = false;
  try {
    const core::FloatingPointMode::ForHost hosts_own(marshaller.engine->floating_point);
    succeeded = step();
  } catch (const FieldError& error) {
    rethrow_in_predicate(error, marshaller);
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

/// Moves the inputs to the front. A choice point saves them so, and a retry needs no mode.
[[gnu::noinline]] void reorder(Cell* args, std::span<const std::size_t> order) {
  const boost::container::small_vector<Cell, 16> given(args, args + order.size());
  for (const std::size_t position : order) *args++ = given[position];
}

bool enter_host(Machine& machine, Cell* args) {
  const core::Predicate& own = machine.runtime().database().as_seen(*machine.callee()->definition);
  const auto& builtin = static_cast<const HostBuiltin&>(*own.builtin);
  const HostMode* mode = builtin.definition->mode_for(args);
  if (mode == nullptr) throw core::instantiation_error();
  if (!mode->is_in_order) reorder(args, mode->order);
  const HostPredicate* host = mode->function.get();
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

// A machine pauses only at a call, when it polls and finds its slice spent. So this spends the
// slice, and has the host predicate end by calling true/0.
void pause_after_call(Marshaller& marshaller) {
  EngineState& engine = *marshaller.engine;
  Machine& machine = *engine.runtime().running();
  if (engine.stepped.machine != &machine) return;
  core::Database& database = engine.database();
  machine.enter(database.predicate(database.system(), Cell::functor(core::atoms::true_, 0)));
  engine.stepped.slice->last_inference = 0;
  machine.heap().fuel.request_poll();
}

std::shared_ptr<const void> adopt_host_predicates(core::Database& image) {
  auto builtins = std::make_shared<std::deque<HostBuiltin>>();
  for (std::size_t n = 0; core::Predicate* predicate = image.own_predicate_at(n); ++n) {
    if (predicate->builtin != nullptr && predicate->builtin->foreign == enter_host)
      predicate->builtin =
          &builtins->emplace_back(static_cast<const HostBuiltin&>(*predicate->builtin));
  }
  return builtins;
}

void define_host_predicate(EngineState& engine, std::string_view declaration,
                           HostPredicate function) {
  const std::size_t arity = function.arity;
  auto [module_name, name, mode] = read_declaration(declaration, std::move(function));
  const std::string quoted = '`' + std::string(declaration) + '`';

  core::Resolver resolver(engine.interpreter());
  core::Database& database = engine.database();
  core::Module& module = database.module(engine.symbols().atom(module_name));
  if (module.is_library) throw Misuse(quoted + " is in a module of the library");
  const Cell functor = Cell::functor(engine.symbols().atom(name), arity);
  if (resolver.is_iso_predicate(functor))
    throw Misuse(quoted + " is part of ISO Prolog, and cannot be redefined");
  core::Predicate& local = database.predicate(module, functor);
  if (local.clause_count() > 0) throw Misuse(quoted + " already has clauses");
  core::Predicate& own = database.predicate(
      database.module(engine.symbols().atom("$host:" + std::string(module_name))), functor);
  auto* known = engine.runtime().find_extension<HostPredicates>();
  HostPredicates& hosts = known != nullptr
                              ? *known
                              : engine.runtime().add_extension(std::make_unique<HostPredicates>());
  database.note_lasting_change();
  if (own.builtin == nullptr) {
    own.builtin = &hosts.builtins.emplace_back(HostBuiltin{
        {"host", enter_host, static_cast<std::uint32_t>(arity), core::Builtin::control}, nullptr});
  } else if (own.original != nullptr && own.builtin == own.original->builtin) {
    own.builtin = &hosts.builtins.emplace_back(static_cast<const HostBuiltin&>(*own.builtin));
  }
  auto& builtin = const_cast<HostBuiltin&>(static_cast<const HostBuiltin&>(*own.builtin));
  hosts.replaced.push_back(builtin.definition);
  builtin.definition =
      std::make_shared<const HostDefinition>(builtin.definition.get(), std::move(mode));
  if (engine.runtime().running() == nullptr) hosts.replaced.clear();
  if (local.is_defined) database.undefine(local);
  resolver.import(local, own);
}

}  // namespace mgu::detail
