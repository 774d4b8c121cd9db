// runtime/unify: the trail, the unifier with its policies and refinements, and the occurs check.
#include <boost/test/unit_test.hpp>

#include "runtime/machine/verifier.hpp"
#include "runtime/term/walk.hpp"
#include "runtime/unify/mismatch.hpp"
#include "runtime/unify/occurs.hpp"
#include "runtime/unify/unifier.hpp"
#include "tests/support/fixtures.hpp"
#include "tests/support/model.hpp"
#include "tests/support/random_terms.hpp"

using namespace mgu::core;
using namespace mgu::test;
namespace core = mgu::core;  // the name `unify` alone is the suite's

namespace {

constexpr std::array both_policies = {OccursCheck::off, OccursCheck::on};

struct Fixture : BareStore {
  /// Does to the trail what pushing a choice point does.
  Trail::Mark choice_point() {
    trail.heap_backtrack = heap.top;
    return trail.top;
  }
  /// A letter for the kind of each entry, the newest first.
  std::string entries(Trail::Mark newest, Trail::Mark oldest) const {
    std::string kinds;
    Trail::for_each(newest, oldest, [&](const Trail::Entry& entry) {
      kinds += std::string_view("bah").at(static_cast<std::size_t>(entry.kind));
    });
    return kinds;
  }
  std::string entries() const { return entries(trail.top, trail.begin()); }
  std::vector<Cell> snapshot() const { return {heap.base(), heap.top}; }

  /// What the left of `A = B` becomes, or `false`, or `cyclic`.
  std::string unified(std::string_view equation, OccursCheck check) {
    const auto [a, b] = sides(equation);
    if (!core::unify(store, a, b, check)) return "false";
    BOOST_TEST(are_identical(heap, a, b), equation);
    return is_cyclic(heap, a) ? "cyclic" : text_of(a);
  }
  /// Unifies with the occurs check, after so much else that the check is put off.
  bool unifies_late(Cell a, Cell b, OccursCheck check = OccursCheck::on) {
    return unify_with_check(store, heap.make(atoms::plus, {doubled(atoms::nil, 20), a}),
                            heap.make(atoms::plus, {doubled(atoms::nil, 20), b}), check);
  }
  bool unifies_late(std::string_view equation) {
    const auto [a, b] = sides(equation);
    return unifies_late(a, b);
  }
  Cell long_list(Cell tail) { return heap.make_list(std::vector(1000, atoms::nil), tail); }

  Trail& trail = store.trail;
};

/// Whether unifying these must go on to the union-find forest, unless it fails first.
bool are_large(Cell a, Cell b) {
  ShortPath path;
  const auto go_on = [](Cell, Cell) { return true; };
  return !walk_pairs(path, a, b, go_on);
}

struct Properties : Fixture {
  /// Checks a way to unify each of the `left` with its partner against the model's: it succeeds
  /// just when that does, makes the sides identical, and binds no more than that does.
  template <class Unifier>
  bool agrees(const std::vector<Cell>& left, const std::vector<Cell>& right, OccursCheck check,
              Unifier unifier) {
    std::vector<Cell> roots = left;
    roots.insert(roots.end(), right.begin(), right.end());
    Model model(roots);
    bool wanted = true;
    for (std::size_t n = 0; n < left.size(); ++n)
      wanted = wanted && model.unify(n, left.size() + n, check != OccursCheck::off);
    BOOST_TEST_REQUIRE(unifier() == wanted);
    if (!wanted) return false;
    for (std::size_t n = 0; n < left.size(); ++n)
      BOOST_TEST_REQUIRE(are_identical(heap, left[n], right[n]));
    BOOST_TEST_REQUIRE(model.describes(roots));
    return true;
  }

  /// Checks the algorithm, and that undoing it restores each cell.
  bool agrees_and_is_undone(Cell a, Cell b, OccursCheck check) {
    const std::vector<Cell> before = snapshot();
    const Trail::Mark mark = choice_point();
    const bool unifies = agrees({a}, {b}, check, [&] { return core::unify(store, a, b, check); });
    trail.undo_to(mark);
    BOOST_TEST_REQUIRE((snapshot() == before));
    return unifies;
  }

