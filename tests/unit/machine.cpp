// runtime/machine: the collector, the verifier, extensions, and the hooks that C++ calls by name.
#include <boost/test/unit_test.hpp>

#include "mgu/engine.hpp"
#include "runtime/machine/verifier.hpp"
#include "runtime/term/walk.hpp"
#include "runtime/unify/occurs.hpp"
#include "runtime/unify/unifier.hpp"
#include "tests/support/fixtures.hpp"
#include "tests/support/model.hpp"
#include "tests/support/random_terms.hpp"

using namespace mgu::core;
using namespace mgu::test;

namespace {

bool restore_root(Machine& resumed, Cell* saved) {
  resumed.root() = saved[0];
  return true;
}

struct Fixture : BareEngine {
  std::string verdict() const {
    const char* broken = find_corruption(machine);
    return broken != nullptr ? broken : "sound";
  }
  void collect() {
    collect_garbage(machine);
    BOOST_TEST_REQUIRE(verdict() == "sound");
  }
  void make_garbage() { doubled(heap.new_var(), 30); }
  /// Pushes a choice point that saves the root.
  ChoicePoint& push_choice() {
    machine.push_retry(restore_root, {&root, 1});
    return *machine.level().as_opaque<ChoicePoint>();
  }
  void backtrack() {
    machine.jump(&fail_code);
    BOOST_TEST_REQUIRE((machine.run() == Outcome::answer));
  }
  std::ptrdiff_t trail_size() const { return store.trail.top - store.trail.begin(); }
  /// Puts a cell on the heap, where the verifier will look at it.
  Cell& plant(Cell cell) { return *heap.allocate(1) = cell; }

  Cell& root = machine.root();
  const std::size_t empty_size = heap.size();
};

/// Builds, binds, assigns, backtracks and collects at random.
class RandomQuery : Fixture {
 public:
  explicit RandomQuery(std::size_t seed) : random_(heap, seed) {}

  void step() {
    const Cells variables = term_variables(heap, root);
    random_.variables.assign(variables.begin(), variables.end());
    random_.variables.push_back(heap.new_var());
    switch (random_.below(10)) {
      case 0: root = random_.graph(3); break;
      case 1:
      case 2: root = heap.make(atoms::plus, {random_.tree(2), root}); break;
      case 3: unify(store, random_.pick(random_.variables), random_.tree(2)); break;
      case 4: store.assign(machine.globals(), random_.tree(2)); break;
      case 5: is_ground(store, root); break;  // which leaves hints
      case 6:
        saved_.emplace_back(roots());
        push_choice();
        break;
      case 7:
        if (saved_.empty()) break;
        backtrack();
        BOOST_TEST_REQUIRE(saved_.back().describes(roots()));
        saved_.pop_back();
        break;
      default: check_collection();
    }
  }

 private:
  std::vector<Cell> roots() { return {root, machine.globals()}; }
  /// For each variable of the root, how many of them precede it.
  std::vector<std::ptrdiff_t> variable_ranks() {
    const Cells variables = term_variables(heap, root);
    std::vector<std::ptrdiff_t> ranks(variables.size());
    std::ranges::transform(variables, ranks.begin(), [&](Cell variable) {
      return std::ranges::count_if(variables, [&](Cell other) {
        return compare_terms(heap, other, variable, NumberOrder::by_value) < 0;
      });
    });
    return ranks;
  }
  void check_collection() {
    const Model before(roots());
    const std::vector<std::ptrdiff_t> ranks = variable_ranks();
    collect();
    const std::size_t size = heap.size();
    make_garbage();
    collect();
    BOOST_TEST_REQUIRE(heap.size() <= size);
    BOOST_TEST_REQUIRE(before.describes(roots()));
    BOOST_TEST_REQUIRE((variable_ranks() == ranks));
  }

  RandomTerms random_;
  std::vector<Model> saved_;  // one for each choice point
};

struct Spy final : Extension {
  void mark_roots(Symbols& symbols) const override { symbols.mark(held); }
  void give_back_memory() override { ++shortages; }
  void predicate_changed(Predicate& predicate, const Clause*) override {
    changed.push_back(&predicate);
  }

  Cell held = atoms::nil;
  int shortages = 0;
  std::vector<Predicate*> changed;
};

struct Extended : BareEngine {
  Runtime& runtime = engine.runtime();
  Spy& spy = runtime.add_extension(std::make_unique<Spy>());
};

}  // namespace

BOOST_AUTO_TEST_SUITE(machine)

