// Tabling: what the part keeps for one engine, and its ways in.
//
// A tabled predicate has a Wrapper, so a call of it comes to tabled_calls.cpp in place of its
// clauses. The rest of this folder is what that needs:
//
//   term_pool, codec, row_set   calls and answers, as rows of hash-consed terms
//   table, table_space          complete tables, and dropping them
//   dependencies                what a change to an incremental predicate outdates
//   evaluation                  incomplete tables, and the order of the work
//   answers                     adding an answer, and joining it by its modes
//   well_founded                deciding the answers that rest on tnot/1
#pragma once

#include "runtime/tabling/codec.hpp"
#include "runtime/tabling/continuations.hpp"
#include "runtime/tabling/evaluation.hpp"

namespace mgu::core::tabling {

class Tabling final : public Extension {
 public:
  Tabling(Runtime& runtime, const Tabling* image);

  /// It is made at the first call of a tabled predicate.
  static Tabling& of(Runtime& runtime);
  /// Lets an engine see the tables of its image, if that has any.
  static bool start(Runtime& engine, Runtime* image);

  /// Null unless the machine is evaluating a table.
  Evaluation* evaluation_of(const Machine& machine) {
    return last_ != nullptr && last_->machine == &machine ? last_ : find_evaluation(&machine);
  }
  Evaluation& begin_evaluation(Machine& machine);

  /// Drops the tables if the flag `occurs_check` has changed, and frees what is due. No pooled term
  /// may be held meanwhile, except by an Evaluation.
  void tidy() {
    if (occurs_check_ != runtime_.flags().occurs_check || space.wants_sweep() ||
        space.wants_compaction()) [[unlikely]]
      tidy_slowly(false);
  }

  /// The call of a table, as a goal with fresh variables. `variables` gets those, in the order of
  /// an answer's row.
  Cell goal_of(Machine& machine, const Table& table, Cells& variables);

  void mark_roots(Symbols& symbols) const override;
  void list_code(std::vector<std::span<const Cell>>& lists) const override;
  void give_back_memory() override;
  void reset() override;
  void predicate_changed(Predicate& predicate, const Clause* clause) override;
  void predicate_unlinked(Predicate& predicate) override;
  void fill_image(Runtime& image) const override;

  TableSpace space;
  Codec codec;
  Continuations continuations;
  Cells scratch;

 private:
  Evaluation* find_evaluation(const Machine* machine);
  void tidy_slowly(bool is_thorough);

  Runtime& runtime_;
  const Tabling* image_;
  OccursCheck occurs_check_;  // under which the tables were made
  /// Saved continuations point to these, so each lasts until a reset.
  Buffer<std::unique_ptr<Evaluation>> evaluations_;
  Evaluation* last_ = nullptr;
};

// ---- tabled_calls.cpp

extern const Wrapper tabled_wrapper;
extern const Wrapper incremental_tabled_wrapper;
/// For a dynamic predicate whose changes keep incremental tables true.
extern const Wrapper incremental_wrapper;

inline bool is_tabled(const Predicate& predicate) {
  return predicate.wrapper == &tabled_wrapper || predicate.wrapper == &incremental_tabled_wrapper;
}

/// tnot/1, for a goal whose predicate is tabled.
bool call_negated(Machine& machine, Cell goal, Module& module);
/// Adds a goal to the machine's conditions.
void add_condition(Machine& machine, Cell condition);
/// The table that a choice point is giving the answers of, or null.
Table* table_read_by(ChoicePoint& choice);
/// Raises the error for a call or an answer that no table can hold.
[[noreturn]] void refuse(Heap& heap, Codec::Refusal refusal, Cell culprit);

// ---- answers.cpp

/// What follows the clauses of a generator. `args` has the call's variables, as the arguments of
/// one term, and the Evaluation. It always ends by failing.
bool add_answer(Machine& machine, Cell* args);

}  // namespace mgu::core::tabling
