// A copy of some terms as a plain graph, with a unifier of its own. The properties check the engine
// against it, so it uses none of the engine's walks, marks or trail, and makes no attempt at speed.
#pragma once

#include <map>
#include <set>
#include <vector>

#include "runtime/term/cell.hpp"

namespace mgu::test {

class Model {
 public:
  /// The terms may share and may be cyclic. Later changes to the heap do not touch the model.
  explicit Model(const std::vector<core::Cell>& roots);

  /// Robinson's algorithm, on the roots at two positions.
  bool unify(std::size_t left, std::size_t right, bool occurs_check);
  /// Whether these terms are the model's roots, but for a renaming of variables, one to one.
  bool describes(const std::vector<core::Cell>& roots) const;

 private:
  using Id = std::size_t;
  using Pairs = std::set<std::pair<Id, Id>>;

  struct Node {
    core::Cell label;  // a functor, a constant, or none() for a variable
    std::vector<Id> args;
  };

  Id copy(core::Cell term, std::map<std::uint64_t, Id>& copies);
  Id resolve(Id node) const;
  bool occurs(Id variable, Id node, std::set<Id>& seen) const;
  bool unify(Id a, Id b, bool occurs_check, Pairs& assumed);

  std::vector<Node> nodes_;
  std::vector<Id> roots_;
  std::map<Id, Id> substitution_;
};

}  // namespace mgu::test