BOOST_FIXTURE_TEST_SUITE(collector, Fixture)

BOOST_AUTO_TEST_CASE(what_is_live_stays_and_the_rest_goes) {
  make_garbage();
  const Cell shared = heap.new_var();
  make_garbage();
  root = heap.make(atoms::plus, {shared, heap.make_list(std::array{shared})});
  make_garbage();
  collect();
  BOOST_TEST(text_of(root) == "A+[A]");
  BOOST_TEST(heap.size() == empty_size + 1 + 2 + 3);
  root = atoms::nil;
  collect();
  BOOST_TEST(heap.size() == empty_size);
}

BOOST_AUTO_TEST_CASE(more_siblings_than_its_stack_holds_all_stay) {
  constexpr std::int64_t width = 3'000;
  Cell term = atoms::nil;
  for (int level = 0; level < 3; ++level) {
    std::vector<Cell> args;
    for (std::int64_t n = 0; n < width; ++n) {
      heap.new_var();
      args.push_back(heap.make(atoms::plus, {Cell::small(n), n == width / 4 ? term : atoms::nil}));
    }
    term = heap.make(atoms::minus, args);
  }
  root = term;
  const std::string before = text_of(root);
  collect();
  BOOST_TEST(heap.size() == empty_size + 3 * (1 + 4 * width));
  BOOST_TEST((text_of(root) == before));
}

BOOST_AUTO_TEST_CASE(a_variable_does_not_keep_the_compound_that_it_is_in) {
  const Cell compound = term("f(g(a), b, g(c))");
  root = args_of(compound)[1] = Cell::ref(&args_of(compound)[1]);
  collect();
  BOOST_TEST(heap.size() == empty_size + 1);
  BOOST_TEST(text_of(root) == "_");
}

BOOST_AUTO_TEST_CASE(sharing_and_cycles_are_kept) {
  make_garbage();
  const Cell knot = heap.new_var();
  root = doubled(knot, 100);
  store.bind(knot, root);
  const Model before({root});
  collect();
  BOOST_TEST(before.describes({root}));
  BOOST_TEST(heap.size() == empty_size + 1 + 100 * 3);
}

BOOST_AUTO_TEST_CASE(variables_keep_their_order) {
  const Cell older = heap.new_var();
  make_garbage();
  root = heap.make(atoms::plus, {heap.new_var(), older});
  collect();
  BOOST_TEST((compare_terms(heap, arg_of(root, 0), arg_of(root, 1), NumberOrder::by_value) > 0));
}

BOOST_AUTO_TEST_CASE(markers_and_attributes_move_with_their_variables) {
  make_garbage();
  machine.globals() = store.new_attributed(term("[colour(red)]"));
  make_garbage();
  root = standalone_var();
  collect();
  BOOST_TEST(heap.is_standalone(root));
  BOOST_TEST_REQUIRE(Heap::is_attributed(machine.globals()));
  BOOST_TEST(text_of(Heap::attributes(machine.globals())) == "[colour(red)]");
}

BOOST_AUTO_TEST_CASE(it_tells_whether_an_attributed_variable_can_still_wake) {
  store.new_attributed(atoms::true_);
  BOOST_TEST(!collect_garbage(machine));
  root = store.new_attributed(atoms::true_);
  BOOST_TEST(collect_garbage(machine));
  store.bind(root, atoms::nil);
  BOOST_TEST(!collect_garbage(machine));
  root = store.new_attributed(atoms::true_);
  push_choice();
  store.bind(root, atoms::nil);
  BOOST_TEST(collect_garbage(machine));
}

BOOST_AUTO_TEST_CASE(choice_points_and_the_trail_follow_the_cells) {
  make_garbage();
  const Cell dead = heap.new_var();
  const Cell live = heap.new_var();
  root = heap.make(atoms::minus, {live});
  const ChoicePoint& choice = push_choice();
  store.bind(dead, atoms::nil);
  store.bind(live, term("g(a)"));
  root = atoms::nil;
  collect();
  BOOST_TEST(heap.offset(choice.heap_top) == empty_size + 1 + 2);
  BOOST_TEST(trail_size() == 1);
  backtrack();
  BOOST_TEST(text_of(root) == "-_");
  BOOST_TEST(heap.size() == empty_size + 1 + 2);
}

