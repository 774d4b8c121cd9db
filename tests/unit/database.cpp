// runtime/database: clause tables and their indexes, selectors, the graveyard, liveness and the
// observer.
#include <boost/test/unit_test.hpp>
#include <deque>
#include <set>

#include "interp/load/definitions.hpp"
#include "runtime/machine/linker.hpp"
#include "tests/support/fixtures.hpp"
#include "tests/support/random_terms.hpp"

using namespace mgu::core;
using namespace mgu::test;

namespace {

using Cursor = ClauseTable::Cursor;
/// A cursor as a choice point holds it.
using SavedCursor = std::array<Cell, Cursor::cells>;

/// A database with the one dynamic predicate p/2.
struct Facts : BareStore {
  Facts() { p.is_dynamic = true; }

  Clause& add(Cell head, bool at_front = false) {
    Block block(account);
    store_terms(heap, args_of(head), block);
    return clauses.add_clause(p, block, false, at_front, {});
  }
  Clause& add(std::string_view head, bool at_front = false) { return add(term(head), at_front); }
  /// `p(Key, N)` for each N below a count, where each `#` in the key is N too.
  std::vector<Clause*> add_many(std::string_view key, std::size_t count) {
    std::vector<Clause*> added(count);
    for (std::size_t n = 0; n < count; ++n) {
      std::string head = "p(" + std::string(key) + ", #)";
      while (head.find('#') != std::string::npos)
        head.replace(head.find('#'), 1, std::to_string(n));
      added[n] = &add(head);
    }
    return added;
  }

  Cursor find(Cell call) { return p.table->find(args_of(call).data(), clauses.generation()); }
  /// The second argument of each clause that a cursor has left.
  std::string rest_of(Cursor cursor, Cell call) {
    std::string all;
    while (const Clause* clause = cursor.take(args_of(call).data()))
      all += (all.empty() ? "" : " ") + text_of(load_block(heap, clause->block())[1]);
    return all;
  }
  std::string candidates(std::string_view text) {
    const Cell call = term(text);
    return rest_of(find(call), call);
  }
  bool sweep(std::span<const Cell> stack = {}) { return clauses.graveyard.sweep({&stack, 1}); }

  Database clauses{symbols, account, nullptr};
  Predicate& p = clauses.predicate(clauses.user(), Cell::functor(symbols.atom("p"), 2));
};

/// Changes p/2 at random, under calls that stay open. A clause is known by when it was born.
class RandomUpdates : Facts {
 public:
  explicit RandomUpdates(std::size_t seed) : random_(heap, seed) { add_clause(); }

  void step(bool is_growing) {
    const std::size_t choice = random_.below(20);
    if (choice < 8) {
      is_growing || live_.empty() ? add_clause() : erase_clause();
    } else if (choice < 10) {
      is_growing && !live_.empty() ? erase_clause() : add_clause();
    } else if (choice < 12) {
      open_call();
    } else if (choice == 12) {
      reclaim();
    } else if (!calls_.empty()) {
      resume(random_.below(calls_.size()));
    }
  }
  void finish() {
    while (!calls_.empty()) resume(0);
  }

 private:
  struct Call {
    Cell goal;
    SavedCursor cursor{};
    std::deque<Generation> wanted{};  // what a plain scan gave when it began
    std::set<Generation> visible{};
  };

  /// Its keys are at several depths, so that indexes of several shapes are built.
  Cell random_head(std::size_t variable_rarity) {
    const auto key = [&] {
      return random_.one_in(variable_rarity) ? heap.new_var() : Cell::small(random_.below(8));
    };
    const Cell first = random_.one_in(6) ? random_.tree(2) : key();
    const Cell nested = heap.make(atoms::plus, {key(), heap.make_list(std::array{key()})});
    return heap.make(p.functor.name(), {first, random_.one_in(8) ? key() : nested});
  }
  bool matches(const Clause& clause, Cell goal) {
    const Scoped keep_top(heap.top, heap.top);
    const Store::Trial trial(store);
    return static_cast<bool>(unify_clause(store, clause, args_of(goal).data()));
  }

