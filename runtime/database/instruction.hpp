// The instruction set, listed once. The opcodes, their sizes, the dispatch table, the liveness
// analysis and the listings all come from this file. Each instruction is done by the function of
// its name in runtime/machine/steps/, and docs/architecture.md gives its counterpart in the WAM.
//
// An instruction is a word with an opcode and three small operands a, b and c, then up to two more
// words. Its row gives the kind of each, as a Format::Operand.
//
// The effects use the WAM's names. X is the registers, Y the slots of the environment E, H the top
// of the heap, S the compound that is being read, CP the continuation, B the newest choice point,
// and B0 what B was when the clause was called. `=` assigns. A unification that does not succeed
// backtracks. A test that does not hold jumps to its label, which may be `fail_code`.
//
// The flow is `next` if control can pass to the following instruction, and `stop` if it cannot.
// `wake` is as `next`, for an instruction that would see a binding or commit to it, so that the
// goals which attributed variables have woken must run first. clause.hpp says what a shallow clause
// is.
#pragma once

#include <array>
#include <string_view>

#include "runtime/term/cell.hpp"
#include "runtime/term/short_name.hpp"

// Those that choose among clauses come first, up to `fail`, so that one comparison finds them.
// clang-format off
//    name             a     b     c     word      word   flow
#define MGU_INSTRUCTIONS(OP) \
  /* ---- Choosing a clause */ \
  /* Jumps by the tag of a term in the call. selector.hpp has the operands of the switches. */ \
  OP(switch_tag,       num,  num,  no,   no,       no,    stop) \
  /* Jumps by its constant or functor, through a hash table, or else by its tag. */ \
  OP(switch_key,       num,  num,  num,  no,       no,    stop) \
  /* Jumps by the order of two numbers in the call. */ \
  OP(switch_compare,   num,  num,  num,  data,     no,    stop) \
  /* Jumps by whether X[a] and another term in the call might unify. */ \
  OP(switch_clash,     num,  no,   no,   data,     no,    stop) \
  /* Pushes a choice point that saves `a` arguments and resumes below; jumps to the clause. */ \
  OP(try_clause,       num,  no,   no,   data,     no,    stop) \
  /* The same for a shallow clause, so it saves no argument, nor E or CP. */ \
  OP(try_shallow,      num,  no,   no,   data,     no,    stop) \
  /* Backtracks: undoes the trail and resets H as B says, then jumps to B's alternative. */ \
  OP(fail,             no,   no,   no,   no,       no,    stop) \
  /* Restores `a` arguments, E and CP from B, and has B resume below; jumps to the clause. */ \
  OP(retry_clause,     num,  no,   no,   data,     no,    stop) \
  /* Restores the same, pops B, and jumps to the last clause. */ \
  OP(trust_clause,     num,  no,   no,   data,     no,    stop) \
  /* As retry_clause, after a shallow clause, so there is nothing to restore. */ \
  OP(retry_shallow,    num,  no,   no,   data,     no,    stop) \
  /* As trust_clause, after a shallow clause. */ \
  OP(trust_shallow,    num,  no,   no,   data,     no,    stop) \
  \
  /* ---- Moving and building terms */ \
  /* X[a] = X[b] */ \
  OP(move,             out,  in,   no,   no,       no,    next) \
  /* X[a] = Y[b] */ \
  OP(load,             out,  read, no,   no,       no,    next) \
  /* Y[a] = X[b] */ \
  OP(store,            save, in,   no,   no,       no,    next) \
  /* X[a] = the constant */ \
  OP(put_const,        out,  no,   no,   cell,     no,    next) \
  /* X[a] = a new variable */ \
  OP(put_var,          out,  no,   no,   no,       no,    next) \
  /* X[a] = a copy of the ground term that is stored after the clause's code */ \
  OP(put_block,        out,  no,   no,   block,    no,    next) \
  /* X[a] = a new list cell [X[b]|X[c]] */ \
  OP(put_list,         out,  in,   in,   no,       no,    next) \
  /* X[a] = the compound that set_ instructions have just pushed: tag b, address H - c */ \
  OP(put_built,        out,  num,  num,  no,       no,    next) \
  /* Pushes the constant or functor on the heap. */ \
  OP(set_const,        no,   no,   no,   cell,     no,    next) \
  /* Pushes X[a]. */ \
  OP(set_value,        in,   no,   no,   no,       no,    next) \
  /* Pushes a new variable, and X[a] = that variable. */ \
  OP(set_var,          out,  no,   no,   no,       no,    next) \
  /* Pushes a pointer to a compound that is yet to be pushed: tag b, address H + c. */ \
  OP(set_pointer,      no,   num,  num,  no,       no,    next) \
  \
  /* ---- Unifying */ \
  /* Unifies X[a] with the constant. */ \
  OP(get_const,        in,   no,   no,   cell,     no,    next) \
  /* Unifies X[a] with X[b]. */ \
  OP(get_value,        in,   in,   no,   no,       no,    next) \
  /* S = X[a], if it has the functor. If unbound, pushes the functor and takes the stream. */ \
  OP(get_struct,       in,   no,   no,   cell,     stream, next) \
  /* Unifies X[a] with f(A), where f/1 is the functor and A is new; X[b] = A. */ \
  OP(get_unary,        in,   out,  no,   cell,     no,    next) \
  /* Unifies X[a] with f(A, B), where A and B are new; X[b] = A, X[c] = B. */ \
  OP(get_binary,       in,   out,  out,  cell,     no,    next) \
  /* S = X[a], if it is a list cell. If it is unbound, takes the write stream. */ \
  OP(get_list,         in,   no,   no,   stream,   no,    next) \
  /* Unifies X[a] with [A|B], where A and B are new; X[b] = A, X[c] = B. */ \
  OP(get_list_new,     in,   out,  out,  no,       no,    next) \
  /* Unifies X[a] with [X[b]|B], where B is new; X[c] = B. */ \
  OP(get_list_value,   in,   in,   out,  no,       no,    next) \
  /* Unifies X[a] with [constant|B], where B is new; X[c] = B. */ \
  OP(get_list_const,   in,   no,   out,  cell,     no,    next) \
  /* X[a] = S[b] */ \
  OP(read_var,         out,  num,  no,   no,       no,    next) \
  /* Unifies X[a] with S[b]. */ \
  OP(read_value,       in,   num,  no,   no,       no,    next) \
  /* Unifies S[b] with the constant. */ \
  OP(read_const,       no,   num,  no,   cell,     no,    next) \
  /* Ends a write stream: binds its variable, if that was put off, and jumps to the label. */ \
  OP(end_write,        no,   no,   no,   label,    no,    stop) \
  \
  /* ---- Arithmetic */ \
  /* X[a] is X[b] */ \
  OP(evaluate,         out,  in,   no,   no,       no,    wake) \
  /* X[a] is X[b] + X[c] */ \
  OP(add,              out,  in,   in,   no,       no,    wake) \
  /* X[a] is X[b] + the small integer */ \
  OP(add_const,        out,  in,   no,   cell,     no,    wake) \
  /* X[a] is X[b] - X[c] */ \
  OP(subtract,         out,  in,   in,   no,       no,    wake) \
  /* X[a] is X[b] * X[c] */ \
  OP(multiply,         out,  in,   in,   no,       no,    wake) \
  /* X[a] is X[b] / X[c] */ \
  OP(divide,           out,  in,   in,   no,       no,    wake) \
  /* X[a] is X[b] // X[c] */ \
  OP(quotient,         out,  in,   in,   no,       no,    wake) \
  /* X[a] is X[b] mod X[c] */ \
  OP(modulo,           out,  in,   in,   no,       no,    wake) \
  /* X[a] is f(X[b], X[c]), or f(X[b]), for any other evaluable f */ \
  OP(function,         out,  in,   in,   function, no,    wake) \
  \
  /* ---- Tests */ \
  /* X[a] < X[b]. Here and in the next three, c is a ComparisonSource. */ \
  OP(test_less,        in,   in,   data, label,    no,    wake) \
  /* X[a] =< X[b] */ \
  OP(test_at_most,     in,   in,   data, label,    no,    wake) \
  /* X[a] =:= X[b] */ \
  OP(test_equal,       in,   in,   data, label,    no,    wake) \
  /* X[a] =\= X[b] */ \
  OP(test_unequal,     in,   in,   data, label,    no,    wake) \
  /* X[a] == X[b] if c is 1, else X[a] \== X[b] */ \
  OP(test_identical,   in,   in,   num,  label,    no,    wake) \
  /* The standard order of X[a] and X[b] is one of the Orders in c. */ \
  OP(test_order,       in,   in,   num,  label,    no,    wake) \
  /* The type of X[a] is in the TypeMask b. */ \
  OP(test_type,        in,   num,  no,   label,    no,    wake) \
  /* X[a] is unbound, or has this constant or principal functor. */ \
  OP(test_key,         in,   no,   no,   cell,     label, wake) \
  \
  /* ---- Other built-ins in line */ \
  /* X[a] = the order that compare/3 gives for X[b] and X[c] */ \
  OP(put_order,        out,  in,   in,   no,       no,    wake) \
  /* X[a] = argument X[b] of X[c]. In any unusual case it calls arg/3, as an interrupt. */ \
  OP(put_arg,          out,  in,   in,   no,       no,    wake) \
  /* X[b], X[c] = the name and arity of X[a] */ \
  OP(get_functor,      in,   out,  out,  pred,     no,    wake) \
  /* Runs a built-in that leaves no choice point, on X[a], X[b] and X[c]. */ \
  OP(builtin,          in,   in,   in,   pred,     no,    wake) \
  \
  /* ---- Calling and returning */ \
  /* Pushes an environment with `a` slots, which saves E and CP. */ \
  OP(allocate,         num,  no,   no,   no,       no,    next) \
  /* Pops it, which restores E and CP. */ \
  OP(deallocate,       no,   no,   no,   no,       no,    next) \
  /* CP = the next instruction; then as execute. */ \
  OP(call,             no,   no,   no,   pred,     no,    next) \
  /* A last call: burns a unit of fuel, sets B0 = B, and jumps to the predicate's entry. */ \
  OP(execute,          no,   no,   no,   pred,     no,    stop) \
  /* Jumps to CP. */ \
  OP(proceed,          no,   no,   no,   no,       no,    stop) \
  /* As deallocate and then proceed, with a poll between them if one is due. */ \
  OP(leave,            no,   no,   no,   no,       no,    stop) \
  /* Jumps to the label. */ \
  OP(jump,             no,   no,   no,   label,    no,    stop) \
  /* Burns all the fuel, so that the next call polls. A clause that builds much has it. */ \
  OP(burn,             no,   no,   no,   no,       no,    next) \
  /* Polls now, if a collection is due or much has been done with no call. */ \
  OP(poll_if_due,      no,   no,   no,   no,       no,    next) \
  \
  /* ---- Cuts, and choices inside a clause */ \
  /* X[a] = B0, for a cut that comes after a call */ \
  OP(get_level,        out,  no,   no,   no,       no,    next) \
  /* B = B0: a cut that comes before any call. */ \
  OP(neck_cut,         no,   no,   no,   no,       no,    wake) \
  /* B = X[a]: removes the choice points that are newer. */ \
  OP(cut,              in,   no,   no,   no,       no,    wake) \
  /* Removes those, and X[a] too: the cut of an if-then-else. */ \
  OP(commit,           in,   no,   no,   no,       no,    wake) \
  /* Removes only the alternative of X[a]: the cut of a soft if-then-else. */ \
  OP(soft_cut,         in,   no,   no,   no,       no,    wake) \
  /* Pushes a choice point that saves E and resumes at the label; X[a] = B. */ \
  OP(try_else,         out,  no,   no,   label,    no,    wake) \
  /* Starts the other branch: restores E from B, and pops B. */ \
  OP(trust_else,       no,   no,   no,   no,       no,    next) \
  /* As try_else, for a condition that makes no call, so that registers survive it. */ \
  OP(try_else_shallow, out,  no,   no,   label,    no,    wake) \
  /* Starts the other branch of that: pops B. */ \
  OP(trust_else_shallow, no, no,   no,   no,       no,    next) \
  \
  /* ---- The ways to C++, to other modules and out */ \
  /* Calls a C++ function on the arguments. Unless it fails or jumps, proceed follows. */ \
  OP(foreign,          no,   no,   no,   data,     pred,  stop) \
  /* The alternative of Machine::push_retry(): restores its cells, pops B, calls C++. */ \
  OP(retry_foreign,    no,   no,   no,   no,       no,    stop) \
  /* Jumps to the entry of a predicate of another module, with no fuel burnt. */ \
  OP(redirect,         no,   no,   no,   pred,     no,    stop) \
  /* Leaves the dispatch loop with the Exit `a`. */ \
  OP(finish,           num,  no,   no,   no,       no,    stop)
