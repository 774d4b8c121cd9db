#include "interp/api/engine_state.hpp"

#include "interp/api/query_state.hpp"
#include "interp/builtins/builtins.hpp"
#include "interp/builtins/streams.hpp"
#include "interp/messages/backtrace.hpp"
#include "interp/messages/messages.hpp"
#include "runtime/term/utf8.hpp"
#include "runtime/term/walk.hpp"

namespace mgu::detail {

using core::Cell;

namespace {

Cell abridged(core::Heap& heap, Cell term, int levels) {
  const core::Overdraft overdraft(heap.account, core::Purpose::raise_error);
  term = deref(term);
  const bool is_long = term.has_symbol() && heap.symbols.text(term).size() > 4096;
  if (is_long || args_of(term).size() > (levels > 0 ? 8U : 0U)) return heap.symbols.atom("...");
  if (!term.is_compound()) return term;
  const Cell copy = heap.make(functor_of(term).name(), args_of(term));
  for (Cell& arg : args_of(copy)) arg = abridged(heap, arg, levels - 1);
  return copy;
}

}  // namespace

template <class Result, class... Args>
Result EngineState::call_back(const std::function<Result(Args...)>& callback,
                              std::type_identity_t<Args>... args) {
  // Input with no end must not outlast the limits.
  if constexpr (!std::is_void_v<Result>) runtime().check_budgets();
  const core::Scoped inside(in_callback_, true);
  return for_engine([&] { return callback(args...); });
}

// The callbacks stay in the options, so that each keeps its state when a reset makes new streams.
template <class Result, class... Args>
std::function<Result(Args...)> EngineState::wrap_callback(
    const std::function<Result(Args...)>& callback) {
  if (!callback) return nullptr;
  return [this, &callback](Args... args) { return call_back(callback, args...); };
}

std::function<std::string()> EngineState::wrap_input() {
  if (!options_.input) return nullptr;
  return [this] {
    constexpr std::chrono::milliseconds pause(20);
    while (options_.wait_for_input && !call_back(options_.wait_for_input, pause)) {
    }
    return call_back(options_.input);
  };
}

EngineState::EngineState(Options options, std::shared_ptr<const ImageState> image)
    : options_(std::move(options)),
      image_(std::move(image)),
      interpreter_(new_interpreter()),
      has_limits_(limits().inferences || limits().time || limits().stop.stop_possible()) {}

std::unique_ptr<core::Interpreter> EngineState::new_interpreter() {
  auto made = std::make_unique<core::Interpreter>(
      options_.memory, core::core_part(), core::wording(),
      core::Interpreter::Host{.input = {.read = wrap_input()},
                              .output = {.write = wrap_callback(options_.output),
                                         .flush = wrap_callback(options_.flush)},
                              .errors = {.write = wrap_callback(options_.errors)},
                              .diagnostics = wrap_callback(options_.diagnostics),
                              .capabilities = static_cast<unsigned>(options_.allow),
                              .state = this},
      image_ ? &image_->frozen->program() : nullptr);
  core::Program& program = made->program();
  if (options_.iso) program.set_iso(true);
  if (options_.occurs_check.value != OccursCheck::off)
    made->set_occurs_check(static_cast<core::OccursCheck>(options_.occurs_check.value));
  set_argv(program);
  beginning_ = {program.flags, program.syntax.double_quotes, program.syntax.converts_characters,
                program.syntax.revision()};
  program.parts.start(made->runtime(), image_runtime());
  made->account().enforce();
  return made;
}

bool EngineState::use(const core::Part& part) {
  if (part.start != nullptr && !part.start(runtime(), image_runtime())) return false;
  program().parts.use(part);
  return true;
}

void EngineState::set_argv(core::Program& program) const {
  if (image_ && options_.argv.empty()) return;
  // The block of a list of atoms: a pointer to each cell, then its element.
  core::Block argv(program.flags.stored.account());
  for (const std::string& argument : options_.argv) {
    argv.push_back(Cell::relative(core::Tag::list, argv.size() + 1));
    argv.push_back(program.symbols.atom(core::utf8::repaired(argument)));
  }
  argv.push_back(core::atoms::nil);
  program.flags.stored.set(program.symbols.atom("argv"), std::move(argv));
}

EngineState::~EngineState() { core::close_files_at_end(interpreter()); }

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
  runtime().note_shortage();
  runtime().reclaim();
  return true;
}