  void add_clause() {
    const bool at_front = random_.one_in(3);
    live_.insert(at_front ? live_.begin() : live_.end(), &add(random_head(16), at_front));
  }
  void erase_clause() {
    const auto at = live_.begin() + static_cast<std::ptrdiff_t>(random_.below(live_.size()));
    clauses.erase(**at);
    live_.erase(at);
  }
  void open_call() {
    Call& call = calls_.emplace_back(Call{random_head(2)});
    find(call.goal).save(call.cursor.data());
    for (const Clause* clause : live_) {
      call.visible.insert(clause->born);
      if (matches(*clause, call.goal)) call.wanted.push_back(clause->born);
    }
  }
  // A cursor may give a clause that does not unify, but never one that the call should not see.
  void resume(std::size_t which) {
    Call& call = calls_[which];
    Cursor cursor = Cursor::restore(call.cursor.data());
    for (std::size_t count = 1 + random_.below(8); count > 0 && !cursor.is_at_end(); --count) {
      const Clause& clause = *cursor.take(args_of(call.goal).data());
      BOOST_TEST_REQUIRE(call.visible.erase(clause.born) == 1U);
      if (!matches(clause, call.goal)) continue;
      BOOST_TEST_REQUIRE(clause.born == call.wanted.at(0));
      call.wanted.pop_front();
    }
    cursor.save(call.cursor.data());
    if (!cursor.is_at_end()) return;
    BOOST_TEST_REQUIRE(call.wanted.empty());
    calls_.erase(calls_.begin() + static_cast<std::ptrdiff_t>(which));
  }
  void reclaim() {
    std::vector<Cell> stack;
    for (const Call& call : calls_)
      stack.insert(stack.end(), call.cursor.begin(), call.cursor.end());
    clauses.compact_tables();
    sweep(stack);
  }

  RandomTerms random_;
  std::deque<Clause*> live_;
  std::vector<Call> calls_;
};

struct Selecting : BareEngine {
  void define(std::initializer_list<std::string_view> texts) {
    for (const std::string_view text : texts) add(text);
  }
  /// The first test of the tree that has grown, and the argument that it looks at, from 0.
  std::string root_of(std::string_view name, std::size_t arity) {
    const Word::Head head = predicate(name, arity).selector->entry()->head;
    return std::string(name_of(head.opcode)) + ' ' + std::to_string(head.a);
  }
};

/// As `x0 y1`, and then `caller's` if the environment is not the code's own.
std::string live_at(const Word* code) {
  const Liveness live = find_liveness(code);
  std::string text;
  for (const auto n : live.registers) text += 'x' + std::to_string(n) + ' ';
  for (const auto n : live.slots) text += 'y' + std::to_string(n) + ' ';
  return text + (live.owns_environment ? "own" : "caller's");
}

}  // namespace

BOOST_AUTO_TEST_SUITE(database)

BOOST_FIXTURE_TEST_SUITE(tables, Facts)

BOOST_AUTO_TEST_CASE(clauses_keep_their_order) {  // ISO 8.9.1, 8.9.2
  add("p(a, 3)");
  add("p(_, 2)", true);
  add("p(b, 4)");
  add("p(a, 1)", true);
  BOOST_TEST(candidates("p(_, _)") == "1 2 3 4");
  BOOST_TEST(candidates("p(a, _)") == "1 2 3");
}

BOOST_AUTO_TEST_CASE(a_cursor_knows_when_it_has_given_the_last) {
  add_many("k(#)", 2);
  add("p(other, 2)");
  const Cell call = term("p(k(_), _)");
  Cursor cursor = find(call);
  cursor.take(args_of(call).data());
  BOOST_TEST(!cursor.is_at_end());
  cursor.take(args_of(call).data());
  BOOST_TEST(cursor.is_at_end());
}

BOOST_AUTO_TEST_CASE(a_call_sees_the_clauses_of_its_start) {  // ISO 7.5.4
  const std::vector<Clause*> added = add_many("a", 3);
  const Cell call = term("p(a, _)");
  const Cursor before = find(call);
  clauses.erase(*added[2]);
  add("p(a, last)");
  add("p(a, first)", true);
  BOOST_TEST(candidates("p(a, _)") == "first 0 1 last");
  const Cursor between = find(call);
  clauses.undefine(p);
  BOOST_TEST(rest_of(before, call) == "0 1 2");
  BOOST_TEST(rest_of(between, call) == "first 0 1 last");
}

