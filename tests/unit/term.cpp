// runtime/term: cells, symbols, the heap, the account, fuel, blocks, walks and the standard order.
#include <boost/test/unit_test.hpp>
#include <cmath>

#include "runtime/term/number.hpp"
#include "runtime/term/walk.hpp"
#include "tests/support/fixtures.hpp"
#include "tests/support/model.hpp"
#include "tests/support/random_terms.hpp"

using namespace mgu::core;
using namespace mgu::test;

namespace {

constexpr std::size_t kb = 1024;
constexpr std::size_t mb = 1024 * kb;

/// Its last megabyte is reserved for the stacks.
struct CappedAccount {
  CappedAccount() { account.enforce(); }

  bool has_room_for_just(std::size_t bytes) const {
    return account.has_room_for(bytes) && !account.has_room_for(bytes + 1);
  }

  Account account{8 * mb};
};

struct Limit final : Supervisor {
  struct Rings {};
  void check_limits() override { throw Rings(); }
};

struct Fixture : BareStore {
  /// Reads `X = Term`, and binds X to the term, which may contain it.
  Cell tied(std::string_view text) {
    const auto [knot, value] = sides(text);
    store.bind(knot, value);
    return value;
  }
  Cell copy(Cell original) { return load_term(heap, store_term(heap, original)); }
  int order(Cell a, Cell b, NumberOrder numbers = NumberOrder::by_value) {
    const std::strong_ordering found = compare_terms(heap, a, b, numbers);
    return found == 0 ? 0 : (found < 0 ? -1 : 1);
  }
  void check_ascending(std::string_view list, NumberOrder numbers) {
    std::vector<Cell> items;
    for (Cell rest = term(list); rest.is_list(); rest = arg_of(rest, 1))
      items.push_back(arg_of(rest, 0));
    for (std::size_t i = 0; i < items.size(); ++i) {
      for (std::size_t j = i + 1; j < items.size(); ++j) {
        BOOST_TEST(
            (order(items[i], items[j], numbers) < 0 && order(items[j], items[i], numbers) > 0),
            text_of(items[i]) << " should precede " << text_of(items[j]));
      }
    }
  }
};

}  // namespace

BOOST_AUTO_TEST_SUITE(term)

BOOST_FIXTURE_TEST_SUITE(cells, Fixture)

BOOST_AUTO_TEST_CASE(each_term_has_one_tag_and_one_type) {
  const std::vector<std::tuple<const char*, Tag, TypeMask>> kinds = {
      {"_", Tag::ref, types::var},
      {"f(a)", Tag::structure, types::compound},
      {"[a]", Tag::list, types::compound},
      {"[]", Tag::atom, types::atom},
      {"\"s\"", Tag::boxed, types::string},
      {"-1", Tag::integer, types::integer},
      {"99999999999999999999", Tag::boxed, types::integer},
      {"1.5", Tag::real, types::real},
      {"1.0e300", Tag::boxed, types::real}};
  table.double_quotes = TextForm::string;
  for (const auto& [text, tag, type] : kinds) {
    BOOST_TEST_INFO_SCOPE(text);
    const Cell cell = term(text);
    BOOST_TEST((cell.tag() == tag));
    BOOST_TEST(cell.is(type));
    BOOST_TEST(!cell.is(static_cast<TypeMask>(~type)));
    BOOST_TEST(cell.is_compound() == (type == types::compound));
    BOOST_TEST(cell.is_atomic() == cell.is(types::atomic));
  }
}

BOOST_AUTO_TEST_CASE(functors_and_markers_are_told_apart) {
  const Cell widest = Cell::functor(atoms::plus, Cell::max_arity);
  BOOST_TEST(widest.name() == atoms::plus);
  BOOST_TEST(widest.arity() == Cell::max_arity);
  BOOST_TEST((widest.is_functor() && !widest.is_marker() && widest.has_symbol()));
  const Cell marker = Cell::marker(7);
  BOOST_TEST(marker.payload() == 7U);
  BOOST_TEST((marker.is_marker() && !marker.is_functor() && !marker.has_symbol()));
}

