// Converting between atoms, strings, lists and numbers (ISO 8.16).
#include "interp/builtins/arguments.hpp"
#include "interp/syntax/characters.hpp"
#include "interp/syntax/reader.hpp"

namespace mgu::core {
namespace {

using enum TextForm;

std::optional<Cell> number_in(Machine& m, std::string_view text) {
  // Most text that is no number can be told without the cost of an exception.
  if (text.find_first_of("0123456789") == std::string_view::npos) return std::nullopt;
  try {
    return read_number(m, interpreter(m).syntax, text);
  } catch (const SyntaxError&) {
    return std::nullopt;
  }
}

/// As number_in(), but with no layout before the number or after its sign.
std::optional<Cell> bare_number_in(Machine& m, std::string_view text) {
  const std::size_t start = text.starts_with('-') || text.starts_with('+') ? 1 : 0;
  if (start == text.size() || text[start] < '0' || text[start] > '9') return std::nullopt;
  return number_in(m, text);
}

/// A result that is already an atom, a string or a number need only have the same text.
bool unify_text(Machine& m, Cell result, std::string_view text, TextForm form) {
  if (result.is(types::atom | types::string | types::number) && result != atoms::nil)
    return need_text(m, result).view() == text;
  return m.unify(result, make_text(m, text, form));
}

bool atom_length(Machine& m, Cell atom, Cell length) {
  const TextArgument text = need_atom_text(m, atom);
  allow_natural(m, length);
  return m.unify(length, Cell::small(text.length()));
}

bool string_length(Machine& m, Cell text, Cell length) {
  return m.unify(length, Cell::small(need_text(m, text).length()));
}

/// Whether a list is complete and has no variable for an element.
bool is_spelt_out(Cell list) {
  const auto [length, tail] = skip_list(list);
  if (tail.is_ref()) return false;
  for (std::size_t n = length; n > 0; --n, list = arg_of(list, 1)) {
    if (arg_of(list, 0).is_ref()) return false;
  }
  return true;
}

/// Checks what there is of a list of characters or codes that is about to be unified.
void allow_list_text(Machine& m, Cell list, TextForm form) {
  if (!m.world.iso) return;
  allow_list(m, list);
  for (; list.is_list(); list = arg_of(list, 1)) {
    const Cell item = arg_of(list, 0);
    if (!item.is_ref()) form == chars ? need_character(m, item) : need_code(item);
  }
}

template <TextForm Form>
bool atom_list(Machine& m, Cell name, Cell list) {
  if (name.is_ref()) return m.unify(name, make_text(m, need_list_text(m, list, Form), atom));
  const TextArgument text = need_atom_text(m, name);
  allow_list_text(m, list, Form);
  return m.unify(list, make_text(m, text.view(), list.is(Box::string) ? string : Form));
}

template <TextForm Form>
bool number_list(Machine& m, Cell number, Cell list) {
  allow(types::number, atoms::number, number);
  if (!number.is_ref() && !is_spelt_out(list)) {
    allow_list_text(m, list, Form);
    return m.unify(list, make_text(m, number_text(m, number, m.world.iso), Form));
  }
  const std::optional<Cell> value = number_in(m, need_list_text(m, list, Form));
  if (!value) throw Fault{atoms::syntax_error, {m.symbols.atom("illegal_number")}};
  return m.unify(number, *value);
}

bool char_code(Machine& m, Cell character, Cell code) {
  if (!character.is_ref()) need_character(m, character);
  if (!code.is_ref()) return m.unify(character, m.symbols.character(need_code(code)));
  return m.unify(code, Cell::small(need_character(m, character)));
}

/// Converts whichever side is bound, the left first.
template <TextForm Left, TextForm Right>
bool convert(Machine& m, Cell left, Cell right) {
  if (left.is_ref()) return m.unify(left, make_text(m, need_text(m, right).view(), Left));
  const TextArgument text =
      Left == atom && left == atoms::nil ? need_atomic_text(m, left) : need_text(m, left);
  return unify_text(m, right, text.view(), Right);
}

bool text_to_string(Machine& m, Cell text, Cell result) {
  return m.unify(result, make_text(m, need_text(m, text).view(), string));
}

bool atom_number(Machine& m, Cell text, Cell number) {
  if (text.is_ref())
    return m.unify(
        text,
        m.symbols.atom(need_atomic_text(m, need(types::number, atoms::number, number)).view()));
  const std::string_view digits =
      m.symbols.text(need(types::atom | types::string, atoms::atom, text));
  const std::optional<Cell> value = bare_number_in(m, digits);
  return value && m.unify(number, *value);
}

bool number_string(Machine& m, Cell number, Cell text) {
  if (text.is_ref()) return text_to_string(m, need(types::number, atoms::number, number), text);
  const TextArgument digits = need_text(m, text);
  const std::optional<Cell> value = bare_number_in(m, digits.view());
  return value && m.unify(number, *value);
}

bool name(Machine& m, Cell constant, Cell list) {
  if (!constant.is_ref())
    return m.unify(list, make_text(m, need_atomic_text(m, constant).view(), codes));
  const TextArgument text = need_text(m, list);
  const std::optional<Cell> value = bare_number_in(m, text.view());
  return m.unify(constant, value ? *value : m.symbols.atom(text.view()));
}

template <char32_t (*Change)(char32_t), TextForm Form>
bool change_case(Machine& m, Cell original, Cell result) {
  const TextArgument text = Form == atom ? need_atomic_text(m, original) : need_text(m, original);
  Text changed(m.account);
  for (std::size_t at = 0; at < text.view().size();)
    utf8::append(changed, Change(utf8::decode(text.view(), at)));
  return unify_text(m, result, changed, Form);
}

/// The facts about a character that lib/strings.pl builds char_type/2 on.
bool classify_code(Machine& m, Cell code, Cell kind, Cell cases) {
  // In the order of CharClass.
  static constexpr std::array<std::string_view, 10> names = {
      "letter", "letter", "digit", "mark", "punct", "punct", "punct", "punct", "space", "other"};
  const char32_t character = need_code(code);
  std::string_view name = character == '_' || character == '%'
                              ? "punct"
                              : names.at(static_cast<std::size_t>(classify(character)));
  if (is_lower(character)) name = "lower";
  if (is_upper(character)) name = "upper";
  return m.unify(kind, m.symbols.atom(name)) &&
         m.unify(cases, m.make(atoms::minus, {Cell::small(to_lower(character)),
                                              Cell::small(to_upper(character))}));
}

constexpr std::array table = {
    simple<atom_length>("atom_length"),
    simple<atom_list<chars>>("atom_chars"),
    simple<atom_list<codes>>("atom_codes"),
    simple<number_list<chars>>("number_chars"),
    simple<number_list<codes>>("number_codes"),
    simple<char_code>("char_code"),
    simple<atom_number>("atom_number"),
    simple<number_string>("number_string"),
    simple<name>("name"),
    simple<string_length>("string_length"),
    simple<convert<atom, string>>("atom_string"),
    simple<convert<string, atom>>("string_to_atom"),
    simple<convert<string, chars>>("string_chars"),
    simple<convert<string, codes>>("string_codes"),
    simple<convert<string, codes>>("string_to_list"),
    simple<text_to_string>("text_to_string"),
    simple<change_case<to_upper, atom>>("upcase_atom"),
    simple<change_case<to_lower, atom>>("downcase_atom"),
    simple<change_case<to_upper, string>>("string_upper"),
    simple<change_case<to_lower, string>>("string_lower"),
    simple<classify_code>("$classify"),
};

}  // namespace

Builtins text_builtins() { return table; }

}  // namespace mgu::core
