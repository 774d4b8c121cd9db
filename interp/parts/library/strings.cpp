// Splitting text into fields, and changing its case.
#include "interp/builtins/arguments.hpp"
#include "interp/syntax/characters.hpp"

namespace mgu::core {
namespace {

// A separator that is padding too takes in the padding after it, so a run of them counts as one.
bool split_string(Call call, Cell whole, Cell separators, Cell padding, Cell list) {
  const TextArgument all = need_text(call, whole);
  const TextArgument cuts = need_text(call, separators);
  const TextArgument pads = need_text(call, padding);
  std::size_t steps = 0;
  const auto starts_with_one = [&](std::string_view text, const TextArgument& set) {
    call.tick(++steps);
    return !text.empty() && find_text(call.heap(), set.view(), text.substr(0, utf8::width(text[0])),
                                      0) != std::string_view::npos;
  };
  const auto trim_front = [&](std::string_view text) {
    while (starts_with_one(text, pads)) text.remove_prefix(utf8::width(text[0]));
    return text;
  };
  const auto trim_back = [&](std::string_view text) {
    for (std::size_t last = text.size(); last-- > 0;) {
      if (utf8::is_continuation(text[last])) continue;
      if (!starts_with_one(text.substr(last), pads)) break;
      text = text.substr(0, last);
    }
    return text;
  };
  Buffer<Cell> parts(call.account());
  for (std::string_view rest = trim_back(trim_front(all.view()));;) {
    std::size_t end = 0;
    while (end < rest.size() && !starts_with_one(rest.substr(end), cuts))
      end += utf8::width(rest[end]);
    parts.push_back(call.symbols().string(trim_back(trim_front(rest.substr(0, end)))));
    if (end == rest.size()) break;
    rest.remove_prefix(end);
    rest = starts_with_one(rest, pads) ? trim_front(rest) : rest.substr(utf8::width(rest[0]));
  }
  return call.unify(list, call.make_list(parts));
}

template <char32_t (*Change)(char32_t), TextForm Form>
bool change_case(Call call, Cell original, Cell result) {
  const TextArgument text =
      Form == TextForm::atom ? need_atomic_text(call, original) : need_text(call, original);
  Text changed(call.account());
  const std::string_view characters = text.view();
  for (std::size_t at = 0, steps = 0; at < characters.size(); call.tick(++steps))
    utf8::append(changed, Change(utf8::decode(characters, at)));
  return unify_text(call, result, changed, Form);
}

constexpr std::array table = {
    builtin<split_string>("split_string"),
    builtin<change_case<to_upper, TextForm::atom>>("upcase_atom"),
    builtin<change_case<to_lower, TextForm::atom>>("downcase_atom"),
    builtin<change_case<to_upper, TextForm::string>>("string_upper"),
    builtin<change_case<to_lower, TextForm::string>>("string_lower"),
};

}  // namespace

Builtins string_builtins() { return table; }

}  // namespace mgu::core
