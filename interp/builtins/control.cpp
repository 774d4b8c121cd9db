// Control constructs (ISO 7.8), and the primitives under those in lib/core/control.pl.
#include "interp/builtins/arguments.hpp"

namespace mgu::core {
namespace {

bool succeed(Call) { return true; }
bool fail(Call) { return false; }
/// A cut that is called as a goal is opaque.
bool cut_nothing(Control) { return true; }

/// A control construct that is called as a goal. Its cuts reach no further than itself.
bool call_construct(Control call, Cell left, Cell right) {
  const Cell body = to_body(call.heap(), call.make(call.predicate().functor.name(), {left, right}));
  return call.enter(hooks::call_body, {body, call.module().name, call.level()});
}

/// call/N moves its arguments among the registers, so it alone works on the machine itself.
template <std::size_t Extra>
bool call_with(Machine& machine, Cell* args) {
  // Only a cycle could nest deeper than the heap is long.
  for (std::size_t depth = 0; Extra == 0 && has_functor(deref(*args), atoms::call, 1); ++depth) {
    if (depth > machine.heap().size()) throw representation_error(atoms::acyclic_term);
    machine.heap().tick(depth + 1);
    *args = arg_of(deref(*args), 0);
  }
  return machine.call(args[0], *machine.callee()->module, {args + 1, Extra});
}

template <std::size_t Extra>
constexpr Builtin call_n(const char* meta_modes) {
  return {"call", call_with<Extra>, Extra + 1, Builtin::control, meta_modes};
}

bool call_in(Control call, Cell module, Cell goal) {
  return call.solve(call.make(atoms::colon, {module, goal}), call.module());
}

bool catch_ball(Control call, Cell goal, Cell catcher, Cell recovery) {
  return call.solve_catching(goal, catcher, recovery);
}

bool throw_ball(Control call, Cell ball) {
  need_bound(ball);
  return call.raise(ball);
}

bool repeat(Control call) {
  call.push_retry(foreign<repeat>, {});
  return true;
}

bool halt(Control) { throw Stop{Stop::halt}; }
bool halt_with(Control call, Cell status) {
  throw Stop{Stop::halt, static_cast<int>(need_integer(call, status))};
}

bool get_level(Control call, Cell level) { return call.unify(level, call.level()); }

bool cut_to_level(Control call, Cell level) {
  need_integer(call, level);
  call.cut_to_level(level);
  return true;
}

/// Runs a body that was not compiled. Its cuts go back to `level`.
bool call_body(Control call, Cell body, Cell module, Cell level) {
  if (has_functor(body, atoms::comma, 2)) {
    call.then<foreign<call_body>>(arg_of(body, 1), module, level);
    body = arg_of(body, 0);
  }
  // Whatever does not end in a call goes round by one, so that even a long body burns fuel.
  if (has_functor(body, atoms::comma, 2))
    return call.enter(hooks::call_body, {body, module, level});
  if (is_control(body)) return call.enter(hooks::call_branch, {body, module, level});
  if (body == atoms::cut) return call.enter(hooks::cut, {level});
  Database& database = call.database();
  return call.solve(body,
                    module == atoms::user ? database.user() : database.module(need_atom(module)));
}

bool clean_up_on_failure(Control call, Cell cleanup) {
  call.unwatch();
  call.then<foreign<fail>>();
  return call.enter_cleanups(call.make_list({&cleanup, 1}));
}

bool clean_up_if_done(Control call, Cell level) {
  if (call.level() == level) call.cut_newest();
  return true;
}

/// The cleanup waits on a choice point, and runs when that is cut, unwound or failed into.
bool call_with_cleanup(Control call, Cell goal, Cell cleanup) {
  Module* module = &call.database().module(arg_of(cleanup, 0));
  Module* ignored = nullptr;
  need(types::callable, atoms::callable, call.strip_module(cleanup, ignored));
  call.push_retry(foreign<clean_up_on_failure>, {cleanup});
  call.watch(nullptr);
  call.then<foreign<clean_up_if_done>>(call.level());
  return call.solve(goal, *module);
}

bool call_cleanup(Control call, Cell goal, Cell cleanup) {
  return call_with_cleanup(call, goal, call.make(atoms::colon, {call.module().name, cleanup}));
}

bool setup_call_cleanup(Control call, Cell setup, Cell goal, Cell cleanup) {
  cleanup = call.make(atoms::colon, {call.module().name, cleanup});
  call.commit_then<foreign<call_with_cleanup>>(call.push_shield(), goal, cleanup);
  return call.solve(setup, call.module());
}

bool garbage_collect(Control call) {
  call.heap().request_collection();
  return true;
}

constexpr std::array table = {
    builtin<garbage_collect>("garbage_collect"),
    builtin<succeed>("true"),
    builtin<succeed>("otherwise"),
    builtin<fail>("fail"),
    builtin<fail>("false"),
    builtin<cut_nothing>("!"),
    builtin<call_construct>(",", "00"),
    builtin<call_construct>(";", "00"),
    builtin<call_construct>("|", "00"),
    builtin<call_construct>("->", "00"),
    builtin<call_construct>("*->", "00"),
    builtin<call_in>(":"),
    call_n<0>("0"),
    call_n<1>("1?"),
    call_n<2>("2??"),
    call_n<3>("3???"),
    call_n<4>("4????"),
    call_n<5>("5?????"),
    call_n<6>("6??????"),
    call_n<7>("7???????"),
    call_n<8>("8????????"),
    call_n<9>("9?????????"),
    call_n<10>(nullptr),
    builtin<catch_ball>("catch", "0?0"),
    builtin<throw_ball>("throw"),
    builtin<repeat>("repeat"),
    builtin<halt>("halt"),
    builtin<halt_with>("halt"),
    builtin<get_level>("$level"),
    builtin<cut_to_level>("$cut"),
    builtin<call_body>("$call_body"),
    builtin<call_cleanup>("call_cleanup", "00"),
    builtin<setup_call_cleanup>("setup_call_cleanup", "000"),
};

}  // namespace

Builtins control_builtins() { return table; }

}  // namespace mgu::core
