// Character and byte input and output (ISO 8.12, 8.13).
#include "interp/builtins/stream_arguments.hpp"

namespace mgu::core {
namespace {

enum class Item : std::uint8_t { character, code, byte };

bool is_byte(Cell term) {
  return term.is_small() && term.small_value() >= 0 && term.small_value() <= 255;
}

std::int64_t checked(std::int64_t code) {
  if (code == utf8::invalid) throw representation_error(atoms::character);
  return code;
}

template <Item What, bool Consumes>
bool input(Machine& m, Cell name, Cell result) {
  constexpr Cell end = What == Item::character ? atoms::end_of_file : Cell::small(-1);
  if (name) need_bound(name);
  if (!result.is_ref() && result != end) {
    if (What == Item::character && !is_character(m, result))
      throw type_error(atoms::in_character, result);
    if (What == Item::byte && !is_byte(result)) throw type_error(atoms::in_byte, result);
    if (What == Item::code && !utf8::is_scalar(need_integer(m, result)))
      throw representation_error(atoms::in_character_code);
  }
  Stream& stream = need_input(m, name, What == Item::byte ? Unit::binary : Unit::text);
  need_not_past_end(m, stream, name);
  const std::int64_t code = checked(Consumes ? stream.get() : stream.peek());
  if (code == Stream::end_of_file) return m.unify(result, end);
  // Strict ISO has no null character.
  if (code == 0 && What != Item::byte && m.world.iso) throw representation_error(atoms::character);
  return m.unify(result, What == Item::character ? m.symbols.character(static_cast<char32_t>(code))
                                                 : Cell::small(code));
}

template <Item What>
bool output(Machine& m, Cell name, Cell item) {
  if (name) need_bound(name);
  need_bound(item);
  if (What == Item::byte && !is_byte(item)) throw type_error(atoms::byte, item);
  if (What == Item::code) need_integer(m, item);
  std::string bytes;
  if (What == Item::character) utf8::append(bytes, need_character(m, item));
  Stream& stream = need_output(m, name, What == Item::byte ? Unit::binary : Unit::text);
  if (What == Item::byte) bytes += static_cast<char>(item.small_value());
  if (What == Item::code) utf8::append(bytes, need_code(item));
  stream.write(bytes);
  return true;
}

bool new_line(Machine& m, Cell name) {
  need_output(m, name).write("\n");
  return true;
}

/// Reads at most `limit` characters, up to one of `stops`, and gives that one's code or -1.
bool read_until(Machine& m, Cell name, Cell stops, Cell limit, Cell stop, Cell result) {
  Stream& stream = need_input(m, name);
  need_not_past_end(m, stream, name);
  const TextArgument separators = need_text(m, stops);
  const std::size_t most = allow_natural(m, limit).value_or(SIZE_MAX);
  Text text(m.account);
  std::int64_t code = Stream::end_of_file;
  for (std::size_t count = 0; count < most; m.tick(++count)) {
    code = checked(stream.get());
    if (code == Stream::end_of_file) break;
    std::string character;
    utf8::append(character, static_cast<char32_t>(code));
    if (separators.view().find(character) != std::string_view::npos) break;
    text += character;
  }
  return m.unify(stop, Cell::small(code)) && m.unify(result, m.symbols.string(text));
}

template <Item What, bool Consumes>
constexpr Builtin reads(std::string_view name) {
  return simple<input<What, Consumes>>(name);
}
template <Item What, bool Consumes>
constexpr Builtin reads_current(std::string_view name) {
  return simple<on_current<input<What, Consumes>, Cell>>(name);
}

constexpr std::array table = {
    reads<Item::character, true>("get_char"),
    reads<Item::code, true>("get_code"),
    reads<Item::byte, true>("get_byte"),
    reads<Item::character, false>("peek_char"),
    reads<Item::code, false>("peek_code"),
    reads<Item::byte, false>("peek_byte"),
    reads_current<Item::character, true>("get_char"),
    reads_current<Item::code, true>("get_code"),
    reads_current<Item::byte, true>("get_byte"),
    reads_current<Item::character, false>("peek_char"),
    reads_current<Item::code, false>("peek_code"),
    reads_current<Item::byte, false>("peek_byte"),
    simple<output<Item::character>>("put_char"),
    simple<output<Item::code>>("put_code"),
    simple<output<Item::byte>>("put_byte"),
    simple<on_current<output<Item::character>, Cell>>("put_char"),
    simple<on_current<output<Item::code>, Cell>>("put_code"),
    simple<on_current<output<Item::byte>, Cell>>("put_byte"),
    simple<new_line>("nl"),
    simple<on_current<new_line>>("nl"),
    simple<read_until>("$read_until"),
};

}  // namespace

Builtins character_io_builtins() { return table; }

}  // namespace mgu::core
