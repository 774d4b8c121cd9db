// Character and byte input and output (ISO 8.12, 8.13).
#include "interp/builtins/stream_arguments.hpp"

namespace mgu::core {
namespace {

enum class Item : std::uint8_t { character, code, byte };

bool is_byte(Cell term) {
  return term.is_small() && term.small_value() >= 0 && term.small_value() <= 255;
}

bool read_item(Call call, Cell name, Cell result, Item what, bool consumes) {
  const Cell end = what == Item::character ? atoms::end_of_file : Cell::small(-1);
  if (name) need_bound(name);
  if (!result.is_ref() && result != end) {
    if (what == Item::character && !is_character(call, result))
      throw type_error(atoms::in_character, result);
    if (what == Item::byte && !is_byte(result)) throw type_error(atoms::in_byte, result);
    if (what == Item::code && !utf8::is_scalar(need_integer(call, result)))
      throw representation_error(atoms::in_character_code);
  }
  Stream& stream = need_input(call, name, what == Item::byte ? Unit::binary : Unit::text);
  need_not_past_end(call, stream, name);
  const std::int64_t code = need_next(call, stream, consumes);
  if (code == Stream::end_of_file) return call.unify(result, end);
  // Strict ISO has no null character.
  if (code == 0 && what != Item::byte && call.is_iso())
    throw representation_error(atoms::character);
  return call.unify(result, what == Item::character
                                ? call.symbols().character(static_cast<char32_t>(code))
                                : Cell::small(code));
}

bool write_item(Call call, Cell name, Cell item, Item what) {
  if (name) need_bound(name);
  need_bound(item);
  if (what == Item::byte && !is_byte(item)) throw type_error(atoms::byte, item);
  if (what == Item::code) need_integer(call, item);
  std::string bytes;
  if (what == Item::character) utf8::append(bytes, need_character(call, item));
  Stream& stream = need_output(call, name, what == Item::byte ? Unit::binary : Unit::text);
  if (what == Item::byte) bytes += static_cast<char>(item.small_value());
  if (what == Item::code) utf8::append(bytes, need_code(item));
  stream.write(bytes);
  return true;
}

template <Item What, bool Consumes>
bool input(Call call, Cell name, Cell result) {
  return read_item(call, name, result, What, Consumes);
}

template <Item What>
bool output(Call call, Cell name, Cell item) {
  return write_item(call, name, item, What);
}

bool new_line(Call call, Cell name) {
  need_output(call, name).write("\n");
  return true;
}

template <Item What, bool Consumes>
constexpr Builtin reads(ShortName name) {
  return builtin<input<What, Consumes>>(name);
}
template <Item What, bool Consumes>
constexpr Builtin reads_current(ShortName name) {
  return builtin<on_current<input<What, Consumes>>>(name);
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
    builtin<output<Item::character>>("put_char"),
    builtin<output<Item::code>>("put_code"),
    builtin<output<Item::byte>>("put_byte"),
    builtin<on_current<output<Item::character>>>("put_char"),
    builtin<on_current<output<Item::code>>>("put_code"),
    builtin<on_current<output<Item::byte>>>("put_byte"),
    builtin<new_line>("nl"),
    builtin<on_current<new_line>>("nl"),
};

}  // namespace

Builtins character_io_builtins() { return table; }

}  // namespace mgu::core
