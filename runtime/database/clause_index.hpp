// A hash index on the clauses of a table: one chain for each key, and an open chain for the clauses
// that have a variable in place of one. Chains are in the order of the clauses.
#pragma once

#include "runtime/database/clause_keys.hpp"

namespace mgu::core {

class ClauseIndex {
 public:
  /// A position in the table that no clause has.
  static constexpr std::uint32_t end = UINT32_MAX;
  using Clauses = std::span<Clause* const>;

  struct Chain {
    std::uint32_t key = 0;
    std::uint32_t length = 0;  // counting some that are erased
    std::uint32_t first = end;
    std::uint32_t last = end;
  };

  /// With no paths, the open chain has every clause.
  ClauseIndex(Account& account, Shape key_shape);

  /// Makes sure that the next add() cannot throw.
  void make_room(std::size_t positions) {
    if (positions > links_.size() || chain_count_ == most_chains_) grow(positions);
  }
  void add(Clauses clauses, std::uint32_t position);

  Key key_of_call(const Cell* args) const {
    return only_argument_ != end ? argument_key(args[only_argument_]) : call_key(args, shape);
  }
  /// It is empty if no clause has this key.
  Chain& chain_for(Key key) {
    const std::size_t mask = chains_.size() - 1;
    std::size_t at = key * chains_.size() >> 32U;  // the high bits are the best spread
    while (chains_[at].key != key && chains_[at].key != no_key) at = (at + 1) & mask;
    return chains_[at];
  }

  /// No later call can see an erased clause, so a chain may forget those at its start.
  std::uint32_t first_live(Clauses clauses, Chain& chain) const {
    for (; chain.first != end && clauses[chain.first]->is_erased(); --chain.length)
      chain.first = next(chain.first);
    return chain.first;
  }
  std::uint32_t next(std::uint32_t at) const { return links_[at].next; }
  /// Steps from an erased clause over those that follow it, and shortens the way for next time.
  std::uint32_t next_live(Clauses clauses, std::uint32_t at);

  const Shape shape;
  Chain open;

 private:
  struct Link {
    std::uint32_t next = end;
    std::uint32_t shortcut = end;  // all before it are erased; never beyond the last of the chain
  };

  void grow(std::size_t positions);

  std::uint32_t only_argument_ = end;  // if the shape is just that
  Buffer<Chain> chains_;
  std::size_t chain_count_ = 0;
  std::size_t most_chains_ = 0;
  Buffer<Link> links_;  // by position
};

}  // namespace mgu::core
