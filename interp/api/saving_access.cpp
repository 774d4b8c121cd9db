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
/// or a space stands for all that start with it.
constexpr auto scratch_names =
    std::to_array<std::string_view>({"$explain_", "$lap_", "$sequence", "$source "});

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
  for (const Predicate* predicate : engine.database().predicates()) {
    if (!predicate->is_dynamic) continue;
    if (predicate->module->is_library ? library_state_of(symbols, *predicate) != nullptr
                                      : !belongs_to_loading(symbols.text(predicate->functor)))
      found.push_back(&engine.database().predicate(*predicate->module, predicate->functor));
  }
  std::ranges::sort(found, {}, [&](const Predicate* predicate) {
    return std::tuple(predicate->module->is_library, symbols.text(predicate->module->name),
                      symbols.text(predicate->functor), predicate->arity());
  });
  return found;
}

bool is_scratch(const core::Symbols& symbols, Cell name) {
  return name.is_atom() && std::ranges::any_of(scratch_names, [&](std::string_view scratch) {
           return scratch.ends_with('_') || scratch.ends_with(' ')
                      ? symbols.text(name).starts_with(scratch)
                      : symbols.text(name) == scratch;
         });
}

bool may_restore(core::Interpreter& engine, Cell module, Cell functor) {
  if (module == core::atoms::system || engine.symbols().text(module).starts_with('$') ||
      belongs_to_loading(engine.symbols().text(functor)))
    return false;
  core::Module* home = engine.database().find_module(module);
  if (home != nullptr && engine.database().find_predicate(*home, functor) != nullptr) {
    const Predicate& meant = predicate_to_restore(engine, module, functor);
    if (meant.is_defined || meant.module != home || meant.functor != functor)
      return meant.is_dynamic && !meant.module->is_library;
  }
  return !core::Resolver(engine).is_iso_predicate(functor);
}

Predicate& predicate_to_restore(core::Interpreter& engine, Cell module, Cell functor) {
  core::Database& database = engine.database();
  return core::Resolver(engine).follow_imports(
      database.predicate(database.module(module), functor));
}

core::WorkTable<Global> saved_globals(core::Interpreter& engine) {
  const core::Symbols& symbols = engine.symbols();
  core::WorkTable<Global> found(engine.account());
  const core::NamedTerms& globals = engine.program().globals;
  for (const Cell name : globals.names()) {
    if (!is_scratch(symbols, name)) found.push_back({name, *globals.find(name)});
  }
  std::ranges::sort(found, {}, [&](const Global& global) { return symbols.text(global.name); });
  return found;
}

core::NamedTerms scratch_globals(const core::Program& program) {
  core::NamedTerms kept = program.globals.unchanged();
  for (const Cell name : kept.names()) kept.erase(name);
  for (const Cell name : program.globals.names()) {
    if (is_scratch(program.symbols, name))
      kept.set(name, core::Block(*program.globals.find(name), kept.account()));
  }
  return kept;
}

}  // namespace mgu::detail::saving