BOOST_AUTO_TEST_CASE(small_integers_have_61_bits) {
  constexpr std::int64_t limit = std::int64_t{1} << 60;
  for (const std::int64_t n : {-limit, std::int64_t{-1}, std::int64_t{0}, limit - 1}) {
    BOOST_TEST(make_integer(symbols, n).is_small());
    BOOST_TEST(make_integer(symbols, n).small_value() == n);
  }
  for (const std::int64_t n : {INT64_MIN, -limit - 1, limit, INT64_MAX}) {
    BOOST_TEST(make_integer(symbols, n).is(Box::big_integer));
    BOOST_TEST(make_integer(symbols, n) == term(std::to_string(n)));
    BOOST_TEST(int64_value(symbols, make_integer(symbols, n)).value_or(0) == n);
  }
}

BOOST_AUTO_TEST_CASE(tagged_arithmetic_reports_overflow) {
  const Cell most = Cell::small(Cell::max_small);
  const Cell least = Cell::small(Cell::min_small);
  Cell result = Cell::none();
  BOOST_TEST((Cell::add(most, least, result) && result == Cell::small(-1)));
  BOOST_TEST((Cell::subtract(Cell::small(-1), most, result) && result == least));
  BOOST_TEST(
      (Cell::multiply(Cell::small(-(1 << 30)), Cell::small(1 << 30), result) && result == least));
  BOOST_TEST(!Cell::add(most, Cell::small(1), result));
  BOOST_TEST(!Cell::subtract(least, Cell::small(1), result));
  BOOST_TEST(!Cell::multiply(least, Cell::small(-1), result));
}

BOOST_AUTO_TEST_CASE(floats_of_usual_size_fit_a_cell) {
  for (const double x : {0.0, -0.0, 0.1, -1.0, 0x1.0000000000001p-127, 0x1.fffffffffffffp128})
    BOOST_TEST((make_float(symbols, x).tag() == Tag::real), x);
  for (const double x : {0x1p-128, 0x1p129, -0x1p129, 5e-324, HUGE_VAL})
    BOOST_TEST(make_float(symbols, x).is(Box::wide_float), x);
  BOOST_TEST(make_float(symbols, 0.0) != make_float(symbols, -0.0));
}

BOOST_AUTO_TEST_CASE(every_float_keeps_its_bits) {
  constexpr std::uint64_t fraction = (std::uint64_t{1} << 52U) - 1;
  for (std::uint64_t sign_and_exponent = 0; sign_and_exponent < 4096; ++sign_and_exponent) {
    for (const std::uint64_t low : {std::uint64_t{0}, std::uint64_t{1}, fraction}) {
      const std::uint64_t bits = sign_and_exponent << 52U | low;
      const auto x = std::bit_cast<double>(bits);
      if (std::isnan(x)) continue;
      BOOST_TEST_REQUIRE(
          std::bit_cast<std::uint64_t>(float_value(symbols, make_float(symbols, x))) == bits);
    }
  }
}

