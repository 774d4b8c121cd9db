// The pieces of native code that all blocks share. Each CodeSpace starts with them.
#pragma once

#include "runtime/native/emitter.hpp"
#include "runtime/native/session.hpp"

namespace mgu::core::native {

// Where the fields of the stack's records are.
namespace field {
constexpr Address in_choice(std::size_t offset) {
  return {Reg::b, static_cast<std::ptrdiff_t>(offset)};
}
constexpr Address previous = in_choice(offsetof(ChoicePoint, previous));
constexpr Address alternative = in_choice(offsetof(ChoicePoint, alternative));
constexpr Address heap_top = in_choice(offsetof(ChoicePoint, heap_top));
constexpr Address trail_top = in_choice(offsetof(ChoicePoint, trail_top));
constexpr Address environment = in_choice(offsetof(ChoicePoint, environment));
constexpr Address continuation = in_choice(offsetof(ChoicePoint, continuation));
constexpr Address count = in_choice(offsetof(ChoicePoint, count));
constexpr Address saved(std::size_t n) { return in_choice(sizeof(ChoicePoint) + n * sizeof(Cell)); }
constexpr Address parent = {Reg::e, offsetof(Environment, parent)};
constexpr Address return_address = {Reg::e, offsetof(Environment, continuation)};
constexpr Address slot(std::size_t n) {
  return {Reg::e, static_cast<std::ptrdiff_t>(sizeof(Environment) + n * sizeof(Cell))};
}
}  // namespace field

/// Unless it says otherwise, a routine takes the address of an instruction in `scratch`, is jumped
/// to, and needs B0 to have been stored.
class Routines {
 public:
  using Code = Emitter::Code;

  static constexpr std::uintptr_t gave_up = 2;

  struct ForMode {
    /// It is called, with a Helper in t0. It returns went_on or failed in `scratch`, or else goes
    /// where the helper says.
    Code step;
    Code go_to;
    Code foreign;
    Code foreign_at_next;  // takes nothing: the instruction is the machine's next
    /// It is called, on two terms in the temporaries that are not variables, and overwrites them.
    /// It returns went_on, failed or gave_up in `scratch`.
    Code unify;
    /// The same for unify_with_occurs_check/2, and on any two terms.
    Code unify_soundly;
    Code fail;  // takes nothing
  };

  Routines(Emitter& emitter, const Layout& layout);

  const ForMode& in(Mode mode) const { return modes_.at(mode == Mode::plain ? 0 : 1); }
  /// Runs native code until the session ends.
  void enter(Session& session, Code code) const {
    reinterpret_cast<void (*)(Session*, Machine*, Code)>(const_cast<std::byte*>(enter_))(
        &session, &session.machine, code);
  }

  /// These emit in line. This one jumps to the instruction at `scratch`, at once if it is a
  /// Forwarding.
  void emit_go_to(Mode mode) const;
  /// Undoes the trail and resets H. It overwrites the temporaries.
  void emit_backtrack(Mode mode) const;
  /// For a variable that has just been bound.
  void emit_trail(Reg var) const;
  /// Gives `equal` if an unbound variable is in no compound.
  void emit_test_standalone(Reg var) const;
  /// An unbound variable is about to go into a compound.
  void emit_embed(Reg var) const;
  /// Binds the younger of two unbound variables to the older.
  void emit_bind_variables(Mode mode, Reg a, Reg b) const;

  Code poll;
  Code translate;  // takes the address of a Stub, plus 1
  /// These two are as `unify`, but bind nothing. The first lets a variable match any term.
  Code may_unify;
  Code compare;
  /// Unless it gives up, it replaces any two terms in the temporaries by small integers that are in
  /// the same standard order.
  Code order;
  /// Quicker than `may_unify` and the plain `unify` on two structures of this arity, if no two of
  /// their arguments that meet are compounds. On any other terms they go on to those.
  static constexpr std::size_t widest_flat = 6;
  std::array<Code, widest_flat + 1> may_unify_flat;
  std::array<Code, widest_flat + 1> unify_flat;
  /// The occurs check: it is called, and returns went_on if the variable is not in the compound,
  /// failed if it is, or gave_up.
  Code scan;

 private:
  enum class PairWalk : std::uint8_t { unify, unify_soundly, look, compare, order };

  Code emit_pair_walk(PairWalk kind, Mode mode) const;
  Code emit_flat_walk(PairWalk kind, std::size_t arity, Code in_general) const;
  Code emit_scan() const;
  Address in_machine(std::ptrdiff_t offset) const { return {Reg::machine, offset}; }
  void save_registers() const;
  void load_registers() const;
  void call_helper(Helper helper) const;
  void emit_for(Mode mode, ForMode& routines);

  Emitter& out_;
  const Layout& layout_;
  Code enter_;
  Code leave_;
  std::array<ForMode, 2> modes_{};
};

}  // namespace mgu::core::native
