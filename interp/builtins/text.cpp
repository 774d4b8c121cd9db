// Converting between atoms, strings, lists and numbers (ISO 8.16).
#include "interp/builtins/arguments.hpp"
#include "interp/syntax/reader.hpp"

namespace mgu::core {
namespace {

using enum TextForm;

std::optional<Cell> number_in(Call call, std::string_view text) {
  call.spend(text.size());
  // Most text that is no number can be told without the cost of an exception.
  if (text.find_first_of("0123456789") == std::string_view::npos) return std::nullopt;
  try {
    return read_number(call.heap(), call.program().syntax, text);
  } catch (const SyntaxError&) {
    return std::nullopt;
  }
}

/// As number_in(), but with no layout before the number or after its sign.
std::optional<Cell> bare_number_in(Call call, std::string_view text) {
  const std::size_t start = text.starts_with('-') || text.starts_with('+') ? 1 : 0;
  if (start == text.size() || text[start] < '0' || text[start] > '9') return std::nullopt;
  return number_in(call, text);
}

bool atom_length(Call call, Cell atom, Cell length) {
  const TextArgument text = need_atom_text(call, atom);
  allow_natural(call, length);
  return call.unify(length, Cell::small(text.length()));
}

bool string_length(Call call, Cell text, Cell length) {
  return call.unify(length, Cell::small(need_text(call, text).length()));
}

/// Whether a list is complete and has no variable for an element.
bool is_spelt_out(Call call, Cell list) {
  const auto [length, tail] = end_of_list(call, list);
  if (tail.is_ref()) return false;
  for (std::size_t n = length; n > 0; --n, list = arg_of(list, 1)) {
    if (arg_of(list, 0).is_ref()) return false;
  }
  return true;
}

/// Checks what there is of a list of characters or codes that is about to be unified.
[[gnu::cold]] void allow_list_text(Call call, Cell list, TextForm form) {
  allow_list(call, list);
  for (; list.is_list(); list = arg_of(list, 1)) {
    const Cell item = arg_of(list, 0);
    if (!item.is_ref()) form == chars ? need_character(call, item) : need_code(item);
  }
}

/// The default dialect takes a string for a list.
TextArgument need_list_or_string(Call call, Cell list, TextForm form) {
  if (!call.is_iso() && list.is(Box::string)) return need_text(call, list);
  return need_list_text(call, list, form);
}

bool atom_list(Call call, Cell name, Cell list, TextForm form) {
  if (name.is_ref())
    return call.unify(name,
                      make_text(call.heap(), need_list_or_string(call, list, form).view(), atom));
  const TextArgument text = need_atom_text(call, name);
  if (call.is_iso()) allow_list_text(call, list, form);
  return call.unify(list,
                    make_text(call.heap(), text.view(), list.is(Box::string) ? string : form));
}

bool number_list(Call call, Cell number, Cell list, TextForm form) {
  allow(types::number, atoms::number, number);
  if (!number.is_ref() && !is_spelt_out(call, list)) {
    if (call.is_iso()) allow_list_text(call, list, form);
    return call.unify(
        list, make_text(call.heap(), number_text(call.heap(), number, call.is_iso()), form));
  }
  const std::optional<Cell> value = number_in(call, need_list_or_string(call, list, form).view());
  if (!value) throw Fault{atoms::syntax_error, {call.atom("illegal_number")}};
  return call.unify(number, *value);
}

bool char_code(Call call, Cell character, Cell code) {
  if (!character.is_ref()) need_character(call, character);
  if (!code.is_ref()) return call.unify(character, call.symbols().character(need_code(code)));
  return call.unify(code, Cell::small(need_character(call, character)));
}

/// Converts whichever side is bound, the left first.
bool convert(Call call, Cell left, Cell right, TextForm left_form, TextForm right_form) {
  if (left.is_ref())
    return call.unify(left, make_text(call.heap(), need_text(call, right).view(), left_form));
  const TextArgument text = left_form == atom && left == atoms::nil ? need_atomic_text(call, left)
                                                                    : need_text(call, left);
  return unify_text(call, right, text.view(), right_form);
}

bool text_to_string(Call call, Cell text, Cell result) {
  return call.unify(result, make_text(call.heap(), need_text(call, text).view(), string));
}

bool atom_number(Call call, Cell text, Cell number) {
  if (text.is_ref())
    return call.unify(
        text, call.atom(need_atomic_text(call, need(types::number, atoms::number, number)).view()));
  const std::string_view digits = call.text(need(types::atom | types::string, atoms::atom, text));
  const std::optional<Cell> value = bare_number_in(call, digits);
  return value && call.unify(number, *value);
}

bool number_string(Call call, Cell number, Cell text) {
  if (text.is_ref()) return text_to_string(call, need(types::number, atoms::number, number), text);
  const TextArgument digits = need_text(call, text);
  const std::optional<Cell> value = bare_number_in(call, digits.view());
  return value && call.unify(number, *value);
}

bool name(Call call, Cell constant, Cell list) {
  if (!constant.is_ref())
    return call.unify(list, make_text(call.heap(), need_atomic_text(call, constant).view(), codes));
  const TextArgument text = need_text(call, list);
  const std::optional<Cell> value = bare_number_in(call, text.view());
  return call.unify(constant, value ? *value : call.atom(text.view()));
}

/// A built-in of two arguments, from a function that also takes some fixed ones.
template <auto Function, auto... Fixed>
bool with(Call call, Cell first, Cell second) {
  return Function(call, first, second, Fixed...);
}

constexpr std::array table = {
    builtin<atom_length>("atom_length"),
    builtin<with<atom_list, chars>>("atom_chars"),
    builtin<with<atom_list, codes>>("atom_codes"),
    builtin<with<number_list, chars>>("number_chars"),
    builtin<with<number_list, codes>>("number_codes"),
    builtin<char_code>("char_code"),
    builtin<atom_number>("atom_number"),
    builtin<number_string>("number_string"),
    builtin<name>("name"),
    builtin<string_length>("string_length"),
    builtin<with<convert, atom, string>>("atom_string"),
    builtin<with<convert, string, atom>>("string_to_atom"),
    builtin<with<convert, string, chars>>("string_chars"),
    builtin<with<convert, string, codes>>("string_codes"),
    builtin<with<convert, string, codes>>("string_to_list"),
    builtin<text_to_string>("text_to_string"),
};

}  // namespace

bool unify_text(Call call, Cell result, std::string_view text, TextForm form) {
  if (result.is(types::atom | types::string | types::number) && result != atoms::nil)
    return need_text(call, result).view() == text;
  return call.unify(result, make_text(call.heap(), text, form));
}

Builtins text_builtins() { return table; }

}  // namespace mgu::core