BOOST_AUTO_TEST_CASE(deref_follows_a_chain) {
  term("f(X, Y, Z)");
  store.bind(var("X"), var("Y"));
  store.bind(var("Y"), var("Z"));
  Cell cell = var("X");
  BOOST_TEST((is_unbound(cell) && cell == var("Z")));
  store.bind(var("Z"), atoms::nil);
  BOOST_TEST(deref(var("X")) == atoms::nil);
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_FIXTURE_TEST_SUITE(symbol_table, Fixture)

BOOST_AUTO_TEST_CASE(a_text_has_one_symbol_of_each_kind) {
  using namespace std::string_view_literals;
  BOOST_TEST(symbols.atom("[]") == atoms::nil);
  BOOST_TEST(symbols.character(U'é') == symbols.atom("é"));
  BOOST_TEST(symbols.atom("a").index() != symbols.string("a").index());
  BOOST_TEST(symbols.atom("a\0b"sv) != symbols.atom("a"));
  BOOST_TEST(symbols.length(symbols.atom("été")) == 3U);
}

BOOST_AUTO_TEST_CASE(a_sweep_keeps_what_is_marked_or_pinned) {
  const Cell marked = symbols.atom("marked");
  const Cell name = symbols.atom("name");
  const Cell pinned = symbols.pin(symbols.atom("pinned"));
  const Cell lost = symbols.string("lost");
  symbols.mark(std::array{marked, Cell::functor(name, 2), Cell::small(lost.bits() >> 3U)});
  symbols.sweep();
  for (const Cell kept : {marked, name, pinned, atoms::nil}) BOOST_TEST(symbols.exists(kept));
  BOOST_TEST(!symbols.exists(lost));
  symbols.sweep();  // a mark lasts for one sweep
  BOOST_TEST(!symbols.exists(marked));
  BOOST_TEST(symbols.exists(pinned));
}

BOOST_AUTO_TEST_CASE(survivors_are_found_again_and_the_dead_are_reused) {
  const auto name = [](std::size_t n) { return std::string(n % 30, 'x') + std::to_string(n); };
  std::vector<Cell> made(5000);
  for (std::size_t n = 0; n < made.size(); ++n) made[n] = symbols.atom(name(n));
  const std::size_t full = account.used();
  for (std::size_t n = 0; n < made.size(); n += 3) symbols.mark(made[n]);
  symbols.sweep();
  BOOST_TEST(account.used() < full);
  for (std::size_t n = 0; n < made.size(); ++n) {
    const Cell again = symbols.atom(name(n));
    BOOST_TEST_REQUIRE(symbols.text(again) == name(n));
    if (n % 3 == 0) BOOST_TEST_REQUIRE(again == made[n]);
  }
  BOOST_TEST(account.used() == full);
}

BOOST_AUTO_TEST_CASE(a_swept_handle_lets_go_of_its_object) {
  const auto object = std::make_shared<int>();
  const Cell handle = symbols.handle({object, &typeid(int)});
  BOOST_TEST(symbols.handle({object, &typeid(int)}) == handle);
  BOOST_TEST(object.use_count() == 2);
  symbols.sweep();
  symbols.take_swept_objects();
  BOOST_TEST(object.use_count() == 1);
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_FIXTURE_TEST_SUITE(building, Fixture)

BOOST_AUTO_TEST_CASE(a_list_cell_needs_no_functor) {
  const std::size_t before = heap.size();
  BOOST_TEST(heap.make(atoms::dot, {atoms::nil, atoms::nil}).is_list());
  BOOST_TEST(heap.size() == before + 2);
  BOOST_TEST(heap.make(atoms::plus, {atoms::nil, atoms::nil}).is_structure());
  BOOST_TEST(heap.size() == before + 5);
  BOOST_TEST(heap.make(atoms::plus, {}) == atoms::plus);
  BOOST_TEST(text_of(heap.make_list(std::array{atoms::is, Cell::small(1)}, heap.new_var())) ==
             "[is,1|_]");
}

BOOST_AUTO_TEST_CASE(a_variable_stands_alone_until_it_is_embedded) {
  const std::array vars = {standalone_var(), standalone_var(), standalone_var(), standalone_var()};
  heap.make(atoms::plus, {vars[0]});
  heap.make_list(std::array{vars[1]}, vars[2]);
  for (std::size_t n = 0; n < vars.size(); ++n)
    BOOST_TEST(heap.is_standalone(vars.at(n)) == (n == 3));
  heap.forget_standalone();
  BOOST_TEST(!heap.is_standalone(vars[3]));
}

BOOST_AUTO_TEST_CASE(a_heap_ends_at_its_reservation) {
  Heap little(symbols, account, 1000);
  BOOST_CHECK_THROW(little.allocate(little.areas().capacity()), OutOfMemory);
  BOOST_CHECK_THROW(little.allocate(SIZE_MAX / 4), OutOfMemory);
  little.allocate(1000);
  BOOST_TEST(little.size() == 1001U);
}

BOOST_AUTO_TEST_CASE(a_heap_pays_its_account_and_may_borrow_against_garbage) {
  CappedAccount capped;
  {
    Heap paying(symbols, capped.account, 4 * mb);
    paying.allocate(mb / 2);
    BOOST_TEST(capped.account.used() >= 4 * mb);
    BOOST_CHECK_THROW(paying.allocate(mb / 2), OutOfMemory);
    paying.collect_at = paying.ceiling();
    paying.set_credit(mb);
    paying.allocate(mb / 2);
    BOOST_TEST(paying.collect_at == paying.base());
  }
  BOOST_TEST(capped.account.used() == 0U);
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_FIXTURE_TEST_SUITE(memory_account, CappedAccount)

BOOST_AUTO_TEST_CASE(nothing_is_refused_until_the_cap_is_enforced) {
  Account tiny(16);
  const Charge charge(tiny, mb);
  tiny.enforce();
  BOOST_CHECK_THROW(tiny.require(1), OutOfMemory);
}

BOOST_AUTO_TEST_CASE(what_is_charged_is_refunded) {
  {
    Buffer<char> buffer(mb, account);
    BOOST_TEST(account.used() >= mb);
    BOOST_CHECK_THROW(buffer.resize(7 * mb), OutOfMemory);
    BOOST_TEST(!account.has_room_for(SIZE_MAX));
  }
  BOOST_TEST(account.used() == 0U);
}

BOOST_AUTO_TEST_CASE(the_reserve_is_for_the_stacks_whatever_is_owed) {
  BOOST_TEST(has_room_for_just(7 * mb));
  const Overdraft overdraft(account, Purpose::raise_error);
  const Charge debt(account, 10 * mb);
  BOOST_TEST(account.room_for_stacks() == std::ptrdiff_t{mb});
  account.resize_stacks(0, 2 * mb);
  BOOST_TEST(account.room_for_stacks() == -std::ptrdiff_t{mb});
}

BOOST_AUTO_TEST_CASE(each_overdraft_is_bounded_and_settled) {
  const Charge full(account, 7 * mb);
  for (const auto& [purpose, past_cap] : {std::pair{Purpose::start_call, 5 * mb + 512 * kb},
                                          {Purpose::read_goal, 256 * kb},
                                          {Purpose::work_table, 2 * mb},
                                          {Purpose::raise_error, 4 * mb},
                                          {Purpose::free_memory, 4 * mb + 256 * kb}}) {
    BOOST_TEST_INFO_SCOPE("purpose " << static_cast<int>(purpose));
    std::optional<Charge> debt;
    {
      const Overdraft overdraft(account, purpose);
      BOOST_TEST(has_room_for_just(mb + past_cap));
      debt.emplace(account, mb + past_cap);
      BOOST_CHECK_THROW(account.require(1), OutOfMemory);
    }
    BOOST_TEST(account.used() == 8 * mb + past_cap);
    debt.reset();
    BOOST_TEST(has_room_for_just(0));
  }
}

BOOST_AUTO_TEST_CASE(debts_for_calls_share_one_allowance) {
  account.record(13 * mb);
  {
    const Overdraft call(account, Purpose::start_call);
    BOOST_TEST(has_room_for_just(512 * kb));
    account.record(512 * kb);
  }
  const Overdraft next_call(account, Purpose::start_call);
  BOOST_TEST(has_room_for_just(0));
  const Overdraft goal(account, Purpose::read_goal);  // which counts from the debt as it stands
  BOOST_TEST(has_room_for_just(256 * kb));
}

BOOST_AUTO_TEST_CASE(an_inner_overdraft_takes_nothing_from_the_outer) {
  const Overdraft outer(account, Purpose::raise_error);
  {
    const Overdraft inner(account, Purpose::read_goal);
    BOOST_TEST(has_room_for_just(12 * mb));
  }
  BOOST_TEST(has_room_for_just(12 * mb));
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE(fuel)

BOOST_AUTO_TEST_CASE(each_call_burns_one_unit) {
  Fuel tank(nullptr);
  tank.refill(2);
  BOOST_TEST((tank.burn() && tank.burn() && !tank.burn()));
  tank.unburn();
  BOOST_TEST(tank.take_burnt() == 2);
  BOOST_TEST(tank.take_burnt() == 0);
}

BOOST_AUTO_TEST_CASE(asking_for_a_poll_burns_nothing) {
  Fuel tank(nullptr);
  tank.refill(100);
  tank.burn();
  tank.request_poll();
  BOOST_TEST(!tank.burn());
  tank.unburn();
  BOOST_TEST(tank.take_burnt() == 1);
}

BOOST_AUTO_TEST_CASE(long_work_burns_in_proportion) {
  Limit limit;
  Fuel tank(&limit);
  tank.refill(8);
  tank.spend(255);
  BOOST_TEST(tank.take_burnt() == 0);
  tank.spend(1024);
  BOOST_TEST(tank.take_burnt() == 4);
  for (std::size_t step = 1; step <= 1024; ++step) tank.tick(step);
  BOOST_TEST(tank.take_burnt() == 4);
  BOOST_CHECK_THROW(tank.spend(256), Limit::Rings);
}

BOOST_FIXTURE_TEST_CASE(a_walk_that_is_stopped_leaves_the_heap_as_it_was, Fixture) {
  Limit limit;
  const Cell large = heap.make_list(std::vector(5000, heap.new_var()));
  const std::vector<Cell> before(heap.base(), heap.top);
  heap.fuel = Fuel(&limit);
  BOOST_CHECK_THROW(store_term(heap, large), Limit::Rings);
  BOOST_CHECK_THROW(term_variables(heap, large), Limit::Rings);
  BOOST_CHECK_THROW(is_cyclic(heap, large), Limit::Rings);
  BOOST_TEST(!heap.has_pending_work());
  BOOST_TEST(std::ranges::equal(before, std::span(heap.base(), heap.top)));
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_FIXTURE_TEST_SUITE(blocks, Fixture)

BOOST_AUTO_TEST_CASE(each_load_has_variables_of_its_own) {
  const Cell original = term("f(X, [Y|X], Y)");
  const Block block = store_term(heap, original);
  BOOST_TEST(text_of(heap.make_list(
                 std::array{original, load_term(heap, block), load_term(heap, block)})) ==
             "[f(A,[B|A],B),f(C,[D|C],D),f(E,[F|E],F)]");
}

BOOST_AUTO_TEST_CASE(the_roots_come_first_and_show_their_keys) {
  Block block(account);
  store_terms(heap, args_of(term("p(is, 1+2, [a], _)")), block);
  BOOST_TEST(stored_key(block.data(), 0) == atoms::is);
  BOOST_TEST(stored_key(block.data(), 1) == Cell::functor(atoms::plus, 2));
  BOOST_TEST(stored_key(block.data(), 2) == list_functor);
  BOOST_TEST(stored_key(block.data(), 3) == Cell::none());
}

BOOST_AUTO_TEST_CASE(sharing_is_kept) {
  const Cell shared = doubled(atoms::nil, 100);
  BOOST_TEST(store_term(heap, shared).size() == 1U + 100 * 3);
  BOOST_TEST(are_identical(heap, copy(shared), shared));
}

BOOST_AUTO_TEST_CASE(a_cycle_keeps_its_shape) {
  const Cell copied = copy(tied("X = f(g(X), _)"));
  BOOST_TEST(arg_of(arg_of(copied, 0), 0) == copied);
}

BOOST_AUTO_TEST_CASE(attributes_are_left_behind) {
  BOOST_TEST(!Heap::is_attributed(deref(copy(store.new_attributed(atoms::true_)))));
}

BOOST_AUTO_TEST_CASE(a_loaded_block_is_a_variant) {
  for (const std::size_t seed : seeds(10)) {
    RandomTerms random(heap, seed);
    const Cell original = random.one_in(2) ? random.tree(4) : random.graph(40);
    if (original.is_compound() && random.one_in(3)) store.bind(random.variables[0], original);
    const Model model({original});
    BOOST_TEST_REQUIRE(model.describes({copy(original)}), "seed " << seed);
    BOOST_TEST_REQUIRE(model.describes({original}), "seed " << seed);
  }
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_FIXTURE_TEST_SUITE(walks, Fixture)

BOOST_AUTO_TEST_CASE(subterms_are_visited_depth_first_until_told_to_stop) {
  std::string seen;
  BOOST_TEST(!visit_subterms(heap, term("f(g(a, b), [], c)"), [&](Cell subterm) {
    seen += symbols.text(key_of(subterm));
    return subterm != atoms::nil;
  }));
  BOOST_TEST(seen == "fgab[]");
}

BOOST_AUTO_TEST_CASE(a_walk_is_linear_on_shared_and_cyclic_terms) {
  for (const Cell root : {doubled(atoms::nil, 100), tied("X = f(X, X)")}) {
    std::size_t visits = 0;
    BOOST_TEST(
        visit_subterms(heap, root, [&](Cell) { return ++visits < 2 * (unmarked_steps + 101); }));
  }
}

BOOST_AUTO_TEST_CASE(variables_are_listed_once_in_order) {
  const Cells found = term_variables(heap, tied("T = f(Z, g(T, Y, Z), X)"));
  BOOST_TEST(found == std::vector({var("Z"), var("Y"), var("X")}),
             boost::test_tools::per_element());
}

BOOST_AUTO_TEST_CASE(sharing_is_not_a_cycle) {
  BOOST_TEST(!is_cyclic(heap, doubled(heap.new_var(), 100)));
  BOOST_TEST(is_cyclic(heap, doubled(tied("X = [a|X]"), 100)));
}

BOOST_AUTO_TEST_CASE(a_cycle_is_cut_into_an_equation) {
  const Cell cyclic = tied("X = f(a, X)");
  const Unrolled cut = cut_cycles(heap, heap.make(atoms::plus, {cyclic, cyclic}));
  BOOST_TEST_REQUIRE(cut.equations.size() == 1U);
  const auto [knot, value] = cut.equations[0];
  BOOST_TEST(text_of(heap.make_list(std::array{cut.skeleton, knot, value})) == "[A+A,A,f(a,A)]");
}

BOOST_AUTO_TEST_CASE(skipping_a_list_finds_its_end_or_its_cycle) {
  const ListEnd partial = skip_list(term("[a, b, c|T]"));
  BOOST_TEST(partial.length == 3U);
  BOOST_TEST(partial.tail == var("T"));
  BOOST_TEST(
      skip_list(heap.make(atoms::dot, {atoms::nil, tied("X = [a, b, c|X]")})).tail.is_list());
}

BOOST_AUTO_TEST_CASE(a_short_look_claims_a_clash_only_when_sure) {
  const auto clash = [this](std::string_view text) {
    return std::apply(surely_clash, sides(text));
  };
  BOOST_TEST(clash("f(X, g(a)) = f(b, g(b))"));
  BOOST_TEST(!clash("f(X, g(a)) = f(b, Y)"));
  BOOST_TEST(!surely_clash(doubled(atoms::nil, 20), doubled(atoms::nil, 20)));
}

BOOST_AUTO_TEST_CASE(depth_is_no_limit) {
  Cell deep = heap.new_var();
  for (int n = 0; n < 200'000; ++n) deep = heap.make(atoms::plus, {deep, atoms::nil});
  BOOST_TEST(term_variables(heap, deep).size() == 1U);
  BOOST_TEST(!is_cyclic(heap, deep));
  BOOST_TEST(order(deep, copy(deep)) < 0);
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_FIXTURE_TEST_SUITE(standard_order, Fixture)

BOOST_AUTO_TEST_CASE(by_type_and_then_by_value) {  // ISO 7.2
  table.double_quotes = TextForm::string;
  check_ascending(
      R"([_, _, -99999999999999999999, -1, -0.0, 0.0, 0, 1.0, 1, 1.5, 9007199254740992.0,
                      9007199254740993, 1.0e300, "", "z", '', a, ab, z, é, z(z), [a], a(b, a), b(a, a),
                      b(a, b), b(b, a)])",
      NumberOrder::by_value);
}

BOOST_AUTO_TEST_CASE(iso_puts_floats_first) {  // ISO 7.2.2
  check_ascending("[_, -1.0, 1.0e300, -99999999999999999999, 0, a]", NumberOrder::floats_first);
}

BOOST_AUTO_TEST_CASE(shared_and_cyclic_terms_compare) {
  BOOST_TEST(order(tied("X = f(X)"), tied("X = f(f(X))")) == 0);
  const auto after_much = [this](int n) {
    return heap.make(atoms::plus, {doubled(atoms::nil, 100), Cell::small(n)});
  };
  BOOST_TEST(order(after_much(1), after_much(1)) == 0);
  BOOST_TEST(order(after_much(1), after_much(2)) < 0);
}

BOOST_AUTO_TEST_CASE(the_order_is_total) {
  for (const std::size_t seed : seeds()) {
    RandomTerms random(heap, seed);
    std::vector<Cell> terms(30);
    for (Cell& made : terms) made = random.tree(2);
    std::ranges::sort(terms, [this](Cell a, Cell b) { return order(a, b) < 0; });
    for (std::size_t i = 0; i < terms.size(); ++i) {
      for (std::size_t j = i; j < terms.size(); ++j) {
        const int wanted = written(terms[i], as_writeq) == written(terms[j], as_writeq) ? 0 : -1;
        BOOST_TEST_REQUIRE(
            (order(terms[i], terms[j]) == wanted && order(terms[j], terms[i]) == -wanted),
            "seed " << seed);
      }
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE_END()