// With no index, a cursor looks only at principal functors, and so would give every clause.
BOOST_AUTO_TEST_CASE(an_index_reaches_inside_an_argument_and_is_kept_up) {
  add_many("k(same, [#])", 500);
  BOOST_TEST(candidates("p(k(_, [77]), _)") == "77");
  add("p(k(same, [77]), last)");
  add("p(k(same, _), open)", true);
  BOOST_TEST(candidates("p(k(_, [77]), _)") == "open 77 last");
  BOOST_TEST(candidates("p(k(_, [none]), _)") == "open");
}

BOOST_AUTO_TEST_CASE(an_index_is_built_once_and_only_for_a_call_that_needs_it) {
  add_many("#", 500);
  const Cell unbound = term("p(_, _)");
  const std::array bound = {term("p(_, 7)"), term("p(_, 8)")};
  const std::size_t bare = account.used();
  find(unbound);
  BOOST_TEST(account.used() == bare);
  find(bound[0]);
  const std::size_t indexed = account.used();
  BOOST_TEST(indexed > bare);
  find(bound[1]);
  BOOST_TEST(account.used() == indexed);
}

// The first clauses are alike, so an index looks useless until the cursor is far along.
BOOST_AUTO_TEST_CASE(a_long_scan_outlives_all_the_clauses_of_its_table) {
  add_many("k(same)", 300);
  add_many("k(#)", 10'000);
  add("p(k(same), last)");
  const Cell call = term("p(k(same), _)");
  const Cursor cursor = find(call);
  clauses.undefine(p);
  BOOST_TEST(rest_of(cursor, call).ends_with(" last"));
}

BOOST_AUTO_TEST_CASE(a_clause_that_does_not_fit_changes_nothing) {
  for (std::size_t cap = 2000; cap < 20'000; cap += 50) {
    Account capped(cap);
    Database small(symbols, capped, nullptr);
    Predicate& q = small.predicate(small.user(), p.functor);
    capped.enforce();
    std::size_t added = 0;
    const auto fill = [&] {
      for (;; ++added) small.add_clause(q, std::array{atoms::nil, atoms::nil}, false, false, {});
    };
    BOOST_REQUIRE_THROW(fill(), OutOfMemory);
    std::size_t listed = 0;
    q.table->for_each([&](const Clause&) { ++listed; });
    BOOST_TEST_REQUIRE(
        (listed == added && q.table->live_count() == added && small.generation() == added));
  }
}

BOOST_AUTO_TEST_CASE(a_cursor_gives_what_a_plain_scan_would) {
  for (const std::size_t seed : seeds()) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    RandomUpdates updates(seed);
    for (int step = 0; step < 1600; ++step) updates.step(step / 400 % 2 == 0);
    updates.finish();
  }
}

BOOST_AUTO_TEST_SUITE_END()

// An answer that is not followed by `fail` left no choice point.
BOOST_FIXTURE_TEST_SUITE(selectors, Selecting)

BOOST_AUTO_TEST_CASE(a_tag_is_enough_where_it_leaves_one_clause) {
  define({"p([], nil)", "p([_|_], list)", "p(f(_), structure)", "p(0, zero)"});
  BOOST_TEST(run("p([a], _)") == "list");
  BOOST_TEST(root_of("p", 2) == "switch_tag 0");
  BOOST_TEST(run("p(other, _)") == "fail");
  BOOST_TEST(run("p(_, _)") == "nil list structure zero");
}

BOOST_AUTO_TEST_CASE(keys_are_hashed_and_open_clauses_keep_their_place) {
  define({"p(a, 1)", "p(_, 2)", "p(b, 3)", "p(a, 4)", "p(c, 5)"});
  BOOST_TEST(run("p(a, _)") == "1 2 4");
  BOOST_TEST(root_of("p", 2) == "switch_key 0");
  BOOST_TEST(run("p(b, _)") == "2 3");
  BOOST_TEST(run("p(z, _)") == "2");
}

BOOST_AUTO_TEST_CASE(keys_that_collide_are_all_found) {
  for (int n = 0; n < 40; ++n) add("p(" + std::to_string(n * 128) + ", " + std::to_string(n) + ')');
  for (int n = 0; n < 40; ++n)
    BOOST_TEST(run("p(" + std::to_string(n * 128) + ", _)") == std::to_string(n));
}

