// Engine::consult_text() and consult_file().
#include "interp/api/engine_state.hpp"
#include "interp/load/files.hpp"
#include "interp/load/loader.hpp"
#include "interp/messages/messages.hpp"
#include "runtime/platform/joined.hpp"

namespace mgu {
namespace {

using detail::EngineState;

bool is_error(const Diagnostic& diagnostic) {
  return diagnostic.severity == Diagnostic::Severity::error;
}

/// Runs a load under the engine's limits, and gathers what it reports.
template <class Load>
std::vector<Diagnostic> gathering(EngineState& engine, LoadOptions options, Load load) {
  if (options.check && !engine.program().defines(core::hooks::check))
    throw Misuse("a checked load needs the part `library`, which this engine does not use");
  std::vector<Diagnostic> found;
  const auto gathered = engine.interpreter().gather_into(found);
  engine.for_host([&] {
    const core::Runtime::Spending spending(engine.runtime(),
                                           detail::budget_for(engine.runtime(), engine.limits()));
    load(core::LoadSettings{.all_or_nothing = !options.keep_going,
                            .initializes = options.initialize,
                            .checks = options.check});
  });
  if (options.keep_going || std::ranges::none_of(found, is_error)) return found;
  std::vector<Diagnostic> errors;
  for (const Diagnostic& diagnostic : found) {
    if (is_error(diagnostic)) errors.push_back(diagnostic);
  }
  throw LoadError(std::move(errors));
}

void need_closed(const core::Source& source) {
  if (source.is_loading)
    throw Misuse(core::joined({source.name, " cannot be loaded from inside itself"}));
}

}  // namespace

std::vector<Diagnostic> Engine::consult_text(std::string_view text, std::string_view name,
                                             LoadOptions options) {
  EngineState& engine = state();
  const std::shared_ptr<EngineState> alive = state_;
  detail::need_utf8(name);
  if (text.starts_with("\xef\xbb\xbf")) text.remove_prefix(3);
  return gathering(engine, options, [&](core::LoadSettings settings) {
    core::Source& source = engine.program().sources.find_or_add(std::string(name), "");
    need_closed(source);
    load_text(engine.interpreter(), source, text, engine.database().user(), settings);
  });
}

std::vector<Diagnostic> Engine::consult_text(std::string_view text, LoadOptions options) {
  return consult_text(text, "text" + std::to_string(state().program().sources.size()), options);
}

std::vector<Diagnostic> Engine::consult_file(const std::filesystem::path& path,
                                             LoadOptions options) {
  EngineState& engine = state();
  const std::shared_ptr<EngineState> alive = state_;
  return gathering(engine, options, [&](core::LoadSettings settings) {
    core::Source* source = find_source(engine.interpreter(), path.native());
    if (source == nullptr) {
      engine.interpreter().report(
          {.source = path.string(),
           .message = notice_sentence(engine.program(), {core::Notice::no_such_file})});
      return;
    }
    need_closed(*source);
    try {
      load_file(engine.interpreter(), *source, engine.database().user(), settings);
    } catch (const core::Fault& fault) {
      const core::Lease machine = engine.runtime().lease();
      std::string message =
          exception_sentence(engine.program(), machine->heap(), machine->error_term(fault));
      if (fault.system_code != 0)
        message += " (" + std::generic_category().message(fault.system_code) + ')';
      engine.interpreter().report({.source = source->name, .message = message});
    }
  });
}

}  // namespace mgu
