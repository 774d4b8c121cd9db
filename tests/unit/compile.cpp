// interp/compile: each pass by itself, on small clauses.
#include <boost/test/unit_test.hpp>
#include <sstream>

#include "interp/compile/passes.hpp"
#include "interp/load/resolver.hpp"
#include "tests/support/fixtures.hpp"

using namespace mgu::core;
using namespace mgu::test;
namespace passes = mgu::core::compile;  // the name `compile` alone is the suite's

namespace {

void append_word(std::string& text, std::string_view word) {
  if (!text.empty()) text += ' ';
  text += word;
}

/// The kind of each goal. A branch has its three parts in brackets.
std::string outline(const passes::Body& body) {
  constexpr std::array kinds = {"call", "builtin", "unify",      "evaluate",   "compare",
                                "arg",  "functor", "value_test", "order_test", "type_test",
                                "cut",  "fail",    "if",         "soft_if",    "or"};
  std::string text;
  for (const passes::Goal& goal : body) {
    append_word(text, kinds.at(goal.kind));
    if (goal.kind < passes::Goal::if_then_else) continue;
    text += '(' + outline(goal.condition) + '|' + outline(goal.then) + '|' +
            outline(goal.otherwise) + ')';
  }
  return text;
}

/// The name of each instruction that will be emitted, but for write streams.
std::string opcodes(const passes::Program& program, bool with_moves) {
  std::string text;
  for (const passes::Instruction& step : program.instructions) {
    if (step.is_label || step.is_dead || step.in_write_stream) continue;
    if (with_moves || step.opcode != Opcode::move) append_word(text, name_of(step.opcode));
  }
  return text;
}

struct Fixture : BareEngine {
  /// Numbers the clause's variables, as compile_clause() does, and runs the first pass.
  passes::Analysis analysed(std::string_view text) {
    const Clause& clause = add(text);
    const std::span cells(load_block(heap, clause.block()), clause.size);
    std::size_t count = 0;
    for (Cell& cell : cells) {
      if (cell == Cell::ref(&cell)) cell = Cell::marker(VariableNumbers::first + count++);
    }
    const std::size_t roots = clause.owner->arity() + (clause.has_body ? 1 : 0);
    return passes::analyse(heap, names, clause, cells.first(roots), count);
  }
  std::string goals(std::string_view text) { return outline(analysed(text).body); }
  passes::Goal first_goal(std::string_view text) { return analysed(text).body.at(0); }
  Guards guards(std::string_view text) { return passes::find_guards(analysed(text)); }

  passes::Program generated(std::string_view text) {
    return passes::generate(engine.runtime().arithmetic(), analysed(text));
  }
  std::string steps(std::string_view text) { return opcodes(generated(text), false); }
  passes::Program allocated(std::string_view text) {
    passes::Program program = generated(text);
    passes::allocate_registers(program);
    return program;
  }

  std::unique_ptr<Code> emitted(std::string_view text) {
    auto code = std::make_unique<Code>(engine.account());
    passes::emit(heap, allocated(text), *code);
    return code;
  }
  /// On one line, and without the marks that say which instructions are fused.
  std::string listing(std::string_view text) {
    std::istringstream lines(list_code(symbols, *emitted(text)));
    std::string all;
    for (std::string line; std::getline(lines, line);)
      append_word(all, line.substr(0, line.size() - (line.ends_with(" +") ? 2 : 0)) + ';');
    return all;
  }

  std::unique_ptr<Code> compiled(Cell clause) {
    return compile_clause(heap, names, engine.runtime().arithmetic(), add(clause));
  }

  Resolver names{engine};
};

}  // namespace

BOOST_AUTO_TEST_SUITE(compile)

BOOST_FIXTURE_TEST_SUITE(analysis, Fixture)

BOOST_AUTO_TEST_CASE(conjunctions_are_flattened) {
  BOOST_TEST(goals("p") == "");
  BOOST_TEST(goals("p(G) :- (a, true), (!, m:(b, G)), fail") == "call cut call fail");
  BOOST_TEST(goals("p :- m:(b, c)") == "call call");
  BOOST_TEST(symbols.text(first_goal("p :- m:b").predicate->module->name) == "m");
}

