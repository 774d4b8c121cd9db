#include "runtime/machine/pool.hpp"

#include "runtime/machine/machine.hpp"

namespace mgu::core {

MachinePool::MachinePool(Runtime& runtime) : runtime_(runtime) {}
MachinePool::~MachinePool() = default;

bool MachinePool::is_idle(const Machine& machine) const {
  return std::ranges::count(std::span(idle_.data(), idle_count_), &machine) != 0;
}

[[gnu::cold]] void MachinePool::add_machine() {
  make_room_for_one(machines_);
  Machine& machine = *machines_.emplace_back(std::make_unique<Machine>(runtime_));
  machine.pool_slot_ = machines_.size() - 1;
  idle_[idle_count_++] = &machine;
}

[[gnu::noinline]] void MachinePool::remove_machine(Machine& machine) {
  machines_.back()->pool_slot_ = machine.pool_slot_;
  std::swap(machines_[machine.pool_slot_], machines_.back());
  machines_.pop_back();
}

void ReturnToPool::operator()(Machine* machine) const {
  MachinePool& pool = machine->runtime().machines();
  machine->reset();
  if (pool.idle_count_ == pool.idle_.size()) {
    pool.remove_machine(*machine);
  } else {
    pool.idle_[pool.idle_count_++] = machine;
  }
}

}  // namespace mgu::core
