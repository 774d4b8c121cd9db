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
    builtin<memory_text>("$memory_text"),
};

}  // namespace

Builtins reading_builtins() { return table; }

}  // namespace mgu::core
