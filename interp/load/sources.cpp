#include "interp/load/sources.hpp"

namespace mgu::core {

Source& Sources::find_or_add(const std::string& name, const std::string& path) {
  const std::string key = path.empty() ? '\0' + name : path;
  if (const auto known = ids_.find(key); known != ids_.end()) return sources_[known->second];
  const std::size_t bytes = sizeof(Source) + 3 * key.size();
  account_.require(bytes);
  const auto id = static_cast<std::uint32_t>(sources_.size());
  sources_.push_back({.id = id, .owner = id, .name = name, .path = path});
  ids_.emplace(key, id);
  account_.record(bytes);
  return sources_.back();
}

}  // namespace mgu::core
