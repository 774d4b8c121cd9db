// The clauses of one predicate, and the hash indexes that calls have asked for.
//
// A table only grows: erasing stamps a clause and leaves it in place, so a cursor stays good. When
// most of a table is erased, the predicate takes a fresh one and the old one is retired.
#pragma once

#include "runtime/database/clause.hpp"
#include "runtime/term/cell_map.hpp"

namespace mgu::core {

class ClauseTable : public ClauseList {
  struct Index;

 public:
  /// A position among the clauses that may match one call.
  struct Cursor {
    ClauseTable* table;
    const Index* index;
    std::uint32_t keyed;  // the next clause with the call's key
    std::uint32_t open;   // the next clause with a variable in place of a key
    Generation generation;

    /// Moves to a visible clause whose arguments have the call's principal functors.
    Clause* peek(const Cell* args);
    /// Steps over the clause that peek() gave.
    void skip(const Clause* clause);

    /// In a choice point, where the collector leaves it alone.
    static constexpr std::size_t cells = 5;
    void save(Cell* to) const;
    static Cursor restore(const Cell* from);
  };

  ClauseTable(Account& account, Graveyard& graveyard, std::size_t arity);
  ~ClauseTable() override;
  ClauseTable(const ClauseTable&) = delete;
  ClauseTable& operator=(const ClauseTable&) = delete;

  /// Either adds the clause or changes nothing.
  void add(Clause& clause);
  void note_erased(const Clause& clause);
  std::size_t live_count() const { return live_count_; }
  std::size_t erased_bytes() const { return erased_bytes_; }
  bool is_mostly_erased() const { return erased_bytes_ > live_bytes_ + 8192; }

  /// `generation` must be the current one.
  Cursor find(const Cell* args, Generation generation);

  /// Visits the clauses that are not erased, in order.
  template <class Visit>
  void for_each(Visit visit) const {
    for (std::uint32_t at = all_.open.first; at != end; at = all_.next[at]) {
      if (!clauses_[at]->is_erased()) visit(*clauses_[at]);
    }
  }

  void list_extents(std::vector<Extent>& extents) const override {
    extents.push_back({this, this + 1});
  }

  /// Up to four argument numbers from 1, outermost in the low bits, that lead to a subterm.
  using Path = std::uint64_t;
  /// The paths that make up a key, up to the first 0.
  using Shape = std::array<Path, 4>;
  /// The paths at which a call is bound, up to the first 0.
  using Pattern = std::array<Path, 12>;

 private:
  static constexpr std::uint32_t end = UINT32_MAX;

  struct Chain {
    std::uint32_t first = end;
    std::uint32_t last = end;
  };
  struct Index {
    Index(Account& account, const Shape& key_shape)
        : shape(key_shape), chains(account), next(account) {}

    Shape shape;
    CellMap<Chain> chains;
    Chain open;
    Buffer<std::uint32_t> next;  // by position in the table
  };
  struct Plan {
    Pattern pattern;
    Index* index;
  };

  Index& index_for(const Cell* args);
  Index& build_index(const Shape& shape);
  void file(Index& index, std::uint32_t position);
  std::uint32_t first_live(const Index& index, Chain& chain) const;

  std::size_t arity_;
  Index all_;  // has no key, so its open chain is the clauses in order
  std::vector<std::unique_ptr<Index>> indexes_;
  std::vector<Plan> plans_;
  Index* by_first_argument_ = nullptr;  // set when no other index could do better
  std::size_t planned_for_ = 0;         // the size of the table when the plans were begun
  std::size_t live_count_ = 0;
  std::size_t live_bytes_ = 0;
  std::size_t erased_bytes_ = 0;
};

}  // namespace mgu::core
