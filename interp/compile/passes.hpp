// What the compiler's passes hand to one another: an Analysis, and then a Program of instructions.
//
// A "level" is a choice point that a cut goes back to. The clause has one, and so has each branch.
// Levels are numbered after the clause's variables, and are kept in registers and slots like them.
#pragma once

#include <bitset>

#include "interp/compile/compiler.hpp"
#include "runtime/term/walk.hpp"

namespace mgu::core::compile {

/// Thrown by a pass that gives up.
struct TooLarge {};

constexpr std::size_t max_variables = 512;
using Variables = std::bitset<max_variables>;

/// While a clause is compiled, each of its variables is a numbered marker.
inline bool is_variable(Cell term) { return term.is_marker(); }
inline std::size_t number_of(Cell variable) { return VariableNumbers::number(variable); }

/// The variables of a term, and its size as a tree.
struct Shape {
  Variables variables;
  std::size_t cells = 0;
};
Shape shape_of(Cell term);

struct Goal;
using Body = std::vector<Goal>;

/// A goal of the body. The last three kinds are branches, which hold bodies of their own.
struct Goal {
  enum Kind : std::uint8_t {
    call,
    builtin,  // one that runs in line
    unify,
    evaluate,  // is/2
    compare,   // compare/3
    arg,
    functor,
    value_test,  // </2 and its kin
    order_test,  // ==/2, @</2 and their kin
    type_test,
    cut,
    fail,
    if_then_else,
    soft_if,
    disjunction,  // of `then` and `otherwise`
  };

  Kind kind = fail;
  Cell term = atoms::nil;
  Predicate* predicate = nullptr;
  unsigned mask = 0;      // the Orders or the types that a test accepts
  std::size_t level = 0;  // the variable that holds a cut's target, or a branch's choice point
  Body condition{};
  Body then{};
  Body otherwise{};

  Variables uses{};
  bool is_test = false;    // binds nothing and has no effect, so a jump can stand for its failure
  bool may_raise = false;  // an arithmetic comparison, or a branch that holds one
  bool raises_on_retry = false;    // backtracking into it would reach such a comparison
  bool may_call = false;           // has arg/3, which calls rarely, by an interrupt
  bool keeps_frame = false;        // it is never a last call, so that a backtrace shows its clause
  bool needs_environment = false;  // it calls, or leaves a choice point
};

/// Whether a body can be compiled as jumps, with no choice point. A jump never comes back for an
/// alternative. That changes no answer, since tests bind nothing, but it could hide an error that
/// the alternative would raise, so such a body does not count.
bool is_made_of_tests(const Body& body);

struct Analysis {
  std::span<const Cell> head;
  Body body;
  std::size_t clause_level;  // the variable for the clause's own cuts
  std::size_t variable_count;
};

Analysis analyse(Heap& heap, Names& names, const Clause& clause, std::span<const Cell> roots,
                 std::size_t variable_count);
Guards find_guards(const Analysis& analysis);

/// Registers below `register_count` are real, and the rest virtual.
using Register = std::uint32_t;
using Label = std::uint32_t;
constexpr Label fail_label = 0;

struct Instruction {
  Opcode opcode = Opcode::fail;
  std::array<std::uint32_t, 3> fields{};
  Word word{};                    // the operand that is not a label; for put_block, the term
  Label label = fail_label;       // for a get_ with a write stream, where its read stream starts
  Label on_failure = fail_label;  // the alternative of the try_else_shallow around it
  Cell goal = Cell::none();       // that it belongs to; none() in the head
  bool is_label = false;          // not an instruction, but the place that `label` names
  bool in_write_stream = false;
  bool is_dead = false;  // the allocator found that it does nothing
};

/// The instructions of one clause, before they are laid out as words.
struct Program {
  std::vector<Instruction> instructions;
  std::size_t arity = 0;
  Register registers = register_count;
  Label labels = 1;
  bool is_shallow = false;  // the arguments must survive until its first neck_cut
};

Program generate(Arithmetic& arithmetic, const Analysis& analysis);
void allocate_registers(Program& program);
/// Returns the goal of each instruction, in the order in which they are laid out.
std::vector<Cell> emit(Heap& heap, const Program& program, Code& code);

}  // namespace mgu::core::compile
