// Instructions for terms: matching, building and evaluating them, and keeping track of where each
// variable is. Variables live in registers. Only a call sends those that outlive it to the
// environment.
#pragma once

#include "interp/compile/passes.hpp"

namespace mgu::core::compile {

class TermCoder {
 public:
  static constexpr Register nowhere = 0;

  /// What holds on the path that is being generated.
  struct State {
    std::vector<Register> registers;  // by variable
    Variables seen;
    Variables saved;  // in their slots
    bool has_environment = false;
    bool has_called = false;  // so the machine no longer knows where the clause cuts to
  };

  TermCoder(Arithmetic& arithmetic, const Analysis& analysis);

  Instruction& emit(Opcode opcode, std::uint32_t a = 0, std::uint32_t b = 0, std::uint32_t c = 0);
  Label new_label() { return program.labels++; }
  void place(Label label) { program.instructions.push_back({.label = label, .is_label = true}); }
  Register new_register() { return program.registers++; }

  bool is_new(Cell term) const { return is_variable(term) && !state.seen.test(number_of(term)); }
  /// Each is a variable of its own, so the term matches whatever has its key.
  bool has_only_new_arguments(Cell term) const;
  /// The register that a variable gets where it first occurs, on any path.
  static Register home(std::size_t variable) {
    return static_cast<Register>(register_count + variable);
  }
  Register define(std::size_t variable);
  /// A register that holds a variable, loading or making it if need be.
  Register fetch(std::size_t variable);

  void match(Register subject, Cell term);
  Register build(Cell term);
  /// The result may still need evaluating, if the term is a variable or no known function.
  Register operand(Cell expression);
  Register evaluate(Cell expression);

  /// Makes sure that there is an environment, and that those of these variables that exist are in
  /// it.
  void save(const Variables& variables);
  void forget_registers();
  std::size_t slot_count() const { return slot_count_; }

  Program program;
  State state;
  Label shallow_alternative = fail_label;  // of the innermost try_else_shallow

 private:
  bool match_simple_list(Register subject, Cell list);
  bool match_simple_structure(Register subject, Cell term);
  void match_compound(Register subject, Cell term);
  std::size_t set_cells(Cell compound);
  Register apply(const Evaluable& function, Cell expression);

  Arithmetic& arithmetic_;
  std::size_t clause_level_;
  std::vector<std::optional<std::uint32_t>> slots_;
  std::uint32_t slot_count_ = 0;
  bool writing_ = false;
};

}  // namespace mgu::core::compile
