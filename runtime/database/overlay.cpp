// How one engine's database lies over an image's, which many threads read at once.
//
// Mirrors. An engine never changes a predicate of its image. When it looks one up it gets a mirror:
// a predicate of its own with the same declarations, and a view of the same clauses. A module of
// the image keeps its identity, and the names and exports that an engine adds go to its twin.
//
// Detours. The image's code calls the image's predicates, and knows no mirror. So while any engine
// has changed one, its entries lead to a detour, which runs the caller's mirror if that differs.
// The detour is permanent for a name that is undefined or that is searched in a table, as the
// dynamic ones are. So the changes that requests usually make write nothing that is shared.
//
// Undoing. The predicates that an engine has changed are on a list, so a reset costs only as much
// as the changes did. Mirrors stay, since prepared goals call them, and so do libraries that it
// loaded.
#include "runtime/database/database.hpp"

namespace mgu::core {
namespace {

// Names never go back one by one, so an engine that has met this many is made anew.
constexpr std::size_t most_predicates_kept = 8192;
constexpr std::size_t most_modules_kept = 256;

}  // namespace

void Database::freeze(Foreign detour) {
  for (const auto& module : modules_) module->is_shared = true;
  for (const auto& predicate : predicates_) {
    const bool is_linked = predicate->is_defined ? predicate->selector != nullptr
                                                 : predicate->stub[1].foreign != link_;
    predicate->detour = std::make_unique<Detour>(Detour{
        {instruction(Opcode::foreign), Word{.foreign = detour}, Word{.predicate = predicate.get()}},
        !is_linked,
        0});
    predicate->refresh_entries();
    if (predicate->table) predicate->table->freeze(lock_);
  }
}

Predicate& Database::mirror_of(Predicate& shared) {
  const Cell address = Cell::opaque(&shared);
  if (Predicate** known = mirrors_.find(address)) return **known;
  const Overdraft overdraft(account_, Purpose::start_call);
  mirrors_.make_room_for_one();
  Predicate& mirror = new_predicate(*shared.module, shared.functor);
  mirror.original = &shared;
  mirror.builtin = shared.builtin;
  match_original(mirror);
  return *(mirrors_[address] = &mirror);
}

Module& Database::twin_of(Module& shared) {
  if (Module** known = modules_by_name_.find(shared.name)) return **known;
  const Overdraft overdraft(account_, Purpose::start_call);
  std::vector<Cell> exports = shared.exports;
  Module& twin = new_module(shared.name);
  twin.is_twin = true;
  twin.exports = std::move(exports);
  return twin;
}

/// A name that the image lacks becomes undefined. The predicate must have no clauses of its own.
void Database::match_original(Predicate& predicate) {
  Predicate* original = predicate.original;
  static_cast<Declarations&>(predicate) =
      original != nullptr ? Declarations(*original) : Declarations();
  predicate.definition = original != nullptr ? original->definition : nullptr;
  if (original == nullptr) return;
  predicate.reliance |= original->reliance;
  std::unique_ptr<SharedClauses>& view = predicate.shared_clauses;
  if (original->table && (!view || view->has_erasures() || view->has_stale_code))
    view = std::make_unique<SharedClauses>(account_, graveyard, *original->table);
}

void Database::note_first_change(Predicate& predicate) {
  changed_.push_back(&predicate);
  predicate.is_noted = true;
  if (predicate.original == nullptr || predicate.original->detour->is_permanent ||
      predicate.takes_detour)
    return;
  predicate.set_stub(link_);  // it was redirected to the original
  set_takes_detour(predicate, true);
}

void Database::set_takes_detour(Predicate& mirror, bool takes) {
  if (std::exchange(mirror.takes_detour, takes) == takes) return;
  const std::scoped_lock lock(image_lock());
  takes ? ++mirror.original->detour->takers : --mirror.original->detour->takers;
  mirror.original->refresh_entries();
}

void Database::erase_shared(const Clause& clause) {
  Predicate& mirror = mirror_of(*clause.owner);
  if (!mirror.shared_clauses || mirror.shared_clauses->is_erased(clause)) return;
  note_change(mirror);
  mirror.shared_clauses->erase(clause, generation_ + 1);
  ++generation_;
  if (!mirror.is_dynamic) unlink(mirror);
  announce(mirror, &clause);
}

void Database::erase_shared_clauses(Predicate& predicate) {
  if (!predicate.shared_clauses) return;
  predicate.is_dynamic ? note_change(predicate) : unlink(predicate);
  const std::size_t erased =
      predicate.shared_clauses->table().live_count() - predicate.shared_clauses->live_count();
  graveyard.retire(std::move(predicate.shared_clauses), sizeof(SharedClauses) + 32 * erased);
  announce(predicate);
}

/// Of one module, or with null of all but the library's. Facts rely on no name.
void Database::forget_shared_code(const Module* module) {
  for (const auto& shared : image_->predicates_) {
    if (module != nullptr ? shared->module != module : shared->module->is_library) continue;
    const Predicate& seen = as_seen(*shared);
    const auto has_rules = [](const Predicate& predicate) {
      return predicate.table && predicate.table->has_rules();
    };
    if (!seen.is_defined || has_rules(*shared) || has_rules(seen)) forget_code(mirror_of(*shared));
  }
}

bool Database::undo_changes() {
  if (image_ == nullptr || has_lasting_change_ || predicates_.size() > most_predicates_kept ||
      modules_.size() > most_modules_kept)
    return false;
  const Overdraft overdraft(account_, Purpose::free_memory);
  for (; !changed_.empty(); changed_.pop_back()) {
    Predicate& predicate = *changed_.back();
    // What a library declares came with its file. Programs change only its dynamic clauses.
    const bool is_library = predicate.module->is_library;
    const bool was_shared = predicate.original != nullptr && predicate.original->is_defined;
    if (!predicate.is_prepared_goal && (!is_library || predicate.is_dynamic)) {
      unlink(predicate);
      predicate.table.reset();
      if (!is_library || was_shared) match_original(predicate);
      if (!is_library) set_takes_detour(predicate, false);
    }
    predicate.is_noted = false;
  }
  for (const auto& module : modules_) module->is_forgotten = !module->is_library;
  return true;
}

}  // namespace mgu::core
