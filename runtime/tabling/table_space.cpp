#include "runtime/tabling/table_space.hpp"

namespace mgu::core::tabling {
namespace {

using Source = Dependencies::Source;
using Status = Table::Status;

constexpr std::size_t least_compaction = std::size_t{16} << 10U;
constexpr std::size_t most_tables_in_a_page = 1024;
/// A call of a dynamic predicate is filed under the first of these arguments that it binds.
constexpr std::size_t keyed_arguments = 4;

Source source_for(const void* object) { return reinterpret_cast<std::uintptr_t>(object); }

/// The calls that bind `argument` to this key, or with none() to any. Those that bind no argument
/// count as binding the one past the last.
Source source_for(Cell module, Cell functor, std::size_t argument, Cell key) {
  const std::array parts = {module, functor, Cell::small(argument), key};
  return Source{hash_row(parts)} << 32U | hash_row(std::span(parts).last(3)) | 1U;
}

}  // namespace

TableSpace::TableSpace(Account& account, Symbols& symbols, const TableSpace* image)
    : account_(account),
      symbols_(symbols),
      image_(image),
      is_hidden_(image != nullptr ? image->predicates_.size() : 0, account),
      pool_(account, image != nullptr ? &image->pool_ : nullptr),
      predicates_(account),
      by_functor_(account),
      pages_(account),
      dependencies_(account),
      compaction_threshold_(least_compaction) {}

// ---- Finding and adding

TabledPredicate* TableSpace::find_predicate(Cell module, Cell functor) const {
  TabledPredicate** first = by_functor_.find(functor);
  TabledPredicate* found = first != nullptr ? *first : nullptr;
  while (found != nullptr && found->module != module) found = found->namesake;
  return found;
}

TabledPredicate& TableSpace::predicate_named(Cell module, Cell functor) {
  if (TabledPredicate* known = find_predicate(module, functor)) return *known;
  by_functor_.make_room_for_one();
  TabledPredicate& added =
      *predicates_.emplace_back(std::make_unique<TabledPredicate>(account_, module, functor));
  added.number = predicates_.size() - 1;
  added.namesake = std::exchange(by_functor_[functor], &added);
  if (image_ != nullptr) added.shared = image_->find_predicate(module, functor);
  return added;
}

TabledPredicate& TableSpace::declared_as(const Predicate& predicate) {
  TabledPredicate& found = predicate_named(predicate.module->name, predicate.functor);
  if (found.note != predicate.wrapper_note) {
    found.declaration = Declaration::from_note(symbols_, predicate.wrapper_note);
    found.note = predicate.wrapper_note;
  }
  return found;
}

const Table* TableSpace::find(const TabledPredicate& owner, const Cell* call, std::uint32_t hash,
                              const Evaluation* evaluation) const {
  const Table* complete = nullptr;
  if (const std::uint32_t n = owner.calls.find(call, hash); n != RowSet::none) {
    for (const Table* table = owner.tables[n]; table != nullptr; table = table->next) {
      if (table->status == Status::complete) {
        complete = table;
      } else if (table->evaluation == evaluation) {
        return table;
      }
    }
  }
  if (complete != nullptr || owner.shared == nullptr || is_hidden_[owner.shared->number] != 0)
    return complete;
  return image_->find(*owner.shared, call, hash, nullptr);
}

Table& TableSpace::add(TabledPredicate& owner, const Cell* call, std::uint32_t hash) {
  std::uint32_t number = owner.calls.find(call, hash);
  if (number == RowSet::none) {
    make_room_for_one(owner.tables);
    number = owner.calls.add(call, hash);
    owner.tables.push_back(nullptr);
  }
  if (unused_ == nullptr) {
    if (pages_.empty() || pages_.back().size() == pages_.back().capacity()) {
      Buffer<Table> page(account_);
      page.reserve(std::min(live_count_ + 4, most_tables_in_a_page));
      pages_.push_back(std::move(page));
    }
    unused_ = &pages_.back().emplace_back(account_);
  }
  Table& table = *std::exchange(unused_, unused_->next);
  table.owner = &owner;
  table.call = number;
  table.next = std::exchange(owner.tables[number], &table);
  table.status = Status::incomplete;
  table.is_outdated = false;
  ++live_count_;
  return table;
}

void TableSpace::publish(Table& table) {
  table.status = Status::complete;
  table.evaluation = nullptr;
  compaction_threshold_ += table.rows.size() / 4;
  if (table.is_outdated) retire(table);
}

// ---- Incremental tables

void TableSpace::note_callee(TabledPredicate& caller, const TabledPredicate& callee) {
  if (std::ranges::find(caller.callees, &callee) == caller.callees.end())
    caller.callees.push_back(&callee);
}

void TableSpace::note_read(const Table& source, Table& reader) {
  if (&source == &reader) return;
  const TabledPredicate& callee = *source.owner;
  note_callee(*reader.owner, callee);
  dependencies_.add(is_shared(callee) ? source_for(&callee) : source_for(&source), reader);
  if (source.is_outdated) drop(reader);
}

void TableSpace::note_read(const TabledPredicate& source, const Cell* args, Table& reader) {
  note_callee(*reader.owner, source);
  const auto add = [&](std::size_t argument, Cell key) {
    dependencies_.add(source_for(source.module, source.functor, argument, key), reader, key);
  };
  const std::size_t keyed = std::min(source.functor.arity(), keyed_arguments);
  std::size_t argument = 0;
  while (argument < keyed && deref(args[argument]).is_ref()) ++argument;
  add(argument, Cell::none());
  if (argument < keyed) add(argument, key_of(deref(args[argument])));
}

void TableSpace::note_change(const Predicate& predicate, const Clause* clause) {
  const Cell module = predicate.module->name;
  const std::size_t keyed = std::min(predicate.arity(), keyed_arguments);
  for (std::size_t argument = 0; argument <= keyed && live_count_ != 0; ++argument) {
    const Cell key = clause != nullptr && argument < keyed
                         ? stored_key(clause->block().data(), argument)
                         : Cell::none();
    drop_readers_of(source_for(module, predicate.functor, argument, key));
  }
  if (image_ == nullptr) return;
  const TabledPredicate* shared = image_->find_predicate(module, predicate.functor);
  if (shared != nullptr && shared->declaration.is_incremental) hide(*shared);
}

/// Hides the image's tables of a predicate, and of all that rest on those.
void TableSpace::hide(const TabledPredicate& shared) {
  const auto is_hidden = [this](const TabledPredicate* other) {
    return is_hidden_[other->number] != 0;
  };
  for (bool has_changed = !is_hidden(&shared); std::exchange(has_changed, false);) {
    for (const auto& other : image_->predicates_) {
      if (is_hidden(other.get())) continue;
      if (other.get() != &shared && std::ranges::none_of(other->callees, is_hidden)) continue;
      is_hidden_[other->number] = 1;
      has_changed = true;
      drop_readers_of(source_for(other.get()));
    }
  }
}

// ---- Dropping

void TableSpace::drop_readers_of(Source source) {
  Table* first = nullptr;
  dependencies_.take(source, [&](Table& reader) {
    if (!std::exchange(reader.is_outdated, true))
      reader.next_to_drop = std::exchange(first, &reader);
  });
  drop_each(first);
}

/// The tables that wait are a list, so that a long chain of readers needs no memory and no
/// recursion.
void TableSpace::drop_each(Table* first) {
  while (first != nullptr) {
    Table& table = *std::exchange(first, first->next_to_drop);
    dependencies_.take(source_for(&table), [&](Table& reader) {
      if (!std::exchange(reader.is_outdated, true))
        reader.next_to_drop = std::exchange(first, &reader);
    });
    if (table.status == Status::complete) retire(table);
  }
}

void TableSpace::drop(const Table& table) {
  if (is_shared(*table.owner)) return hide(*table.owner);
  auto& own = const_cast<Table&>(table);
  if (std::exchange(own.is_outdated, true)) return;
  own.next_to_drop = nullptr;
  drop_each(&own);
}

void TableSpace::drop_all() {
  std::ranges::fill(is_hidden_, 1);
  if (live_count_ == 0) return;
  for (Buffer<Table>& page : pages_) {
    for (Table& table : page) {
      if (table.is_live()) table.is_outdated = true;
      if (table.status == Status::complete) retire(table);
    }
  }
}

// A reader that caught the exception rests on what this table would have read, which is now lost.
void TableSpace::discard(Table& table) {
  drop(table);
  retire(table);
}

void TableSpace::retire(Table& table) {
  Table** link = &table.owner->tables[table.call];
  while (*link != &table) link = &(*link)->next;
  *link = table.next;
  table.next = std::exchange(retired_, &table);
  table.status = Status::retired;
  ++table.serial;
  --live_count_;
  retired_cells_ += table.rows.size() + sizeof(Table) / sizeof(Cell);
  dropped_calls_ += table.owner->calls.width() + 2;
  compaction_threshold_ -=
      std::min(table.rows.size() / 4, compaction_threshold_ - least_compaction);
}

void TableSpace::free_unread() {
  retired_cells_ = 0;
  for (Table* next = std::exchange(retired_, nullptr); next != nullptr;) {
    Table& table = *std::exchange(next, next->next);
    if (std::exchange(table.is_being_read, false)) {
      table.next = std::exchange(retired_, &table);
      ++sweep_cost_;
    } else {
      empty_out(table.rows, 0);
      table.status = Status::unused;
      table.next = std::exchange(unused_, &table);
    }
  }
}

void TableSpace::clear() {
  pool_ = TermPool(account_, image_ != nullptr ? &image_->pool_ : nullptr);
  dependencies_ = Dependencies(account_);
  by_functor_ = CellMap<TabledPredicate*>(account_);
  empty_out(predicates_);
  empty_out(pages_);
  last_ = nullptr;
  unused_ = nullptr;
  dropped_calls_ = 0;
  compaction_threshold_ = least_compaction;
}

void TableSpace::compact() {
  if (is_empty()) return clear();
  if (retired_ != nullptr) return;
  std::size_t cells = 0;
  for (const auto& predicate : predicates_) {
    std::uint32_t kept = 0;
    for (std::uint32_t n = 0; n < predicate->tables.size(); ++n) {
      if (predicate->tables[n] == nullptr) continue;
      for (Table* table = predicate->tables[n]; table != nullptr; table = table->next) {
        table->call = kept;
        cells += table->rows.size() + predicate->calls.width() + 2;
      }
      if (kept != n) std::ranges::copy(predicate->calls[n], predicate->calls[kept].begin());
      predicate->tables[kept++] = predicate->tables[n];
    }
    predicate->tables.resize(kept);
    predicate->calls.cells().resize(kept * predicate->calls.width());
  }
  pool_.compact([this](auto visit) {
    for (const auto& predicate : predicates_) visit(predicate->calls.cells());
    for (Buffer<Table>& page : pages_) {
      for (Table& table : page) visit(table.rows);
    }
  });
  for (const auto& predicate : predicates_)
    predicate->calls.refile(static_cast<std::uint32_t>(predicate->tables.size()));
  dropped_calls_ = 0;
  compaction_threshold_ = least_compaction + 2 * pool_.size() + cells / 4;
}

// ---- For the rest of the engine

void TableSpace::mark(Symbols& symbols) const {
  pool_.mark_symbols(symbols);
  dependencies_.mark(symbols);
  for (const auto& predicate : predicates_) {
    symbols.mark(predicate->functor);
    symbols.mark(predicate->calls.cells());
  }
  for (const Buffer<Table>& page : pages_) {
    for (const Table& table : page) symbols.mark(table.rows);
  }
}

void TableSpace::copy_from(const TableSpace& other) {
  pool_.copy_from(other.pool_);
  const auto counterpart = [this](const TabledPredicate& predicate) -> TabledPredicate& {
    TabledPredicate& copy = predicate_named(predicate.module, predicate.functor);
    copy.declaration = predicate.declaration;
    return copy;
  };
  for (const TableSpace* layer : {other.image_, &other}) {
    if (layer == nullptr) continue;
    for (const auto& predicate : layer->predicates_) {
      for (const TabledPredicate* callee : predicate->callees)
        note_callee(counterpart(*predicate), counterpart(*callee));
    }
  }
  other.for_each_table([&](const Table& table) {
    TabledPredicate& owner = counterpart(*table.owner);
    const Cell* call = table.owner->calls[table.call].data();
    const std::uint32_t hash = owner.calls.hash(call);
    if (table.status != Status::complete || find(owner, call, hash, nullptr) != nullptr) return;
    Table& copy = add(owner, call, hash);
    copy.rows.assign(table.rows.begin(), table.rows.end());
    copy.width = table.width;
    copy.count = table.count;
    copy.true_count = table.true_count;
    publish(copy);
  });
}

}  // namespace mgu::core::tabling
