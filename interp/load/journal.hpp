// What a load changes in the database, so that it can be taken back.
#pragma once

#include "interp/load/interpreter.hpp"

namespace mgu::core {

class Journal {
 public:
  /// With `keeps` false it only makes the changes.
  Journal(Interpreter& engine, Source& source, bool keeps);

  /// Call before the load changes a predicate.
  void touch(Predicate& predicate);
  /// Erases the clauses that the source gave the last time it was loaded.
  void unload_earlier_version();
  void undefine(Predicate& predicate);
  void roll_back();
  void mark(Symbols& symbols) const;

 private:
  struct SavedClause {
    Block block;
    bool has_body;
    Origin origin;
  };
  struct Entry {
    std::string meta_modes;
    std::uint32_t source;
    Predicate* imported;
    bool is_defined;
    bool is_dynamic;
    bool is_discontiguous;
    bool is_multifile;
    std::vector<SavedClause> erased{};
  };

  std::vector<Clause*> own_clauses(const Predicate& predicate) const;
  void save(const Clause& clause);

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
