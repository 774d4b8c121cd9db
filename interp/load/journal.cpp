#include "interp/load/journal.hpp"

namespace mgu::core {

Journal::Journal(Interpreter& engine, Source& source, bool keeps)
    : engine_(engine),
      source_(source),
      keeps_(keeps),
      occurs_check_(engine.program().flags.machine.occurs_check),
      unknown_(engine.program().flags.unknown) {
  if (!keeps) return;
  earlier_.emplace(source);
  syntax_.emplace(engine.program().syntax);
}

void Journal::touch(Predicate& predicate) {
  const bool is_first = entries_.try_emplace(&predicate, Entry{predicate}).second;
  // Unlike assertz/1, a load outdates whatever a part has derived from a dynamic predicate.
  if (is_first && predicate.is_dynamic) engine_.database().unlink(predicate);
  source_.predicates.insert(&predicate);
}

std::vector<Clause*> Journal::own_clauses(const Predicate& predicate) const {
  std::vector<Clause*> clauses;
  predicate.for_each_clause([&](Clause& clause) {
    if (engine_.program().sources[clause.origin.source].owner == source_.id)
      clauses.push_back(&clause);
  });
  return clauses;
}

void Journal::save(Predicate& predicate, const Clause& clause) {
  if (!keeps_) return;
  const std::span<const Cell> block = clause.block();
  entries_.at(&predicate)
      .erased.push_back(
          {Block(block.begin(), block.end(), engine_.account()), clause.has_body, clause.origin});
}

void Journal::undefine(Predicate& predicate) {
  touch(predicate);
  try {
    if (keeps_) predicate.for_each_clause([&](const Clause& clause) { save(predicate, clause); });
  } catch (...) {
    entries_.at(&predicate).erased.clear();
    throw;
  }
  engine_.database().undefine(predicate);
}

void Journal::unload_earlier_version() {
  earlier_generation_ = engine_.database().generation();
  for (Predicate* listed : std::set(source_.predicates)) {
    Predicate* predicate = &engine_.database().own(*listed);
    if (predicate->source == source_.id && !predicate->is_dynamic && !predicate->is_multifile) {
      undefine(*predicate);
      continue;
    }
    touch(*predicate);
    for (Clause* clause : own_clauses(*predicate)) {
      save(*predicate, *clause);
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
    if (entry.declarations.is_defined) {
      database.define(*predicate);
    } else if (predicate->clause_count() > 0) {
      continue;  // a directive asserted them
    } else {
      database.undefine(*predicate);
    }
    static_cast<Declarations&>(*predicate) = entry.declarations;
    database.unlink(*predicate);
  }
  engine_.account().refund(source_.rule_texts.size());
  engine_.account().record(earlier_->rule_texts.size());
  source_ = std::move(*earlier_);
  engine_.program().flags.machine.iso = syntax_->iso();
  engine_.program().syntax = std::move(*syntax_);
  engine_.set_occurs_check(occurs_check_);
  engine_.program().flags.unknown = unknown_;
}

void Journal::mark(Symbols& symbols) const {
  for (const auto& [predicate, entry] : entries_) {
    symbols.mark(predicate->functor);
    if (const Predicate* imported = entry.declarations.imported) symbols.mark(imported->functor);
    for (const SavedClause& saved : entry.erased) symbols.mark(saved.block);
  }
}

}  // namespace mgu::core
