// What the queries of one engine have in common while they run: the machines, the count of
// inferences, the budgets in force, and the sweeping of clauses and symbols.
//
// The program that they run is not here. The runtime only refers to its symbols, clauses and flags,
// and asks a Language for all that needs syntax or files.
#pragma once

#include <unordered_map>

#include "runtime/arith/arithmetic.hpp"
#include "runtime/database/database.hpp"
#include "runtime/database/liveness.hpp"
#include "runtime/machine/budget.hpp"
#include "runtime/machine/extension.hpp"
#include "runtime/machine/hooks.hpp"
#include "runtime/machine/pool.hpp"
#include "runtime/term/order.hpp"
#include "runtime/unify/store.hpp"

namespace mgu::core {

/// Why the dispatch loop returned.
enum class Exit : std::uint8_t { answer, exhausted, poll, other_mode };

/// The Prolog flags that the machine reads.
struct MachineFlags {
  NumberOrder number_order() const {
    return iso ? NumberOrder::floats_first : NumberOrder::by_value;
  }

  bool iso = false;
  OccursCheck occurs_check = OccursCheck::off;  // call Runtime::apply_flags() after a change
  bool collect_always = false;                  // at every call, to find faults in the collectors
};

/// What the machine asks of the language above it.
class Language {
 public:
  /// The heap is scratch, and is left as it was.
  virtual std::unique_ptr<Code> compile(Heap& heap, const Clause& clause) = 0;
  /// The definition that a call of this predicate reaches, loaded if need be; or null. For a
  /// built-in it is a predicate that is not defined, and has `builtin` set.
  virtual Predicate* definition_of(Predicate& predicate) = 0;
  /// Raises, or returns so that the call fails.
  virtual void report_unknown(Heap& heap, const Predicate& predicate) = 0;
  /// Marks the symbols that it holds outside the database and the machines.
  virtual void mark_roots() = 0;

 protected:
  ~Language() = default;
};

class Runtime final : private Observer {
 public:
  Runtime(Account& account, Symbols& symbols, Database& database, const MachineFlags& flags,
          Language& language);
  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;
  ~Runtime();

  Account& account() const { return account_; }
  Symbols& symbols() const { return symbols_; }
  Database& database() const { return database_; }
  const MachineFlags& flags() const { return flags_; }
  Language& language() const { return language_; }
  Arithmetic& arithmetic() { return arithmetic_; }
  Predicate& predicate_for(const Hook& hook) const {
    return database_.predicate_to_call(database_.system(), hook.functor());
  }

  // ---- Machines

  MachinePool& machines() { return machines_; }
  Lease lease() { return machines_.lease(); }
  /// The innermost of the machines that are running, or null.
  Machine* running() const { return running_; }
  void apply_flags();
  /// Call it before giving a variable attributes. A host with no part that does links no loop for
  /// them.
  void allow_attributes();
  /// What runs a machine from its next instruction, until it leaves.
  using Runner = Exit (*)(Machine&);
  Runner dispatch_loop(Mode mode) const { return loops_.at(static_cast<std::size_t>(mode)); }
  /// Has a part run the machines in every mode. It may hand any of the work to dispatch_loop().
  void run_machines_with(Runner runner) { runners_.fill(runner); }
  /// Forgets what queries have left, once the database has. None may be open.
  void reset();

  // ---- Budgets

  /// The inferences made so far by all queries.
  std::int64_t inferences();
  /// Throws Stop if a budget is spent, or Alarm; else gives the inferences that all still allow.
  std::int64_t check_budgets() {
    if (alarm_count_ != 0) [[unlikely]]
      check_alarms();
    return budget_ == nullptr ? Budget::unlimited : check_each_budget();
  }
  bool has_budget_left();
  /// Whether the time of some call_with_time_limit/2 that is still running has passed.
  bool is_past_an_alarm() const;
  /// At the first poll after `time`, the running query is interrupted to call `goal`, a pinned atom
  /// that must leave no choice point. There is one timer, and it rings once.
  void set_timer(Clock::time_point time, Cell goal) { timer_ = {time, goal}; }
  /// The timer's goal if its time has come, which stops the timer; else none().
  Cell take_timer() {
    if (timer_.time == no_deadline || Clock::now() < timer_.time) return Cell::none();
    return std::exchange(timer_, {}).goal;
  }
  class Spending;
  class Nesting;

  // ---- Reclaiming clauses and symbols

  /// Frees erased clauses and unused symbols if enough have gathered. Every term that C++ code
  /// holds must be on a machine or among the roots. It may run the destructors of the host's
  /// handles.
  void reclaim();
  bool wants_reclaim() const { return database_.graveyard.wants_sweep() || wants_symbol_sweep(); }
  /// Memory has run out, so the next reclaim() does all that it can.
  void note_shortage() { symbol_threshold_ = 0; }

