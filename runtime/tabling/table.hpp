// A table holds the answers of one call, and of every variant of it. An answer is a row with the
// value of each variable in the call.
#pragma once

#include "runtime/tabling/declaration.hpp"
#include "runtime/tabling/row_set.hpp"

namespace mgu::core::tabling {

class Evaluation;
struct TabledPredicate;

struct Table {
  enum class Status : std::uint8_t {
    incomplete,  // its answers are still in the Subgoal of an Evaluation
    complete,
    retired,  // no call can find it, but a query may still be reading it
    unused,
  };

  explicit Table(Account& account) : rows(account) {}

  bool is_live() const { return status <= Status::complete; }
  std::span<const Cell> answer(std::size_t n) const { return {rows.data() + n * width, width}; }

  Buffer<Cell> rows;  // the true answers, then the undefined
  std::uint32_t width = 0;
  std::uint32_t count = 0;
  std::uint32_t true_count = 0;
  std::uint32_t call = 0;  // its row among the owner's calls
  TabledPredicate* owner = nullptr;
  /// Each query makes its own table of a call that another has not finished, so a call may have a
  /// list of them. Those that are not live are in lists too.
  Table* next = nullptr;
  Table* next_to_drop = nullptr;
  const Evaluation* evaluation = nullptr;  // while it is incomplete, and its place there
  std::uint32_t position = 0;
  std::uint32_t serial = 0;  // goes up when it is retired, which voids the edges to it
  Status status = Status::unused;
  /// What it rests on has changed. If it is incomplete, it serves its own query and is then
  /// dropped.
  bool is_outdated = false;
  bool is_being_read = false;
};

/// The tables of one predicate. An incremental dynamic predicate has one of these too, with no
/// table.
struct TabledPredicate {
  /// In a call's row, it stands for an argument that has a mode.
  static constexpr Cell aggregated = Cell::none();

  TabledPredicate(Account& account, Cell module_name, Cell name_and_arity)
      : module(module_name),
        functor(name_and_arity),
        calls(account),
        tables(account),
        callees(account),
        charge(account, sizeof(TabledPredicate) + 32 * functor.arity()) {
    calls.reset(functor.arity(), functor.arity());
  }

  Cell module;
  Cell functor;
  Cell note = Cell::none();  // from which `declaration` was read
  Declaration declaration;
  RowSet calls;
  Buffer<Table*> tables;  // by call; null once it is dropped
  /// The incremental predicates that its tables have called.
  Buffer<const TabledPredicate*> callees;
  const TabledPredicate* shared = nullptr;  // the same predicate in the image
  TabledPredicate* namesake = nullptr;      // in another module
  std::size_t number = 0;
  Charge charge;
};

}  // namespace mgu::core::tabling
