// The compounds in calls and answers, hash-consed: each is stored once, so two terms are variants
// exactly when their cells are equal.
//
// A pooled term is a constant, a numbered variable, or a node. A node is a functor, its arguments
// as pooled terms, and before those a word of facts about it. It comes after all that it contains.
//
// The pool of an engine that has an image continues the image's, which it only reads.
#pragma once

#include "runtime/tabling/row_set.hpp"
#include "runtime/term/symbols.hpp"

namespace mgu::core::tabling {

/// Variables are numbered from 0, in the order in which a row meets them.
constexpr Cell pooled_variable(std::size_t number) { return Cell::relative(Tag::ref, number + 1); }
constexpr std::size_t variable_number(Cell variable) { return variable.offset() - 1; }

class TermPool {
 public:
  TermPool(Account& account, const TermPool* image);

  /// `parts` is a functor and its arguments.
  Cell intern(std::span<const Cell> parts);
  /// They stay put until the next intern().
  const Cell* parts_of(Cell node) const {
    const std::size_t at = node.offset();
    return at >= first_own_ ? &cells_[at - first_own_] : &image_->cells_[at];
  }
  bool is_ground(Cell node) const { return (facts_of(node) & has_variables) == 0; }
  /// Whether it has enough cells, as a tree, to be worth remembering where it is on a heap.
  bool is_large(Cell node) const { return (facts_of(node) & size_mask) == size_mask; }

  std::size_t size() const { return cells_.size(); }
  void mark_symbols(Symbols& symbols) const { symbols.mark(cells_); }
  /// Makes an empty pool with no image a copy of another and its image, with the same nodes.
  void copy_from(const TermPool& other);

  /// Drops the nodes that no row reaches, and moves the others. `for_each_row(visit)` must pass
  /// `visit` a span of every row, once each. It does not allocate.
  template <class ForEachRow>
  void compact(ForEachRow for_each_row) {
    for_each_row([this](std::span<Cell> row) { keep(row); });
    choose_new_places();
    for_each_row([this](std::span<Cell> row) { forward(row); });
    slide();
  }

 private:
  // The facts. While it compacts, the bits above these hold a node's new place.
  static constexpr std::uint64_t size_mask = 15;
  static constexpr std::uint64_t has_variables = 16;
  static constexpr std::uint64_t is_kept = 32;
  static constexpr unsigned place_shift = 8;

  std::uint64_t facts_of(Cell node) const { return parts_of(node)[-1].offset(); }
  bool is_own_node(Cell term) const { return term.is_structure() && term.offset() >= first_own_; }
  std::uint32_t find(std::span<const Cell> parts, std::uint32_t hash) const;
  template <class Visit>
  void for_each_node(Visit visit);
  void keep(std::span<const Cell> terms);
  void choose_new_places();
  void forward(std::span<Cell> terms) const;
  void slide();

  const TermPool* image_;
  std::size_t first_own_;
  Buffer<Cell> cells_;
  HashIndex index_;  // of the places of functors in `cells_`
};

}  // namespace mgu::core::tabling
