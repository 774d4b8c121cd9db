#include "runtime/database/shared_clauses.hpp"

namespace mgu::core {
namespace {

using Cursor = ClauseTable::Cursor;

constexpr std::uint32_t end = ClauseIndex::end;

}  // namespace

[[gnu::cold]] SharedClauses::SharedClauses(Account& account, Graveyard& graveyard,
                                           ClauseTable& frozen)
    : ClauseList(account, graveyard),
      charge_(account, sizeof(SharedClauses)),
      table_(frozen),
      deaths_(account),
      shortcuts_(account) {}

void SharedClauses::erase(const Clause& clause, Generation generation) {
  deaths_[Cell::opaque(&clause)] = generation;
  last_erasure_ = generation;
}

Cursor SharedClauses::find(const Cell* args, Generation generation) {
  const ClauseTable::Route route = table_.route_for(args, tuning_);
  Cursor cursor;
  cursor.table_ = &table_;
  cursor.index_ = route.index;
  cursor.keyed_ = route.keyed != nullptr ? route.keyed->first : end;
  cursor.open_ = route.index->open.first;
  cursor.generation_ = generation;
  cursor.set_filter(args);
  cursor.ready_ = seek(cursor, args);
  return cursor;
}

// The clauses of a frozen table are in the order of their positions.
Clause* SharedClauses::seek(Cursor& cursor, const Cell* args) {
  while (cursor.keyed_ != end || cursor.open_ != end) {
    if (--tuning_.patience < 0) [[unlikely]]
      table_.consider_an_index(args, &cursor, tuning_);
    std::uint32_t& at = cursor.keyed_ < cursor.open_ ? cursor.keyed_ : cursor.open_;
    Clause* clause = table_.clauses()[at];
    const bool is_visible = cursor.generation_ < death_of(*clause);
    // A call that began before some erasure still sees what that erased.
    at = is_visible || cursor.generation_ < last_erasure_ ? cursor.index_->next(at)
                                                          : next_live(*cursor.index_, at);
    if (is_visible && cursor.passes_filter(*clause, args)) return clause;
  }
  return nullptr;
}

// With no shortcuts, taking clauses from the front one by one would be quadratic.
std::uint32_t SharedClauses::next_live(const ClauseIndex& index, std::uint32_t at) {
  const auto key = [&index](std::uint32_t position) {
    return Cell::small(std::int64_t{index.number} << 32U | position);
  };
  std::uint32_t stop = at;
  while (stop != end && is_erased(*table_.clauses()[stop])) {
    const std::uint32_t* shortcut = shortcuts_.find(key(stop));
    stop = shortcut != nullptr ? *shortcut : index.next(stop);
  }
  try {
    if (stop != index.next(at)) shortcuts_[key(at)] = stop;
  } catch (const std::bad_alloc&) {  // NOLINT(bugprone-empty-catch): the long way also arrives
  }
  return stop;
}

MergedCursor::MergedCursor(ClauseTable* own, SharedClauses* view, const Cell* args,
                           Generation generation)
    : own_(own != nullptr ? own->find(args, generation) : Cursor()),
      shared_(view != nullptr ? view->find(args, generation) : Cursor()),
      view_(view) {}

Clause* MergedCursor::take(const Cell* args) {
  if (shared_.is_at_end() || (!own_.is_at_end() && own_.ready_->at_front)) return own_.take(args);
  return std::exchange(shared_.ready_, view_->seek(shared_, args));
}

void MergedCursor::save(Cell* to) const {
  own_.save(to);
  shared_.save(to + Cursor::cells);
  to[2 * Cursor::cells] = Cell::opaque(view_);
}

MergedCursor::MergedCursor(const Cell* saved)
    : own_(Cursor::restore(saved)),
      shared_(Cursor::restore(saved + Cursor::cells)),
      view_(saved[2 * Cursor::cells].as_opaque<SharedClauses>()) {}

}  // namespace mgu::core
