// The environment and the file system. The sandbox is checked here, where it is used.
#include <cstdlib>

#include "interp/builtins/arguments.hpp"

namespace mgu::core {
namespace {

namespace fs = std::filesystem;

std::string need_path(Call call, Cell file, Capability capability) {
  const TextArgument text = need_text(call, file);
  call.engine().need(capability, file);
  const std::string path(text.view());
  if (path.find('\0') != std::string::npos) throw domain_error(atoms::source_sink, file);
  return path;
}

bool get_environment(Call call, Cell name, Cell value) {
  const char* found = std::getenv(need_path(call, name, Capability::os).c_str());
  return found != nullptr && call.unify(value, atom_from_bytes(call, found));
}

template <bool Folder>
bool exists(Call call, Cell file) {
  std::error_code ignored;
  const fs::file_status status = fs::status(need_path(call, file, Capability::read_files), ignored);
  return fs::exists(status) && fs::is_directory(status) == Folder;
}

bool delete_file(Call call, Cell file) {
  std::error_code error;
  if (fs::remove(need_path(call, file, Capability::write_files), error)) return true;
  throw error ? permission_error(call.atom("delete"), atoms::source_sink, file)
              : existence_error(atoms::source_sink, file);
}

bool absolute_file_name(Call call, Cell file, Cell absolute) {
  std::error_code ignored;
  const fs::path path =
      fs::absolute(need_path(call, file, Capability::read_files), ignored).lexically_normal();
  return call.unify(absolute, atom_from_bytes(call, path.string()));
}

constexpr std::array table = {
    builtin<get_environment>("getenv"),
    builtin<exists<false>>("exists_file"),
    builtin<exists<true>>("exists_directory"),
    builtin<delete_file>("delete_file"),
    builtin<absolute_file_name>("absolute_file_name"),
};

}  // namespace

Builtins system_builtins() { return table; }

}  // namespace mgu::core
