#include "tests/support/random_terms.hpp"

#include <numeric>

#include "runtime/term/number.hpp"
#include "tests/support/harness.hpp"

namespace mgu::test {

using core::Cell;
namespace atoms = core::atoms;

std::vector<std::size_t> seeds(std::size_t for_each_round) {
  std::vector<std::size_t> all(for_each_round * setting("MGU_ROUNDS", 30));
  std::iota(all.begin(), all.end(), setting("MGU_SEED", 1));
  return all;
}

RandomTerms::RandomTerms(core::Heap& heap, std::size_t seed) : Dice(seed), heap_(heap) {
  renew_variables(4);
}

void RandomTerms::renew_variables(std::size_t count) {
  variables.resize(count);
  for (Cell& variable : variables) variable = heap_.new_var();
}

Cell RandomTerms::constant() {
  switch (below(12)) {
    case 0: return heap_.symbols.string("a");
    case 1: return make_float(heap_.symbols, one_in(2) ? 1.0 : 1e300);
    case 2: return make_integer(heap_.symbols, INT64_MAX);
    case 3:
    case 4:
    case 5: return Cell::small(below(3));
    case 6: return atoms::nil;
    default: return heap_.symbols.atom(one_in(3) ? "b" : "a");
  }
}

template <class Argument>
Cell RandomTerms::compound(Argument argument) {
  std::vector<Cell> args(pick(std::array<std::size_t, 4>{1, 2, 2, 3}));
  for (Cell& arg : args) arg = argument();
  return heap_.make(args.size() == 2 && one_in(2) ? atoms::dot : heap_.symbols.atom("f"), args);
}

Cell RandomTerms::tree(std::size_t depth) {
  return depth == 0 || one_in(4) ? leaf() : compound([&] { return tree(depth - 1); });
}

Cell RandomTerms::graph(std::size_t levels) {
  std::vector<Cell> made = {leaf()};
  while (made.size() <= levels) {
    const auto recent = [&] {
      return made[made.size() - 1 - below(std::min<std::size_t>(made.size(), 3))];
    };
    made.push_back(heap_.make(
        atoms::minus, {compound([&] { return one_in(2) ? leaf() : recent(); }), made.back()}));
  }
  return made.back();
}

Cell RandomTerms::blurred(Cell term, std::size_t rarity) {
  std::map<Cell*, Cell> copies;
  return blurred(term, rarity, copies);
}

Cell RandomTerms::blurred(Cell term, std::size_t rarity, std::map<Cell*, Cell>& copies) {
  term = deref(term);
  if (!term.is_compound()) return one_in(rarity) ? tree(2) : term;
  if (copies.contains(term.address())) return copies[term.address()];
  std::vector<Cell> args;
  for (const Cell arg : args_of(term))
    args.push_back(one_in(12) ? heap_.new_var() : blurred(arg, rarity, copies));
  return copies[term.address()] = heap_.make(functor_of(term).name(), args);
}

}  // namespace mgu::test
