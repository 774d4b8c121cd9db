// The second pass: instructions for the head, the goals and the branches of a clause. TermCoder
// writes those for terms, and its State says where each variable is on the path being generated.
//
// A call destroys every register. So the variables that are used later are saved in the environment
// first, and that is allocated only on the paths that need it. Where the two sides of a branch
// join, both must have left each such variable in the same place.
//
// A condition takes the cheapest of three forms:
//
//   only tests, as X < Y          jumps, and no choice point
//   goals in line, as X = f(Y)    a shallow choice point, which saves no register
//   goals that call               the environment, and a full choice point
//
// A disjunction takes the last form too, unless it is inside a condition of the first.
#include <algorithm>
#include <numeric>

#include "interp/compile/term_coder.hpp"

namespace mgu::core::compile {
namespace {

bool ends_in_failure(const Body& body) { return !body.empty() && body.back().kind == Goal::fail; }

Variables uses_of(const Body& body) {
  Variables uses;
  for (const Goal& goal : body) uses |= goal.uses;
  return uses;
}

/// Where a goal stands.
struct Context {
  Variables later;               // the variables that the goals after it use
  bool is_last = false;          // it must end the clause
  bool in_test = false;          // it is part of a condition made of tests
  Label otherwise = fail_label;  // where a test goes when it does not hold
};

class Generator : TermCoder {
 public:
  Generator(Arithmetic& arithmetic, const Analysis& analysis)
      : TermCoder(arithmetic, analysis), analysis_(analysis) {}

  Program run() {
    for (Register arg = 0; arg < program.arity; ++arg) {
      emit(Opcode::move, arguments_.emplace_back(new_register()), arg);
    }
    for (std::size_t arg = 0; arg < program.arity; ++arg)
      match(arguments_[arg], deref(analysis_.head[arg]));
    // The clause is shallow if its cut comes before anything that could change the arguments.
    const auto decisive = std::ranges::find_if(analysis_.body, [this](const Goal& goal) {
      return goal.needs_environment || goal.may_call || goal.uses.test(analysis_.clause_level);
    });
    program.is_shallow = decisive != analysis_.body.end() && decisive->kind == Goal::cut;
    generate(analysis_.body, {.later = {}, .is_last = true});
    for (Instruction& instruction : program.instructions) {
      if (instruction.opcode == Opcode::allocate)
        instruction.fields[0] = static_cast<std::uint32_t>(slot_count());
    }
    return std::move(program);
  }

 private:
  void generate(const Body& body, const Context& context) {
    std::vector<Variables> later(body.size(), context.later);
    for (std::size_t n = body.size(); n > 1; --n) later[n - 2] = later[n - 1] | body[n - 1].uses;
    for (std::size_t n = 0; n < body.size(); ++n) {
      const bool is_last = context.is_last && n + 1 == body.size() && !body[n].keeps_frame;
      if (body[n].term != atoms::nil) current_goal = body[n].term;
      if (generate(body[n], {later[n], is_last, context.in_test, context.otherwise}) && is_last)
        return;
    }
    if (context.is_last) emit(state.has_environment ? Opcode::leave : Opcode::proceed);
  }

  /// Returns whether the goal ends the clause by itself, when it is last.
  bool generate(const Goal& goal, const Context& context) {
    const auto arg = [&](std::size_t n) { return arg_of(goal.term, n); };
    switch (goal.kind) {
      case Goal::call: call(goal, context); return true;
      case Goal::fail:
        emit(context.otherwise == fail_label ? Opcode::fail : Opcode::jump).label =
            context.otherwise;
        return true;
      case Goal::if_then_else:
      case Goal::soft_if:
      case Goal::disjunction: branch(goal, context); return true;
      case Goal::unify: unify(arg(0), arg(1)); break;
      case Goal::evaluate: match(evaluate(arg(1)), arg(0)); break;
      case Goal::compare: compare(goal); break;
      case Goal::arg: {
        const Register position = build(arg(0));
        const Register found = new_register();
        emit(Opcode::put_arg, found, position, build(arg(1)));
        match(found, arg(2));
        break;
      }
      case Goal::functor: functor(goal); break;
      case Goal::builtin: builtin(goal); break;
      case Goal::value_test: test_values(arg(0), arg(1), goal.mask, context.otherwise); break;
      case Goal::order_test: test_order(arg(0), arg(1), goal.mask, context.otherwise); break;
      case Goal::type_test:
        emit(Opcode::test_type, build(arg(0)), goal.mask).label = context.otherwise;
        break;
      case Goal::cut:
        if (goal.level == analysis_.clause_level && !state.has_called) {
          emit(Opcode::neck_cut);
        } else {
          emit(Opcode::cut, fetch(goal.level));
        }
        break;
    }
    return false;
  }

  void unify(Cell a, Cell b) {
    const auto is_free_of = [this](Cell var, Cell term) {
      return is_new(var) && !shape_of(term).variables.test(number_of(var));
    };
    if (is_free_of(a, b) || (is_variable(b) && !is_variable(a) && !is_free_of(b, a)))
      std::swap(a, b);
    match(build(a), b);
  }

