#include "runtime/machine/runtime.hpp"

#include "runtime/machine/machine.hpp"

namespace mgu::core {

Runtime::Runtime(Account& account, Symbols& symbols, Database& database, const MachineFlags& flags,
                 Language& language)
    : account_(account),
      symbols_(symbols),
      database_(database),
      flags_(flags),
      language_(language),
      arithmetic_(symbols, account, flags.iso),
      spare_block_(account),
      machines_(*this),
      loops_{dispatch<Mode::plain>, dispatch<Mode::checked>, dispatch<Mode::checked>},
      liveness_charge_(account, 0) {
  database.observer = this;
}

Runtime::~Runtime() = default;

void Runtime::allow_attributes() {
  if (runners_ == loops_) runners_.back() = dispatch<Mode::attributed>;
  loops_.back() = dispatch<Mode::attributed>;
}

void Runtime::apply_flags() {
  for (const auto& machine : machines_.all())
    machine->store().set_occurs_check(flags_.occurs_check);
}

// Garbage is swept sooner than usual, so that a stream of requests holds little more than one.
void Runtime::reset() {
  constexpr std::size_t garbage_kept = std::size_t{16} << 10U;
  inferences_ = 0;
  timer_ = {};
  arithmetic_.unseed();
  for (const auto& [key, extension] : extensions_) extension->reset();
  if (symbols_.bytes_since_sweep() + least_symbol_threshold >= symbol_threshold_ + garbage_kept ||
      symbols_.has_handles())
    note_shortage();
  if (database_.graveyard.fresh_bytes() > garbage_kept / 4 &&
      database_.graveyard.sweep(code_holders()))
    forget_liveness();
  if (wants_reclaim()) reclaim();
}

void Runtime::predicate_changed(Predicate& predicate, const Clause* clause) {
  for (const auto& [key, extension] : extensions_) extension->predicate_changed(predicate, clause);
}

void Runtime::predicate_unlinked(Predicate& predicate) {
  for (const auto& [key, extension] : extensions_) extension->predicate_unlinked(predicate);
}

const Liveness& Runtime::find_cached_liveness(const Word* code) {
  auto known = liveness_.find(code);
  if (known != liveness_.end()) return known->second;
  const Liveness& found = liveness_.emplace(code, find_liveness(code)).first->second;
  liveness_charge_.add(160 + 2 * (found.registers.size() + found.slots.size()));
  return found;
}

void Runtime::forget_liveness() {
  liveness_.clear();
  liveness_charge_.clear();
  last_code_ = nullptr;
}

Runtime::Nesting::Nesting(Runtime& runtime) : runtime_(runtime) {
  if (runtime.nesting_ >= most) throw resource_error(atoms::nesting);
  ++runtime.nesting_;
}

std::vector<std::span<const Cell>> Runtime::code_holders() const {
  std::vector<std::span<const Cell>> found;
  for (const auto& machine : machines_.all()) machine->list_code_holders(found);
  for (const auto& [key, extension] : extensions_) extension->list_code(found);
  return found;
}

void Runtime::reclaim() {
  if (symbol_threshold_ == 0) {
    for (const auto& [key, extension] : extensions_) extension->give_back_memory();
  }
  const bool sweeps_symbols =
      wants_symbol_sweep() || (flags_.collect_always && symbols_.bytes_since_sweep() > 0);
  // A small erased clause may hold a large symbol.
  if (sweeps_symbols) database_.compact_tables();
  if (sweeps_symbols || database_.graveyard.wants_sweep() || flags_.collect_always) {
    if (database_.graveyard.sweep(code_holders())) forget_liveness();
  }
  if (sweeps_symbols) sweep_symbols();
  account_.trim();
  symbols_.take_swept_objects();  // last, since their destructors may use the engine
}

void Runtime::sweep_symbols() {
  for (const auto& machine : machines_.all()) {
    if (!machines_.is_idle(*machine)) machine->mark_symbols();
  }
  database_.mark();
  language_.mark_roots();
  for (const auto& [key, extension] : extensions_) extension->mark_roots(symbols_);
  if (database_.forget_unnamed(code_holders())) forget_liveness();
  // The next sweep waits for enough new symbols to pay for the marking.
  symbol_threshold_ = least_symbol_threshold + symbols_.sweep() * 32;
}

std::int64_t Runtime::inferences() {
  if (running_ != nullptr) running_->count_fuel();
  return inferences_;
}

bool Runtime::has_budget_left() {
  try {
    return budget_ == nullptr || check_each_budget() > 0;
  } catch (const Stop&) {
    return false;
  }
}

std::int64_t Runtime::check_each_budget() {
  const std::int64_t made = inferences();
  std::int64_t allowed = Budget::unlimited;
  for (const Budget* budget = budget_; budget != nullptr; budget = budget->outer) {
    if (budget->stop.stop_requested()) {
      if (budget->grace_end == no_deadline) budget->grace_end = Clock::now() + cleanup_grace;
      if (!budget->grace_end || Clock::now() > *budget->grace_end) throw Stop{Stop::cancelled};
    }
    if (made > budget->last_inference) throw Stop{Stop::inferences};
    if (budget->is_late()) throw Stop{Stop::time};
    allowed = std::min(allowed, budget->last_inference - made);
    if (budget->is_outermost) break;
  }
  return allowed;
}

}  // namespace mgu::core