BOOST_AUTO_TEST_CASE(some_goals_become_instructions) {
  BOOST_TEST(goals("p(X, Y) :- X = Y, X is Y, X < Y, X @< Y, atom(X), compare(_, X, Y)") ==
             "unify evaluate value_test order_test type_test compare");
  BOOST_TEST(goals("p(X, Y) :- arg(1, X, Y), functor(X, Y, _), atom_length(X, Y), clause(X, Y)") ==
             "arg functor builtin call");
  BOOST_TEST(first_goal("p(X) :- X >= 1").mask == unsigned{order_greater | order_equal});
}

BOOST_AUTO_TEST_CASE(control_constructs_become_branches) {  // ISO 7.8, 8.15
  BOOST_TEST(goals("p :- a -> b ; c, d") == "if(call|call|call call)");
  BOOST_TEST(goals("p :- a *-> b") == "soft_if(call|call|fail)");
  BOOST_TEST(goals("p :- a ; b ; c") == "or(|call|or(|call|call))");
  BOOST_TEST(goals("p :- \\+ a, once(a), a \\= b") ==
             "if(call|fail|) if(call||fail) if(unify|fail|)");
}

BOOST_AUTO_TEST_CASE(a_name_that_the_program_defines_is_called) {
  BOOST_TEST(goals("p :- ignore(a)") == "if(call||)");
  BOOST_TEST(predicate("ignore", 1).reliance != 0);
  add("ignore(_)");
  BOOST_TEST(goals("p :- ignore(a)") == "call");
}

BOOST_AUTO_TEST_CASE(a_cut_in_a_condition_is_local) {  // ISO 7.8.8
  const passes::Analysis found = analysed("p :- ! -> ! ; !");
  const passes::Goal& branch = found.body.at(0);
  BOOST_TEST(branch.level != found.clause_level);
  BOOST_TEST(branch.condition.at(0).level == branch.level);
  BOOST_TEST(branch.then.at(0).level == found.clause_level);
  BOOST_TEST(branch.otherwise.at(0).level == found.clause_level);
}

