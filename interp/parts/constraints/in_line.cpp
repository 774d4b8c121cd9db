// Many programs write #= for is/2. So a comparison in a clause is compiled with a way round the
// solver, for when its inputs turn out to be integers. `Y #= X // D` becomes
//
//   (   integer(X), integer(D), D =\= 0, ( var(Y) -> true ; integer(Y) )
//   ->  Y is X // D
//   ;   '$fd_compare'(=, Y, X // D)
//   )
//
// The clause itself stays as it was written, for clause/2, listings and explanations.
#include "interp/parts/constraints/constraints.hpp"

namespace mgu::core {
namespace {

struct Comparison {
  std::string_view name;
  Cell relation;
  Cell test;
};

constexpr auto comparisons = std::to_array<Comparison>({
    {"#=", atoms::equals, atoms::equal_value},
    {"#\\=", atoms::differs, atoms::unequal_value},
    {"#<", atoms::less, atoms::less},
    {"#=<", atoms::at_most, atoms::at_most},
    {"#>", atoms::greater, atoms::greater},
    {"#>=", atoms::at_least, atoms::at_least},
});

/// Gathers the tests under which is/2 gives an expression the value that the solver would. It may
/// recurse, as the compiler does: the clause is not deep, and its variables are markers.
class Guard {
 public:
  explicit Guard(Heap& heap) : heap_(heap), tests_(heap.account), tested_(heap.account) {}

  /// Returns false if there are no such tests.
  bool admit(Cell term) {
    if (term.is_marker() && std::ranges::count(tested_, term) == 0)
      add(heap_.make(atoms::integer, {tested_.emplace_back(term)}));
    if (!term.is_structure()) return term.is_marker() || term.is(types::integer);
    if (!std::ranges::all_of(args_of(term), [this](Cell arg) { return admit(deref(arg)); }))
      return false;
    if (has_functor(term, atoms::plus, 2) || has_functor(term, atoms::minus, 2) ||
        has_functor(term, atoms::minus, 1))
      return true;
    const std::optional<fd::Function> function = fd::find_function(heap_.symbols, functor_of(term));
    if (!function || *function > fd::Function::absolute) return false;
    const Cell last = deref(args_of(term).back());
    if (last.is_small() && last.small_value() > 0) return true;
    if (*function == fd::Function::power) add(heap_.make(atoms::at_least, {last, Cell::small(0)}));
    if (*function >= fd::Function::quotient && *function <= fd::Function::remainder)
      add(heap_.make(atoms::unequal_value, {last, Cell::small(0)}));
    return true;
  }

  void admit_result(Cell variable) {
    const Cell if_free =
        heap_.make(atoms::arrow, {heap_.make(atoms::var, {variable}), atoms::true_});
    add(heap_.make(atoms::semicolon, {if_free, heap_.make(atoms::integer, {variable})}));
  }

  Cell condition() const {
    Cell all = atoms::true_;
    for (std::size_t n = tests_.size(); n-- > 0;) all = heap_.make(atoms::comma, {tests_[n], all});
    return all;
  }

 private:
  void add(Cell test) { tests_.push_back(test); }

  Heap& heap_;
  Cells tests_;
  Cells tested_;
};

}  // namespace

Cell arithmetic_in_line(Heap& heap, Cell goal) {
  if (!goal.is_structure() || args_of(goal).size() != 2) return Cell::none();
  const auto* comparison =
      std::ranges::find(comparisons, heap.symbols.text(functor_of(goal)), &Comparison::name);
  if (comparison == comparisons.end()) return Cell::none();
  Cell left = arg_of(goal, 0);
  Cell right = arg_of(goal, 1);
  Cell body = heap.make(heap.symbols.atom("$fd_compare"), {comparison->relation, left, right});

  const bool is_equation = comparison->relation == atoms::equals;
  if (is_equation && !left.is_marker()) std::swap(left, right);
  const bool assigns = is_equation && left.is_marker();
  Guard guard(heap);
  if (guard.admit(right) && (assigns || guard.admit(left))) {
    if (assigns) guard.admit_result(left);
    const Cell calculation = heap.make(assigns ? atoms::is : comparison->test, {left, right});
    body = heap.make(atoms::semicolon,
                     {heap.make(atoms::arrow, {guard.condition(), calculation}), body});
  }
  return heap.make(atoms::colon, {atoms::system, body});
}

}  // namespace mgu::core
