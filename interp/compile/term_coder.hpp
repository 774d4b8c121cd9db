// Writes the instructions for terms, and keeps track of where each variable is.
//
//   match     unifies a register with a term: the WAM's get_ and unify_ instructions
//   build     puts a term in a register: its put_ instructions
//   evaluate  computes an expression, without building it
//
// A variable is "new" until its first occurrence on the current path, where matching it costs
// nothing: it just names the register. After that it is in a register, in its slot of the
// environment, or in both.
#pragma once

#include "interp/compile/passes.hpp"

namespace mgu::core::compile {

class TermCoder {
 public:
  static constexpr Register nowhere = 0;

  /// What holds on the path that is being generated.
  struct State {
    std::vector<Register> registers;  // by variable; `nowhere` if none holds it
    Variables seen;                   // those that are not new
    Variables saved;                  // in their slots
    bool has_environment = false;
    bool has_called = false;  // so the register B0 is no longer this clause's
  };

  TermCoder(Arithmetic& arithmetic, const Analysis& analysis);

  Instruction& emit(Opcode opcode, std::uint32_t a = 0, std::uint32_t b = 0, std::uint32_t c = 0);
  Label new_label() { return program.labels++; }
  void place(Label label) { program.instructions.push_back({.label = label, .is_label = true}); }
  Register new_register() { return program.registers++; }

  bool is_new(Cell term) const { return is_variable(term) && !state.seen.test(number_of(term)); }
  /// Whether the arguments are distinct new variables, so the term matches whatever has its
  /// functor.
  bool has_only_new_arguments(Cell term) const;
  /// The register that a variable gets where it first occurs, on any path.
  static Register home(std::size_t variable) {
    return static_cast<Register>(register_count + variable);
  }
  /// Notes that the next instruction gives a variable its value, and returns the register for it.
  Register define(std::size_t variable);
  /// A register that holds a variable, loading or making it if need be.
  Register fetch(std::size_t variable);

  void match(Register subject, Cell term);
  Register build(Cell term);
  /// An operand for an arithmetic instruction. Unless the term is one of ISO's functions, it is
  /// only built, and that instruction will evaluate it.
  Register operand(Cell expression);
  Register evaluate(Cell expression);

  /// Makes sure that there is an environment, and stores in it those of these variables that are
  /// not new.
  void save(const Variables& variables);
  /// After a call, only the variables that were saved are left.
  void forget_registers();
  std::size_t slot_count() const { return slot_count_; }

  Program program;
  State state;
  Cell current_goal = Cell::none();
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
  bool writing_ = false;  // a write stream is being generated
};

}  // namespace mgu::core::compile
