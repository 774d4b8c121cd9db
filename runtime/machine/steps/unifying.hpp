// The steps that unify. The cases that need no walk are settled here, and the rest by the Store.
#pragma once

#include "runtime/machine/steps/building.hpp"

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
MGU_HOT Flow bind(RegistersIn<M>& r, Cell var, Cell value) {
  if constexpr (M == Mode::general) {
    r.save();
    r.m.bind_and_wake(var, value);
  } else {
    r.m.bind(var, value);
  }
  return Flow::next;
}

/// For any value but a variable.
template <Mode M>
MGU_HOT Flow bind_checked(RegistersIn<M>& r, Cell var, Cell value) {
  if (r.checks() && value.is_pointer() && !r.m.is_loose(var) && !r.m.is_known_ground(value)) {
    r.save();
    r.m.current = nullptr;
    if (!r.m.may_bind(var, value)) return Flow::fail;
  }
  return bind(r, var, value);
}

template <Mode M>
MGU_HOT Flow unify_constant(RegistersIn<M>& r, Cell term, Cell constant) {
  if (term == constant) return Flow::next;
  return is_unbound(term) ? bind(r, term, constant) : next_if(term == constant);
}

template <Mode M>
MGU_HOT Flow unify_by_walking(RegistersIn<M>& r, Cell a, Cell b) {
  r.save();
  if constexpr (M == Mode::plain) return next_if(r.m.unify_plainly(a, b));
  r.m.current = nullptr;
  return next_if(r.m.unify(a, b, r.m.occurs_check));
}

template <Mode M>
MGU_HOT Flow unify(RegistersIn<M>& r, Cell a, Cell b) {
  if (!is_unbound(a)) {
    if (is_unbound(b)) return bind_checked(r, b, a);
    if (a == b) return Flow::next;
    return have_same_functor(a, b) ? unify_by_walking(r, a, b) : Flow::fail;
  }
  if (!is_unbound(b)) return bind_checked(r, a, b);
  if constexpr (M == Mode::general) return unify_by_walking(r, a, b);
  if (a == b) return Flow::next;
  if (a.bits() < b.bits()) std::swap(a, b);
  if (M == Mode::checked && !r.m.is_loose(a)) r.m.share(b);
  r.m.bind(a, b);
  return Flow::next;
}

template <Mode M>
MGU_HOT Flow get_const(RegistersIn<M>& r) {
  return unify_constant(r, r.a(), r.p[1].cell);
}

template <Mode M>
MGU_HOT Flow get_value(RegistersIn<M>& r) {
  return unify(r, r.a(), r.b());
}

// ---- Compounds with a read stream and a write stream

/// With a check to make, the variable waits until the write stream has built its value.
template <Mode M>
MGU_HOT Flow start_writing(RegistersIn<M>& r, Cell var, Cell compound, const Word* stream) {
  if constexpr (M == Mode::plain) {
    r.m.bind(var, compound);
  } else {
    r.s = var.target();
    r.m.written = {compound, false};
  }
  return r.jump(stream);
}

template <Mode M>
MGU_HOT Flow end_write(RegistersIn<M>& r) {
  if constexpr (M != Mode::plain) {
    const Cell var = Cell::ref(r.s);
    if (!r.m.written.may_hold_variable) {
      bind(r, var, r.m.written.compound);
    } else if (bind_checked(r, var, r.m.written.compound) == Flow::fail) {
      return Flow::fail;
    }
  }
  return r.jump(r.p[1].label);
}

template <Mode M>
MGU_HOT Flow get_struct(RegistersIn<M>& r) {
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
MGU_HOT Flow get_list(RegistersIn<M>& r) {
  const auto [term, found] = look_for(Tag::list, r.a());
  if (found == Found::it) {
    r.s = term.address(Tag::list);
    return Flow::next;
  }
  if (found == Found::other) return Flow::fail;
  return start_writing(r, term, Cell::list(r.h), r.p[1].label);
}

MGU_HOT Flow read_var(Registers& r) {
  r.a() = r.s[r.p->head.b];
  return Flow::next;
}

template <Mode M>
MGU_HOT Flow read_value(RegistersIn<M>& r) {
  return unify(r, r.a(), r.s[r.p->head.b]);
}

template <Mode M>
MGU_HOT Flow read_const(RegistersIn<M>& r) {
  return unify_constant(r, r.s[r.p->head.b], r.p[1].cell);
}

// ---- The commonest compounds, which one step reads or writes whole

template <std::size_t Arity, Mode M>
MGU_HOT Flow get_with_new_arguments(RegistersIn<M>& r) {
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
MGU_HOT Flow get_unary(RegistersIn<M>& r) {
  return get_with_new_arguments<1>(r);
}

template <Mode M>
MGU_HOT Flow get_binary(RegistersIn<M>& r) {
  return get_with_new_arguments<2>(r);
}

template <Mode M>
MGU_HOT Flow get_list_new(RegistersIn<M>& r) {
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
MGU_HOT Flow get_list_value(RegistersIn<M>& r) {
  const auto [term, found] = look_for(Tag::list, r.a());
  if (found == Found::it) {
    r.s = term.address(Tag::list);
    if (unify(r, r.b(), r.s[0]) == Flow::fail) return Flow::fail;
    r.c() = r.s[1];
    return Flow::next;
  }
  if (found == Found::other) return Flow::fail;
  const Cell head = *r.h++ = shared(r, r.b());
  r.c() = r.push_variable();
  if (r.checks() && head.is_pointer() &&
      (head.is_ref() ? head == term : !r.m.is_known_ground(head)))
    return bind_checked(r, term, Cell::list(r.h - 2));
  return bind(r, term, Cell::list(r.h - 2));
}

template <Mode M>
MGU_HOT Flow get_list_const(RegistersIn<M>& r) {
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
