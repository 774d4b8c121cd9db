// Copying between Terms and a heap. Both ways keep sharing and the identity of variables, and
// neither recurses.
#pragma once

#include <unordered_map>

#include "interp/api/node.hpp"
#include "interp/syntax/syntax.hpp"
#include "runtime/platform/floating_point.hpp"
#include "runtime/unify/store.hpp"

namespace mgu::detail {

class EngineState;

/// It holds addresses, so it must not outlive a collection or backtracking.
class Marshaller {
 public:
  explicit Marshaller(core::Store& on) : store(on) {}

  core::Cell to_heap(const Term& term);
  /// Throws Error if the term is cyclic.
  Term from_heap(core::Cell cell);

  /// False if only constants and trees of them have crossed.
  bool has_tables() const { return tables_ != nullptr; }
  /// The variables that have crossed, in order, as Terms and on the heap.
  const std::vector<std::pair<Term, core::Cell>>& variables() const;
  /// Says that a Term is what is now at `cell`, if that is still a variable.
  void relate(const Term& variable, core::Cell cell);
  /// Has from_heap() give `value` in place of an unbound variable.
  void substitute(core::Cell variable, const Term& value) { remember(variable, value); }

  /// What is made for the host is the host's to keep, but each conversion must fit in the room
  /// that the account has, and its work is under the limits. This throws if it is not.
  void count_made(std::size_t bytes) {
    if ((bytes_made_ += bytes) >= next_check_) [[unlikely]]
      check_conversion();
  }
  void begin_conversion() {
    bytes_made_ = 0;
    next_check_ = bytes_between_checks;
  }

  core::Heap& heap() const { return store.heap; }

  core::Store& store;
  core::Supervisor* limits = nullptr;  // in place of those that the heap is under
  EngineState* engine = nullptr;       // whose host predicate is being called

 private:
  struct Tables {
    explicit Tables(core::Account& account) : terms(account) {}

    std::unordered_map<const Node*, core::Cell> cells;  // of variables and shared compounds
    core::CellMap<Term> terms;                          // of variables, compounds and long texts
    /// Short constants by their hash, since a large answer mostly repeats a few.
    std::array<std::pair<core::Cell, Term>, 16> recent;
    std::vector<std::pair<Term, core::Cell>> variables;
    std::vector<Term> kept;  // so that no address in `cells` is used again
  };

  struct FreeTables {
    void operator()(Tables* tables) const;
  };

  /// Most crossings are of constants, and need no table.
  Tables& tables() const;
  core::Cell constant_to_heap(const Node& node);
  Term leaf_from_heap(core::Cell cell);
  Term constant_from_heap(core::Cell cell);
  Term compound_from_heap(core::Cell cell);
  const Term* recall(core::Cell cell) const;
  const Term& remember(core::Cell cell, const Term& term);
  void check_conversion();

  static constexpr std::size_t bytes_between_checks = std::size_t{256} << 10U;

  std::size_t bytes_made_ = 0;
  std::size_t next_check_ = bytes_between_checks;

  mutable std::unique_ptr<Tables, FreeTables> tables_;
};

/// A heap for work on Terms that needs no engine.
class Scratch {
 public:
  /// `nodes` bounds the size of what will be put on it.
  explicit Scratch(std::size_t nodes, core::Supervisor* limits = nullptr);

  core::FloatingPointMode floating_point;
  core::FloatingPointMode::ForEngine standard_arithmetic{floating_point};
  core::Account account;
  core::Symbols symbols;
  core::Store store;
  Marshaller marshaller;
};

inline std::size_t total_size(const Term& a, const Term& b) {
  return a.tree_size() / 2 + b.tree_size() / 2 > SIZE_MAX / 4 ? SIZE_MAX
                                                              : a.tree_size() + b.tree_size();
}

}  // namespace mgu::detail