  /// Checks both policies, and counts how it came out.
  void check_pair(Cell a, Cell b) {
    const bool without_check = agrees_and_is_undone(a, b, OccursCheck::off);
    const bool with_check = agrees_and_is_undone(a, b, OccursCheck::on);
    ++outcomes[with_check ? "unifies" : (without_check ? "cycle" : "clash")];
  }
  /// A property that seldom meets one of the outcomes would prove little.
  void check_each_outcome_is_common(std::size_t trials) {
    for (const char* outcome : {"unifies", "cycle", "clash"})
      BOOST_TEST(outcomes[outcome] >= trials / 50, outcome << ": " << outcomes[outcome]);
  }

  void start_afresh(OccursCheck check = OccursCheck::off) {
    trail.undo_to(trail.begin());
    heap.top = heap.base() + 1;
    choice_point();
    store.set_occurs_check(check);
  }

  std::map<std::string, std::size_t> outcomes;
};

}  // namespace

BOOST_AUTO_TEST_SUITE(unify)

BOOST_FIXTURE_TEST_SUITE(trailing, Fixture)

BOOST_AUTO_TEST_CASE(only_cells_older_than_the_choice_point_are_trailed) {
  const Cell older = heap.new_var();
  const Trail::Mark mark = choice_point();
  const Cell newer = heap.new_var();
  store.bind(newer, atoms::nil);
  store.assign(*newer.target(), atoms::true_);
  BOOST_TEST(entries() == "");
  store.bind(older, atoms::nil);
  BOOST_TEST(entries() == "b");
  trail.undo_to(mark);
  BOOST_TEST(deref(older) == older);
  BOOST_TEST(entries() == "");
}

BOOST_AUTO_TEST_CASE(assignments_are_undone_to_each_mark) {
  Cell& cell = *heap.allocate(1) = term("f(a)");
  const Trail::Mark first = choice_point();
  store.assign(cell, Cell::small(1));
  const Trail::Mark second = choice_point();
  store.assign(cell, heap.new_var());  // an old value that looks like the entry for a binding
  store.assign(cell, Cell::small(3));
  BOOST_TEST(entries() == "aaa");
  trail.undo_to(second);
  BOOST_TEST(text_of(cell) == "1");
  trail.undo_to(first);
  BOOST_TEST(text_of(cell) == "f(a)");
}

BOOST_AUTO_TEST_CASE(a_hint_is_trailed_however_new_its_compound) {
  const Trail::Mark mark = choice_point();
  const auto [hinted, other] = sides("f(a) - f(b)");
  trail.hint_ground(hinted);
  BOOST_TEST(entries() == "h");
  BOOST_TEST((trail.is_known_ground(hinted) && !trail.is_known_ground(other)));
  trail.set_all_hints(false);
  BOOST_TEST(!trail.is_known_ground(hinted));
  trail.set_all_hints(true);
  BOOST_TEST(trail.is_known_ground(hinted));
  trail.undo_to(mark);
  BOOST_TEST(!trail.is_known_ground(hinted));
}

BOOST_AUTO_TEST_CASE(for_each_decodes_the_newest_first) {
  const Cell compound = term("f(X)");
  Cell& cell = *heap.allocate(1) = atoms::true_;
  choice_point();
  store.bind(var("X"), atoms::nil);
  store.assign(cell, atoms::false_);
  trail.hint_ground(compound);
  std::vector<Trail::Entry> seen;
  Trail::for_each(trail.top, trail.begin(),
                  [&](const Trail::Entry& entry) { seen.push_back(entry); });
  BOOST_TEST_REQUIRE(entries() == "hab");
  BOOST_TEST((seen[0].cell == compound.address() && seen[0].old_value == nullptr));
  BOOST_TEST((seen[1].cell == &cell && *seen[1].old_value == atoms::true_));
  BOOST_TEST((seen[2].cell == var("X").target() && seen[2].old_value == nullptr));
}

