#include "interp/load/journal.hpp"

namespace mgu::core {

Journal::Journal(Interpreter& engine, Source& source, bool keeps)
    : engine_(engine),
      source_(source),
      keeps_(keeps),
      occurs_check_(engine.program().flags.machine.occurs_check),
      unknown_(engine.program().flags.unknown) {
  if (!keeps) return;
  earlier_ = source;
  syntax_ = engine.program().syntax;
}

void Journal::touch(Predicate& predicate) {
  const Entry entry = {predicate.meta_modes,  predicate.source,     predicate.imported,
                       predicate.is_defined,  predicate.is_dynamic, predicate.is_discontiguous,
                       predicate.is_multifile};
  entries_.try_emplace(&predicate, entry);
  source_.predicates.insert(&predicate);
}

std::vector<Clause*> Journal::own_clauses(const Predicate& predicate) const {
  std::vector<Clause*> clauses;
  if (!predicate.table) return clauses;
  predicate.table->for_each([&](Clause& clause) {
    if (engine_.program().sources[clause.origin.source].owner == source_.id)
      clauses.push_back(&clause);
  });
  return clauses;
}

void Journal::save(const Clause& clause) {
  if (!keeps_) return;
  const std::span<const Cell> block = clause.block();
  entries_.at(clause.owner)
      .erased.push_back(
          {Block(block.begin(), block.end(), engine_.account()), clause.has_body, clause.origin});
}

void Journal::undefine(Predicate& predicate) {
  touch(predicate);
  try {
    if (predicate.table) predicate.table->for_each([this](const Clause& clause) { save(clause); });
  } catch (...) {
    entries_.at(&predicate).erased.clear();
    throw;
  }
  engine_.database().undefine(predicate);
}

void Journal::unload_earlier_version() {
  earlier_generation_ = engine_.database().generation();
  for (Predicate* predicate : std::set(source_.predicates)) {
    if (predicate->source == source_.id && !predicate->is_dynamic && !predicate->is_multifile) {
      undefine(*predicate);
      continue;
    }
    touch(*predicate);
    for (Clause* clause : own_clauses(*predicate)) {
      save(*clause);
      engine_.database().erase(*clause);
    }
  }
  source_.predicates.clear();
}

void Journal::roll_back() {
  if (!earlier_ || !syntax_) return;
  Database& database = engine_.database();
  const Overdraft overdraft(engine_.account(), Purpose::free_memory);
  for (const auto& [predicate, entry] : entries_) {
    for (Clause* clause : own_clauses(*predicate)) {
      if (clause->born > earlier_generation_) database.erase(*clause);
    }
    for (const SavedClause& saved : entry.erased)
      database.add_clause(*predicate, saved.block, saved.has_body, false, saved.origin);
    if (entry.is_defined) {
      database.define(*predicate);
    } else if (predicate->table && predicate->table->live_count() > 0) {
      continue;  // a directive asserted them
    } else {
      database.undefine(*predicate);
    }
    predicate->meta_modes = entry.meta_modes;
    predicate->source = entry.source;
    predicate->imported = entry.imported;
    predicate->is_dynamic = entry.is_dynamic;
    predicate->is_discontiguous = entry.is_discontiguous;
    predicate->is_multifile = entry.is_multifile;
    database.unlink(*predicate);
  }
  source_ = std::move(*earlier_);
  engine_.program().flags.machine.iso = syntax_->iso();
  engine_.program().syntax = std::move(*syntax_);
  engine_.set_occurs_check(occurs_check_);
  engine_.program().flags.unknown = unknown_;
}

void Journal::mark(Symbols& symbols) const {
  for (const auto& [predicate, entry] : entries_) {
    symbols.mark(predicate->functor);
    if (entry.imported != nullptr) symbols.mark(entry.imported->functor);
    for (const SavedClause& saved : entry.erased) symbols.mark(saved.block);
  }
}

}  // namespace mgu::core