BOOST_AUTO_TEST_CASE(the_tree_tests_whichever_argument_is_bound) {
  define({"p(_, a, 1)", "p(_, b, 2)", "q([a|_], 1)", "q([b|_], 2)"});
  BOOST_TEST(run("p(x, _, _)") == "1 2");
  BOOST_TEST(run("p(x, a, _)") == "1");
  BOOST_TEST(root_of("p", 3) == "switch_key 1");
  BOOST_TEST(run("q([a], _)") == "1");
}

BOOST_AUTO_TEST_CASE(guards_choose_a_clause) {
  define({"type(X, atom) :- atom(X)", "type(X, integer) :- integer(X)"});
  BOOST_TEST(run("type(a, _)") == "atom");
  define({"order(X, Y, less) :- X < Y", "order(X, Y, rest) :- Y =< X"});
  BOOST_TEST(run("order(1, 2, _)") == "less");
  BOOST_TEST(root_of("order", 3) == "switch_compare 0");
  BOOST_TEST(run("order(2, 2, _)") == "rest");
  BOOST_TEST(run("order(0 + 1, 2, _)") == "less fail");
}

BOOST_AUTO_TEST_CASE(a_repeated_variable_rules_a_clause_out) {
  define({"p(X, X, same)", "p(_, _, any)"});
  BOOST_TEST(run("p(f(a), f(b), _)") == "any");
  BOOST_TEST(root_of("p", 3) == "switch_clash 0");
  BOOST_TEST(run("p(f(a), f(_), _)") == "same any");
}

BOOST_AUTO_TEST_CASE(a_new_clause_retires_the_tree) {
  define({"p(a, 1)", "p(b, 2)"});
  BOOST_TEST(run("p(a, _)") == "1");
  add("p(a, 3)");
  BOOST_TEST(!predicate("p", 2).selector);
  BOOST_TEST(run("p(a, _)") == "1 3");
}

