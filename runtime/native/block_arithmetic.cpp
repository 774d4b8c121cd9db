// Translating arithmetic and the other tests. Small integers and floats that fit a cell are done in
// line. All else, and every error, is left to the step.
#include "runtime/native/block.hpp"

namespace mgu::core::native {
namespace {

using enum Condition;
using Division = Emitter::Division;

constexpr Tags in_line = tags::integer | tags::real;
constexpr int longest_shift = 59;

Tag tag_of(Type type) { return static_cast<Tag>(std::countr_zero(type.possible())); }

}  // namespace

std::optional<Orders> BlockTranslator::order_of(Cell a, Cell b) {
  const auto order = [](auto x, auto y) {
    if (x == y) return order_equal;
    return x < y ? order_less : order_greater;
  };
  if (Cell::both_small(a, b)) return order(a.ordinal(), b.ordinal());
  if (a.tag() == Tag::real && b.tag() == Tag::real) return order(a.real_value(), b.real_value());
  return std::nullopt;
}

/// Whether each is a small integer or a float, of the tags that are allowed. If not, see `next_`.
bool BlockTranslator::resolve_numbers(Operand a, Operand b, Tags allowed) {
  next_ = nullptr;
  for (const Operand term : {a, b}) {
    const bool is_likely_real = allowed != tags::integer && sample_of(term).tag() == Tag::real;
    if (!resolve(term, is_likely_real ? tags::real : tags::integer) ||
        !resolve(term, tags::integer))
      return false;
    if (allowed != tags::integer && !resolve(term, tags::real)) return false;
    if (!type_of(term).is(allowed)) return end_instruction(call_step());
  }
  return true;
}

bool BlockTranslator::are_integers(Operand a, Operand b) const {
  return type_of(a).is(tags::integer) && type_of(b).is(tags::integer);
}

void BlockTranslator::load_floats(Operand a, Operand b) {
  std::size_t to = 0;
  for (const Operand term : {a, b}) {
    const std::size_t source = source_of(term);
    if (source < untagged_.size() && untagged_[source]) {
      out_.move_float(to, source + 2);
    } else {
      out_.load_float(to, term.reg, tag_of(type_of(term)));
      if (type_of(term).is(tags::real)) keep_float(source, to);
    }
    ++to;
  }
}

void BlockTranslator::keep_float(std::size_t number, std::size_t from) {
  if (number >= untagged_.size()) return;
  out_.move_float(number + 2, from);
  untagged_.set(number);
}

BlockTranslator::Next BlockTranslator::give(Tag tag, Cell sample) {
  define(at_->head.a, Reg::scratch, Type::with(tag), sample);
  if (tag == Tag::real) keep_float(at_->head.a, 0);
  return following();
}

BlockTranslator::Next BlockTranslator::evaluate_() {
  const Operand term = operand(at_->head.b, 0);
  if (!resolve_numbers(term, term, in_line)) return next_;
  define(at_->head.a, term.reg, type_of(term), sample_of(term));
  return following();
}

BlockTranslator::Next BlockTranslator::calculate(Operation operation) {
  const Operand a = operand(at_->head.b, 0);
  const Operand b = operand(at_->head.c, 1);
  const bool takes_floats = operation <= Operation::divide;
  if (!resolve_numbers(a, b, takes_floats ? in_line : tags::integer)) return next_;
  if (!are_integers(a, b)) {
    load_floats(a, b);
    out_.calculate_floats(operation);
    out_.tag_float();
    branch(not_below, slowly());
    return give(Tag::real);
  }
  if (operation == Operation::divide) return call_step();
  out_.calculate(operation, a.reg, b.reg);
  if (takes_floats) branch(overflow, slowly());
  return give(Tag::integer);
}

BlockTranslator::Next BlockTranslator::add_() { return calculate(Operation::add); }
BlockTranslator::Next BlockTranslator::subtract_() { return calculate(Operation::subtract); }
BlockTranslator::Next BlockTranslator::multiply_() { return calculate(Operation::multiply); }
BlockTranslator::Next BlockTranslator::divide_() { return calculate(Operation::divide); }

BlockTranslator::Next BlockTranslator::add_const_() {
  const Operand a = operand(at_->head.b, 0);
  if (!resolve_numbers(a, a, in_line)) return next_;
  if (type_of(a).is(tags::real)) {
    out_.load_constant(Reg::t1, at_[1].cell);
    out_.load_float(0, a.reg, Tag::real);
    out_.load_float(1, Reg::t1, Tag::integer);
    out_.calculate_floats(Operation::add);
    out_.tag_float();
    branch(not_below, slowly());
    return give(Tag::real);
  }
  out_.add_constant(a.reg, at_[1].cell);
  branch(overflow, slowly());
  Cell sample = Cell::none();
  if (sample_of(a).is_small()) Cell::add(sample_of(a), at_[1].cell, sample);
  return give(Tag::integer, sample);
}

BlockTranslator::Next BlockTranslator::divide_integers(Division division) {
  const Operand a = operand(at_->head.b, 0);
  const Operand b = operand(at_->head.c, 1);
  if (!resolve_numbers(a, b, tags::integer)) return next_;
  const Cell known = key_of(b);
  if (!known || known.small_value() <= 0) {
    out_.compare(b.reg, Cell::small(0));
    branch(at_most, slowly());
  } else if (division == Division::modulo && std::has_single_bit(known.offset())) {
    out_.load_constant(Reg::s, Cell::small(known.small_value() - 1));
    out_.calculate(Operation::bit_and, a.reg, Reg::s);
    return give(Tag::integer);
  }
  out_.divide(division, a.reg, b.reg);
  return give(Tag::integer);
}

BlockTranslator::Next BlockTranslator::quotient_() { return divide_integers(Division::quotient); }
BlockTranslator::Next BlockTranslator::modulo_() { return divide_integers(Division::modulo); }

BlockTranslator::Next BlockTranslator::shift(bool is_left) {
  const Operand a = operand(at_->head.b, 0);
  const Operand count = operand(at_->head.c, 1);
  if (!resolve_numbers(a, count, tags::integer)) return next_;
  out_.compare(count.reg, Cell::small(longest_shift));
  branch(above, slowly());
  out_.shift_integer(is_left, a.reg, count.reg);
  if (is_left) branch(not_equal, slowly());
  return give(Tag::integer);
}

BlockTranslator::Next BlockTranslator::choose_integer(Condition second_if) {
  const Operand a = operand(at_->head.b, 0);
  const Operand b = operand(at_->head.c, 1);
  if (!resolve_numbers(a, b, tags::integer)) return next_;
  out_.move(Reg::scratch, a.reg);
  out_.compare(a.reg, b.reg);
  out_.move_if(second_if, Reg::scratch, b.reg);
  return give(Tag::integer);
}

BlockTranslator::Next BlockTranslator::function_() {
  const Evaluable& function = *at_[1].function;
  const auto is = [&](std::string_view name, std::size_t arity) {
    return function.arity == arity && function.name == name;
  };
  if (is("/\\", 2)) return calculate(Operation::bit_and);
  if (is("\\/", 2)) return calculate(Operation::bit_or);
  if (is("xor", 2)) return calculate(Operation::bit_xor);
  if (is("rem", 2)) return divide_integers(Division::remainder);
  if (is("<<", 2) || is(">>", 2)) return shift(is("<<", 2));
  if (is("min", 2) || is("max", 2)) return choose_integer(is("min", 2) ? greater : less);
  if (!is("-", 1) && !is("abs", 1)) return call_step();
  const Operand a = operand(at_->head.b, 0);
  if (!resolve_numbers(a, a, tags::integer)) return next_;
  out_.negate(a.reg);
  branch(overflow, slowly());
  if (is("abs", 1)) {
    out_.compare(Reg::scratch, a.reg);
    out_.move_if(less, Reg::scratch, a.reg);
  }
  return give(Tag::integer);
}

// ---- Tests

/// For two integers or two floats. `orders` are those for which it holds.
BlockTranslator::Next BlockTranslator::test_numbers(Operand a, Operand b, unsigned orders) {
  constexpr std::array on_integers = {always, less, equal, at_most, greater, not_equal, at_least};
  constexpr std::array on_floats = {always, below, equal, not_above, above, not_equal, not_below};
  const std::optional<Orders> order = order_of(sample_of(a), sample_of(b));
  // A test that may fail lets the code go on after it whatever happens, so it need not wait to
  // know.
  if (!order && label_of(at_) != &fail_code && instruction_count_ != 0) return defer();
  if (are_integers(a, b)) {
    out_.compare(a.reg, b.reg);
  } else {
    load_floats(a, b);
    out_.compare_floats();
  }
  return test((are_integers(a, b) ? on_integers : on_floats).at(orders),
              order ? std::optional((*order & orders) != 0) : std::nullopt);
}

BlockTranslator::Next BlockTranslator::compare_values(unsigned orders) {
  const Operand a = operand(at_->head.a, 0);
  const Operand b = operand(at_->head.b, 1);
  if (!resolve_numbers(a, b, in_line)) return next_;
  if (type_of(a) == type_of(b)) return test_numbers(a, b, orders);
  // A float can be compared with an integer that it could hold exactly.
  const Cell known = key_of(type_of(a).is(tags::integer) ? a : b);
  const bool is_exact = known && std::abs(known.small_value()) < std::int64_t{1} << 53;
  return is_exact ? test_numbers(a, b, orders) : call_step();
}

BlockTranslator::Next BlockTranslator::test_less_() { return compare_values(order_less); }
BlockTranslator::Next BlockTranslator::test_at_most_() {
  return compare_values(order_less | order_equal);
}
BlockTranslator::Next BlockTranslator::test_equal_() { return compare_values(order_equal); }
BlockTranslator::Next BlockTranslator::test_unequal_() {
  return compare_values(order_less | order_greater);
}

/// Whether the standard order of two terms has come down to that of two small integers, which they
/// then are. If not, see `next_`.
bool BlockTranslator::resolve_order(Operand& a, Operand& b) {
  next_ = nullptr;
  if (!resolve(a, tags::integer) || !resolve(a, tags::compound)) return false;
  if (!resolve(a, tags::of(Tag::atom))) return false;
  if (!type_of(a).is(tags::compound | tags::of(Tag::atom)))
    return resolve_numbers(a, b, tags::integer);
  if (!resolve(b)) return false;
  if (type_of(b).is_unbound()) return end_instruction(call_step());
  walk_pair(routines_.order, a, b);
  a = {Reg::t0, Context::typed_registers};
  b = {Reg::t1, Context::typed_registers + 1};
  for (const Operand term : {a, b}) {
    learn(context_, term, Type::with(Tag::integer));
    samples_.at(term.index) = Cell::none();
  }
  return true;
}

BlockTranslator::Next BlockTranslator::test_order_() {
  Operand a = operand(at_->head.a, 0);
  Operand b = operand(at_->head.b, 1);
  return resolve_order(a, b) ? test_numbers(a, b, at_->head.c) : next_;
}

BlockTranslator::Next BlockTranslator::put_order_() {
  Operand a = operand(at_->head.b, 0);
  Operand b = operand(at_->head.c, 1);
  if (!resolve_order(a, b)) return next_;
  out_.compare(a.reg, b.reg);
  out_.load_constant(Reg::scratch, atoms::equals);
  for (const Condition order : {less, greater}) {
    out_.load_constant(Reg::s, order == less ? atoms::less : atoms::greater);
    out_.move_if(order, Reg::scratch, Reg::s);
  }
  return give(Tag::atom);
}

BlockTranslator::Next BlockTranslator::test_identical_() {
  const bool wants_same = at_->head.c != 0;
  if (at_->head.a == at_->head.b) return test_is(wants_same);
  const Operand a = operand(at_->head.a, 0);
  const Operand b = operand(at_->head.b, 1);
  if (!resolve(a) || !resolve(b)) return nullptr;
  if (type_of(b).may_be(tags::compound) && !resolve(a, tags::compound)) return nullptr;
  if (type_of(a).may_be(tags::compound) && !resolve(b, tags::compound)) return nullptr;
  if (!type_of(a).may_be(type_of(b).possible())) return test_is(!wants_same);
  if (type_of(a).may_be(tags::compound) && type_of(b).may_be(tags::compound)) {
    walk_pair(routines_.compare, a, b);
    return test(wants_same ? not_equal : equal, std::nullopt);
  }
  const bool can_tell = sample_of(a) && sample_of(b);
  if (!can_tell && label_of(at_) != &fail_code && instruction_count_ != 0) return defer();
  out_.compare(a.reg, b.reg);
  return test(
      wants_same ? equal : not_equal,
      can_tell ? std::optional((sample_of(a) == sample_of(b)) == wants_same) : std::nullopt);
}

BlockTranslator::Next BlockTranslator::test_type_() {
  const Operand term = operand(at_->head.a, 0);
  const TypeMask mask = at_->head.b;
  const TypeMask boxes = mask & types::boxed;
  constexpr Tags boxed = tags::of(Tag::boxed);
  const auto wanted = static_cast<Tags>((mask & tags::nonvar & ~boxed) | (boxes != 0 ? boxed : 0));
  if (!resolve(term, wanted != 0 ? wanted : tags::nonvar)) return nullptr;
  if (type_of(term).is_unbound()) return test_is((mask & types::var) != 0);
  if (boxes != 0 && boxes != types::boxed) {
    if (!resolve(term, boxed)) return nullptr;
    if (type_of(term).is(boxed)) return call_step();
  }
  return test_is(type_of(term).may_be(wanted));
}

BlockTranslator::Next BlockTranslator::test_key_() {
  const Operand term = operand(at_->head.a, 0);
  const Cell key = at_[1].cell;
  Tags wanted = tags::nonvar;
  if (key.is_functor()) wanted = key == list_functor ? tags::list : tags::structure;
  if (!resolve(term, wanted)) return nullptr;
  if (type_of(term).is_unbound()) return test_is(true);
  if (!type_of(term).is(wanted) || key == list_functor) return test_is(type_of(term).is(wanted));
  const Cell likely = key.is_functor() ? peek_into(sample_of(term), 0) : sample_of(term);
  if (!likely && instruction_count_ != 0) return defer();
  if (key.is_functor()) out_.load(Reg::scratch, {term.reg, -static_cast<int>(Tag::structure)});
  out_.compare(key.is_functor() ? Reg::scratch : term.reg, key);
  const Next next = test(equal, likely == key);
  if (next == following()) learn_key(term, key);
  return next;
}

// ---- Taking compounds apart

BlockTranslator::Next BlockTranslator::put_arg_() {
  const Operand position = operand(at_->head.b, 0);
  const Operand term = operand(at_->head.c, 1);
  if (!resolve(position, tags::integer) || !resolve(term, tags::structure)) return nullptr;
  if (!type_of(position).is(tags::integer) || !type_of(term).is(tags::structure))
    return call_step();
  out_.load_arity(term.reg);
  // As words, and less one, a position that is too small is far too large.
  out_.subtract_count(Reg::scratch, sizeof(Cell));
  out_.load_address(Reg::s, {position.reg, -static_cast<std::ptrdiff_t>(sizeof(Cell))});
  out_.compare(Reg::s, Reg::scratch);
  branch(above, slowly());
  out_.add(Reg::s, term.reg);
  const Cell where = sample_of(position);
  define_from(
      at_->head.a,
      {Reg::s, sizeof(Cell) - static_cast<int>(Tag::integer) - static_cast<int>(Tag::structure)},
      where.is_small() && where.offset() <= Cell::max_arity
          ? peek_into(sample_of(term), where.offset())
          : Cell::none());
  return following();
}

BlockTranslator::Next BlockTranslator::get_functor_() {
  const Operand term = operand(at_->head.a, 0);
  if (!resolve(term, tags::structure)) return nullptr;
  if (!type_of(term).is(tags::structure)) return call_step();
  out_.load(Reg::s, {term.reg, -static_cast<int>(Tag::structure)});
  out_.load_arity(term.reg);
  out_.shift_right(Reg::s, 32);
  out_.shift_left(Reg::s, 32);
  out_.load_address(Reg::s, {Reg::s, static_cast<int>(Tag::atom)});
  define(at_->head.c, Reg::scratch, Type::with(Tag::integer));
  define(at_->head.b, Reg::s, Type::with(Tag::atom));
  return following();
}

}  // namespace mgu::core::native
