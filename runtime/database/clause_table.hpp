// The clauses of one predicate, and the indexes that calls have shown a need for. Calls of a
// dynamic or large predicate search it with a Cursor.
//
// A table only grows: erasing stamps a clause and leaves it in place, so a cursor stays good. When
// most of a table is erased, the predicate takes a fresh one and the old one goes to the Graveyard.
//
// Indexes are made on demand, by trying keys on a sample of the clauses (clause_keys.hpp). That is
// done at the first call to bind some set of arguments, and whenever cursors have taken enough
// steps to pay for it. So no pattern of calls stays slow if an index would help it.
//
// A table of an image is frozen. Engines search it through their SharedClauses, and the only change
// that it ever sees is a new index.
#pragma once

#include <mutex>

#include "runtime/database/clause_index.hpp"
#include "runtime/platform/published.hpp"

namespace mgu::core {

class ClauseTable : public ClauseList {
 public:
  /// A position among the clauses that may match one call.
  class Cursor {
   public:
    /// Takes the next visible clause whose arguments have the call's principal functors.
    Clause* take(const Cell* args) {
      Clause* clause = ready_;
      if (clause != nullptr) advance(args);
      return clause;
    }
    bool is_at_end() const { return ready_ == nullptr; }

    /// A choice point holds a cursor as this many cells. They look like integers, so the collector
    /// leaves them alone.
    static constexpr std::size_t cells = 6;
    void save(Cell* to) const;
    static Cursor restore(const Cell* from);

   private:
    friend class ClauseTable;
    friend class SharedClauses;
    friend class MergedCursor;

    void advance(const Cell* args) {
      ready_ = (keyed_ & open_) == ClauseIndex::end ? nullptr : seek(args);
    }
    Clause* seek(const Cell* args);
    Clause* seek_slowly(const Cell* args);
    /// Call it once the index is chosen.
    void set_filter(const Cell* args);
    bool passes_filter(const Clause& clause, const Cell* args) const;

    ClauseTable* table_;
    ClauseIndex* index_;
    Clause* ready_;         // found ahead, so that the last candidate leaves no choice point
    std::uint32_t keyed_;   // the next clause with the call's key
    std::uint32_t open_;    // the next clause with a variable in place of a key
    std::uint32_t filter_;  // a bit for each bound argument that the index has not already matched
    Generation generation_;
  };

  ClauseTable(Account& account, Graveyard& graveyard, std::size_t arity);
  ~ClauseTable() override;
  ClauseTable(const ClauseTable&) = delete;
  ClauseTable& operator=(const ClauseTable&) = delete;

  /// Either adds the clause or changes nothing.
  void add(Clause& clause);
  void note_erased(const Clause& clause);
  /// Another table has taken over, so this one hears of no more erasures.
  void note_replaced() { last_erasure_ = Clause::never; }
  std::size_t live_count() const { return live_count_; }
  std::size_t live_bytes() const { return live_bytes_; }
  std::size_t erased_bytes() const { return erased_bytes_; }
  bool is_mostly_erased() const { return erased_bytes_ > live_bytes_ + 8192; }

  /// Whether it has ever held a clause with a body.
  bool has_rules() const { return has_rules_; }

  /// From now on it is shared, and an index is built under this lock.
  void freeze(std::mutex& lock) { lock_ = &lock; }
  /// Builds the indexes that another table of the same predicate has found a need for.
  void copy_indexes(const ClauseTable& other);

  /// `generation` must be the current one.
  Cursor find(const Cell* args, Generation generation);

  /// Visits the clauses that are not erased, in order.
  template <class Visit>
  void for_each(Visit visit) const {
    for_each_position([&](std::uint32_t at) { visit(*clauses_[at]); });
  }

  void list_extents(std::vector<Extent>& extents) const override {
    extents.push_back({this, this + 1});
  }

 private:
  friend class SharedClauses;

  static constexpr std::ptrdiff_t least_patience = 32;
  static constexpr std::size_t filtered_args = 8;
  static constexpr std::size_t few_candidates = 3;
  static constexpr std::size_t too_few_to_index = 6;

  /// One way to find the candidates for a call: an index, the chain of the call's key (null in
  /// `all_`), and how many clauses that and the open chain hold.
  struct Route {
    ClauseIndex* index;
    ClauseIndex::Chain* keyed;
    std::size_t length;
  };

  /// What one engine goes by in deciding when to consider an index.
  struct Tuning {
    std::ptrdiff_t patience = least_patience;  // steps until the next time
    std::uint64_t modes = 0;  // a bit for the hash of each set of bound arguments that it has seen
  };

  template <class Visit>
  void for_each_position(Visit visit) const {
    for (std::uint32_t at = all_.open.first; at != ClauseIndex::end; at = all_.next(at)) {
      if (!clauses_[at]->is_erased()) visit(at);
    }
  }
  Route shortest_route(const Cell* args);
  Route route_for(const Cell* args, Tuning& tuning);
  /// Whether no call has bound this set of arguments since the table last doubled.
  bool is_new_mode(const Cell* args, Tuning& tuning) const;
  void consider_an_index(const Cell* args, const Cursor* cursor, Tuning& tuning);
  bool can_add_index(const Shape& shape) const;
  std::vector<const Clause*> sample_of(const ClauseIndex& index, std::uint32_t first,
                                       std::uint32_t here) const;
  void build_index(Shape shape);

