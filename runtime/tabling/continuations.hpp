// Takes the rest of a computation off a machine, to run it later as often as need be.
//
// No variable lives in an environment, and liveness says which slots the code to come will read. So
// a continuation is only a row of terms: for each environment, where it resumes and its live slots.
// Whoever keeps that row may store it as any other terms, and the collector never sees it.
//
// A slot may also hold a level, the address of a choice point that a cut will go back to. That
// choice point is long gone when the continuation runs, so one that only fails stands in for it.
// The choice point of a catch/3 is copied in the same way, and so still catches.
#pragma once

#include "runtime/machine/machine.hpp"

namespace mgu::core {

class Continuations {
 public:
  enum class Capture : std::uint8_t {
    plain,
    /// It has stand-ins. A cut uses them up, so it must be reinstated anew for each run.
    with_choice_points,
    /// Refused: it is the condition of a negation or an if-then-else, whose other branch would run.
    in_condition,
    /// Refused: it holds a resource, as inside findall/3, or is a goal that interrupts a clause.
    in_built_in,
  };

  explicit Continuations(Account& account);

  /// What will run when the predicate that is being called succeeds.
  static const Word* current(const Machine& machine) { return machine.registers_.continuation; }

  /// Appends the environments up to the first that resumes at `delimiter`, and that one too. No cut
  /// among them may reach below `base`.
  Capture capture(Machine& machine, const Word* delimiter, const ChoicePoint& base, Cells& row);
  /// Pushes what capture() gave, or a copy, so that it runs when the foreign code returns.
  static void reinstate(Machine& machine, std::span<const Cell> row);

  /// The addresses in code that its rows rely on.
  std::span<const Cell> code() const { return addresses_; }
  /// No row may be reinstated after this.
  void clear();

 private:
  /// What a clause will do with one of its slots.
  enum class Use : std::uint8_t { term, cut, commit, cut_and_fail };
  struct Slot {
    std::uint16_t number;
    Use use;
  };
  /// All that the environments which resume at one address have in common.
  struct Frame {
    const Word* resume;
    std::size_t size;
    bool ends_in_foreign;
    Buffer<Slot> slots;
  };
  struct Active {
    Environment* environment;
    const Frame* frame;
  };

  const Frame& frame_at(Runtime& runtime, const Word* resume);
  Capture append_with_choice_points(Machine& machine, const ChoicePoint& base, Cells& row) const;
  static void append(const Active& active, Cells& row);

  CellMap<const Frame*> by_address_;
  Buffer<std::unique_ptr<Frame>> frames_;
  Buffer<Cell> addresses_;
  WorkTable<Active> active_;  // of the capture that is under way, the innermost first
};

}  // namespace mgu::core
