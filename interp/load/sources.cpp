#include "interp/load/sources.hpp"

namespace mgu::core {

Sources::Sources(Account& account, const Sources* image) : account_(account), image_(image) {
  if (image == nullptr) {
    add({});
  } else {
    size_ = image->size_;
  }
}

Source& Sources::add(const Source& source) {
  const std::size_t bytes =
      sizeof(Source) + source.name.size() + 2 * source.path.size() + source.rule_texts.size() + 64;
  account_.require(bytes);
  Source& added = own_.emplace(source.id, source).first->second;
  account_.record(bytes);
  return added;
}

Source& Sources::find_or_add(const std::string& name, const std::string& path) {
  const std::string key = path.empty() ? std::string(1, '\0').append(name) : path;
  for (const Sources* layer : {image_, static_cast<const Sources*>(this)}) {
    if (layer == nullptr) continue;
    if (const auto known = layer->ids_.find(key); known != layer->ids_.end())
      return to_change(known->second);
  }
  const auto id = static_cast<std::uint32_t>(size_);
  Source& added = add({.id = id, .owner = id, .name = name, .path = path});
  ++size_;
  ids_.emplace(key, id);
  return added;
}

const Source& Sources::operator[](std::size_t id) const {
  const auto own = own_.find(id);
  return own != own_.end() ? own->second : (*image_)[id];
}

Source& Sources::to_change(std::size_t id) {
  const auto own = own_.find(id);
  return own != own_.end() ? own->second : add((*image_)[id]);
}

const Source* Sources::of_module(const Module& module) const {
  for (std::size_t id = module.name == atoms::user ? 0 : size_; id-- > 1;) {
    if ((*this)[id].module == &module) return &(*this)[id];
  }
  return nullptr;
}

void Sources::mark(Symbols& symbols) const {
  for (const auto& [id, source] : own_) {
    for (const auto& [module, functor] : source.importers) symbols.mark(functor);
    for (const Predicate* predicate : source.predicates) symbols.mark(predicate->functor);
  }
}

}  // namespace mgu::core
