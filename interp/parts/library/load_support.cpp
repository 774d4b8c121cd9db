// What the library asks of the loader: adding clauses and units, and reporting as a load does.
#include "interp/builtins/arguments.hpp"
#include "interp/load/loader.hpp"
#include "interp/messages/messages.hpp"

namespace mgu::core {
namespace {

/// Fails unless a source of the program is loading.
bool add_auxiliary(Control call, Cell clause) {
  Load* load = call.engine().loading();
  if (load == nullptr || load->settings.is_library) return false;
  load->add_auxiliary(call.heap(), clause, load->module());
  return true;
}

/// Sends the clauses that follow to a module of their own, or with [] back again.
bool enter_unit(Call call, Cell name) {
  Load* load = call.engine().loading();
  Module* module = need_atom(name) == atoms::nil ? nullptr : &call.database().module(name);
  if (module != nullptr && module->is_library)
    throw permission_error(atoms::create, atoms::module, name);
  if (load != nullptr) load->enter_unit(module);
  return load != nullptr;
}

bool exception_text(Call call, Cell ball, Cell text) {
  return call.unify(text,
                    call.symbols().string(exception_sentence(call.program(), call.heap(), ball)));
}

/// The place is File:Line, or anything else for none.
bool report(Control call, Cell severity, Cell place, Cell message) {
  const TextArgument text = need_text(call, message);
  call.spend(text.view().size());
  const Overdraft overdraft(call.account(), Purpose::raise_error);
  const Charge for_copies(call.account(), 4 * text.view().size());  // as it is laid out and written
  Diagnostic diagnostic{.severity = severity == atoms::error ? Diagnostic::Severity::error
                                                             : Diagnostic::Severity::warning,
                        .message = std::string(text.view())};
  if (has_functor(place, atoms::colon, 2)) {
    diagnostic.source = need_text(call, arg_of(place, 0)).view();
    diagnostic.line = need_natural(call, arg_of(place, 1));
  }
  call.engine().report(diagnostic);
  return true;
}

constexpr std::array table = {
    builtin<add_auxiliary>("$add_auxiliary"),
    builtin<enter_unit>("$enter_unit"),
    builtin<exception_text>("$exception_text"),
    builtin<report>("$report"),
};

}  // namespace

Builtins load_support_builtins() { return table; }

}  // namespace mgu::core
