#include "runtime/tabling/tabling.hpp"

namespace mgu::core::tabling {

Tabling::Tabling(Runtime& runtime, const Tabling* image)
    : space(runtime.account(), runtime.symbols(), image != nullptr ? &image->space : nullptr),
      codec(runtime.account(), space.pool()),
      continuations(runtime.account()),
      scratch(runtime.account()),
      runtime_(runtime),
      image_(image),
      occurs_check_(image != nullptr ? image->occurs_check_ : runtime.flags().occurs_check),
      evaluations_(runtime.account()) {}

Tabling& Tabling::of(Runtime& runtime) {
  if (auto* known = runtime.find_extension<Tabling>()) [[likely]]
    return *known;
  return runtime.add_extension(std::make_unique<Tabling>(runtime, nullptr));
}

bool Tabling::start(Runtime& engine, Runtime* image) {
  const Tabling* shared = image != nullptr ? image->find_extension<Tabling>() : nullptr;
  if (shared != nullptr && engine.find_extension<Tabling>() == nullptr)
    engine.add_extension(std::make_unique<Tabling>(engine, shared));
  return true;
}

void Tabling::fill_image(Runtime& image) const {
  Tabling& copy = of(image);
  copy.occurs_check_ = occurs_check_;
  copy.space.copy_from(space);
}

Evaluation* Tabling::find_evaluation(const Machine* machine) {
  for (const auto& evaluation : evaluations_) {
    if (evaluation->machine == machine) return last_ = evaluation.get();
  }
  return nullptr;
}

Evaluation& Tabling::begin_evaluation(Machine& machine) {
  if (find_evaluation(nullptr) == nullptr)
    last_ =
        evaluations_.emplace_back(std::make_unique<Evaluation>(*this, space, runtime_.account()))
            .get();
  last_->machine = &machine;
  return *last_;
}

Cell Tabling::goal_of(Machine& machine, const Table& table, Cells& variables) {
  const TabledPredicate& owner = *table.owner;
  Cells row(owner.calls[table.call].begin(), owner.calls[table.call].end(), machine.heap().account);
  // The arguments with modes come last in an answer.
  std::size_t next = table.width - std::ranges::count(row, TabledPredicate::aggregated);
  for (Cell& term : row) {
    if (term == TabledPredicate::aggregated) term = pooled_variable(next++);
  }
  codec.variables().clear();
  const Cell goal = machine.heap().make(owner.functor.name(), codec.decode(machine, row));
  variables.assign(codec.variables().begin(), codec.variables().end());
  return goal;
}

void Tabling::tidy_slowly(bool is_thorough) {
  if (std::exchange(occurs_check_, runtime_.flags().occurs_check) != occurs_check_)
    space.drop_all();
  if (is_thorough || space.wants_sweep()) {
    space.sweep([this](auto visit) {
      std::size_t cost = 0;
      for (const auto& machine : runtime_.machines().all()) {
        for (ChoicePoint* choice = &machine->newest_choice(); choice != choice->previous;
             choice = choice->previous, ++cost) {
          if (Table* table = table_read_by(*choice)) visit(*table);
        }
      }
      return cost;
    });
  }
  if (!is_thorough && !space.is_empty() && !space.wants_compaction()) return;
  if (std::ranges::any_of(evaluations_, [](const auto& each) { return each->machine != nullptr; }))
    return;
  space.compact();
  codec.forget();
  continuations.clear();
  empty_out(scratch);
}

void Tabling::mark_roots(Symbols& symbols) const {
  space.mark(symbols);
  for (const auto& evaluation : evaluations_) evaluation->mark(symbols);
}

void Tabling::list_code(std::vector<std::span<const Cell>>& lists) const {
  lists.push_back(continuations.code());
}

void Tabling::give_back_memory() {
  if (runtime_.account().room() < runtime_.account().limit() / 4) space.drop_all();
  tidy_slowly(true);
}

void Tabling::reset() {
  space.drop_all();
  tidy_slowly(true);
  space.reveal_shared();
  if (image_ != nullptr) occurs_check_ = image_->occurs_check_;
  if (evaluations_.size() > 1) evaluations_.clear();
  last_ = nullptr;
}

void Tabling::predicate_changed(Predicate& predicate, const Clause* clause) {
  if (predicate.wrapper == &incremental_wrapper || predicate.wrapper == &incremental_tabled_wrapper)
    space.note_change(predicate, clause);
}

// No table knows which static predicates it has called, and any may have called this one.
void Tabling::predicate_unlinked(Predicate& predicate) {
  if (!predicate.module->is_library && !predicate.is_prepared_goal) space.drop_all();
}

}  // namespace mgu::core::tabling
