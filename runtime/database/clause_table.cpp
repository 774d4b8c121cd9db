#include "runtime/database/clause_table.hpp"

#include <algorithm>

namespace mgu::core {
namespace {

constexpr std::uint32_t end = ClauseIndex::end;
constexpr std::size_t most_indexes = 32;
constexpr std::size_t filtered_args = 8;
constexpr std::ptrdiff_t least_patience = 32;
constexpr std::ptrdiff_t steps_for_each_key = 8;

bool may_match(const Clause& clause, const Cell* args, std::size_t arity) {
  const Cell* block = clause.block().data();
  for (std::size_t n = 0; n < arity; ++n) {
    Cell arg = args[n];
    if (arg == block[n] || block[n].is_ref() || is_unbound(arg)) continue;
    if (key_of(arg) != stored_key(block, n)) return false;
  }
  return true;
}

}  // namespace

ClauseTable::ClauseTable(Account& account, Graveyard& graveyard, std::size_t arity)
    : ClauseList(account, graveyard), arity_(arity), all_(account, {}), patience_(least_patience) {
  account.record(sizeof(ClauseTable));
}

ClauseTable::~ClauseTable() { account().refund(sizeof(ClauseTable)); }

void ClauseTable::add(Clause& clause) {
  const auto position = static_cast<std::uint32_t>(clauses_.size());
  make_room_for_one(clauses_);
  all_.make_room(position + 1);
  for (const auto& index : indexes_) index->make_room(position + 1);
  hold(clause);
  all_.add(clauses_, position);
  for (const auto& index : indexes_) index->add(clauses_, position);
  if ((position & (position - 1)) == 0) modes_ = 0;
  ++live_count_;
  live_bytes_ += clause.bytes();
}

void ClauseTable::note_erased(const Clause& clause) {
  --live_count_;
  live_bytes_ -= clause.bytes();
  erased_bytes_ += clause.bytes();
  last_erasure_ = clause.died;
}

Clause* ClauseTable::Cursor::seek(const Cell* args) {
  const ClauseIndex::Clauses clauses = table_->clauses_;
  const std::size_t arity = std::min(table_->arity_, filtered_args);
  while (keyed_ != end || open_ != end) {
    if (--table_->patience_ < 0) [[unlikely]]
      table_->consider_an_index(args, this);
    const bool keyed_first =
        open_ == end || (keyed_ != end && clauses[keyed_]->rank() < clauses[open_]->rank());
    std::uint32_t& at = keyed_first ? keyed_ : open_;
    Clause* clause = clauses[at];
    if (clause->is_visible(generation_)) [[likely]] {
      at = index_->next(at);
      if (may_match(*clause, args, arity)) return clause;
    } else if (clause->born > generation_) {
      // Whatever follows a clause that was added at the back since the call began is newer still.
      at = clause->at_front ? index_->next(at) : end;
    } else {
      // A call that began before some erasure still sees what that erased.
      at = generation_ >= table_->last_erasure_ ? index_->next_live(clauses, at) : index_->next(at);
    }
  }
  return nullptr;
}

bool ClauseTable::is_new_mode(const Cell* args) {
  std::uint64_t bound = 0;
  for (std::size_t n = 0; n < std::min(arity_, filtered_args); ++n)
    bound = bound * 2 + (deref(args[n]).is_ref() ? 0 : 1);
  const std::uint64_t bit = std::uint64_t{1} << (bound % 61);
  return bound != 0 && (std::exchange(modes_, modes_ | bit) & bit) == 0;
}

/// Clauses of one chain to try keys on: first some that the call has yet to reach, from `here`, and
/// then some from the start.
std::vector<const Clause*> ClauseTable::sample_of(const ClauseIndex& index, std::uint32_t first,
                                                  std::uint32_t here) const {
  std::vector<const Clause*> sample;
  for (std::uint32_t at = here; at != end && sample.size() < most_samples / 2; at = index.next(at))
    sample.push_back(clauses_[at]);
  for (std::uint32_t at = first; at != end && at != here && sample.size() < most_samples;
       at = index.next(at))
    sample.push_back(clauses_[at]);
  return sample;
}

/// Builds an index if one would help this call, and returns the route that is now the shortest. The
/// more that a vain search costs, the longer the next one waits.
ClauseTable::Route ClauseTable::consider_an_index(const Cell* args, const Cursor* cursor) {
  patience_ = least_patience * steps_for_each_key;
  const Route route = shortest_route(args);
  // A table that has been replaced gets no more calls, and may have no clause left to index.
  if (last_erasure_ == Clause::never) return route;
  const ClauseIndex& index = *route.index;
  if (std::min(live_count_, route.length) <= too_few_to_index || indexes_.size() == most_indexes ||
      (cursor != nullptr && cursor->index_ != &index))
    return route;
  const bool is_keyed = route.keyed != nullptr && route.keyed->length >= index.open.length;
  std::uint32_t here = end;
  if (cursor != nullptr) here = is_keyed ? cursor->keyed_ : cursor->open_;
  try {
    Refinement found = refine(
        is_keyed ? index.shape : Shape(),
        sample_of(index, is_keyed ? route.keyed->first : index.open.first, here), {args, arity_});
    const auto is_built = [&](const auto& known) { return known->shape == found.shape; };
    if (found.shape.empty() || std::ranges::any_of(indexes_, is_built)) {
      patience_ += static_cast<std::ptrdiff_t>(found.work) * steps_for_each_key;
    } else {
      build_index(std::move(found.shape));
    }
  } catch (const std::bad_alloc&) {
    // A scan is slower, but gives the same answers.
    patience_ += static_cast<std::ptrdiff_t>(clauses_.size()) * steps_for_each_key;
  }
  return shortest_route(args);
}

void ClauseTable::build_index(Shape shape) {
  // The first index may borrow: it is far smaller than the clauses, and may be needed to erase
  // them.
  std::optional<Overdraft> overdraft;
  if (indexes_.empty()) overdraft.emplace(account(), Purpose::free_memory);
  auto index = std::make_unique<ClauseIndex>(account(), std::move(shape));
  for_each_position([&](std::uint32_t at) {
    index->make_room(clauses_.size());
    index->add(clauses_, at);
  });
  indexes_.insert(indexes_.begin(), std::move(index));
}

}  // namespace mgu::core
