// Control constructs (ISO 7.8), and the primitives under those in lib/control.pl.
#include "interp/builtins/arguments.hpp"

namespace mgu::core {
namespace {

bool succeed(Machine&) { return true; }
bool fail(Machine&) { return false; }

/// A control construct that is called as a goal. Its cuts reach no further than itself.
bool call_construct(Machine& m, Cell left, Cell right) {
  const Cell body = m.to_body(m.make(m.current->functor.name(), {left, right}));
  return m.enter_system(atoms::call_body, {body, m.context().name, Cell::opaque(m.choice)});
}

template <std::size_t Extra>
bool call_with(Machine& m, Cell* args) {
  // Only a cycle could nest deeper than the heap is long.
  for (std::size_t depth = 0; Extra == 0 && has_functor(deref(*args), atoms::call, 1); ++depth) {
    if (depth > m.size()) throw representation_error(atoms::acyclic_term);
    *args = arg_of(deref(*args), 0);
  }
  return m.call(args[0], m.context(), {args + 1, Extra});
}

template <std::size_t Extra>
constexpr Builtin call = {"call", Extra + 1, call_with<Extra>, Builtin::control};

bool call_in(Machine& m, Cell module, Cell goal) {
  return m.call(m.make(atoms::colon, {module, goal}), m.context());
}

bool catch_ball(Machine& m, Cell goal, Cell catcher, Cell recovery) {
  return m.call_catching(goal, catcher, recovery);
}

bool throw_ball(Machine& m, Cell ball) {
  need_bound(ball);
  return m.raise(ball);
}

bool repeat(Machine& m) {
  m.push_retry(native<repeat>, {});
  return true;
}

bool halt(Machine&) { throw Stop{Stop::halt}; }
bool halt_with(Machine& m, Cell status) {
  throw Stop{Stop::halt, static_cast<int>(need_integer(m, status))};
}

bool get_level(Machine& m, Cell level) { return m.unify(level, Cell::opaque(m.choice)); }

// It walks, so that it is safe whatever number a program gives it.
bool cut_to_level(Machine& m, Cell level) {
  need_integer(m, level);
  Choice* target = m.choice;
  while (target < level.as_opaque<Choice>() && target->previous != target)
    target = target->previous;
  m.cut_to(target);
  return true;
}

bool call_body(Machine& m, Cell body, Cell module, Cell level);

constexpr std::array rest_of_conjunction = {
    instruction(Opcode::load, 0, 0), instruction(Opcode::load, 1, 1),
    instruction(Opcode::load, 2, 2), instruction(Opcode::deallocate),
    instruction(Opcode::native),     Word{.native = native<call_body>},
    Word{.predicate = nullptr}};

/// Runs a body that was not compiled. Its cuts go back to `level`. Branches are in lib/control.pl.
bool call_body(Machine& m, Cell body, Cell module, Cell level) {
  if (has_functor(body, atoms::comma, 2)) {
    m.push_frame(3, rest_of_conjunction.data());
    std::ranges::copy(std::array{arg_of(body, 1), module, level}, m.frame->slots());
    body = arg_of(body, 0);
  }
  // Whatever does not end in a call goes round by one, so that even a long body burns fuel.
  if (has_functor(body, atoms::comma, 2))
    return m.enter_system(atoms::call_body, {body, module, level});
  if (is_control(body))
    return m.enter_system(m.symbols.atom("$call_branch"), {body, module, level});
  if (body == atoms::cut) return m.enter_system(m.symbols.atom("$cut"), {level});
  return m.call(body, m.world.database.module(need_atom(module)));
}

bool check_body(Machine& m, Cell goal, Cell body) { return m.unify(body, m.to_body(goal)); }

bool clean_up_on_failure(Machine& m, Cell cleanup) {
  m.unwatch();
  m.continuation = &fail_code;
  return m.enter_system(atoms::run_cleanups, {m.make_list({&cleanup, 1})});
}

/// Leaves a choice point that runs a goal when it is cut, unwound or failed into.
bool watch(Machine& m, Cell cleanup) {
  m.push_retry(native<clean_up_on_failure>, {cleanup});
  m.watch(nullptr);
  return true;
}

/// Sets when time_limit_exceeded is thrown, in seconds from the engine's start; 0 for never.
bool swap_alarm(Machine& m, Cell old, Cell seconds) {
  using Seconds = std::chrono::duration<double>;
  const Clock::time_point start = interpreter(m).started;
  const double wanted = float_value(m.symbols, need(types::real, atoms::float_, seconds));
  const double was = m.alarm() == Clock::time_point::max() ? 0 : Seconds(m.alarm() - start).count();
  m.set_alarm(wanted > 0 && wanted < 1e9
                  ? start + std::chrono::duration_cast<Clock::duration>(Seconds(wanted))
                  : Clock::time_point::max());
  return m.unify(old, make_float(m.symbols, was));
}

constexpr std::array table = {
    simple<succeed>("true"),
    simple<succeed>("otherwise"),
    simple<fail>("fail"),
    simple<fail>("false"),
    control<succeed>("!"),
    control<call_construct>(","),
    control<call_construct>(";"),
    control<call_construct>("|"),
    control<call_construct>("->"),
    control<call_construct>("*->"),
    control<call_in>(":"),
    call<0>,
    call<1>,
    call<2>,
    call<3>,
    call<4>,
    call<5>,
    call<6>,
    call<7>,
    call<8>,
    call<9>,
    call<10>,
    control<catch_ball>("catch"),
    control<throw_ball>("throw"),
    control<repeat>("repeat"),
    control<halt>("halt"),
    control<halt_with>("halt"),
    control<get_level>("$level"),
    control<cut_to_level>("$cut"),
    simple<check_body>("$body"),
    control<call_body>("$call_body"),
    control<watch>("$watch"),
    simple<swap_alarm>("$swap_alarm"),
};

}  // namespace

Builtins control_builtins() { return table; }

}  // namespace mgu::core
