// The first pass turns a body into a tree of Goals. It flattens conjunctions, rewrites \+/1, once/1
// and their kin as if-then-else, and recognises the built-ins that have instructions of their own.
//
// It also notes what the next pass must know in advance: which variables each goal uses, whether it
// is only a test, and whether it needs an environment. A built-in is put in line only if the
// program has not defined that name for itself.
#include <algorithm>

#include "interp/compile/passes.hpp"

namespace mgu::core {
namespace compile {
namespace {

struct Inlined {
  Cell name;
  std::size_t arity;
  Goal::Kind kind;
  unsigned mask = 0;
};

constexpr unsigned at_most = order_less | order_equal;
constexpr unsigned at_least = order_greater | order_equal;
constexpr unsigned unequal = order_less | order_greater;

constexpr auto inlined = std::to_array<Inlined>({
    {atoms::equals, 2, Goal::unify},
    {atoms::is, 2, Goal::evaluate},
    {atoms::compare, 3, Goal::compare},
    {atoms::functor, 3, Goal::functor},
    {atoms::less, 2, Goal::value_test, order_less},
    {atoms::greater, 2, Goal::value_test, order_greater},
    {atoms::at_most, 2, Goal::value_test, at_most},
    {atoms::at_least, 2, Goal::value_test, at_least},
    {atoms::equal_value, 2, Goal::value_test, order_equal},
    {atoms::unequal_value, 2, Goal::value_test, unequal},
    {atoms::precedes, 2, Goal::order_test, order_less},
    {atoms::follows, 2, Goal::order_test, order_greater},
    {atoms::precedes_or_is, 2, Goal::order_test, at_most},
    {atoms::follows_or_is, 2, Goal::order_test, at_least},
    {atoms::identical, 2, Goal::order_test, order_equal},
    {atoms::distinct, 2, Goal::order_test, unequal},
    {atoms::var, 1, Goal::type_test, types::var},
    {atoms::nonvar, 1, Goal::type_test, types::nonvar},
    {atoms::atom, 1, Goal::type_test, types::atom},
    {atoms::number, 1, Goal::type_test, types::number},
    {atoms::integer, 1, Goal::type_test, types::integer},
    {atoms::float_, 1, Goal::type_test, types::real},
    {atoms::atomic, 1, Goal::type_test, types::atomic},
    {atoms::compound, 1, Goal::type_test, types::compound},
    {atoms::callable, 1, Goal::type_test, types::callable},
    {atoms::fail, 0, Goal::fail},
    {atoms::false_, 0, Goal::fail},
});

/// Whether each goal in a term is callable as it stands. Then compiling it in line does what call/1
/// would, but for the reach of its cuts.
bool is_plain_body(Cell term) {
  for (; is_control(term); term = arg_of(term, 1)) {
    if (!is_plain_body(arg_of(term, 0))) return false;
  }
  return term.is(types::callable);
}

/// Whether a plain body may have a cut that reaches beyond it.
bool may_cut(Cell term) {
  for (; is_control(term) || has_functor(term, atoms::colon, 2); term = arg_of(term, 1)) {
    if (may_cut(arg_of(term, 0))) return true;
  }
  return term == atoms::cut || term == atoms::dollar || has_functor(term, atoms::bar, 2);
}

/// Notes what backtracking into a control construct would do in `inner`, a goal of its `part`.
void note_retry(Goal& goal, const Body& part, const Goal& inner) {
  if (&part == &goal.condition) {
    if (goal.kind == Goal::soft_if && inner.raises_on_retry) goal.is_test = false;
    return;
  }
  const bool is_alternative = goal.kind == Goal::disjunction && &part == &goal.otherwise;
  if (is_alternative ? inner.may_raise : inner.raises_on_retry) goal.raises_on_retry = true;
}

class Analyser {
 public:
  Analyser(Heap& heap, Names& names, Cell functor, std::size_t variable_count)
      : heap_(heap),
        names_(names),
        database_(names.database()),
        functor_(functor),
        variable_count_(variable_count) {}

  std::size_t variable_count() const { return variable_count_; }
  std::size_t new_level() {
    if (variable_count_ >= max_variables) throw TooLarge();
    return variable_count_++;
  }

  Body body_of(Cell term, Module& module, std::size_t level) {
    Body body;
    append(body, term, module, level);
    return body;
  }

  Variables seen;  // in the head, or in the goals so far

