// The instruction set, listed once. The opcodes, their sizes, the dispatch table, the liveness
// analysis and the listings all come from this file.
//
// An instruction is a word with an opcode and three small operands a, b and c, then up to two more
// words. X is the registers, Y the slots of the environment, H the top of the heap, and S the
// compound that is being read. A test jumps to its label when it does not hold.
//
// The flow is `next` for one that can go on to the next, and `stop` for one that cannot. It is
// `wake` for one that would see a binding or commit to it, so that woken goals must run first.
#pragma once

#include <array>
#include <string_view>

#include "runtime/term/cell.hpp"

// Those that choose among clauses come first, up to `fail`, so that one comparison finds them.
// clang-format off
//    name             a     b     c     word      word   flow
#define MGU_INSTRUCTIONS(OP) \
  OP(switch_tag,       num,  num,  no,   no,       no,    stop) /* see selector.hpp */ \
  OP(switch_key,       num,  num,  num,  no,       no,    stop) \
  OP(switch_compare,   num,  num,  num,  data,     no,    stop) \
  OP(switch_clash,     num,  no,   no,   data,     no,    stop) \
  OP(try_clause,       num,  no,   no,   data,     no,    stop) /* saves a arguments */ \
  OP(try_shallow,      num,  no,   no,   data,     no,    stop) /* for a shallow clause */ \
  OP(fail,             no,   no,   no,   no,       no,    stop) \
  OP(retry_clause,     num,  no,   no,   data,     no,    stop) \
  OP(trust_clause,     num,  no,   no,   data,     no,    stop) \
  OP(retry_shallow,    num,  no,   no,   data,     no,    stop) /* after a shallow clause */ \
  OP(trust_shallow,    num,  no,   no,   data,     no,    stop) \
  OP(move,             out,  in,   no,   no,       no,    next) /* X[a] = X[b] */ \
  OP(load,             out,  read, no,   no,       no,    next) /* X[a] = Y[b] */ \
  OP(store,            save, in,   no,   no,       no,    next) /* Y[a] = X[b] */ \
  OP(put_const,        out,  no,   no,   cell,     no,    next) \
  OP(put_var,          out,  no,   no,   no,       no,    next) /* a new variable */ \
  OP(put_block,        out,  no,   no,   block,    no,    next) /* a copy of a ground term */ \
  OP(put_list,         out,  in,   in,   no,       no,    next) /* X[a] = [X[b]|X[c]] */ \
  OP(put_built,        out,  num,  num,  no,       no,    next) /* tag b, c cells below H */ \
  OP(set_const,        no,   no,   no,   cell,     no,    next) /* each set_ pushes one cell */ \
  OP(set_value,        in,   no,   no,   no,       no,    next) \
  OP(set_var,          out,  no,   no,   no,       no,    next) \
  OP(set_pointer,      no,   num,  num,  no,       no,    next) /* tag b, c cells above H */ \
  OP(get_const,        in,   no,   no,   cell,     no,    next) \
  OP(get_value,        in,   in,   no,   no,       no,    next) \
  OP(get_struct,       in,   no,   no,   cell,     stream, next) /* a variable takes the stream */ \
  OP(get_unary,        in,   out,  no,   cell,     no,    next) /* X[a] = f(new) */ \
  OP(get_binary,       in,   out,  out,  cell,     no,    next) /* X[a] = f(new, new) */ \
  OP(get_list,         in,   no,   no,   stream,   no,    next) \
  OP(get_list_new,     in,   out,  out,  no,       no,    next) /* X[a] = [new|new] */ \
  OP(get_list_value,   in,   in,   out,  no,       no,    next) /* X[a] = [X[b]|new] */ \
  OP(get_list_const,   in,   no,   out,  cell,     no,    next) /* X[a] = [constant|new] */ \
  OP(read_var,         out,  num,  no,   no,       no,    next) /* X[a] = S[b] */ \
  OP(read_value,       in,   num,  no,   no,       no,    next) \
  OP(read_const,       no,   num,  no,   cell,     no,    next) \
  OP(end_write,        no,   no,   no,   label,    no,    stop) /* back from a write stream */ \
  OP(evaluate,         out,  in,   no,   no,       no,    wake) \
  OP(add,              out,  in,   in,   no,       no,    wake) \
  OP(add_const,        out,  in,   no,   cell,     no,    wake) \
  OP(subtract,         out,  in,   in,   no,       no,    wake) \
  OP(multiply,         out,  in,   in,   no,       no,    wake) \
  OP(divide,           out,  in,   in,   no,       no,    wake) \
  OP(quotient,         out,  in,   in,   no,       no,    wake) \
  OP(modulo,           out,  in,   in,   no,       no,    wake) \
  OP(function,         out,  in,   in,   function, no,    wake) /* any other evaluable */ \
  OP(test_less,        in,   in,   no,   label,    no,    wake) \
  OP(test_at_most,     in,   in,   no,   label,    no,    wake) \
  OP(test_equal,       in,   in,   no,   label,    no,    wake) \
  OP(test_unequal,     in,   in,   no,   label,    no,    wake) \
  OP(test_identical,   in,   in,   num,  label,    no,    wake) /* == if c is 1, else \== */ \
  OP(test_order,       in,   in,   num,  label,    no,    wake) /* c is a set of Orders */ \
  OP(test_type,        in,   num,  no,   label,    no,    wake) /* b is a TypeMask */ \
  OP(test_key,         in,   no,   no,   cell,     label, wake) /* unbound, or has this key */ \
  OP(put_order,        out,  in,   in,   no,       no,    wake) /* as compare/3 */ \
  OP(put_arg,          out,  in,   in,   no,       no,    wake) /* arg(X[b], X[c], X[a]) */ \
  OP(get_functor,      in,   out,  out,  pred,     no,    wake) /* functor(X[a], X[b], X[c]) */ \
  OP(builtin,          in,   in,   in,   pred,     no,    wake) /* one that leaves no choice */ \
  OP(allocate,         num,  no,   no,   no,       no,    next) \
  OP(deallocate,       no,   no,   no,   no,       no,    next) \
  OP(call,             no,   no,   no,   pred,     no,    next) \
  OP(execute,          no,   no,   no,   pred,     no,    stop) /* a last call */ \
  OP(proceed,          no,   no,   no,   no,       no,    stop) \
  OP(leave,            no,   no,   no,   no,       no,    stop) /* deallocate, then proceed */ \
  OP(jump,             no,   no,   no,   label,    no,    stop) \
  OP(burn,             no,   no,   no,   no,       no,    next) /* much is built: poll soon */ \
  OP(poll_if_full,     no,   no,   no,   no,       no,    next) /* if a collection is due */ \
  OP(get_level,        out,  no,   no,   no,       no,    next) /* where this clause cuts to */ \
  OP(neck_cut,         no,   no,   no,   no,       no,    wake) /* a cut before any call */ \
  OP(cut,              in,   no,   no,   no,       no,    wake) /* keeps choice point X[a] */ \
  OP(commit,           in,   no,   no,   no,       no,    wake) /* removes X[a] too */ \
  OP(soft_cut,         in,   no,   no,   no,       no,    wake) /* removes only X[a] */ \
  OP(try_else,         out,  no,   no,   label,    no,    wake) /* a choice inside a clause */ \
  OP(trust_else,       no,   no,   no,   no,       no,    next) \
  OP(try_else_shallow, out,  no,   no,   label,    no,    wake) /* one that ends before a call */ \
  OP(trust_else_shallow, no, no,   no,   no,       no,    next) \
  OP(foreign,          no,   no,   no,   data,     pred,  stop) /* C++ that may go anywhere */ \
  OP(retry_foreign,    no,   no,   no,   no,       no,    stop) \
  OP(redirect,         no,   no,   no,   pred,     no,    stop) /* defined in another module */ \
  OP(finish,           num,  no,   no,   no,       no,    stop) /* leaves the loop with Exit a */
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

