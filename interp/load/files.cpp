#include "interp/load/files.hpp"

#include <algorithm>

#include "interp/load/loader.hpp"
#include "runtime/term/utf8.hpp"

namespace mgu::core {
namespace {

namespace fs = std::filesystem;

bool is_renaming(Machine& machine, Cell item) {
  return has_functor(item, machine.symbols.atom("as"), 2);
}

/// The first module to offer a name keeps it.
void import_as(Interpreter& engine, Predicate& definition, Module& into, Cell functor) {
  const Predicate& local = engine.database.predicate(into, functor);
  if (is_iso_predicate(engine.symbols, functor) || into.is_library) return;
  if (local.imported == nullptr || local.imported == &definition) {
    import_predicate(engine.database, into, definition, functor);
    return;
  }
  // Two modules may pass on one predicate.
  const auto home = [](const Predicate* link) {
    for (int n = 0; n < 64 && !link->is_defined && link->imported != nullptr; ++n)
      link = link->imported;
    return link;
  };
  if (local.is_defined || home(&local) == home(&definition) || engine.loading == nullptr) return;
  engine.loading->report(Diagnostic::Severity::warning,
                         std::string(engine.symbols.text(functor)) + '/' +
                             std::to_string(functor.arity()) + " is not imported from " +
                             std::string(engine.symbols.text(definition.module->name)) +
                             ", because it already comes from " +
                             std::string(engine.symbols.text(local.imported->module->name)));
}

}  // namespace

std::string path_text(Machine& machine, Cell file) {
  std::string text;
  for (std::size_t depth = 0;; ++depth) {
    const bool has_folder = has_functor(file, atoms::slash, 2) && depth < 256;
    const Cell name = has_folder ? arg_of(file, 1) : file;
    if (name.is_ref()) throw instantiation_error();
    if (!name.is(types::atom | types::string)) throw domain_error(atoms::source_sink, file);
    text.insert(0, machine.symbols.text(name));
    if (!has_folder) return text;
    text.insert(0, 1, '/');
    file = arg_of(file, 0);
  }
}

Source* find_source(Interpreter& engine, std::string_view name) {
  if (name.find('\0') != std::string_view::npos) return nullptr;
  std::vector<fs::path> folders = {""};
  if (engine.loading != nullptr && !engine.loading->reading().path.empty()) {
    const Source& beside = engine.loading->reading();
    folders = {fs::path(beside.name).parent_path(), fs::path(beside.path).parent_path(), ""};
  }
  std::error_code ignored;
  // A folder comes last, only so that the error can say what it is.
  for (const bool wants_folder : {false, true}) {
    for (const fs::path& folder : folders) {
      const std::string_view first = fs::path(name).has_extension() ? "" : ".pl";
      for (const std::string_view extension :
           std::array<std::string_view, 4>{first, "", ".pl", ".prolog"}) {
        const fs::path path = (folder / name).concat(extension);
        if (!fs::exists(path, ignored) || fs::is_directory(path, ignored) != wants_folder) continue;
        const fs::path real = fs::is_regular_file(path, ignored) ? fs::canonical(path, ignored)
                                                                 : fs::absolute(path, ignored);
        return &engine.source_for(path.lexically_normal().string(), real.string());
      }
    }
  }
  return nullptr;
}

Source& find_source(Machine& machine, Cell file) {
  const std::string name = path_text(machine, file);
  interpreter(machine).need(Capability::read_files, file);
  Source* source = find_source(interpreter(machine), name);
  if (source == nullptr) throw existence_error(atoms::source_sink, file);
  return *source;
}

Decoded read_source(Machine& machine, Source& source, Text& text) {
  const Cell name = machine.symbols.atom(utf8::repaired(source.name));
  const auto refusal = [&](std::string_view kind) {
    return permission_error(machine.symbols.atom("load"), machine.symbols.atom(kind), name);
  };
  std::error_code unknown;
  if (fs::is_directory(source.path, unknown)) throw refusal("the folder");
  source.modified = fs::last_write_time(source.path, unknown);
  if (const std::uintmax_t size = fs::file_size(source.path, unknown); !unknown) text.reserve(size);
  const auto device = open_file(machine, source.path, name, Stream::Access::read,
                                [&] { machine.world.check_budgets(); });
  for (std::size_t size = Text::npos; size != text.size();) {
    size = text.size();
    device->read(text);
  }
  const Decoded decoded = decode_source(text);
  if (decoded.encoding == Encoding::binary) throw refusal("the binary file");
  return decoded;
}

Cell import_item(Machine& machine, Cell item, Module& from, Module& into) {
  Interpreter& engine = interpreter(machine);
  const bool renames = is_renaming(machine, item);
  Predicate* definition = &predicate_of_indicator(machine, renames ? arg_of(item, 0) : item, from);
  const Cell name = renames ? arg_of(item, 1) : definition->functor.name();
  if (!name.is_atom()) throw name.is_ref() ? instantiation_error() : type_error(atoms::atom, name);
  const Cell functor = Cell::functor(name, definition->arity());
  if (definition->module->is_library)
    definition = renames ? engine.resolve(machine, *definition) : nullptr;
  if (definition != nullptr) import_as(engine, *definition, into, functor);
  return functor;
}

std::vector<Cell> import_from(Machine& machine, const Source& source, Module& into, Cell which) {
  std::vector<Cell> imported;
  Interpreter& engine = interpreter(machine);
  Module* from = source.module;
  if (from == nullptr) return imported;
  const bool is_except = has_functor(which, machine.symbols.atom("except"), 1);
  std::vector<Cell> others = is_except || which == atoms::true_ ? from->exports : imported;
  Cell items = is_except ? arg_of(which, 0) : which;
  for (std::size_t n = skip_list(items).length; n > 0; --n, items = arg_of(items, 1)) {
    const Cell item = arg_of(items, 0);
    if (has_functor(item, machine.symbols.atom("op"), 3)) continue;
    const bool renames = is_renaming(machine, item);
    if (renames || !is_except) imported.push_back(import_item(machine, item, *from, into));
    std::erase(others,
               predicate_of_indicator(machine, renames ? arg_of(item, 0) : item, *from).functor);
  }
  for (const Cell functor : others) {
    import_as(engine, engine.database.predicate(*from, functor), into, functor);
    imported.push_back(functor);
  }
  for (const auto& [name, op] : source.exported_operators) engine.syntax.set_operator(name, op);
  return imported;
}

Operator checked_operator(Machine& machine, const Syntax& syntax, Cell priority, Cell type,
                          Cell name) {
  if (priority.is_ref() || type.is_ref() || name.is_ref()) throw instantiation_error();
  if (!priority.is(types::integer)) throw type_error(atoms::integer, priority);
  if (!type.is_atom()) throw type_error(atoms::atom, type);
  if (!name.is_atom()) throw type_error(atoms::atom, name);
  if (!priority.is_small() || priority.small_value() < 0 || priority.small_value() > 1200)
    throw domain_error(atoms::operator_priority, priority);
  const auto* found = std::ranges::find(Operator::type_names, machine.symbols.text(type));
  if (found == Operator::type_names.end()) throw domain_error(atoms::operator_specifier, type);
  const Operator op = {static_cast<std::int16_t>(priority.small_value()),
                       static_cast<Operator::Type>(found - Operator::type_names.begin())};

  if (name == atoms::comma) throw permission_error(atoms::modify, atoms::operator_, name);
  const Roles roles = syntax.roles(name);
  const bool is_bad_bar =
      name == atoms::bar && (op.fixity() != Fixity::infix || (op && op.priority <= 1000));
  const bool clashes = op && ((op.fixity() == Fixity::infix && roles.postfix) ||
                              (op.fixity() == Fixity::postfix && roles.infix));
  if (is_bad_bar || clashes || name == atoms::nil || name == atoms::curly)
    throw permission_error(atoms::create, atoms::operator_, name);
  return op;
}

}  // namespace mgu::core
