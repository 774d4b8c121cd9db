// Routines that walk small terms, which spares saving the registers for C++. They keep what is left
// to visit on the processor's stack, and give up after a few compounds. The instruction's step then
// starts again, and loses nothing by the bindings that have been made.
#include "runtime/native/routines.hpp"

namespace mgu::core::native {
namespace {

using enum Condition;
using enum Reg;
using Branch = Emitter::Branch;

constexpr std::ptrdiff_t cell_bytes = sizeof(Cell);
constexpr int most_compounds = 200;  // the step would burn no fuel on these either
constexpr int most_arguments = 31;
/// The occurs check leaves a hint on a ground term of more compounds, which only its step can do.
constexpr int most_ground_compounds = 3;

// A walk borrows these.
constexpr Reg left = s;
constexpr Reg right = resident(0);
constexpr Reg end = resident(1);  // of the left arguments
constexpr Reg budget = resident(2);
constexpr Reg bottom = resident(3);  // of the walk's stack
constexpr std::array borrowed = {left, right, end, budget, bottom};

/// Branches to a place that has yet to be emitted.
class Label {
 public:
  explicit Label(Emitter& out) : out_(out) {}

  void branch_if(Condition condition) { branches_.push_back(out_.branch(condition)); }
  void land() {
    for (const Branch branch : branches_) out_.land(branch);
  }

