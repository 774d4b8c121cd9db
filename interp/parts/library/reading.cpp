// What the library builds its text predicates on: reading in bulk, classes of characters, and
// output to memory.
#include "interp/builtins/stream_arguments.hpp"
#include "interp/syntax/characters.hpp"

namespace mgu::core {
namespace {

/// Reads at most `limit` characters, up to one of `stops`, and gives that one's code or -1.
bool read_until(Call call, Cell name, Cell stops, Cell limit, Cell stop, Cell result) {
  Stream& stream = need_input(call, name);
  need_not_past_end(call, stream, name);
  const TextArgument separators = need_text(call, stops);
  const std::size_t most = allow_natural(call, limit).value_or(SIZE_MAX);
  Text text(call.account());
  std::int64_t code = Stream::end_of_file;
  for (std::size_t count = 0; count < most; call.tick(++count)) {
    code = need_next(call, stream, true);
    call.spend(separators.length());
    if (code == Stream::end_of_file) break;
    std::string character;
    utf8::append(character, static_cast<char32_t>(code));
    if (separators.view().find(character) != std::string_view::npos) break;
    text += character;
  }
  return call.unify(stop, Cell::small(code)) && call.unify(result, call.symbols().string(text));
}

/// The next `length` characters, or all that are left, which stay unread.
bool peek_string(Call call, Cell name, Cell length, Cell result) {
  Stream& stream = need_input(call, name);
  const std::size_t count = need_natural(call, length);
  stream.begin_reading();
  std::size_t end = 0;
  for (std::size_t n = 0; n < count && (end < stream.text.size() || stream.extend());
       call.tick(++n)) {
    if (utf8::decode(stream.text, end) != utf8::invalid) continue;
    Position place = stream.position;
    place.advance(stream.text.substr(0, end - 1));
    throw Fault{
        atoms::representation_error, {atoms::character}, undecodable_context(call, stream, place)};
  }
  return call.unify(result, call.symbols().string(stream.text.substr(0, end)));
}

/// The same as stream_property/2 gives, but quickly.
bool stream_place(Call call, Cell name, Cell characters, Cell line, Cell column, Cell bytes) {
  const Position& at = need_stream(call, name).position;
  return call.unify(characters, Cell::small(at.characters)) &&
         call.unify(line, Cell::small(at.line)) && call.unify(column, Cell::small(at.column)) &&
         call.unify(bytes, Cell::small(at.bytes));
}

bool open_null_stream(Call call, Cell result) {
  const Stream& stream =
      streams(call).add(std::make_unique<CallbackDevice>(Callbacks()), Stream::Access::write);
  return call.unify(result, StreamTable::term_for(call.heap(), stream));
}

/// The facts about a character that lib/library/strings.pl builds char_type/2 on.
bool classify_code(Call call, Cell code, Cell kind, Cell cases) {
  // In the order of CharClass.
  static constexpr std::array<std::string_view, 10> names = {
      "letter", "letter", "digit", "punct", "punct", "punct", "punct", "punct", "space", "other"};
  const char32_t character = need_code(code);
  std::string_view name = character == '_' || character == '%'
                              ? "punct"
                              : names.at(static_cast<std::size_t>(classify(character)));
  if (classify(character) == CharClass::continuing && is_sign_or_digit(character)) name = "letter";
  if (is_lower(character)) name = "lower";
  if (is_upper(character)) name = "upper";
  return call.unify(kind, call.atom(name)) &&
         call.unify(cases, call.make(atoms::minus, {Cell::small(to_lower(character)),
                                                    Cell::small(to_upper(character))}));
}

/// What a character can be in a name, as the reader sees it.
bool role_in_name(Call call, Cell code, Cell role) {
  // In the order of CharClass.
  static constexpr std::array roles = {"atom_start", "var_start", "continue", "continue", "symbol"};
  const auto kind = static_cast<std::size_t>(classify(need_code(code)));
  return kind < roles.size() && call.unify(role, call.atom(roles.at(kind)));
}

bool open_memory(Call call, Cell result) {
  return call.unify(
      result, StreamTable::term_for(
                  call.heap(), streams(call).add(std::make_unique<MemoryDevice>(call.account(), ""),
                                                 Stream::Access::write)));
}

bool memory_text(Call call, Cell name, Cell text) {
  const auto* device = dynamic_cast<const MemoryDevice*>(&need_output(call, name).device());
  if (device == nullptr) return false;
  const std::string_view bytes = device->text;
  call.spend(bytes.size());
  if (utf8::is_valid(bytes)) return call.unify(text, call.symbols().string(bytes));
  const Charge copy(call.account(), 3 * bytes.size());  // U+FFFD takes three bytes
  return call.unify(text, call.symbols().string(utf8::repaired(bytes)));
}

constexpr std::array table = {
    builtin<read_until>("$read_until"),     builtin<classify_code>("$classify"),
    builtin<role_in_name>("$role_in_name"), builtin<open_memory>("$open_memory"),
    builtin<memory_text>("$memory_text"),   builtin<peek_string>("peek_string"),
    builtin<stream_place>("$stream_place"), builtin<open_null_stream>("open_null_stream"),
};

}  // namespace

Builtins reading_builtins() { return table; }

}  // namespace mgu::core
