#include "runtime/database/graveyard.hpp"

#include <algorithm>
#include <utility>

namespace mgu::core {
namespace {

Clause* next_of(const Clause& clause) { return reinterpret_cast<Clause*>(clause.owner); }

/// Learns which of some numbered things the stacks point into. Any word counts as a pointer.
class Census {
 public:
  void add(std::span<const Extent> extents) {
    for (const Extent& extent : extents) {
      ranges_.push_back({reinterpret_cast<std::uintptr_t>(extent.begin),
                         reinterpret_cast<std::uintptr_t>(extent.end), used_.size()});
    }
    used_.push_back(false);
  }

  void scan(std::span<const std::span<const Cell>> stacks) {
    if (ranges_.empty()) return;
    std::ranges::sort(ranges_, {}, &Range::begin);
    for (const std::span<const Cell> stack : stacks) {
      for (const Cell word : stack) {
        if (word.bits() < ranges_.front().begin || word.bits() >= ranges_.back().end) continue;
        const Range& range =
            *std::prev(std::ranges::upper_bound(ranges_, word.bits(), {}, &Range::begin));
        if (word.bits() < range.end) used_[range.thing] = true;
      }
    }
  }

  bool is_used(std::size_t thing) const { return used_[thing]; }

 private:
  struct Range {
    std::uintptr_t begin;
    std::uintptr_t end;
    std::size_t thing;
  };

  std::vector<Range> ranges_;
  std::vector<bool> used_;
};

}  // namespace

ClauseList::~ClauseList() {
  for (Clause* clause : clauses_) graveyard_.release(*clause);
}

Graveyard::~Graveyard() {
  while (lists_) lists_ = std::move(lists_->next_retired_);
  while (clauses_ != nullptr) destroy(*std::exchange(clauses_, next_of(*clauses_)));
}

void Graveyard::retire(std::unique_ptr<ClauseList> list, std::size_t bytes) {
  list->next_retired_ = std::move(lists_);
  lists_ = std::move(list);
  bytes_ += bytes;
}

void Graveyard::release(Clause& clause) {
  --clause.holders;
  if (clause.holders != 0) return;
  if (!clause.code) {
    destroy(clause);
    return;
  }
  clause.owner = reinterpret_cast<Predicate*>(std::exchange(clauses_, &clause));
  bytes_ += clause.bytes() * 2;
}

void Graveyard::destroy(Clause& clause) {
  const std::size_t bytes = clause.bytes();
  while (clause.code) clause.code = std::move(clause.code->replaced);
  clause.~Clause();
  account_.deallocate(&clause, bytes);
}

bool Graveyard::sweep(std::span<const std::span<const Cell>> stacks) {
  std::vector<Extent> extents;
  Census lists;
  for (const ClauseList* list = lists_.get(); list != nullptr; list = list->next_retired_.get()) {
    extents.clear();
    list->list_extents(extents);
    lists.add(extents);
  }
  lists.scan(stacks);
  std::size_t thing = 0;
  for (std::unique_ptr<ClauseList>* link = &lists_; *link;) {
    if (lists.is_used(thing++)) {
      link = &(*link)->next_retired_;
    } else {
      *link = std::move((*link)->next_retired_);
    }
  }

  Census clauses;
  for (const Clause* clause = clauses_; clause != nullptr; clause = next_of(*clause)) {
    extents.clear();
    for (const Code* code = clause->code.get(); code != nullptr; code = code->replaced.get()) {
      extents.push_back({code->words.data(), code->words.data() + code->words.size()});
    }
    clauses.add(extents);
  }
  clauses.scan(stacks);
  threshold_ = least_threshold + thing * 64;
  bool freed_code = false;
  thing = 0;
  for (Clause* next = std::exchange(clauses_, nullptr); next != nullptr;) {
    Clause& clause = *std::exchange(next, next_of(*next));
    if (clauses.is_used(thing++)) {
      clause.owner = reinterpret_cast<Predicate*>(std::exchange(clauses_, &clause));
      threshold_ += 64;
    } else {
      destroy(clause);
      freed_code = true;
    }
  }

  // The next sweep waits for enough garbage to pay for it.
  bytes_ = 0;
  for (const std::span<const Cell> stack : stacks) threshold_ += stack.size_bytes();
  return freed_code;
}

void Graveyard::mark(Symbols& symbols) const {
  for (const ClauseList* list = lists_.get(); list != nullptr; list = list->next_retired_.get()) {
    for (const Clause* clause : list->clauses()) symbols.mark(clause->block());
  }
  for (const Clause* clause = clauses_; clause != nullptr; clause = next_of(*clause)) {
    symbols.mark(clause->block());
  }
}

}  // namespace mgu::core
