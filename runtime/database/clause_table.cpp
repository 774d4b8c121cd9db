#include "runtime/database/clause_table.hpp"

#include <algorithm>

namespace mgu::core {
namespace {

using Path = ClauseTable::Path;
using Pattern = ClauseTable::Pattern;
using Shape = ClauseTable::Shape;

constexpr std::size_t too_few_to_index = 8;
constexpr std::size_t most_indexes = 16;
constexpr std::size_t filtered_args = 8;
constexpr std::size_t sample_size = 1024;
constexpr double few_candidates = 3;

std::size_t step_of(Path path) { return (path & 0xffffU) - 1; }

/// none() if a variable is in the way.
Cell clause_key(const Clause& clause, Path path) {
  const Cell* block = clause.block().data();
  std::size_t at = step_of(path);
  for (path >>= 16U; path != 0; path >>= 16U) {
    const Cell key = stored_key(block, at);
    if (!key.is_functor() || step_of(path) >= key.arity()) return key;
    at = block[at].offset() + (block[at].is_list() ? 0 : 1) + step_of(path);
  }
  return stored_key(block, at);
}

Cell call_key(const Cell* args, Path path) {
  Cell term = deref(args[step_of(path)]);
  for (path >>= 16U; path != 0; path >>= 16U) term = arg_of(term, step_of(path));
  return key_of(term);
}

template <class KeyAt>
Cell combined_key(const Shape& shape, KeyAt key_at) {
  if (shape[0] == 0) return Cell::none();
  Cell key = key_at(shape[0]);
  for (std::size_t n = 1; n < shape.size() && shape.at(n) != 0 && key; ++n) {
    const Cell part = key_at(shape.at(n));
    key = part ? Cell::small(std::rotl(key.bits() * 0x9e3779b97f4a7c15ULL, 29) ^ part.bits() ^
                             part.bits() >> 32U)
               : part;
  }
  return key;
}

Cell clause_key(const Clause& clause, const Shape& shape) {
  return combined_key(shape, [&](Path path) { return clause_key(clause, path); });
}

/// The first bound subterms of a call, breadth first.
Pattern pattern_of(const Cell* args, std::size_t arity) {
  Pattern pattern{};
  std::array<Cell, pattern.size()> terms{};
  std::size_t count = 0;
  const auto add_bound = [&](std::span<const Cell> cells, Path parent, int shift) {
    for (std::size_t n = 0;
         n < std::min(cells.size(), max_procedure_arity) && count < pattern.size(); ++n) {
      terms[count] = deref(cells[n]);
      if (!terms[count].is_ref()) pattern[count++] = parent | (n + 1) << shift;
    }
  };
  add_bound({args, arity}, 0, 0);
  for (std::size_t n = 0; n < count; ++n) {
    const int shift = (static_cast<int>(std::bit_width(pattern[n])) + 15) / 16 * 16;
    if (shift < 64) add_bound(args_of(terms[n]), pattern[n], shift);
  }
  return pattern;
}

/// Estimates from a sample how many clauses a lookup by this shape would give.
double expected_candidates(std::span<Clause* const> clauses, const Shape& shape) {
  const std::size_t samples = std::min(clauses.size(), sample_size);
  const std::size_t stride = clauses.size() / samples;
  std::vector<std::uint64_t> keys;
  for (std::size_t n = 0; n < samples; ++n) {
    const std::size_t at = n * stride + hash_cell(Cell::small(n)) % stride;
    if (const Cell key = clause_key(*clauses[at], shape)) keys.push_back(key.bits());
  }
  std::ranges::sort(keys);
  double colliding_pairs = 0;
  for (std::size_t n = 1, run = 0; n < keys.size(); ++n) {
    run = keys[n] == keys[n - 1] ? run + 1 : 0;
    colliding_pairs += static_cast<double>(2 * run);
  }
  const auto size = static_cast<double>(samples);
  const double open = size - static_cast<double>(keys.size());
  return 1 + (colliding_pairs / size + open) / size * static_cast<double>(clauses.size());
}

/// Adds the most telling path to a key for as long as that helps.
std::pair<Shape, double> choose_shape(std::span<Clause* const> clauses, const Pattern& pattern) {
  Shape best{};
  auto cost = static_cast<double>(clauses.size());
  for (std::size_t size = 0; size < best.size() && cost > few_candidates; ++size) {
    Shape trial = best;
    for (const Path path : pattern) {
      if (path == 0 || cost <= few_candidates) break;
      trial.at(size) = path;
      if (const double estimate = expected_candidates(clauses, trial); estimate < cost * 0.75) {
        best = trial;
        cost = estimate;
      }
    }
    if (best.at(size) == 0) break;
  }
  return {best, cost};
}

bool may_match(const Clause& clause, const Cell* args, std::size_t arity) {
  const Cell* block = clause.block().data();
  for (std::size_t n = 0; n < arity; ++n) {
    const Cell arg = deref(args[n]);
    if (arg == block[n] || arg.is_ref() || block[n].is_ref()) continue;
    if (key_of(arg) != stored_key(block, n)) return false;
  }
  return true;
}

}  // namespace

ClauseTable::ClauseTable(Account& account, Graveyard& graveyard, std::size_t arity)
    : ClauseList(account, graveyard), arity_(arity), all_(account, {}) {
  account.record(sizeof(ClauseTable));
}

ClauseTable::~ClauseTable() { account().refund(sizeof(ClauseTable)); }

void ClauseTable::add(Clause& clause) {
  make_room_for_one(clauses_);
  make_room_for_one(all_.next);
  for (const auto& index : indexes_) {
    make_room_for_one(index->next);
    index->chains.make_room_for_one();
  }
  const auto position = static_cast<std::uint32_t>(clauses_.size());
  hold(clause);
  all_.next.push_back(end);
  file(all_, position);
  for (const auto& index : indexes_) {
    index->next.push_back(end);
    file(*index, position);
  }
  ++live_count_;
  live_bytes_ += clause.bytes();
}

void ClauseTable::note_erased(const Clause& clause) {
  --live_count_;
  live_bytes_ -= clause.bytes();
  erased_bytes_ += clause.bytes();
}

void ClauseTable::file(Index& index, std::uint32_t position) {
  const Cell key = clause_key(*clauses_[position], index.shape);
  Chain& chain = key ? index.chains[key] : index.open;
  if (chain.first == end) {
    chain = {position, position};
  } else if (clauses_[position]->rank() < clauses_[chain.first]->rank()) {
    index.next[position] = std::exchange(chain.first, position);
  } else {
    index.next[std::exchange(chain.last, position)] = position;
  }
}

ClauseTable::Index& ClauseTable::build_index(const Shape& shape) {
  const auto known =
      std::ranges::find(indexes_, shape, [](const auto& index) { return index->shape; });
  if (known != indexes_.end()) return **known;
  if (shape[0] == 0 || indexes_.size() == most_indexes) return all_;
  auto index = std::make_unique<Index>(account(), shape);
  index->next.resize(clauses_.size(), end);
  for (std::uint32_t at = all_.open.first; at != end; at = all_.next[at]) {
    if (!clauses_[at]->is_erased()) file(*index, at);
  }
  return *indexes_.emplace_back(std::move(index));
}

ClauseTable::Index& ClauseTable::index_for(const Cell* args) {
  if (clauses_.size() > 2 * planned_for_) {
    plans_.clear();
    by_first_argument_ = nullptr;
    planned_for_ = clauses_.size();
  }
  if (by_first_argument_ != nullptr && !deref(args[0]).is_ref()) return *by_first_argument_;
  const Pattern pattern = pattern_of(args, arity_);
  const auto plan = std::ranges::find(plans_, pattern, &Plan::pattern);
  if (plan != plans_.end()) return *plan->index;

  const auto [shape, cost] = choose_shape(clauses_, pattern);
  Index* index = nullptr;
  try {
    index = &build_index(shape);
  } catch (const OutOfMemory&) {
    index = &all_;  // a scan is slower, but gives the same answers
  }
  if (index->shape == Shape{1} && cost <= few_candidates) by_first_argument_ = index;
  if (plans_.size() == 4 * most_indexes) plans_.erase(plans_.begin());
  plans_.push_back({pattern, index});
  return *index;
}

// No later call can see an erased clause, so a chain may forget those at its start.
std::uint32_t ClauseTable::first_live(const Index& index, Chain& chain) const {
  while (chain.first != end && clauses_[chain.first]->is_erased())
    chain.first = index.next[chain.first];
  return chain.first;
}

ClauseTable::Cursor ClauseTable::find(const Cell* args, Generation generation) {
  Index& index = live_count_ <= too_few_to_index || arity_ == 0 ? all_ : index_for(args);
  Cursor cursor{this, &index, end, first_live(index, index.open), generation};
  if (&index == &all_) return cursor;
  const Cell key = combined_key(index.shape, [&](Path path) { return call_key(args, path); });
  if (Chain* chain = index.chains.find(key)) cursor.keyed = first_live(index, *chain);
  return cursor;
}

Clause* ClauseTable::Cursor::peek(const Cell* args) {
  const std::span<Clause* const> clauses = table->clauses_;
  const std::size_t arity = std::min(table->arity_, filtered_args);
  while (keyed != end || open != end) {
    const bool keyed_first =
        open == end || (keyed != end && clauses[keyed]->rank() < clauses[open]->rank());
    std::uint32_t& at = keyed_first ? keyed : open;
    Clause* clause = clauses[at];
    if (clause->is_visible(generation) && may_match(*clause, args, arity)) return clause;
    // Whatever follows a clause that was added at the back since the call began is newer still.
    at = clause->born > generation && !clause->at_front ? end : index->next[at];
  }
  return nullptr;
}

void ClauseTable::Cursor::skip(const Clause* clause) {
  std::uint32_t& at = keyed != end && table->clauses_[keyed] == clause ? keyed : open;
  at = index->next[at];
}

void ClauseTable::Cursor::save(Cell* to) const {
  to[0] = Cell::opaque(table);
  to[1] = Cell::opaque(index);
  to[2] = Cell::small(keyed);
  to[3] = Cell::small(open);
  to[4] = Cell::small(generation);
}

ClauseTable::Cursor ClauseTable::Cursor::restore(const Cell* from) {
  return {from[0].as_opaque<ClauseTable>(), from[1].as_opaque<const Index>(),
          static_cast<std::uint32_t>(from[2].small_value()),
          static_cast<std::uint32_t>(from[3].small_value()),
          static_cast<Generation>(from[4].small_value())};
}

}  // namespace mgu::core
