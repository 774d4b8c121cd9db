// The steps that unify: the algorithm of runtime/unify/unifier.cpp, unrolled by the compiler for a
// term that it knows. get_struct is the rules `decompose` and `clash` when the argument is bound,
// and `eliminate` when it is not. Only two unknown compounds need the worklist.
//
// Where the WAM has a read mode and a write mode, a compound here has two runs of instructions. The
// read stream takes an existing term apart, and the write stream builds one for a variable.
#pragma once

#include "runtime/machine/steps/building.hpp"
#include "runtime/unify/unifier.hpp"

namespace mgu::core::steps {

enum class Found : std::uint8_t { it, variable, other };

/// Dereferences, and says what it came to, so that the caller need not test again.
MGU_HOT std::pair<Cell, Found> look_for(Tag wanted, Cell term) {
  if (term.tag() == wanted) return {term, Found::it};
  if (is_unbound(term)) return {term, Found::variable};
  return {term, term.tag() == wanted ? Found::it : Found::other};
}

/// For a value that cannot hold the variable.
template <Mode M>
MGU_HOT Flow bind(LoopIn<M>& r, Cell var, Cell value) {
  if constexpr (M == Mode::attributed) {
    r.save();
    r.store().bind_and_wake(var, value);
  } else {
    r.store().bind(var, value);
  }
  return Flow::next;
}

/// For any value but a variable.
template <Mode M>
MGU_HOT Flow bind_checked(LoopIn<M>& r, Cell var, Cell value) {
  if (r.checks() && value.is_pointer() && !r.heap().is_standalone(var) &&
      !r.trail().is_known_ground(value)) {
    r.save();
    r.wam().callee = nullptr;
    if (!passes_occurs_check(r.store(), var, value)) return Flow::fail;
  }
  return bind(r, var, value);
}

template <Mode M>
MGU_HOT Flow unify_constant(LoopIn<M>& r, Cell term, Cell constant) {
  if (term == constant) return Flow::next;
  return is_unbound(term) ? bind(r, term, constant) : next_if(term == constant);
}

template <Mode M>
MGU_HOT Flow unify_by_walking(LoopIn<M>& r, Cell a, Cell b) {
  r.save();
  if constexpr (M == Mode::plain) return next_if(unify_without_check(r.store(), a, b));
  r.wam().callee = nullptr;
  return next_if(core::unify(r.store(), a, b, r.store().occurs_check()));
}

template <Mode M>
MGU_HOT Flow unify_variables(LoopIn<M>& r, Cell a, Cell b) {
  if constexpr (M == Mode::attributed) return unify_by_walking(r, a, b);
  if (a == b) return Flow::next;
  if (a.bits() < b.bits()) std::swap(a, b);
  if (M == Mode::checked && !r.heap().is_standalone(a)) r.heap().embed(b);
  r.store().bind(a, b);
  return Flow::next;
}

template <Mode M>
MGU_HOT Flow unify_values(LoopIn<M>& r, Cell a, Cell b) {
  if (a == b) return Flow::next;
  if (!a.is_pointer()) return Flow::fail;
  if (r.in_fusion) return Flow::alone;
  return have_same_functor(a, b) ? unify_by_walking(r, a, b) : Flow::fail;
}

template <Mode M>
MGU_HOT Flow unify(LoopIn<M>& r, Cell a, Cell b) {
  if (is_unbound(a)) {
    if (is_unbound(b)) return unify_variables(r, a, b);
  } else {
    if (!is_unbound(b)) return unify_values(r, a, b);
    std::swap(a, b);
  }
  return bind_checked(r, a, b);
}

template <Mode M>
MGU_HOT Flow get_const(LoopIn<M>& r) {
  return unify_constant(r, r.a(), r.p[1].cell);
}

template <Mode M>
MGU_HOT Flow get_value(LoopIn<M>& r) {
  return unify(r, r.a(), r.b());
}

// ---- Compounds with a read stream and a write stream

/// With a check to make, the variable waits until the write stream has built its value.
template <Mode M>
MGU_HOT Flow start_writing(LoopIn<M>& r, Cell var, Cell compound, const Word* stream) {
  if constexpr (M == Mode::plain) {
    r.store().bind(var, compound);
  } else {
    r.s = var.target();
    r.wam().written = {compound, false};
  }
  return r.jump(stream);
}

template <Mode M>
MGU_HOT Flow end_write(LoopIn<M>& r) {
  if constexpr (M != Mode::plain) {
    const Cell var = Cell::ref(r.s);
    if (!r.wam().written.may_hold_variable) {
      bind(r, var, r.wam().written.compound);
    } else if (bind_checked(r, var, r.wam().written.compound) == Flow::fail) {
      return Flow::fail;
    }
  }
  return r.jump(r.p[1].label);
}

template <Mode M>
MGU_HOT Flow get_struct(LoopIn<M>& r) {
  const auto [term, found] = look_for(Tag::structure, r.a());
  if (found == Found::it) {
    r.s = term.address(Tag::structure);
    return next_if(*r.s == r.p[1].cell);
  }
  if (found == Found::other) return Flow::fail;
  *r.h++ = r.p[1].cell;
  return start_writing(r, term, Cell::structure(r.h - 1), r.p[2].label);
}

template <Mode M>
MGU_HOT Flow get_list(LoopIn<M>& r) {
  const auto [term, found] = look_for(Tag::list, r.a());
  if (found == Found::it) {
    r.s = term.address(Tag::list);
    return Flow::next;
  }
  if (found == Found::other) return Flow::fail;
  return start_writing(r, term, Cell::list(r.h), r.p[1].label);
}

MGU_HOT Flow read_var(Loop& r) {
  r.a() = r.s[r.p->head.b];
  return Flow::next;
}

template <Mode M>
MGU_HOT Flow read_value(LoopIn<M>& r) {
  return unify(r, r.a(), r.s[r.p->head.b]);
}

template <Mode M>
MGU_HOT Flow read_const(LoopIn<M>& r) {
  return unify_constant(r, r.s[r.p->head.b], r.p[1].cell);
}

// ---- The commonest compounds, which one step reads or writes whole

template <std::size_t Arity, Mode M>
MGU_HOT Flow get_with_new_arguments(LoopIn<M>& r) {
  const auto [term, found] = look_for(Tag::structure, r.a());
  if (found == Found::it) {
    const Cell* cells = term.address(Tag::structure);
    if (*cells != r.p[1].cell) return Flow::fail;
    r.b() = cells[1];
    if constexpr (Arity == 2) r.c() = cells[2];
    return Flow::next;
  }
  if (found == Found::other) return Flow::fail;
  *r.h++ = r.p[1].cell;
  r.b() = r.push_variable();
  if constexpr (Arity == 2) r.c() = r.push_variable();
  return bind(r, term, Cell::structure(r.h - Arity - 1));
}

template <Mode M>
MGU_HOT Flow get_unary(LoopIn<M>& r) {
  return get_with_new_arguments<1>(r);
}

template <Mode M>
MGU_HOT Flow get_binary(LoopIn<M>& r) {
  return get_with_new_arguments<2>(r);
}

template <Mode M>
MGU_HOT Flow get_list_new(LoopIn<M>& r) {
  const auto [term, found] = look_for(Tag::list, r.a());
  if (found == Found::it) [[likely]] {
    r.b() = term.address(Tag::list)[0];
    r.c() = term.address(Tag::list)[1];
    return Flow::next;
  }
  if (found == Found::other) return Flow::fail;
  r.b() = r.push_variable();
  r.c() = r.push_variable();
  return bind(r, term, Cell::list(r.h - 2));
}

template <Mode M>
MGU_HOT Flow get_list_value(LoopIn<M>& r) {
  const auto [term, found] = look_for(Tag::list, r.a());
  if (found == Found::it) {
    r.s = term.address(Tag::list);
    if (const Flow flow = unify(r, r.b(), r.s[0]); flow != Flow::next) return flow;
    r.c() = r.s[1];
    return Flow::next;
  }
  if (found == Found::other) return Flow::fail;
  const Cell head = *r.h++ = embedded(r, r.b());
  r.c() = r.push_variable();
  if (r.checks() && head.is_pointer() &&
      (head.is_ref() ? head == term : !r.trail().is_known_ground(head)))
    return bind_checked(r, term, Cell::list(r.h - 2));
  return bind(r, term, Cell::list(r.h - 2));
}

template <Mode M>
MGU_HOT Flow get_list_const(LoopIn<M>& r) {
  const auto [term, found] = look_for(Tag::list, r.a());
  if (found == Found::it) {
    r.c() = term.address(Tag::list)[1];
    return unify_constant(r, term.address(Tag::list)[0], r.p[1].cell);
  }
  if (found == Found::other) return Flow::fail;
  *r.h++ = r.p[1].cell;
  r.c() = r.push_variable();
  return bind(r, term, Cell::list(r.h - 2));
}

}  // namespace mgu::core::steps
