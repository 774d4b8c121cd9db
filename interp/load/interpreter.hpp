// One engine: a program, the runtime that runs its queries, and its ways to the world outside.
#pragma once

#include "interp/io/stream_table.hpp"
#include "interp/load/notice.hpp"
#include "interp/load/program.hpp"
#include "mgu/diagnostic.hpp"
#include "runtime/machine/machine.hpp"
#include "runtime/term/scoped.hpp"

namespace mgu::core {

class Load;

/// What Prolog code may reach outside the engine.
enum class Capability : std::uint8_t { read_files = 1, write_files = 2, os = 4 };

class Interpreter final : public Language {
 public:
  /// What the engine is given by whoever makes it.
  struct Host {
    Callbacks input{};
    Callbacks output{};
    Callbacks errors{};
    std::function<void(const Diagnostic&)> diagnostics{};
    unsigned capabilities = 0;
    void* state = nullptr;  // for the host's own predicates
  };

  /// The cap holds once its maker has called account().enforce(). An image must outlive it.
  Interpreter(std::size_t memory, const Part& core, const Wording& wording, Host host,
              Program* image = nullptr);
  Interpreter(const Interpreter&) = delete;
  Interpreter& operator=(const Interpreter&) = delete;
  ~Interpreter();

  /// The interpreter whose query a machine runs.
  static Interpreter& of(const Machine& machine) {
    return static_cast<Interpreter&>(machine.runtime().language());
  }

  Account& account() { return account_; }
  Program& program() { return program_; }
  Symbols& symbols() { return program_.symbols; }
  Database& database() { return program_.database; }
  Runtime& runtime() { return runtime_; }
  StreamTable& streams() { return streams_; }
  const Wording& wording() const { return wording_; }
  void* host_state() const { return host_state_; }
  Clock::time_point started() const { return started_; }
  /// The innermost load that is under way, or null.
  Load* loading() const { return loading_; }

  /// Forgets all that queries have left outside the program. None may be open.
  void reset();
  void set_occurs_check(OccursCheck check);
  /// Raises a permission error about `culprit` unless the sandbox allows this.
  void need(Capability capability, Cell culprit);

  /// Tells the host, or else writes to user_error.
  void report(const Diagnostic& diagnostic);
  /// Reports a warning, at the clause that is loading if one is.
  void warn(const Notice& notice);
  /// The errors reported since the engine was made.
  std::size_t error_count() const { return error_count_; }
  /// While the result lives, what is reported is also added to a list.
  Scoped<std::vector<Diagnostic>*> gather_into(std::vector<Diagnostic>& list) {
    return {gathered_, &list};
  }

  std::unique_ptr<Code> compile(Heap& heap, const Clause& clause) override;
  Predicate* definition_of(Predicate& predicate) override;
  void report_unknown(Heap& heap, const Predicate& predicate) override;
  void mark_roots() override;

  /// Where a limit has just stopped a directive, until the host is told.
  std::vector<Frame> stopped_in;

 private:
  friend class Load;

  Account account_;
  Program program_;
  Runtime runtime_;
  StreamTable streams_;
  const Wording& wording_;
  unsigned capabilities_;
  void* host_state_;
  std::function<void(const Diagnostic&)> on_diagnostic_;
  std::vector<Diagnostic>* gathered_ = nullptr;
  std::size_t error_count_ = 0;
  Load* loading_ = nullptr;
  Clock::time_point started_ = Clock::now();
};

}  // namespace mgu::core