  /// Which registers and slots the code at an address will read.
  const Liveness& liveness(const Word* code) {
    code = past_forwarding(code);
    // A deep recursion asks about the same address again and again.
    if (code != last_code_) last_liveness_ = &find_cached_liveness(code);
    last_code_ = code;
    return *last_liveness_;
  }
  class Staging;

  // ---- Parts

  /// An engine has at most one Extension of each type. This gives null if it has none yet.
  template <class Kind>
  Kind* find_extension() const {
    for (const auto& [key, known] : extensions_) {
      if (key == &key_for<Kind>) return static_cast<Kind*>(known.get());
    }
    return nullptr;
  }
  void fill_image(Runtime& image) const {
    for (const auto& [key, extension] : extensions_) extension->fill_image(image);
  }
  template <class Kind>
  Kind& add_extension(std::unique_ptr<Kind> extension) {
    MGU_ASSERT(find_extension<Kind>() == nullptr);
    Kind& added = *extension;
    extensions_.emplace_back(&key_for<Kind>, std::move(extension));
    return added;
  }

 private:
  friend class Machine;

  static constexpr std::size_t least_symbol_threshold = std::size_t{1} << 20U;
  template <class>
  static constexpr char key_for = 0;  // only its address counts

  bool wants_symbol_sweep() const {
    return symbols_.bytes_since_sweep() >= std::min(symbol_threshold_, account_.room() / 2 + 4096);
  }
  void sweep_symbols();
  const Liveness& find_cached_liveness(const Word* code);
  void forget_liveness();
  std::int64_t check_each_budget();
  void check_alarms();
  /// The stacks, and whatever else may point into code.
  std::vector<std::span<const Cell>> code_holders() const;
  void predicate_changed(Predicate& predicate, const Clause* clause) override;
  void predicate_unlinked(Predicate& predicate) override;

  Account& account_;
  Symbols& symbols_;
  Database& database_;
  const MachineFlags& flags_;
  Language& language_;
  Arithmetic arithmetic_;
  Block spare_block_;
  std::vector<std::pair<const char*, std::unique_ptr<Extension>>> extensions_;
  MachinePool machines_;
  std::array<Runner, 3> loops_;  // by Mode
  std::array<Runner, 3> runners_ = loops_;
  Machine* running_ = nullptr;
  std::size_t nesting_ = 0;
  std::size_t alarm_count_ = 0;
  std::size_t parked_cells_ = 0;  // garbage and idle pages that waiting machines have kept
  struct Timer {
    Clock::time_point time = no_deadline;
    Cell goal = atoms::true_;
  } timer_;
  const Budget* budget_ = nullptr;
  std::int64_t inferences_ = 0;
  std::size_t symbol_threshold_ = least_symbol_threshold;
  std::unordered_map<const Word*, Liveness> liveness_;
  Charge liveness_charge_;
  const Word* last_code_ = nullptr;
  const Liveness* last_liveness_ = nullptr;
};

/// Puts a budget in force while it lives.
class Runtime::Spending {
 public:
  Spending(Runtime& runtime, Budget budget) : runtime_(runtime), budget_(std::move(budget)) {
    budget_.outer = std::exchange(runtime.budget_, &budget_);
  }
  Spending(const Spending&) = delete;
  Spending& operator=(const Spending&) = delete;
  ~Spending() { runtime_.budget_ = budget_.outer; }

 private:
  Runtime& runtime_;
  Budget budget_;
};

/// Counts one level of work that recurses on the C++ stack, such as a file that another includes.
/// Queries inside one another share the count, so that a small stack is always enough.
class Runtime::Nesting {
 public:
  static constexpr std::size_t most = 64;

  /// Raises resource_error(nesting).
  explicit Nesting(Runtime& runtime);
  Nesting(const Nesting&) = delete;
  Nesting& operator=(const Nesting&) = delete;
  ~Nesting() { --runtime_.nesting_; }

 private:
  Runtime& runtime_;
};

/// A block for a short while. A small one is handed back, and keeps its room for the next.
class Runtime::Staging {
 public:
  explicit Staging(Runtime& runtime) : block(std::move(runtime.spare_block_)), runtime_(runtime) {}
  Staging(const Staging&) = delete;
  Staging& operator=(const Staging&) = delete;
  ~Staging() {
    block.clear();
    if (block.capacity() <= 4096) runtime_.spare_block_.swap(block);
  }

  Block block;

 private:
  Runtime& runtime_;
};

}  // namespace mgu::core
