// Hints for syntax errors that look like slips from other languages.
#include "interp/messages/advice.hpp"
#include "interp/syntax/characters.hpp"

namespace mgu::core {
namespace {

/// Each line has what stands at an error, and after a space, what to say of it.
constexpr std::string_view slips = R"(<= Prolog writes `=<`
=> Prolog writes `>=`
!= Prolog writes `\=`, or `=\=` for numbers
<> Prolog writes `\=`, or `=\=` for numbers
/= Prolog writes `\=`, or `=\=` for numbers
=/= Prolog writes `=\=`
=== Prolog writes `==`, or `=:=` for numbers
&& Prolog writes `,` for "and"
|| Prolog writes `;` for "or"
and Prolog writes `,` for "and"
or Prolog writes `;` for "or"
then Prolog writes `( If -> Then ; Else )`
else Prolog writes `( If -> Then ; Else )`
+= a variable never changes, so write `Y is X + 1`
++ a variable never changes, so write `Y is X + 1`
#= the operators of CLP(FD) need `:- use_module(library(clpfd))`
)";

}  // namespace

std::string_view find_slip(const SyntaxError& error, std::string_view text) {
  // The problems before this one are about characters, and have said all that there is to say.
  if (error.problem < SyntaxProblem::prefix_clash || error.at >= text.size()) return {};
  const std::size_t at = error.at;
  const std::string_view found = text.substr(at);
  const std::string_view before =
      text.substr(0, text.substr(0, at).find_last_not_of(" \t\r\n") + 1);
  const auto is_letter = [](char code) { return code > 0 && is_alphanumeric(code); };
  if (found.starts_with('.') && before.ends_with(','))
    return "there is a comma before the full stop";
  if (at > 0 && is_letter(text[at - 1]) && found.size() > 1) {
    if (found[0] == '{' ||
        (found[0] == '.' && is_letter(found[1]) && digit_weight(text[at - 1]) > 9))
      return found[0] == '{' ? "mgu leaves out dicts on purpose"
                             : "a full stop needs a space after it, and mgu leaves out dicts";
    if (found[0] == 'r' && digit_weight(found[1]) < 10)
      return "mgu leaves out rational numbers on purpose";
  }
  const std::string_view line = text.substr(text.substr(0, at).rfind('\n') + 1);
  if (line.starts_with("# ") || line.starts_with("//")) return "a comment starts with `%`";
  // The first bar of `||` reads as an operator.
  const std::string_view word = at > 0 && text[at - 1] == '|' ? text.substr(at - 1) : found;
  for (std::string_view rest = slips; !rest.empty(); rest.remove_prefix(rest.find('\n') + 1)) {
    const std::size_t size = rest.find(' ');
    if (word.starts_with(rest.substr(0, size)) &&
        !(is_letter(rest[0]) && word.size() > size && is_letter(word[size])))
      return rest.substr(size + 1, rest.find('\n') - size - 1);
  }
  return {};
}

}  // namespace mgu::core