// A dynamic predicate has no selector, so its clauses are simply tried in turn.
BOOST_AUTO_TEST_CASE(a_tree_gives_the_answers_of_a_plain_search) {
  constexpr std::array guards = {"true",
                                 "true",
                                 "!",
                                 "atom(X)",
                                 "var(Y), !",
                                 "compound(X), !",
                                 "X == Y",
                                 "X = Y, !",
                                 "integer(X), X < 1",
                                 "integer(Y), Y >= 1, !",
                                 "number(X), number(Y), X > Y",
                                 "number(X), number(Y), Y >= X, !"};
  for (const std::size_t seed : seeds(5)) {
    Selecting fresh;
    make_dynamic(fresh.engine.database(), fresh.predicate("plain", 3));
    RandomTerms random(fresh.heap, seed);
    const Cell number = fresh.heap.new_var();
    const auto goal = [&](std::string_view name, std::array<Cell, 3> args) {
      return fresh.heap.make(fresh.symbols.atom(name), args);
    };
    for (std::size_t n = 2 + random.below(10); n > 0; --n) {
      const Cell body = fresh.sides("(" + std::string(random.pick(guards)) + ") - X/Y").first;
      random.variables = {fresh.var("X"), fresh.var("Y")};
      const std::array head = {random.one_in(2) ? fresh.var("X") : random.tree(1),
                               random.one_in(2) ? fresh.var("Y") : random.tree(2), Cell::small(n)};
      for (const char* name : {"tree", "plain"})
        fresh.add(fresh.heap.make(atoms::neck, {goal(name, head), body}));
    }
    const auto answers = [&](Cell call) {
      const Cell list = fresh.heap.new_var();
      return fresh.run(goal("findall", {number, call, list}), list);
    };
    for (int n = 0; n < 40; ++n) {
      const std::array args = {random.tree(random.below(2)), random.tree(random.below(3)), number};
      BOOST_TEST_INFO("seed " << seed << ": " << fresh.text_of(goal("tree", args)));
      BOOST_TEST_REQUIRE(answers(goal("tree", args)) == answers(goal("plain", args)));
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_FIXTURE_TEST_SUITE(graveyard, Facts)

BOOST_AUTO_TEST_CASE(a_retired_table_waits_for_its_last_cursor) {
  const Cell call = term("p(_, 999)");
  const std::vector<Clause*> added = add_many("#", 2000);
  SavedCursor saved;
  find(call).save(saved.data());
  const ClauseTable* first_table = p.table.get();
  const std::size_t full = account.used();
  for (Clause* clause : added) clauses.erase(*clause);
  BOOST_TEST(p.table.get() != first_table);
  BOOST_TEST(clauses.graveyard.wants_sweep());

  sweep(saved);
  BOOST_TEST(account.used() >= full);
  BOOST_TEST(rest_of(Cursor::restore(saved.data()), call) == "999");
  sweep();
  BOOST_TEST(account.used() < full - 2000 * sizeof(Clause));
  BOOST_TEST(!clauses.graveyard.wants_sweep());
}

BOOST_AUTO_TEST_CASE(code_waits_while_a_stack_points_into_it) {
  Clause& clause = add("p(a, b)");
  clause.code = std::make_unique<Code>(account);
  clause.code->words.assign(4, proceed_code);
  const std::array stack = {Cell::opaque(&clause.code->words[3])};
  clauses.undefine(p);
  BOOST_TEST(!sweep(stack));
  BOOST_TEST(sweep());
  BOOST_TEST(!sweep());
}

BOOST_AUTO_TEST_CASE(a_clause_keeps_its_symbols_until_it_is_freed) {
  symbols.pin(p.functor);
  add("p(rare, 1)");
  const Cell rare = symbols.atom("rare");
  const auto survives = [&] {
    clauses.mark();
    symbols.sweep();
    return symbols.exists(rare);
  };
  BOOST_TEST(survives());
  clauses.undefine(p);
  BOOST_TEST(survives());
  sweep();
  BOOST_TEST(!survives());
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE(liveness)

BOOST_AUTO_TEST_CASE(a_register_is_live_if_it_is_read_before_it_is_set) {
  const std::array code = {instruction(Opcode::move, 1, 0), instruction(Opcode::get_value, 1, 2),
                           proceed_code};
  BOOST_TEST(live_at(code.data()) == "x0 x2 caller's");
  BOOST_TEST(live_at(&code[1]) == "x1 x2 caller's");
}

BOOST_AUTO_TEST_CASE(a_call_reads_its_arguments_and_slots_outlive_it) {
  Predicate callee;
  callee.functor = Cell::functor(atoms::plus, 2);
  const std::array code = {instruction(Opcode::allocate, 1), instruction(Opcode::store, 0, 2),
                           instruction(Opcode::call),        Word{.predicate = &callee},
                           instruction(Opcode::load, 0, 0),  instruction(Opcode::put_var, 1),
                           instruction(Opcode::deallocate),  instruction(Opcode::execute),
                           Word{.predicate = &callee}};
  BOOST_TEST(live_at(code.data()) == "x0 x1 x2 caller's");
  BOOST_TEST(live_at(&code[2]) == "x0 x1 y0 own");
  BOOST_TEST(live_at(&code[4]) == "y0 own");
  BOOST_TEST(live_at(&code[7]) == "x0 x1 caller's");
}

BOOST_AUTO_TEST_CASE(both_sides_of_a_test_count) {
  std::array code = {instruction(Opcode::test_type, 0, types::atom), Word{.label = &fail_code},
                     instruction(Opcode::get_value, 1, 1),           proceed_code,
                     instruction(Opcode::get_value, 2, 2),           proceed_code};
  BOOST_TEST(live_at(code.data()) == "x0 x1 caller's");
  code[1].label = &code[4];
  BOOST_TEST(live_at(code.data()) == "x0 x1 x2 caller's");
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_FIXTURE_TEST_CASE(the_observer_hears_of_each_change_to_an_observed_predicate, Facts) {
  struct Log final : Observer {
    void predicate_changed(Predicate& changed, const Clause*) override {
      counts += changed.table ? std::to_string(changed.table->live_count()) : "-";
    }
    std::string counts;
  } log;
  clauses.observer = &log;
  add("p(a, 1)");
  static constexpr Wrapper never_called = {nullptr, {}};
  p.wrapper = &never_called;
  Clause& second = add("p(b, 2)");
  clauses.erase(second);
  clauses.erase(second);  // which changes nothing
  clauses.undefine(p);
  BOOST_TEST(log.counts == "21-");
}

BOOST_AUTO_TEST_SUITE_END()
