// Sums over all answers in constant memory, random numbers, and the list of evaluables.
#include "interp/builtins/arguments.hpp"
#include "interp/builtins/gathering.hpp"

namespace mgu::core {
namespace {

class Sum final : public Gatherer {
 public:
  using Gatherer::Gatherer;

  void add(Call call, Cell item) override {
    if (!Cell::both_small(total, item) || !Cell::add(total, item, total))
      total = call.calculate(atoms::plus, total, item);
  }
  void mark(Symbols& symbols) const override { symbols.mark(total); }

  Cell total = Cell::small(0);
};

bool finish_sum(Control call, Cell total) {
  return call.unify(total, static_cast<Sum&>(*call.unwatch()).total);
}

bool sum_all(Control call, Cell expression, Cell goal, Cell total) {
  return gather(call, expression, goal, std::make_unique<Sum>(call.account()), foreign<finish_sum>,
                {total});
}

bool open_sum(Control call, Cell total, Cell level) {
  return open_gatherer(call, level, std::make_unique<Sum>(call.account()), foreign<finish_sum>,
                       {total});
}

bool seed(Call call, Cell value) {
  call.runtime().arithmetic().seed(static_cast<std::uint64_t>(need_integer(call, value)));
  return true;
}

/// random/1 as a predicate, because strict ISO hides the evaluable.
bool random_below(Call call, Cell bound, Cell result) {
  const Evaluable& random = *std::ranges::find_if(
      Arithmetic::evaluables(), [](const Evaluable& row) { return row.name == "random"; });
  return call.unify(result, call.runtime().arithmetic().apply(call.heap(), random, bound, bound));
}

/// Name/Arity for each.
bool list_evaluables(Call call, Cell list) {
  Cells found = call.cells();
  for (const Evaluable& row : Arithmetic::evaluables())
    found.push_back(call.heap().make_indicator(Cell::functor(call.atom(row.name), row.arity)));
  return call.unify(list, call.make_list(found));
}

constexpr std::array table = {
    builtin<list_evaluables>("$evaluables"),
    builtin<sum_all>("$sum_all"),
    builtin<open_sum>("$open_sum"),
    builtin<random_below>("$random"),
    builtin<seed>("$seed"),
};

}  // namespace

Builtins number_builtins() { return table; }

}  // namespace mgu::core