BOOST_AUTO_TEST_CASE(retain_packs_and_may_change_what_it_keeps) {
  const Cell all = term("f(Kept, Dropped, From, To)");
  choice_point();
  store.bind(var("Kept"), Cell::small(1));
  *var("From").target() = Cell::small(2);
  store.assign(*var("From").target(), Cell::small(3));
  store.bind(var("Dropped"), Cell::small(4));
  const Trail::Mark oldest =
      Trail::retain(trail.top, trail.begin(), trail.top, [&](Trail::Entry& entry) {
        if (entry.cell == var("From").target()) entry.cell = var("To").target();
        return entry.cell != var("Dropped").target();
      });
  BOOST_TEST(entries(trail.top, oldest) == "ab");
  trail.undo_to(oldest);
  BOOST_TEST(text_of(all) == "f(_,4,3,2)");
}

BOOST_AUTO_TEST_CASE(a_trial_undoes_even_new_bindings) {
  Cell* const heap_backtrack = trail.heap_backtrack;
  const Cell all = term("f(X, Y, Z)");
  {
    const Store::Trial outer(store);
    store.bind(var("Z"), Cell::small(1));
    {
      const Store::Trial inner(store);
      store.bind(var("Y"), Cell::small(2));
    }
    store.bind(var("X"), Cell::small(3));
    trail.hint_ground(term("f(a)"));
    BOOST_TEST(text_of(all) == "f(3,_,1)");
    BOOST_TEST(text_of(heap.make_list(outer.bound())) == "[1,3]");
  }
  BOOST_TEST(text_of(all) == "f(_,_,_)");
  BOOST_TEST(trail.heap_backtrack == heap_backtrack);
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_FIXTURE_TEST_SUITE(algorithm, Fixture)

BOOST_AUTO_TEST_CASE(each_rule_under_both_policies) {  // ISO 7.3.2
  for (const OccursCheck check : both_policies) {
    BOOST_TEST(unified("f(X, a) = f(X, a)", check) == "f(_,a)");                      // delete
    BOOST_TEST(unified("g(a) = X", check) == "g(a)");                                 // orient
    BOOST_TEST(unified("f(X, Y, Z) = f(Y, Z, g(_))", check) == "f(g(A),g(A),g(A))");  // eliminate
    BOOST_TEST(unified("[X, b|T] = [a, Y, X]", check) == "[a,b,a]");                  // decompose
    for (const char* clash : {"a = b", "1 = 1.0", "f(a) = g(a)", "f(a) = f(a, a)", "f = f(a)",
                              "[a|b] = f(a, b)", "f(X, X) = f(a, b)"})
      BOOST_TEST(unified(clash, check) == "false", clash);
  }
}

BOOST_AUTO_TEST_CASE(the_policies_differ_only_on_cycles) {  // ISO 7.3.3
  for (const char* equation :
       {"X = f(X)", "[a|X] = X", "f(X, Y) = f(g(Y), g(X))", "f(X, X) = f(g(Y), Y)"}) {
    BOOST_TEST(unified(equation, OccursCheck::off) == "cyclic", equation);
    BOOST_TEST(unified(equation, OccursCheck::on) == "false", equation);
    BOOST_CHECK_EXCEPTION(unified(equation, OccursCheck::error), Fault,
                          [](const Fault& fault) { return fault.name == atoms::occurs_check; });
  }
  BOOST_TEST(unified("a = b", OccursCheck::error) == "false");
}

BOOST_AUTO_TEST_CASE(the_younger_variable_is_bound_so_that_nothing_is_trailed) {
  const Cell older = heap.new_var();
  choice_point();
  const std::array younger = {heap.new_var(), heap.new_var()};
  BOOST_TEST((unify_without_check(store, older, younger[0]) &&
              unify_with_check(store, younger[1], older)));
  BOOST_TEST((deref(younger[0]) == older && deref(younger[1]) == older));
  BOOST_TEST(entries() == "");
}

BOOST_AUTO_TEST_CASE(attributed_variables_wake_unless_joined_to_a_bare_one) {
  const auto attributed = [this] {
    const Cell made = heap.new_var();
    store.put_attributes(made, atoms::true_);
    return deref(made);
  };
  const Cell bare = heap.new_var();
  const Cell first = attributed();
  const Cell second = attributed();
  BOOST_TEST((core::unify(store, bare, first) && deref(bare) == first && store.woken.empty()));
  BOOST_TEST((core::unify(store, first, second) && store.woken == std::vector{second}));
  for (const auto unifier : {+[](Store& on, Cell a, Cell b) { return core::unify(on, a, b); },
                             +[](Store& on, Cell a, Cell b) { return unify_with_check(on, a, b); },
                             &unify_without_check, &unify_with_constant}) {
    const Store::Trial trial(store);
    BOOST_TEST((unifier(store, bare, atoms::nil) && store.woken == std::vector{second, first}));
  }
  BOOST_TEST(store.woken.size() == 1U);
}

BOOST_AUTO_TEST_CASE(shared_terms_take_no_exponential_time) {
  for (const OccursCheck check : both_policies) {
    const Cell leaf = heap.new_var();
    BOOST_TEST(core::unify(store, doubled(leaf, 1000), doubled(atoms::nil, 1000), check));
    BOOST_TEST(deref(leaf) == atoms::nil);
  }
}

BOOST_AUTO_TEST_CASE(a_mismatch_has_its_path) {
  const auto [a, b] = sides("f(X, [1, g(X)]) = f(a, [1, g(b)])");
  const std::optional<Mismatch> found = find_mismatch(store, a, b, OccursCheck::off);
  BOOST_TEST_REQUIRE(found.has_value());
  BOOST_TEST((found->path == std::vector<std::size_t>{2, 2, 1, 1}));
  BOOST_TEST(text_of(found->left) + text_of(found->right) == "ab");
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_FIXTURE_TEST_SUITE(occurs_check, Fixture)

BOOST_AUTO_TEST_CASE(a_scan_finds_one_variable_or_any) {
  const Cell compound = sides("f(a, g([X])) - Y").first;
  BOOST_TEST(scan_for(store, var("X"), compound).found);
  BOOST_TEST(!scan_for(store, var("Y"), compound).found);
  BOOST_TEST(scan_for(store, var("Y"), compound).unhinted == 3U);
  BOOST_TEST(!is_ground(store, compound));
}

BOOST_AUTO_TEST_CASE(a_ground_part_is_scanned_once) {
  const Cell ground = long_list(atoms::nil);
  const Cell whole = heap.make(atoms::plus, {ground, heap.new_var()});
  BOOST_TEST(scan_for(store, heap.new_var(), whole).unhinted == 1U);
  BOOST_TEST((trail.is_known_ground(ground) && !trail.is_known_ground(whole)));

  // A variable that is smuggled in shows that the next scan stops at the hint.
  const Cell smuggled = args_of(ground)[0] = heap.new_var();
  BOOST_TEST(!scan_for(store, smuggled, whole).found);
}

BOOST_AUTO_TEST_CASE(a_hint_goes_with_the_binding_that_made_it_true) {
  const Cell tail = heap.new_var();
  const Cell list = long_list(tail);
  const Trail::Mark mark = choice_point();
  store.bind(tail, atoms::nil);
  BOOST_TEST((is_ground(store, list) && trail.is_known_ground(list)));
  trail.undo_to(mark);
  BOOST_TEST(!unify_with_check(store, tail, list));
}

BOOST_AUTO_TEST_CASE(a_standalone_variable_needs_no_scan) {
  store.set_occurs_check(OccursCheck::on);
  const Cell list = long_list(atoms::nil);
  BOOST_TEST((core::unify(store, standalone_var(), list) &&
              unify_with_check(store, list, standalone_var())));
  BOOST_TEST(!trail.is_known_ground(list));
  BOOST_TEST((core::unify(store, heap.new_var(), list) && trail.is_known_ground(list)));
}

BOOST_AUTO_TEST_CASE(a_variable_no_longer_stands_alone_once_an_embedded_one_is_bound_to_it) {
  store.set_occurs_check(OccursCheck::on);
  const Cell alone = standalone_var();
  const Cell compound = term("f(X)");
  BOOST_TEST(core::unify(store, var("X"), alone));
  BOOST_TEST(!core::unify(store, alone, compound));
}

BOOST_AUTO_TEST_CASE(markers_from_before_the_flag_was_set_are_not_trusted) {
  const Cell alone = standalone_var();
  const Cell compound = term("f(X)");
  BOOST_TEST(core::unify(store, var("X"), alone));
  store.set_occurs_check(OccursCheck::on);
  BOOST_TEST(!core::unify(store, alone, compound));
}

BOOST_AUTO_TEST_CASE(a_check_that_is_put_off_is_still_made) {
  BOOST_TEST(unifies_late("f(X, Y) = f(g(Y), g(_))"));
  BOOST_TEST(!unifies_late("X = f(X)"));
  BOOST_TEST(!unifies_late("f(X, Y) = f(g(Y), g(X))"));
  BOOST_TEST(!unifies_late("f(Z, X, Y) = f(X, g(Y), Z)"));
  const auto [a, b] = sides("X = f(X)");
  BOOST_CHECK_THROW(unifies_late(a, b, OccursCheck::error), Fault);
}

BOOST_AUTO_TEST_CASE(checks_are_put_off_once_scans_grow_long) {
  for (const bool closes_cycle : {false, true}) {
    const Cell tail = heap.new_var();
    const Cell open = long_list(tail);
    const Cell ground = long_list(atoms::nil);
    BOOST_TEST(
        unify_with_check(store, heap.make(atoms::plus, {heap.new_var(), heap.new_var(), tail}),
                         heap.make(atoms::plus, {open, ground, closes_cycle ? open : ground})) ==
        !closes_cycle);
    BOOST_TEST(!trail.is_known_ground(ground));  // as it would be after a scan
  }
}

BOOST_AUTO_TEST_CASE(a_cycle_that_was_there_before_is_accepted) {
  const auto cyclic = [this](std::string_view equation) {
    const auto [knot, value] = sides(equation);
    store.bind(knot, value);
    return value;
  };
  BOOST_TEST(unify_with_check(store, cyclic("X = f(X)"), cyclic("X = f(f(X))")));
  BOOST_TEST(!unify_with_check(store, cyclic("X = f(X, a)"), cyclic("X = f(X, b)")));
  BOOST_TEST(unify_with_check(store, heap.new_var(), cyclic("X = f(X)")));
  BOOST_TEST(is_ground(store, cyclic("X = f(X)")));

  const Cell late = heap.new_var();
  BOOST_TEST((unifies_late(late, cyclic("X = f(X)")) && deref(late).is_compound()));
  const Cell holder = cyclic("X = f(X, Y)");
  BOOST_TEST(!unify_with_check(store, var("Y"), holder));
  BOOST_TEST(!unifies_late(var("Y"), holder));
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_FIXTURE_TEST_SUITE(properties, Properties)

BOOST_AUTO_TEST_CASE(small_terms_unify_as_the_model_does) {
  const std::vector<std::size_t> all = seeds(100);
  for (const std::size_t seed : all) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    start_afresh();
    RandomTerms random(heap, seed);
    const Cell a = random.tree(4);
    check_pair(a, random.one_in(4) ? random.tree(3) : random.blurred(a, 3));
  }
  check_each_outcome_is_common(all.size());
}

BOOST_AUTO_TEST_CASE(large_shared_terms_unify_as_the_model_does) {
  const std::vector<std::size_t> all = seeds(20);
  for (const std::size_t seed : all) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    start_afresh();
    RandomTerms random(heap, seed);
    const Cell source = random.graph(30);
    // The small terms come last, so that their variables are bound on the union-find path.
    const Cell last = random.tree(2);
    const Cell a = heap.make(atoms::plus, {random.blurred(source, 100), last});
    const Cell b = heap.make(atoms::plus, {random.blurred(source, 100), random.blurred(last, 2)});
    if (are_large(a, b)) check_pair(a, b);
  }
  check_each_outcome_is_common(all.size());
}

BOOST_AUTO_TEST_CASE(cyclic_terms_unify_as_the_model_does) {
  for (const std::size_t seed : seeds(30)) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    start_afresh();
    RandomTerms random(heap, seed);
    const Cell a = heap.make(atoms::plus, {random.tree(3), random.variables[0]});
    const Cell b = random.blurred(a, 8);
    store.bind(random.variables[0], a);
    store.bind(random.variables[1], b);
    agrees_and_is_undone(a, b, OccursCheck::off);
  }
}

