#include "interp/load/files.hpp"

#include "interp/load/loader.hpp"
#include "runtime/platform/joined.hpp"
#include "runtime/term/utf8.hpp"

namespace mgu::core {

namespace fs = std::filesystem;

namespace {

/// With its last slash; empty if the path has none.
std::string_view folder_of(std::string_view path) { return path.substr(0, path.rfind('/') + 1); }

}  // namespace

std::string path_text(const Symbols& symbols, Cell file) {
  constexpr std::size_t longest_path = 32768;  // no system takes more
  const Cell whole = file;
  std::string text;
  for (std::size_t depth = 0;; ++depth) {
    const bool has_folder = has_functor(file, atoms::slash, 2) && depth < 256;
    const Cell name = has_folder ? arg_of(file, 1) : file;
    if (name.is_ref()) throw instantiation_error();
    if (!name.is(types::atom | types::string)) throw domain_error(atoms::source_sink, file);
    if (text.size() + symbols.text(name).size() > longest_path)
      throw existence_error(atoms::source_sink, whole);
    text.insert(0, symbols.text(name));
    if (!has_folder) return text;
    text.insert(0, 1, '/');
    file = arg_of(file, 0);
  }
}

std::string in_working_folder(Interpreter& engine, std::string_view name) {
  const auto* folder = engine.runtime().find_extension<WorkingFolder>();
  const bool is_relative = !name.empty() && !name.starts_with('/');
  std::string path = folder != nullptr && is_relative ? folder->path : "";
  return path.append(name);
}

Source* find_source(Interpreter& engine, std::string_view name) {
  if (name.find('\0') != std::string_view::npos) return nullptr;
  // Beside the source that is loading, by its name and by its path, and then where the process is.
  std::array<std::string_view, 3> folders;
  if (engine.loading() != nullptr && !engine.loading()->reading().path.empty() &&
      !name.starts_with('/')) {
    const Source& beside = engine.loading()->reading();
    folders = {folder_of(beside.name), folder_of(beside.path), ""};
  }
  const std::string_view first = fs::path(name).has_extension() ? "" : ".pl";
  std::error_code ignored;
  // A folder comes last, only so that the error can say what it is.
  for (const bool wants_folder : {false, true}) {
    for (const std::string_view folder : folders) {
      for (const std::string_view extension :
           std::array<std::string_view, 4>{first, "", ".pl", ".prolog"}) {
        const fs::path path = in_working_folder(engine, joined({folder, name, extension}));
        if (!fs::exists(path, ignored) || fs::is_directory(path, ignored) != wants_folder) continue;
        const fs::path real = fs::is_regular_file(path, ignored) ? fs::canonical(path, ignored)
                                                                 : fs::absolute(path, ignored);
        return &engine.program().sources.find_or_add(path.lexically_normal().native(),
                                                     real.native());
      }
    }
  }
  return nullptr;
}

Source& need_source(Interpreter& engine, Cell file) {
  const std::string name = path_text(engine.symbols(), file);
  engine.need(Capability::read_files, file);
  Source* source = find_source(engine, name);
  if (source == nullptr) throw existence_error(atoms::source_sink, file);
  return *source;
}

Decoded read_source(Interpreter& engine, Heap& heap, Source& source, Text& text) {
  const Cell name = heap.symbols.atom(utf8::repaired(source.name));
  const auto refusal = [&](std::string_view kind) {
    return permission_error(heap.symbols.atom("load"), heap.symbols.atom(kind), name);
  };
  std::error_code unknown;
  if (fs::is_directory(source.path, unknown)) throw refusal("folder");
  source.modified = fs::last_write_time(source.path, unknown);
  if (const std::uintmax_t size = fs::file_size(source.path, unknown); !unknown) text.reserve(size);
  const auto device = open_file(heap, source.path, name, Stream::Access::read,
                                [&] { engine.runtime().check_budgets(); });
  for (std::size_t size = Text::npos; size != text.size();) {
    size = text.size();
    device->read(text);
  }
  const Decoded decoded = decode_source(text);
  if (decoded.encoding == Encoding::binary) throw refusal("binary_file");
  return decoded;
}

}  // namespace mgu::core
