// Copying between Terms and a heap. Both ways keep sharing and the identity of variables, and
// neither recurses.
#pragma once

#include <unordered_map>

#include "interp/api/node.hpp"
#include "interp/syntax/syntax.hpp"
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
  void substitute(core::Cell variable, const Term& value) {
    tables().terms.insert_or_assign(variable.bits(), value);
  }

  core::Heap& heap() const { return store.heap; }

  core::Store& store;
  EngineState* engine = nullptr;  // whose host predicate is being called

 private:
  struct Tables {
    std::unordered_map<const Node*, core::Cell> cells;  // of variables and shared compounds
    std::unordered_map<std::uint64_t, Term> terms;      // of variables and compounds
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

  mutable std::unique_ptr<Tables, FreeTables> tables_;
};

/// A heap for work on Terms that needs no engine.
class Scratch {
 public:
  /// `nodes` bounds the size of what will be put on it.
  explicit Scratch(std::size_t nodes);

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
