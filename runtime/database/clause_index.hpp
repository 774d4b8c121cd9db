// A hash index on the clauses of a table. It has a chain for each key, and an "open" chain for the
// clauses that have a variable in place of a key. A call may match those in its key's chain and
// those in the open one, and no others.
//
// A chain is a linked list of positions in the table, in the order of the clauses. Erased clauses
// stay linked, since a call that began earlier may still have to see them.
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

  /// An argument in whose principal functor all the candidates for a call agree, or `end`.
  std::uint32_t agreed_argument() const { return agreed_argument_; }
  Key key_of_call(const Cell* args) const {
    return only_argument_ != end ? argument_key(args[only_argument_]) : call_key(args, shape);
  }
  /// The chain of a key, which is empty if no clause has it.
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
  /// The first clause from `at` on that is not erased, or `end`. It shortens the way for next time.
  std::uint32_t next_live(Clauses clauses, std::uint32_t at);

  const Shape shape;
  Chain open;
  /// A table's indexes are a list, and are numbered from 1 in the order of their making.
  std::unique_ptr<ClauseIndex> older;
  std::uint32_t number = 0;

 private:
  struct Link {
    std::uint32_t next = end;
    /// A later position in the chain, with only erased clauses in between.
    std::uint32_t shortcut = end;
  };

  void grow(std::size_t positions);

  std::uint32_t only_argument_ = end;    // set if the key is just one argument's principal functor
  std::uint32_t agreed_argument_ = end;  // the same, until a clause is open or two hashes collide
  Buffer<Chain> chains_;
  std::size_t chain_count_ = 0;
  std::size_t most_chains_ = 0;
  Buffer<Link> links_;  // by position
};

}  // namespace mgu::core
