#include "runtime/machine/world.hpp"

#include "runtime/machine/linker.hpp"
#include "runtime/machine/machine.hpp"

namespace mgu::core {

World::World(std::size_t memory)
    : account(memory),
      symbols(account),
      database(symbols, account, link_predicate),
      arithmetic(symbols, account, iso),
      spare_block_(account) {}

World::~World() = default;

void World::add_machine() {
  make_room_for_one(machines_);
  Machine& machine = *machines_.emplace_back(std::make_unique<Machine>(*this));
  machine.pool_slot_ = machines_.size() - 1;
  machine.set_occurs_check(occurs_check_);
  idle_[idle_count_++] = &machine;
}

[[gnu::noinline]] void World::remove_machine(Machine& machine) {
  machines_.back()->pool_slot_ = machine.pool_slot_;
  std::swap(machines_[machine.pool_slot_], machines_.back());
  machines_.pop_back();
}

void World::Return::operator()(Machine* machine) const {
  World& world = machine->world;
  machine->reset();
  if (world.idle_count_ == world.idle_.size()) {
    world.remove_machine(*machine);
  } else {
    world.idle_[world.idle_count_++] = machine;
  }
}

void World::set_occurs_check(OccursCheck check) {
  occurs_check_ = check;
  for (const auto& machine : machines_) machine->set_occurs_check(check);
}

const Liveness& World::liveness(const Word* code) {
  auto known = liveness_.find(code);
  if (known == liveness_.end()) known = liveness_.emplace(code, find_liveness(code)).first;
  return known->second;
}

std::vector<std::span<const Cell>> World::stacks() const {
  std::vector<std::span<const Cell>> found;
  for (const auto& machine : machines_) machine->list_code_holders(found);
  return found;
}

void World::reclaim() {
  const bool sweeps_symbols =
      wants_symbol_sweep() || (collect_always && symbols.bytes_since_sweep() > 0);
  // A small erased clause may hold a large symbol.
  if (sweeps_symbols) database.compact_tables();
  if (sweeps_symbols || database.graveyard.wants_sweep() || collect_always) {
    if (database.graveyard.sweep(stacks())) liveness_.clear();
  }
  if (sweeps_symbols) {
    const std::span idle(idle_.data(), idle_count_);
    for (const auto& machine : machines_) {
      if (std::ranges::count(idle, machine.get()) == 0) machine->mark_symbols();
    }
    database.mark();
    mark_roots();
    if (database.forget_unnamed(stacks())) liveness_.clear();
    symbol_threshold_ = least_symbol_threshold + symbols.sweep() * 32;
  }
}

std::int64_t World::inferences() {
  if (running_ != nullptr) running_->count_fuel();
  return inferences_;
}

std::int64_t World::check_each_budget() {
  const std::int64_t made = inferences();
  std::int64_t allowed = Budget::unlimited;
  for (const Budget* budget = budget_; budget != nullptr; budget = budget->outer) {
    if (budget->stop.stop_requested()) throw Stop{Stop::cancelled};
    if (made > budget->last_inference) throw Stop{Stop::inferences};
    if (budget->is_late()) throw Stop{Stop::time};
    allowed = std::min(allowed, budget->last_inference - made);
  }
  return allowed;
}

}  // namespace mgu::core
