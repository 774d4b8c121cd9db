// An engine's machines. Each open query has one, and a few idle ones wait for the next queries,
// because making a machine costs a system call.
#pragma once

#include <array>
#include <memory>
#include <span>
#include <vector>

namespace mgu::core {

class Machine;
class Runtime;

struct ReturnToPool {
  void operator()(Machine* machine) const;
};

/// An empty machine, on loan.
using Lease = std::unique_ptr<Machine, ReturnToPool>;

class MachinePool {
 public:
  explicit MachinePool(Runtime& runtime);
  MachinePool(const MachinePool&) = delete;
  MachinePool& operator=(const MachinePool&) = delete;
  ~MachinePool();

  Lease lease() {
    if (idle_count_ == 0) add_machine();
    return Lease(idle_[--idle_count_]);
  }
  std::span<const std::unique_ptr<Machine>> all() const { return machines_; }
  bool is_idle(const Machine& machine) const;
  bool has_leases() const { return machines_.size() != idle_count_; }
  void drop_idle() {
    while (idle_count_ != 0) remove_machine(*idle_[--idle_count_]);
  }

 private:
  friend struct ReturnToPool;

  void add_machine();
  void remove_machine(Machine& machine);

  Runtime& runtime_;
  std::vector<std::unique_ptr<Machine>> machines_;
  std::array<Machine*, 4> idle_{};
  std::size_t idle_count_ = 0;
};

}  // namespace mgu::core