BOOST_AUTO_TEST_CASE(a_goal_knows_its_variables_and_its_needs) {
  BOOST_TEST(first_goal("p(X, _, Z) :- q(f(X), Z, X)").uses.to_ulong() == 0b101U);
  BOOST_TEST(!first_goal("p(X) :- X > 0 -> X = 1 ; X = 2").needs_environment);
  BOOST_TEST(first_goal("p(X) :- q(X) -> X = 1 ; X = 2").needs_environment);
  BOOST_TEST(first_goal("p(X) :- atom(X) ; var(X)").is_test);
  BOOST_TEST(!first_goal("p(X) :- atom(X) ; X = 1").is_test);
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_FIXTURE_TEST_SUITE(finding_guards, Fixture)

BOOST_AUTO_TEST_CASE(only_leading_type_tests_are_guards) {
  const Guards found = guards("p(X, [Y|_]) :- atom(X), integer(Y), q, var(X)");
  BOOST_TEST_REQUIRE(found.types.size() == 2U);
  BOOST_TEST((found.types[0].place == Place{0} && found.types[0].mask == types::atom));
  BOOST_TEST((found.types[1].place == Place{1, 1} && found.types[1].mask == types::integer));
}

BOOST_AUTO_TEST_CASE(a_comparison_has_its_operands_in_one_order) {
  for (const char* text : {"p(X, Y) :- X =< Y", "p(X, Y) :- Y >= X"}) {
    const Guards::Comparison found = guards(text).comparison.value();
    BOOST_TEST((found.left == Place{0} && found.right == Place{1} && !found.constant));
    BOOST_TEST(found.orders == (order_less | order_equal));
  }
  const Guards::Comparison found = guards("p(_, X) :- 3 < X").comparison.value();
  BOOST_TEST((found.left == Place{1} && found.constant == Cell::small(3) &&
              found.orders == order_greater));
  BOOST_TEST(!guards("p(X, Y) :- X < Y + 1").comparison);
}

BOOST_AUTO_TEST_CASE(repeated_variables_are_noted) {
  BOOST_TEST((guards("p([X|_], X)").repeats == std::vector<Guards::Repeat>{{1, {0, 1}}}));
  BOOST_TEST((guards("p(X, Y) :- X == Y").repeats == std::vector<Guards::Repeat>{{0, {1}}}));
  BOOST_TEST(guards("p(X, Y) :- X \\== Y").repeats.empty());
}

BOOST_AUTO_TEST_CASE(a_clause_commits_if_nothing_but_its_guards_can_fail) {
  BOOST_TEST(guards("p(a, f(X)) :- integer(X), X > 0, !, q").commits);
  for (const char* text : {"p(a, _)", "p(X, X) :- !", "p(f(a), _) :- !", "p(_, _) :- q, !",
                           "p(X, _) :- X > X + 1, !", "p(_, _) :- atom(_), !"})
    BOOST_TEST(!guards(text).commits, text);
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_FIXTURE_TEST_SUITE(generation, Fixture)

BOOST_AUTO_TEST_CASE(a_head_is_unification_unrolled) {
  BOOST_TEST(steps("p(a, X, X)") == "get_const get_value proceed");
  BOOST_TEST(steps("p([_|_], f(_), f(_, _))") == "get_list_new get_unary get_binary proceed");
  BOOST_TEST(steps("p(X, f(X, a, _))") == "get_struct read_value read_const read_var proceed");
}

BOOST_AUTO_TEST_CASE(only_a_call_that_returns_needs_an_environment) {
  BOOST_TEST(steps("p(X) :- atom(X), q(X)") == "test_type execute");
  BOOST_TEST(steps("p(X, Y) :- q(X), q(Y)") == "allocate store call load deallocate execute");
}

BOOST_AUTO_TEST_CASE(arithmetic_builds_no_term) {
  BOOST_TEST(steps("p(X, Y) :- Z is X * Y + 1, q(Z)") == "multiply add_const execute");
}

BOOST_AUTO_TEST_CASE(a_condition_costs_as_little_as_it_can) {
  BOOST_TEST(steps("p(X) :- atom(X) -> a ; b") == "test_type execute execute");
  BOOST_TEST(steps("p(X, Y) :- X = Y -> a ; b") ==
             "try_else_shallow get_value commit execute trust_else_shallow execute");
  BOOST_TEST(
      steps("p :- a -> b ; c") ==
      "allocate try_else store call load commit deallocate execute trust_else deallocate execute");
}

BOOST_AUTO_TEST_CASE(a_cut_after_a_call_needs_its_level) {
  BOOST_TEST(steps("p :- !, a") == "neck_cut execute");
  BOOST_TEST(generated("p :- !, a").is_shallow);
  BOOST_TEST(steps("p :- a, !") == "get_level allocate store call load cut leave");
  BOOST_TEST(!generated("p :- a, !").is_shallow);
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_FIXTURE_TEST_SUITE(allocation, Fixture)

BOOST_AUTO_TEST_CASE(arguments_that_stay_in_place_are_not_moved) {
  BOOST_TEST(opcodes(generated("p(X, Y) :- q(X, Y)"), true) == "move move move move execute");
  BOOST_TEST(opcodes(allocated("p(X, Y) :- q(X, Y)"), true) == "execute");
  BOOST_TEST(opcodes(allocated("p([_|T], N) :- M is N + 1, p(T, M)"), true) ==
             "get_list_new add_const execute");
}

BOOST_AUTO_TEST_CASE(a_result_that_is_never_read_is_dropped) {
  BOOST_TEST(opcodes(allocated("p(f(a, _, _))"), true) == "get_struct read_const proceed");
}

BOOST_AUTO_TEST_CASE(a_shallow_clause_keeps_its_arguments_until_the_cut) {
  BOOST_TEST(opcodes(allocated("p([_|T]) :- p(T)"), true) == "get_list_new execute");
  BOOST_TEST(opcodes(allocated("p([_|T]) :- !, p(T)"), true) ==
             "get_list_new neck_cut move execute");
}

BOOST_AUTO_TEST_CASE(every_rearrangement_of_four_arguments_arrives_intact) {
  for (unsigned choice = 0; choice < 256; ++choice) {
    std::array<unsigned, 4> sources{};
    std::string text = "p(X0, X1, X2, X3) :- q(";
    for (unsigned n = 0; n < 4; ++n) {
      sources.at(n) = choice >> (2 * n) & 3U;
      text += 'X' + std::to_string(sources.at(n)) + (n < 3 ? ',' : ')');
    }
    std::map<unsigned, unsigned> holds = {{0, 0}, {1, 1}, {2, 2}, {3, 3}};
    for (const passes::Instruction& step : allocated(text).instructions) {
      if (step.is_dead || step.opcode != Opcode::move) continue;
      BOOST_TEST_REQUIRE(step.fields[0] < spare_register, text);
      holds[step.fields[0]] = holds.at(step.fields[1]);
    }
    for (unsigned n = 0; n < 4; ++n) BOOST_TEST_REQUIRE(holds[n] == sources.at(n), text);
  }
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_FIXTURE_TEST_SUITE(emission, Fixture)

BOOST_AUTO_TEST_CASE(labels_become_addresses) {
  BOOST_TEST(listing("p(X, Y) :- X < Y -> a ; X == Y") ==
             "0 test_less x0 x1 @4; 2 execute a/0; 4 test_identical x0 x1 1 fail; 6 proceed;");
}

BOOST_AUTO_TEST_CASE(a_write_stream_follows_the_main_line) {
  BOOST_TEST(listing("p(X, f(X, a))") ==
             "0 get_struct x1 f/2 @7; 3 read_value x0 1; 4 read_const 2 a; 6 proceed; "
             "7 set_value x0; 8 set_const a; 10 end_write @6;");
}

BOOST_AUTO_TEST_CASE(a_large_ground_term_is_a_block_after_the_code) {
  const std::string list = text_of(heap.make_list(std::vector(100, Cell::small(1))));
  const std::unique_ptr<Code> owner = emitted("p :- q(" + list + ')');
  const Code& code = *owner;
  BOOST_TEST_REQUIRE((unfused(code.words[0].head.opcode) == Opcode::put_block));
  const Word* size = code.words[1].label;
  BOOST_TEST(size == &code.words[code.instruction_words]);
  BOOST_TEST(text_of(load_term(heap, {&size[1].cell, static_cast<std::size_t>(
                                                         size->cell.small_value())})) == list);
}

BOOST_AUTO_TEST_CASE(a_clause_that_builds_much_burns_fuel) {
  const auto building = [this](std::size_t length) {
    return listing("p(A) :- q(" + text_of(heap.make_list(std::vector(length, heap.new_var()))) +
                   ')');
  };
  BOOST_TEST(!building(10).starts_with("0 burn;"));
  BOOST_TEST(building(cells_between_polls).starts_with("0 burn;"));
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_FIXTURE_TEST_SUITE(whole_clauses, Fixture)

BOOST_AUTO_TEST_CASE(the_passes_are_joined_and_the_heap_is_left_as_it_was) {
  const Cell clause = term("p(X) :- atom(X), !, \\+ q(X)");
  const std::size_t size = heap.size();
  const std::unique_ptr<Code> code = compiled(clause);
  BOOST_TEST_REQUIRE(code.get() != nullptr);
  BOOST_TEST((code->is_shallow && code->guards.commits));
  BOOST_TEST(heap.size() == size);
}

BOOST_AUTO_TEST_CASE(a_clause_that_is_too_large_is_run_from_its_block) {
  std::vector<Cell> variables(passes::max_variables);
  for (Cell& variable : variables) variable = heap.new_var();
  Cell deep = atoms::nil;
  for (int n = 0; n < 200; ++n) deep = heap.make(atoms::minus, {deep});
  for (const Cell large : {heap.make_list(variables), deep, doubled(atoms::nil, 50)}) {
    const Cell clause = term("p(R) :- Large = _, R = ran");
    store.bind(var("Large"), large);
    BOOST_TEST(compiled(clause).get() == nullptr);
  }
  BOOST_TEST(run("p(_)") == "ran ran ran");
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE_END()
