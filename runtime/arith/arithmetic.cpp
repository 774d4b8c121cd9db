#include "runtime/arith/arithmetic.hpp"

#include "runtime/platform/clock.hpp"
#include "runtime/term/fault.hpp"
#include "runtime/term/number.hpp"
#include "runtime/term/utf8.hpp"
#include "runtime/term/walk.hpp"

namespace mgu::core {
namespace {

[[gnu::cold]] void set_context(Heap& heap, Fault& fault, Cell functor) {
  if (!fault.context)
    fault.context = heap.make(atoms::context, {heap.make_indicator(functor), heap.new_var()});
}

/// Even comparing two big integers takes time.
void pay_for_reading(Heap& heap, Cell number) {
  if (number.has_symbol()) heap.spend(heap.symbols.text(number).size() / 16);
}

}  // namespace

Arithmetic::Arithmetic(Symbols& symbols, Account& account, const bool& iso_flag)
    : iso(iso_flag), symbols_(symbols), known_(account) {}

const Evaluable* Arithmetic::find(Cell functor) {
  if (const Evaluable** known = known_.find(functor)) return *known;
  for (const Evaluable& function : evaluables()) {
    if (function.arity != functor.arity() || function.name != symbols_.text(functor)) continue;
    if (!function.in_iso) return iso ? nullptr : &function;
    return known_[symbols_.pin(functor)] = &function;
  }
  return nullptr;
}

const Evaluable& Arithmetic::need(Heap& heap, Cell term) {
  const Evaluable* function = find(functor_of(term));
  if (function == nullptr)
    throw type_error(atoms::evaluable, heap.make_indicator(functor_of(term)));
  return *function;
}

Cell Arithmetic::evaluate_for(Heap& heap, Cell caller, Cell expression) {
  try {
    return evaluate(heap, expression);
  } catch (Fault& fault) {
    set_context(heap, fault, Cell::functor(caller, 2));
    throw;
  }
}

Cell Arithmetic::apply(Heap& heap, const Evaluable& function, Cell a, Cell b) {
  a = evaluate_for(heap, atoms::is, a);
  return apply_to_numbers(heap, function, a,
                          function.arity == 2 ? evaluate_for(heap, atoms::is, b) : a);
}

Cell Arithmetic::apply_to_numbers(Heap& heap, const Evaluable& function, Cell a, Cell b) {
  if (function.arity != 0) pay_for_reading(heap, a);
  try {
    return function.apply(*this, heap, a, b);
  } catch (Fault& fault) {
    set_context(heap, fault, Cell::functor(heap.symbols.atom(function.name), function.arity));
    throw;
  }
}

std::partial_ordering Arithmetic::compare(Heap& heap, Cell relation, Cell a, Cell b) {
  a = evaluate_for(heap, relation, a);
  pay_for_reading(heap, a);
  return compare_numbers(heap, a, evaluate_for(heap, relation, b));
}

Cell Arithmetic::evaluate_leaf(Heap& heap, Cell leaf) {
  if (leaf.is(types::number)) return leaf;
  if (leaf.is_ref()) throw instantiation_error();
  if (leaf.is_atom()) return apply_to_numbers(heap, need(heap, leaf), leaf, leaf);
  // "a" and [0'a] are old ways to write a character code.
  if (leaf.is_list() && arg_of(leaf, 1) == atoms::nil && !iso) {
    leaf = arg_of(leaf, 0);
    if (leaf.is(types::number)) return leaf;
    if (leaf.is_ref()) throw instantiation_error();
  }
  if (leaf.is(types::atom | types::string) && symbols_.length(leaf) == 1) {
    return Cell::small(utf8::first(symbols_.text(leaf)));
  }
  throw type_error(atoms::evaluable,
                   leaf.is_compound() ? heap.make_indicator(functor_of(leaf)) : leaf);
}

// A walk in post-order, on an explicit stack. The outer loop goes down to a leaf, and the inner one
// comes back up, applying each function whose operands are ready. In a large expression it also
// remembers the value of each compound, which finds sharing and cycles.
Cell Arithmetic::evaluate_compound(Heap& heap, Cell expression) {
  WorkStack path(heap);  // for each open compound: itself, its function, and its first operand
  Marks marks(heap);
  Cells values(heap.account);  // of the marked compounds; none() while one is open
  for (std::size_t steps = 0;;) {
    Cell value = Cell::none();
    if (!expression.is_structure()) {
      value = evaluate_leaf(heap, expression);
    } else if (++steps > unmarked_steps) {
      heap.tick(steps);
      if (const auto seen = marks.find(expression)) {
        value = values[*seen];
        if (!value) throw type_error(atoms::acyclic_term, expression);
      } else {
        marks.set(expression, values.size());
        values.push_back(Cell::none());
      }
    }
    if (!value) {
      for (const Cell cell : {expression, Cell::opaque(&need(heap, expression)), value})
        path.push(cell);
      expression = arg_of(expression, 0);
      continue;
    }
    while (true) {
      if (path.empty()) return value;
      const std::size_t top = path.size() - 3;
      const auto& function = *path[top + 1].as_opaque<const Evaluable>();
      if (function.arity == 2 && !path[top + 2]) {
        path[top + 2] = value;
        expression = arg_of(path[top], 1);
        break;
      }
      const Cell first = path.pop();
      path.pop();
      const Cell finished = path.pop();
      value = apply_to_numbers(heap, function, first ? first : value, value);
      if (steps <= unmarked_steps) continue;
      if (const auto seen = marks.find(finished)) values[*seen] = value;
    }
  }
}

std::uint64_t Arithmetic::random_state() {
  if (!random_state_) {
    const auto now = time_since_epoch().count();
    random_state_ = static_cast<std::uint64_t>(now) ^ reinterpret_cast<std::uintptr_t>(this);
  }
  return *random_state_;
}

// SplitMix64.
std::uint64_t Arithmetic::next_random() {
  std::uint64_t bits = random_state() + 0x9e3779b97f4a7c15ULL;
  random_state_ = bits;
  bits = (bits ^ bits >> 30U) * 0xbf58476d1ce4e5b9ULL;
  bits = (bits ^ bits >> 27U) * 0x94d049bb133111ebULL;
  return bits ^ bits >> 31U;
}

}  // namespace mgu::core
