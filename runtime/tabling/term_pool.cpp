#include "runtime/tabling/term_pool.hpp"

namespace mgu::core::tabling {

TermPool::TermPool(Account& account, const TermPool* image)
    : image_(image),
      first_own_(image != nullptr ? image->size() : 0),
      cells_(account),
      index_(account) {}

std::uint32_t TermPool::find(std::span<const Cell> parts, std::uint32_t hash) const {
  return index_.find(hash, [&](std::size_t at) {
    // The functors differ before the shorter one ends.
    for (const Cell part : parts) {
      if (cells_[at++] != part) return false;
    }
    return true;
  });
}

Cell TermPool::intern(std::span<const Cell> parts) {
  const std::uint32_t hash = hash_row(parts);
  if (image_ != nullptr) {
    if (const std::uint32_t at = image_->find(parts, hash); at != HashIndex::none)
      return Cell::relative(Tag::structure, at);
  }
  if (const std::uint32_t at = find(parts, hash); at != HashIndex::none)
    return Cell::relative(Tag::structure, first_own_ + at);

  std::uint64_t tree_size = parts.size();
  std::uint64_t flags = 0;
  for (const Cell part : parts.subspan(1)) {
    if (part.is_ref()) flags = has_variables;
    if (!part.is_structure()) continue;
    tree_size += facts_of(part) & size_mask;
    flags |= facts_of(part) & has_variables;
  }
  const std::size_t at = cells_.size() + 1;
  if (first_own_ + at + parts.size() >= HashIndex::none) throw OutOfMemory();
  index_.make_room();
  if (cells_.capacity() < at + parts.size()) cells_.reserve(at * 2 + parts.size());
  cells_.push_back(Cell::small(std::min(tree_size, size_mask) | flags));
  for (const Cell part : parts) cells_.push_back(part);
  index_.add(hash, static_cast<std::uint32_t>(at));
  return Cell::relative(Tag::structure, first_own_ + at);
}

/// Gives `visit` the place of each node, and its parts. It may overwrite that node.
template <class Visit>
void TermPool::for_each_node(Visit visit) {
  for (std::size_t at = 1; at < cells_.size();) {
    const std::span<Cell> parts(&cells_[at], cells_[at].arity() + 1);
    visit(at, parts);
    at += parts.size() + 1;
  }
}

void TermPool::copy_from(const TermPool& other) {
  if (other.image_ != nullptr)
    cells_.assign(other.image_->cells_.begin(), other.image_->cells_.end());
  cells_.insert(cells_.end(), other.cells_.begin(), other.cells_.end());
  for_each_node([this](std::size_t at, std::span<const Cell> parts) {
    index_.make_room();
    index_.add(hash_row(parts), static_cast<std::uint32_t>(at));
  });
}

void TermPool::keep(std::span<const Cell> terms) {
  for (const Cell term : terms) {
    if (is_own_node(term))
      cells_[term.offset() - first_own_ - 1] = Cell::small(facts_of(term) | is_kept);
  }
}

// What a node contains comes before it, so one pass from the end marks all that is reached.
void TermPool::choose_new_places() {
  for (std::size_t at = cells_.size(); at-- > 0;) {
    if (cells_[at].is_functor() && (cells_[at - 1].offset() & is_kept) != 0)
      keep({&cells_[at + 1], cells_[at].arity()});
  }
  std::size_t place = first_own_ + 1;
  for_each_node([&](std::size_t at, std::span<Cell> parts) {
    const std::uint64_t facts = cells_[at - 1].offset();
    if ((facts & is_kept) == 0) return;
    cells_[at - 1] = Cell::small(facts | place << place_shift);
    place += parts.size() + 1;
    forward(parts.subspan(1));
  });
}

void TermPool::forward(std::span<Cell> terms) const {
  for (Cell& term : terms) {
    if (is_own_node(term)) term = Cell::relative(Tag::structure, facts_of(term) >> place_shift);
  }
}

void TermPool::slide() {
  index_.clear();
  std::size_t end = 0;
  for_each_node([&](std::size_t at, std::span<const Cell> parts) {
    const std::uint64_t facts = cells_[at - 1].offset();
    if ((facts & is_kept) == 0) return;
    cells_[end++] = Cell::small(facts & (size_mask | has_variables));
    index_.add(hash_row(parts), static_cast<std::uint32_t>(end));
    for (const Cell part : parts) cells_[end++] = part;
  });
  cells_.resize(end);
}

}  // namespace mgu::core::tabling
