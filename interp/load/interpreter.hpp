// An engine's whole state: the runtime's, and that of the language above it.
#pragma once

#include <deque>
#include <filesystem>
#include <map>
#include <set>

#include "interp/compile/compiler.hpp"
#include "interp/io/stream_table.hpp"
#include "mgu/diagnostic.hpp"
#include "runtime/machine/machine.hpp"
#include "runtime/term/scoped.hpp"

namespace mgu::core {

class Load;

/// What Prolog code may reach outside the engine.
enum class Capability : std::uint8_t { read_files = 1, write_files = 2, os = 4 };

/// A file or a named text that has been loaded.
struct Source {
  std::uint32_t id = 0;
  std::uint32_t owner = 0;  // itself, or the source that includes it
  std::string name{};       // as messages give it
  std::string path{};       // absolute; empty for a text
  std::filesystem::file_time_type modified{};
  Module* into = nullptr;
  Module* module = nullptr;  // the one that it declares
  std::vector<std::pair<Cell, Operator>> exported_operators{};
  std::set<Predicate*> predicates{};  // to which it gave clauses
  bool is_loaded = false;
  bool is_loading = false;
};

/// Stored terms, by the bits of an atom.
using NamedTerms =
    std::map<std::uint64_t, Block, std::less<>, Charged<std::pair<const std::uint64_t, Block>>>;

/// The built-ins, which are written above this folder.
struct BuiltinTable {
  FindBuiltin find;
  std::vector<const Builtin*> (*all)();
};

class Interpreter : public World {
 public:
  struct Host {
    Callbacks input;
    Callbacks output;
    Callbacks errors;
  };

  Interpreter(std::size_t memory, BuiltinTable table, Host host);
  Interpreter(const Interpreter&) = delete;
  Interpreter& operator=(const Interpreter&) = delete;
  ~Interpreter() override;

  void set_iso(bool strict);
  /// Raises a permission error about `culprit` unless the sandbox allows this.
  void need(Capability capability, Cell culprit);
  /// By its path, or by its name if it is a text. It is made if need be.
  Source& source_for(const std::string& name, const std::string& path);
  void report(const Diagnostic& diagnostic);

  std::unique_ptr<Code> compile(Machine& machine, const Clause& clause) override;
  Predicate* resolve(Machine& machine, Predicate& predicate) override;
  void report_unknown(Machine& machine, const Predicate& predicate) override;

  BuiltinTable builtins;
  Syntax syntax;
  StreamTable streams;
  unsigned capabilities = 0;
  Cell unknown = atoms::error;
  bool debug = false;
  NamedTerms stored_flags{account};  // those that the engine only keeps
  NamedTerms globals{account};       // of nb_setval/2
  std::deque<Source> sources;        // by id
  Load* loading = nullptr;           // the innermost
  std::size_t error_count = 0;       // reported since the engine was made
  std::function<void(const Diagnostic&)> on_diagnostic;
  std::vector<Diagnostic>* diagnostics = nullptr;  // where the host's load gathers them
  Clock::time_point started = Clock::now();

 protected:
  void mark_roots() override;

 private:
  std::unordered_map<std::string, std::uint32_t> source_ids_;
};

inline Interpreter& interpreter(const Machine& machine) {
  return static_cast<Interpreter&>(machine.world);
}

}  // namespace mgu::core
