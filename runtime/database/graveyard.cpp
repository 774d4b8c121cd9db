#include "runtime/database/graveyard.hpp"

#include <utility>

#include "runtime/database/predicate.hpp"

namespace mgu::core {
namespace {

Clause* next_of(const Clause& clause) { return reinterpret_cast<Clause*>(clause.owner); }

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
  list->retired_bytes_ = bytes;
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

bool Graveyard::sweep(Stacks stacks) {
  std::vector<Extent> extents;
  Census lists;
  for (const ClauseList* list = lists_.get(); list != nullptr; list = list->next_retired_.get()) {
    extents.clear();
    list->list_extents(extents);
    lists.add(extents);
  }
  lists.scan(stacks);
  std::size_t thing = 0;
  spared_bytes_ = 0;
  for (std::unique_ptr<ClauseList>* link = &lists_; *link;) {
    if (lists.is_used(thing++)) {
      spared_bytes_ += (*link)->retired_bytes_;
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
  if (threshold_ > least_threshold + least_threshold / 8) spared_bytes_ = 0;
  return freed_code;
}

void Graveyard::mark(Symbols& symbols) const {
  for (const ClauseList* list = lists_.get(); list != nullptr; list = list->next_retired_.get()) {
    for (const Clause* clause : list->clauses()) symbols.mark(clause->block());
    if (!list->clauses().empty()) symbols.mark(list->clauses().front()->owner->functor);
  }
  for (const Clause* clause = clauses_; clause != nullptr; clause = next_of(*clause)) {
    symbols.mark(clause->block());
  }
}

}  // namespace mgu::core
