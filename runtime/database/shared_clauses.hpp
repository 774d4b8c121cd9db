// One engine's view of the clauses that its image has for a predicate.
//
// The image's table is frozen, so what the engine erases is noted here. What it adds goes to a
// table of its own, and a MergedCursor walks both: its own clauses from asserta/1, then the
// image's, then the rest of its own. Searching writes only to the view, so threads do not slow each
// other.
#pragma once

#include "runtime/database/clause_table.hpp"

namespace mgu::core {

class SharedClauses : public ClauseList {
 public:
  SharedClauses(Account& account, Graveyard& graveyard, ClauseTable& frozen);

  const ClauseTable& table() const { return table_; }
  std::size_t live_count() const { return table_.live_count() - deaths_.size(); }
  bool has_erasures() const { return deaths_.size() != 0; }
  bool is_erased(const Clause& clause) const { return death_of(clause) != Clause::never; }
  /// Either notes that a clause dies in this generation, or changes nothing.
  void erase(const Clause& clause, Generation generation);

  void list_extents(std::vector<Extent>& extents) const override {
    extents.push_back({this, this + 1});
  }

  /// The image compiled its rules for a name that means something else in this engine.
  bool has_stale_code = false;

 private:
  friend class MergedCursor;
  using Cursor = ClauseTable::Cursor;

  Generation death_of(const Clause& clause) const {
    const Generation* death = deaths_.find(Cell::opaque(&clause));
    return death != nullptr ? *death : Clause::never;
  }
  Cursor find(const Cell* args, Generation generation);
  Clause* seek(Cursor& cursor, const Cell* args);
  std::uint32_t next_live(const ClauseIndex& index, std::uint32_t at);

  Charge charge_;
  ClauseTable& table_;
  ClauseTable::Tuning tuning_;
  mutable CellMap<Generation> deaths_;  // by the address of the clause
  /// From the first of a run of erased clauses in a chain to a later position.
  CellMap<std::uint32_t> shortcuts_;
  Generation last_erasure_ = 0;
};

/// As a ClauseTable::Cursor, over an engine's own table and its view of the image's.
class MergedCursor {
 public:
  /// Either may be null.
  MergedCursor(ClauseTable* own, SharedClauses* view, const Cell* args, Generation generation);

  Clause* take(const Cell* args);
  bool is_at_end() const { return own_.is_at_end() && shared_.is_at_end(); }

  static constexpr std::size_t cells = 2 * ClauseTable::Cursor::cells + 1;
  void save(Cell* to) const;
  explicit MergedCursor(const Cell* saved);

 private:
  ClauseTable::Cursor own_;
  ClauseTable::Cursor shared_;
  SharedClauses* view_;
};

}  // namespace mgu::core
