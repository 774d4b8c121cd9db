#include "interp/load/rules.hpp"

#include "runtime/term/walk.hpp"
#include "runtime/unify/unifier.hpp"

namespace mgu::core {
namespace {

Cell conjunction(Heap& heap, Cell first, Cell rest) {
  return heap.make(atoms::comma, {first, rest});
}

/// Makes the tests that stand for the patterns in a head.
class Matcher {
 public:
  explicit Matcher(Heap& heap)
      : heap_(heap), seen_(heap.account), pending_(heap.account), tests_(heap.account) {}

  /// A term of the same functor whose arguments are distinct variables. Each pattern that such a
  /// variable replaces is to be matched later.
  Cell skeleton_of(Cell term) {
    Cells args(heap_.account);
    for (const Cell cell : args_of(term)) {
      const Cell arg = deref(cell);
      const bool is_first = arg.is_ref() && !std::exchange(seen_[arg], true);
      args.push_back(is_first ? arg : heap_.new_var());
      if (!is_first) match(args.back(), arg);
    }
    return heap_.make(functor_of(term).name(), args);
  }

  void match(Cell variable, Cell pattern) {
    pending_.push_back(variable);
    pending_.push_back(pattern);
  }

  /// A conjunction that ends in `true`.
  Cell tests() {
    for (std::size_t n = 0; n < pending_.size(); n += 2) {
      heap_.tick(n + 2);
      const Cell variable = pending_[n];
      const Cell pattern = pending_[n + 1];
      if (pattern.is_compound()) {
        tests_.push_back(heap_.make(atoms::nonvar, {variable}));
        tests_.push_back(heap_.make(atoms::equals, {variable, skeleton_of(pattern)}));
      } else {
        tests_.push_back(heap_.make(atoms::identical, {variable, pattern}));
      }
    }
    Cell all = atoms::true_;
    for (std::size_t n = tests_.size(); n-- > 0;) all = conjunction(heap_, tests_[n], all);
    return all;
  }

