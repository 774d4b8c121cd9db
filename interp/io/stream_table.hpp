// An engine's open streams and their aliases. A stream's term is '$stream'(N); N is never reused.
#pragma once

#include <map>

#include "interp/io/devices.hpp"

namespace mgu::core {

class StreamTable {
 public:
  StreamTable(Account& account, Callbacks in, Callbacks out, Callbacks errors);

  Stream& add(std::unique_ptr<Device> device, Stream::Access access);
  /// Forgets a stream, unless it is one of the three standard ones. Its device is not told.
  void remove(Stream& stream);
  /// Forgets all the others, and makes those three as they were when new.
  void reset();
  static bool is_standard(const Stream& stream) { return stream.id < 3; }

  /// By alias or by term; null if there is none.
  Stream* find(Cell name);
  static bool is_stream_term(Cell term) {
    return has_functor(term, atoms::stream_term, 1) && arg_of(term, 0).is_small();
  }
  static Cell term_for(Heap& heap, const Stream& stream) {
    return heap.make(atoms::stream_term, {Cell::small(stream.id)});
  }
  const std::map<std::int64_t, std::unique_ptr<Stream>>& all() const { return streams_; }

  void set_alias(Cell alias, Stream& stream);
  std::vector<Cell> aliases_of(const Stream& stream) const;
  void mark(Symbols& symbols) const;

  Stream* input = nullptr;
  Stream* output = nullptr;

 private:
  Account& account_;
  std::map<std::int64_t, std::unique_ptr<Stream>> streams_;
  std::map<std::uint64_t, Stream*> aliases_;
  std::int64_t next_id_ = 0;
};

}  // namespace mgu::core
