// Loading sources and importing from Prolog, and reporting as a load does.
#include "interp/builtins/stream_arguments.hpp"
#include "interp/load/files.hpp"
#include "interp/load/imports.hpp"
#include "interp/load/library.hpp"
#include "interp/load/loader.hpp"

namespace mgu::core {
namespace {

LoadSettings inherited_settings(const Interpreter& engine) {
  return {.initializes = engine.loading == nullptr || engine.loading->settings.initializes};
}

/// Libraries of other systems that bring syntax of their own.
constexpr std::array operator_libraries = {"clp",    "chr",  "record",   "persistency",
                                           "lambda", "func", "http/html"};

/// A file such as `app(model)`, by the program's file_search_path/2 and library_directory/1.
Source& find_aliased(Machine& m, Cell file) {
  const World::Lease asker = m.world.lease();
  const Cell paths = asker->root() = asker->new_var();
  asker->start(asker->make(m.symbols.atom("$aliased_paths"),
                           {load_term(*asker, store_term(m, file)), paths}),
               m.world.database.system());
  if (asker->run() == Outcome::answer) {
    for (const Cell path : need_list(*asker, deref(asker->root()))) {
      interpreter(m).need(Capability::read_files, file);
      if (Source* source = find_source(interpreter(m), path_text(*asker, path))) return *source;
    }
  }
  const std::string name = path_text(m, arg_of(file, 0));
  const auto is_meant = [&](const char* start) { return name.starts_with(start); };
  if (Load* load = interpreter(m).loading;
      load != nullptr && std::ranges::any_of(operator_libraries, is_meant))
    load->note_missing_operators();
  throw existence_error(atoms::source_sink, file);
}

bool is_built_in_library(Machine& m, Cell file) {
  return option_name(m, file) == "library" && has_library(path_text(m, arg_of(file, 0)));
}

void add_export(Module& module, Cell functor) {
  if (!module.is_library && std::ranges::count(module.exports, functor) == 0)
    module.exports.push_back(functor);
}

/// [user]: clauses up to the end of the input, or a line `end_of_file.`
void load_typed_text(Machine& m, Module& into) {
  Interpreter& engine = interpreter(m);
  Stream& stream = need_input(m, atoms::user_input);
  stream.begin_reading();
  constexpr std::string_view last_line = "end_of_file.";
  std::size_t end = Text::npos;
  while ((end = stream.text.find(last_line)) == Text::npos && stream.extend()) {
  }
  const Text text(stream.text.substr(0, end), m.account);
  stream.consume(end == Text::npos ? text.size() : end + last_line.size());
  if (end == Text::npos) stream.get();  // takes the end, so that a terminal can be read again
  load_text(engine, engine.source_for("user" + std::to_string(engine.sources.size()), ""), text,
            into, {});
}

/// Loads each file of a list, unless it is loaded and `again` is false, and imports from it.
void load_all(Machine& m, Cell files, bool again, Cell imports, bool exports = false) {
  Interpreter& engine = interpreter(m);
  Module* into = &m.context();
  files = m.strip_module(files, into);
  if (into->is_library) into = &engine.database.user();
  // Loading may collect symbols, but never this machine's heap.
  for (const Cell file :
       files.is_list() || files == atoms::nil ? need_list(m, files) : std::vector{files}) {
    if (is_built_in_library(m, file)) {
      for (const Cell item : imports.is_list() ? need_list(m, imports) : std::vector<Cell>()) {
        if (has_functor(item, m.symbols.atom("as"), 2))
          import_item(m, item, engine.database.system(), *into);
      }
      continue;
    }
    if (file == atoms::user) {
      load_typed_text(m, *into);
      continue;
    }
    Source& source = file.is(types::compound) && args_of(file).size() == 1 ? find_aliased(m, file)
                                                                           : find_source(m, file);
    LoadSettings settings = inherited_settings(engine);
    settings.imports = false;
    if (!source.is_loading && (again || !source.is_loaded))
      load_file(engine, source, *into, settings);
    const std::vector<Cell> imported = import_from(m, source, *into, imports);
    if (!exports) continue;
    for (const Cell functor : imported) add_export(*into, functor);
    if (engine.loading != nullptr && engine.loading->source().id != source.id) {
      std::ranges::copy(
          source.exported_operators,
          std::back_inserter(engine.sources[engine.loading->source().id].exported_operators));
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

template <bool Exports>
bool load_importing(Machine& m, Cell file, Cell imports) {
  if (imports != atoms::true_ && option_name(m, imports) != "except") need_list(m, imports);
  load_all(m, file, false, imports, Exports);
  return true;
}

bool reexport(Machine& m, Cell files) { return load_importing<true>(m, files, atoms::true_); }

bool import_one(Machine& m, Cell item) {
  import_item(m, item, m.context(), m.context());
  return true;
}

bool export_one(Machine& m, Cell indicator) {
  const Predicate& predicate = predicate_of_indicator(m, indicator, m.context());
  add_export(*predicate.module, predicate.functor);
  return true;
}

bool style_check(Machine& m, Cell changes) {
  Load* load = interpreter(m).loading;
  for (const Cell change : changes.is_list() ? need_list(m, changes) : std::vector{changes}) {
    const std::string_view sign = option_name(m, change);
    if (sign != "+" && sign != "-") throw domain_error(m.symbols.atom("style_change"), change);
    const std::string_view style = m.symbols.text(need_atom(arg_of(change, 0)));
    if (load != nullptr && style == "singleton") load->warns_of_singletons = sign == "+";
    if (load != nullptr && style == "discontiguous") load->warns_of_scattering = sign == "+";
  }
  return true;
}

bool make(Machine& m) {
  Interpreter& engine = interpreter(m);
  engine.need(Capability::read_files, m.current->functor.name());
  // NOLINTNEXTLINE(modernize-loop-convert): it may grow
  for (std::size_t id = 0; id < engine.sources.size(); ++id) {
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
         m.unify(name, atom_from_bytes(m, load->reading().name)) &&
         m.unify(path, atom_from_bytes(m, load->reading().path)) &&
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

bool context_module(Machine& m, Cell module) { return m.unify(module, m.context().name); }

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

constexpr std::array table = {
    control<load<true>>("consult"),
    control<load<true>>("reconsult"),
    control<load_list>("."),
    control<load<false>>("ensure_loaded"),
    control<load<false>>("use_module"),
    control<load_importing<false>>("use_module"),
    control<reexport>("reexport"),
    control<load_importing<true>>("reexport"),
    control<import_one>("import"),
    control<export_one>("export"),
    simple<style_check>("style_check"),
    simple<context_module>("context_module"),
    simple<is_built_in_library>("$is_library"),
    control<make>("make"),
    control<initialization>("initialization"),
    simple<strip_module>("strip_module"),
    simple<load_context>("$load_context"),
    simple<enter_unit>("$enter_unit"),
    simple<exception_text>("$exception_text"),
    control<report>("$report"),
};

}  // namespace

Builtins loading_builtins() { return table; }

}  // namespace mgu::core
