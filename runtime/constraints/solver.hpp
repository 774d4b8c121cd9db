// The solver for constraints over integers: variables, propagators, and the queue that joins them.
//
// A constraint is a propagator, which removes from its variables' domains the values that cannot be
// part of a solution. Each change wakes the propagators that watch for it, until none has more to
// do. A propagator may leave values that are in no solution, but once its variables are all fixed
// it must fail unless the constraint holds.
//
// All lasting state is in sealed records on the heap (runtime/unify/attributes.hpp), changed with
// Store::assign(). So backtracking, the collector, the memory cap and copy_term/2 need to know
// nothing of it. A Solver holds only the queue, and lives for one call of a built-in.
#pragma once

#include "runtime/arith/arithmetic.hpp"
#include "runtime/constraints/integer.hpp"
#include "runtime/unify/attributes.hpp"

namespace mgu::core::fd {

class Solver;

struct Range {
  Int low;
  Int high;
};
/// A set, if they are in order, and none is empty or touches the next.
using Ranges = WorkTable<Range>;

/// Makes a set of any ranges.
void normalise(Ranges& ranges);

/// What a propagator waits for. Each happens whenever the one before it does.
enum class Event : std::uint8_t { fixed, bounds, domain };

/// A variable's record. A constant has one too, with only the first four fields.
///
/// A domain is its two bounds, which are members or infinite, and `holes`, which is one of these:
///
///   []          it has none
///   an integer  bit n is set if min + n is a member; the bounds are small, and under 60 apart
///   a compound  the first and last number of each gap, in order; some may be outside the bounds
class Var {
 public:
  enum Field : std::uint8_t { others, low, high, holes, variable, watchers, fields = watchers + 3 };
  static constexpr std::int64_t most_bits = 60;

  Var(Solver& solver, Cell record) : solver_(&solver), cells_(record.address(Tag::structure) + 1) {}

  Cell record() const { return Cell::structure(cells_ - 1); }
  Cell& operator[](std::size_t field) const { return cells_[field]; }
  Cell& watchers_of(Event event) const {
    return cells_[watchers + static_cast<std::size_t>(event)];
  }
  bool operator==(const Var&) const = default;

  // ---- Reading the domain

  Int min() const;
  Int max() const;
  Range bounds() const { return {min(), max()}; }
  bool is_fixed() const { return cells_[low] == cells_[high]; }
  bool is(int value) const { return is_fixed() && cells_[low] == Cell::small(value); }
  bool is_finite() const { return !cells_[low].is_atom() && !cells_[high].is_atom(); }
  bool has_holes() const { return cells_[holes] != atoms::nil; }
  /// Whether bits() can stand for it.
  bool is_narrow() const {
    return Cell::both_small(cells_[low], cells_[high]) && span() < most_bits;
  }
  std::uint64_t bits() const {
    if (cells_[holes].is_small()) return static_cast<std::uint64_t>(cells_[holes].small_value());
    return has_holes() ? bits_between_gaps() : (std::uint64_t{2} << span()) - 1;
  }
  bool contains(Int value) const;
  Int size() const;
  /// The nearest member from a value that is within the bounds.
  Int next_from(Int value) const;
  Int previous_from(Int value) const;
  /// Appends them.
  void list_ranges(Ranges& ranges) const;
  Ranges ranges() const;

  // ---- Narrowing it. Each returns false if nothing would be left.

  bool at_least(Int value) const { return value <= min() || raise_min(value); }
  bool at_most(Int value) const { return value >= max() || lower_max(value); }
  bool within(Range range) const { return at_least(range.low) && at_most(range.high); }
  bool fix(Int value) const;
  bool remove(Int value) const { return !contains(value) || remove_member(value); }
  bool keep(const Ranges& set) const;
  /// For a narrow domain.
  bool keep_bits(std::uint64_t mask) const;

 private:
  std::int64_t span() const { return cells_[high].small_value() - cells_[low].small_value(); }
  std::uint64_t bits_between_gaps() const;
  /// The first gap that does not end before a value.
  std::span<const Cell> gaps_from(Int value) const;
  bool raise_min(Int value) const;
  bool lower_max(Int value) const;
  bool remove_member(Int value) const;
  void change(Cell new_low, Cell new_high, Cell new_holes) const;

  Solver* solver_;
  Cell* cells_;
};

/// propagators.hpp gives the arguments of each. The costly ones, from `matching` on, run only when
/// no other is waiting.
enum class Kind : std::uint8_t {
  retired,
  differ,
  linear,
  small_linear,
  function,
  connective,
  member,
  exclude,
  all_different,
  element,
  table,
  matching,
  cardinality,
  circuit,
  cumulative,
};

/// A propagator's record: its kind, its link in the queue, and then its arguments.
class Propagator {
 public:
  static constexpr std::size_t header = 2;
  /// The link of one that is not in the queue.
  static constexpr Cell idle = atoms::nil;

  Propagator(Solver& solver, Cell record)
      : solver_(solver), cells_(record.address(Tag::structure) + 1) {}

