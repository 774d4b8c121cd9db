// Joining, splitting and searching text (ISO 8.16.2, 8.16.3), for atoms and for strings alike.
#include <cstring>

#include "interp/builtins/arguments.hpp"
#include "runtime/unify/occurs.hpp"

namespace mgu::core {
namespace {

using enum TextForm;

constexpr std::size_t nowhere = std::string_view::npos;

TextArgument text_of(Call call, Cell term, TextForm form) {
  return form == atom ? need_atom_text(call, term) : need_text(call, term);
}

TextForm form_of(Cell text) { return text.is_atom() ? atom : string; }

bool next_split(Control call, Cell front, Cell back, Cell whole, Cell cut) {
  const TextForm form = form_of(whole);
  const std::string_view text = call.text(whole);
  const auto at = static_cast<std::size_t>(cut.small_value());
  if (at < text.size())
    call.push_retry(foreign<next_split>,
                    {front, back, whole, Cell::small(utf8::advance(text, at, 1))});
  return call.unify(front, make_text(call.heap(), text.substr(0, at), form)) &&
         call.unify(back, make_text(call.heap(), text.substr(at), form));
}

bool concat(Control call, Cell front, Cell back, Cell whole, TextForm form) {
  if (front.is_atom() && back.is_atom() && whole.is_ref() && form == atom) {
    // The commonest call needs no check, and no buffer on the account.
    const std::string_view first = call.text(front);
    const std::string_view second = call.text(back);
    if (std::array<char, 128> bytes; first.size() + second.size() <= bytes.size()) {
      char* end = std::ranges::copy(second, std::ranges::copy(first, bytes.data()).out).out;
      return call.unify(whole, call.atom({bytes.data(), end}));
    }
  }
  if (front.is_ref() || back.is_ref()) need_bound(whole);
  const auto allow_text = [call, form](Cell term) {
    return term.is_ref() ? TextArgument("") : text_of(call, term, form);
  };
  const TextArgument first = allow_text(front);
  const TextArgument second = allow_text(back);
  const TextArgument all = allow_text(whole);
  const std::string_view text = all.view();
  if (front.is_ref() && back.is_ref())
    return next_split(call, front, back, make_text(call.heap(), text, form), Cell::small(0));
  if (front.is_ref()) {
    return text.ends_with(second.view()) &&
           call.unify(front, make_text(call.heap(),
                                       text.substr(0, text.size() - second.view().size()), form));
  }
  if (back.is_ref())
    return text.starts_with(first.view()) &&
           call.unify(back, make_text(call.heap(), text.substr(first.view().size()), form));
  Text joined(call.account());
  joined.reserve(first.view().size() + second.view().size());
  joined.append(first.view()).append(second.view());
  return whole.is_ref() ? call.unify(whole, make_text(call.heap(), joined, form)) : text == joined;
}

/// sub_atom/5. A retry has its five arguments, then the start in characters and in bytes, then the
/// length and the form. The text and the part are symbols by then.
class Substrings {
 public:
  static bool start(Control call, Cell whole, Cell before, Cell length, Cell after, Cell part,
                    TextForm form) {
    const auto as_symbol = [call, form](Cell term) {
      if (term.is_atom() && term != atoms::nil) return term;
      const TextArgument text = text_of(call, term, form);
      return term.is(types::string) ? term : make_text(call.heap(), text.view(), form);
    };
    whole = as_symbol(whole);
    if (!part.is_ref()) part = as_symbol(part);
    std::optional<std::size_t> start = allow_natural(call, before);
    std::optional<std::size_t> count = allow_natural(call, length);
    const std::optional<std::size_t> rest = allow_natural(call, after);
    const std::size_t size = call.symbols().length(whole);
    if (!part.is_ref()) count = call.symbols().length(part);
    if (start.value_or(0) + count.value_or(0) + rest.value_or(0) > size) return false;
    if (count && rest) start = size - *count - *rest;
    if (start && rest) count = size - *start - *rest;

    const Substrings parts{call, {whole, before, length, after, part}, form};
    const std::size_t byte = start ? parts.advance(0, *start) : 0;
    if (start && count) return parts.answer(*start, byte, *count);
    return part.is_ref() ? parts.enumerate(start.value_or(0), byte, 0) : parts.find(0, 0);
  }

  Control call;
  std::array<Cell, 5> args;
  TextForm form;

 private:
  enum Arg : std::uint8_t { text_arg, before_arg, length_arg, after_arg, part_arg };

  static std::size_t value(Cell number) { return static_cast<std::size_t>(number.small_value()); }
  std::string_view text() const { return call.text(args[text_arg]); }
  std::size_t size() const { return call.symbols().length(args[text_arg]); }
  std::size_t advance(std::size_t byte, std::size_t count) const {
    if (size() == text().size()) return byte + count;
    call.spend(count);
    return utf8::advance(text(), byte, count);
  }