  void compare(const Goal& goal) {
    const Register left = build(arg_of(goal.term, 1));
    const Register right = build(arg_of(goal.term, 2));
    if (is_new(arg_of(goal.term, 0))) {
      emit(Opcode::put_order, define(number_of(arg_of(goal.term, 0))), left, right);
    } else {
      emit(Opcode::builtin, build(arg_of(goal.term, 0)), left, right).word.predicate =
          goal.predicate;
    }
  }

  void functor(const Goal& goal) {
    const Cell name = arg_of(goal.term, 1);
    const Cell arity = arg_of(goal.term, 2);
    const Register term = build(arg_of(goal.term, 0));
    if (is_new(name) && is_new(arity) && name != arity) {
      emit(Opcode::get_functor, term, define(number_of(name)), define(number_of(arity)))
          .word.predicate = goal.predicate;
    } else {
      const Register first = build(name);
      emit(Opcode::builtin, term, first, build(arity)).word.predicate = goal.predicate;
    }
  }

  void builtin(const Goal& goal) {
    std::array<Register, 3> args = {spare_register, spare_register, spare_register};
    std::ranges::transform(args_of(goal.term), args.begin(),
                           [this](Cell arg) { return build(deref(arg)); });
    emit(Opcode::builtin, args[0], args[1], args[2]).word.predicate = goal.predicate;
  }

  void test_values(Cell a, Cell b, unsigned orders, Label otherwise) {
    const std::size_t first = program.instructions.size();
    Register left = operand(a);
    Register right = operand(b);
    ComparisonSource source{0, (orders & (order_less | order_greater)) == order_greater};
    for (const Instruction& earlier : std::span(program.instructions).subspan(first))
      source.operations += is_operation(earlier.opcode) ? 1 : 0;
    Opcode opcode = orders == order_equal ? Opcode::test_equal : Opcode::test_unequal;
    if (((orders & order_less) != 0) != ((orders & order_greater) != 0))
      opcode = (orders & order_equal) != 0 ? Opcode::test_at_most : Opcode::test_less;
    if (source.is_reversed) std::swap(left, right);
    emit(opcode, left, right, source.as_operand()).label = otherwise;
  }

  void test_order(Cell a, Cell b, unsigned orders, Label otherwise) {
    const Register left = build(a);
    const Register right = build(b);
    if (orders == order_equal || orders == (order_less | order_greater)) {
      emit(Opcode::test_identical, left, right, orders == order_equal ? 1 : 0).label = otherwise;
    } else {
      emit(Opcode::test_order, left, right, orders).label = otherwise;
    }
  }

  void call(const Goal& goal, const Context& context) {
    if (!context.is_last) save(context.later);
    pass_arguments(args_of(goal.term));
    if (!context.is_last) save(context.later);
    if (context.is_last && state.has_environment) emit(Opcode::deallocate);
    emit(context.is_last ? Opcode::execute : Opcode::call).word.predicate = goal.predicate;
    forget_registers();
  }

  /// Fills the argument registers of a call. Where it can, it fills one only after the arguments
  /// that use the clause's own argument in it, which spares a move.
  void pass_arguments(std::span<const Cell> args) {
    std::vector<Register> waiting(args.size());
    std::iota(waiting.begin(), waiting.end(), Register{0});
    std::vector<Variables> uses;
    std::vector<Variables> resident(args.size());
    for (const Cell arg : args) uses.push_back(shape_of(arg).variables);
    for (std::size_t variable = 0; variable < state.registers.size() && !arguments_.empty();
         ++variable) {
      const std::size_t arg = state.registers[variable] - arguments_[0];
      if (arg < std::min(arguments_.size(), args.size())) resident[arg].set(variable);
    }
    const auto is_free = [&](Register arg) {
      return resident[arg].none() || std::ranges::none_of(waiting, [&](Register other) {
               return other != arg && (uses[other] & resident[arg]).any();
             });
    };
    while (!waiting.empty()) {
      auto next = args.size() <= 16 ? std::ranges::find_if(waiting, is_free) : waiting.end();
      if (next == waiting.end()) next = waiting.begin();
      emit(Opcode::move, *next, build(deref(args[*next])));
      waiting.erase(next);
    }
  }

