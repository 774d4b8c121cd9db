// Consulting: text goes in, and clauses, directives and diagnostics come out.
//
// A load first erases what its source gave the last time. Then it takes one term at a time: reads
// it, expands it, and stores it as a clause or runs it as a directive. So a directive such as op/3
// governs the text after it. Nothing is compiled here. An error is reported with its place, and
// reading goes on at the next clause.
//
// A directive may load another file, so Loads form a stack, through `outer`. Each tells its Journal
// before it changes a predicate, so that it can be taken back. Each term is read on a fresh heap,
// and what must outlive that is kept as a Block, which mark() covers.
#pragma once

#include <unordered_set>

#include "interp/io/decode.hpp"
#include "interp/load/definitions.hpp"
#include "interp/load/journal.hpp"
#include "interp/load/places.hpp"
#include "interp/syntax/reader.hpp"

namespace mgu::core {

struct LoadSettings {
  bool all_or_nothing = false;  // any error takes back the whole source
  bool initializes = true;      // runs the goals of initialization/1,2
  bool imports = true;          // imports what its module exports
  bool is_library = false;      // it is a file of lib/
  bool checks = false;          // runs hooks::check before it initializes, and allows no warning
  Module* as = nullptr;         // where its clauses go, whatever module it declares
};

/// Returns false if there were errors, which it has reported.
bool load_text(Interpreter& engine, Source& source, std::string_view text, Module& into,
               LoadSettings settings);
bool load_file(Interpreter& engine, Source& source, Module& into, LoadSettings settings);

/// One source while it loads.
class Load {
 public:
  Load(Interpreter& engine, Source& source, Module& into, LoadSettings how);
  Load(const Load&) = delete;
  Load& operator=(const Load&) = delete;
  ~Load();

  bool run(std::string_view text, const Decoded& decoded);

  /// Call before changing a predicate. If another source defines it, its clauses are replaced with
  /// a warning, unless it is dynamic or multifile, or `shares` says that it is about to be.
  void claim(Predicate& predicate, bool shares);
  /// Sends the clauses that follow to the module of a unit of tests. Null ends the unit.
  void enter_unit(Module* unit);
  /// Adds a clause that a directive or a hook has made, as if the source had it.
  void add_auxiliary(Heap& heap, Cell term, Module& module);
  void add_initialization(Heap& heap, Cell goal, Module& module);
  /// Syntax errors after this are likely to come from operators that a missing library declares.
  void note_missing_operators();
  /// At the clause that is being read, or at an offset in the text.
  void report(const Notice& notice, std::optional<std::size_t> offset = {});
  /// The file that is being read, which may be an included one.
  const Source& reading() const { return *unit_->source; }
  const Source& source() const { return source_; }
  Module& module() const { return *module_; }
  std::size_t line() const { return unit_->lines.line_at(unit_->clause_start); }
  void mark(Symbols& symbols) const;

  const LoadSettings settings;
  Load* const outer;
  bool warns_of_singletons = true;
  bool warns_of_scattering = true;
  /// It is checked, or is inside a load that is, and the check has yet to end.
  bool warnings_are_errors = false;

 private:
  /// A text that is being read: the source, or a file that it includes.
  struct Unit {
    Source* source;
    LineMap lines;
    std::size_t clause_start = 0;
  };
  struct Initialization {
    Block goal;
    Diagnostic place;
  };
  /// The state of one `:- if`: reading the branch that holds, skipping in search of one, or
  /// skipping to the `:- endif`.
  enum class Branch : std::uint8_t { taking, seeking, done };

  void read_all(Source& source, std::string_view text, const Decoded& decoded);
  bool read_clause(Machine& machine, TextSource& text, std::size_t& position);
  template <class Step>
  void reporting_errors(Machine& machine, Step step);
  bool has_expansion(Cell term) const;
  void process(Machine& machine, const Reader& reader, Cell term);
  void add(Machine& machine, Cell term, bool is_expansion = false);
  void add_clause_of(Heap& heap, Cell term, Module& module, bool is_expansion);
  void keep_own_operators(const Syntax& outside);
  bool is_skipping() const { return !branches_.empty() && branches_.back() != Branch::taking; }
  bool handle_conditional(Machine& machine, Cell term);
  void run_directive(Machine& machine, Cell goal);
  bool prove(Machine& machine, Cell goal, Cell* result = nullptr);
  void close_stopped(Machine& machine);
  void declare_module(Machine& machine, Cell name, Cell exports);
  void include(Machine& machine, Cell file);
  void keep_rule(std::string_view written);
  void warn_of_singletons(const Reader& reader);
  void check();
  void initialize();
  Diagnostic place_of(std::size_t offset);
  void report_exception(Heap& heap, Cell ball, Machine* raiser = nullptr);
  void report_text(Diagnostic::Severity severity, std::string message,
                   std::optional<std::size_t> offset, std::vector<Frame> backtrace = {});

  Interpreter& engine_;
  Source& source_;
  Module& into_;
  Module* module_;
  Module* around_unit_ = nullptr;  // in a unit of tests, the module to go back to
  Journal journal_;
  std::optional<Syntax> own_syntax_;    // for a file of lib/, which ignores the program's
  std::optional<Syntax> outer_syntax_;  // to restore at the end of a module's file
  TextForm outer_double_quotes_;
  std::size_t outer_error_count_;
  Unit* unit_ = nullptr;
  std::optional<Diagnostic> initialization_place_;  // of the goal that is running
  std::vector<Branch> branches_;
  std::vector<Initialization> initializations_;
  std::unordered_set<const Predicate*> with_clauses_;
  std::unordered_set<const Predicate*> scattered_;  // those that it has warned of
  const Predicate* previous_ = nullptr;             // of the last clause
  std::size_t include_depth_ = 0;
  std::size_t open_quotes_ = 0;  // errors of that kind so far
  bool lacks_operators_ = false;
};

}  // namespace mgu::core