 private:
  void append(Body& body, Cell term, Module& module, std::size_t level) {
    for (; has_functor(term, atoms::comma, 2); term = arg_of(term, 1)) {
      append(body, arg_of(term, 0), module, level);
      if (!is_guard(arg_of(term, 0), module)) continue;
      const Cell rest = heap_.make(atoms::colon, {module.name, arg_of(term, 1)});
      // The name of a prepared goal is not fit to be shown.
      const Predicate* owner = database_.find_predicate(database_.user(), functor_);
      const Cell culprit =
          owner != nullptr && owner->is_prepared_goal ? Cell::functor(atoms::call, 1) : functor_;
      const Cell checked = heap_.make(
          hooks::call_det.name,
          {rest, heap_.make_indicator(culprit), heap_.symbols.pin(heap_.symbols.atom("guard"))});
      body.push_back(simple_goal(checked, database_.system()));
      return;
    }
    if (term == atoms::true_) return;
    if (has_functor(term, atoms::colon, 2) && arg_of(term, 0).is_atom() &&
        is_plain_body(arg_of(term, 1))) {
      append(body, arg_of(term, 1), database_.module(arg_of(term, 0)), level);
    } else if (term == atoms::cut || is_guard(term, module)) {
      body.push_back({.kind = Goal::cut, .level = level});
      body.back().uses.set(level);
    } else if (tests_new_variable(term)) {
      append(body, arg_of(arg_of(term, 0), 1), module, level);
    } else if (is_control(term)) {
      body.push_back(branch(term, module, level));
    } else if (const Cell expansion = expand(term, module)) {
      append(body, expansion, module, level);
    } else {
      body.push_back(simple_goal(term, module));
    }
  }

  /// `$` is a cut, after which the goals that follow must succeed just once.
  bool is_guard(Cell term, Module& module) {
    return term == atoms::dollar &&
           names_.means_system_predicate(database_.predicate(module, functor_of(term)));
  }

  /// Whether a goal is there to raise an error, or often does, and is too slow for a last call to
  /// matter.
  bool is_worth_a_frame(const Goal& goal) {
    const Cell name = functor_of(goal.term).name();
    if (has_functor(goal.term, atoms::throw_, 1)) return true;
    return (name == atoms::format || name == atoms::type_error || name == atoms::domain_error ||
            name == atoms::existence_error) &&
           !goal.predicate->module->is_library && names_.means_system_predicate(*goal.predicate);
  }

  /// Whether it is ( var(X) -> ... ; ... ) for an X that has not occurred yet.
  bool tests_new_variable(Cell term) const {
    if (!has_functor(term, atoms::semicolon, 2) || !has_functor(arg_of(term, 0), atoms::arrow, 2))
      return false;
    const Cell test = arg_of(arg_of(term, 0), 0);
    return has_functor(test, atoms::var, 1) && is_variable(arg_of(test, 0)) &&
           !seen.test(number_of(arg_of(test, 0)));
  }

  /// The control construct that a goal such as \+/1 or forall/2 stands for, or none().
  Cell expand(Cell term, Module& module) {
    const auto is = [&](Cell name, std::size_t arity) {
      return has_functor(term, name, arity) &&
             std::ranges::all_of(args_of(term),
                                 [](Cell arg) { return is_plain_body(deref(arg)); }) &&
             names_.means_system_predicate(database_.predicate(module, functor_of(term)));
    };
    const auto choose = [&](Cell condition, Cell then, Cell otherwise) {
      return heap_.make(atoms::semicolon, {heap_.make(atoms::arrow, {condition, then}), otherwise});
    };
    const auto negate = [&](Cell goal) { return choose(goal, atoms::fail, atoms::true_); };
    if (has_functor(term, atoms::differs, 2))
      return negate(heap_.make(atoms::equals, args_of(term)));
    if (is(atoms::negation, 1) || is(atoms::not_, 1)) return negate(arg_of(term, 0));
    if (is(atoms::once, 1)) return choose(arg_of(term, 0), atoms::true_, atoms::fail);
    if (is(atoms::ignore, 1)) return choose(arg_of(term, 0), atoms::true_, atoms::true_);
    if (is(atoms::forall, 2))
      return negate(heap_.make(atoms::comma, {arg_of(term, 0), negate(arg_of(term, 1))}));
    Cell* const top = heap_.top;
    if (has_functor(term, atoms::findall, 3) && can_run_in_line(arg_of(term, 1)) &&
        names_.means_system_predicate(database_.predicate(module, functor_of(term))))
      return with_numbers(top, gathering_loop(heap_, atoms::open_bag, arg_of(term, 0),
                                              arg_of(term, 1), arg_of(term, 2)));
    return with_numbers(top, names_.in_line(heap_, term, module));
  }

  /// Makes the variables on the heap from `start` on into variables of the clause.
  Cell with_numbers(Cell* start, Cell expansion) {
    for (Cell& cell : std::span(start, heap_.top)) {
      if (cell == Cell::ref(&cell)) cell = Cell::marker(VariableNumbers::first + new_level());
    }
    return expansion;
  }

