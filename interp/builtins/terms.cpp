// Making terms and taking them apart (ISO 8.5), and length/2.
#include "interp/builtins/arguments.hpp"
#include "runtime/term/walk.hpp"

namespace mgu::core {
namespace {

bool functor(Machine& m, Cell term, Cell name, Cell arity) {
  if (term.is_atomic()) return m.unify(name, term) && m.unify(arity, Cell::small(0));
  if (term.is_compound())
    return m.unify(name, functor_of(term).name()) &&
           m.unify(arity, Cell::small(functor_of(term).arity()));
  need_bound(arity);
  need(types::atomic, atoms::atomic, name);
  const std::size_t count = need_natural(m, arity);
  if (count == 0) return m.unify(term, name);
  need_atom(name);
  if (count > Cell::max_arity) throw resource_error(atoms::memory);
  const Cell made = m.new_compound(Cell::functor(name, count));
  for (Cell& arg : args_of(made)) arg = Cell::ref(&arg);
  m.spend(count);
  m.bind_and_wake(term, made);
  return true;
}

bool arg_at(Machine& m, Cell position, Cell term, Cell arg) {
  need_bound(position);
  need_bound(term);
  const std::int64_t n = need_integer(m, position);
  const std::span<Cell> args = args_of(need(types::compound, atoms::compound, term));
  if (n < 0 && m.world.iso) throw domain_error(atoms::not_less_than_zero, position);
  return n >= 1 && static_cast<std::size_t>(n) <= args.size() &&
         m.unify(arg, args[static_cast<std::size_t>(n - 1)]);
}

bool next_arg(Machine& m, Cell position, Cell term, Cell arg, Cell n) {
  if (n != Cell::small(args_of(term).size()))
    m.push_retry(native<next_arg>, {position, term, arg, Cell::small(n.small_value() + 1)});
  return m.unify(position, n) && arg_at(m, n, term, arg);
}

/// The default dialect enumerates the arguments, as SWI-Prolog does.
bool any_arg(Machine& m, Cell position, Cell term, Cell arg) {
  if (position.is_ref() && term.is_compound() && !m.world.iso)
    return next_arg(m, position, term, arg, Cell::small(1));
  return arg_at(m, position, term, arg);
}

bool univ(Machine& m, Cell term, Cell list) {
  const auto [length, tail] = allow_list(m, list);
  if (tail == atoms::nil && length == 1) allow(types::atomic, atoms::atomic, arg_of(list, 0));
  if (tail == atoms::nil && length > 1) allow_atom(arg_of(list, 0));
  if (!term.is_ref()) {
    const Cell name = term.is_compound() ? functor_of(term).name() : term;
    return m.unify(list, m.make_list({&name, 1}, m.make_list(args_of(term))));
  }
  need_bound(tail);
  if (length == 0) throw domain_error(atoms::non_empty_list, list);
  const Cell name = arg_of(list, 0);
  need_bound(name);
  if (length == 1) return m.unify(term, name);
  if (length > Cell::max_arity) throw representation_error(atoms::max_arity);
  const Cell made = m.new_compound(Cell::functor(name, length - 1));
  for (Cell& arg : args_of(made)) arg = arg_of(list = arg_of(list, 1), 0);
  return m.unify(term, made);
}

bool variables_onto(Machine& m, Cell term, Cell list, Cell tail) {
  allow_list(m, list);
  return m.unify(list, m.make_list(term_variables(m, term), tail));
}

bool variables_of(Machine& m, Cell term, Cell list) {
  return variables_onto(m, term, list, atoms::nil);
}

bool number_variables(Machine& m, Cell term, Cell start, Cell end) {
  need_integer(m, start);
  allow_integer(end);
  for (const Cell var : term_variables(m, term)) {
    m.bind_and_wake(var, m.make(atoms::numbered_var, {start}));
    start = m.world.arithmetic.apply(m, atoms::plus, start, Cell::small(1));
  }
  return m.unify(end, start);
}

bool skip(Machine& m, Cell length, Cell list, Cell tail) {
  const ListEnd end = skip_list(list);
  m.spend(end.length);
  return m.unify(length, Cell::small(end.length)) && m.unify(tail, end.tail);
}

void bind_to_fresh_list(Machine& m, Cell var, std::size_t length) {
  Cell* cells = m.allocate(2 * length);
  for (std::size_t n = 0; n < 2 * length; n += 2) {
    cells[n] = Cell::ref(cells + n);
    cells[n + 1] = n + 2 < 2 * length ? Cell::list(cells + n + 2) : atoms::nil;
  }
  m.spend(length);
  m.bind_and_wake(var, length == 0 ? atoms::nil : Cell::list(cells));
}

bool lengthen(Machine& m, Cell tail, Cell length, Cell known, Cell added) {
  m.push_retry(native<lengthen>, {tail, length, known, Cell::small(added.small_value() + 1)});
  bind_to_fresh_list(m, tail, static_cast<std::size_t>(added.small_value()));
  return m.unify(length, Cell::small(known.small_value() + added.small_value()));
}

bool length_of(Machine& m, Cell list, Cell length) {
  const std::optional<std::size_t> wanted = allow_natural(m, length);
  const auto [known, tail] = skip_list(list);
  m.spend(known);
  if (tail == atoms::nil) return m.unify(length, Cell::small(known));
  if (!tail.is_ref()) {
    if (!m.world.iso) throw type_error(atoms::list, list);
    if (tail.is_list() && !wanted) throw resource_error(atoms::memory);
    return false;
  }
  if (tail == length) throw resource_error(atoms::memory);  // it would search for ever
  if (!wanted) return lengthen(m, tail, length, Cell::small(known), Cell::small(0));
  if (*wanted >= known) bind_to_fresh_list(m, tail, *wanted - known);
  return *wanted >= known;
}

constexpr std::array table = {
    simple<functor>("functor"),
    control<any_arg>("arg"),
    simple<univ>("=.."),
    simple<variables_of>("term_variables"),
    simple<variables_onto>("term_variables"),
    simple<number_variables>("numbervars"),
    simple<skip>("$skip_list"),
    control<length_of>("length"),
};

}  // namespace

Builtins term_builtins() { return table; }

}  // namespace mgu::core
