#include "interp/load/interpreter.hpp"

#include "interp/load/library.hpp"
#include "interp/load/loader.hpp"
#include "interp/load/messages.hpp"
#include "runtime/machine/linker.hpp"

namespace mgu::core {
namespace {

constexpr std::size_t most_diagnostics_kept = 1000;
constexpr std::size_t longest_import_chain = 64;

}  // namespace

Interpreter::Interpreter(std::size_t memory, BuiltinTable table, Host host)
    : World(memory),
      builtins(table),
      syntax(symbols, account),
      streams(account, std::move(host.input), std::move(host.output), std::move(host.errors)),
      sources(1) {}

Interpreter::~Interpreter() = default;

void Interpreter::set_iso(bool strict) {
  iso = strict;
  syntax.set_iso(strict);
}

void Interpreter::need(Capability capability, Cell culprit) {
  if ((capabilities & static_cast<unsigned>(capability)) == 0) {
    throw permission_error(atoms::access, symbols.atom("sandboxed"), culprit);
  }
}

Source& Interpreter::source_for(const std::string& name, const std::string& path) {
  const std::string key = path.empty() ? '\0' + name : path;
  if (const auto known = source_ids_.find(key); known != source_ids_.end())
    return sources[known->second];
  const std::size_t bytes = sizeof(Source) + 3 * key.size();
  account.require(bytes);
  const auto id = static_cast<std::uint32_t>(sources.size());
  sources.push_back({.id = id, .owner = id, .name = name, .path = path});
  source_ids_.emplace(key, id);
  account.record(bytes);
  return sources.back();
}

void Interpreter::report(const Diagnostic& diagnostic) {
  const bool is_error = diagnostic.severity == Diagnostic::Severity::error;
  if (is_error) ++error_count;
  if (diagnostics != nullptr && diagnostics->size() < most_diagnostics_kept * (is_error ? 2 : 1)) {
    diagnostics->push_back(diagnostic);
  }
  if (on_diagnostic) {
    on_diagnostic(diagnostic);
  } else if (diagnostics == nullptr) {
    streams.find(atoms::user_error)->write(diagnostic.text() + '\n');
  }
}

std::unique_ptr<Code> Interpreter::compile(Machine& machine, const Clause& clause) {
  std::unique_ptr<Code> code = compile_clause(machine, database, arithmetic, builtins.find, clause);
  return code ? std::move(code) : interpreted_code(account, clause);
}

// A name means the module's own predicate, or an import, or user's, or a built-in, or the
// library's.
Predicate* Interpreter::resolve(Machine& machine, Predicate& predicate) {
  const Account::Overdraft overdraft(account);
  if (Predicate* own = programs_own(database, predicate)) {
    predicate.is_bypassed = true;
    for (std::size_t n = 0;
         !own->is_defined && own->imported != nullptr && n < longest_import_chain; ++n)
      own = own->imported;
    return own->is_defined || (own->module->is_library && own->builtin != nullptr) ? own : nullptr;
  }
  const std::string_view name = symbols.text(predicate.functor);
  const Builtin* builtin = builtins.find(name, predicate.arity());
  if (builtin == nullptr && find_export(name, predicate.arity()) == nullptr) return nullptr;
  means_system_predicate(database, predicate);
  if (builtin == nullptr) return find_library_predicate(machine, predicate.functor);
  predicate.builtin = builtin;
  return &predicate;
}

void Interpreter::report_unknown(Machine& machine, const Predicate& predicate) {
  const Cell indicator = machine.make_indicator(predicate.functor);
  Fault fault = existence_error(atoms::procedure, indicator);
  fault.context = indicator;
  if (unknown == atoms::error) throw fault;
  if (unknown == atoms::fail) return;
  report({.severity = Diagnostic::Severity::warning,
          .message = describe_unknown(machine, predicate.functor)});
}

void Interpreter::mark_roots() {
  streams.mark(symbols);
  for (const auto* table : {&stored_flags, &globals}) {
    for (const auto& [name, value] : *table) {
      symbols.mark(Cell::from_bits(name));
      symbols.mark(value);
    }
  }
  for (const Source& source : sources) {
    for (const Predicate* predicate : source.predicates) symbols.mark(predicate->functor);
  }
  mark_loads(*this);
}

}  // namespace mgu::core