// Hints and standalone markers outlive one unification, so only a series can show them wrong.
BOOST_AUTO_TEST_CASE(hints_and_markers_stay_true_through_backtracking) {
  for (const std::size_t seed : seeds(3)) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    start_afresh(OccursCheck::on);
    RandomTerms random(heap, seed);
    for (int n = 0; n < 3; ++n) random.variables.push_back(standalone_var());
    std::vector<Cell> terms = {random.graph(3)};
    std::vector<Trail::Mark> marks;
    for (int step = 0; step < 40; ++step) {
      if (random.one_in(4)) terms.push_back(random.tree(3));
      marks.push_back(choice_point());
      const Cell a = random.pick(random.variables);
      const Cell b = random.one_in(2) ? random.leaf() : random.pick(terms);
      const bool unifies =
          agrees({a}, {b}, OccursCheck::on, [&] { return core::unify(store, a, b); });
      if (random.one_in(4)) marks.resize(1 + random.below(marks.size()));
      if (!unifies || random.one_in(3)) trail.undo_to(marks.back());
      BOOST_TEST_REQUIRE(find_corruption(store) == nullptr);
    }
  }
}

BOOST_AUTO_TEST_CASE(the_refinements_for_one_term_agree_with_the_algorithm) {
  for (const std::size_t seed : seeds(50)) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    const OccursCheck check = both_policies.at(seed % 2);
    start_afresh(check);
    RandomTerms random(heap, seed);
    random.variables[0] = standalone_var();
    const Cell a = random.tree(random.below(3));
    const Cell b = random.tree(2);
    const Cell constant = random.constant();
    const Trail::Mark mark = choice_point();

    agrees({a}, {b}, check, [&] { return core::unify(store, a, b); });
    // The bindings stay, so that the next meets chains.
    agrees({b}, {constant}, check, [&] { return unify_with_constant(store, b, constant); });
    trail.undo_to(mark);
    if (a.is_ref() && b.is_compound())
      BOOST_TEST_REQUIRE(passes_occurs_check(store, a, b) == Model({a, b}).unify(0, 1, true));
  }
}