  static bool resume(Control call, Cell whole, Cell before, Cell length, Cell after, Cell part,
                     Cell start, Cell byte, Cell count, Cell saved_form) {
    const auto form = static_cast<TextForm>(value(saved_form));
    const Substrings parts{call, {whole, before, length, after, part}, form};
    return part.is_ref() ? parts.enumerate(value(start), value(byte), value(count))
                         : parts.find(value(start), value(byte));
  }

  void retry(std::size_t start, std::size_t byte, std::size_t count) const {
    call.push_retry(foreign<resume>,
                    {args[0], args[1], args[2], args[3], args[4], Cell::small(start),
                     Cell::small(byte), Cell::small(count), Cell::small(static_cast<int>(form))});
  }

  bool unify_place(std::size_t start, std::size_t count, std::size_t whole) const {
    const std::array place = {start, count, whole - start - count};
    for (std::size_t n = 0; n < place.size(); ++n) {
      if (!unify_with_constant(call.store(), args[before_arg + n], Cell::small(place[n])))
        return false;
    }
    return true;
  }

  bool answer(std::size_t start, std::size_t byte, std::size_t count) const {
    const std::string_view found = text().substr(byte, advance(byte, count) - byte);
    const Cell part = args[part_arg];
    call.spend(found.size() / 16);
    return unify_place(start, count, size()) &&
           (part.is_ref() ? call.unify(part, make_text(call.heap(), found, form))
                          : call.text(part) == found);
  }

  bool find(std::size_t start, std::size_t byte) const {
    const std::string_view whole = text();
    const std::string_view part = call.text(args[part_arg]);
    const std::size_t length = size();
    const auto between = [&](std::size_t from, std::size_t to) {
      return length == whole.size() ? to - from : utf8::length(whole.substr(from, to - from));
    };
    const std::size_t at = find_text(call.heap(), whole, part, byte);
    if (at == nowhere) return false;
    start += between(byte, at);
    const std::size_t next = at < whole.size()
                                 ? find_text(call.heap(), whole, part, at + utf8::width(whole[at]))
                                 : nowhere;
    if (next != nowhere) retry(start + between(at, next), next, 0);
    return unify_place(start, call.symbols().length(args[part_arg]), length);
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

template <TextForm Form>
bool concat_as(Control call, Cell front, Cell back, Cell whole) {
  return concat(call, front, back, whole, Form);
}

template <TextForm Form>
bool substring_as(Control call, Cell whole, Cell before, Cell length, Cell after, Cell part) {
  return Substrings::start(call, whole, before, length, after, part, Form);
}

bool join_with(Call call, Cell list, Cell separator, Cell whole) {
  const TextArgument between = need_atomic_text(call, separator);
  allow_list(call, list);
  if (!is_ground(call.store(), list)) {
    if (whole.is_ref()) throw instantiation_error();  // either argument may be the one at fault
    const TextArgument all = need_atomic_text(call, whole);
    if (between.length() == 0) throw instantiation_error();
    Buffer<Cell> parts(call.account());
    for (std::size_t from = 0, at = 0; at != nowhere; from = at + between.view().size()) {
      at = find_text(call.heap(), all.view(), between.view(), from);
      parts.push_back(call.atom(all.view().substr(from, at - from)));
    }
    return call.unify(list, call.make_list(parts));
  }
  if (whole.is_compound() && !call.is_iso()) return false;
  Text joined(call.account());
  std::string_view gap;
  for (const Cell item : need_list(call, list))
    joined.append(std::exchange(gap, between.view())).append(need_atomic_text(call, item).view());
  return whole.is_ref() ? call.unify(whole, make_text(call.heap(), joined, atom))
                        : need_atomic_text(call, whole).view() == joined;
}

bool join(Call call, Cell list, Cell whole) { return join_with(call, list, atoms::empty, whole); }

constexpr std::array table = {
    builtin<concat_as<atom>>("atom_concat"), builtin<concat_as<string>>("string_concat"),
    builtin<substring_as<atom>>("sub_atom"), builtin<substring_as<string>>("sub_string"),
    builtin<join>("atomic_list_concat"),     builtin<join_with>("atomic_list_concat"),
};

}  // namespace

std::size_t find_text(Heap& heap, std::string_view text, std::string_view part, std::size_t from) {
  if (from + part.size() > text.size()) return nowhere;
  if (part.empty()) return from;
  // In a short text, setting memmem() up would cost more than the search.
  if (text.size() - from <= 64) {
    for (std::size_t at = from; at + part.size() <= text.size(); ++at) {
      if (text[at] == part[0] && (part.size() == 1 || text.substr(at).starts_with(part))) return at;
    }
    return nowhere;
  }
  const auto* found = static_cast<const char*>(
      memmem(text.data() + from, text.size() - from, part.data(), part.size()));
  const std::size_t at = found == nullptr ? nowhere : static_cast<std::size_t>(found - text.data());
  heap.spend((std::min(at, text.size()) - from + part.size()) / 16);
  return at;
}

Builtins substring_builtins() { return table; }

}  // namespace mgu::core
