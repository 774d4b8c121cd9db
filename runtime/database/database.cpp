#include "runtime/database/database.hpp"

#include <algorithm>

#include "runtime/term/fault.hpp"

namespace mgu::core {

[[gnu::cold]] Database::Database(Symbols& symbols, Account& account, Foreign link, Database* image)
    : graveyard(account),
      symbols_(symbols),
      account_(account),
      link_(link),
      generation_(image != nullptr ? image->generation_ : 0),
      modules_by_name_(account),
      image_(image),
      user_(&module(atoms::user)),
      system_(&module(atoms::system)),
      mirrors_(account) {}

[[gnu::cold]] Database::~Database() {
  for (const auto& predicate : predicates_) set_takes_detour(*predicate, false);
}

Module* Database::find_module(Cell name) {
  Module** known = image_ != nullptr ? image_->modules_by_name_.find(name) : nullptr;
  if (known == nullptr) known = modules_by_name_.find(name);
  return known != nullptr ? *known : nullptr;
}

Module& Database::module(Cell name) {
  Module* known = find_module(name);
  if (known == nullptr) return new_module(name);
  if (known->is_forgotten) known->is_forgotten = false;
  return *known;
}

[[gnu::cold]] Module& Database::new_module(Cell name) {
  modules_by_name_.make_room_for_one();
  account_.require(sizeof(Module));
  modules_.push_back(std::make_unique<Module>(account_, symbols_.pin(name)));
  account_.record(sizeof(Module));
  modules_.back()->is_library = name == atoms::system || symbols_.text(name).starts_with('$');
  return *(modules_by_name_[name] = modules_.back().get());
}

[[gnu::cold]] WorkTable<Module*> Database::modules() const {
  WorkTable<Module*> all(account_);
  for (const Database* layer : {static_cast<const Database*>(image_), this}) {
    if (layer == nullptr) continue;
    for (const auto& module : layer->modules_) {
      if (!module->is_twin && !module->is_forgotten) all.push_back(module.get());
    }
  }
  return all;
}

// The names that an engine adds are in the order of their first change, so that it is the same
// after a reset as in a new engine.
[[gnu::cold]] WorkTable<const Predicate*> Database::predicates() const {
  WorkTable<const Predicate*> all(account_);
  all.reserve(predicates_.size() + (image_ != nullptr ? image_->predicates_.size() : 0));
  const auto add_own = [&all](const Predicate* predicate) {
    if (predicate->original == nullptr) all.push_back(predicate);
  };
  if (image_ != nullptr) {
    for (const auto& shared : image_->predicates_) all.push_back(&as_seen(*shared));
    std::ranges::for_each(changed_, add_own);
  }
  for (const auto& predicate : predicates_) {
    if (image_ == nullptr || !predicate->is_noted) add_own(predicate.get());
  }
  return all;
}

const Predicate* Database::find_predicate(Module& module, Cell functor) {
  Predicate** known = module.predicates.find(functor);
  if (Module** twin =
          known == nullptr && module.is_shared ? modules_by_name_.find(module.name) : nullptr)
    known = (*twin)->predicates.find(functor);
  return known != nullptr ? &as_seen(**known) : nullptr;
}

/// For a name that the module itself lacks. Its twin may have it.
Predicate& Database::add_predicate(Module& module, Cell functor) {
  CellMap<Predicate*>& names = own(module).predicates;
  if (Predicate** known = module.is_shared ? names.find(functor) : nullptr) return **known;
  if (functor.arity() > max_procedure_arity) throw representation_error(atoms::max_procedure_arity);
  names.make_room_for_one();
  Predicate& predicate = new_predicate(module, functor);
  symbols_.note_dependant(sizeof(Predicate));
  return *(names[functor] = &predicate);
}

[[gnu::cold]] Predicate& Database::new_predicate(Module& module, Cell functor) {
  account_.require(sizeof(Predicate));
  make_room_for_one(predicates_);
  if (image_ != nullptr) changed_.reserve(predicates_.capacity());
  Predicate& predicate = *predicates_.emplace_back(std::make_unique<Predicate>());
  account_.record(sizeof(Predicate));
  predicate.functor = functor;
  predicate.module = &module;
  predicate.self_call = {instruction(Opcode::execute), Word{.predicate = &predicate}};
  predicate.set_stub(link_);
  predicate.is_noted = image_ == nullptr;
  return predicate;
}

void Database::unlink(Predicate& predicate) {
  const bool is_linked = predicate.entries[0] != predicate.stub.data() ||
                         predicate.stub[1].foreign != link_ || predicate.original != nullptr;
  if (is_linked && observer != nullptr) observer->predicate_unlinked(predicate);
  note_change(predicate);
  predicate.set_stub(link_);
  if (predicate.selector) {
    const std::size_t bytes = 1024 + predicate.selector->clauses().size() * 64;
    graveyard.retire(std::move(predicate.selector), bytes);
  }
}

[[gnu::cold]] void Database::forget_code(Predicate& predicate) {
  unlink(predicate);
  if (predicate.table)
    predicate.table->for_each([](Clause& clause) { clause.code_is_stale = true; });
  if (predicate.shared_clauses) predicate.shared_clauses->has_stale_code = true;
}

[[gnu::cold]] void Database::forget_links() {
  if (image_ != nullptr) forget_shared_code(nullptr);
  for (const auto& predicate : predicates_) {
    if (predicate->module->is_library) continue;
    predicate->reliance = 0;
    forget_code(*predicate);
  }
}

// In an engine with an image this makes mirrors, so it may throw. Then it can be run again.
[[gnu::cold]] void Database::note_new_meaning(Predicate& predicate) {
  if ((predicate.reliance & Predicate::everywhere) != 0) forget_links();
  if ((predicate.reliance & Predicate::inlined) != 0) {
    if (predicate.module->is_shared) forget_shared_code(predicate.module);
    own(*predicate.module).predicates.for_each_value([this](Predicate* own) { forget_code(*own); });
  }
  if ((predicate.reliance & Predicate::inherited) != 0) {
    for (Module* module : modules()) {
      const Predicate* same =
          module->is_library ? nullptr : find_predicate(*module, predicate.functor);
      if (same != nullptr && !same->is_defined) unlink(this->predicate(*module, predicate.functor));
    }
  }
  predicate.reliance = 0;
}

void Database::define(Predicate& predicate) {
  note_change(predicate);
  if (predicate.is_defined) return;
  note_new_meaning(predicate);
  predicate.is_defined = true;
  predicate.imported = nullptr;
  unlink(predicate);
}

[[gnu::cold]] void Database::undefine(Predicate& predicate) {
  // Code may now be compiled for the system's predicate of this name.
  if (predicate.original != nullptr && predicate.original->is_defined) note_lasting_change();
  erase_shared_clauses(predicate);
  if (predicate.table) {
    ++generation_;
    std::size_t bytes = sizeof(ClauseTable) + predicate.table->erased_bytes();
    predicate.table->for_each([&](Clause& clause) {
      clause.died = generation_;
      bytes += clause.bytes();
    });
    predicate.table->note_replaced();
    graveyard.retire(std::move(predicate.table), bytes);
  }
  predicate.is_defined = predicate.is_dynamic = false;
  predicate.is_discontiguous = predicate.is_multifile = false;
  predicate.is_thread_local = false;
  predicate.meta_modes.clear();
  predicate.qualifies_own_calls = false;
  predicate.source = 0;
  unlink(predicate);
  announce(predicate);
  predicate.wrapper = nullptr;
}

Clause& Database::add_clause(Predicate& predicate, std::span<const Cell> block, bool has_body,
                             bool at_front, Origin origin) {
  note_change(predicate);
  if (!predicate.is_defined) note_new_meaning(predicate);  // first, since it may throw
  if (!predicate.table)
    predicate.table = std::make_unique<ClauseTable>(account_, graveyard, predicate.arity());
  auto* clause = new (account_.allocate(sizeof(Clause) + block.size_bytes())) Clause;
  std::ranges::copy(block, reinterpret_cast<Cell*>(clause + 1));
  clause->born = generation_ + 1;
  clause->owner = &predicate;
  clause->origin = origin;
  clause->size = static_cast<std::uint32_t>(block.size());
  clause->has_body = has_body;
  clause->at_front = at_front;
  clause->is_flat = !has_body && std::ranges::all_of(block, &Cell::is_atomic);
  try {
    predicate.table->add(*clause);
  } catch (...) {
    account_.deallocate(clause, clause->bytes());
    throw;
  }
  ++generation_;
  define(predicate);
  if (!predicate.is_dynamic) unlink(predicate);
  announce(predicate, clause);
  return *clause;
}

void Database::erase(Clause& clause) {
  if (clause.is_erased()) return;
  if (clause.owner->is_shared()) return erase_shared(clause);
  clause.died = ++generation_;
  Predicate& predicate = *clause.owner;
  predicate.table->note_erased(clause);
  if (!predicate.is_dynamic) unlink(predicate);
  announce(predicate, &clause);
  if (predicate.table->is_mostly_erased()) compact(predicate);
}

void Database::compact(Predicate& predicate) {
  const Overdraft overdraft(account_, Purpose::free_memory);
  try {
    auto fresh = std::make_unique<ClauseTable>(account_, graveyard, predicate.arity());
    predicate.table->for_each([&](Clause& clause) { fresh->add(clause); });
    const std::size_t bytes = predicate.table->erased_bytes();
    predicate.table->note_replaced();
    graveyard.retire(std::exchange(predicate.table, std::move(fresh)), bytes);
  } catch (const std::bad_alloc&) {
    return;  // the old table still serves, and the next erasure tries again
  }
}

[[gnu::cold]] void Database::compact_tables() {
  const bool is_short = account_.room() < account_.limit() / 4;
  for (const auto& predicate : predicates_) {
    const ClauseTable* table = predicate->table.get();
    if (table != nullptr && table->erased_bytes() > (is_short ? 0 : table->live_bytes()))
      compact(*predicate);
  }
}

void Database::mark() const {
  for (const auto& module : modules_) symbols_.mark(module->exports);
  for (const auto& predicate : predicates_) {
    if (predicate->is_defined || predicate->table || !predicate->meta_modes.empty() ||
        predicate->builtin != nullptr || predicate->imported != nullptr)
      symbols_.mark(predicate->functor);
    for (const Predicate* other : {predicate->imported, predicate->definition}) {
      if (other != nullptr && other->functor != predicate->functor) symbols_.mark(other->functor);
    }
    if (!predicate->table) continue;
    for (const Clause* clause : predicate->table->clauses()) symbols_.mark(clause->block());
  }
  graveyard.mark(symbols_);
}

[[gnu::cold]] bool Database::forget_unnamed(Stacks stacks) {
  const auto is_unnamed = [this](const auto& predicate) {
    return !symbols_.is_kept(predicate->functor);
  };
  std::vector<Cell> names;
  Census census;
  for (const auto& predicate : predicates_) {
    if (!is_unnamed(predicate)) continue;
    names.push_back(predicate->functor);
    census.add({{{predicate.get(), predicate.get() + 1}}});
  }
  if (names.empty()) return false;
  census.scan(stacks);
  for (std::size_t n = 0; n < names.size(); ++n) {
    if (census.is_used(n)) symbols_.mark(names[n]);
  }
  std::erase_if(changed_, is_unnamed);
  account_.refund(std::erase_if(predicates_, is_unnamed) * sizeof(Predicate));
  for (const auto& module : modules_) module->predicates.clear();
  for (const auto& predicate : predicates_) {
    if (predicate->original == nullptr)
      own(*predicate->module).predicates[predicate->functor] = predicate.get();
  }
  return true;
}

}  // namespace mgu::core
