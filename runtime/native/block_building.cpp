// Translating the instructions that move terms and build them.
#include "runtime/native/block.hpp"

namespace mgu::core::native {
namespace {

constexpr std::ptrdiff_t cell_bytes = sizeof(Cell);

}  // namespace

// Were the choice point left delayed, a failure would not give the cells back.
Address BlockTranslator::take_cells(std::size_t count) {
  if (context_.delayed != nullptr && !is_sure_to_cut()) push_delayed_choice();
  const Address first = {Reg::h, heap_taken_};
  heap_taken_ += static_cast<std::ptrdiff_t>(count) * cell_bytes;
  return first;
}

/// It leaves the flags and `scratch` alone.
void BlockTranslator::settle_heap() {
  out_.load_address(Reg::h, {Reg::h, std::exchange(heap_taken_, 0)});
}

void BlockTranslator::new_variable(Address cell, std::size_t number) {
  const Reg var = destination(number);
  out_.load_address(var, cell);
  out_.store(cell, var);
  define(number, var, Type::fresh());
}

void BlockTranslator::store_constant(Address cell, Cell constant) {
  out_.load_constant(Reg::scratch, constant);
  out_.store(cell, Reg::scratch);
}

void BlockTranslator::embed(Operand term) {
  if (type_of(term).is_unbound()) routines_.emit_embed(term.reg);
}

BlockTranslator::Next BlockTranslator::move_() {
  const auto [opcode, to, from, c] = at_->head;
  const Cell key = key_of(from);
  define(to, fetch(from, destination(to)), type_of(from), sample_of(from));
  if (key && to < Context::typed_registers) context_.key_register = to;
  return following();
}

BlockTranslator::Next BlockTranslator::load_() {
  const auto [opcode, to, slot, c] = at_->head;
  out_.load(destination(to), field::slot(slot));
  define(to, destination(to), slot < Context::typed_slots ? context_.y.at(slot) : Type(),
         environment_sample_ != nullptr ? environment_sample_->slots()[slot] : Cell::none());
  return following();
}

// A call may bind any variable, so a slot's type is kept only if it holds none.
BlockTranslator::Next BlockTranslator::store_() {
  const auto [opcode, slot, from, c] = at_->head;
  out_.store(field::slot(slot), fetch(from));
  if (slot < Context::typed_slots) {
    const Type type = type_of(from);
    context_.y.at(slot) = type.is(tags::integer) || type.is(tags::real) ? type : Type();
  }
  return following();
}

BlockTranslator::Next BlockTranslator::put_const_() {
  const std::uint16_t to = at_->head.a;
  const Cell constant = at_[1].cell;
  out_.load_constant(destination(to), constant);
  define(to, destination(to), Type::with(constant.tag()), constant);
  if (to < Context::typed_registers) {
    context_.key = constant;
    context_.key_register = to;
  }
  return following();
}

BlockTranslator::Next BlockTranslator::put_var_() {
  if (context_.mode == Mode::checked) {
    const Address marker = take_cells(1);
    out_.load(Reg::scratch, in_machine(layout_.standalone));
    out_.store(marker, Reg::scratch);
  }
  return set_var_();
}

// The compiler has not counted these cells against the heap's margin, so the step takes over when a
// collection is due.
BlockTranslator::Next BlockTranslator::put_block_() {
  constexpr std::size_t most_cells = 96;
  const Word* block = at_[1].label;
  const std::span<const Cell> cells(&block[1].cell, block->cell.offset());
  if (cells.size() > most_cells) return call_step();
  settle_heap();
  out_.compare(Reg::h, in_machine(layout_.collect_at));
  branch(Condition::above, slowly());
  // The first cell is the term itself, which needs no place on the heap.
  const std::ptrdiff_t base = take_cells(cells.size() - 1).offset - cell_bytes;
  const auto load = [&](Reg to, Cell cell) {
    cell.is_pointer() ? out_.load_address(to, {Reg::h, base + cell.ordinal()})
                      : out_.load_constant(to, cell);
  };
  for (std::size_t n = 1; n < cells.size(); ++n) {
    load(Reg::scratch, cells[n]);
    out_.store({Reg::h, base + static_cast<std::ptrdiff_t>(n) * cell_bytes}, Reg::scratch);
  }
  const std::uint16_t to = at_->head.a;
  load(destination(to), cells[0]);
  define(to, destination(to), Type::with(cells[0].tag()));
  return following();
}

BlockTranslator::Next BlockTranslator::put_list_() {
  const auto [opcode, to, head, tail] = at_->head;
  if (context_.mode == Mode::checked) {
    const Operand first = operand(head, 0);
    if (!resolve(first)) return nullptr;
    const Operand rest = operand(tail, 1);
    if (!resolve(rest)) return nullptr;
    embed(first);
    embed(rest);
  }
  const Address cells = take_cells(2);
  out_.store(cells, fetch(head));
  out_.store({Reg::h, cells.offset + cell_bytes}, fetch(tail));
  out_.load_address(destination(to), {Reg::h, cells.offset + static_cast<int>(Tag::list)});
  define(to, destination(to), Type::with(Tag::list));
  return following();
}

BlockTranslator::Next BlockTranslator::put_built_() {
  const auto [opcode, to, tag, cells] = at_->head;
  out_.load_address(destination(to), {Reg::h, heap_taken_ - cells * cell_bytes + tag});
  define(to, destination(to), Type::with(static_cast<Tag>(tag)));
  return following();
}

BlockTranslator::Next BlockTranslator::set_const_() {
  store_constant(take_cells(1), at_[1].cell);
  return following();
}

BlockTranslator::Next BlockTranslator::set_value_() {
  if (context_.mode == Mode::plain) {
    const Address cell = take_cells(1);
    out_.store(cell, fetch(at_->head.a));
    return following();
  }
  const Operand value = operand(at_->head.a, 0);
  const bool may_matter = context_.in_write_stream && !context_.may_hold_variable;
  if (!resolve(value, may_matter ? tags::compound : tags::nonvar)) return nullptr;
  if (may_matter && type_of(value).is_unbound()) {
    out_.compare(value.reg, Reg::s);
    branch(Condition::equal, slowly());
  }
  if (may_matter && type_of(value).is(tags::compound)) context_.may_hold_variable = true;
  embed(value);
  out_.store(take_cells(1), value.reg);
  return following();
}

BlockTranslator::Next BlockTranslator::set_var_() {
  new_variable(take_cells(1), at_->head.a);
  return following();
}

BlockTranslator::Next BlockTranslator::set_pointer_() {
  const Address cell = take_cells(1);
  out_.load_address(Reg::scratch, {Reg::h, cell.offset + at_->head.c * cell_bytes + at_->head.b});
  out_.store(cell, Reg::scratch);
  return following();
}

}  // namespace mgu::core::native
