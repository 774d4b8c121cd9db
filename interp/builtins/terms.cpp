// Making terms and taking them apart (ISO 8.5), and length/2.
#include "interp/builtins/arguments.hpp"
#include "runtime/term/walk.hpp"

namespace mgu::core {
namespace {

bool functor(Call call, Cell term, Cell name, Cell arity) {
  if (!term.is_ref()) {
    return unify_with_constant(call.store(), name,
                               term.is_compound() ? functor_of(term).name() : term) &&
           unify_with_constant(call.store(), arity, Cell::small(args_of(term).size()));
  }
  need_bound(arity);
  need(types::atomic, atoms::atomic, name);
  const bool is_usual = arity.is_small() && arity.small_value() >= 0;
  const std::size_t count = is_usual ? arity.offset() : need_natural(call, arity);
  if (count == 0) return call.unify(term, name);
  need_atom(name);
  if (count > Cell::max_arity) throw resource_error(atoms::memory);
  const Cell made = call.heap().new_compound(Cell::functor(name, count));
  for (Cell& arg : args_of(made)) arg = Cell::ref(&arg);
  call.spend(count);
  call.store().bind_and_wake(term, made);
  return true;
}

bool arg_at(Call call, Cell position, Cell term, Cell arg) {
  need_bound(position);
  need_bound(term);
  const std::int64_t n = need_integer(call, position);
  const std::span<Cell> args = args_of(need(types::compound, atoms::compound, term));
  if (n < 0 && call.is_iso()) throw domain_error(atoms::not_less_than_zero, position);
  return n >= 1 && static_cast<std::size_t>(n) <= args.size() &&
         call.unify(arg, args[static_cast<std::size_t>(n - 1)]);
}

bool next_arg(Control call, Cell position, Cell term, Cell arg, Cell n) {
  if (n != Cell::small(args_of(term).size()))
    call.push_retry(foreign<next_arg>, {position, term, arg, Cell::small(n.small_value() + 1)});
  return call.unify(position, n) && arg_at(call, n, term, arg);
}

/// The default dialect enumerates the arguments, as SWI-Prolog does.
bool any_arg(Control call, Cell position, Cell term, Cell arg) {
  if (position.is_ref() && term.is_compound() && !call.is_iso())
    return next_arg(call, position, term, arg, Cell::small(1));
  return arg_at(call, position, term, arg);
}

/// The arguments of a compound, as a list.
Cell list_of_arguments(Heap& heap, Cell term) {
  const std::span<const Cell> args = args_of(term);
  if (args.empty()) return atoms::nil;
  heap.spend(args.size());
  Cell* const cells = heap.allocate(2 * args.size());
  Cell* next = cells;
  for (const Cell arg : args) {
    next[0] = arg;
    next[1] = Cell::list(next + 2);
    next += 2;
  }
  next[-1] = atoms::nil;
  return Cell::list(cells);
}

bool univ(Call call, Cell term, Cell list) {
  // The commonest call, T =.. [Name|Arguments], needs no check and no cell for the name.
  if (!term.is_ref() && list.is_list() && arg_of(list, 1).is_ref()) {
    const Cell* cells = list.address(Tag::list);
    return unify_with_constant(call.store(), cells[0],
                               term.is_compound() ? functor_of(term).name() : term) &&
           call.unify(cells[1], list_of_arguments(call.heap(), term));
  }
  const auto [length, tail] = allow_list(call, list);
  if (tail == atoms::nil && (term.is_ref() || call.is_iso())) {
    if (length == 1) allow(types::atomic, atoms::atomic, arg_of(list, 0));
    if (length > 1) allow_atom(arg_of(list, 0));
  }
  if (!term.is_ref()) {
    const Cell name = term.is_compound() ? functor_of(term).name() : term;
    return call.unify(list, call.make_list({&name, 1}, list_of_arguments(call.heap(), term)));
  }
  need_bound(tail);
  if (length == 0) throw domain_error(atoms::non_empty_list, list);
  const Cell name = arg_of(list, 0);
  need_bound(name);
  if (length == 1) return call.unify(term, name);
  if (length > Cell::max_arity) throw representation_error(atoms::max_arity);
  const Cell made = call.heap().new_compound(Cell::functor(name, length - 1));
  for (Cell& arg : args_of(made)) arg = arg_of(list = arg_of(list, 1), 0);
  return call.unify(term, made);
}

bool variables_onto(Call call, Cell term, Cell list, Cell tail) {
  allow_result_list(call, list);
  return call.unify(list, call.make_list(term_variables(call.heap(), term), tail));
}

bool variables_of(Call call, Cell term, Cell list) {
  return variables_onto(call, term, list, atoms::nil);
}

bool number_variables(Call call, Cell term, Cell start, Cell end) {
  need_integer(call, start);
  if (call.is_iso()) allow_integer(end);
  for (const Cell var : term_variables(call.heap(), term)) {
    call.store().bind_and_wake(var, call.make(atoms::numbered_var, {start}));
    start = call.calculate(atoms::plus, start, Cell::small(1));
  }
  return call.unify(end, start);
}

bool skip(Call call, Cell length, Cell list, Cell tail) {
  const ListEnd end = end_of_list(call, list);
  return call.unify(length, Cell::small(end.length)) && call.unify(tail, end.tail);
}

void bind_to_fresh_list(Call call, Cell var, std::size_t length) {
  Cell* cells = call.heap().allocate(2 * length);
  for (std::size_t n = 0; n < 2 * length; n += 2) {
    cells[n] = Cell::ref(cells + n);
    cells[n + 1] = n + 2 < 2 * length ? Cell::list(cells + n + 2) : atoms::nil;
  }
  call.spend(length);
  call.store().bind_and_wake(var, length == 0 ? atoms::nil : Cell::list(cells));
}

bool lengthen(Control call, Cell tail, Cell length, Cell known, Cell added) {
  call.push_retry(foreign<lengthen>, {tail, length, known, Cell::small(added.small_value() + 1)});
  bind_to_fresh_list(call, tail, static_cast<std::size_t>(added.small_value()));
  return call.unify(length, Cell::small(known.small_value() + added.small_value()));
}

bool length_of(Control call, Cell list, Cell length) {
  const std::optional<std::size_t> wanted = allow_natural(call, length);
  const auto [known, tail] = end_of_list(call, list);
  if (tail == atoms::nil) return call.unify(length, Cell::small(known));
  if (!tail.is_ref()) {
    if (!call.is_iso()) throw type_error(atoms::list, list);
    if (tail.is_list() && !wanted) throw resource_error(atoms::memory);
    return false;
  }
  if (tail == length) throw resource_error(atoms::memory);  // it would search for ever
  if (!wanted) return lengthen(call, tail, length, Cell::small(known), Cell::small(0));
  if (*wanted >= known) bind_to_fresh_list(call, tail, *wanted - known);
  return *wanted >= known;
}

constexpr std::array table = {
    builtin<functor>("functor"),
    builtin<any_arg>("arg"),
    builtin<univ>("=.."),
    builtin<variables_of>("term_variables"),
    builtin<variables_onto>("term_variables"),
    builtin<number_variables>("numbervars"),
    builtin<skip>("$skip_list"),
    builtin<length_of>("length"),
};

}  // namespace

Builtins term_builtins() { return table; }

}  // namespace mgu::core