BOOST_AUTO_TEST_CASE(only_the_value_that_backtracking_restores_is_kept) {
  make_garbage();
  machine.globals() = term("first(value)");
  push_choice();
  for (int n = 0; n < 100; ++n) store.assign(machine.globals(), term("later(value)"));
  collect();
  BOOST_TEST(heap.size() == empty_size + 2 + 2);
  BOOST_TEST(trail_size() == 2);
  backtrack();
  BOOST_TEST(text_of(machine.globals()) == "first(value)");
}

BOOST_AUTO_TEST_CASE(a_hint_moves_with_its_compound_or_goes_with_it) {
  store.trail.hint_ground(term("dead(a)"));
  const Cell open = term("f(_)");
  const Cell ground = term("g(a)");
  store.trail.hint_ground(ground);
  root = heap.make(atoms::plus, {open, ground});
  collect();
  BOOST_TEST(!store.trail.is_known_ground(arg_of(root, 0)));
  BOOST_TEST(store.trail.is_known_ground(arg_of(root, 1)));
  BOOST_TEST(trail_size() == 1);
}

BOOST_AUTO_TEST_CASE(the_slots_of_a_running_clause_are_roots) {
  add("wrap(0, z) :- !");
  add("wrap(N, R) :- T = s(N, Inner), M is N - 1, wrap(M, Inner), same(T, R)");
  add("same(X, X)");
  engine.program().flags.machine.collect_always = true;
  BOOST_TEST(run("wrap(3, _)") == "s(3,s(2,s(1,z)))");
}

BOOST_AUTO_TEST_CASE(a_collection_changes_nothing_that_a_query_can_see) {
  for (const std::size_t seed : seeds(3)) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    RandomQuery query(seed);
    for (int step = 0; step < 150; ++step) query.step();
  }
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_FIXTURE_TEST_SUITE(verifier, Fixture)

BOOST_AUTO_TEST_CASE(a_sound_machine_passes) {
  BOOST_TEST(verdict() == "sound");
  store.set_occurs_check(OccursCheck::on);
  plant(term("f(X, [1.0e300, a|Y], g(X))"));
  push_choice();
  store.bind(var("X"), var("Y"));
  store.put_attributes(var("Y"), atoms::true_);
  store.trail.hint_ground(plant(term("f(a)")));
  plant(standalone_var());
  push_choice();
  BOOST_TEST(verdict() == "sound");
}

BOOST_AUTO_TEST_CASE(a_dangling_pointer) {
  plant(Cell::ref(heap.top + 1));
  BOOST_TEST(verdict() == "a pointer stays inside the heap");
}

BOOST_AUTO_TEST_CASE(a_reference_to_a_functor) {
  plant(Cell::ref(term("f(a)").address()));
  BOOST_TEST(verdict() == "a variable is bound to a term");
}

BOOST_AUTO_TEST_CASE(a_structure_with_no_functor) {
  plant(Cell::structure(term("[a]").address()));
  BOOST_TEST(verdict() == "a structure starts with a functor");
}

BOOST_AUTO_TEST_CASE(a_compound_that_is_cut_short) {
  Cell& holder = plant(atoms::nil);
  holder = heap.make(atoms::plus, {atoms::nil, atoms::nil});
  --heap.top;
  BOOST_TEST(verdict() == "a compound is whole");
}

BOOST_AUTO_TEST_CASE(an_argument_that_is_no_term) {
  args_of(plant(term("f(a)")))[0] = list_functor;
  BOOST_TEST(verdict() == "each argument of a compound is a term");
}

BOOST_AUTO_TEST_CASE(a_cell_that_was_never_filled) {
  plant(Heap::unfilled);
  BOOST_TEST(verdict() == "each cell that is allocated is filled");
}

BOOST_AUTO_TEST_CASE(a_variable_that_is_still_numbered) {
  VariableNumbers numbers(heap);
  numbers.add(heap.new_var());
  BOOST_TEST(verdict() == "a walk gives back the variables that it numbered");
}

BOOST_AUTO_TEST_CASE(a_marker_with_no_variable) {
  plant(Heap::attributed);
  BOOST_TEST(verdict() == "a marker is below a variable");
}

BOOST_AUTO_TEST_CASE(a_swept_symbol) {
  plant(symbols.atom("unmarked"));
  symbols.sweep();
  BOOST_TEST(verdict() == "a symbol in use is not swept");
}

BOOST_AUTO_TEST_CASE(a_false_hint) {
  store.trail.hint_ground(plant(term("f(_)")));
  BOOST_TEST(verdict() == "a compound that is hinted ground is ground");
}

