// All the tables of an engine, and how they are dropped.
//
// Dropping a table only retires it, since a query may be halfway through its answers. sweep() frees
// those that no choice point is reading. Neither allocates, so both work when tables have filled
// the memory.
//
// It may lie over the space of an image, whose tables it finds as its own. It never changes those.
// When they are outdated for this engine, it hides them, a predicate at a time, until a reset.
#pragma once

#include "runtime/database/predicate.hpp"
#include "runtime/tabling/dependencies.hpp"
#include "runtime/tabling/term_pool.hpp"

namespace mgu::core::tabling {

class TableSpace {
 public:
  TableSpace(Account& account, Symbols& symbols, const TableSpace* image);

  TermPool& pool() { return pool_; }

  // ---- Finding and adding

  /// For a predicate that has a wrapper of this part.
  TabledPredicate& predicate_for(const Predicate& predicate) {
    if (last_ == nullptr || last_->functor != predicate.functor ||
        last_->module != predicate.module->name || last_->note != predicate.wrapper_note)
      last_ = &declared_as(predicate);
    return *last_;
  }
  /// The table that a call should use: one that this evaluation is making, or else a complete one.
  const Table* find(const TabledPredicate& owner, const Cell* call, std::uint32_t hash,
                    const Evaluation* evaluation) const;
  /// An incomplete table.
  Table& add(TabledPredicate& owner, const Cell* call, std::uint32_t hash);
  /// Its rows are in place.
  void publish(Table& table);
  /// Gives `visit` each live table, the image's too. It must not add one.
  template <class Visit>
  void for_each_table(Visit visit) const;

  // ---- Incremental tables

  void note_read(const Table& source, Table& reader);
  /// A call of an incremental dynamic predicate.
  void note_read(const TabledPredicate& source, const Cell* args, Table& reader);
  /// Drops what has read a clause that came or went; with null, any clause.
  void note_change(const Predicate& predicate, const Clause* clause);

  // ---- Dropping

  /// Also drops the incremental tables that rest on it. An incomplete one is only marked.
  void drop(const Table& table);
  void drop_all();
  /// For an incomplete table whose evaluation has been given up.
  void discard(Table& table);

  /// Whether enough has been retired to pay for a look at the choice points.
  bool wants_sweep() const { return retired_cells_ > sweep_cost_; }
  /// `for_each_read(visit)` must give `visit` each table that is being read, and return its cost.
  template <class ForEachRead>
  void sweep(ForEachRead for_each_read);
  std::size_t size() const { return live_count_; }
  bool is_empty() const { return live_count_ == 0 && retired_ == nullptr; }
  bool wants_compaction() const {
    return pool_.size() + dropped_calls_ > compaction_threshold_ && retired_ == nullptr;
  }
  /// Frees the terms and calls of the tables that are gone. No table may be incomplete, and no
  /// pooled term may be held elsewhere.
  void compact();
  /// The image's tables are good again.
  void reveal_shared() { std::ranges::fill(is_hidden_, 0); }

  void mark(Symbols& symbols) const;
  /// Fills an empty space with the complete tables of another, for an image.
  void copy_from(const TableSpace& other);

 private:
  TabledPredicate* find_predicate(Cell module, Cell functor) const;
  TabledPredicate& predicate_named(Cell module, Cell functor);
  TabledPredicate& declared_as(const Predicate& predicate);
  bool is_shared(const TabledPredicate& predicate) const {
    return image_ != nullptr && predicate.number < image_->predicates_.size() &&
           image_->predicates_[predicate.number].get() == &predicate;
  }
  static void note_callee(TabledPredicate& caller, const TabledPredicate& callee);
  void drop_readers_of(Dependencies::Source source);
  void drop_each(Table* first);
  void retire(Table& table);
  void free_unread();
  void hide(const TabledPredicate& shared);
  void clear();

  Account& account_;
  Symbols& symbols_;
  const TableSpace* image_;
  Buffer<std::uint8_t> is_hidden_;  // by the numbers of the image's predicates
  TermPool pool_;
  Buffer<std::unique_ptr<TabledPredicate>> predicates_;
  mutable CellMap<TabledPredicate*> by_functor_;
  TabledPredicate* last_ = nullptr;
  Buffer<Buffer<Table>> pages_;  // a table never moves
  Dependencies dependencies_;
  Table* retired_ = nullptr;
  Table* unused_ = nullptr;
  std::size_t live_count_ = 0;
  std::size_t retired_cells_ = 0;  // since the last sweep
  std::size_t sweep_cost_ = 0;
  std::size_t dropped_calls_ = 0;
  std::size_t compaction_threshold_;
};

template <class Visit>
void TableSpace::for_each_table(Visit visit) const {
  for (const TableSpace* layer : {image_, this}) {
    if (layer == nullptr) continue;
    for (const auto& predicate : layer->predicates_) {
      for (std::size_t n = 0; n < predicate->tables.size(); ++n) {
        for (const Table* table = predicate->tables[n]; table != nullptr;) {
          if (layer == image_ && is_hidden_[predicate->number] != 0) break;
          const Table* next = table->next;
          visit(*table);
          // Dropping it may have dropped the others too.
          table = next != nullptr && next->is_live() ? next : nullptr;
        }
      }
    }
  }
}

template <class ForEachRead>
void TableSpace::sweep(ForEachRead for_each_read) {
  sweep_cost_ = for_each_read([](Table& table) {
    if (table.status == Table::Status::retired) table.is_being_read = true;
  });
  free_unread();
}

}  // namespace mgu::core::tabling
