// The pieces that the dispatch loop's handlers are made of.
#pragma once

#include <functional>

#include "runtime/machine/machine.hpp"

#define MGU_HOT [[gnu::always_inline]] inline
#define MGU_COLD [[gnu::noinline]] inline

namespace mgu::core {

/// Of a choice point that a soft cut has removed.
inline constexpr std::array dead_alternative = {instruction(Opcode::trust_else), fail_code};

/// deref(), for a term that is most likely to have this tag already.
MGU_HOT Cell deref_to(Tag likely, Cell term) {
  if (term.tag() == likely) [[likely]]
    return term;
  return deref(term);
}

enum class Found : std::uint8_t { it, variable, other };

/// Dereferences, and says what it came to, so that the caller need not test again.
MGU_HOT std::pair<Cell, Found> look_for(Tag wanted, Cell term) {
  while (term.tag() != wanted) {
    if (!term.is_ref()) return {term, Found::other};
    const Cell next = *term.target();
    if (next == term) return {term, Found::variable};
    term = next;
  }
  return {term, Found::it};
}

/// Dereferences in place.
MGU_HOT bool is_unbound(Cell& term) {
  while (term.is_ref()) {
    const Cell next = *term.target();
    if (next == term) return true;
    term = next;
  }
  return false;
}

/// Out of line, so that the test of the fuel is one instruction.
MGU_COLD void refund_call(Machine& m) { ++m.fuel; }

// ---- Building

MGU_HOT Cell push_variable(Cell*& top) {
  const Cell var = Cell::ref(top);
  *top++ = var;
  return var;
}

template <Mode M>
MGU_HOT bool checks(const Machine& m) {
  return M == Mode::checked || (M == Mode::general && m.occurs_check != OccursCheck::off);
}

/// A variable that is in no compound yet.
template <Mode M>
MGU_HOT Cell push_argument_variable(const Machine& m, Cell*& top) {
  if (checks<M>(m)) *top++ = m.loose;
  return push_variable(top);
}

template <Mode M>
MGU_HOT Cell shared(const Machine& m, Cell term) {
  if (M != Mode::plain && is_unbound(term) && m.is_loose(term)) term.target()[-1] = atoms::nil;
  return term;
}

// ---- Unifying

template <Mode M>
MGU_HOT void bind(Machine& m, Cell var, Cell value) {
  if constexpr (M == Mode::general) {
    m.bind_and_wake(var, value);
  } else {
    m.bind(var, value);
  }
}

/// Binds a variable to the compound that ends at `top`. Only the older terms in it can hold the
/// variable, and mostly there are none but variables.
template <Mode M>
MGU_HOT bool bind_built(Machine& m, Cell var, Cell built, Cell* top, bool holds_older) {
  if (checks<M>(m) && holds_older && !m.is_loose(var)) {
    const Cell* start = built.address();
    for (const Cell* cell = start; cell != top; ++cell) {
      if (*cell != var &&
          !(cell->is_compound() && cell->address() < start && !m.is_known_ground(*cell)))
        continue;
      m.top = top;
      m.current = nullptr;
      if (!m.may_bind(var, built, m.occurs_check)) return false;
      break;
    }
  }
  bind<M>(m, var, built);
  return true;
}

/// The same for a list cell whose tail is new, and whose head is dereferenced.
template <Mode M>
MGU_HOT bool bind_list(Machine& m, Cell var, Cell head, Cell* top) {
  const Cell list = Cell::list(top - 2);
  if (checks<M>(m) && head.is_pointer() &&
      (head.is_ref() ? head == var : !m.is_loose(var) && !m.is_known_ground(head))) [[unlikely]] {
    m.top = top;
    m.current = nullptr;
    if (!m.may_bind(var, list, m.occurs_check)) return false;
  }
  bind<M>(m, var, list);
  return true;
}

template <Mode M>
MGU_HOT bool unify_constant(Machine& m, Cell term, Cell constant) {
  if (term == constant) return true;
  if (!is_unbound(term)) return term == constant;
  bind<M>(m, term, constant);
  return true;
}

enum class Quick : std::uint8_t { unified, failed, undecided };

/// Binds to a term that is not a variable, if no scan is needed.
template <Mode M>
MGU_HOT Quick bind_quickly(Machine& m, Cell var, Cell value) {
  if (checks<M>(m) && value.is_pointer() && !m.is_loose(var) && !m.is_known_ground(value))
    return Quick::undecided;
  bind<M>(m, var, value);
  return Quick::unified;
}

/// Settles the cases that need no walk.
template <Mode M>
MGU_HOT Quick unify_quickly(Machine& m, Cell& a, Cell& b) {
  if (!is_unbound(a)) {
    if (is_unbound(b)) return bind_quickly<M>(m, b, a);
    if (a == b) return Quick::unified;
    if (a.is_atomic() || a.tag() != b.tag()) return Quick::failed;
    return a.is_list() || *a.address(Tag::structure) == *b.address(Tag::structure)
               ? Quick::undecided
               : Quick::failed;
  }
  if (!is_unbound(b)) return bind_quickly<M>(m, a, b);
  if (M == Mode::general) return Quick::undecided;
  if (a == b) return Quick::unified;
  if (a.bits() < b.bits()) std::swap(a, b);
  if (M == Mode::checked && !m.is_loose(a)) m.share(b);
  m.bind(a, b);
  return Quick::unified;
}

template <Mode M>
MGU_HOT bool unify_slowly(Machine& m, Cell a, Cell b) {
  if constexpr (M == Mode::plain) return m.unify_plainly(a, b);
  m.current = nullptr;
  if (b.is_ref()) std::swap(a, b);
  if (!a.is_ref() || b.is_ref()) return m.unify(a, b, m.occurs_check);
  if (!m.may_bind(a, b, m.occurs_check)) return false;
  bind<M>(m, a, b);
  return true;
}

// ---- Arithmetic and order

MGU_HOT bool both_real(Cell a, Cell b) { return a.tag() == Tag::real && b.tag() == Tag::real; }

/// False if an operand or the result needs the general path, which also raises the errors.
template <class Operation>
MGU_HOT bool float_step(Operation operation, Cell a, Cell b, Cell& result) {
  if constexpr (std::is_null_pointer_v<Operation>) {
    return false;
  } else {
    std::optional<Cell> value;
    if (both_real(a, b)) {
      value = Cell::real(operation(a.real_value(), b.real_value()));
    } else if (a.is_small() && b.tag() == Tag::real) {
      value = Cell::real(operation(static_cast<double>(a.small_value()), b.real_value()));
    } else if (b.is_small() && a.tag() == Tag::real) {
      value = Cell::real(operation(a.real_value(), static_cast<double>(b.small_value())));
    }
    if (value) result = *value;
    return value.has_value();
  }
}

MGU_HOT bool no_small_step(Cell, Cell, Cell&) { return false; }

// Many processors divide 32 bits much faster than 64.
MGU_HOT bool are_short(Cell a, Cell b) {
  return static_cast<std::uint64_t>(a.small_value() | b.small_value()) >> 32U == 0;
}
MGU_HOT std::uint32_t short_value(Cell a) { return static_cast<std::uint32_t>(a.small_value()); }

MGU_HOT bool small_quotient(Cell a, Cell b, Cell& result) {
  if (b.small_value() <= 0) return false;
  result = are_short(a, b) ? Cell::small(short_value(a) / short_value(b))
                           : Cell::small(a.small_value() / b.small_value());
  return true;
}

MGU_HOT bool small_modulo(Cell a, Cell b, Cell& result) {
  if (b.small_value() <= 0) return false;
  const std::int64_t rest =
      are_short(a, b) ? short_value(a) % short_value(b) : a.small_value() % b.small_value();
  result = Cell::small(rest < 0 ? rest + b.small_value() : rest);
  return true;
}

/// The compiler writes X - 1 as X + -1.
MGU_COLD Cell add_slowly(Machine& m, Cell term, Cell constant) {
  if (constant.small_value() >= 0) return m.world.arithmetic.apply(m, atoms::plus, term, constant);
  return m.world.arithmetic.apply(m, atoms::minus, term, Cell::small(-constant.small_value()));
}

MGU_COLD Cell evaluate_slowly(Machine& m, Cell term) {
  return m.world.arithmetic.evaluate_for(m, atoms::is, term);
}

MGU_COLD std::partial_ordering compare_values(Machine& m, Cell a, Cell b, Cell relation) {
  return m.world.arithmetic.compare(m, relation, a, b);
}

MGU_HOT bool order_is(Machine& m, Cell a, Cell b, unsigned orders) {
  if (a == b) return (orders & order_equal) != 0;
  if (Cell::both_small(a, b))
    return (orders & (a.ordinal() < b.ordinal() ? order_less : order_greater)) != 0;
  if (orders == order_equal || orders == (order_less | order_greater)) {
    return (a.is_compound() && a.tag() == b.tag() && are_identical(m, a, b)) ==
           (orders == order_equal);
  }
  const std::strong_ordering order = compare_terms(m, a, b, m.world.number_order());
  return (orders >> (static_cast<unsigned>(order >= 0) + static_cast<unsigned>(order > 0)) & 1U) !=
         0;
}

MGU_HOT Cell order_atom(Machine& m, Cell a, Cell b) {
  const std::strong_ordering order = Cell::both_small(a, b)
                                         ? a.ordinal() <=> b.ordinal()
                                         : compare_terms(m, a, b, m.world.number_order());
  if (order == 0) return atoms::equals;
  return order < 0 ? atoms::less : atoms::greater;
}

// ---- The stack

/// Unrolled for the usual arities, where a loop would cost more than the copying.
MGU_HOT void copy_cells(Cell* to, const Cell* from, std::size_t count) {
  if (count >= 2) {
    to[0] = from[0];
    to[1] = from[1];
    if (count == 2) return;
    to[2] = from[2];
    if (count == 3) return;
    for (std::size_t n = 3; n + 1 < count; n += 2) {
      to[n] = from[n];
      to[n + 1] = from[n + 1];
    }
  }
  if (count != 0) to[count - 1] = from[count - 1];
}

MGU_HOT Frame* push_frame(Machine& m, Frame* frame, std::size_t slots) {
  auto* pushed = push_position<Frame>(frame, m.choice, slots);
  pushed->parent = frame;
  pushed->continuation = m.continuation;
  return pushed;
}

MGU_HOT Choice* push_shallow(Machine& m, Frame* frame, Cell* top, const Word* alternative,
                             std::size_t count) {
  auto* pushed = push_position<Choice>(frame, m.choice, count);
  pushed->previous = m.choice;
  pushed->alternative = alternative;
  pushed->heap_top = m.boundary = top;
  pushed->trail_top = m.trail_top;
  return m.choice = pushed;
}

MGU_HOT Choice* push_full(Machine& m, Frame* frame, Cell* top, const Word* alternative,
                          const Word* continuation, std::size_t count) {
  Choice* pushed = push_shallow(m, frame, top, alternative, count);
  pushed->frame = frame;
  pushed->continuation = continuation;
  pushed->count = count;
  copy_cells(pushed->cells(), m.x.data(), count);
  return pushed;
}

MGU_HOT void restore_cells(Machine& m, Choice* choice, std::size_t count) {
  copy_cells(m.x.data(), choice->cells(), count);
}

/// Puts back the state of a call, and returns its frame.
MGU_HOT Frame* restore_call(Machine& m, std::size_t arity) {
  Choice* choice = m.choice;
  restore_cells(m, choice, arity);
  m.continuation = choice->continuation;
  m.cut_level = choice->previous;
  return choice->frame;
}

// ---- Selecting clauses

/// The term at a Place. An argument is left dereferenced, which a place inside it relies on.
MGU_HOT Cell term_at(Machine& m, const Word::Head& place) {
  Cell& arg = m.x[place.a];
  if (place.b == 0) return arg = deref(arg);
  return deref(arg.address()[place.b - 1]);
}

MGU_HOT const Word* find_branch(const Word* code, Cell term) {
  if (!term.is_ref() && !term.is_list()) {
    const Cell key = term.is_structure() ? *term.address(Tag::structure) : term;
    const Word* table = code + 9;
    for (std::size_t at = key_slot(key);; ++at) {
      const Word* slot = table + 2 * (at & code->head.c);
      if (slot->cell == key) return slot[1].label;
      if (!slot->cell) break;
    }
  }
  return code[1 + static_cast<std::size_t>(term.tag())].label;
}

MGU_HOT std::size_t outcome_of(Cell a, Cell b) {
  const auto outcome = [](auto x, auto y) {
    return static_cast<std::size_t>(x >= y) + static_cast<std::size_t>(x > y);
  };
  if (Cell::both_small(a, b)) [[likely]]
    return outcome(a.ordinal(), b.ordinal());
  return both_real(a, b) ? outcome(a.real_value(), b.real_value()) : 3;
}

}  // namespace mgu::core
