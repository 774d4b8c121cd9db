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
    code = need_decoded(stream.get());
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
      "letter", "letter", "digit", "mark", "punct", "punct", "punct", "punct", "space", "other"};
  const char32_t character = need_code(code);
  std::string_view name = character == '_' || character == '%'
                              ? "punct"
                              : names.at(static_cast<std::size_t>(classify(character)));
  if (is_lower(character)) name = "lower";
  if (is_upper(character)) name = "upper";
  return call.unify(kind, call.atom(name)) &&
         call.unify(cases, call.make(atoms::minus, {Cell::small(to_lower(character)),
                                                    Cell::small(to_upper(character))}));
}

bool open_memory(Call call, Cell result) {
  return call.unify(
      result, StreamTable::term_for(
                  call.heap(), streams(call).add(std::make_unique<MemoryDevice>(call.account(), ""),
                                                 Stream::Access::write)));
}

bool memory_text(Call call, Cell name, Cell text) {
  const auto* device = dynamic_cast<const MemoryDevice*>(&need_output(call, name).device());
  return device != nullptr && call.unify(text, call.symbols().string(utf8::repaired(device->text)));
}

constexpr std::array table = {
    builtin<read_until>("$read_until"),
    builtin<classify_code>("$classify"),
    builtin<open_memory>("$open_memory"),
    builtin<memory_text>("$memory_text"),
};

}  // namespace

Builtins reading_builtins() { return table; }

}  // namespace mgu::core
