// The environment and the file system. The sandbox is checked here, where it is used, and a
// relative name is taken from the engine's own working folder. lib/library/filesex.pl builds on
// these.
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <random>

#include "interp/builtins/arguments.hpp"
#include "interp/load/files.hpp"

namespace mgu::core {
namespace {

namespace fs = std::filesystem;
using enum Capability;

/// Text to pass to the system.
std::string need_c_string(Call call, Cell term, Capability capability) {
  const TextArgument text = need_text(call, term);
  call.engine().need(capability, term);
  const std::string copy(text.view());
  if (copy.find('\0') != std::string::npos) throw domain_error(atoms::source_sink, term);
  return copy;
}

std::string need_path(Call call, Cell file, Capability capability) {
  return in_working_folder(call.engine(), need_c_string(call, file, capability));
}

/// Raises for what the system refused, unless `code` is 0. `kind` is "file" or "directory".
bool check(Call call, int code, std::string_view action, std::string_view kind, Cell file) {
  if (code == 0) return true;
  const bool is_missing = code == ENOENT || code == ENOTDIR;
  Fault fault = is_missing ? existence_error(call.atom(kind), file)
                           : permission_error(call.atom(action), call.atom(kind), file);
  fault.system_code = code;
  throw fault;
}

/// The cause of failure of a POSIX call that has just returned this, or 0.
int cause(int result) { return result < 0 ? errno : 0; }

bool get_environment(Call call, Cell name, Cell value) {
  const char* found = std::getenv(need_c_string(call, name, os).c_str());
  return found != nullptr && call.unify(value, atom_from_bytes(call, found));
}

// ---- Looking

template <bool Folder>
bool exists(Call call, Cell file) {
  std::error_code ignored;
  const fs::file_status status = fs::status(need_path(call, file, read_files), ignored);
  return fs::exists(status) && fs::is_directory(status) == Folder;
}

bool absolute_file_name(Call call, Cell file, Cell absolute) {
  std::error_code ignored;
  const std::string written = need_path(call, file, read_files);
  fs::path path = fs::absolute(written, ignored).lexically_normal();
  if (!path.has_filename() && !written.ends_with('/')) path = path.parent_path();
  return call.unify(absolute, atom_from_bytes(call, path.native()));
}

/// status(Size, Mode, Device-Inode, Modified, Accessed, Changed).
bool file_status(Call call, Cell file, Cell result) {
  struct stat status{};
  check(call, cause(stat(need_path(call, file, read_files).c_str(), &status)), "access", "file",
        file);
  const auto integer = [&](auto n) {
    return make_integer(call.symbols(), static_cast<std::int64_t>(n));
  };
  const auto stamp = [&](timespec time) {
    return make_float(call.symbols(),
                      static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) / 1e9);
  };
  const Cell identity = call.make(atoms::minus, {integer(status.st_dev), integer(status.st_ino)});
  return call.unify(
      result, call.make(call.atom("status"),
                        {integer(status.st_size), integer(status.st_mode & 07777U), identity,
                         stamp(status.st_mtim), stamp(status.st_atim), stamp(status.st_ctim)}));
}

/// `rights` is a sum of 4 to read, 2 to write and 1 to execute.
bool has_access(Call call, Cell file, Cell rights) {
  const auto wanted = static_cast<int>(need_natural(call, rights) & 7U);
  if ((wanted & W_OK) != 0) call.engine().need(write_files, file);
  return access(need_path(call, file, read_files).c_str(), wanted) == 0;
}

/// The names in a folder, in no order, and without `.` and `..`.
bool list_folder(Call call, Cell folder, Cell list) {
  std::error_code error;
  Cells names = call.cells();
  for (fs::directory_iterator next(need_path(call, folder, read_files), error), end;
       !error && next != end; next.increment(error)) {
    names.push_back(atom_from_bytes(call, next->path().filename().native()));
    call.spend(1024);
  }
  return check(call, error.value(), "read", "file", folder) &&
         call.unify(list, call.make_list(names));
}

/// What a symbolic link says. It fails for anything else.
bool link_text(Call call, Cell file, Cell text) {
  std::error_code error;
  const fs::path target = fs::read_symlink(need_path(call, file, read_files), error);
  return !error && call.unify(text, atom_from_bytes(call, target.native()));
}

// ---- Changing

bool set_working_folder(Call call, Cell folder) {
  std::error_code error;
  const fs::path path = fs::canonical(need_path(call, folder, read_files), error) / "";
  check(call, error ? error.value() : cause(access(path.c_str(), X_OK)), "enter", "directory",
        folder);
  auto* known = call.runtime().find_extension<WorkingFolder>();
  (known != nullptr ? *known : call.runtime().add_extension(std::make_unique<WorkingFolder>()))
      .path = path.native();
  return true;
}

bool delete_file(Call call, Cell file) {
  std::error_code error;
  if (fs::remove(need_path(call, file, write_files), error)) return true;
  throw error ? permission_error(call.atom("delete"), atoms::source_sink, file)
              : existence_error(atoms::source_sink, file);
}

bool make_directory(Call call, Cell folder) {
  const int code = cause(mkdir(need_path(call, folder, write_files).c_str(), 0777));
  return check(call, code, "create", "directory", folder);
}

bool delete_directory(Call call, Cell folder) {
  const int code = cause(rmdir(need_path(call, folder, write_files).c_str()));
  return check(call, code, "delete", "directory", folder);
}

bool rename_file(Call call, Cell from, Cell to) {
  const std::string old_path = need_path(call, from, write_files);
  const int code = cause(rename(old_path.c_str(), need_path(call, to, write_files).c_str()));
  const bool lacks_folder = code == ENOENT && access(old_path.c_str(), F_OK) == 0;
  return check(call, code, "rename", "file", lacks_folder ? to : from);
}

bool link_file(Call call, Cell target, Cell name, Cell kind) {
  const std::string path = need_path(call, name, write_files);
  const std::string_view how = call.text(need_atom(kind));
  if (how != "hard" && how != "symbolic") throw domain_error(call.atom("link_type"), kind);
  // A symbolic link's text is relative to the link, so it stays as it was written.
  const int code = cause(
      how == "hard" ? link(need_path(call, target, write_files).c_str(), path.c_str())
                    : symlink(need_c_string(call, target, write_files).c_str(), path.c_str()));
  return check(call, code, "link", "file", code == ENOENT && how == "hard" ? target : name);
}

bool set_mode(Call call, Cell file, Cell mode) {
  const auto bits = static_cast<mode_t>(need_natural(call, mode) & 07777U);
  const int code = cause(chmod(need_path(call, file, write_files).c_str(), bits));
  return check(call, code, "modify", "file", file);
}

/// Each is microseconds since 1970, or unbound to stay as it is.
bool set_times(Call call, Cell file, Cell accessed, Cell modified) {
  const auto time_of = [&](Cell stamp) {
    if (stamp.is_ref()) return timespec{.tv_sec = 0, .tv_nsec = UTIME_OMIT};
    const auto micro = static_cast<std::int64_t>(need_natural(call, stamp));
    return timespec{.tv_sec = micro / 1'000'000, .tv_nsec = micro % 1'000'000 * 1000};
  };
  const std::array times = {time_of(accessed), time_of(modified)};
  const int code =
      cause(utimensat(AT_FDCWD, need_path(call, file, write_files).c_str(), times.data(), 0));
  return check(call, code, "modify", "file", file);
}

// ---- Temporary files

/// The names that tmp_file/2 has given. Their files go when the engine ends or is reset.
class TemporaryFiles final : public Extension {
 public:
  explicit TemporaryFiles(Account& account) : paths(account) {}
  ~TemporaryFiles() override { reset(); }

