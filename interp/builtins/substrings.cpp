// Joining, splitting and searching text (ISO 8.16.2, 8.16.3), for atoms and for strings alike.
#include <cstring>

#include "interp/builtins/arguments.hpp"

namespace mgu::core {
namespace {

using enum TextForm;

constexpr std::size_t nowhere = std::string_view::npos;

template <TextForm Form>
TextArgument text_of(Machine& m, Cell term) {
  return Form == atom ? need_atom_text(m, term) : need_text(m, term);
}

/// Linear, which string_view::find is not.
std::size_t search(Heap& heap, std::string_view text, std::string_view part, std::size_t from) {
  if (from + part.size() > text.size()) return nowhere;
  if (part.empty()) return from;
  const auto* found = static_cast<const char*>(
      memmem(text.data() + from, text.size() - from, part.data(), part.size()));
  const std::size_t at = found == nullptr ? nowhere : static_cast<std::size_t>(found - text.data());
  heap.spend((std::min(at, text.size()) - from + part.size()) / 16);
  return at;
}

template <TextForm Form>
bool next_split(Machine& m, Cell front, Cell back, Cell whole, Cell cut) {
  const std::string_view text = m.symbols.text(whole);
  const auto at = static_cast<std::size_t>(cut.small_value());
  if (at < text.size())
    m.push_retry(native<next_split<Form>>,
                 {front, back, whole, Cell::small(utf8::advance(text, at, 1))});
  return m.unify(front, make_text(m, text.substr(0, at), Form)) &&
         m.unify(back, make_text(m, text.substr(at), Form));
}

template <TextForm Form>
bool concat(Machine& m, Cell front, Cell back, Cell whole) {
  if (front.is_ref() || back.is_ref()) need_bound(whole);
  const auto allow_text = [&m](Cell term) {
    return term.is_ref() ? TextArgument("") : text_of<Form>(m, term);
  };
  const TextArgument first = allow_text(front);
  const TextArgument second = allow_text(back);
  const TextArgument all = allow_text(whole);
  const std::string_view text = all.view();
  if (front.is_ref() && back.is_ref())
    return next_split<Form>(m, front, back, make_text(m, text, Form), Cell::small(0));
  if (front.is_ref()) {
    return text.ends_with(second.view()) &&
           m.unify(front, make_text(m, text.substr(0, text.size() - second.view().size()), Form));
  }
  if (back.is_ref())
    return text.starts_with(first.view()) &&
           m.unify(back, make_text(m, text.substr(first.view().size()), Form));
  Text joined(m.account);
  joined.reserve(first.view().size() + second.view().size());
  joined.append(first.view()).append(second.view());
  return whole.is_ref() ? m.unify(whole, make_text(m, joined, Form)) : text == joined;
}

/// sub_atom/5. A retry has its five arguments, then the start in characters and in bytes, then the
/// length. The text and the part are symbols by then.
template <TextForm Form>
class Substrings {
 public:
  static bool start(Machine& m, Cell whole, Cell before, Cell length, Cell after, Cell part) {
    const auto as_symbol = [&m](Cell term) {
      const TextArgument text = text_of<Form>(m, term);
      return term.is(types::atom | types::string) && term != atoms::nil
                 ? term
                 : make_text(m, text.view(), Form);
    };
    whole = as_symbol(whole);
    if (!part.is_ref()) part = as_symbol(part);
    std::optional<std::size_t> start = allow_natural(m, before);
    std::optional<std::size_t> count = allow_natural(m, length);
    const std::optional<std::size_t> rest = allow_natural(m, after);
    const std::size_t size = m.symbols.length(whole);
    if (!part.is_ref()) count = m.symbols.length(part);
    if (start.value_or(0) + count.value_or(0) + rest.value_or(0) > size) return false;
    if (count && rest) start = size - *count - *rest;
    if (start && rest) count = size - *start - *rest;

    const Substrings call{m, {whole, before, length, after, part}};
    const std::size_t byte = call.advance(0, start.value_or(0));
    if (start && count) return call.answer(*start, byte, *count);
    return part.is_ref() ? call.enumerate(start.value_or(0), byte, 0) : call.find(0, 0);
  }

  Machine& m;
  std::array<Cell, 5> args;

 private:
  enum Arg : std::uint8_t { text_arg, before_arg, length_arg, after_arg, part_arg };

  static std::size_t value(Cell number) { return static_cast<std::size_t>(number.small_value()); }
  std::string_view text() const { return m.symbols.text(args[text_arg]); }
  std::size_t size() const { return m.symbols.length(args[text_arg]); }
  std::size_t advance(std::size_t byte, std::size_t count) const {
    if (size() == text().size()) return byte + count;
    m.spend(count);
    return utf8::advance(text(), byte, count);
  }