BOOST_AUTO_TEST_CASE(a_fresh_head_unifies_as_the_algorithm_does) {
  for (const std::size_t seed : seeds(300)) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    const OccursCheck check = both_policies.at(seed % 2);
    start_afresh(check);
    RandomTerms random(heap, seed);
    const auto arguments = [&](std::size_t count) {
      std::vector<Cell> made(count);
      for (Cell& arg : made) {
        // Variables at different depths make cycles that pass through both the call and the head.
        arg = random.one_in(4) ? random.tree(1) : random.pick(random.variables);
        for (std::size_t depth = random.below(3); depth > 0; --depth)
          arg = heap.make(atoms::minus, {arg});
      }
      return made;
    };
    const std::size_t arity = 1 + random.below(4);
    Block clause(account);
    random.renew_variables(2);
    store_terms(heap, arguments(arity), clause);
    random.variables = {heap.new_var(), standalone_var(), standalone_var()};
    const std::vector<Cell> args = arguments(arity);
    const Model call(args);
    const Trail::Mark mark = choice_point();
    Cell* const copy = load_block(heap, clause);
    if (agrees(args, {copy, copy + arity}, check,
               [&] { return unify_with_fresh_head(store, args, copy); }))
      BOOST_TEST_REQUIRE(find_corruption(store) == nullptr);
    trail.undo_to(mark);
    BOOST_TEST_REQUIRE(call.describes(args));
  }
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE_END()
