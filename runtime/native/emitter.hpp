// The thin layer that knows the processor. The translator speaks of the registers and operations
// below, and x86_64.cpp turns each into an instruction or a few. Another processor needs only
// another such file.
//
// An operation may overwrite `scratch` and the flags, unless it says otherwise or only moves data.
// No constant of a program is ever put among the instructions, where a jump into the middle of one
// could run it: but for those of a single byte, they are loaded from the data area.
#pragma once

#include "runtime/native/code_space.hpp"
#include "runtime/term/cell_map.hpp"

namespace mgu::core::native {

enum class Reg : std::uint8_t {
  scratch,
  t0,  // two temporaries, which last for one instruction of the machine
  t1,
  s,  // these are the WAM's
  h,
  e,
  b,
  fuel,
  machine,
  frame,  // points to the word that holds the Session
  x0,     // and those that follow
};

/// How many X registers live in the processor's. The rest stay in the machine.
constexpr std::size_t resident_registers = 6;
constexpr Reg resident(std::size_t number) {
  return static_cast<Reg>(static_cast<std::size_t>(Reg::x0) + number);
}

struct Address {
  Reg base;
  std::ptrdiff_t offset = 0;
};

/// Each is next to its opposite. `below` and its kin compare addresses and floats.
enum class Condition : std::uint8_t {
  equal,
  not_equal,
  less,
  at_least,
  greater,
  at_most,
  below,
  not_below,
  above,
  not_above,
  overflow,
  no_overflow,
  negative,
  not_negative,
  always,
};

constexpr Condition opposite(Condition condition) {
  return static_cast<Condition>(static_cast<unsigned>(condition) ^ 1U);
}

enum class Operation : std::uint8_t { add, subtract, multiply, divide, bit_and, bit_or, bit_xor };

class Emitter {
 public:
  using Code = const std::byte*;
  /// A branch, by the end of its instruction.
  using Branch = std::byte*;

  /// With `is_shared`, other threads may be running the code while its branches are patched.
  Emitter(CodeSpace& space, Account& account, bool is_shared);
  Emitter(const Emitter&) = delete;
  Emitter& operator=(const Emitter&) = delete;
  ~Emitter();

  // ---- Where the code goes

  Code here() const { return area_->top; }
  /// Has `write` emit out of the way, and returns where that starts.
  template <class Write>
  Code in_cold_code(Write write) {
    CodeSpace::Area* outer = std::exchange(area_, &space_.cold);
    const Code start = here();
    write();
    area_ = outer;
    return start;
  }
  void* allocate_data(std::size_t bytes);

  // ---- Moving data

  void move(Reg to, Reg from);
  void move_if(Condition condition, Reg to, Reg from);
  void load(Reg to, Address from);
  void store(Address to, Reg from);
  void store_count(Address to, std::size_t count);
  void store_flag(Address to, bool value);
  /// The sum of a register and an offset.
  void load_address(Reg to, Address address);
  void load_constant(Reg to, Cell constant);
  void load_count(Reg to, int count);
  /// For an address of the engine's own.
  void load_pointer(Reg to, const void* pointer);

  /// On the processor's stack, whose top `frame` then is. No C++ may be called meanwhile.
  void push(Reg from);
  void pop(Reg to);

  // ---- Tests

  void compare(Reg a, Reg b);
  void compare(Reg a, Address b);
  void compare(Reg a, Cell constant);
  void compare_count(Reg a, int count);
  /// With the first `bytes` of a word of code, which are 2 or 4.
  void compare_head(Reg word, std::uint32_t head, std::size_t bytes);
  /// These give `equal` if it holds.
  void test_tag(Reg term, Tag tag);
  void test_compound(Reg term);

  // ---- Plain words

  void add(Reg to, Reg other);
  void subtract(Reg from, Reg other);
  void subtract_count(Reg from, int count);
  void subtract_count(Address from, int count);
  void shift_left(Reg word, unsigned bits);
  void shift_right(Reg word, unsigned bits);
  void keep_bits(Reg word, std::int32_t mask);
  /// `scratch` = a hash of a key, of so many bits. hash_of() gives the same.
  void hash(Reg key, unsigned bits);
  static std::size_t hash_of(Cell key, unsigned bits);
  /// Gives `equal` if a term's bit is clear in a bitmap beside the heap. The heap's start and the
  /// bitmap are at these offsets from `scratch`.
  void test_heap_bit(Reg term, std::ptrdiff_t heap_begin, std::ptrdiff_t bitmap);
  /// `scratch` = the arity of a structure, as a small integer.
  void load_arity(Reg structure);

  // ---- Small integers, with their tags. The result is in `scratch`, and S may be overwritten.

  /// All but `divide`. Gives `overflow` if the result is not small.
  void calculate(Operation operation, Reg a, Reg b);
  void add_constant(Reg a, Cell constant);
  void negate(Reg a);
  enum class Division : std::uint8_t { quotient, remainder, modulo };
  /// The divisor must be positive. It overwrites the temporaries.
  void divide(Division division, Reg a, Reg b);
  /// The count must be from 0 to 59. Shifting left gives `not_equal` if the result is not small.
  /// They overwrite the temporaries.
  void shift_integer(bool is_left, Reg a, Reg count);

  // ---- Floats. Operations are on the registers 0 and 1. S may be overwritten.

  static constexpr std::size_t float_registers = 16;
  void move_float(std::size_t to, std::size_t from);
  void load_float(std::size_t to, Reg number, Tag tag);
  /// Leaves the result in register 0.
  void calculate_floats(Operation operation);
  void compare_floats();
  /// `scratch` = the cell for register 0, if it gives `below`. Otherwise that float needs a box.
  void tag_float();

  // ---- Control

  /// With null, land() or patch() gives the target later.
  Branch branch(Condition condition, Code target = nullptr);
  void land(Branch branch) { patch(branch, here()); }
  void patch(Branch branch, Code target);
  /// The same for a branch over a few instructions, which takes less room.
  Branch skip_if(Condition condition);
  void land_skip(Branch branch);
  /// If a branch is the last instruction and always taken, has the code go on in its place.
  bool take_back(Branch branch);
  /// Makes it the last instruction again, as it was.
  void put_back(Branch branch, Code target);

  void jump(Reg target);
  void jump(Address target);
  void call(Code routine);
  void return_from_routine();
  /// A routine that was called will not return.
  void drop_return_address();

  // ---- To and from C++

  /// Starts a function of (Session*, machine, code), and leaves the code in `scratch`.
  void begin_function();
  void end_function();
  /// `scratch` = t0(Session*, scratch). It keeps only H, E, B, `fuel` and `machine`. A routine that
  /// was itself called must say so.
  void call_helper(bool is_in_routine);

 private:
  struct Assembler;

  /// Copies the instruction that the assembler has just encoded.
  void flush();
  /// Has the last instruction refer to an address, by its distance.
  void refer_to(const void* data);
  const void* address_of(Cell constant);

  CodeSpace& space_;
  CodeSpace::Area* area_;
  bool is_shared_;
  std::unique_ptr<Assembler> assembler_;
  CellMap<const void*> constants_;
  Branch last_jump_ = nullptr;
};

}  // namespace mgu::core::native