// clang-format on

namespace mgu::core {

class Machine;
struct Evaluable;
struct Predicate;

enum class Opcode : std::uint16_t {
#define MGU_PLAIN(name, ...) name,
  MGU_INSTRUCTIONS(MGU_PLAIN)
#undef MGU_PLAIN
};

/// A built-in or a piece of control. It returns false to fail, and throws a Fault to raise.
using Foreign = bool (*)(Machine&, Cell* args);

/// One word of code: the head of an instruction, or an operand that follows it.
union Word {
  struct Head {
    Opcode opcode;
    std::uint16_t a = 0;
    std::uint16_t b = 0;
    std::uint16_t c = 0;
  };

  Head head{};
  Cell cell;
  const Word* label;
  Predicate* predicate;
  const Evaluable* function;
  Foreign foreign;
  void* data;
};

constexpr Word instruction(Opcode opcode, std::size_t a = 0, std::size_t b = 0, std::size_t c = 0) {
  return {.head = {opcode, static_cast<std::uint16_t>(a), static_cast<std::uint16_t>(b),
                   static_cast<std::uint16_t>(c)}};
}

inline constexpr Word fail_code = instruction(Opcode::fail);
inline constexpr Word proceed_code = instruction(Opcode::proceed);
inline constexpr Word retry_code = instruction(Opcode::retry_foreign);

/// A part that runs machines itself may store the address of a forwarding in place of a
/// continuation or an alternative. That is a `finish` with c set, so that the dispatch loop hands
/// the machine back, and then the real address.
inline const Word* past_forwarding(const Word* code) {
  return code->head.opcode == Opcode::finish && code->head.c != 0 ? code[1].label : code;
}

constexpr std::size_t max_procedure_arity = 1024;
constexpr std::size_t register_count = 2048;
/// Always holds [], for the operands that a `builtin` does not need.
constexpr std::uint16_t spare_register = register_count - 1;
/// A clause that builds more cells than this must `burn`, or the heap could overrun its margin
/// before the next poll.
constexpr std::size_t cells_between_polls = 512;

/// The outcomes of a comparison, as bits.
enum Orders : std::uint8_t { order_less = 1, order_equal = 2, order_greater = 4 };

/// A row of the list above, for code that handles any instruction.
struct Format {
  /// `in` and `out` are registers that it reads and sets; `read` and `save` are the same for slots.
  /// `num` is a number, and `cell` a constant or functor. `label`, `stream` (a write stream) and
  /// `block` point into code. `data` is for the instruction alone to interpret.
  enum Operand : std::uint8_t {
    no,
    in,
    out,
    read,
    save,
    num,
    cell,
    label,
    stream,
    pred,
    block,
    function,
    data
  };
  enum Flow : std::uint8_t { next, wake, stop };