  void branch(const Goal& goal, const Context& context) {
    const Label otherwise = new_label();
    const Label done = new_label();
    Context first = {context.later | uses_of(goal.then) | uses_of(goal.otherwise)};
    const bool only_tests = is_made_of_tests(goal.condition);
    const bool in_line = std::ranges::none_of(goal.condition, [&](const Goal& inner) {
      return inner.needs_environment || inner.may_call || inner.uses.test(goal.level);
    });

    State on_failure = state;
    Opcode resume = Opcode::fail;  // starts the other side; `fail` if there is no choice point
    const Body nothing;
    const Body* then = &goal.then;
    if (context.in_test && goal.kind != Goal::if_then_else) {
      generate(goal.kind == Goal::soft_if ? goal.condition : goal.then,
               {first.later, false, true, otherwise});
      if (goal.kind == Goal::disjunction) then = &nothing;
    } else if (goal.kind == Goal::if_then_else && only_tests) {
      generate(goal.condition, {first.later, false, true, otherwise});
    } else if (goal.kind == Goal::if_then_else && in_line) {
      resume = Opcode::trust_else_shallow;
    } else {
      resume = Opcode::trust_else;
    }

    const Label retry = resume == Opcode::trust_else_shallow ? new_label() : otherwise;
    if (resume == Opcode::trust_else_shallow) shallow_condition(goal, first, otherwise, retry);
    if (resume == Opcode::trust_else) on_failure = called_condition(goal, context, retry);

    // A branch that fails never reaches the join, so the other need not agree with it.
    const bool joins =
        !context.is_last && !ends_in_failure(*then) && !ends_in_failure(goal.otherwise);
    const State before = on_failure;
    generate(*then, context);
    if (joins) prepare_to_join(goal, context, before);
    if (!context.is_last && !ends_in_failure(*then)) emit(Opcode::jump).label = done;
    const State after_then = std::exchange(state, on_failure);

    if (resume != Opcode::fail) {
      place(retry);
      emit(resume);
    }
    if (resume != Opcode::trust_else) place(otherwise);
    generate(goal.otherwise, context);
    if (joins) prepare_to_join(goal, context, before);
    if (ends_in_failure(goal.otherwise)) state = after_then;
    place(done);
  }

  /// A short cut for a condition that starts X = f(...). If X has another key, it jumps to
  /// `otherwise` with no choice point. If the equation is the whole condition and its arguments are
  /// new variables, a bound X is matched with none too. An unbound X takes the long way, since
  /// binding it may wake a goal that fails.
  void test_key_first(const Body& condition, Label otherwise, Label holds) {
    if (condition.front().kind != Goal::unify) return;
    Cell subject = arg_of(condition.front().term, 0);
    Cell pattern = arg_of(condition.front().term, 1);
    if (!is_variable(subject)) std::swap(subject, pattern);
    if (!is_variable(subject) || is_new(subject) || is_variable(pattern)) return;
    const Register held = build(subject);
    Instruction& test = emit(Opcode::test_key, held);
    test.word.cell = key_of(pattern);
    test.label = otherwise;
    if (condition.size() > 1 || !has_only_new_arguments(pattern)) return;
    if (!pattern.is_compound()) {
      emit(Opcode::test_type, held, types::var).label = holds;
      return;
    }
    const Label unbound = new_label();
    const State before = state;
    emit(Opcode::test_type, held, types::nonvar).label = unbound;
    match(held, pattern);
    emit(Opcode::jump).label = holds;
    state = before;
    place(unbound);
  }

  void shallow_condition(const Goal& goal, const Context& context, Label otherwise, Label retry) {
    const Label holds = new_label();
    test_key_first(goal.condition, otherwise, holds);
    const Register level = new_register();
    emit(Opcode::try_else_shallow, level).label = retry;
    const Label outer = std::exchange(shallow_alternative, retry);
    generate(goal.condition, context);
    shallow_alternative = outer;
    emit(Opcode::commit, level);
    place(holds);
  }

  /// Starts a branch under a full choice point. Returns the state in which the other side starts.
  State called_condition(const Goal& goal, const Context& context, Label retry) {
    save(context.later | goal.uses);
    State resumed = state;
    emit(Opcode::try_else, define(goal.level)).label = retry;
    if (goal.kind != Goal::disjunction) {
      generate(goal.condition, {(context.later | uses_of(goal.then)).set(goal.level)});
      emit(goal.kind == Goal::soft_if ? Opcode::soft_cut : Opcode::commit, fetch(goal.level));
    }
    std::swap(state, resumed);
    forget_registers();
    std::swap(state, resumed);
    return resumed;
  }

  /// Ends one side of a branch. Each variable that is used later is put where the other side will
  /// put it too: in the environment if the branch needs one, and else in a register.
  void prepare_to_join(const Goal& goal, const Context& context, const State& before) {
    const Variables fresh = goal.uses & context.later & ~before.seen;
    const bool uses_environment = goal.needs_environment && !context.in_test;
    State joined = before;
    for (std::size_t variable = 0; variable < state.registers.size(); ++variable) {
      if (!fresh.test(variable) || (uses_environment && state.seen.test(variable))) continue;
      emit(Opcode::move, home(variable), fetch(variable));
      joined.registers[variable] = home(variable);
      joined.seen.set(variable);
    }
    if (uses_environment) {
      save(context.later);
      state.saved &= context.later;
      forget_registers();
    } else {
      state = std::move(joined);
    }
  }

  const Analysis& analysis_;
  std::vector<Register> arguments_;
};

}  // namespace

Program generate(Arithmetic& arithmetic, const Analysis& analysis) {
  return Generator(arithmetic, analysis).run();
}

}  // namespace mgu::core::compile
