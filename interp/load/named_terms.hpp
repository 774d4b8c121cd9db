// Stored terms by name: the global variables, and the flags that the engine only keeps.
#pragma once

#include <map>

#include "runtime/term/block.hpp"

namespace mgu::core {

class NamedTerms {
 public:
  /// It starts with the terms of an image's, which it only reads.
  NamedTerms(Account& account, const NamedTerms* image) : own_(account), image_(image) {}

  /// Null if there is none.
  const Block* find(Cell name) const;
  Cells names() const;
  void set(Cell name, Block term) { own_.insert_or_assign(name.bits(), std::move(term)); }
  void erase(Cell name);
  /// Leaves only the image's.
  void undo_changes() { own_.clear(); }
  /// Another, with only the image's.
  NamedTerms unchanged() const { return {account(), image_}; }
  void mark(Symbols& symbols) const;
  Account& account() const { return *own_.get_allocator().account; }

 private:
  /// By the bits of the name. An empty block hides the image's term.
  std::map<std::uint64_t, Block, std::less<>, Charged<std::pair<const std::uint64_t, Block>>> own_;
  const NamedTerms* image_;
};

}  // namespace mgu::core
