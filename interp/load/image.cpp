#include "interp/load/image.hpp"

#include "runtime/machine/linker.hpp"

namespace mgu::core {
namespace {

/// Copies a program into a new engine. Symbols keep their indices, so blocks are copied as they
/// are.
class Copier {
 public:
  Copier(Program& from, Interpreter& to) : from_(from), to_(to.program()), account_(to.account()) {}

  void copy_all() {
    to_.symbols.copy_from(from_.symbols);
    to_.syntax = Syntax(to_.symbols, account_, &from_.syntax);
    static_cast<SimpleFlags&>(to_.flags) = from_.flags;
    to_.parts = from_.parts;
    copy_terms(from_.flags.stored, to_.flags.stored);
    copy_terms(from_.globals, to_.globals);
    for (Module* module : from_.database.modules())
      counterpart(module)->exports = from_.database.own(*module).exports;
    const WorkTable<const Predicate*> predicates = from_.database.predicates();
    for (const Predicate* predicate : predicates) counterpart(predicate);  // keeps their order
    for (const Predicate* predicate : predicates) copy_predicate(*predicate);
    for (std::size_t id = 1; id < from_.sources.size(); ++id) copy_source(from_.sources[id]);
  }

 private:
  Module* counterpart(const Module* module) {
    return module != nullptr ? &to_.database.module(module->name) : nullptr;
  }
  Predicate* counterpart(const Predicate* predicate) {
    if (predicate == nullptr || predicate->is_prepared_goal) return nullptr;
    return &to_.database.predicate(*counterpart(predicate->module), predicate->functor);
  }

  void copy_terms(const NamedTerms& from, NamedTerms& to) {
    for (const Cell name : from.names()) to.set(name, Block(*from.find(name), account_));
  }

  void copy_predicate(const Predicate& predicate) {
    Predicate* copy = counterpart(&predicate);
    if (copy == nullptr) return;
    static_cast<Declarations&>(*copy) = predicate;
    copy->imported = counterpart(predicate.imported);
    copy->definition = counterpart(predicate.definition);
    copy->builtin = predicate.builtin;
    predicate.for_each_clause([&](const Clause& clause) {
      to_.database.add_clause(*copy, clause.block(), clause.has_body, false, clause.origin);
    });
    if (!copy->table) return;
    if (predicate.shared_clauses) copy->table->copy_indexes(predicate.shared_clauses->table());
    if (predicate.table) copy->table->copy_indexes(*predicate.table);
  }

  void copy_source(const Source& source) {
    Source& copy = to_.sources.find_or_add(source.name, source.path) = source;
    copy.into = counterpart(source.into);
    copy.module = counterpart(source.module);
    copy.predicates.clear();
    for (const Predicate* predicate : source.predicates)
      copy.predicates.insert(counterpart(predicate));
  }

  Program& from_;
  Program& to_;
  Account& account_;
};

/// Linking finds what rules call. This adds what they may pass to findall/3 or maplist/3: the
/// library's predicates of any name that they hold.
void mention_likely_goals(Interpreter& image) {
  Database& database = image.database();
  CellMap<bool> names(image.account());
  for (const Predicate* predicate : database.predicates()) {
    if (predicate->module->is_library || !predicate->table || !predicate->table->has_rules())
      continue;
    predicate->for_each_clause([&](const Clause& clause) {
      for (const Cell cell : clause.has_body ? clause.block() : std::span<const Cell>()) {
        if (cell.is_atom() || cell.is_functor()) names[Cell::atom(cell.index())] = true;
      }
    });
  }
  for (const auto [name, arity] : image.program().parts.predicates()) {
    const Cell atom = image.symbols().atom(name);
    if (names.find(atom) != nullptr)
      database.predicate(database.system(), Cell::functor(atom, arity));
  }
  for (const Hook& hook : hooks::all) {
    if (hook.need == Hook::required) image.runtime().predicate_for(hook);
  }
}

/// Searches a large table as if a call had bound its first argument, so that the first request does
/// not wait for that index.
void index_first_argument(Interpreter& image, const Predicate& predicate) {
  if (predicate.arity() == 0 || predicate.clause_count() <= Selector::max_clauses) return;
  const Lease machine = image.runtime().lease();
  const Clause& sample = *predicate.table->clauses().front();
  if (sample.size > 1024) return;
  std::vector<Cell> args = {*load_block(machine->heap(), sample.block())};
  while (args.size() < predicate.arity()) args.push_back(machine->heap().new_var());
  predicate.table->find(args.data(), image.database().generation());
}

}  // namespace

std::unique_ptr<Interpreter> make_image(Interpreter& loader, const Part& core) {
  loader.runtime().note_shortage();
  loader.runtime().reclaim();
  // Nothing is refused, since the cap is never enforced. It only sizes the machines.
  const std::size_t memory = 4 * loader.account().used() + (std::size_t{256} << 20U);
  auto image = std::make_unique<Interpreter>(memory, core, loader.wording(), Interpreter::Host());
  Copier(loader.program(), *image).copy_all();
  Database& database = image->database();
  MachineFlags& flags = image->program().flags.machine;
  {
    const Scoped as_usual(flags.collect_always, false);
    mention_likely_goals(*image);
    for (std::size_t n = 0; Predicate* predicate = database.own_predicate_at(n); ++n) {
      image->symbols().pin(predicate->functor);
      link_ahead(*image->runtime().lease(), *predicate);
      index_first_argument(*image, *predicate);
    }
  }
  // A library is never loaded again, and an engine copies a source when it first looks at it.
  Sources& sources = image->program().sources;
  for (std::size_t id = 1; id < sources.size(); ++id) {
    if (sources[id].into == &database.system()) sources.to_change(id).predicates.clear();
  }
  loader.runtime().fill_image(image->runtime());
  image->symbols().pin_all();
  image->runtime().machines().drop_idle();
  database.freeze(take_detour);
  return image;
}

}  // namespace mgu::core
