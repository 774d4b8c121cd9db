// A part is a value: some built-ins and some Prolog files, which a host may leave out. The core is
// described in the same way, and knows the others only as they are given to it. So the linker drops
// whatever a host does not name.
//
// A part that keeps state for each engine does so in an Extension (runtime/machine/extension.hpp).
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "interp/load/library_hooks.hpp"

namespace mgu::core {

class Heap;
struct Program;
class Runtime;

/// The table that ends one file of built-ins.
using Builtins = std::span<const Builtin>;

/// A file of lib/, which the build has put in the binary as text. It is loaded on first use, into a
/// module of its own whose name starts with `$`.
struct PrologFile {
  std::string_view name;
  std::string_view exports;  // " append/3 member/2 "
  std::string_view text;
};
using PrologFiles = std::span<const PrologFile>;

struct Part {
  std::span<Builtins (*const)()> builtins;
  PrologFiles (*files)();
  /// Libraries of other systems that use_module/1 should accept, as this part has their predicates.
  std::string_view other_libraries{};  // " dif when "
  /// The part that this one calls.
  const Part& (*needs)() = nullptr;
  /// Readies an engine, which may have an image, or says that the part cannot work here. It may be
  /// called again.
  bool (*start)(Runtime& engine, Runtime* image) = nullptr;
  /// If it has one, programs see the part's predicates only once use_module/1 has named this file.
  /// That also declares the operators which the file exports.
  std::string_view entry{};
  /// A body for the compiler to put in the place of a call of one of its predicates, or none(). The
  /// goal's variables are markers, and the body may have new ones that are not. A goal after
  /// `system:` is left as it is, so the body may fall back on the call that it replaces.
  Cell (*in_line)(Heap&, Cell goal) = nullptr;
  const LibraryHooks* hooks = nullptr;
  /// Whether a query that a person typed should be run by hooks::traced_query.
  bool (*traces)(const Program& program, Cell goal) = nullptr;
};

struct Indicator {
  std::string_view name;
  std::size_t arity;
};

/// The parts that one program has, the core first.
class Parts {
 public:
  explicit Parts(const Part& core) : parts_{&core} {}

  /// Adds a part, and those that it needs, unless they are there.
  void use(const Part& part);
  /// Starts each of them.
  void start(Runtime& engine, Runtime* image) const;

  std::span<const Part* const> all() const { return parts_; }
  const Builtin* find_builtin(Indicator wanted) const;
  /// The file that exports a predicate, or null.
  const PrologFile* find_file(Indicator wanted) const;
  /// The `entry` of the part that has a file, which may be null.
  std::string_view entry_of(const PrologFile* file) const;
  bool defines(Indicator wanted) const {
    return find_builtin(wanted) != nullptr || find_file(wanted) != nullptr;
  }
  /// Whether library(Name) asks for nothing that is not there already.
  bool has_library(std::string_view name) const;
  /// The file of that name, or null.
  const PrologFile* find_library(std::string_view name) const;
  /// Null if no part has one.
  const LibraryHooks* library_hooks() const;
  /// Every export, and then every built-in.
  std::vector<Indicator> predicates() const;

 private:
  std::vector<const Part*> parts_;
};

/// The name of the part that has a predicate, whether or not it is linked; or empty.
std::string_view part_with(Indicator predicate);
std::string_view part_with_library(std::string_view name);

/// What those two go by, which the build writes: a line for each part, with its name, a space, and
/// a hash of each `name/arity`, `name/*` or `library(name)` that it has. The names would be too
/// long.
std::string_view part_index();

}  // namespace mgu::core
