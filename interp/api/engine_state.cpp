#include "interp/api/engine_state.hpp"

#include "interp/api/query_state.hpp"
#include "interp/builtins/builtins.hpp"
#include "interp/load/messages.hpp"
#include "runtime/term/utf8.hpp"
#include "runtime/term/walk.hpp"

namespace mgu::detail {

using core::Cell;

template <class Result, class... Args>
std::function<Result(Args...)> EngineState::guarded(std::function<Result(Args...)> callback) {
  if (!callback) return nullptr;
  return [this, callback = std::move(callback)](Args... args) {
    // Input with no end must not outlast the limits.
    if constexpr (!std::is_void_v<Result>) check_budgets();
    const core::Scoped inside(in_callback_, true);
    return for_engine([&] { return callback(args...); });
  };
}

EngineState::EngineState(Options options)
    : Interpreter(options.memory, core::builtin_table(),
                  {.input = {.read = guarded(std::move(options.input))},
                   .output = {.write = guarded(std::move(options.output)),
                              .flush = guarded(std::move(options.flush))},
                   .errors = {.write = guarded(std::move(options.errors))}}),
      limits(std::move(options.limits)),
      has_limits(limits.inferences || limits.time || limits.stop.stop_possible()) {
  const core::Account::Overdraft overdraft(account);
  capabilities = static_cast<unsigned>(options.allow);
  on_diagnostic = guarded(std::move(options.diagnostics));
  set_iso(options.iso);
  set_occurs_check(static_cast<core::OccursCheck>(options.occurs_check.value));

  // The block of a list of atoms: a pointer to each cell, then its element.
  core::Block argv(account);
  for (const std::string& argument : options.argv) {
    argv.insert(argv.end(), {Cell::relative(core::Tag::list, argv.size() + 1),
                             symbols.atom(core::utf8::repaired(argument))});
  }
  argv.push_back(core::atoms::nil);
  stored_flags.emplace(symbols.atom("argv").bits(), std::move(argv));
}

EngineState::~EngineState() = default;

void EngineState::reject_reentry() {
  throw Misuse("a callback for input, output or diagnostics must not use its engine");
}

void EngineState::make_room_or_rethrow(bool may_retry) {
  try {
    rethrow_for_host();
  } catch (const Error& error) {
    if (!may_retry || !make_room_after(error)) throw;
  }
}

bool EngineState::make_room_after(const Error& error) {
  const Term& ball = error.term();
  if (ball.arity() != 2 || ball[0].name() != "resource_error") return false;
  note_shortage();
  reclaim();
  return true;
}

std::shared_ptr<const Notation> EngineState::notation() {
  if (notation_ && notation_revision_ == syntax.revision()) return notation_;
  Notation fresh{iso, {}};
  for (const Cell name : syntax.operator_names()) {
    const core::Roles roles = syntax.roles(name);
    for (const core::Operator op : {roles.prefix, roles.infix, roles.postfix}) {
      if (op) fresh.operators.emplace_back(symbols.text(name), op);
    }
  }
  notation_revision_ = syntax.revision();
  return notation_ = std::make_shared<const Notation>(std::move(fresh));
}

Error EngineState::error_from(core::Machine& machine, Cell ball) {
  const core::Account::Overdraft overdraft(machine.account);
  return {Boundary(machine).from_heap(cut_cycles(machine, ball).skeleton),
          describe_exception(machine, ball)};
}

void EngineState::throw_ball(core::Machine& machine) {
  throw error_from(machine, machine.load_ball());
}

void EngineState::rethrow_for_host() {
  try {
    throw;
  } catch (const core::Stop& stop) {
    throw Stopped(static_cast<Stopped::Reason>(stop.reason), stop.status);
  } catch (const ForeignException& foreign) {
    std::rethrow_exception(foreign.exception);
  } catch (const core::Fault& fault) {
    // Its machine has been handed back, so only what is atomic is sure to be there still.
    const Lease machine = lease();
    core::Fault plain = fault;
    for (Cell& arg : plain.args) arg = arg && arg.is_pointer() ? machine->new_var() : arg;
    plain.context = Cell::none();
    throw error_from(*machine, machine->error_term(plain));
  } catch (const std::bad_alloc&) {
    throw iso_error(term("resource_error", "memory"),
                    "resource error: the limit on memory is reached");
  }
}

void EngineState::rethrow_for_engine(Boundary* boundary) {
  try {
    throw;
  } catch (const Error& error) {
    core::Machine* machine = running();
    if (machine == nullptr) throw;
    const core::Account::Overdraft overdraft(account);
    const Cell ball = boundary != nullptr ? boundary->to_heap(error.term())
                                          : Boundary(*machine).to_heap(error.term());
    if (has_functor(ball, core::atoms::error, 2) && arg_of(ball, 1).is_ref() &&
        machine->current != nullptr) {
      const Cell context =
          machine->make(core::atoms::context,
                        {machine->make_indicator(machine->current->functor), machine->new_var()});
      throw core::Ball{machine->make(core::atoms::error, {arg_of(ball, 0), context})};
    }
    throw core::Ball{ball};
  } catch (const core::OutOfMemory&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw ForeignException{std::current_exception()};
  }
}

core::Clock::time_point deadline_after(std::chrono::duration<double> time) {
  if (time.count() >= 1e9) return core::Clock::time_point::max();
  return core::Clock::now() + std::chrono::duration_cast<core::Clock::duration>(
                                  std::max(std::chrono::duration<double>(0), time));
}

}  // namespace mgu::detail