  Solver& solver() const { return solver_; }
  Cell record() const { return Cell::structure(cells_ - 1); }
  Kind kind() const { return static_cast<Kind>(cells_[0].small_value()); }
  /// It is never trailed, since the queue is empty whenever the machine runs.
  Cell& link() const { return cells_[1]; }

  std::size_t size() const { return cells_[-1].arity() - header; }
  Cell& operator[](std::size_t n) const { return cells_[header + n]; }
  Var var(std::size_t n) const { return {solver_, (*this)[n]}; }
  Int number(std::size_t n) const;
  std::size_t count(std::size_t n) const {
    return static_cast<std::size_t>((*this)[n].small_value());
  }

  void set(std::size_t n, Cell value) const;
  void become(Kind kind) const;
  /// Call it when the constraint holds for all the values that are left. It returns true.
  bool retire() const {
    become(Kind::retired);
    return true;
  }
  void watch(Var var, Event event) const;

 private:
  Solver& solver_;
  Cell* cells_;
};

class Solver {
 public:
  Solver(Store& on, Arithmetic& evaluator) : store(on), heap(on.heap), arithmetic(evaluator) {}
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;
  ~Solver();

  Int number(Cell cell) const { return {heap, cell}; }
  Int number(std::int64_t small) const { return number(Cell::small(small)); }
  Range everything() const { return {number(Int::inf), number(Int::sup)}; }

  // ---- Variables

  static bool has_record(Cell term) {
    return term.is_ref() && Heap::is_attributed(term) && is_sealed(Heap::attributes(term));
  }
  /// The record of an integer or a variable, made if need be. Any other term raises.
  Var var_of(Cell term) {
    term = deref(term);
    return has_record(term) ? Var(*this, Heap::attributes(term)) : new_record(term);
  }
  Var new_var() { return new_record(store.new_attributed(atoms::nil)); }
  /// A record with a domain and no variable. It must never be narrowed.
  Var constant(Int low, Int high, Cell holes = atoms::nil);
  /// Unification has bound the variable of a record, to an integer or to another variable.
  bool note_binding(Var var, Cell value);

  // ---- Propagation

  /// A new propagator, in the queue. The caller has it watch its variables.
  Propagator post(Kind kind, std::span<const Cell> args);
  Propagator post(Kind kind, std::initializer_list<Cell> args) {
    return post(kind, std::span(args));
  }
  void schedule(Propagator propagator);
  /// Called by Var.
  void note_change(Var var, Event event);

  enum class Result : std::uint8_t { fixed_point, failure, unfinished };
  /// Runs propagators for one slice of work. A built-in can neither pause nor collect garbage, so
  /// when the slice is spent, it must suspend() and let the machine poll.
  Result propagate();
  /// Takes the queue out as a term, with the goals that bindings have woken: they must not see the
  /// domains halfway.
  Cell suspend();
  void resume(Cell suspended);

  /// Counts work, in steps of about a cell. It throws if the query must stop.
  void spend(std::size_t steps) {
    if ((unpaid_ += steps) >= steps_in_a_payment) pay();
  }

  Store& store;
  Heap& heap;
  Arithmetic& arithmetic;

 private:
  static constexpr std::size_t steps_in_a_payment = 1024;
  static constexpr std::size_t steps_in_a_slice = std::size_t{1} << 17U;

  struct Queue {
    Cell first = Cell::none();
    Cell last = Cell::none();
  };

  Var new_record(Cell term);
  bool merge(Var from, Var into);
  void enqueue(Propagator propagator);
  void wake(Cell watchers);
  /// The next propagator, or none(). It is still marked as queued.
  Cell take();
  void pay();

  std::array<Queue, 2> queues_;  // the cheap, and the costly
  Cell running_ = Cell::none();
  std::size_t unpaid_ = 0;
  std::size_t paid_ = 0;
  /// X #> Y, Y #> X could raise two bounds for ever. So changes to the bounds of infinite domains
  /// wake propagators only while this lasts.
  std::int64_t patience_ = 500;
  Trail::Mark trail_at_start_ = store.trail.top;
};

inline Int Var::min() const { return solver_->number(cells_[low]); }
inline Int Var::max() const { return solver_->number(cells_[high]); }

inline bool Var::contains(Int value) const {
  if (value < min() || value > max()) return false;
  if (cells_[holes].is_small())
    return (bits() >> (value.small() - cells_[low].small_value()) & 1U) != 0;
  return !has_holes() || next_from(value) == value;
}

inline Int Propagator::number(std::size_t n) const { return solver_.number((*this)[n]); }

inline void Propagator::set(std::size_t n, Cell value) const {
  solver_.store.trail.record_assignment((*this)[n]);
  (*this)[n] = value;
}

inline void Propagator::become(Kind kind) const {
  solver_.store.trail.record_assignment(cells_[0]);
  cells_[0] = Cell::small(kind);
}

}  // namespace mgu::core::fd