constexpr std::size_t max_procedure_arity = 1024;
constexpr std::size_t register_count = 2048;
/// Always holds [], for the operands that a `builtin` does not need.
constexpr std::uint16_t spare_register = register_count - 1;
/// A clause that builds more cells than this must `burn`.
constexpr std::size_t cells_between_polls = 512;

/// The outcomes of a comparison, as bits.
enum Orders : std::uint8_t { order_less = 1, order_equal = 2, order_greater = 4 };

struct Format {
  /// in and out are registers; read and save are slots.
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

  std::string_view name;
  std::array<Operand, 3> fields;
  std::array<Operand, 2> words;
  Flow flow;

  constexpr std::size_t size() const {
    return 1U + (words[0] != no ? 1U : 0U) + (words[1] != no ? 1U : 0U);
  }
};

#define MGU_FORMAT(name, a, b, c, first, second, flow) \
  Format{#name, {Format::a, Format::b, Format::c}, {Format::first, Format::second}, Format::flow},
inline constexpr std::array formats = {MGU_INSTRUCTIONS(MGU_FORMAT)};
#undef MGU_FORMAT

/// The instruction that an opcode starts with. Those beyond the list are pairs: see fusions.hpp.
Opcode unfused(Opcode opcode);

inline const Format& format_of(Opcode opcode) {
  return formats[static_cast<std::size_t>(unfused(opcode))];
}

}  // namespace mgu::core
