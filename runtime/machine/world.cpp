#include "runtime/machine/world.hpp"

#include "runtime/machine/linker.hpp"
#include "runtime/machine/machine.hpp"

namespace mgu::core {
namespace {

constexpr std::size_t most_idle_machines = 4;

}  // namespace

World::World(std::size_t memory)
    : account(memory),
      symbols(account),
      database(symbols, account, link_predicate),
      arithmetic(symbols, account, iso),
      staging(account) {
  idle_.reserve(most_idle_machines);
}

World::~World() = default;

World::Lease World::lease() {
  make_room_for_one(machines_);
  if (idle_.empty()) idle_.push_back(std::make_unique<Machine>(*this));
  Machine& machine = *machines_.emplace_back(std::move(idle_.back()));
  idle_.pop_back();
  machine.pool_slot_ = machines_.size() - 1;
  machine.set_occurs_check(occurs_check_);
  return Lease(&machine);
}

void World::Return::operator()(Machine* machine) const {
  World& world = machine->world;
  const std::size_t slot = machine->pool_slot_;
  std::unique_ptr<Machine> owned = std::move(world.machines_[slot]);
  world.machines_[slot] = std::move(world.machines_.back());
  if (world.machines_[slot]) world.machines_[slot]->pool_slot_ = slot;
  world.machines_.pop_back();
  owned->reset();
  if (world.idle_.size() < most_idle_machines) world.idle_.push_back(std::move(owned));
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

void World::reclaim() {
  if (database.graveyard.wants_sweep() || collect_always) {
    std::vector<std::span<const Cell>> stacks;
    for (const auto& machine : machines_) machine->list_code_holders(stacks);
    if (database.graveyard.sweep(stacks)) liveness_.clear();
  }
  if (wants_symbol_sweep() || (collect_always && symbols.bytes_since_sweep() > 0)) {
    for (const auto& machine : machines_) machine->mark_symbols();
    database.mark(symbols);
    mark_roots();
    symbol_threshold_ = least_symbol_threshold + symbols.sweep() * 32;
  }
}

std::int64_t World::inferences() {
  if (running_ != nullptr) running_->count_fuel();
  return inferences_;
}

std::int64_t World::check_budgets() {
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

World::Spending::Spending(World& world, Budget budget) : world_(world), budget_(std::move(budget)) {
  budget_.outer = std::exchange(world.budget_, &budget_);
}

}  // namespace mgu::core
