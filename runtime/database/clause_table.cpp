#include "runtime/database/clause_table.hpp"

#include <algorithm>

namespace mgu::core {
namespace {

constexpr std::uint32_t end = ClauseIndex::end;
constexpr std::size_t most_indexes = 32;
constexpr std::ptrdiff_t steps_for_each_key = 8;

}  // namespace

ClauseTable::ClauseTable(Account& account, Graveyard& graveyard, std::size_t arity)
    : ClauseList(account, graveyard), arity_(arity), all_(account, {}) {
  account.record(sizeof(ClauseTable));
}

[[gnu::cold]] ClauseTable::~ClauseTable() {
  delete newest_index_;
  account().refund(sizeof(ClauseTable));
}

void ClauseTable::add(Clause& clause) {
  const auto position = static_cast<std::uint32_t>(clauses_.size());
  make_room_for_one(clauses_);
  all_.make_room(position + 1);
  for (ClauseIndex* index = newest_index_; index != nullptr; index = index->older.get())
    index->make_room(position + 1);
  hold(clause);
  all_.add(clauses_, position);
  for (ClauseIndex* index = newest_index_; index != nullptr; index = index->older.get())
    index->add(clauses_, position);
  if ((position & (position - 1)) == 0) tuning_.modes = 0;
  has_rules_ = has_rules_ || clause.has_body;
  ++live_count_;
  live_bytes_ += clause.bytes();
}

void ClauseTable::note_erased(const Clause& clause) {
  --live_count_;
  live_bytes_ -= clause.bytes();
  erased_bytes_ += clause.bytes();
  last_erasure_ = clause.died;
}

// Most calls walk one chain, all of whose clauses are candidates.
Clause* ClauseTable::Cursor::seek(const Cell* args) {
  if (open_ != end || filter_ != 0 || table_->tuning_.patience <= 0) return seek_slowly(args);
  Clause* clause = table_->clauses_[keyed_];
  if (!clause->is_visible(generation_)) return seek_slowly(args);
  --table_->tuning_.patience;
  keyed_ = index_->next(keyed_);
  return clause;
}

[[gnu::noinline]] Clause* ClauseTable::Cursor::seek_slowly(const Cell* args) {
  const ClauseIndex::Clauses clauses = table_->clauses_;
  while (keyed_ != end || open_ != end) {
    if (--table_->tuning_.patience < 0) [[unlikely]]
      table_->consider_an_index(args, this, table_->tuning_);
    const bool keyed_first =
        open_ == end || (keyed_ != end && clauses[keyed_]->rank() < clauses[open_]->rank());
    std::uint32_t& at = keyed_first ? keyed_ : open_;
    Clause* clause = clauses[at];
    if (clause->is_visible(generation_)) [[likely]] {
      at = index_->next(at);
      if (passes_filter(*clause, args)) return clause;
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

bool ClauseTable::is_new_mode(const Cell* args, Tuning& tuning) const {
  std::uint64_t bound = 0;
  for (std::size_t n = 0; n < std::min(arity_, filtered_args); ++n)
    bound = bound * 2 + (deref(args[n]).is_ref() ? 0 : 1);
  const std::uint64_t bit = std::uint64_t{1} << (bound % 61);
  return bound != 0 && (std::exchange(tuning.modes, tuning.modes | bit) & bit) == 0;
}

/// Clauses of one chain to try keys on: first some that the call has yet to reach, from `here`, and
/// then some from the start.
[[gnu::cold]] std::vector<const Clause*> ClauseTable::sample_of(const ClauseIndex& index,
                                                                std::uint32_t first,
                                                                std::uint32_t here) const {
  std::vector<const Clause*> sample;
  for (std::uint32_t at = here; at != end && sample.size() < most_samples / 2; at = index.next(at))
    sample.push_back(clauses_[at]);
  for (std::uint32_t at = first; at != end && at != here && sample.size() < most_samples;
       at = index.next(at))
    sample.push_back(clauses_[at]);
  return sample;
}

/// Builds an index if one would help this call. The more that a vain search costs, the longer the
/// next one waits.
[[gnu::cold]] void ClauseTable::consider_an_index(const Cell* args, const Cursor* cursor,
                                                  Tuning& tuning) {
  tuning.patience = least_patience * steps_for_each_key;
  const Route route = shortest_route(args);
  // A table that has been replaced gets no more calls, and may have no clause left to index.
  if (last_erasure_ == Clause::never) return;
  const ClauseIndex& index = *route.index;
  if (std::min(live_count_, route.length) <= too_few_to_index ||
      (cursor != nullptr && cursor->index_ != &index))
    return;
  const bool is_keyed = route.keyed != nullptr && route.keyed->length >= index.open.length;
  std::uint32_t here = end;
  if (cursor != nullptr) here = is_keyed ? cursor->keyed_ : cursor->open_;
  try {
    Refinement found = refine(
        is_keyed ? index.shape : Shape(),
        sample_of(index, is_keyed ? route.keyed->first : index.open.first, here), {args, arity_});
    if (found.shape.empty() || !can_add_index(found.shape)) {
      tuning.patience += static_cast<std::ptrdiff_t>(found.work) * steps_for_each_key;
    } else {
      build_index(std::move(found.shape));
    }
  } catch (const std::bad_alloc&) {
    // A scan is slower, but gives the same answers.
    tuning.patience += static_cast<std::ptrdiff_t>(clauses_.size()) * steps_for_each_key;
  }
}

bool ClauseTable::can_add_index(const Shape& shape) const {
  for (const ClauseIndex* index = read_published(newest_index_); index != nullptr;
       index = index->older.get()) {
    if (index->shape == shape || index->number == most_indexes) return false;
  }
  return true;
}

[[gnu::cold]] void ClauseTable::build_index(Shape shape) {
  std::unique_lock<std::mutex> lock;
  if (lock_ != nullptr) lock = std::unique_lock(*lock_);
  if (!can_add_index(shape)) return;  // another engine was first
  // The first index may borrow: it is far smaller than the clauses, and may be needed to erase
  // them.
  std::optional<Overdraft> overdraft;
  if (newest_index_ == nullptr) overdraft.emplace(account(), Purpose::free_memory);
  auto index = std::make_unique<ClauseIndex>(account(), std::move(shape));
  for_each_position([&](std::uint32_t at) {
    index->make_room(clauses_.size());
    index->add(clauses_, at);
  });
  index->number = newest_index_ != nullptr ? newest_index_->number + 1 : 1;
  index->older.reset(newest_index_);
  publish(newest_index_, index.release());
}

void ClauseTable::copy_indexes(const ClauseTable& other) {
  std::vector<const ClauseIndex*> indexes;
  for (const ClauseIndex* index = read_published(other.newest_index_); index != nullptr;
       index = index->older.get())
    indexes.insert(indexes.begin(), index);
  for (const ClauseIndex* index : indexes) build_index(index->shape);
}

}  // namespace mgu::core
