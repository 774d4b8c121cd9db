// The translating of one block: from a stub, along the path that execution is about to take, until
// that path is unknown or joins code that exists. translator.hpp has the idea.
//
// Each instruction is translated by the function of its name, as each is done by the step of its
// name. Such a function first settles the types of its operands, with resolve(). That may branch to
// stubs which take up the same instruction again, or even end the block. Only then does it emit the
// effects. So a stub can always hand the machine to the dispatch loop, at the instruction's start.
// Whatever is rare is left to the instruction's own step, through a Helper.
//
// The functions are in block.cpp and the block_*.cpp files, by the groups of
// runtime/machine/steps/.
#pragma once

#include <bitset>

#include "runtime/native/translator.hpp"

namespace mgu::core::native {

class BlockTranslator {
 public:
  using Code = Emitter::Code;

  BlockTranslator(Translator& translator, Session& session, const Context& context);

  /// False for a predicate that is not linked yet, or a leaf of a Selector that may still grow.
  static bool leads_somewhere(const Translator& translator, Session& session, Point point);
  /// Returns the code for a point, which may be older than this block.
  Code translate(Point point);

 private:
  /// The instruction to translate next, or null if the block has ended.
  using Next = const Word*;

  /// A term that an instruction looks at, in a register of the processor.
  struct Operand {
    Reg reg;
    std::size_t index;  // in Context::x
  };
  /// Where a branch leads.
  struct Target {
    Point point;
    Context context;
  };

  // ---- block.cpp: registers, and what is known of them

  Next translate_instruction();
  Address in_machine(std::ptrdiff_t offset) const { return {Reg::machine, offset}; }
  Address home_of(std::size_t number) const;
  /// A register that holds X[number]: its own, or else `spare` after a load.
  Reg fetch(std::size_t number, Reg spare = Reg::scratch);
  /// The register in which to make the value for define().
  static Reg destination(std::size_t number);
  void define(std::size_t number, Reg value, Type type, Cell sample = Cell::none());
  void note_defined(std::size_t number, Type type, Cell sample);
  Type type_of(std::size_t number) const;
  Cell sample_of(std::size_t number) const;
  Cell key_of(std::size_t number) const;
  void forget_dead_registers();

  /// X[number], in a temporary if it may not be dereferenced where it is.
  Operand operand(std::size_t number, std::size_t temporary);
  /// The cell at an address, in a temporary.
  Operand operand_at(Address address, Cell sample, std::size_t temporary);
  Type type_of(Operand term) const { return context_.x.at(term.index); }
  Cell sample_of(Operand term) const { return samples_.at(term.index); }
  Cell key_of(Operand term) const { return key_of(source_of(term)); }
  /// The X register that it is or copies, or Context::anonymous.
  std::size_t source_of(Operand term) const;
  void learn(Context& context, Operand term, Type type) const;
  void learn_key(Operand term, Cell key);

  /// Emits tests until the term is known to be unbound, or to have one of the tags, or none of
  /// them. Returns false if the block has ended.
  bool resolve(Operand term, Tags wanted = tags::nonvar);
  /// The same, until its one tag is known.
  bool resolve_tag(Operand term);
  void test_guess(Operand term, Tags guessed);
  void follow_reference(Operand term, Cell sample);
  void follow_chain(Operand term, Cell sample);
  /// With no guess, for a register that is no operand.
  void dereference(Reg term, const Target& if_unbound);
  void note_dereferenced(Operand term, Cell sample);
  /// The cell of the heap at an address that a sample has given, or none().
  Cell peek(const Cell* at) const;
  Cell peek_into(Cell compound, std::size_t cell) const;
  /// Execution is not going the way of the code that follows.
  void lose_samples();

  // ---- block.cpp: branches

  void branch(Condition condition, Target target);
  Next end_with(const Target& target);
  /// This instruction again, in the context as it is now.
  Target again() const;
  Target again_with(Operand term, Type type) const;
  /// This instruction, by its step.
  Target slowly() const;
  Target elsewhere(Point point) const;
  /// Goes on where execution will tell more.
  Next defer();
  /// Sets `next_`, and returns false.
  bool end_instruction(Next next) {
    next_ = next;
    return false;
  }
  Next go_on(Point point);
  Next following() const { return at_ + format_of(at_->head.opcode).size(); }
  void fail_if(Condition condition);
  /// For an instruction with a label: goes to that unless the condition holds. `is_likely` says
  /// whether it will, or is empty if there is no telling.
  Next test(Condition holds, std::optional<bool> is_likely);
  Next test_is(bool holds);
  Next call_step();

  // ---- block_building.cpp

  /// Takes room for cells on the heap, and returns the address of the first.
  Address take_cells(std::size_t count);
  void settle_heap();
  void new_variable(Address cell, std::size_t number);
  void store_constant(Address cell, Cell constant);
  /// With the occurs check: a term is about to go into a compound.
  void embed(Operand term);