 private:
  Heap& heap_;
  CellMap<bool> seen_;
  Cells pending_;  // pairs of a variable and its pattern
  Cells tests_;
};

/// Whether a goal is `Argument = Pattern`.
bool is_part_of_head(Cell goal, Cell head) {
  return has_functor(goal, atoms::equals, 2) && arg_of(goal, 0).is_ref() &&
         !arg_of(goal, 1).is_ref() && std::ranges::any_of(args_of(head), [&](Cell arg) {
           return deref(arg) == arg_of(goal, 0);
         });
}

bool is_last_resort(const Clause& clause) {
  const Cell* block = clause.block().data();
  const std::size_t body = clause.owner->arity();
  if (!clause.has_body || stored_key(block, body) != Cell::functor(atoms::colon, 2)) return false;
  const std::size_t at = block[body].offset();
  return block[at + 1] == atoms::hidden &&
         stored_key(block, at + 2) == Cell::functor(atoms::throw_, 1);
}

/// The hidden clause after the rules, or null. It is the newest.
Clause* find_last_resort(const Predicate& predicate) {
  const SharedClauses* shared = predicate.shared_clauses.get();
  for (const bool is_own : {true, false}) {
    if (is_own ? !predicate.table : shared == nullptr) continue;
    const std::span<Clause* const> all = (is_own ? *predicate.table : shared->table()).clauses();
    if (all.empty() || !is_last_resort(*all.back())) continue;
    if (!(is_own ? all.back()->is_erased() : shared->is_erased(*all.back()))) return all.back();
  }
  return nullptr;
}

void add_last_resort(Interpreter& engine, Heap& heap, Predicate& predicate, Origin origin) {
  const Overdraft overdraft(heap.account, Purpose::start_call);
  const Cell head =
      predicate.arity() == 0 ? predicate.functor.name() : heap.new_compound(predicate.functor);
  for (Cell& arg : args_of(head)) arg = Cell::ref(&arg);
  Cell goal = head;
  Cell indicator = heap.make_indicator(predicate.functor);
  if (predicate.module->name != atoms::user) {
    goal = heap.make(atoms::colon, {predicate.module->name, goal});
    indicator = heap.make(atoms::colon, {predicate.module->name, indicator});
  }
  const Cell ball = heap.make(
      atoms::error, {heap.make(atoms::existence_error, {heap.symbols.atom("matching_rule"), goal}),
                     heap.make(atoms::context, {indicator, heap.new_var()})});
  const Cell body = heap.make(atoms::colon, {atoms::hidden, heap.make(atoms::throw_, {ball})});
  add_clause(engine, heap, {predicate, head, body, ClauseParts::checked}, false, origin);
}

ClauseParts translate_rule(Interpreter& engine, Heap& heap, const ClauseParts& rule,
                           bool is_static) {
  Module& module = *rule.predicate.module;
  Cell head = arg_of(rule.head, 0);
  if (is_cyclic(heap, head)) throw representation_error(atoms::acyclic_term);
  Cell guard = atoms::true_;
  if (has_functor(head, atoms::comma, 2)) {
    guard = arg_of(head, 1);
    head = arg_of(head, 0);
  }
  Predicate& predicate = predicate_of(engine, heap, head, module);
  Matcher matcher(heap);
  const Cell skeleton = matcher.skeleton_of(head);
  while (is_static && !predicate.is_dynamic) {
    const bool has_more = has_functor(guard, atoms::comma, 2);
    const Cell first = has_more ? arg_of(guard, 0) : guard;
    if (!is_part_of_head(first, head)) break;
    matcher.match(arg_of(first, 0), arg_of(first, 1));
    guard = has_more ? arg_of(guard, 1) : atoms::true_;
  }
  const auto in_module = [&](Cell goal) {
    const bool stays = predicate.module == &module || goal == atoms::true_;
    return stays ? goal : heap.make(atoms::colon, {module.name, goal});
  };
  Cell body = conjunction(heap, atoms::cut, in_module(arg_of(rule.head, 1)));
  body = conjunction(heap, matcher.tests(), conjunction(heap, in_module(guard), body));
  const Cell mark = heap.make(atoms::colon, {atoms::hidden, atoms::true_});
  return {predicate, skeleton, conjunction(heap, mark, body), ClauseParts::rule};
}

/// Rules may be left without their hidden clause, when the source that added it is unloaded.
bool has_plain_clause(const Predicate& predicate) {
  bool found = false;
  predicate.for_each_clause([&](const Clause& clause) {
    found = found || !clause.has_body || !is_stored_rule(clause.block().data(), predicate.arity());
  });
  return found;
}

Clause& add_rule(Interpreter& engine, Heap& heap, const ClauseParts& parts, bool at_front,
                 Origin origin) {
  Predicate& predicate = parts.predicate;
  Clause* earlier = find_last_resort(predicate);
  if (parts.kind != ClauseParts::rule || (earlier == nullptr && has_plain_clause(predicate))) {
    throw permission_error(heap.symbols.atom("assert"), atoms::procedure,
                           heap.make_indicator(predicate.functor));
  }
  Clause& added = add_clause(
      engine, heap, {predicate, parts.head, parts.body, ClauseParts::checked}, at_front, origin);
  // It stays at the line of the first rule.
  add_last_resort(
      engine, heap, predicate,
      earlier != nullptr && earlier->origin.source == origin.source ? earlier->origin : origin);
  if (earlier != nullptr) engine.database().erase(*earlier);
  return added;
}

bool has_last_resort(const Predicate& predicate) { return find_last_resort(predicate) != nullptr; }

bool is_hidden_body(Cell body) {
  return has_functor(body, atoms::colon, 2) && arg_of(body, 0) == atoms::hidden;
}

// A program could assert any such term, so the whole shape is checked.
bool is_rule_body(Cell body) {
  if (!has_functor(body, atoms::comma, 2) || !is_hidden_body(arg_of(body, 0))) return false;
  for (int n = 0; n < 3; ++n) {
    body = arg_of(body, 1);
    if (!has_functor(body, atoms::comma, 2)) return false;
  }
  return true;
}

Cell written_body(Store& store, Cell stored, bool as_rule) {
  if (!is_rule_body(stored)) return is_hidden_body(stored) ? Cell::none() : stored;
  const Cell parts = arg_of(stored, 1);
  for (Cell tests = arg_of(parts, 0); has_functor(tests, atoms::comma, 2);
       tests = arg_of(tests, 1)) {
    const Cell test = arg_of(tests, 0);
    if (args_of(test).size() == 2 && !unify(store, arg_of(test, 0), arg_of(test, 1)))
      return Cell::none();
  }
  const Cell guarded = arg_of(parts, 1);
  const Cell guard = arg_of(guarded, 0);
  const Cell body = arg_of(arg_of(guarded, 1), 1);
  if (as_rule) return store.heap.make(atoms::single_sided, {guard, body});
  return guard == atoms::true_ ? body : guarded;
}

}  // namespace

const RuleFunctions rule_functions = {translate_rule, add_rule, has_last_resort, written_body};

}  // namespace mgu::core
