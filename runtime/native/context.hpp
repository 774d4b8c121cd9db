// What the translator knows at one point in the code. Each version of a block is made for one
// Context, and may assume all that it says.
#pragma once

#include "runtime/machine/runtime.hpp"

namespace mgu::core::native {

/// A set of tags, with a bit for each.
using Tags = std::uint8_t;

namespace tags {
constexpr Tags of(Tag tag) { return static_cast<Tags>(types::of(tag)); }
constexpr Tags ref = of(Tag::ref);
constexpr Tags integer = of(Tag::integer);
constexpr Tags real = of(Tag::real);
constexpr Tags list = of(Tag::list);
constexpr Tags structure = of(Tag::structure);
constexpr Tags compound = list | structure;
constexpr Tags atomic = integer | real | of(Tag::atom) | of(Tag::boxed);
constexpr Tags nonvar = compound | atomic;
constexpr Tags any = nonvar | ref;
}  // namespace tags

/// What a register holds as it stands, before any dereferencing.
class Type {
 public:
  constexpr Type() = default;
  static constexpr Type among(Tags possible) { return Type(possible); }
  static constexpr Type with(Tag tag) { return Type(tags::of(tag)); }
  /// The address of a variable that is unbound.
  static constexpr Type unbound() { return Type(variable_bit); }
  /// One that is also newer than the newest choice point, so that binding it needs no trail.
  static constexpr Type fresh() { return Type(variable_bit | 1U); }

  constexpr bool is_unbound() const { return (bits_ & variable_bit) != 0; }
  constexpr Tags possible() const { return is_unbound() ? tags::ref : bits_; }
  constexpr bool may_be(Tags some) const { return (possible() & some) != 0; }
  constexpr bool is(Tags all) const { return (possible() & ~all) == 0; }
  /// Whether a term of this type, once dereferenced, is sure to have one of these tags or sure not
  /// to.
  constexpr bool decides(Tags wanted) const {
    return is_unbound() || (!may_be(tags::ref) && (is(wanted) || !may_be(wanted)));
  }
  /// The most that can be said of a term that has one type or the other.
  constexpr Type join(Type other) const {
    return is_unbound() && other.is_unbound() ? Type(bits_ & other.bits_)
                                              : among(possible() | other.possible());
  }
  constexpr bool operator==(const Type&) const = default;

 private:
  static constexpr Tags variable_bit = tags::of(Tag::header);  // no term has that tag

  constexpr explicit Type(unsigned bits) : bits_(static_cast<Tags>(bits)) {}

  Tags bits_ = tags::any;
};

struct Forwarding;

struct Context {
  /// The X registers and the slots whose types are followed.
  static constexpr std::size_t typed_registers = 14;
  static constexpr std::size_t typed_slots = 8;
  static constexpr std::uint16_t no_register = UINT16_MAX;
  /// In a temporary, a term that no X register holds.
  static constexpr std::uint16_t anonymous = no_register - 1;
  static constexpr std::uint16_t all_pinned = UINT16_MAX;

  /// Whether code for one could run in the other, if it assumed nothing about terms.
  bool has_same_control(const Context& other) const;
  /// Forgets all that the other does not know too.
  void join(const Context& other);
  void forget_terms();
  /// A variable has been bound, and any that seemed unbound may be the same one.
  void forget_unbound();
  /// Leaves the middle of an instruction.
  void drop_temporaries();
  bool is_pinned(std::size_t number) const {
    return (pinned >> std::min(number, typed_registers) & 1U) != 0;
  }
  bool operator==(const Context&) const = default;

  // ---- About terms. Forgetting any of it is safe.

  std::array<Type, typed_registers + 2> x{};  // and then the two temporaries
  std::array<Type, typed_slots> y{};
  Cell key = Cell::none();  // the constant or functor that `key_register` is known to have
  /// The alternative of the newest choice point, if the code on the way here has set it.
  const Forwarding* alternative = nullptr;
  std::uint16_t key_register = no_register;

  // ---- About control.

  /// A shallow choice point is pushed only when something must be undone on failure. Until then it
  /// is delayed: this is its alternative, and failing is a jump.
  const Word* delayed = nullptr;
  std::uint16_t level_register = no_register;  // gets the level of that, if it is ever pushed
  /// A shallow choice point restores no register. So after a binding under one, a register must not
  /// be dereferenced in place. The bit after the typed registers stands for all the rest.
  std::uint16_t pinned = 0;
  std::uint8_t shallow_depth = 0;
  Mode mode = Mode::plain;
  bool barrier_is_b = false;     // B0 equals B, and has not been stored
  bool is_backtracking = false;  // the trail and H are yet to be put back
  bool in_write_stream = false;  // with the occurs check: S is a variable that waits
  bool may_hold_variable = false;

  // ---- In the middle of an instruction, before it has had any effect.

  std::array<std::uint16_t, 2> in_temporary = {no_register, no_register};  // the X that each copies
  std::uint8_t attempts = 0;  // the guesses that have been tested so far
  bool has_list_in_s = false;
  bool is_resuming = false;
  bool is_slow = false;  // the instruction's own step is to do it
};

/// A place in a program from which to translate.
struct Point {
  enum Kind : std::uint8_t {
    instruction,
    label,      // a word of a Selector that leads to one, once that part of the tree has grown
    predicate,  // a call whose fuel is burnt
  };

  const Word* word() const { return static_cast<const Word*>(address); }

  Kind kind;
  const void* address;
};

class Translator;

/// A branch to code that has yet to be translated. It is patched when it is first taken.
struct Stub {
  Translator* translator;
  Point point;
  Context context;
  const std::byte* code = nullptr;    // that calls the translator
  std::byte* branch = nullptr;        // the end of its instruction
  const std::byte** entry = nullptr;  // or else the address to replace
  const std::byte* target = nullptr;  // once it is known
};

/// What native code stores in place of a continuation or an alternative: see past_forwarding().
struct Forwarding {
  /// Its first four bytes tell it from any instruction, and from one for another mode.
  static constexpr Word head_for(Mode mode) {
    const auto exit = static_cast<std::size_t>(Exit::other_mode);
    return instruction(Opcode::finish, exit | static_cast<std::size_t>(mode) << 8U, 0, 1);
  }

  Word head;
  Word target;
  const std::byte* code;
  const Stub* stub;
};

}  // namespace mgu::core::native
