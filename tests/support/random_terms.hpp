// Seeded random terms, for the properties of the components.
#pragma once

#include <map>
#include <random>
#include <vector>

#include "runtime/term/heap.hpp"

namespace mgu::test {

/// So many for each of MGU_ROUNDS, which is 30 unless it is set, counting from MGU_SEED.
std::vector<std::size_t> seeds(std::size_t for_each_round = 1);

class Dice {
 public:
  explicit Dice(std::size_t seed) : random_(seed) {}

  std::size_t below(std::size_t bound) { return random_() % bound; }
  bool one_in(std::size_t count) { return below(count) == 0; }
  template <class Choices>
  typename Choices::value_type pick(const Choices& choices) {
    return choices[below(choices.size())];
  }

 private:
  std::mt19937_64 random_;
};

/// It draws on few functors, constants and variables, so that two terms often unify.
class RandomTerms : public Dice {
 public:
  RandomTerms(core::Heap& heap, std::size_t seed);

  /// Replaces `variables` by new ones.
  void renew_variables(std::size_t count);

  core::Cell constant();
  core::Cell leaf() { return variables.empty() || one_in(2) ? constant() : pick(variables); }
  /// No deeper than this, and with no compound shared.
  core::Cell tree(std::size_t depth);
  /// So many levels, which share so much that as a tree it is exponentially larger.
  core::Cell graph(std::size_t levels);
  /// A copy of a term that has no cycle, with new variables for some subterms. About one leaf in
  /// `rarity` is replaced too, which may keep the copy from unifying with the original.
  core::Cell blurred(core::Cell term, std::size_t rarity);

  std::vector<core::Cell> variables;

 private:
  template <class Argument>
  core::Cell compound(Argument argument);
  core::Cell blurred(core::Cell term, std::size_t rarity,
                     std::map<core::Cell*, core::Cell>& copies);

  core::Heap& heap_;
};

}  // namespace mgu::test
