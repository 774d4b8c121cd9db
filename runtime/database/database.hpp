// An engine's modules, predicates and clauses.
//
// Adding or erasing a clause starts a new Generation, which is how a running call tells the clauses
// that it should see. A change to a static predicate also unlinks it, so that its next call builds
// a new Selector (runtime/machine/linker.hpp). Nothing that a query may be using is freed here: it
// goes to the Graveyard.
//
// It may lie over the frozen database of an image, and then holds only what differs. overlay.cpp
// has all of that.
#pragma once

#include "runtime/database/graveyard.hpp"
#include "runtime/database/predicate.hpp"

namespace mgu::core {

/// Hears of changes, as an Extension does (runtime/machine/extension.hpp). It must not throw.
class Observer {
 public:
  virtual void predicate_changed(Predicate& predicate, const Clause* clause) = 0;
  virtual void predicate_unlinked(Predicate&) {}

 protected:
  ~Observer() = default;
};

class Database {
 public:
  /// `link` runs when a predicate is called whose entry has yet to be worked out.
  Database(Symbols& symbols, Account& account, Foreign link, Database* image = nullptr);
  Database(const Database&) = delete;
  Database& operator=(const Database&) = delete;
  ~Database();

  Module& module(Cell name);
  Module* find_module(Cell name);
  Module& user() { return *user_; }
  Module& system() { return *system_; }
  WorkTable<Module*> modules() const;

  /// Finds a predicate, or adds it with no definition. It is the engine's own, to read or change.
  Predicate& predicate(Module& module, Cell functor) {
    Predicate** known = module.predicates.find(functor);
    return known != nullptr ? own(**known) : add_predicate(module, functor);
  }
  /// The same, but it works when memory is full, since the call may be the one that makes room.
  /// It may be an image's, and then is only to be called.
  Predicate& predicate_to_call(Module& module, Cell functor) {
    if (Predicate** known = module.predicates.find(functor)) return **known;
    const Overdraft overdraft(account_, Purpose::start_call);
    return add_predicate(module, functor);
  }
  /// Null if the name has not been met.
  const Predicate* find_predicate(Module& module, Cell functor);
  /// In the order of their first mention.
  WorkTable<const Predicate*> predicates() const;

  void define(Predicate& predicate);
  /// Erases its clauses and its declarations.
  void undefine(Predicate& predicate);
  /// Points a predicate's entry at the `link` stub, so that its next call looks for its definition.
  void unlink(Predicate& predicate);
  /// Unlinks every predicate outside the library and marks its code stale, because a name now means
  /// something else.
  void forget_links();
  /// Drops only what relies on the meaning of one name.
  void note_new_meaning(Predicate& predicate);

  /// `block` is laid out as Clause says.
  Clause& add_clause(Predicate& predicate, std::span<const Cell> block, bool has_body,
                     bool at_front, Origin origin);
  /// It can throw only for a clause of an image.
  void erase(Clause& clause);
  /// Erases all of those at once.
  void erase_shared_clauses(Predicate& predicate);
  Generation generation() const { return generation_; }

  /// Retires the tables that are half erased, or when memory is short, all that have an erasure.
  void compact_tables();
  /// Keeps the symbols that it holds through the next sweep.
  void mark() const;
  /// Call it after all marking. It frees the predicates whose names are about to be swept, unless a
  /// stack points to them. Returns false if it is sure that none went.
  bool forget_unnamed(Stacks stacks);

  // ---- Images

  /// What stands for a predicate or a module in this engine: itself, unless it is an image's.
  Predicate& own(Predicate& predicate) {
    return predicate.is_shared() ? mirror_of(predicate) : predicate;
  }
  Module& own(Module& module) { return module.is_shared ? twin_of(module) : module; }
  /// The same for reading alone, which makes no mirror.
  const Predicate& as_seen(const Predicate& predicate) const {
    Predicate* const* mirror =
        predicate.is_shared() ? mirrors_.find(Cell::opaque(&predicate)) : nullptr;
    return *(mirror != nullptr ? *mirror : &predicate);
  }
  /// Call it before changing a predicate, other than by the functions above.
  void note_change(Predicate& predicate) {
    if (!predicate.is_noted) [[unlikely]]
      note_first_change(predicate);
  }
  /// For a change that undo_changes() cannot take back, such as a load or an import.
  void note_lasting_change() { has_lasting_change_ = true; }
  /// Makes it the same as its image again. No query may be open. Returns false, and does nothing,
  /// if it must be made anew instead.
  bool undo_changes();
  /// Held while an image's selectors, indexes or detours change.
  std::mutex& image_lock() const { return image_->lock_; }

  /// The predicates that it holds itself, one by one. More may be added meanwhile.
  Predicate* own_predicate_at(std::size_t n) const {
    return n < predicates_.size() ? predicates_[n].get() : nullptr;
  }
  /// Makes it an image. `detour` is to run the mirror of the predicate that is called, if it must.
  void freeze(Foreign detour);

  Observer* observer = nullptr;
  Graveyard graveyard;  // before the predicates, which release their clauses to it

 private:
  Predicate& add_predicate(Module& module, Cell functor);
  Predicate& new_predicate(Module& module, Cell functor);
  Module& new_module(Cell name);
  void compact(Predicate& predicate);
  void forget_code(Predicate& predicate);
  void announce(Predicate& predicate, const Clause* clause = nullptr) const {
    if (predicate.wrapper != nullptr) [[unlikely]]
      observer->predicate_changed(predicate, clause);
  }

  // overlay.cpp
  Predicate& mirror_of(Predicate& shared);
  Module& twin_of(Module& shared);
  void note_first_change(Predicate& predicate);
  void set_takes_detour(Predicate& mirror, bool takes);
  void erase_shared(const Clause& clause);
  void forget_shared_code(const Module* module);
  void match_original(Predicate& predicate);

  Symbols& symbols_;
  Account& account_;
  Foreign link_;
  Generation generation_ = 0;
  std::vector<std::unique_ptr<Module>> modules_;
  CellMap<Module*> modules_by_name_;
  std::vector<std::unique_ptr<Predicate>> predicates_;

  Database* image_;
  Module* user_;
  Module* system_;
  mutable CellMap<Predicate*> mirrors_;  // by the address of the original
  std::vector<Predicate*> changed_;      // since the last reset; it has room for every predicate
  bool has_lasting_change_ = false;
  std::mutex lock_;
};

}  // namespace mgu::core