  Goal branch(Cell term, Module& module, std::size_t level) {
    const bool has_else = has_functor(term, atoms::semicolon, 2);
    const Cell first = has_else ? arg_of(term, 0) : term;
    Goal goal{.kind = Goal::disjunction, .level = new_level()};
    if (has_functor(first, atoms::arrow, 2)) goal.kind = Goal::if_then_else;
    if (has_functor(first, atoms::soft_arrow, 2)) goal.kind = Goal::soft_if;
    if (goal.kind != Goal::disjunction)
      goal.condition = body_of(arg_of(first, 0), module, goal.level);
    goal.then = body_of(goal.kind == Goal::disjunction ? first : arg_of(first, 1), module, level);
    goal.otherwise = body_of(has_else ? arg_of(term, 1) : atoms::fail, module, level);

    // In a condition made of tests, even a disjunction is a jump.
    const bool only_tests = is_made_of_tests(goal.condition);
    goal.is_test = true;
    for (const Body* part : {&goal.condition, &goal.then, &goal.otherwise}) {
      goal.is_test = goal.is_test && is_made_of_tests(*part);
      for (const Goal& inner : *part) {
        goal.uses |= inner.uses;
        goal.may_raise = goal.may_raise || inner.may_raise;
        note_retry(goal, *part, inner);
        goal.may_call = goal.may_call || inner.may_call;
        goal.needs_environment =
            goal.needs_environment || (inner.may_call && part == &goal.condition);
        goal.needs_environment =
            goal.needs_environment ||
            (inner.needs_environment && !(part == &goal.condition && only_tests));
      }
    }
    goal.needs_environment =
        goal.needs_environment || goal.kind != Goal::if_then_else || goal.uses.test(goal.level);
    goal.uses.reset(goal.level);
    return goal;
  }

  Goal simple_goal(Cell term, Module& module) {
    if (!term.is(types::callable)) term = heap_.make(atoms::call, {term});
    const Cell functor = functor_of(term);
    Goal goal{.kind = Goal::call, .term = term, .predicate = &database_.predicate(module, functor)};
    goal.uses = shape_of(term).variables;
    seen |= goal.uses;
    const Builtin* builtin = names_.find_builtin(functor);
    if (builtin != nullptr && builtin->kind == Builtin::simple && functor.arity() <= 3 &&
        names_.means_system_predicate(*goal.predicate)) {
      goal.kind = Goal::builtin;
      goal.predicate->builtin = builtin;
      for (const Inlined& entry : inlined) {
        if (Cell::functor(entry.name, entry.arity) != functor) continue;
        goal.kind = entry.kind;
        goal.mask = entry.mask;
      }
    }
    if (has_functor(term, atoms::arg, 3)) goal.kind = Goal::arg;
    goal.may_call = goal.kind == Goal::arg;
    goal.is_test = goal.mask != 0 || goal.kind == Goal::fail;
    goal.may_raise = goal.kind == Goal::value_test;
    goal.needs_environment = goal.kind == Goal::call;
    goal.keeps_frame = goal.kind == Goal::call && is_worth_a_frame(goal);
    return goal;
  }

  Heap& heap_;
  Names& names_;
  Database& database_;
  Cell functor_;  // of the clause
  std::size_t variable_count_;
};

}  // namespace

bool is_made_of_tests(const Body& body) {
  return std::ranges::all_of(body, [&](const Goal& goal) {
    return goal.is_test && (!goal.raises_on_retry || &goal == &body.back());
  });
}

Shape shape_of(Cell term) {
  Shape shape;
  for (term = deref(term); term.is_compound(); term = deref(args_of(term).back())) {
    const std::span<Cell> args = args_of(term);
    shape.cells += args.size() + (term.is_structure() ? 1 : 0);
    for (const Cell arg : args.first(args.size() - 1)) {
      const Shape inner = shape_of(arg);
      shape.variables |= inner.variables;
      shape.cells += inner.cells;
    }
  }
  if (is_variable(term)) shape.variables.set(number_of(term));
  return shape;
}

Analysis analyse(Heap& heap, Names& names, const Clause& clause, std::span<const Cell> roots,
                 std::size_t variable_count) {
  Analyser analyser(heap, names, clause.owner->functor, variable_count);
  for (const Cell arg : roots.first(clause.owner->arity()))
    analyser.seen |= shape_of(arg).variables;
  const std::size_t level = analyser.new_level();
  Body body = analyser.body_of(clause.has_body ? deref(roots.back()) : atoms::true_,
                               *clause.owner->module, level);
  return {roots.first(clause.owner->arity()), std::move(body), level, analyser.variable_count()};
}

}  // namespace compile

bool can_run_in_line(Cell goal) { return compile::is_plain_body(goal) && !compile::may_cut(goal); }

Cell gathering_loop(Heap& heap, Cell opener, Cell item, Cell goal, Cell result) {
  const auto both = [&](Cell name, Cell a, Cell b) { return heap.make(name, {a, b}); };
  const Cell level = heap.new_var();
  const Cell open = both(atoms::colon, atoms::system, both(opener, result, level));
  const Cell gather = both(atoms::colon, atoms::system, both(atoms::gather, level, item));
  const Cell loop = both(atoms::comma, goal, both(atoms::comma, gather, atoms::fail));
  const Cell if_done = both(atoms::arrow, heap.make(atoms::var, {level}), atoms::true_);
  return both(atoms::comma, open, both(atoms::semicolon, if_done, loop));
}

}  // namespace mgu::core
