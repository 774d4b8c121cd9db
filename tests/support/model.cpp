#include "tests/support/model.hpp"

#include "runtime/term/term.hpp"

namespace mgu::test {

using core::Cell;

Model::Model(const std::vector<Cell>& roots) {
  std::map<std::uint64_t, Id> copies;
  for (const Cell root : roots) roots_.push_back(copy(root, copies));
}

Model::Id Model::copy(Cell term, std::map<std::uint64_t, Id>& copies) {
  term = deref(term);
  const auto [entry, is_new] = copies.try_emplace(term.bits(), nodes_.size());
  const Id node = entry->second;
  if (!is_new) return node;
  nodes_.push_back({term.is_ref() ? Cell::none() : key_of(term), {}});
  for (const Cell arg : args_of(term)) {
    const Id child = copy(arg, copies);
    nodes_[node].args.push_back(child);
  }
  return node;
}

Model::Id Model::resolve(Id node) const {
  while (substitution_.contains(node)) node = substitution_.at(node);
  return node;
}

bool Model::occurs(Id variable, Id node, std::set<Id>& seen) const {
  node = resolve(node);
  if (node == variable) return true;
  return seen.insert(node).second && std::ranges::any_of(nodes_[node].args, [&](Id arg) {
           return occurs(variable, arg, seen);
         });
}

bool Model::unify(std::size_t left, std::size_t right, bool occurs_check) {
  Pairs assumed;
  return unify(roots_.at(left), roots_.at(right), occurs_check, assumed);
}

// A pair that is met again is taken to unify, which makes it end on cycles.
bool Model::unify(Id a, Id b, bool occurs_check, Pairs& assumed) {
  a = resolve(a);
  b = resolve(b);
  if (a == b) return true;
  if (!nodes_[b].label) std::swap(a, b);
  if (!nodes_[a].label) {
    std::set<Id> seen;
    if (occurs_check && occurs(a, b, seen)) return false;
    substitution_[a] = b;
    return true;
  }
  if (nodes_[a].label != nodes_[b].label) return false;
  if (!assumed.emplace(a, b).second) return true;
  for (std::size_t n = 0; n < nodes_[a].args.size(); ++n) {
    if (!unify(nodes_[a].args[n], nodes_[b].args[n], occurs_check, assumed)) return false;
  }
  return true;
}

bool Model::describes(const std::vector<Cell>& roots) const {
  const Model other(roots);
  std::vector<std::pair<Id, Id>> pending;
  pending.reserve(roots_.size());
  for (std::size_t n = 0; n < roots_.size(); ++n)
    pending.emplace_back(roots_[n], other.roots_.at(n));
  Pairs seen;
  std::set<Id> our_variables;
  std::set<Id> their_variables;
  while (!pending.empty()) {
    const Id ours = resolve(pending.back().first);
    const Id theirs = pending.back().second;
    pending.pop_back();
    if (!seen.emplace(ours, theirs).second) continue;
    const Node& node = nodes_[ours];
    if (node.label != other.nodes_[theirs].label) return false;
    // The pair is new, so a variable that has been met before had another partner.
    if (!node.label &&
        !(our_variables.insert(ours).second && their_variables.insert(theirs).second))
      return false;
    for (std::size_t n = 0; n < node.args.size(); ++n)
      pending.emplace_back(node.args[n], other.nodes_[theirs].args[n]);
  }
  return true;
}

}  // namespace mgu::test