  // ---- block_unifying.cpp

  void prepare_to_bind();
  void note_binding();
  void bind(Operand var, Reg value);
  void bind_to_cells(Operand var, Address first, Tag tag);
  /// These two return whether the instruction goes on. If not, see `next_`.
  bool unify(Operand a, Operand b);
  bool unify_constant(Operand term, Cell constant);
  void walk_pair(Code routine, Operand a, Operand b);
  /// The arity of a sample that is a narrow structure with no compound in it, or else 0.
  std::size_t flat_arity(Operand term) const;
  void need_no_scan(Operand var, Operand compound);
  void check_functor(Operand term, Cell functor);
  Next start_writing(Operand var, Address first, Tag tag, const Word* stream);
  Next get_with_new_arguments(Cell functor, std::size_t arity);
  std::optional<Operand> resolve_list();
  Cell sample_at_s(std::size_t cell) const;
  void define_from(std::size_t number, Address cell, Cell sample);

  // ---- block_choosing.cpp

  void store_barrier();
  void push_record(Reg top, std::size_t bytes);
  void push_choice(const Word* alternative, std::size_t cells);
  void set_alternative(const Word* alternative);
  void push_delayed_choice();
  /// Whether nothing can fail between this instruction's end and the cut of the delayed choice
  /// point.
  bool is_sure_to_cut() const;
  void pop_choice();
  void leave_shallow();
  void restore_call(std::size_t arity);
  Next cut_to(Reg kept);
  void step_into(Type type, std::size_t cell, const Target& otherwise);
  Operand term_at(const Word::Head& place, std::size_t temporary);
  Next select(const Word* label) { return go_on({Point::label, label}); }
  Target selecting(const Word* label) const { return elsewhere({Point::label, label}); }
  Next switch_by_table(Operand term, Reg key, std::span<const Word* const> slots,
                       const Word* otherwise);

  // ---- block_calling.cpp

  /// Where a call of a predicate leads: to its selector, or with null, through its entry.
  static const Word* selector_of(const Translator& translator, Session& session,
                                 const Predicate*& predicate, CellMap<bool>* relied_on = nullptr);
  Next enter(const Predicate& named);
  Next enter_by_entry(const Predicate& predicate);
  void leave_to_poll_if(Condition condition, const Word* next);
  void leave_if_poll_is_due(const Word* next);

  // ---- block_goals.cpp

  static bool is_call_n(const Predicate& predicate);
  const Predicate* predicate_for(Cell name, Cell term, std::size_t extra) const;
  void take_goal_apart(const Predicate& call);
  Next call_goal(const Predicate& call);
  static bool is_library_meta_predicate(const Predicate& named);
  Next qualify_goals(const Predicate& named);

  // ---- block_arithmetic.cpp

  static std::optional<Orders> order_of(Cell a, Cell b);
  bool resolve_numbers(Operand a, Operand b, Tags allowed);
  bool resolve_order(Operand& a, Operand& b);
  bool are_integers(Operand a, Operand b) const;
  void load_floats(Operand a, Operand b);
  /// Notes that a float register holds the value of X[number].
  void keep_float(std::size_t number, std::size_t from);
  Next calculate(Operation operation);
  Next divide_integers(Emitter::Division division);
  Next shift(bool is_left);
  Next choose_integer(Condition second_if);
  Next test_numbers(Operand a, Operand b, unsigned orders);
  Next compare_values(unsigned orders);
  /// The instruction's result is in `scratch`.
  Next give(Tag tag, Cell sample = Cell::none());

#define MGU_DECLARE(name, ...) Next name##_();
  MGU_INSTRUCTIONS(MGU_DECLARE)
#undef MGU_DECLARE

  Translator& translator_;
  Session& session_;
  Emitter& out_;
  const Layout& layout_;
  const Routines& routines_;
  Context context_;
  const Word* at_ = nullptr;
  /// What an instruction is to return, when a function that it called has ended it.
  Next next_ = nullptr;
  Code start_;
  Code result_;  // start_, unless the block is only a jump to older code
  std::size_t instruction_count_ = 0;
  std::ptrdiff_t heap_taken_ = 0;  // bytes that H has yet to be moved by

  /// The X registers whose floats are still in the processor's, untagged: X[n] is in register n
  /// + 2. No other code may join the block while there are any.
  std::bitset<Emitter::float_registers - 2> untagged_;

  // What the machine's registers will hold when it gets here, or none() where there is no telling.
  std::array<Cell, Context::typed_registers + 2> samples_{};
  const Cell* other_samples_;  // the untyped registers, until one of them is set
  const Cell* structure_sample_;
  Environment* environment_sample_;
};

}  // namespace mgu::core::native
