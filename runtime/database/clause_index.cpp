#include "runtime/database/clause_index.hpp"

namespace mgu::core {

ClauseIndex::ClauseIndex(Account& account, Shape key_shape)
    : shape(std::move(key_shape)), chains_(account), links_(account) {
  if (shape.empty()) most_chains_ = SIZE_MAX;
  if (shape.size() == 1 && shape[0].length == 1 && !shape[0].is_whole)
    only_argument_ = agreed_argument_ = shape[0].steps[0];
}

void ClauseIndex::grow(std::size_t positions) {
  if (positions > links_.size()) {
    links_.reserve(std::max(positions, links_.size() * 3 / 2 + 4));
    links_.resize(links_.capacity());
  }
  if (chain_count_ < most_chains_) return;
  Buffer<Chain> old(std::max<std::size_t>(16, chains_.size() * 2), chains_.get_allocator());
  old.swap(chains_);
  most_chains_ = chains_.size() / 4 * 3;
  for (const Chain& chain : old) {
    if (chain.key != no_key) chain_for(chain.key) = chain;
  }
}

void ClauseIndex::add(Clauses clauses, std::uint32_t position) {
  const Key key = shape.empty() ? no_key : clause_key(*clauses[position], shape);
  Chain& chain = key != no_key ? chain_for(key) : open;
  if (std::exchange(chain.key, key) != key) ++chain_count_;
  ++chain.length;
  if (agreed_argument_ != end) {
    const auto functor_in = [&](std::uint32_t at) {
      return stored_key(clauses[at]->block().data(), agreed_argument_);
    };
    if (key == no_key || (chain.first != end && functor_in(chain.first) != functor_in(position)))
      agreed_argument_ = end;
  }
  if (chain.first == end) {
    chain.first = chain.last = position;
  } else if (clauses[position]->at_front &&
             clauses[position]->rank() < clauses[chain.first]->rank()) {
    links_[position] = {chain.first, chain.first};
    chain.first = position;
  } else {
    links_[std::exchange(chain.last, position)] = {position, position};
  }
}

std::uint32_t ClauseIndex::next_live(Clauses clauses, std::uint32_t at) {
  std::uint32_t stop = at;
  while (clauses[stop]->is_erased() && links_[stop].shortcut != end) stop = links_[stop].shortcut;
  while (at != stop) at = std::exchange(links_[at].shortcut, stop);
  return clauses[stop]->is_erased() ? end : stop;
}

}  // namespace mgu::core