  static bool resume(Machine& machine, Cell* cells) {
    const Substrings call{machine, {cells[0], cells[1], cells[2], cells[3], cells[4]}};
    if (cells[part_arg].is_ref())
      return call.enumerate(value(cells[5]), value(cells[6]), value(cells[7]));
    return call.find(value(cells[5]), value(cells[6]));
  }

  void retry(std::size_t start, std::size_t byte, std::size_t count) const {
    m.push_retry(resume, {args[0], args[1], args[2], args[3], args[4], Cell::small(start),
                          Cell::small(byte), Cell::small(count)});
  }

  bool answer(std::size_t start, std::size_t byte, std::size_t count) const {
    const std::string_view found = text().substr(byte, advance(byte, count) - byte);
    const Cell part = args[part_arg];
    return m.unify(args[before_arg], Cell::small(start)) &&
           m.unify(args[length_arg], Cell::small(count)) &&
           m.unify(args[after_arg], Cell::small(size() - start - count)) &&
           (part.is_ref() ? m.unify(part, make_text(m, found, Form))
                          : m.symbols.text(part) == found);
  }

  bool find(std::size_t start, std::size_t byte) const {
    const std::string_view part = m.symbols.text(args[part_arg]);
    const std::size_t at = search(m, text(), part, byte);
    if (at == nowhere) return false;
    start += utf8::length(text().substr(byte, at - byte));
    const std::size_t next = at < text().size() ? search(m, text(), part, advance(at, 1)) : nowhere;
    if (next != nowhere) retry(start + utf8::length(text().substr(at, next - at)), next, 0);
    return answer(start, at, m.symbols.length(args[part_arg]));
  }

  // At most one of the three numbers is known.
  bool enumerate(std::size_t start, std::size_t byte, std::size_t count) const {
    const bool is_free = args[length_arg].is_ref() && args[after_arg].is_ref();
    if (!args[length_arg].is_ref()) count = value(args[length_arg]);
    if (!args[after_arg].is_ref()) count = size() - start - value(args[after_arg]);
    if (is_free && start + count < size()) {
      retry(start, byte, count + 1);
    } else if (args[before_arg].is_ref() &&
               (args[length_arg].is_ref() ? count > 0 : start + count < size())) {
      retry(start + 1, advance(byte, 1), 0);
    }
    return answer(start, byte, count);
  }
};

bool join_with(Machine& m, Cell list, Cell separator, Cell whole) {
  const TextArgument between = need_atomic_text(m, separator);
  allow_list(m, list);
  if (!m.is_ground(list)) {
    const TextArgument all = need_atomic_text(m, whole);
    if (between.length() == 0) throw instantiation_error();
    Buffer<Cell> parts(m.account);
    for (std::size_t from = 0, at = 0; at != nowhere; from = at + between.view().size()) {
      at = search(m, all.view(), between.view(), from);
      parts.push_back(m.symbols.atom(all.view().substr(from, at - from)));
    }
    return m.unify(list, m.make_list(parts));
  }
  Text joined(m.account);
  std::string_view gap;
  for (const Cell item : need_list(m, list))
    joined.append(std::exchange(gap, between.view())).append(need_atomic_text(m, item).view());
  return whole.is_ref() ? m.unify(whole, make_text(m, joined, atom))
                        : need_atomic_text(m, whole).view() == joined;
}

bool join(Machine& m, Cell list, Cell whole) { return join_with(m, list, atoms::empty, whole); }

// A separator that is padding too takes in the padding after it, so a run of them counts as one.
bool split_string(Machine& m, Cell whole, Cell separators, Cell padding, Cell list) {
  const TextArgument all = need_text(m, whole);
  const TextArgument cuts = need_text(m, separators);
  const TextArgument pads = need_text(m, padding);
  std::size_t steps = 0;
  const auto starts_with_one = [&](std::string_view text, const TextArgument& set) {
    m.tick(++steps);
    return !text.empty() &&
           search(m, set.view(), text.substr(0, utf8::width(text[0])), 0) != nowhere;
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
  Buffer<Cell> parts(m.account);
  for (std::string_view rest = trim_back(trim_front(all.view()));;) {
    std::size_t end = 0;
    while (end < rest.size() && !starts_with_one(rest.substr(end), cuts))
      end += utf8::width(rest[end]);
    parts.push_back(m.symbols.string(trim_back(trim_front(rest.substr(0, end)))));
    if (end == rest.size()) break;
    rest.remove_prefix(end);
    rest = starts_with_one(rest, pads) ? trim_front(rest) : rest.substr(utf8::width(rest[0]));
  }
  return m.unify(list, m.make_list(parts));
}

constexpr std::array table = {
    control<concat<atom>>("atom_concat"),         control<concat<string>>("string_concat"),
    control<Substrings<atom>::start>("sub_atom"), control<Substrings<string>::start>("sub_string"),
    simple<join>("atomic_list_concat"),           simple<join_with>("atomic_list_concat"),
    simple<split_string>("split_string"),
};

}  // namespace

Builtins substring_builtins() { return table; }

}  // namespace mgu::core