BOOST_AUTO_TEST_CASE(a_standalone_variable_in_a_compound) {
  store.set_occurs_check(OccursCheck::on);
  const Cell alone = standalone_var();
  args_of(plant(term("f(a)")))[0] = alone;
  BOOST_TEST(verdict() == "a variable in a compound is not marked standalone");
}

BOOST_AUTO_TEST_CASE(an_unfinished_walk) {
  WorkStack pending(heap);
  pending.push(atoms::nil);
  BOOST_TEST(verdict() == "no walk is left unfinished");
}

BOOST_AUTO_TEST_CASE(a_trail_entry_above_the_heap) {
  store.trail.hint_ground(term("f(a)"));
  heap.top = heap.base() + empty_size;
  BOOST_TEST(verdict() == "each entry of the trail is for a cell of the heap");
}

BOOST_AUTO_TEST_CASE(a_stale_backtrack_register) {
  ++store.trail.heap_backtrack;
  BOOST_TEST(verdict() == "HB is the heap top of the newest choice point");
}

BOOST_AUTO_TEST_CASE(choice_points_out_of_order) {
  ChoicePoint& older = push_choice();
  ChoicePoint& newer = push_choice();
  make_garbage();
  store.trail.hint_ground(term("f(a)"));
  for (Cell** height : {&older.heap_top, &older.trail_top}) {
    const Scoped raised(*height, *height + 1);
    BOOST_TEST(verdict() == "an older choice point has no higher a heap or trail");
  }
  const Scoped looped(older.previous, &newer);
  BOOST_TEST(verdict() == "choice points are linked from new to old");
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_FIXTURE_TEST_SUITE(extensions, Extended)

BOOST_AUTO_TEST_CASE(an_extension_is_found_by_its_type) {
  struct Other final : Extension {};
  BOOST_TEST(runtime.find_extension<Spy>() == &spy);
  BOOST_TEST(runtime.find_extension<Other>() == nullptr);
}

BOOST_AUTO_TEST_CASE(its_roots_survive_a_sweep) {
  spy.held = symbols.atom("held");
  const Cell dropped = symbols.atom("dropped");
  runtime.note_shortage();
  runtime.reclaim();
  BOOST_TEST(symbols.exists(spy.held));
  BOOST_TEST(!symbols.exists(dropped));
}

BOOST_AUTO_TEST_CASE(it_is_asked_for_memory_only_after_a_shortage) {
  runtime.reclaim();
  BOOST_TEST(spy.shortages == 0);
  add("grow(X) :- grow(s(X, X, X, X, X, X, X))");
  add("try(E) :- catch(grow(z), error(E, _), true)");
  BOOST_TEST(run("try(_)") == "resource_error(memory)");
  runtime.reclaim();
  BOOST_TEST(spy.shortages == 1);
}

BOOST_AUTO_TEST_CASE(it_hears_of_changes_to_observed_predicates) {
  Predicate& observed = predicate("observed", 1);
  static constexpr Wrapper never_called = {nullptr, {}};
  observed.wrapper = &never_called;
  add("change :- assertz(observed(1)), assertz(other(1)), retract(observed(1))");
  BOOST_TEST(run("change") == "change");
  BOOST_TEST((spy.changed == std::vector{&observed, &observed}));
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_FIXTURE_TEST_SUITE(named_hooks, BareEngine)

BOOST_AUTO_TEST_CASE(the_core_alone_defines_just_those_that_are_required) {
  for (const Hook& hook : hooks::all) {
    BOOST_TEST_INFO_SCOPE(symbols.text(hook.name));
    const bool is_required = hook.need == Hook::required;
    BOOST_TEST(engine.program().defines(hook) == is_required);
    BOOST_TEST((engine.definition_of(engine.runtime().predicate_for(hook)) != nullptr) ==
               is_required);
  }
}

BOOST_AUTO_TEST_CASE(a_whole_engine_defines_them_all) {
  mgu::Engine whole;
  mgu::Engine minimal = mgu::Engine::minimal();
  for (const Hook& hook : hooks::all) {
    BOOST_TEST_INFO_SCOPE(symbols.text(hook.name));
    const auto is_defined_by = [&](mgu::Engine& host) {
      return host
          .query("functor(Head, _1, _2), predicate_property(system:Head, defined)",
                 std::string(symbols.text(hook.name)), hook.arity)
          .exists();
    };
    BOOST_TEST(is_defined_by(whole));
    BOOST_TEST(is_defined_by(minimal) == (hook.need == Hook::required));
  }
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE_END()
