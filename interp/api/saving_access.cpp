#include "interp/api/saving_access.hpp"

#include "interp/load/resolver.hpp"

namespace mgu::detail::saving {
namespace {

using core::Cell;
using core::Predicate;

/// The names and arities in the first two columns are part of the format.
constexpr auto library_states = std::to_array<LibraryState>({
    {"flag", 2, "$globals", "flag_value", {"flag", 3}},
    {"gensym", 2, "$globals", "last_number", {"gensym", 2}},
    {"record", 3, "$globals", "record", {"recorded", 3}},
    {"debug_topic", 1, "$messages", "topic", {"debug", 1}},
});

/// A program may have names with a `$` too, so the library's are listed. One that ends in `_`
/// stands for all that start with it.
constexpr auto scratch_names = std::to_array<std::string_view>(
    {"$ending_", "$failures", "$failures_left", "$lap_", "$sequence", "$steps_left_", "$trace_mode",
     "$tracing", "$tree_node", "$tree_size"});

/// Loading asserts these in the program's modules, for initialization/2 and begin_tests/1.
bool belongs_to_loading(std::string_view name) {
  return name == "$main" || name == "$final_expansion";
}

}  // namespace

const LibraryState* find_library_state(std::string_view name, std::size_t arity) {
  const auto* found = std::ranges::find(library_states, name, &LibraryState::name);
  return found != library_states.end() && found->arity == arity ? found : nullptr;
}

const LibraryState* library_state_of(const core::Symbols& symbols, const Predicate& predicate) {
  for (const LibraryState& state : library_states) {
    if (state.module == symbols.text(predicate.module->name) &&
        state.predicate == symbols.text(predicate.functor) && state.arity == predicate.arity())
      return &state;
  }
  return nullptr;
}

Predicate& load_library_state(core::Interpreter& engine, const LibraryState& state) {
  core::Database& database = engine.database();
  core::Symbols& symbols = engine.symbols();
  const Cell exported = symbols.pin(symbols.atom(state.exported.name));
  const Predicate* loaded = engine.definition_of(
      database.predicate(database.system(), Cell::functor(exported, state.exported.arity)));
  if (loaded == nullptr) throw core::OutOfMemory();  // a file of lib/ has no faults of its own
  return database.predicate(*loaded->module,
                            Cell::functor(symbols.atom(state.predicate), state.arity));
}

core::WorkTable<Predicate*> saved_predicates(core::Interpreter& engine) {
  const core::Symbols& symbols = engine.symbols();
  core::WorkTable<Predicate*> found(engine.account());
  for (const auto& predicate : engine.database().predicates()) {
    if (!predicate->is_dynamic) continue;
    if (predicate->module->is_library ? library_state_of(symbols, *predicate) != nullptr
                                      : !belongs_to_loading(symbols.text(predicate->functor)))
      found.push_back(&*predicate);
  }
  std::ranges::sort(found, {}, [&](const Predicate* predicate) {
    return std::tuple(predicate->module->is_library, symbols.text(predicate->module->name),
                      symbols.text(predicate->functor), predicate->arity());
  });
  return found;
}

void for_each_clause(const Predicate& predicate, const std::function<void(core::Clause&)>& visit) {
  if (predicate.table) predicate.table->for_each(std::cref(visit));
}

bool is_scratch(const core::Symbols& symbols, Cell name) {
  return name.is_atom() && std::ranges::any_of(scratch_names, [&](std::string_view scratch) {
           return scratch.ends_with('_') ? symbols.text(name).starts_with(scratch)
                                         : symbols.text(name) == scratch;
         });
}

bool may_restore(core::Interpreter& engine, Cell module, Cell functor) {
  if (module == core::atoms::system || engine.symbols().text(module).starts_with('$') ||
      belongs_to_loading(engine.symbols().text(functor)))
    return false;
  core::Module* home = engine.database().find_module(module);
  Predicate** known = home != nullptr ? home->predicates.find(functor) : nullptr;
  if (known != nullptr) {
    const Predicate& meant = core::Resolver::follow_imports(**known);
    if (meant.is_defined || &meant != *known) return meant.is_dynamic && !meant.module->is_library;
  }
  return !core::Resolver(engine).is_iso_predicate(functor);
}

Predicate& predicate_to_restore(core::Database& database, Cell module, Cell functor) {
  return core::Resolver::follow_imports(database.predicate(database.module(module), functor));
}

core::WorkTable<Global> saved_globals(core::Interpreter& engine) {
  const core::Symbols& symbols = engine.symbols();
  core::WorkTable<Global> found(engine.account());
  for (const auto& [bits, value] : engine.program().globals) {
    if (const Cell name = Cell::from_bits(bits); !is_scratch(symbols, name))
      found.push_back({name, value});
  }
  std::ranges::sort(found, {}, [&](const Global& global) { return symbols.text(global.name); });
  return found;
}

void replace_globals(core::Program& program, core::NamedTerms globals) {
  std::erase_if(program.globals, [&](const auto& global) {
    return !is_scratch(program.symbols, Cell::from_bits(global.first));
  });
  program.globals.merge(globals);
}

}  // namespace mgu::detail::saving
