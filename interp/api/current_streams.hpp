// Each query has its own current input and output, so that one which waits inside
// with_output_to/2 does not capture what another writes. It starts with the engine's, and if it has
// changed them when it ends, as tell/1 does, they become the engine's.
#pragma once

#include "interp/io/stream_table.hpp"

namespace mgu::detail {

class CurrentStreams {
  /// A stream may be closed while a query waits, so these are kept in place of pointers.
  struct Ids {
    bool operator==(const Ids&) const = default;

    std::int64_t input;
    std::int64_t output;
  };

 public:
  void inherit(const core::StreamTable& table) { inherited_ = own_ = ids_in(table); }

  /// While it lives, the query's streams are the current ones.
  class Selected {
   public:
    Selected(CurrentStreams& query, core::StreamTable& table)
        : query_(query), table_(table), others_(ids_in(table)) {
      if (query.own_ != others_) select(table, query.own_);
    }
    Selected(const Selected&) = delete;
    Selected& operator=(const Selected&) = delete;
    ~Selected() {
      query_.own_ = ids_in(table_);
      if (query_.own_ != others_) select(table_, others_);
    }

   private:
    CurrentStreams& query_;
    core::StreamTable& table_;
    Ids others_;
  };

  void bequeath(core::StreamTable& table) const {
    if (own_ == inherited_) return;
    Ids ids = ids_in(table);
    if (own_.input != inherited_.input) ids.input = own_.input;
    if (own_.output != inherited_.output) ids.output = own_.output;
    select(table, ids);
  }

 private:
  static Ids ids_in(const core::StreamTable& table) { return {table.input->id, table.output->id}; }
  [[gnu::noinline]] static void select(core::StreamTable& table, Ids ids) {
    const auto open_or_standard = [&table](std::int64_t id, std::int64_t standard) {
      return table.all().at(table.all().contains(id) ? id : standard).get();
    };
    table.input = open_or_standard(ids.input, 0);
    table.output = open_or_standard(ids.output, 1);
  }

  Ids inherited_{};
  Ids own_{};
};

}  // namespace mgu::detail