  std::array<Operand, 3> fields;
  std::array<Operand, 2> words;
  Flow flow;

  constexpr std::size_t size() const {
    return 1U + (words[0] != no ? 1U : 0U) + (words[1] != no ? 1U : 0U);
  }
};

#define MGU_FORMAT(name, a, b, c, first, second, flow) \
  Format{{Format::a, Format::b, Format::c}, {Format::first, Format::second}, Format::flow},
inline constexpr std::array formats = {MGU_INSTRUCTIONS(MGU_FORMAT)};
#undef MGU_FORMAT

constexpr bool is_operation(Opcode opcode) {
  return opcode >= Opcode::add && opcode <= Opcode::function;
}
constexpr bool is_comparison(Opcode opcode) {
  return opcode >= Opcode::test_less && opcode <= Opcode::test_unequal;
}

/// How the program wrote an arithmetic comparison, so that an error can blame it.
struct ComparisonSource {
  static ComparisonSource of(Word::Head test) { return {test.c / 2U, test.c % 2 != 0}; }
  std::uint32_t as_operand() const { return operations * 2 + (is_reversed ? 1 : 0); }

  std::uint32_t operations;  // the instructions just before it that compute its operands
  bool is_reversed;          // it was > or >=
};

/// An opcode beyond the list stands for several instructions (fusions.hpp). This gives the first.
Opcode unfused(Opcode opcode);

inline std::string_view name_of(Opcode opcode) {
#define MGU_NAME(name, ...) ShortName(#name),
  static constexpr std::array names = {MGU_INSTRUCTIONS(MGU_NAME)};
#undef MGU_NAME
  return names[static_cast<std::size_t>(unfused(opcode))];
}

inline const Format& format_of(Opcode opcode) {
  return formats[static_cast<std::size_t>(unfused(opcode))];
}

}  // namespace mgu::core