  std::size_t arity_;
  ClauseIndex all_;                      // has no key, so its open chain is every clause
  ClauseIndex* newest_index_ = nullptr;  // which it owns
  Tuning tuning_;
  std::mutex* lock_ = nullptr;
  bool has_rules_ = false;
  Generation last_erasure_ = 0;
  std::size_t live_count_ = 0;
  std::size_t live_bytes_ = 0;
  std::size_t erased_bytes_ = 0;
};

[[gnu::always_inline]] inline void ClauseTable::Cursor::set_filter(const Cell* args) {
  std::uint32_t bound = 0;
  for (std::size_t n = std::min(table_->arity_, filtered_args); n-- > 0;) {
    Cell arg = args[n];
    bound = bound * 2 + (n == index_->agreed_argument() || is_unbound(arg) ? 0 : 1);
  }
  filter_ = bound;
}

[[gnu::always_inline]] inline bool ClauseTable::Cursor::passes_filter(const Clause& clause,
                                                                      const Cell* args) const {
  const Cell* block = clause.block().data();
  for (std::uint32_t rest = filter_; rest != 0; rest &= rest - 1) {
    const auto n = static_cast<std::size_t>(std::countr_zero(rest));
    if (args[n] == block[n] || block[n].is_ref()) continue;
    if (key_of(deref(args[n])) != stored_key(block, n)) return false;
  }
  return true;
}

[[gnu::always_inline]] inline ClauseTable::Route ClauseTable::shortest_route(const Cell* args) {
  ClauseIndex* best = &all_;
  ClauseIndex::Chain* best_chain = nullptr;
  std::size_t least = SIZE_MAX;
  for (ClauseIndex* index = read_published(newest_index_); index != nullptr;
       index = index->older.get()) {
    const Key key = index->key_of_call(args);
    if (key == no_key) continue;
    ClauseIndex::Chain& keyed = index->chain_for(key);
    const std::size_t length = std::size_t{keyed.length} + index->open.length;
    if (length >= least) continue;
    best = index;
    best_chain = &keyed;
    least = length;
    if (length <= few_candidates) break;
  }
  return {best, best_chain, least};
}

[[gnu::always_inline]] inline ClauseTable::Route ClauseTable::route_for(const Cell* args,
                                                                        Tuning& tuning) {
  for (bool has_considered = false;; has_considered = true) {
    const Route route = shortest_route(args);
    if (route.length <= too_few_to_index || live_count_ <= too_few_to_index || has_considered ||
        !is_new_mode(args, tuning)) [[likely]]
      return route;
    consider_an_index(args, nullptr, tuning);
  }
}

[[gnu::always_inline]] inline ClauseTable::Cursor ClauseTable::find(const Cell* args,
                                                                    Generation generation) {
  const Route route = route_for(args, tuning_);
  ClauseIndex& index = *route.index;
  Cursor cursor;
  cursor.table_ = this;
  cursor.index_ = &index;
  cursor.keyed_ =
      route.keyed != nullptr ? index.first_live(clauses_, *route.keyed) : ClauseIndex::end;
  cursor.open_ = index.first_live(clauses_, index.open);
  cursor.generation_ = generation;
  cursor.filter_ = 0;
  // Unifying will test an only candidate as well as a filter would.
  if (route.length != 1) cursor.set_filter(args);
  if (cursor.filter_ == 0 && cursor.open_ == ClauseIndex::end &&
      cursor.keyed_ != ClauseIndex::end) {
    cursor.ready_ = clauses_[cursor.keyed_];
    cursor.keyed_ = index.next(cursor.keyed_);
  } else {
    cursor.advance(args);
  }
  return cursor;
}

inline void ClauseTable::Cursor::save(Cell* to) const {
  to[0] = Cell::opaque(table_);
  to[1] = Cell::opaque(index_);
  to[2] = Cell::opaque(ready_);
  to[3] = Cell::small(keyed_);
  to[4] = Cell::small(std::uint64_t{filter_} << 32U | open_);
  to[5] = Cell::small(generation_);
}

inline ClauseTable::Cursor ClauseTable::Cursor::restore(const Cell* from) {
  Cursor cursor;
  cursor.table_ = from[0].as_opaque<ClauseTable>();
  cursor.index_ = from[1].as_opaque<ClauseIndex>();
  cursor.ready_ = from[2].as_opaque<Clause>();
  cursor.keyed_ = static_cast<std::uint32_t>(from[3].small_value());
  cursor.open_ = static_cast<std::uint32_t>(from[4].small_value());
  cursor.filter_ = static_cast<std::uint32_t>(from[4].small_value() >> 32);
  cursor.generation_ = static_cast<Generation>(from[5].small_value());
  return cursor;
}

}  // namespace mgu::core
