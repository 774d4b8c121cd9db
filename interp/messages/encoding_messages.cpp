#include "interp/messages/encoding_messages.hpp"

#include "runtime/term/atoms.hpp"
#include "runtime/term/term.hpp"
#include "runtime/term/utf8.hpp"

namespace mgu::core {

std::optional<std::string> encoding_sentence(Symbols& symbols, Cell context) {
  constexpr std::size_t longest_path = 4096;
  if (!has_functor(context, atoms::context, 2)) return std::nullopt;
  const Cell detail = arg_of(context, 1);
  // Programs can throw any term.
  if (!has_functor(detail, symbols.atom("undecodable"), 4) || !arg_of(detail, 1).is_atom() ||
      !arg_of(detail, 2).is_small() || !arg_of(detail, 3).is_small())
    return std::nullopt;
  std::string text(utf8::prefix(symbols.text(arg_of(detail, 1)), longest_path));
  for (const std::size_t n : {2U, 3U})
    text.append(":").append(std::to_string(arg_of(detail, n).small_value()));
  text +=
      arg_of(detail, 0) == symbols.atom("utf8") ? ": this is not UTF-8" : ": this is not UTF-16";
  text += "; say what it is with the option `encoding`, as in encoding(iso_latin_1)";
  return text;
}

}  // namespace mgu::core
