// The goal of a bagof/3, a setof/3 or an aggregate_all/3 is compiled with its clause, as that of a
// findall/3 is, and between/3 counts in Prolog, which can become machine code. The clause itself
// stays as it was written.
#include "interp/compile/compiler.hpp"

namespace mgu::core {
namespace {

class Rewriter {
 public:
  explicit Rewriter(Heap& heap) : heap_(heap) {}

  Cell aggregate(Cell form, Cell goal, Cell result) {
    if (!can_run_in_line(goal)) return Cell::none();
    if (is(form, "count", 0))
      return gathering_loop(heap_, name("$open_sum"), Cell::small(1), goal, result);
    if (is(form, "sum", 1))
      return gathering_loop(heap_, name("$open_sum"), arg_of(form, 0), goal, result);
    if (!is(form, "set", 1)) return Cell::none();
    const Cell items = heap_.new_var();
    return both(heap_.make(atoms::findall, {arg_of(form, 0), goal, items}),
                system("sort", {items, result}));
  }

  /// lib/core/solutions.pl has the two halves. A single goal would gain nothing.
  Cell bag(Cell kind, Cell pattern, Cell goal, Cell result) {
    Cell bound = pattern;
    for (; is(goal, "^", 2); goal = arg_of(goal, 1))
      bound = heap_.make(atoms::minus, {bound, arg_of(goal, 0)});
    if (!is_control(goal) || !can_run_in_line(goal)) return Cell::none();
    const Cell item = heap_.new_var();
    const Cell items = heap_.new_var();
    const Cell witness = heap_.new_var();
    return both(system("$start_bag", {kind, result, pattern, bound, goal, witness, item}),
                both(heap_.make(atoms::findall, {item, goal, items}),
                     system("$finish_bag", {kind, witness, items, result})));
  }

  /// The built-in is left to check a value, to count without end, and to raise the errors.
  Cell between(Cell low, Cell high, Cell value) {
    const auto may_be_integer = [](Cell term) { return term.is_marker() || term.is_small(); };
    if (!may_be_integer(low) || !may_be_integer(high) || !value.is_marker()) return Cell::none();
    const Cell counts =
        both(system("integer", {low}), both(system("integer", {high}), system("var", {value})));
    const Cell counting = heap_.make(atoms::arrow, {counts, system("$count", {low, high, value})});
    return heap_.make(atoms::semicolon, {counting, system("between", {low, high, value})});
  }

  bool is(Cell term, std::string_view text, std::size_t arity) const {
    return term.is(types::callable) && args_of(term).size() == arity &&
           heap_.symbols.text(functor_of(term)) == text;
  }

 private:
  Cell name(std::string_view text) { return heap_.symbols.pin(heap_.symbols.atom(text)); }
  Cell both(Cell first, Cell second) { return heap_.make(atoms::comma, {first, second}); }
  Cell system(std::string_view text, std::initializer_list<Cell> args) {
    return heap_.make(atoms::colon, {atoms::system, heap_.make(name(text), args)});
  }

  Heap& heap_;
};

}  // namespace

Cell library_in_line(Heap& heap, Cell goal) {
  if (!goal.is_structure() || args_of(goal).size() != 3) return Cell::none();
  Rewriter rewriter(heap);
  if (rewriter.is(goal, "aggregate_all", 3))
    return rewriter.aggregate(arg_of(goal, 0), arg_of(goal, 1), arg_of(goal, 2));
  if (rewriter.is(goal, "between", 3))
    return rewriter.between(arg_of(goal, 0), arg_of(goal, 1), arg_of(goal, 2));
  if (!rewriter.is(goal, "bagof", 3) && !rewriter.is(goal, "setof", 3)) return Cell::none();
  return rewriter.bag(functor_of(goal).name(), arg_of(goal, 0), arg_of(goal, 1), arg_of(goal, 2));
}

}  // namespace mgu::core
