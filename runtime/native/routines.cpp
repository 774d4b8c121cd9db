#include "runtime/native/routines.hpp"

namespace mgu::core::native {
namespace {

using enum Condition;
using enum Reg;

std::uint32_t first_bytes_of(Word word) {
  return static_cast<std::uint32_t>(word.head.opcode) | std::uint32_t{word.head.a} << 16U;
}

Address marker_of(Reg var) { return {var, -static_cast<std::ptrdiff_t>(sizeof(Cell))}; }

Address temporary(Reg session, std::size_t n) {
  return {session,
          static_cast<std::ptrdiff_t>(offsetof(SessionWords, temporaries) + n * sizeof(Cell))};
}

}  // namespace

// HB is not kept up in native code, which reads it from the choice point.
void Routines::save_registers() const {
  out_.store(in_machine(layout_.heap_top), h);
  out_.store(in_machine(layout_.environment), e);
  out_.store(in_machine(layout_.choice), b);
  out_.store(in_machine(layout_.fuel), fuel);
  out_.store(in_machine(layout_.structure), s);
  out_.load(s, field::heap_top);
  out_.store(in_machine(layout_.heap_backtrack), s);
  for (std::size_t n = 0; n < resident_registers; ++n)
    out_.store(in_machine(layout_.x + static_cast<std::ptrdiff_t>(n * sizeof(Cell))), resident(n));
}

void Routines::load_registers() const {
  out_.load(h, in_machine(layout_.heap_top));
  out_.load(e, in_machine(layout_.environment));
  out_.load(b, in_machine(layout_.choice));
  out_.load(fuel, in_machine(layout_.fuel));
  out_.load(s, in_machine(layout_.structure));
  for (std::size_t n = 0; n < resident_registers; ++n)
    out_.load(resident(n), in_machine(layout_.x + static_cast<std::ptrdiff_t>(n * sizeof(Cell))));
}

void Routines::call_helper(Helper helper) const {
  save_registers();
  out_.load_pointer(t0, reinterpret_cast<const void*>(helper));
  out_.call_helper(false);
  load_registers();
}

Routines::Routines(Emitter& emitter, const Layout& layout) : out_(emitter), layout_(layout) {
  // These come first, since Clang's sanitizer reads the bytes before a function that C++ calls.
  may_unify = emit_pair_walk(PairWalk::look, Mode::plain);
  compare = emit_pair_walk(PairWalk::compare, Mode::plain);
  order = emit_pair_walk(PairWalk::order, Mode::plain);
  scan = emit_scan();

  enter_ = out_.here();
  out_.begin_function();
  load_registers();
  out_.jump(scratch);

  poll = out_.here();
  call_helper(leave_to_poll);
  leave_ = out_.here();
  out_.end_function();

  translate = out_.here();
  const Address spare = in_machine(layout_.heap_backtrack);  // which is about to be set
  out_.store(spare, t0);
  out_.load(t0, Address{frame});
  out_.store(temporary(t0, 1), t1);
  out_.load(t1, spare);
  out_.store(temporary(t0, 0), t1);
  call_helper(find_code);
  out_.compare_count(scratch, outcome::left);
  out_.branch(equal, leave_);
  out_.load(t1, Address{frame});
  out_.load(t0, temporary(t1, 0));
  out_.load(t1, temporary(t1, 1));
  out_.jump(scratch);

  emit_for(Mode::plain, modes_[0]);
  emit_for(Mode::checked, modes_[1]);
  may_unify_flat[0] = may_unify;
  unify_flat[0] = in(Mode::plain).unify;
  for (std::size_t arity = 1; arity <= widest_flat; ++arity) {
    may_unify_flat.at(arity) = emit_flat_walk(PairWalk::look, arity, may_unify_flat[0]);
    unify_flat.at(arity) = emit_flat_walk(PairWalk::unify, arity, unify_flat[0]);
  }
}

void Routines::emit_go_to(Mode mode) const {
  out_.compare_head(scratch, first_bytes_of(Forwarding::head_for(mode)), 4);
  out_.branch(not_equal, in(mode).go_to);
  out_.jump(Address{scratch, offsetof(Forwarding, code)});
}

void Routines::emit_backtrack(Mode mode) const {
  const Address trail_top = in_machine(layout_.trail_top);
  out_.load(t0, trail_top);
  out_.compare(t0, field::trail_top);
  const Emitter::Branch is_empty = out_.skip_if(equal);
  const Code next_entry = out_.here();
  out_.load(scratch, {t0, -static_cast<std::ptrdiff_t>(sizeof(Cell))});
  out_.test_tag(scratch, Tag::ref);
  const Emitter::Branch is_rare = out_.branch(not_equal);
  out_.store({scratch}, scratch);
  out_.subtract_count(t0, sizeof(Cell));
  out_.compare(t0, field::trail_top);
  out_.branch(not_equal, next_entry);
  out_.store(trail_top, t0);
  out_.land_skip(is_empty);
  const Code done = out_.here();
  out_.load(h, field::heap_top);
  out_.patch(is_rare, out_.in_cold_code([&] {
    out_.store(trail_top, t0);
    out_.load_pointer(t0, reinterpret_cast<const void*>(undo_trail));
    out_.call(in(mode).step);
    out_.branch(always, done);
  }));
}

void Routines::emit_trail(Reg var) const {
  const Address top = in_machine(layout_.trail_top);
  out_.compare(var, field::heap_top);
  const Emitter::Branch is_new = out_.skip_if(not_below);
  out_.load(scratch, top);
  out_.store({scratch}, var);
  out_.load_address(scratch, {scratch, sizeof(Cell)});
  out_.store(top, scratch);
  out_.land_skip(is_new);
}

void Routines::emit_test_standalone(Reg var) const {
  out_.load(scratch, marker_of(var));
  out_.compare(scratch, in_machine(layout_.standalone));
}

void Routines::emit_embed(Reg var) const {
  emit_test_standalone(var);
  const Emitter::Branch is_embedded = out_.skip_if(not_equal);
  out_.load_constant(scratch, atoms::nil);
  out_.store(marker_of(var), scratch);
  out_.land_skip(is_embedded);
}

void Routines::emit_bind_variables(Mode mode, Reg first, Reg second) const {
  const auto bind = [&](Reg younger, Reg older) {
    if (mode == Mode::checked) {
      emit_test_standalone(younger);
      const Emitter::Branch is_standalone = out_.skip_if(equal);
      emit_embed(older);
      out_.land_skip(is_standalone);
    }
    out_.store({younger}, older);
    emit_trail(younger);
  };
  out_.compare(first, second);
  const Emitter::Branch are_same = out_.branch(equal);
  const Emitter::Branch first_is_older = out_.skip_if(below);
  bind(first, second);
  const Emitter::Branch is_done = out_.skip_if(always);
  out_.land_skip(first_is_older);
  bind(second, first);
  out_.land_skip(is_done);
  out_.land(are_same);
}

void Routines::emit_for(Mode mode, ForMode& routines) {
  routines.unify = emit_pair_walk(PairWalk::unify, mode);
  routines.unify_soundly = emit_pair_walk(PairWalk::unify_soundly, mode);

  // An address that is no Forwarding is looked up in the cache. The stub of a predicate is not,
  // since it may be replaced where it stands.
  routines.go_to = out_.here();
  out_.compare_head(scratch, static_cast<std::uint32_t>(Opcode::foreign), 2);
  const Emitter::Branch is_foreign = out_.branch(equal);
  out_.move(t0, scratch);
  out_.keep_bits(t0, (CodeCache::size - 1) * 8);
  out_.add(t0, t0);
  out_.load(t1, Address{frame});
  out_.load(t1, {t1, offsetof(SessionWords, cache)});
  out_.add(t0, t1);
  const std::ptrdiff_t entries = mode == Mode::plain ? 0 : sizeof(CodeCache::entries) / 2;
  out_.compare(scratch, Address{t0, entries});
  out_.branch(not_equal, translate);
  out_.jump(Address{t0, entries + static_cast<std::ptrdiff_t>(offsetof(CodeCache::Entry, code))});

  routines.step = out_.here();
  save_registers();
  out_.call_helper(true);
  load_registers();
  out_.compare_count(scratch, outcome::left);
  const Emitter::Branch goes_elsewhere = out_.skip_if(not_below);
  out_.return_from_routine();
  out_.land_skip(goes_elsewhere);
  out_.drop_return_address();
  out_.branch(equal, leave_);
  emit_go_to(mode);

  routines.fail = out_.here();
  out_.load(scratch, field::alternative);
  out_.compare_head(scratch, first_bytes_of(Forwarding::head_for(mode)), 4);
  const Emitter::Branch is_not_native = out_.skip_if(not_equal);
  out_.jump(Address{scratch, offsetof(Forwarding, code)});
  out_.land_skip(is_not_native);
  emit_backtrack(mode);
  out_.load(scratch, field::alternative);
  out_.compare_head(scratch, static_cast<std::uint32_t>(Opcode::retry_foreign), 2);
  out_.branch(not_equal, routines.go_to);

  for (const Opcode opcode : {Opcode::retry_foreign, Opcode::foreign}) {
    routines.foreign = out_.here();
    call_helper(step_helper(opcode, mode));
    out_.compare_count(scratch, outcome::left);
    out_.branch(below, routines.fail);
    out_.branch(equal, leave_);
    emit_go_to(mode);
  }
  out_.patch(is_foreign, routines.foreign);
  routines.foreign_at_next = out_.here();
  out_.load(scratch, in_machine(layout_.next));
  out_.branch(always, routines.foreign);
}

}  // namespace mgu::core::native
