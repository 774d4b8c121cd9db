#include "interp/builtins/arguments.hpp"

#include <algorithm>

#include "interp/io/charset.hpp"

namespace mgu::core {

void throw_instantiation_error(Cell unbound) {
  throw Fault{.name = atoms::instantiation_error, .unbound = unbound};
}
void throw_type_error(Cell type, Cell culprit) { throw type_error(type, culprit); }

std::int64_t need_integer(Call call, Cell term) {
  if (term.is_small()) return term.small_value();
  need(types::integer, atoms::integer, term);
  return is_negative(call.symbols(), term) ? Cell::min_small : Cell::max_small;
}

std::size_t need_natural(Call call, Cell term) {
  const std::int64_t value = need_integer(call, term);
  if (value < 0) throw domain_error(atoms::not_less_than_zero, term);
  return static_cast<std::size_t>(value);
}

bool is_character(Call call, Cell term) {
  return term.is_atom() && call.symbols().length(term) == 1;
}

char32_t need_character(Call call, Cell term) {
  const std::string_view text = term.is_atom() ? call.text(term) : "";
  if (text.size() == 1) return static_cast<unsigned char>(text[0]);
  need_bound(term);
  if (!is_character(call, term)) throw type_error(atoms::character, term);
  return utf8::first(text);
}

char32_t need_code(Cell term) {
  need(types::integer, atoms::integer, term);
  if (!term.is_small() || !utf8::is_scalar(term.small_value()))
    throw representation_error(atoms::character_code);
  return static_cast<char32_t>(term.small_value());
}

ListEnd end_of_list(Call call, Cell list) {
  const ListEnd end = skip_list(list);
  call.spend(end.length);
  return end;
}

ListEnd allow_list(Call call, Cell list) {
  const ListEnd end = end_of_list(call, list);
  if (end.tail != atoms::nil && !end.tail.is_ref()) throw type_error(atoms::list, list);
  return end;
}

Cells need_list(Call call, Cell list) {
  const auto [length, tail] = allow_list(call, list);
  need_bound(tail);
  Cells items(length, call.account());
  for (Cell& item : items) item = arg_of(std::exchange(list, arg_of(list, 1)), 0);
  return items;
}

Cells need_bound_elements(Call call, Cell list) {
  Cells options = need_list(call, list);
  std::ranges::for_each(options, need_bound);
  return options;
}

std::string_view option_name(Call call, Cell option) {
  return args_of(option).size() == 1 ? call.text(functor_of(option)) : "";
}

std::size_t need_choice(Call call, Cell option, Cell domain,
                        std::initializer_list<std::string_view> choices) {
  const Cell value = arg_of(option, 0);
  need_bound(value);
  const auto* found =
      value.is_atom() ? std::ranges::find(choices, call.text(value)) : choices.end();
  if (found == choices.end()) throw domain_error(domain, option);
  return static_cast<std::size_t>(found - choices.begin());
}

std::string_view TextArgument::view() const {
  if (unpaid_ != nullptr) std::exchange(unpaid_, nullptr)->spend(borrowed_.size() / 16);
  return own_.empty() ? borrowed_ : own_;
}

TextArgument need_atomic_text(Call call, Cell term) {
  need(types::atom | types::string | types::number, atoms::atomic, term);
  if (term.is(types::number)) return TextArgument(number_text(call.heap(), term, call.is_iso()));
  return {call.heap(), term};
}

TextArgument need_atom_text(Call call, Cell term) {
  if (call.is_iso() || term.is_compound()) need_atom(term);
  return need_atomic_text(call, term);
}

TextArgument need_text(Call call, Cell term) {
  if (term.is_list()) {
    return need_list_text(call, term,
                          arg_of(term, 0).is_atom() ? TextForm::chars : TextForm::codes);
  }
  return term == atoms::nil ? TextArgument("") : need_atomic_text(call, term);
}

namespace {

/// A wrong element is reported before a missing one.
/// The text may be long, so it is kept as a string, which is on the account.
[[gnu::cold, gnu::noinline]] TextArgument need_any_list_text(Call call, Cell list, TextForm form) {
  bool is_complete = allow_list(call, list).tail == atoms::nil;
  const Overdraft overdraft(call.account(), Purpose::work_table);
  Text text(call.account());
  for (; list.is_list(); list = arg_of(list, 1)) {
    const Cell item = arg_of(list, 0);
    is_complete = is_complete && !item.is_ref();
    if (!item.is_ref())
      utf8::append(text, form == TextForm::chars ? need_character(call, item) : need_code(item));
  }
  if (!is_complete) throw instantiation_error();
  return {call.heap(), call.symbols().string(text)};
}

}  // namespace

TextArgument need_list_text(Call call, Cell list, TextForm form) {
  if (!call.is_iso() && list.is_list()) {
    const Cell first = arg_of(list, 0);
    if (first.is_small()) form = TextForm::codes;
    if (form == TextForm::codes && is_character(call, first)) form = TextForm::chars;
  }
  // Most text is short and ASCII. That takes one pass, with no check that could raise.
  const Symbols& symbols = call.symbols();
  std::array<char, 128> bytes;
  std::size_t size = 0;
  Cell rest = list;
  for (; rest.is_list() && size < bytes.size(); rest = deref(rest.address(Tag::list)[1])) {
    const Cell item = deref(*rest.address(Tag::list));
    std::size_t code = SIZE_MAX;
    if (form == TextForm::codes && item.is_small()) code = item.offset();
    if (form == TextForm::chars && item.is_atom())
      code = static_cast<std::size_t>(symbols.ascii_of(item));
    if (code >= 0x80) break;
    bytes[size++] = static_cast<char>(code);
  }
  return rest == atoms::nil ? TextArgument(std::string(bytes.data(), size))
                            : need_any_list_text(call, list, form);
}

}  // namespace mgu::core
