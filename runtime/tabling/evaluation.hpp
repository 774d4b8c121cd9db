// The tables that one query has begun and not finished, and the work that is left for them. This is
// the bookkeeping of SLG resolution with local scheduling. tabled_calls.cpp does the running.
//
// The first call of a variant is its generator, and runs its clauses. A call that meets an
// incomplete table becomes a consumer: what follows it is saved, to be run on each answer.
//
// Incomplete tables are on the completion stack, in the order of their calls. A generator notes the
// oldest of them that its work has consumed. If that is none older than its own, it leads a
// component: it runs the consumers until no new answer comes, and all the tables from its own up
// are then complete. Otherwise it hands its work to the generator that called it. So no answer
// leaves a component before all are known.
//
// All that is made under a generator belongs to tables from its own up. So consumers and rules are
// stacks too, and completing or discarding a component only cuts them back.
#pragma once

#include "runtime/machine/machine.hpp"
#include "runtime/tabling/pending_answers.hpp"
#include "runtime/tabling/table_space.hpp"

namespace mgu::core::tabling {

constexpr std::uint32_t nobody = UINT32_MAX;

/// An incomplete table.
struct Subgoal {
  explicit Subgoal(Account& account)
      : answers(account),
        changes(account),
        last_change(account),
        is_conditional(account),
        charge(account, sizeof(Subgoal)) {}

  bool is_true(std::size_t row) const {
    return row >= is_conditional.size() || is_conditional[row] == 0;
  }
  bool has_modes() const { return answers.key_width() != answers.width(); }
  /// A ground call needs only one proof.
  bool is_settled() const { return answers.width() == 0 && true_count != 0; }

  Table* table = nullptr;
  RowSet answers;
  /// With modes, an answer may be replaced by a better one, which every consumer must see. So they
  /// follow this list of rows, and pass over an entry that is not the last for its row.
  Buffer<std::uint32_t> changes;
  Buffer<std::uint32_t> last_change;
  std::uint32_t changes_seen = 0;       // by the consumer that has come furthest
  Buffer<std::uint8_t> is_conditional;  // by row, as far as the last that ever was
  std::uint32_t true_count = 0;
  std::uint32_t idle = nobody;  // the consumers that have seen every answer
  Charge charge;
};

struct Consumer {
  std::uint32_t producer;  // whose answers it takes
  std::uint32_t owner;     // whose answers it makes
  std::uint32_t seen = 0;
  std::uint32_t next = nobody;  // in a Queue, or among the idle
  std::size_t first_cell = 0;   // its saved terms, in Evaluation::saved()
  std::size_t cell_count = 0;
  bool is_negative = false;  // it is a tnot/1, and runs once if no answer is true
  bool is_block = false;     // the pool refused its terms
  bool has_choice_points = false;
};

/// A literal whose truth is not yet known: an answer of an incomplete table, or that it has none.
/// Among a machine's conditions it is an integer. Any other term there is undefined for good.
struct Delay {
  static constexpr std::uint32_t no_answer = nobody;

  static Delay of(Cell cell) {
    return {static_cast<std::uint32_t>(cell.small_value() >> 32),
            static_cast<std::uint32_t>(cell.small_value())};
  }
  Cell as_cell() const { return Cell::small(std::uint64_t{position} << 32U | row); }

  std::uint32_t position;
  std::uint32_t row;
};

class Tabling;

class Evaluation {
 public:
  Evaluation(Tabling& part, TableSpace& space, Account& account);

  // ---- Generators

  std::size_t depth() const { return generators_.size(); }
  /// Starts the table of a call. If it throws, nothing has changed.
  Table& push_generator(TabledPredicate& owner, const Cell* call, std::uint32_t hash,
                        std::size_t width, std::size_t key_width);
  /// The choice point of the innermost generator.
  const ChoicePoint*& base() { return generators_.back().base; }
  bool leads() const { return generators_.back().oldest >= generators_.back().position; }
  /// Ends the innermost generator, which does not lead. Returns its position.
  std::uint32_t hand_over();
  /// Ends one that leads and has no work left.
  const Table& complete(Fuel& fuel);
  /// Gives up the generators beyond this depth, and every table that was begun under them.
  void unwind_to(std::size_t depth) noexcept;

  Subgoal& subgoal(std::size_t position) { return *subgoals_[position]; }
  /// The one whose clause or consumer is running.
  Subgoal& running() const { return *running_; }

  // ---- Answers of the running subgoal

  /// Only for a subgoal that has variables and no modes.
  PendingAnswers& pending() { return pending_; }
  /// Adds those of them that are new. Call it before anything depends on the answers so far, or
  /// another subgoal runs. If it throws, it can be called again.
  void file_pending() {
    if (pending_.size() != 0) add_pending_rows();
  }
  /// A row has been added to it, or replaced. Its consumers must run again.
  void announce(std::uint32_t row);
  /// A row has been derived under these conditions, perhaps not for the first time.
  void note_derivation(std::uint32_t row, bool is_new, Cell conditions, Fuel& fuel);

  // ---- Consumers

  /// `terms` are saved for it. Its owner is the running subgoal.
  void add_consumer(Consumer consumer, std::span<const Cell> terms);
  Consumer& consumer(std::size_t n) { return consumers_[n]; }
  std::span<const Cell> saved(const Consumer& consumer) const {
    return std::span(saved_).subspan(consumer.first_cell, consumer.cell_count);
  }
  /// Makes the owner of the next one with work the running subgoal; or gives `nobody`.
  std::uint32_t next_consumer();
  /// The row of its next answer. After the last it gives `nobody`, and the consumer is idle.
  std::uint32_t next_answer(std::uint32_t consumer);

  void mark(Symbols& symbols) const;

  Tabling& tabling;
  Machine* machine = nullptr;  // null while it is not in use

 private:
  struct Queue {
    std::uint32_t first = nobody;
    std::uint32_t last = nobody;
  };
  struct Generator {
    std::uint32_t position;
    std::uint32_t oldest;
    Subgoal* interrupted;  // the one that was running when it was called
    const ChoicePoint* base;
    Queue ready;
    /// These wait until nothing else can run, since most are decided by then.
    Queue negations;
    // How high the stacks stood.
    std::size_t consumers;
    std::size_t saved;
    std::size_t rules;
  };

  void enqueue(Queue& queue, Queue more);
  std::uint32_t dequeue(Queue& queue);
  void add_pending_rows();
  void settle_truth(Fuel& fuel);
  void pop_component();

  TableSpace& space_;
  Buffer<Generator> generators_;
  Buffer<std::unique_ptr<Subgoal>> subgoals_;  // the completion stack, and then spares
  std::size_t height_ = 0;
  Subgoal* running_ = nullptr;
  Buffer<Consumer> consumers_;
  Buffer<Cell> saved_;
  /// The derivations of conditional answers: the answer, its conditions, and then none().
  Buffer<Cell> rules_;
  PendingAnswers pending_;
};

}  // namespace mgu::core::tabling
