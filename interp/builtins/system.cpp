// The clock, the environment and the file system. The sandbox is checked here, where it is used.
#include <cstdlib>
#include <thread>

#include "interp/builtins/arguments.hpp"

namespace mgu::core {
namespace {

namespace fs = std::filesystem;
using Seconds = std::chrono::duration<double>;

bool get_time(Machine& m, Cell stamp) {
  return m.unify(
      stamp,
      make_float(m.symbols, Seconds(std::chrono::system_clock::now().time_since_epoch()).count()));
}

/// Processor seconds, seconds since the engine started, inferences, and bytes in use.
bool usage(Machine& m, Cell cpu, Cell wall, Cell inferences, Cell memory) {
  return m.unify(cpu, make_float(m.symbols, thread_cpu_time())) &&
         m.unify(wall,
                 make_float(m.symbols, Seconds(Clock::now() - interpreter(m).started).count())) &&
         m.unify(inferences, Cell::small(m.world.inferences())) &&
         m.unify(memory, Cell::small(m.account.used()));
}

bool sleep(Machine& m, Cell time) {
  need(types::number, atoms::number, time);
  const double seconds = time.is(types::real) ? float_value(m.symbols, time)
                                              : static_cast<double>(need_integer(m, time));
  const Clock::time_point start = Clock::now();
  // Waiting costs inferences too, so that a limit on those alone still ends it.
  for (Seconds left(seconds); left.count() > 0 && Clock::now() < m.alarm();
       left = Seconds(seconds) - (Clock::now() - start)) {
    std::this_thread::sleep_for(std::min(left, Seconds(0.005)));
    m.request_poll();
    m.spend(std::size_t{1} << 20U);
  }
  return true;
}

bool garbage_collect(Machine& m) {
  m.collect_at = m.base();
  m.request_poll();
  return true;
}

std::string need_path(Machine& m, Cell file, Capability capability) {
  const std::string path(need_text(m, file).view());
  interpreter(m).need(capability, file);
  if (path.find('\0') != std::string::npos) throw domain_error(atoms::source_sink, file);
  return path;
}

bool get_environment(Machine& m, Cell name, Cell value) {
  const char* found = std::getenv(need_path(m, name, Capability::os).c_str());
  return found != nullptr && m.unify(value, atom_from_bytes(m, found));
}

template <bool Folder>
bool exists(Machine& m, Cell file) {
  std::error_code ignored;
  const fs::file_status status = fs::status(need_path(m, file, Capability::read_files), ignored);
  return fs::exists(status) && fs::is_directory(status) == Folder;
}

bool delete_file(Machine& m, Cell file) {
  std::error_code error;
  if (fs::remove(need_path(m, file, Capability::write_files), error)) return true;
  throw error ? permission_error(m.symbols.atom("delete"), atoms::source_sink, file)
              : existence_error(atoms::source_sink, file);
}

bool absolute_file_name(Machine& m, Cell file, Cell absolute) {
  std::error_code ignored;
  const fs::path path =
      fs::absolute(need_path(m, file, Capability::read_files), ignored).lexically_normal();
  return m.unify(absolute, atom_from_bytes(m, path.string()));
}

constexpr std::array table = {
    simple<get_time>("get_time"),
    simple<usage>("$usage"),
    control<sleep>("sleep"),
    control<garbage_collect>("garbage_collect"),
    simple<get_environment>("getenv"),
    simple<exists<false>>("exists_file"),
    simple<exists<true>>("exists_directory"),
    simple<delete_file>("delete_file"),
    simple<absolute_file_name>("absolute_file_name"),
};

}  // namespace

Builtins system_builtins() { return table; }

}  // namespace mgu::core
