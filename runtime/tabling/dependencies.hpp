// Which incremental tables have read what, so that a change drops only those that rest on it.
//
// A source is a number that stands for a table, or for some calls of a dynamic predicate. Two
// sources may share a number, which at worst drops a table that was still good.
#pragma once

#include "runtime/tabling/table.hpp"

namespace mgu::core::tabling {

class Dependencies {
 public:
  using Source = std::uint64_t;

  explicit Dependencies(Account& account) : edges_(account), buckets_(account) {}

  /// `key` is the cell from which the source was hashed, if it was.
  void add(Source source, Table& reader, Cell key = atoms::nil);
  /// A key that was swept could come back as another cell, and so as another source.
  void mark(Symbols& symbols) const {
    for (const Edge& edge : edges_) {
      if (edge.is_live()) symbols.mark(edge.key);
    }
  }

  /// Gives `visit` each live table that has read a source, and forgets them. It does not allocate.
  template <class Visit>
  void take(Source source, Visit visit) {
    if (edges_.empty()) return;
    for (std::uint32_t* link = &bucket_of(source); *link != none;) {
      Edge& edge = edges_[*link];
      if (edge.source != source) {
        link = &edge.next;
        continue;
      }
      *link = edge.next;
      if (edge.is_live()) visit(*edge.reader);
      edge.reader = nullptr;
    }
  }

 private:
  static constexpr std::uint32_t none = UINT32_MAX;

  struct Edge {
    bool is_live() const { return reader != nullptr && reader->serial == serial; }

    Source source;
    Cell key;
    Table* reader;
    std::uint32_t serial;
    std::uint32_t next;
  };

  std::uint32_t& bucket_of(Source source) {
    return buckets_[(source * 0x9e3779b97f4a7c15ULL >> 32U) & (buckets_.size() - 1)];
  }
  void rebuild();

  Buffer<Edge> edges_;
  Buffer<std::uint32_t> buckets_;
};

}  // namespace mgu::core::tabling
