#include "runtime/tabling/evaluation.hpp"

#include "runtime/tabling/well_founded.hpp"

namespace mgu::core::tabling {
namespace {

constexpr std::size_t most_subgoals = std::size_t{1} << 27U;  // so that a Delay fits a cell
constexpr std::size_t spare_subgoals = 16;
constexpr std::size_t few_cells = 64;

}  // namespace

Evaluation::Evaluation(Tabling& part, TableSpace& space, Account& account)
    : tabling(part),
      space_(space),
      generators_(account),
      subgoals_(account),
      consumers_(account),
      saved_(account),
      rules_(account) {}

// ---- Generators

Table& Evaluation::push_generator(TabledPredicate& owner, const Cell* call, std::uint32_t hash,
                                  std::size_t width, std::size_t key_width) {
  if (height_ == most_subgoals) throw OutOfMemory();
  if (height_ == subgoals_.size())
    subgoals_.push_back(std::make_unique<Subgoal>(*subgoals_.get_allocator().account));
  make_room_for_one(generators_);
  Table& table = space_.add(owner, call, hash);
  const auto position = static_cast<std::uint32_t>(height_++);
  table.evaluation = this;
  table.position = position;
  table.width = static_cast<std::uint32_t>(width);
  Subgoal& added = subgoal(position);
  added.table = &table;
  added.answers.reset(width, key_width);
  generators_.push_back({position,
                         position,
                         std::exchange(running_, &added),
                         nullptr,
                         {},
                         {},
                         consumers_.size(),
                         saved_.size(),
                         rules_.size()});
  return table;
}

std::uint32_t Evaluation::hand_over() {
  const Generator inner = generators_.back();
  generators_.pop_back();
  running_ = inner.interrupted;
  Generator& outer = generators_.back();
  outer.oldest = std::min(outer.oldest, inner.oldest);
  enqueue(outer.ready, inner.ready);
  enqueue(outer.negations, inner.negations);
  return inner.position;
}

const Table& Evaluation::complete(Fuel& fuel) {
  const Generator& leader = generators_.back();
  if (rules_.size() != leader.rules) {
    settle_truth(fuel);
  } else {
    for (std::size_t n = leader.position; n < height_; ++n) {
      Subgoal& done = subgoal(n);
      Buffer<Cell>& cells = done.answers.cells();
      done.table->count = done.table->true_count = done.answers.size();
      if (cells.capacity() > few_cells) {
        done.table->rows.swap(cells);
      } else {
        done.table->rows.assign(cells.begin(), cells.end());
      }
    }
  }
  // Nothing below can throw, so the tables are complete all together or not at all.
  const Table& table = *subgoal(leader.position).table;
  for (std::size_t n = leader.position; n < height_; ++n) space_.publish(*subgoal(n).table);
  pop_component();
  return table;
}

/// Fills the tables of a component that has conditional answers. Those answers and their rules are
/// a ground program, with one more atom for each table, which holds if it has an answer.
void Evaluation::settle_truth(Fuel& fuel) {
  const Generator& leader = generators_.back();
  Account& account = *rules_.get_allocator().account;
  constexpr std::size_t ever_undefined = 0;
  WorkTable<std::size_t> first_atoms(1, ever_undefined + 1, account);
  for (std::size_t n = leader.position; n < height_; ++n)
    first_atoms.push_back(first_atoms.back() + 1 + subgoal(n).is_conditional.size());
  const auto atom_of = [&](Delay delay) {
    return first_atoms[delay.position - leader.position] +
           (delay.row == Delay::no_answer ? 0 : delay.row + 1);
  };

  GroundProgram program(account, fuel, first_atoms.back());
  program.add_rule(ever_undefined);
  program.add_literal(ever_undefined, true);
  for (auto n = leader.position; n < height_; ++n) {
    const std::size_t has_answer = atom_of({n, Delay::no_answer});
    if (subgoal(n).true_count != 0) program.add_rule(has_answer);
    for (std::uint32_t row = 0; row < subgoal(n).is_conditional.size(); ++row) {
      if (subgoal(n).is_true(row)) program.add_rule(atom_of({n, row}));
      program.add_rule(has_answer);
      program.add_literal(atom_of({n, row}), false);
    }
  }
  for (std::size_t at = leader.rules; at < rules_.size(); ++at) {
    program.add_rule(atom_of(Delay::of(rules_[at])));
    for (Cell condition = rules_[++at]; condition; condition = rules_[++at]) {
      const Delay delay = Delay::of(condition);
      const bool is_delay = condition.is_small() && delay.position >= leader.position;
      program.add_literal(is_delay ? atom_of(delay) : ever_undefined,
                          is_delay && delay.row == Delay::no_answer);
    }
  }
  program.solve();

  for (auto n = leader.position; n < height_; ++n) {
    const Subgoal& done = subgoal(n);
    Table& table = *done.table;
    table.count = 0;
    for (const Truth wanted : {Truth::yes, Truth::undefined}) {
      table.true_count = table.count;
      for (std::uint32_t row = 0; row < done.answers.size(); ++row) {
        if ((done.is_true(row) ? Truth::yes : program.truth_of(atom_of({n, row}))) != wanted)
          continue;
        table.rows.insert(table.rows.end(), done.answers[row].begin(), done.answers[row].end());
        ++table.count;
      }
    }
  }
}

void Evaluation::unwind_to(std::size_t depth) noexcept {
  while (generators_.size() > depth) {
    const Generator& given_up = generators_.back();
    // An older table has had no new answer meanwhile, so these lead its list of idle consumers.
    for (std::size_t n = given_up.consumers; n < consumers_.size(); ++n) {
      if (consumers_[n].producer >= given_up.position) continue;
      std::uint32_t& idle = subgoal(consumers_[n].producer).idle;
      while (idle != nobody && idle >= given_up.consumers) idle = consumers_[idle].next;
    }
    for (std::size_t n = given_up.position; n < height_; ++n) space_.discard(*subgoal(n).table);
    pop_component();
  }
  if (depth != 0) return;
  machine = nullptr;
  if (subgoals_.size() > spare_subgoals) empty_out(subgoals_, 0);
  empty_out(generators_);
  empty_out(consumers_);
  empty_out(saved_, 1024);
  empty_out(rules_);
}

void Evaluation::pop_component() {
  const Generator& leader = generators_.back();
  for (; height_ > leader.position; --height_) {
    Subgoal& spare = subgoal(height_ - 1);
    spare.answers.reset(0, 0);
    empty_out(spare.changes);
    empty_out(spare.last_change);
    empty_out(spare.is_conditional);
    spare.changes_seen = spare.true_count = 0;
    spare.idle = nobody;
  }
  consumers_.resize(leader.consumers);
  saved_.resize(leader.saved);
  rules_.resize(leader.rules);
  pending_.clear();
  running_ = leader.interrupted;
  generators_.pop_back();
}

// ---- Answers

void Evaluation::add_pending_rows() {
  Subgoal& derived = running();
  RowSet& answers = derived.answers;
  const Cell* row = pending_.cells(answers.width()).data();
  for (std::size_t n = 0; n < pending_.size(); ++n, row += answers.width()) {
    const std::uint32_t known = answers.find(row, pending_.hash(n));
    if (known == RowSet::none) {
      const std::uint32_t added = answers.add(row, pending_.hash(n));
      if (derived.idle != nobody) announce(added);
    } else if (derived.is_true(known)) {
      continue;
    } else {
      derived.is_conditional[known] = 0;
    }
    ++derived.true_count;
  }
  pending_.clear();
}

void Evaluation::announce(std::uint32_t row) {
  Subgoal& producer = running();
  if (producer.has_modes()) {
    if (row == producer.last_change.size()) {
      producer.last_change.push_back(0);
    } else if (producer.last_change[row] >= producer.changes_seen) {
      return;  // no consumer has seen the value that it replaces
    }
    if (producer.changes.size() == nobody) throw OutOfMemory();
    producer.last_change[row] = static_cast<std::uint32_t>(producer.changes.size());
    producer.changes.push_back(row);
  }
  while (producer.idle != nobody) {
    const std::uint32_t woken = producer.idle;
    producer.idle = std::exchange(consumers_[woken].next, nobody);
    enqueue(generators_.back().ready, {woken, woken});
  }
}

void Evaluation::note_derivation(std::uint32_t row, bool is_new, Cell conditions, Fuel& fuel) {
  Subgoal& derived = running();
  if (!is_new && derived.is_true(row)) return;
  if (conditions == atoms::nil) {
    if (!is_new) derived.is_conditional[row] = 0;
    ++derived.true_count;
    return;
  }
  if (is_new) {
    if (derived.is_conditional.size() <= row) derived.is_conditional.resize(row + 1);
    derived.is_conditional[row] = 1;
  }
  const std::size_t length = skip_list(conditions).length;
  fuel.spend(length);
  if (rules_.capacity() < rules_.size() + length + 2)
    rules_.reserve(2 * rules_.size() + length + 2);
  rules_.push_back(Delay{derived.table->position, row}.as_cell());
  for (; conditions.is_list(); conditions = arg_of(conditions, 1))
    rules_.push_back(arg_of(conditions, 0).is_small() ? arg_of(conditions, 0) : atoms::undefined);
  rules_.push_back(Cell::none());
}

// ---- Consumers

void Evaluation::enqueue(Queue& queue, Queue more) {
  if (more.first == nobody) return;
  (queue.first == nobody ? queue.first : consumers_[queue.last].next) = more.first;
  queue.last = more.last;
}

std::uint32_t Evaluation::dequeue(Queue& queue) {
  const std::uint32_t taken = queue.first;
  queue.first = std::exchange(consumers_[taken].next, nobody);
  return taken;
}

void Evaluation::add_consumer(Consumer consumer, std::span<const Cell> terms) {
  if (consumers_.size() == nobody) throw OutOfMemory();
  Generator& generator = generators_.back();
  make_room_for_one(consumers_);
  consumer.owner = running().table->position;
  consumer.first_cell = saved_.size();
  consumer.cell_count = terms.size();
  saved_.insert(saved_.end(), terms.begin(), terms.end());
  const auto added = static_cast<std::uint32_t>(consumers_.size());
  consumers_.push_back(consumer);
  generator.oldest = std::min(generator.oldest, consumer.producer);
  Subgoal& producer = subgoal(consumer.producer);
  if (consumer.is_negative) {
    enqueue(generator.negations, {added, added});
  } else if (producer.answers.size() != 0) {
    enqueue(generator.ready, {added, added});
  } else {
    consumers_.back().next = std::exchange(producer.idle, added);
  }
}

std::uint32_t Evaluation::next_consumer() {
  Generator& generator = generators_.back();
  while (generator.ready.first != nobody || generator.negations.first != nobody) {
    const std::uint32_t taken =
        dequeue(generator.ready.first != nobody ? generator.ready : generator.negations);
    const Consumer& next = consumers_[taken];
    if (subgoal(next.owner).is_settled()) continue;
    if (next.is_negative && subgoal(next.producer).true_count != 0) continue;
    running_ = &subgoal(next.owner);
    return taken;
  }
  return nobody;
}

std::uint32_t Evaluation::next_answer(std::uint32_t consumer) {
  Consumer& taker = consumers_[consumer];
  Subgoal& producer = subgoal(taker.producer);
  if (!producer.has_modes()) {
    if (taker.seen == producer.answers.size()) file_pending();
    if (taker.seen < producer.answers.size()) return taker.seen++;
  } else {
    while (taker.seen < producer.changes.size()) {
      const std::uint32_t change = taker.seen++;
      producer.changes_seen = std::max(producer.changes_seen, taker.seen);
      if (producer.last_change[producer.changes[change]] == change) return producer.changes[change];
    }
  }
  taker.next = std::exchange(producer.idle, consumer);
  return nobody;
}

void Evaluation::mark(Symbols& symbols) const {
  symbols.mark(saved_);
  if (pending_.size() != 0) symbols.mark(pending_.cells(running().answers.width()));
  for (std::size_t n = 0; n < height_; ++n) symbols.mark(subgoals_[n]->answers.cells());
}

}  // namespace mgu::core::tabling