  void reset() override {
    for (const Text& path : paths) unlink(path.c_str());
    paths.clear();
  }

  Buffer<Text> paths;
};

/// A name that no one can foresee, which ends in `suffix`. If `creates`, so is an empty file that
/// only this user may read.
bool temporary_file(Call call, Cell suffix, Cell creates, Cell result) {
  const std::string ending = need_c_string(call, suffix, write_files);
  if (ending.find('/') != std::string::npos) throw domain_error(call.atom("file_name"), suffix);
  std::error_code error;
  const fs::path folder = fs::temp_directory_path(error);
  check(call, error.value(), "access", "directory", call.atom("TMPDIR"));
  std::random_device entropy;
  const std::uint64_t number = std::uint64_t{entropy()} << 32U | entropy();
  const fs::path path = fs::absolute(folder, error) / ("mgu_" + std::to_string(number) + ending);
  const Cell name = atom_from_bytes(call, path.native());
  auto* files = call.runtime().find_extension<TemporaryFiles>();
  if (files == nullptr)
    files = &call.runtime().add_extension(std::make_unique<TemporaryFiles>(call.account()));
  files->paths.emplace_back(path.native(), call.account());
  call.spend(std::size_t{1} << 16U);
  if (creates == atoms::true_) {
    const int descriptor = open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    check(call, cause(descriptor), "create", "file", name);
    close(descriptor);
  }
  return call.unify(result, name);
}

constexpr std::array table = {
    builtin<get_environment>("getenv"),
    builtin<exists<false>>("exists_file"),
    builtin<exists<true>>("exists_directory"),
    builtin<absolute_file_name>("absolute_file_name"),
    builtin<file_status>("$file_status"),
    builtin<has_access>("$has_access"),
    builtin<list_folder>("$list_folder"),
    builtin<link_text>("$link_text"),
    builtin<set_working_folder>("$set_working_folder"),
    builtin<delete_file>("delete_file"),
    builtin<make_directory>("make_directory"),
    builtin<delete_directory>("delete_directory"),
    builtin<rename_file>("rename_file"),
    builtin<link_file>("link_file"),
    builtin<set_mode>("$set_file_mode"),
    builtin<set_times>("$set_file_times"),
    builtin<temporary_file>("$temporary_file"),
};

}  // namespace

Builtins system_builtins() { return table; }

}  // namespace mgu::core
