#include "interp/builtins/arguments.hpp"

#include <algorithm>

namespace mgu::core {

std::int64_t need_integer(const Heap& heap, Cell term) {
  if (term.is_small()) return term.small_value();
  need(types::integer, atoms::integer, term);
  return is_negative(heap.symbols, term) ? Cell::min_small : Cell::max_small;
}

std::size_t need_natural(const Heap& heap, Cell term) {
  const std::int64_t value = need_integer(heap, term);
  if (value < 0) throw domain_error(atoms::not_less_than_zero, term);
  return static_cast<std::size_t>(value);
}

bool is_character(const Heap& heap, Cell term) {
  return term.is_atom() && heap.symbols.length(term) == 1;
}

char32_t need_character(const Heap& heap, Cell term) {
  need_bound(term);
  if (!is_character(heap, term)) throw type_error(atoms::character, term);
  return utf8::first(heap.symbols.text(term));
}

char32_t need_code(Cell term) {
  need(types::integer, atoms::integer, term);
  if (!term.is_small() || !utf8::is_scalar(term.small_value()))
    throw representation_error(atoms::character_code);
  return static_cast<char32_t>(term.small_value());
}

ListEnd allow_list(Heap& heap, Cell list) {
  const ListEnd end = skip_list(list);
  heap.spend(end.length);
  if (end.tail != atoms::nil && !end.tail.is_ref()) throw type_error(atoms::list, list);
  return end;
}

std::vector<Cell> need_list(Heap& heap, Cell list) {
  const auto [length, tail] = allow_list(heap, list);
  need_bound(tail);
  std::vector<Cell> items(length);
  for (Cell& item : items) item = arg_of(std::exchange(list, arg_of(list, 1)), 0);
  return items;
}

std::vector<Cell> need_bound_elements(Heap& heap, Cell list) {
  std::vector<Cell> options = need_list(heap, list);
  std::ranges::for_each(options, need_bound);
  return options;
}

std::string_view option_name(const Heap& heap, Cell option) {
  return args_of(option).size() == 1 ? heap.symbols.text(functor_of(option)) : "";
}

std::size_t need_choice(const Heap& heap, Cell option, Cell domain,
                        std::initializer_list<std::string_view> choices) {
  const Cell value = arg_of(option, 0);
  need_bound(value);
  const auto* found =
      value.is_atom() ? std::ranges::find(choices, heap.symbols.text(value)) : choices.end();
  if (found == choices.end()) throw domain_error(domain, option);
  return static_cast<std::size_t>(found - choices.begin());
}

TextArgument need_atomic_text(Machine& machine, Cell term) {
  need(types::atom | types::string | types::number, atoms::atomic, term);
  if (term.is(types::number)) return TextArgument(number_text(machine, term, machine.world.iso));
  return {machine.symbols, term};
}

TextArgument need_atom_text(Machine& machine, Cell term) {
  if (machine.world.iso || term.is_compound()) need_atom(term);
  return need_atomic_text(machine, term);
}

TextArgument need_text(Machine& machine, Cell term) {
  if (term.is_list()) {
    return TextArgument(need_list_text(
        machine, term, arg_of(term, 0).is_atom() ? TextForm::chars : TextForm::codes));
  }
  return term == atoms::nil ? TextArgument("") : need_atomic_text(machine, term);
}

std::string need_list_text(Machine& machine, Cell list, TextForm form) {
  if (!machine.world.iso && list.is(Box::string)) return std::string(machine.symbols.text(list));
  if (!machine.world.iso && list.is_list()) {
    if (arg_of(list, 0).is_small()) form = TextForm::codes;
    if (is_character(machine, arg_of(list, 0))) form = TextForm::chars;
  }
  // A wrong element is reported before a missing one.
  bool is_complete = allow_list(machine, list).tail == atoms::nil;
  std::string text;
  for (; list.is_list(); list = arg_of(list, 1)) {
    const Cell item = arg_of(list, 0);
    is_complete = is_complete && !item.is_ref();
    if (!item.is_ref())
      utf8::append(text, form == TextForm::chars ? need_character(machine, item) : need_code(item));
  }
  if (!is_complete) throw instantiation_error();
  return text;
}

}  // namespace mgu::core
