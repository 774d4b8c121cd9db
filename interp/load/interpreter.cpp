#include "interp/load/interpreter.hpp"

#include "interp/load/loader.hpp"
#include "interp/load/resolver.hpp"
#include "runtime/machine/linker.hpp"

namespace mgu::core {
namespace {

constexpr std::size_t most_diagnostics_kept = 1000;

}  // namespace

Interpreter::Interpreter(std::size_t memory, const Part& core, const Wording& wording, Host host,
                         Program* image)
    : account_(memory),
      program_(account_, core, image),
      runtime_(account_, program_.symbols, program_.database, program_.flags.machine, *this),
      streams_(account_, std::move(host.input), std::move(host.output), std::move(host.errors)),
      wording_(wording),
      capabilities_(host.capabilities),
      host_state_(host.state),
      on_diagnostic_(std::move(host.diagnostics)) {}

Interpreter::~Interpreter() = default;

void Interpreter::reset() {
  streams_.reset();
  runtime_.apply_flags();
  runtime_.reset();
  error_count_ = 0;
  started_ = Clock::now();
}

void Interpreter::set_occurs_check(OccursCheck check) {
  program_.flags.machine.occurs_check = check;
  runtime_.apply_flags();
}

void Interpreter::need(Capability capability, Cell culprit) {
  if ((capabilities_ & static_cast<unsigned>(capability)) == 0)
    throw permission_error(atoms::access, symbols().atom("sandboxed"), culprit);
}

void Interpreter::report(const Diagnostic& diagnostic) {
  const bool is_error = diagnostic.severity == Diagnostic::Severity::error;
  if (!is_error && loading_ != nullptr && loading_->warnings_are_errors) {
    Diagnostic error = diagnostic;
    error.severity = Diagnostic::Severity::error;
    report(error);
    return;
  }
  if (is_error) ++error_count_;
  if (gathered_ != nullptr && gathered_->size() < most_diagnostics_kept * (is_error ? 2 : 1))
    gathered_->push_back(diagnostic);
  if (on_diagnostic_) {
    on_diagnostic_(diagnostic);
  } else if (gathered_ == nullptr) {
    streams_.find(atoms::user_error)->write(diagnostic.text() + '\n');
  }
}

void Interpreter::warn(const Notice& notice) {
  if (loading_ != nullptr) {
    loading_->report(notice);
  } else {
    report(
        {.severity = Diagnostic::Severity::warning, .message = wording_.notice(program_, notice)});
  }
}

std::unique_ptr<Code> Interpreter::compile(Heap& heap, const Clause& clause) {
  Resolver names(*this, clause.owner->module);
  std::unique_ptr<Code> code = compile_clause(heap, names, runtime_.arithmetic(), clause);
  return code ? std::move(code) : interpreted_code(account_, clause);
}

Predicate* Interpreter::definition_of(Predicate& predicate) {
  return predicate.is_defined ? &predicate : Resolver(*this).definition_of(predicate);
}

void Interpreter::report_unknown(Heap& heap, const Predicate& predicate) {
  const Source* source = program_.sources.of_module(*predicate.module);
  const Cell action =
      source != nullptr && source->unknown ? source->unknown : program_.flags.unknown;
  if (action == atoms::fail) return;
  const Cell indicator = heap.make_indicator(predicate.functor);
  const Cell formal = heap.make(atoms::existence_error, {atoms::procedure, indicator});
  const Cell ball = heap.make(atoms::error, {formal, indicator});
  if (action == atoms::error) throw Ball{ball};
  report({.severity = Diagnostic::Severity::warning,
          .message = wording_.exception(program_, heap, ball)});
}

void Interpreter::mark_roots() {
  program_.mark_roots();
  streams_.mark(symbols());
  for (const Load* load = loading_; load != nullptr; load = load->outer) load->mark(symbols());
}

}  // namespace mgu::core
