#include "runtime/tabling/dependencies.hpp"

namespace mgu::core::tabling {

void Dependencies::add(Source source, Table& reader, Cell key) {
  if (edges_.size() == buckets_.size()) rebuild();
  std::uint32_t& first = bucket_of(source);
  // Most repeats come one after another. rebuild() drops the others.
  if (first != none && edges_[first].source == source && edges_[first].reader == &reader &&
      edges_[first].is_live())
    return;
  edges_.push_back({source, key, &reader, reader.serial, first});
  first = static_cast<std::uint32_t>(edges_.size() - 1);
}

/// Keeps one of each live edge, and leaves room for as many more.
void Dependencies::rebuild() {
  Buffer<Edge> kept(edges_.get_allocator());
  std::ranges::copy_if(edges_, std::back_inserter(kept), &Edge::is_live);
  const auto ends = [](const Edge& edge) { return std::pair(edge.source, edge.reader); };
  std::ranges::sort(kept, {}, ends);
  kept.erase(std::ranges::unique(kept, {}, ends).begin(), kept.end());
  const std::size_t room = std::bit_ceil(2 * kept.size() + 32);
  if (room >= none) throw OutOfMemory();
  kept.reserve(room);
  buckets_ = Buffer<std::uint32_t>(room, none, buckets_.get_allocator());
  edges_.swap(kept);
  for (std::uint32_t n = 0; n < edges_.size(); ++n)
    edges_[n].next = std::exchange(bucket_of(edges_[n].source), n);
}

}  // namespace mgu::core::tabling