 private:
  Emitter& out_;
  std::vector<Branch> branches_;
};

/// Goes on if the term comes to no variable.
void dereference(Emitter& out, Reg term, Label& unbound) {
  out.test_tag(term, Tag::ref);
  const Branch is_value = out.skip_if(not_equal);
  const Emitter::Code next_link = out.here();
  out.move(scratch, term);
  out.load(term, Address{term});
  out.compare(scratch, term);
  unbound.branch_if(equal);
  out.test_tag(term, Tag::ref);
  out.branch(equal, next_link);
  out.land_skip(is_value);
}

void begin_walk(Emitter& out) {
  for (const Reg reg : borrowed) out.push(reg);
  out.move(bottom, frame);
  out.load_count(budget, most_compounds);
  out.move(end, left);
}

void end_walk(Emitter& out, std::uintptr_t result, bool has_temporaries = false) {
  out.move(frame, bottom);
  for (std::size_t n = borrowed.size(); n-- > 0;) out.pop(borrowed.at(n));
  if (has_temporaries) {
    out.pop(t1);
    out.pop(t0);
  }
  out.load_count(scratch, static_cast<int>(result));
  out.return_from_routine();
}

/// Points `left` and `end` at the arguments of a structure.
void open_structure(Emitter& out, Reg term, Label& gives_up) {
  out.load_arity(term);
  out.compare(scratch, Cell::small(most_arguments));
  gives_up.branch_if(greater);
  out.load_address(left, {term, cell_bytes - static_cast<int>(Tag::structure)});
  out.load_address(end, {scratch, -static_cast<int>(Tag::integer)});
  out.add(end, left);
}

/// The word that holds the Session, from inside a walk that was called with nothing pushed.
constexpr Address session = {bottom, (borrowed.size() + 1) * cell_bytes};

/// Replaces an atom or a functor by the lead of its name.
void load_lead(Emitter& out, Reg name, Label& gives_up) {
  constexpr auto index = static_cast<std::ptrdiff_t>(offsetof(CodeCache, leads));
  out.shift_right(name, 32);
  out.move(left, name);
  out.keep_bits(left, CodeCache::size - 1);
  out.shift_left(left, std::countr_zero(sizeof(CodeCache::Lead)));
  out.load(right, session);
  out.load(scratch, {right, offsetof(SessionWords, cache)});
  out.add(left, scratch);
  out.compare(name, Address{left, index});
  const Branch is_known = out.skip_if(equal);
  out.store({right, offsetof(SessionWords, name_without_lead)}, name);
  gives_up.branch_if(always);
  out.land_skip(is_known);
  out.load(name, {left, index + cell_bytes});
}

/// Replaces an integer, an atom or a compound by the place of its type in the standard order.
void load_rank(Emitter& out, Reg term, Label& gives_up) {
  Label is_ranked(out);
  int rank = 0;
  for (const Tag tag : {Tag::integer, Tag::atom, Tag::structure}) {
    out.load_constant(left, Cell::small(++rank));
    tag == Tag::structure ? out.test_compound(term) : out.test_tag(term, tag);
    is_ranked.branch_if(equal);
  }
  gives_up.branch_if(always);
  is_ranked.land();
  out.move(term, left);
}

/// For two terms in the temporaries that differ at the root: see Routines::order.
void order_roots(Emitter& out, Label& gives_up) {
  Label is_done(out);
  Label by_functor(out);
  Label by_name(out);
  Label may_tie(out);
  const auto branch_if_both = [&](Tag tag, Label& label) {
    out.test_tag(t0, tag);
    const Branch is_other = out.skip_if(not_equal);
    out.test_tag(t1, tag);
    label.branch_if(equal);
    out.land_skip(is_other);
  };
  branch_if_both(Tag::integer, is_done);
  branch_if_both(Tag::atom, by_name);
  branch_if_both(Tag::structure, by_functor);
  for (const Reg term : {t0, t1}) load_rank(out, term, gives_up);
  may_tie.branch_if(always);

  by_functor.land();
  for (const auto& [term, functor] : {std::pair(t0, left), std::pair(t1, right)}) {
    out.load(functor, {term, -static_cast<int>(Tag::structure)});
    out.load_arity(term);
    out.move(term, scratch);
  }
  out.compare(t0, t1);
  is_done.branch_if(not_equal);
  out.move(t0, left);
  out.move(t1, right);

  by_name.land();
  for (const Reg name : {t0, t1}) load_lead(out, name, gives_up);
  may_tie.land();
  out.compare(t0, t1);
  gives_up.branch_if(equal);
  is_done.land();
}

}  // namespace

Routines::Code Routines::emit_pair_walk(PairWalk kind, Mode mode) const {
  Label differs(out_);
  Label gives_up(out_);
  Label next(out_);
  Label first_is_unbound(out_);
  Label second_is_unbound(out_);
  Label both_are_unbound(out_);

  const Code start = out_.here();
  begin_walk(out_);
  Label any_pair(out_);
  if (kind == PairWalk::unify_soundly || kind == PairWalk::order) any_pair.branch_if(always);
  const Code two_values = out_.here();
  out_.compare(t0, t1);
  next.branch_if(equal);
  out_.test_compound(t0);
  differs.branch_if(not_equal);
  out_.subtract_count(budget, 1);
  gives_up.branch_if(negative);
  out_.compare(left, end);
  const Branch has_none_left = out_.skip_if(equal);
  for (const Reg reg : {left, right, end}) out_.push(reg);
  out_.land_skip(has_none_left);
  out_.test_tag(t0, Tag::list);
  const Branch is_list = out_.branch(equal);
  out_.test_tag(t1, Tag::structure);
  differs.branch_if(not_equal);
  out_.load(scratch, {t0, -static_cast<int>(Tag::structure)});
  out_.compare(scratch, Address{t1, -static_cast<int>(Tag::structure)});
  differs.branch_if(not_equal);
  open_structure(out_, t0, gives_up);
  out_.load_address(right, {t1, cell_bytes - static_cast<int>(Tag::structure)});

  const Code pair = out_.here();
  out_.load(t0, Address{left});
  out_.load(t1, Address{right});
  out_.load_address(left, {left, cell_bytes});
  out_.load_address(right, {right, cell_bytes});
  any_pair.land();
  dereference(out_, t0, first_is_unbound);
  dereference(out_, t1, second_is_unbound);
  out_.compare(t0, t1);
  out_.branch(not_equal, two_values);
  next.land();
  const Code next_pair = out_.here();
  out_.compare(left, end);
  out_.branch(not_equal, pair);
  out_.compare(frame, bottom);
  const Branch is_done = out_.skip_if(equal);
  for (const Reg reg : {end, right, left}) out_.pop(reg);
  out_.branch(always, pair);
  out_.land_skip(is_done);
  if (kind == PairWalk::order) {
    for (const Reg term : {t0, t1}) out_.load_constant(term, Cell::small(0));
  }
  end_walk(out_, outcome::went_on);

  out_.land(is_list);
  out_.test_tag(t1, Tag::list);
  differs.branch_if(not_equal);
  out_.load_address(left, {t0, -static_cast<int>(Tag::list)});
  out_.load_address(right, {t1, -static_cast<int>(Tag::list)});
  out_.load_address(end, {left, 2 * cell_bytes});
  out_.branch(always, pair);

  const auto bind = [&](Reg var, Reg value) {
    if (kind == PairWalk::look) return void(out_.branch(always, next_pair));
    if (kind == PairWalk::compare) return differs.branch_if(always);
    if (kind == PairWalk::order) return gives_up.branch_if(always);
    if (mode == Mode::checked || kind == PairWalk::unify_soundly) {
      Label is_sound(out_);
      out_.test_compound(value);
      is_sound.branch_if(not_equal);
      if (mode == Mode::checked) {
        emit_test_standalone(var);
        is_sound.branch_if(equal);
      }
      out_.load(scratch, session);
      for (const Reg reg : {scratch, var, value}) out_.push(reg);
      out_.call(scan);
      out_.load_address(frame, {frame, 3 * cell_bytes});
      out_.compare_count(scratch, outcome::failed);
      // A cycle may have to raise an error, if the flag asked for the check.
      if (kind == PairWalk::unify_soundly) differs.branch_if(equal);
      gives_up.branch_if(not_below);
      is_sound.land();
    }
    out_.store({var}, value);
    emit_trail(var);
    out_.branch(always, next_pair);
  };
  second_is_unbound.land();
  bind(t1, t0);
  first_is_unbound.land();
  if (kind != PairWalk::look) dereference(out_, t1, both_are_unbound);
  bind(t0, t1);
  both_are_unbound.land();
  if (kind == PairWalk::unify || kind == PairWalk::unify_soundly) {
    emit_bind_variables(mode, t0, t1);
    out_.branch(always, next_pair);
  }
  out_.compare(t0, t1);
  out_.branch(equal, next_pair);

  differs.land();
  if (kind == PairWalk::order) order_roots(out_, gives_up);
  end_walk(out_, outcome::failed);
  gives_up.land();
  end_walk(out_, gave_up);
  return start;
}

// It needs no stack and no loop, so it borrows only one register.
Routines::Code Routines::emit_flat_walk(PairWalk kind, std::size_t arity, Code in_general) const {
  constexpr Reg first = s;
  constexpr Reg second = scratch;
  const auto cell = [](Reg structure, std::size_t n) {
    return Address{structure,
                   static_cast<std::ptrdiff_t>(n) * cell_bytes - static_cast<int>(Tag::structure)};
  };
  const auto leave_with = [this](std::uintptr_t result) {
    out_.pop(first);
    out_.load_count(scratch, static_cast<int>(result));
    out_.return_from_routine();
  };
  const auto follow = [this](Reg term, Label& is_unbound) {
    out_.test_tag(term, Tag::ref);
    const Branch is_value = out_.skip_if(not_equal);
    const Code next_link = out_.here();
    out_.compare(term, Address{term});
    is_unbound.branch_if(equal);
    out_.load(term, Address{term});
    out_.test_tag(term, Tag::ref);
    out_.branch(equal, next_link);
    out_.land_skip(is_value);
  };

  const Code differs = out_.here();
  out_.test_compound(first);
  const Branch is_compound = out_.skip_if(equal);
  const Code clashes = out_.here();
  leave_with(outcome::failed);
  out_.land_skip(is_compound);
  const Code is_not_flat = out_.here();
  out_.pop(first);
  out_.branch(always, in_general);

  const Code start = out_.here();
  for (const Reg term : {t0, t1}) {
    out_.test_tag(term, Tag::structure);
    out_.branch(not_equal, in_general);
  }
  out_.push(first);
  out_.load(scratch, cell(t0, 0));
  out_.compare(scratch, cell(t1, 0));
  out_.branch(not_equal, clashes);
  out_.load_arity(t0);
  out_.compare(scratch, Cell::small(arity));
  out_.branch(not_equal, is_not_flat);
  for (std::size_t n = 1; n <= arity; ++n) {
    Label next(out_);
    Label first_is_unbound(out_);
    Label second_is_unbound(out_);
    const bool binds = kind == PairWalk::unify;
    out_.load(first, cell(t0, n));
    follow(first, binds ? first_is_unbound : next);
    out_.load(second, cell(t1, n));
    follow(second, binds ? second_is_unbound : next);
    out_.compare(first, second);
    out_.branch(not_equal, differs);
    if (binds) {
      next.branch_if(always);
      // Of two variables, the younger is bound to the older.
      Label both_are_unbound(out_);
      first_is_unbound.land();
      out_.load(second, cell(t1, n));
      follow(second, both_are_unbound);
      const Code bind_first = out_.here();
      out_.store({first}, second);
      const Code trail_first = out_.here();
      emit_trail(first);
      next.branch_if(always);
      both_are_unbound.land();
      out_.compare(first, second);
      out_.branch(above, bind_first);
      next.branch_if(equal);
      second_is_unbound.land();
      out_.store({second}, first);
      out_.move(first, second);
      out_.branch(always, trail_first);
    }
    next.land();
  }
  leave_with(outcome::went_on);
  return start;
}

// The caller has pushed the variable and then the compound, above the word that holds the Session.
Routines::Code Routines::emit_scan() const {
  constexpr Reg var = right;
  constexpr Reg term = t0;
  constexpr Reg ground_budget = t1;
  constexpr std::ptrdiff_t pushed = (borrowed.size() + 3) * cell_bytes;
  Label gives_up(out_);
  Label next(out_);
  Label is_unbound(out_);

  const Code start = out_.here();
  out_.push(t0);
  out_.push(t1);
  begin_walk(out_);
  out_.load(term, {bottom, pushed});
  out_.load(var, {bottom, pushed + cell_bytes});
  out_.load_count(ground_budget, most_ground_compounds);

  const Code compound = out_.here();
  out_.load(scratch, {bottom, pushed + 2 * cell_bytes});
  out_.test_heap_bit(term, offsetof(SessionWords, heap_begin), offsetof(SessionWords, ground_bits));
  next.branch_if(not_equal);
  for (const Reg count : {budget, ground_budget}) {
    out_.subtract_count(count, 1);
    gives_up.branch_if(negative);
  }
  out_.compare(left, end);
  const Branch has_none_left = out_.skip_if(equal);
  for (const Reg reg : {left, end}) out_.push(reg);
  out_.land_skip(has_none_left);
  out_.test_tag(term, Tag::list);
  const Branch is_list = out_.branch(equal);
  open_structure(out_, term, gives_up);

  const Code argument = out_.here();
  out_.load(term, Address{left});
  out_.load_address(left, {left, cell_bytes});
  dereference(out_, term, is_unbound);
  out_.test_compound(term);
  out_.branch(equal, compound);
  next.land();
  const Code next_argument = out_.here();
  out_.compare(left, end);
  out_.branch(not_equal, argument);
  out_.compare(frame, bottom);
  const Branch is_done = out_.branch(equal);
  for (const Reg reg : {end, left}) out_.pop(reg);
  out_.branch(always, argument);

  out_.land(is_list);
  out_.load_address(left, {term, -static_cast<int>(Tag::list)});
  out_.load_address(end, {left, 2 * cell_bytes});
  out_.branch(always, argument);

  is_unbound.land();
  out_.load_count(ground_budget, most_ground_compounds);
  out_.compare(term, var);
  out_.branch(not_equal, next_argument);
  end_walk(out_, outcome::failed, true);
  gives_up.land();
  end_walk(out_, gave_up, true);
  out_.land(is_done);
  end_walk(out_, outcome::went_on, true);
  return start;
}

}  // namespace mgu::core::native
