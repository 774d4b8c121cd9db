#include "interp/load/named_terms.hpp"

namespace mgu::core {

const Block* NamedTerms::find(Cell name) const {
  const auto own = own_.find(name.bits());
  if (own != own_.end()) return own->second.empty() ? nullptr : &own->second;
  return image_ != nullptr ? image_->find(name) : nullptr;
}

Cells NamedTerms::names() const {
  Cells names(account());
  if (image_ != nullptr) {
    for (const auto& [name, term] : image_->own_) {
      if (!own_.contains(name)) names.push_back(Cell::from_bits(name));
    }
  }
  for (const auto& [name, term] : own_) {
    if (!term.empty()) names.push_back(Cell::from_bits(name));
  }
  return names;
}

void NamedTerms::erase(Cell name) {
  if (image_ != nullptr && image_->find(name) != nullptr) return set(name, Block(account()));
  own_.erase(name.bits());
}

void NamedTerms::mark(Symbols& symbols) const {
  for (const auto& [name, term] : own_) {
    symbols.mark(Cell::from_bits(name));
    symbols.mark(term);
  }
}

}  // namespace mgu::core
