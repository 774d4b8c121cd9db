// Loading sources and importing from Prolog.
#include "interp/builtins/stream_arguments.hpp"
#include "interp/load/files.hpp"
#include "interp/load/imports.hpp"
#include "interp/load/loader.hpp"

namespace mgu::core {
namespace {

LoadSettings inherited_settings(Interpreter& engine) {
  return {.initializes = engine.loading() == nullptr || engine.loading()->settings.initializes};
}

/// Libraries of other systems that bring syntax of their own.
constexpr std::array operator_libraries = {"clp",    "chr",  "persistency",
                                           "lambda", "func", "http/html"};

/// A file such as `app(model)`, by the program's file_search_path/2 and library_directory/1.
Source* find_aliased(Control call, Cell file) {
  const Lease asker = call.runtime().lease();
  const Cell paths = asker->root() = asker->heap().new_var();
  asker->start(asker->heap().make(hooks::aliased_paths.name,
                                  {load_term(asker->heap(), store_term(call.heap(), file)), paths}),
               call.database().system());
  if (asker->run() == Outcome::answer) {
    for (const Cell path : need_list(Call(*asker), deref(asker->root()))) {
      call.engine().need(Capability::read_files, file);
      if (Source* source = find_source(call.engine(), path_text(call.symbols(), path)))
        return source;
    }
  }
  return nullptr;
}

Source& need_aliased(Control call, Cell file) {
  if (Source* source = find_aliased(call, file)) return *source;
  const std::string name = path_text(call.symbols(), arg_of(file, 0));
  const auto is_meant = [&](const char* start) { return name.starts_with(start); };
  if (Load* load = call.engine().loading();
      load != nullptr && std::ranges::any_of(operator_libraries, is_meant))
    load->note_missing_operators();
  throw existence_error(atoms::source_sink, file);
}

bool is_built_in_library(Call call, Cell file) {
  return option_name(call, file) == "library" &&
         call.program().parts.has_library(path_text(call.symbols(), arg_of(file, 0)));
}

/// Whether the program has a library of its own by that name, which then comes before mgu's.
bool is_shadowed(Control call, Cell library) {
  const auto defines = [&](std::string_view name, std::size_t arity) {
    const Predicate* hook = call.database().find_predicate(call.database().user(),
                                                           Cell::functor(call.atom(name), arity));
    return hook != nullptr && hook->is_defined;
  };
  if (!defines("library_directory", 1) && !defines("file_search_path", 2)) return false;
  try {
    const Source* own = find_aliased(call, library);
    std::error_code ignored;
    return own != nullptr && !own->is_loading && !std::filesystem::is_directory(own->path, ignored);
  } catch (const Fault&) {
    return false;  // the sandbox forbids looking
  }
}

/// Whether a module has imported a library's predicate.
bool is_imported(Call call, Cell head) {
  const Predicate& named = predicate_of(call.engine(), call.heap(), head, call.module());
  const PrologFile* file =
      call.program().parts.find_file(call.program().indicator_of(named.functor));
  if (file == nullptr) return false;
  const Source& source = Resolver(call.engine()).source_of(file->name);
  return std::ranges::any_of(source.importers, [&](const auto& import) {
    return (import.first == named.module->name || import.first == atoms::user) &&
           (import.second == atoms::true_ || import.second == named.functor);
  });
}

void add_export(Database& database, Module& module, Cell functor) {
  std::vector<Cell>& exports = database.own(module).exports;
  if (module.is_library || std::ranges::count(exports, functor) != 0) return;
  database.note_lasting_change();
  exports.push_back(functor);
}

/// [user]: clauses up to the end of the input, or a line `end_of_file.`
void load_typed_text(Control call, Module& into) {
  Interpreter& engine = call.engine();
  Stream& stream = need_input(call, atoms::user_input);
  stream.begin_reading();
  constexpr std::string_view last_line = "end_of_file.";
  std::size_t end = Text::npos;
  while ((end = stream.text.find(last_line)) == Text::npos && stream.extend()) {
  }
  const Text text(stream.text.substr(0, end), call.account());
  stream.consume(end == Text::npos ? text.size() : end + last_line.size());
  if (end == Text::npos) stream.get();  // takes the end, so that a terminal can be read again
  load_text(engine,
            engine.program().sources.find_or_add(
                "user" + std::to_string(engine.program().sources.size()), ""),
            text, into, {});
}

void reexport_operators(Interpreter& engine, const Source& source) {
  if (engine.loading() == nullptr || engine.loading()->source().id == source.id) return;
  Source& own = engine.program().sources.to_change(engine.loading()->source().id);
  std::ranges::copy(source.exported_operators, std::back_inserter(own.exported_operators));
}

Source& load_one(Control call, Cell file, bool again, Module& into, Module* as) {
  Source& source = file.is(types::compound) && args_of(file).size() == 1
                       ? need_aliased(call, file)
                       : need_source(call.engine(), file);
  LoadSettings settings = inherited_settings(call.engine());
  settings.imports = false;
  settings.as = as;
  if (!source.is_loading && (again || !source.is_loaded))
    load_file(call.engine(), source, into, settings);
  return source;
}

/// Loads each file of a list, unless it is loaded and `again` is false, and imports from it.
void load_all(Control call, Cell files, bool again, Cell imports, bool exports = false,
              Module* as = nullptr) {
  Interpreter& engine = call.engine();
  Module* into = &call.module();
  files = call.strip_module(files, into);
  if (into->is_library) into = &engine.database().user();
  // Loading may collect symbols, but never this machine's heap.
  for (const Cell file : files.is_list() || files == atoms::nil ? need_list(call, files)
                                                                : Cells(1, files, call.account())) {
    if (file == atoms::user) {
      load_typed_text(call, *into);
      continue;
    }
    const bool is_library = is_built_in_library(call, file) && !is_shadowed(call, file);
    const LibraryHooks* library = call.program().parts.library_hooks();
    if (is_library && library == nullptr) continue;
    const Source* found =
        is_library
            ? library->import_library(engine, call.heap(),
                                      path_text(call.symbols(), arg_of(file, 0)), imports, *into)
            : &load_one(call, file, again, *into, as);
    if (found == nullptr) continue;
    const Source& source = *found;
    const std::vector<Cell> imported =
        import_from(call.engine(), call.heap(), source, *into, is_library ? atoms::nil : imports);
    if (!exports) continue;
    for (const Cell functor : imported) add_export(call.database(), *into, functor);
    reexport_operators(engine, source);
  }
}

template <bool Again>
bool load(Control call, Cell files) {
  load_all(call, files, Again, atoms::true_);
  return true;
}

bool load_list(Control call, Cell first, Cell rest) {
  return load<true>(call, call.make_list({&first, 1}, rest));
}

template <bool Exports>
bool load_importing(Control call, Cell file, Cell imports) {
  if (imports != atoms::true_ && option_name(call, imports) != "except") need_list(call, imports);
  load_all(call, file, false, imports, Exports);
  return true;
}

/// For load_files/2. `module` is where the clauses go, or [] if the files are to say.
bool load_with(Control call, Cell files, Cell again, Cell imports, Cell module) {
  Module* as = need_atom(module) == atoms::nil ? nullptr : &call.database().module(module);
  if (as != nullptr && as->is_library) throw permission_error(atoms::create, atoms::module, module);
  if (imports != atoms::true_ && option_name(call, imports) != "except") need_list(call, imports);
  load_all(call, files, again == atoms::true_, imports, false, as);
  return true;
}

/// Loads a text under a name, which may have a module in front.
bool load_string(Control call, Cell name, Cell text) {
  Module* into = &call.module();
  name = call.strip_module(name, into);
  const Text copy(need_text(call, text).view(), call.account());
  // The library's sources are known by such names.
  const TextArgument title = need_atomic_text(call, name);
  if (title.length() > 4096 || title.view().starts_with("library("))
    throw domain_error(atoms::source_sink, name);
  Source& source = call.program().sources.find_or_add(std::string(title.view()), "");
  if (!source.is_loading)
    load_text(call.engine(), source, copy, into->is_library ? call.database().user() : *into,
              inherited_settings(call.engine()));
  return true;
}

/// expand_term/2 and expand_goal/2 use the hooks of the module that is loading, if one is.
template <bool IsGoal>
bool expand(Control call, Cell term, Cell result) {
  const Load* load = call.engine().loading();
  const Cell module = (load != nullptr ? load->module() : call.module()).name;
  return call.solve(
      call.make((IsGoal ? hooks::expand_goal : hooks::expand_term).name, {module, term, result}),
      call.database().system());
}

bool reexport(Control call, Cell files) { return load_importing<true>(call, files, atoms::true_); }

bool import_one(Control call, Cell item) {
  import_item(call.engine(), call.heap(), item, call.module(), call.module());
  return true;
}

bool export_one(Control call, Cell indicator) {
  const Predicate& predicate =
      predicate_of_indicator(call.engine(), call.heap(), indicator, call.module());
  add_export(call.database(), *predicate.module, predicate.functor);
  return true;
}

bool style_check(Call call, Cell changes) {
  Load* load = call.engine().loading();
  for (const Cell change :
       changes.is_list() ? need_list(call, changes) : Cells(1, changes, call.account())) {
    const std::string_view sign = option_name(call, change);
    if (sign == "?") continue;  // it asks whether a check is on
    if (sign != "+" && sign != "-") throw domain_error(call.atom("style_change"), change);
    const std::string_view style = call.text(need_atom(arg_of(change, 0)));
    if (load != nullptr && style == "singleton") load->warns_of_singletons = sign == "+";
    if (load != nullptr && style == "discontiguous") load->warns_of_scattering = sign == "+";
  }
  return true;
}

bool make(Control call) {
  Interpreter& engine = call.engine();
  engine.need(Capability::read_files, call.predicate().functor.name());
  // NOLINTNEXTLINE(modernize-loop-convert): it may grow
  for (std::size_t id = 0; id < engine.program().sources.size(); ++id) {
    const Source& changed = engine.program().sources[id];
    const Source& source = engine.program().sources[changed.owner];
    if (changed.path.empty() || source.into == nullptr || source.is_loading) continue;
    std::error_code gone;
    const auto modified = std::filesystem::last_write_time(changed.path, gone);
    if (!gone && modified != changed.modified && !source.path.empty())
      load_file(engine, engine.program().sources.to_change(source.id), *source.into, {});
  }
  return true;
}

bool initialization(Control call, Cell goal) {
  need(types::callable, atoms::callable, goal);
  Load* load = call.engine().loading();
  if (load == nullptr) return call.solve(goal, call.module());
  load->add_initialization(call.heap(), goal, call.module());
  return true;
}

/// Module, File, Path and Line, while a source loads.
bool load_context(Call call, Cell module, Cell name, Cell path, Cell line) {
  const Load* load = call.engine().loading();
  return load != nullptr && call.unify(module, load->module().name) &&
         call.unify(name, atom_from_bytes(call, load->reading().name)) &&
         call.unify(path, atom_from_bytes(call, load->reading().path)) &&
         call.unify(line, Cell::small(load->line()));
}

bool context_module(Call call, Cell module) { return call.unify(module, call.module().name); }

bool strip_module(Call call, Cell term, Cell module, Cell plain) {
  Cell name = call.module().name;
  for (std::size_t n = 0;
       has_functor(term, atoms::colon, 2) && arg_of(term, 0).is_atom() && n < call.heap().size();
       call.tick(++n)) {
    name = arg_of(term, 0);
    term = arg_of(term, 1);
  }
  return call.unify(module, name) && call.unify(plain, term);
}

constexpr std::array table = {
    builtin<load<true>>("consult"),
    builtin<load<true>>("reconsult"),
    builtin<load_list>("."),
    builtin<load<false>>("ensure_loaded"),
    builtin<load<false>>("use_module"),
    builtin<load_importing<false>>("use_module"),
    builtin<reexport>("reexport"),
    builtin<load_importing<true>>("reexport"),
    builtin<load_with>("$load_files"),
    builtin<load_string>("$load_string"),
    builtin<expand<false>>("expand_term"),
    builtin<expand<true>>("expand_goal"),
    builtin<is_imported>("$is_imported"),
    builtin<import_one>("import"),
    builtin<export_one>("export"),
    builtin<style_check>("style_check"),
    builtin<context_module>("context_module"),
    builtin<is_built_in_library>("$is_library"),
    builtin<make>("make"),
    builtin<initialization>("initialization", "0"),
    builtin<strip_module>("strip_module"),
    builtin<load_context>("$load_context"),
};

}  // namespace

Builtins loading_builtins() { return table; }

}  // namespace mgu::core
