// What the suites of the components stand on: a store alone, or an engine with its insides open.
#pragma once

#include <iosfwd>

#include "interp/load/interpreter.hpp"
#include "interp/syntax/reader.hpp"
#include "interp/syntax/writer.hpp"

namespace mgu::core {

/// Lets BOOST_TEST compare cells.
std::ostream& boost_test_print_type(std::ostream& out, Cell cell);

}  // namespace mgu::core

namespace mgu::test {

/// Reads terms into a store, and writes them.
class TermText {
 public:
  TermText(core::Store& on, core::Syntax& syntax) : store(on), heap(on.heap), table(syntax) {}

  core::Cell term(std::string_view text);
  /// The two arguments of a term such as `f(X) = f(a)`.
  std::pair<core::Cell, core::Cell> sides(std::string_view text);
  /// A variable of the last term that was read, not dereferenced.
  core::Cell var(std::string_view name) const;
  /// A new variable with the marker that says that no compound contains it.
  core::Cell standalone_var();
  /// `f(T, T)` nested so many times over `leaf`: small as a graph, and exponential as a tree.
  core::Cell doubled(core::Cell leaf, std::size_t times);

  std::string written(core::Cell cell, const core::WriteOptions& options);
  /// As writeq/1, with the variables named A, B and so on, or `_` if they occur once.
  std::string text_of(core::Cell cell);

  core::Store& store;
  core::Heap& heap;
  core::Syntax& table;

 private:
  std::vector<core::NamedVariable> variables_;
};

namespace fixture {

// These are bases only so that they are made before the TermText that refers to them.
struct StoreOwner {
  core::Account account{SIZE_MAX};
  core::Symbols symbols{account};
  core::Store own_store{symbols, account, std::size_t{1} << 22U};
  core::Syntax own_table{symbols, account};
};

struct EngineOwner {
  EngineOwner();

  core::Interpreter engine;
  core::Lease lease = engine.runtime().lease();
};

}  // namespace fixture

/// A heap and a trail, with no machine and no cap on memory.
struct BareStore : fixture::StoreOwner, TermText {
  BareStore() : TermText(own_store, own_table) {}
};

/// The core with no part, and a machine that has not started. Terms are read onto its heap.
struct BareEngine : fixture::EngineOwner, TermText {
  BareEngine() : TermText(lease->store(), engine.program().syntax) {}

  /// Adds a clause at the end of its predicate, which is static unless it was declared dynamic.
  core::Clause& add(core::Cell clause);
  core::Clause& add(std::string_view clause) { return add(term(clause)); }
  core::Predicate& predicate(std::string_view name, std::size_t arity);

  /// Runs a goal on another machine. It gives `shown` at each answer, with spaces between, and ends
  /// with `fail` if a choice point was left after the last, or with `raises` and the ball.
  std::string run(core::Cell goal, core::Cell shown);
  /// The same, which shows the goal's last argument.
  std::string run(std::string_view goal);

  core::Symbols& symbols = engine.symbols();
  core::Machine& machine = *lease;
};

}  // namespace mgu::test
