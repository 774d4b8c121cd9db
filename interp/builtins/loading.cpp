// Loading sources from Prolog, modules, and reporting.
#include "interp/builtins/stream_arguments.hpp"
#include "interp/load/files.hpp"
#include "interp/load/library.hpp"
#include "interp/load/loader.hpp"

namespace mgu::core {
namespace {

LoadSettings inherited_settings(const Interpreter& engine) {
  return {.initializes = engine.loading == nullptr || engine.loading->settings.initializes};
}

void need_library(Machine& m, Cell library) {
  if (has_library(path_text(m, arg_of(library, 0)))) return;
  if (Load* load = interpreter(m).loading) load->note_missing_library();
  throw existence_error(atoms::source_sink, library);
}

/// [user]: clauses up to the end of the input, or a line `end_of_file.`
void load_typed_text(Machine& m, Module& into) {
  Interpreter& engine = interpreter(m);
  Stream& stream = need_input(m, atoms::user_input);
  stream.begin_reading();
  while (!stream.text.ends_with("end_of_file.\n") && stream.extend()) {
  }
  const Text text(stream.text, m.account);
  stream.consume(text.size());
  stream.consume(0);
  load_text(engine, engine.source_for("user" + std::to_string(engine.sources.size()), ""), text,
            into, {});
}

/// Loads each file of a list, unless it is loaded and `again` is false, and imports from it.
void load_all(Machine& m, Cell files, bool again, Cell imports) {
  Interpreter& engine = interpreter(m);
  Module* into = &m.context();
  files = m.strip_module(files, into);
  if (into->is_library) into = &engine.database.user();
  // Loading may collect symbols, but never this machine's heap.
  for (const Cell file :
       files.is_list() || files == atoms::nil ? need_list(m, files) : std::vector{files}) {
    if (option_name(m, file) == "library") {
      need_library(m, file);
    } else if (file == atoms::user) {
      load_typed_text(m, *into);
    } else {
      Source& source = find_source(m, file);
      LoadSettings settings = inherited_settings(engine);
      settings.imports = false;
      if (!source.is_loading && (again || !source.is_loaded))
        load_file(engine, source, *into, settings);
      import_from(m, source, *into, imports);
    }
  }
}

template <bool Again>
bool load(Machine& m, Cell files) {
  load_all(m, files, Again, atoms::true_);
  return true;
}

bool load_list(Machine& m, Cell first, Cell rest) {
  return load<true>(m, m.make_list({&first, 1}, rest));
}

bool load_importing(Machine& m, Cell file, Cell imports) {
  if (option_name(m, imports) != "except") need_list(m, imports);
  load_all(m, file, false, imports);
  return true;
}

bool make(Machine& m) {
  Interpreter& engine = interpreter(m);
  engine.need(Capability::read_files, m.current->functor.name());
  for (std::size_t id = 0; id < engine.sources.size();
       ++id) {  // NOLINT(modernize-loop-convert): it may grow
    const Source& changed = engine.sources[id];
    Source& source = engine.sources[changed.owner];
    if (changed.path.empty() || source.into == nullptr || source.is_loading) continue;
    std::error_code gone;
    const auto modified = std::filesystem::last_write_time(changed.path, gone);
    if (!gone && modified != changed.modified && !source.path.empty())
      load_file(engine, source, *source.into, {});
  }
  return true;
}

bool initialization(Machine& m, Cell goal) {
  need(types::callable, atoms::callable, goal);
  Load* load = interpreter(m).loading;
  if (load == nullptr) return m.call(goal, m.context());
  load->add_initialization(m, goal, m.context());
  return true;
}

/// Module, File, Path and Line, while a source loads.
bool load_context(Machine& m, Cell module, Cell name, Cell path, Cell line) {
  const Load* load = interpreter(m).loading;
  return load != nullptr && m.unify(module, load->module().name) &&
         m.unify(name, m.symbols.atom(utf8::repaired(load->reading().name))) &&
         m.unify(path, m.symbols.atom(utf8::repaired(load->reading().path))) &&
         m.unify(line, Cell::small(load->line()));
}

/// Sends the clauses that follow to a module of their own, or with [] back again.
bool enter_unit(Machine& m, Cell name) {
  Load* load = interpreter(m).loading;
  Module* module = need_atom(name) == atoms::nil ? nullptr : &m.world.database.module(name);
  if (module != nullptr && module->is_library)
    throw permission_error(atoms::create, atoms::module, name);
  if (load != nullptr) load->enter_unit(module);
  return load != nullptr;
}

/// Module-Exports, for the program's modules.
bool list_modules(Machine& m, Cell list) {
  std::vector<Cell> found;
  for (const auto& module : m.world.database.modules()) {
    std::vector<Cell> exports;
    for (const Cell functor : module->exports) exports.push_back(m.make_indicator(functor));
    if (!module->is_library)
      found.push_back(m.make(atoms::minus, {module->name, m.make_list(exports)}));
  }
  return m.unify(list, m.make_list(found));
}

bool strip_module(Machine& m, Cell term, Cell module, Cell plain) {
  Cell name = m.context().name;
  for (std::size_t n = 0;
       has_functor(term, atoms::colon, 2) && arg_of(term, 0).is_atom() && n < m.size(); ++n) {
    name = arg_of(term, 0);
    term = arg_of(term, 1);
  }
  return m.unify(module, name) && m.unify(plain, term);
}

bool exception_text(Machine& m, Cell ball, Cell text) {
  return m.unify(text, m.symbols.string(describe_exception(m, ball)));
}

/// The place is File:Line, or anything else for none.
bool report(Machine& m, Cell severity, Cell place, Cell message) {
  Diagnostic diagnostic{.severity = severity == atoms::error ? Diagnostic::Severity::error
                                                             : Diagnostic::Severity::warning,
                        .message = std::string(need_text(m, message).view())};
  if (has_functor(place, atoms::colon, 2)) {
    diagnostic.source = need_text(m, arg_of(place, 0)).view();
    diagnostic.line = need_natural(m, arg_of(place, 1));
  }
  interpreter(m).report(diagnostic);
  return true;
}

bool reference(Machine& m, Cell text) { return m.unify(text, m.symbols.string(reference_text())); }

constexpr std::array table = {
    control<load<true>>("consult"),
    control<load<true>>("reconsult"),
    control<load_list>("."),
    control<load<false>>("ensure_loaded"),
    control<load<false>>("use_module"),
    control<load_importing>("use_module"),
    control<make>("make"),
    control<initialization>("initialization"),
    simple<strip_module>("strip_module"),
    simple<load_context>("$load_context"),
    simple<enter_unit>("$enter_unit"),
    simple<list_modules>("$modules"),
    simple<exception_text>("$exception_text"),
    control<report>("$report"),
    simple<reference>("$reference"),
};

}  // namespace

Builtins loading_builtins() { return table; }

}  // namespace mgu::core
