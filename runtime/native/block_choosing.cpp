// Translating the instructions that select clauses, make choice points and cut them away.
#include "runtime/native/block.hpp"

namespace mgu::core::native {
namespace {

using enum Condition;

constexpr std::size_t most_compared_keys = 6;
constexpr std::size_t cut_horizon = 32;

/// It restores no register.
bool is_shallow_alternative(const Word* at) {
  const Opcode opcode = unfused(at->head.opcode);
  return opcode == Opcode::retry_shallow || opcode == Opcode::trust_shallow ||
         opcode == Opcode::trust_else_shallow;
}

}  // namespace

// ---- Selecting clauses

/// A place inside an argument is only tested once that is known to be a compound.
BlockTranslator::Operand BlockTranslator::term_at(const Word::Head& place, std::size_t temporary) {
  if (place.b == 0) return operand(place.a, temporary);
  Address cell = {Reg::scratch, static_cast<std::ptrdiff_t>((place.b - 1U) * sizeof(Cell))};
  if (context_.in_temporary.at(temporary) == Context::no_register) {
    const Tags possible = type_of(place.a).possible();
    if (std::has_single_bit(possible)) {
      cell = {fetch(place.a), cell.offset - std::countr_zero(possible)};
    } else {
      out_.move(Reg::scratch, fetch(place.a));
      out_.keep_bits(Reg::scratch, -8);
    }
  }
  return operand_at(cell, peek_into(sample_of(place.a), place.b - 1), temporary);
}

BlockTranslator::Next BlockTranslator::switch_tag_() {
  const Operand term = term_at(at_->head, 0);
  if (!resolve_tag(term)) return nullptr;
  return select(at_ + 1 + std::countr_zero(type_of(term).possible()));
}

BlockTranslator::Next BlockTranslator::switch_key_() {
  const Operand term = term_at(at_->head, 0);
  if (!resolve_tag(term)) return nullptr;
  const auto tag = static_cast<Tag>(std::countr_zero(type_of(term).possible()));
  const Word* otherwise = at_ + 1 + static_cast<std::size_t>(tag);
  std::vector<const Word*> slots;
  for (std::size_t n = 0; n <= at_->head.c && tag != Tag::ref; ++n) {
    const Word* slot = at_ + Selector::key_table + Selector::slot_words * n;
    if (slot->cell && slot->cell.tag() == (tag == Tag::structure ? Tag::header : tag))
      slots.push_back(slot);
  }
  if (slots.empty()) return select(otherwise);
  const auto slot_for = [&](Cell key) {
    const auto found = std::ranges::find(slots, key, &Word::cell);
    return found != slots.end() ? *found : nullptr;
  };
  if (const Cell known = key_of(term)) {
    const Word* slot = slot_for(known);
    return select(slot != nullptr ? slot + 1 : otherwise);
  }

  const Cell likely = tag == Tag::structure ? peek_into(sample_of(term), 0) : sample_of(term);
  if (!likely && slots.size() <= most_compared_keys) return defer();
  const Reg key = tag == Tag::structure ? Reg::t1 : term.reg;
  if (tag == Tag::structure) out_.load(key, {term.reg, -static_cast<int>(tag)});
  if (slots.size() > most_compared_keys) return switch_by_table(term, key, slots, otherwise);

  // The likely key is tested last, so that its code can follow.
  const Context unkeyed = context_;
  const Word* likely_slot = slot_for(likely);
  for (const Word* slot : slots) {
    if (slot == likely_slot) continue;
    out_.compare(key, slot->cell);
    learn_key(term, slot->cell);
    branch(equal, selecting(slot + 1));
    context_ = unkeyed;
  }
  if (likely_slot == nullptr) return select(otherwise);
  out_.compare(key, likely);
  branch(not_equal, selecting(otherwise));
  learn_key(term, likely);
  return select(likely_slot + 1);
}

/// The table is in the data area, with linear probing, and ends in an empty entry.
BlockTranslator::Next BlockTranslator::switch_by_table(Operand term, Reg key,
                                                       std::span<const Word* const> slots,
                                                       const Word* otherwise) {
  struct Entry {
    Cell key;
    Code code;
  };
  const unsigned bits = static_cast<unsigned>(std::bit_width(slots.size())) + 1;
  std::vector<const Word*> places(std::size_t{1} << bits);
  for (const Word* slot : slots) {
    std::size_t place = Emitter::hash_of(slot->cell, bits);
    while (place < places.size() && places[place] != nullptr) ++place;
    if (place == places.size()) places.emplace_back();
    places[place] = slot;
  }
  places.emplace_back();
  auto* table = static_cast<Entry*>(out_.allocate_data(places.size() * sizeof(Entry)));
  const Context unkeyed = context_;
  for (std::size_t n = 0; n < places.size(); ++n) {
    table[n] = {Cell::none(), nullptr};
    if (places[n] == nullptr) continue;
    learn_key(term, places[n]->cell);
    const Target target = selecting(places[n] + 1);
    context_ = unkeyed;
    Stub& stub = translator_.add_stub(target.point, target.context);
    table[n] = {places[n]->cell, stub.code};
    stub.entry = &table[n].code;
  }

  settle_heap();
  out_.hash(key, bits);
  out_.shift_left(Reg::scratch, 4);
  out_.load_pointer(Reg::s, table);
  out_.add(Reg::s, Reg::scratch);
  const Code probe = out_.here();
  out_.compare(key, Address{Reg::s});
  const Emitter::Branch differs = out_.skip_if(not_equal);
  out_.jump(Address{Reg::s, offsetof(Entry, code)});
  out_.land_skip(differs);
  out_.load(Reg::scratch, {Reg::s});
  out_.load_address(Reg::s, {Reg::s, sizeof(Entry)});
  out_.compare_count(Reg::scratch, 0);
  out_.branch(not_equal, probe);
  return end_with(selecting(otherwise));
}

BlockTranslator::Next BlockTranslator::switch_compare_() {
  const Operand left = term_at(at_->head, 0);
  const bool is_constant = at_->head.c != 0;
  if (!resolve(left, tags::integer)) return nullptr;
  if (is_constant && !type_of(left).is(tags::integer)) return select(at_ + 5);
  Cell right_sample = at_[1].cell;
  Condition is_less = less;
  if (is_constant) {
    out_.compare(left.reg, at_[1].cell);
  } else {
    const Operand right = term_at(at_[1].head, 1);
    if (!resolve(left, tags::real)) return nullptr;
    const Tags kind = type_of(left).is(tags::real) ? tags::real : tags::integer;
    if (!resolve(right, kind)) return nullptr;
    if (!type_of(left).is(kind) || !type_of(right).is(kind)) return select(at_ + 5);
    right_sample = sample_of(right);
    if (kind == tags::real) {
      load_floats(left, right);
      out_.compare_floats();
      is_less = below;
    } else {
      out_.compare(left.reg, right.reg);
    }
  }
  const std::array conditions = {is_less, equal, is_less == less ? greater : above};
  const std::optional<Orders> order = order_of(sample_of(left), right_sample);
  const std::size_t likely = order ? std::countr_zero(static_cast<unsigned>(*order)) : 2;
  for (std::size_t n = 0; n < conditions.size(); ++n) {
    if (n != likely) branch(conditions.at(n), selecting(at_ + 2 + n));
  }
  if (!order) lose_samples();
  return select(at_ + 2 + likely);
}

/// Takes one step of a place in t1, as step_into() does.
void BlockTranslator::step_into(Type type, std::size_t cell, const Target& otherwise) {
  const auto offset = static_cast<std::ptrdiff_t>((cell - 1) * sizeof(Cell));
  if (type.is(tags::list) && cell <= 2) {
    out_.load(Reg::t1, {Reg::t1, offset - static_cast<int>(Tag::list)});
    return;
  }
  Emitter::Branch is_list = nullptr;
  if (cell <= 2) {
    out_.test_tag(Reg::t1, Tag::list);
    is_list = out_.skip_if(equal);
  }
  out_.test_tag(Reg::t1, Tag::structure);
  branch(not_equal, otherwise);
  out_.load_arity(Reg::t1);
  out_.compare(Reg::scratch, Cell::small(cell - 1));
  branch(less, otherwise);
  if (is_list != nullptr) out_.land_skip(is_list);
  out_.keep_bits(Reg::t1, -8);
  out_.load(Reg::t1, {Reg::t1, offset});
}

BlockTranslator::Next BlockTranslator::switch_clash_() {
  const Word::Head place = at_[1].head;
  const Operand twin = operand(at_->head.a, 0);
  if (!resolve(twin, tags::compound)) return nullptr;
  if (type_of(twin).is_unbound()) return select(at_ + 2);
  const Target may_unify = selecting(at_ + 2);
  const Operand term = {Reg::t1, Context::typed_registers + 1};
  out_.move(term.reg, fetch(place.a, term.reg));
  Type type = type_of(place.a);
  if (type.may_be(tags::ref)) dereference(term.reg, may_unify);
  for (const std::size_t cell : {place.b, place.c}) {
    if (cell == 0) break;
    step_into(std::exchange(type, Type()), cell, selecting(at_ + 3));
    dereference(term.reg, may_unify);
  }
  if (type_of(twin).is(tags::compound)) {
    walk_pair(routines_.may_unify_flat.at(flat_arity(twin)), twin, term);
    branch(not_equal, may_unify);
  } else {
    out_.compare(twin.reg, term.reg);
    branch(equal, may_unify);
  }
  return end_with(selecting(at_ + 3));
}

// ---- Choice points

void BlockTranslator::store_barrier() {
  if (std::exchange(context_.barrier_is_b, false))
    out_.store(in_machine(layout_.cut_barrier), Reg::b);
}

/// `top` is E or B. Its old value becomes the first field of the record, and it points there.
void BlockTranslator::push_record(Reg top, std::size_t bytes) {
  out_.move(Reg::scratch, top);
  out_.compare(Reg::e, Reg::b);
  top == Reg::e ? out_.move_if(above, Reg::e, Reg::b) : out_.move_if(below, Reg::b, Reg::e);
  out_.subtract_count(top, static_cast<int>(bytes));
  out_.store({top}, Reg::scratch);
}

void BlockTranslator::set_alternative(const Word* alternative) {
  // What the alternative may assume. A register that may be dereferenced before then is unknown.
  Context there = elsewhere({}).context;
  const Opcode opcode = unfused(alternative->head.opcode);
  if (opcode == Opcode::trust_else) {
    there.x = {};
  } else if (opcode != Opcode::trust_else_shallow) {
    std::fill(there.x.begin() + std::min<std::size_t>(alternative->head.a, there.x.size()),
              there.x.end(), Type());
  }
  for (Type& type : there.x) {
    if (type.may_be(tags::ref)) type = type.is_unbound() ? Type::among(tags::ref) : Type();
  }
  there.key = Cell::none();
  there.key_register = there.level_register = Context::no_register;
  there.alternative = nullptr;
  there.delayed = nullptr;
  there.in_write_stream = there.may_hold_variable = false;
  there.is_backtracking = true;
  context_.alternative = &translator_.forwarding_to(alternative, there);
  out_.load_pointer(Reg::scratch, context_.alternative);
  out_.store(field::alternative, Reg::scratch);
}

/// Fills the fields that a shallow choice point has.
void BlockTranslator::push_choice(const Word* alternative, std::size_t cells) {
  settle_heap();
  store_barrier();
  push_record(Reg::b, sizeof(ChoicePoint) + cells * sizeof(Cell));
  out_.store(field::heap_top, Reg::h);
  out_.load(Reg::scratch, in_machine(layout_.trail_top));
  out_.store(field::trail_top, Reg::scratch);
  set_alternative(alternative);
  std::ranges::replace(context_.x, Type::fresh(), Type::unbound());
}

void BlockTranslator::push_delayed_choice() {
  if (context_.delayed == nullptr) return;
  push_choice(std::exchange(context_.delayed, nullptr), 0);
  const std::uint16_t level = std::exchange(context_.level_register, Context::no_register);
  if (level == Context::no_register) return;
  out_.load_address(destination(level), {Reg::b, static_cast<int>(Tag::integer)});
  define(level, destination(level), Type::with(Tag::integer));
}

bool BlockTranslator::is_sure_to_cut() const {
  const Opcode opcode = unfused(at_->head.opcode);
  // With the occurs check, a binding may itself fail.
  if (context_.mode == Mode::checked &&
      (opcode == Opcode::get_struct || opcode == Opcode::get_list))
    return false;
  const Word* at = opcode == Opcode::get_struct ? at_[2].label
                   : opcode == Opcode::get_list ? at_[1].label
                                                : following();
  for (std::size_t steps = 0; steps < cut_horizon; ++steps) {
    const Opcode next = unfused(at->head.opcode);
    if (next == Opcode::neck_cut || next == Opcode::commit) return true;
    if (next == Opcode::end_write) {
      at = at[1].label;
    } else if ((next >= Opcode::move && next <= Opcode::set_pointer) || next == Opcode::read_var) {
      at += format_of(next).size();
    } else {
      return false;
    }
  }
  return false;
}

void BlockTranslator::pop_choice() {
  out_.load(Reg::b, field::previous);
  context_.alternative = nullptr;
}

/// Removes the innermost shallow choice point, whether or not it was pushed.
void BlockTranslator::leave_shallow() {
  if (std::exchange(context_.delayed, nullptr) == nullptr) pop_choice();
  context_.level_register = Context::no_register;
  if (context_.shallow_depth != 0) --context_.shallow_depth;
  if (context_.shallow_depth == 0) context_.pinned = 0;
}

void BlockTranslator::restore_call(std::size_t arity) {
  ChoicePoint* sample = instruction_count_ == 0 ? &session_.machine.newest_choice() : nullptr;
  lose_samples();
  for (std::size_t n = 0; n < arity; ++n) {
    out_.load(destination(n), field::saved(n));
    define(n, destination(n), type_of(n), sample != nullptr ? sample->cells()[n] : Cell::none());
  }
  out_.load(Reg::scratch, field::continuation);
  out_.store(in_machine(layout_.continuation), Reg::scratch);
  out_.load(Reg::e, field::environment);
}

BlockTranslator::Next BlockTranslator::fail_() {
  if (context_.delayed == nullptr) {
    fail_if(always);
    return nullptr;
  }
  context_.in_write_stream = context_.may_hold_variable = false;
  return context_.delayed;
}

BlockTranslator::Next BlockTranslator::try_clause_() {
  const std::size_t arity = at_->head.a;
  context_.shallow_depth = is_shallow_alternative(at_ + 2) ? 1 : 0;
  push_choice(at_ + 2, arity);
  out_.store(field::environment, Reg::e);
  out_.load(Reg::scratch, in_machine(layout_.continuation));
  out_.store(field::continuation, Reg::scratch);
  out_.store_count(field::count, arity);
  for (std::size_t n = 0; n < arity; ++n) out_.store(field::saved(n), fetch(n));
  return at_[1].label;
}

BlockTranslator::Next BlockTranslator::retry_clause_() {
  restore_call(at_->head.a);
  out_.load(Reg::scratch, field::previous);
  out_.store(in_machine(layout_.cut_barrier), Reg::scratch);
  return retry_shallow_();
}

BlockTranslator::Next BlockTranslator::trust_clause_() {
  restore_call(at_->head.a);
  return trust_shallow_();
}

BlockTranslator::Next BlockTranslator::try_shallow_() {
  context_.delayed = at_ + 2;
  context_.shallow_depth = 1;
  return at_[1].label;
}

BlockTranslator::Next BlockTranslator::retry_shallow_() {
  context_.shallow_depth = is_shallow_alternative(at_ + 2) ? 1 : 0;
  context_.pinned = 0;
  if (context_.delayed != nullptr) {
    context_.delayed = at_ + 2;
  } else {
    set_alternative(at_ + 2);
  }
  return at_[1].label;
}

BlockTranslator::Next BlockTranslator::trust_shallow_() {
  leave_shallow();
  context_.barrier_is_b = true;
  return at_[1].label;
}

BlockTranslator::Next BlockTranslator::try_else_() {
  push_choice(at_[1].label, 0);
  out_.store(field::environment, Reg::e);
  out_.load_pointer(Reg::scratch, context_.alternative);
  out_.store(field::continuation, Reg::scratch);
  out_.store_count(field::count, 0);
  const std::size_t level = at_->head.a;
  out_.load_address(destination(level), {Reg::b, static_cast<int>(Tag::integer)});
  define(level, destination(level), Type());
  return following();
}

BlockTranslator::Next BlockTranslator::trust_else_() {
  out_.load(Reg::e, field::environment);
  ChoicePoint* sample = instruction_count_ == 0 ? &session_.machine.newest_choice() : nullptr;
  lose_samples();
  environment_sample_ = sample != nullptr ? sample->environment : nullptr;
  pop_choice();
  return following();
}

BlockTranslator::Next BlockTranslator::try_else_shallow_() {
  push_delayed_choice();
  context_.delayed = at_[1].label;
  note_defined(at_->head.a, Type(), Cell::none());
  context_.level_register = at_->head.a;
  ++context_.shallow_depth;
  return following();
}

BlockTranslator::Next BlockTranslator::trust_else_shallow_() {
  leave_shallow();
  return following();
}

// ---- Cuts

BlockTranslator::Next BlockTranslator::get_level_() {
  const std::size_t to = at_->head.a;
  if (!context_.barrier_is_b) out_.load(destination(to), in_machine(layout_.cut_barrier));
  out_.load_address(destination(to), {context_.barrier_is_b ? Reg::b : destination(to),
                                      static_cast<int>(Tag::integer)});
  define(to, destination(to), Type());
  return following();
}

BlockTranslator::Next BlockTranslator::neck_cut_() {
  if (!context_.barrier_is_b) out_.load(Reg::b, in_machine(layout_.cut_barrier));
  context_.barrier_is_b = true;
  context_.delayed = nullptr;
  context_.alternative = nullptr;
  context_.level_register = Context::no_register;
  context_.shallow_depth = 0;
  context_.pinned = 0;
  return following();
}

/// A cut that removes a watched choice point is left to the step.
BlockTranslator::Next BlockTranslator::cut_to(Reg kept) {
  store_barrier();
  out_.compare(kept, in_machine(layout_.watched));
  branch(above, slowly());
  out_.move(Reg::b, kept);
  context_.alternative = nullptr;
  return following();
}

BlockTranslator::Next BlockTranslator::cut_() {
  out_.load_address(Reg::t0, {fetch(at_->head.a), -static_cast<int>(Tag::integer)});
  return cut_to(Reg::t0);
}

BlockTranslator::Next BlockTranslator::commit_() {
  if (context_.shallow_depth != 0) {
    leave_shallow();
    return following();
  }
  out_.load(Reg::t0, {fetch(at_->head.a), field::previous.offset - static_cast<int>(Tag::integer)});
  return cut_to(Reg::t0);
}

BlockTranslator::Next BlockTranslator::soft_cut_() { return call_step(); }

}  // namespace mgu::core::native
