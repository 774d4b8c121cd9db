// An undo log for one load, which makes it all or nothing.
//
// It keeps each predicate's declarations as they were when the load first touched it, and a copy of
// each clause that the load erases. The clauses that the load adds need no record: their origin and
// generation show them. It also keeps the Source, the Syntax, and the flags `iso`, `occurs_check`
// and `unknown`. What directives do besides, such as assertz/1, is not taken back.
#pragma once

#include "interp/load/interpreter.hpp"

namespace mgu::core {

class Journal {
 public:
  /// With `keeps` false it makes the same changes, but copies no clause, and roll_back() does
  /// nothing.
  Journal(Interpreter& engine, Source& source, bool keeps);

  /// Call before the load changes a predicate.
  void touch(Predicate& predicate);
  /// Erases the clauses that the source gave the last time it was loaded.
  void unload_earlier_version();
  /// Database::undefine(), in a way that can be taken back.
  void undefine(Predicate& predicate);
  void roll_back();
  /// Keeps the symbols of what it has saved through a sweep.
  void mark(Symbols& symbols) const;

 private:
  struct SavedClause {
    Block block;
    bool has_body;
    Origin origin;
  };
  /// A predicate as it was before the load.
  struct Entry {
    Declarations declarations;
    std::vector<SavedClause> erased{};
  };

  /// Those that came from this source, or from a file that it includes.
  std::vector<Clause*> own_clauses(const Predicate& predicate) const;
  void save(Predicate& predicate, const Clause& clause);

  Interpreter& engine_;
  Source& source_;
  bool keeps_;
  std::optional<Source> earlier_;
  std::optional<Syntax> syntax_;
  OccursCheck occurs_check_;
  Cell unknown_;
  Generation earlier_generation_ = 0;
  std::unordered_map<Predicate*, Entry> entries_;
};

}  // namespace mgu::core
