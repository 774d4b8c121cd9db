// Translating the instructions that unify. Once the types of the operands are settled, only one
// rule of the algorithm is left to emit. Two compounds, and a scan by the occurs check, go to a
// routine or the step.
#include "runtime/native/block.hpp"

namespace mgu::core::native {
namespace {

using enum Condition;

constexpr std::ptrdiff_t cell_bytes = sizeof(Cell);

Address cell_in(Reg compound, Tag tag, std::size_t cell) {
  return {compound, static_cast<std::ptrdiff_t>(cell) * cell_bytes - static_cast<int>(tag)};
}

Address after(Address cell, std::size_t count) {
  return {cell.base, cell.offset + static_cast<std::ptrdiff_t>(count) * cell_bytes};
}

}  // namespace

// ---- Binding

void BlockTranslator::prepare_to_bind() {
  if (context_.delayed != nullptr && !is_sure_to_cut()) push_delayed_choice();
}

void BlockTranslator::note_binding() {
  context_.forget_unbound();
  if (context_.shallow_depth != 0) context_.pinned = Context::all_pinned;
}

/// prepare_to_bind() must have come before the value was made.
void BlockTranslator::bind(Operand var, Reg value) {
  out_.store({var.reg}, value);
  if (type_of(var) != Type::fresh()) routines_.emit_trail(var.reg);
  note_binding();
  // Its sample would still look unbound.
  samples_.at(var.index) = Cell::none();
  if (source_of(var) < Context::typed_registers) samples_.at(source_of(var)) = Cell::none();
}

void BlockTranslator::bind_to_cells(Operand var, Address first, Tag tag) {
  out_.load_address(Reg::scratch, {first.base, first.offset + static_cast<int>(tag)});
  bind(var, Reg::scratch);
}

/// Leaves the instruction to its step, unless a short look shows that the variable is not in the
/// term.
void BlockTranslator::need_no_scan(Operand var, Operand compound) {
  settle_heap();
  routines_.emit_test_standalone(var.reg);
  const Emitter::Branch is_standalone = out_.skip_if(equal);
  out_.push(var.reg);
  out_.push(compound.reg);
  out_.call(routines_.scan);
  out_.load_address(Reg::frame, {Reg::frame, 2 * cell_bytes});
  out_.compare_count(Reg::scratch, outcome::went_on);
  branch(not_equal, slowly());
  out_.land_skip(is_standalone);
}

/// Gives `equal` if the routine failed. If it gave up, the step takes over.
void BlockTranslator::walk_pair(Code routine, Operand a, Operand b) {
  out_.move(Reg::t0, a.reg);
  out_.move(Reg::t1, b.reg);
  out_.call(routine);
  context_.in_temporary = {Context::anonymous, Context::anonymous};
  out_.compare_count(Reg::scratch, outcome::failed);
  branch(above, slowly());
}

std::size_t BlockTranslator::flat_arity(Operand term) const {
  const Cell sample = sample_of(term);
  const Cell functor = sample.is_structure() ? peek_into(sample, 0) : Cell::none();
  if (!functor.is_functor() || functor.arity() > Routines::widest_flat) return 0;
  for (std::size_t n = 1; n <= functor.arity(); ++n) {
    Cell argument = peek_into(sample, n);
    if (argument.is_ref()) argument = peek(argument.target());
    if (argument.is_compound()) return 0;
  }
  return functor.arity();
}

bool BlockTranslator::unify_constant(Operand term, Cell constant) {
  if (const Cell known = key_of(term)) return known == constant || end_instruction(fail_());
  if (sample_of(term) == constant && context_.attempts == 0 && type_of(term).may_be(tags::ref) &&
      type_of(term).may_be(tags::of(constant.tag()))) {
    ++context_.attempts;
    out_.compare(term.reg, constant);
    branch(not_equal, again());
    learn_key(term, constant);
    return true;
  }
  if (!resolve(term)) return end_instruction(nullptr);
  if (type_of(term).is_unbound()) {
    prepare_to_bind();
    out_.load_constant(Reg::scratch, constant);
    bind(term, Reg::scratch);
    return true;
  }
  if (!type_of(term).may_be(tags::of(constant.tag()))) return end_instruction(fail_());
  out_.compare(term.reg, constant);
  fail_if(not_equal);
  if (sample_of(term) != constant) lose_samples();
  learn_key(term, constant);
  return true;
}

bool BlockTranslator::unify(Operand a, Operand b) {
  next_ = nullptr;
  if (a.reg == b.reg) return true;
  if (!resolve(a) || !resolve(b)) return false;
  if (type_of(b).is_unbound()) std::swap(a, b);
  if (type_of(b).is_unbound()) {
    prepare_to_bind();
    routines_.emit_bind_variables(context_.mode, a.reg, b.reg);
    note_binding();
    return true;
  }
  if (type_of(a).is_unbound()) {
    if (context_.mode == Mode::checked) {
      if (!resolve(b, tags::compound)) return false;
      if (type_of(b).is(tags::compound)) need_no_scan(a, b);
    }
    prepare_to_bind();
    bind(a, b.reg);
    return true;
  }
  if (type_of(b).may_be(tags::compound) && !resolve(a, tags::compound)) return false;
  if (!type_of(a).may_be(type_of(b).possible())) return end_instruction(fail_());
  if (type_of(a).may_be(tags::compound) && type_of(b).may_be(tags::compound)) {
    push_delayed_choice();
    note_binding();
    walk_pair(context_.mode == Mode::plain ? routines_.unify_flat.at(flat_arity(a))
                                           : routines_.in(context_.mode).unify,
              a, b);
    fail_if(equal);
    lose_samples();
    return true;
  }
  out_.compare(a.reg, b.reg);
  fail_if(not_equal);
  if (!sample_of(a) || sample_of(a) != sample_of(b)) lose_samples();
  return true;
}

BlockTranslator::Next BlockTranslator::get_const_() {
  return unify_constant(operand(at_->head.a, 0), at_[1].cell) ? following() : next_;
}

BlockTranslator::Next BlockTranslator::get_value_() {
  if (at_->head.a == at_->head.b) return following();
  const Operand a = operand(at_->head.a, 0);
  return unify(a, operand(at_->head.b, 1)) ? following() : next_;
}

// ---- Compounds with a read stream and a write stream

void BlockTranslator::check_functor(Operand term, Cell functor) {
  if (key_of(term) == functor) return;
  out_.load(Reg::scratch, cell_in(term.reg, Tag::structure, 0));
  out_.compare(Reg::scratch, functor);
  fail_if(not_equal);
  if (peek_into(sample_of(term), 0) != functor) lose_samples();
}

BlockTranslator::Next BlockTranslator::start_writing(Operand var, Address first, Tag tag,
                                                     const Word* stream) {
  if (context_.mode == Mode::plain) {
    bind_to_cells(var, first, tag);
    return stream;
  }
  out_.move(Reg::s, var.reg);
  out_.load_address(Reg::scratch, {first.base, first.offset + static_cast<int>(tag)});
  out_.store(in_machine(layout_.written), Reg::scratch);
  context_.in_write_stream = true;
  return stream;
}

BlockTranslator::Next BlockTranslator::end_write_() {
  if (context_.mode == Mode::plain) return at_[1].label;
  const Operand var = {Reg::t0, Context::typed_registers};
  const Operand compound = {Reg::t1, Context::typed_registers + 1};
  prepare_to_bind();
  out_.move(var.reg, Reg::s);
  out_.load(compound.reg, in_machine(layout_.written));
  if (context_.may_hold_variable) need_no_scan(var, compound);
  bind(var, compound.reg);
  context_.in_write_stream = context_.may_hold_variable = false;
  return at_[1].label;
}

BlockTranslator::Next BlockTranslator::get_struct_() {
  const Operand term = operand(at_->head.a, 0);
  if (!resolve(term, tags::structure)) return nullptr;
  if (type_of(term).is_unbound()) {
    const Address first = take_cells(1);
    store_constant(first, at_[1].cell);
    return start_writing(term, first, Tag::structure, at_[2].label);
  }
  if (!type_of(term).is(tags::structure)) return fail_();
  check_functor(term, at_[1].cell);
  out_.load_address(Reg::s, cell_in(term.reg, Tag::structure, 0));
  structure_sample_ = sample_of(term).is_compound() ? sample_of(term).address() : nullptr;
  return following();
}

BlockTranslator::Next BlockTranslator::get_list_() {
  const Operand term = operand(at_->head.a, 0);
  if (!resolve(term, tags::list)) return nullptr;
  if (type_of(term).is_unbound())
    return start_writing(term, take_cells(0), Tag::list, at_[1].label);
  if (!type_of(term).is(tags::list)) return fail_();
  out_.load_address(Reg::s, cell_in(term.reg, Tag::list, 0));
  structure_sample_ = sample_of(term).is_compound() ? sample_of(term).address() : nullptr;
  return following();
}

void BlockTranslator::define_from(std::size_t number, Address cell, Cell sample) {
  out_.load(destination(number), cell);
  define(number, destination(number), Type(), sample);
}

BlockTranslator::Next BlockTranslator::read_var_() {
  define_from(at_->head.a, after({Reg::s}, at_->head.b), sample_at_s(at_->head.b));
  return following();
}

BlockTranslator::Next BlockTranslator::read_value_() {
  const Operand a = operand(at_->head.a, 0);
  return unify(a, operand_at(after({Reg::s}, at_->head.b), sample_at_s(at_->head.b), 1))
             ? following()
             : next_;
}

BlockTranslator::Next BlockTranslator::read_const_() {
  const Operand term = operand_at(after({Reg::s}, at_->head.b), sample_at_s(at_->head.b), 0);
  return unify_constant(term, at_[1].cell) ? following() : next_;
}

// ---- The commonest compounds, which one instruction reads or writes whole

/// `functor` is none() for a list cell.
BlockTranslator::Next BlockTranslator::get_with_new_arguments(Cell functor, std::size_t arity) {
  const Tag tag = functor ? Tag::structure : Tag::list;
  const std::size_t first = functor ? 1 : 0;
  const std::array outputs = {at_->head.b, at_->head.c};
  const Operand term = operand(at_->head.a, 0);
  if (!resolve(term, tags::of(tag))) return nullptr;
  if (type_of(term).is_unbound()) {
    const Address cells = take_cells(first + arity);
    if (functor) store_constant(cells, functor);
    bind_to_cells(term, cells, tag);
    for (std::size_t n = 0; n < arity; ++n) new_variable(after(cells, first + n), outputs.at(n));
    return following();
  }
  if (!type_of(term).is(tags::of(tag))) return fail_();
  if (functor) check_functor(term, functor);
  const Cell sample = sample_of(term);
  // The one that overwrites the compound's register comes last.
  const std::size_t last = arity == 2 && destination(outputs[0]) != term.reg ? 1 : 0;
  for (const std::size_t n : {1 - last, last}) {
    if (n < arity)
      define_from(outputs.at(n), cell_in(term.reg, tag, first + n), peek_into(sample, first + n));
  }
  return following();
}

BlockTranslator::Next BlockTranslator::get_unary_() {
  return get_with_new_arguments(at_[1].cell, 1);
}
BlockTranslator::Next BlockTranslator::get_binary_() {
  return get_with_new_arguments(at_[1].cell, 2);
}
BlockTranslator::Next BlockTranslator::get_list_new_() {
  return get_with_new_arguments(Cell::none(), 2);
}

/// Settles the first operand of an instruction that matches a list cell. If that is one, it is left
/// in S, which frees its temporary.
std::optional<BlockTranslator::Operand> BlockTranslator::resolve_list() {
  next_ = nullptr;
  if (context_.has_list_in_s) return Operand{Reg::s, 0};
  const Operand term = operand(at_->head.a, 0);
  if (!resolve(term, tags::list)) return std::nullopt;
  if (type_of(term).is_unbound()) return term;
  if (!type_of(term).is(tags::list)) {
    next_ = fail_();
    return std::nullopt;
  }
  out_.load_address(Reg::s, cell_in(term.reg, Tag::list, 0));
  structure_sample_ = sample_of(term).is_compound() ? sample_of(term).address() : nullptr;
  context_.drop_temporaries();
  context_.has_list_in_s = true;
  return Operand{Reg::s, 0};
}

Cell BlockTranslator::sample_at_s(std::size_t cell) const {
  return structure_sample_ != nullptr ? peek(structure_sample_ + cell) : Cell::none();
}

BlockTranslator::Next BlockTranslator::get_list_value_() {
  const std::optional<Operand> list = resolve_list();
  if (!list) return next_;
  if (list->reg == Reg::s) {
    const Operand value = operand(at_->head.b, 0);
    if (!unify(value, operand_at({Reg::s}, sample_at_s(0), 1))) return next_;
    define_from(at_->head.c, after({Reg::s}, 1), sample_at_s(1));
    return following();
  }
  Reg head = Reg::t1;
  if (context_.mode == Mode::checked) {
    const Operand value = operand(at_->head.b, 1);
    if (!resolve(value, tags::compound)) return nullptr;
    if (type_of(value).is(tags::compound)) need_no_scan(*list, value);
    if (type_of(value).is_unbound()) {
      out_.compare(value.reg, list->reg);
      branch(equal, slowly());
    }
    embed(value);
    head = value.reg;
  } else {
    head = fetch(at_->head.b, head);
  }
  const Address cells = take_cells(2);
  out_.store(cells, head);
  bind_to_cells(*list, cells, Tag::list);
  new_variable(after(cells, 1), at_->head.c);
  return following();
}

BlockTranslator::Next BlockTranslator::get_list_const_() {
  const std::optional<Operand> list = resolve_list();
  if (!list) return next_;
  if (list->reg == Reg::s) {
    if (!unify_constant(operand_at({Reg::s}, sample_at_s(0), 0), at_[1].cell)) return next_;
    define_from(at_->head.c, after({Reg::s}, 1), sample_at_s(1));
    return following();
  }
  const Address cells = take_cells(2);
  store_constant(cells, at_[1].cell);
  bind_to_cells(*list, cells, Tag::list);
  new_variable(after(cells, 1), at_->head.c);
  return following();
}

}  // namespace mgu::core::native