std::shared_ptr<const Notation> EngineState::notation() {
  const core::Syntax& syntax = program().syntax;
  if (notation_ && notation_revision_ == syntax.revision()) return notation_;
  Notation fresh{syntax.iso(), {}};
  for (const Cell name : syntax.operator_names()) {
    const core::Roles roles = syntax.roles(name);
    for (const core::Operator op : {roles.prefix, roles.infix, roles.postfix}) {
      if (op) fresh.operators.emplace_back(symbols().text(name), op);
    }
  }
  notation_revision_ = syntax.revision();
  return notation_ = std::make_shared<const Notation>(std::move(fresh));
}

/// A ball that is too large to be a Term keeps its first levels, which say what kind of error it
/// is.
Term EngineState::term_for_ball(core::Machine& machine, Cell ball) {
  try {
    return Marshaller(machine.store()).from_heap(cut_cycles(machine.heap(), ball).skeleton);
  } catch (const Error&) {
    return Marshaller(machine.store()).from_heap(abridged(machine.heap(), ball, 3));
  } catch (const core::OutOfMemory&) {
    return Marshaller(machine.store()).from_heap(abridged(machine.heap(), ball, 3));
  }
}

Error EngineState::error_from(core::Machine& machine, Cell ball) {
  const std::string sentence = exception_sentence(program(), machine.heap(), ball);
  return {term_for_ball(machine, ball), sentence};
}

void EngineState::throw_ball(core::Machine& machine) {
  const Error error = error_from(machine, machine.load_ball());
  throw Error(error.term(), error.what() + argument_at_fault(machine), backtrace_of(machine));
}

void EngineState::rethrow_for_host() {
  try {
    throw;
  } catch (const core::Stop& stop) {
    throw Stopped(static_cast<Stopped::Reason>(stop.reason), stop.status, false,
                  std::exchange(interpreter().stopped_in, {}));
  } catch (const core::Alarm&) {
    throw Error(atom("time_limit_exceeded"), messages::alarm);
  } catch (const ForeignException& foreign) {
    std::rethrow_exception(foreign.exception);
  } catch (const core::Fault& fault) {
    // Its machine has been handed back, so only what is atomic is sure to be there still.
    const core::Lease machine = runtime().lease();
    core::Fault plain = fault;
    for (Cell& arg : plain.args) arg = arg && arg.is_pointer() ? machine->heap().new_var() : arg;
    plain.context = Cell::none();
    throw error_from(*machine, machine->error_term(plain));
  } catch (const std::bad_alloc&) {
    throw memory_error();
  }
}

void EngineState::rethrow_for_engine(Marshaller* marshaller) {
  try {
    throw;
  } catch (const Error& error) {
    core::Machine* machine = runtime().running();
    if (machine == nullptr) throw;
    const core::Overdraft overdraft(account(), core::Purpose::raise_error);
    const Cell ball = marshaller != nullptr ? marshaller->to_heap(error.term())
                                            : Marshaller(machine->store()).to_heap(error.term());
    if (has_functor(ball, core::atoms::error, 2) && arg_of(ball, 1).is_ref() &&
        machine->callee() != nullptr) {
      const Cell context = machine->heap().make(
          core::atoms::context,
          {machine->heap().make_indicator(machine->callee()->functor), machine->heap().new_var()});
      throw core::Ball{machine->heap().make(core::atoms::error, {arg_of(ball, 0), context})};
    }
    throw core::Ball{ball};
  } catch (const core::OutOfMemory&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw ForeignException{std::current_exception()};
  }
}

core::Clock::time_point deadline_after(std::chrono::duration<double> time) {
  if (time.count() >= 1e9) return core::no_deadline;
  return core::Clock::now() + std::chrono::duration_cast<core::Clock::duration>(
                                  std::max(std::chrono::duration<double>(0), time));
}

}  // namespace mgu::detail
