// The terminals of the token grammar. X3's own classes of characters know neither UTF-8 nor Prolog.
#pragma once

#include "interp/syntax/characters.hpp"
#include "interp/syntax/spirit.hpp"
#include "runtime/term/utf8.hpp"

namespace mgu::core::spirit {

struct Decoded {
  char32_t code;
  std::uint32_t size;
};

[[gnu::noinline]] inline Decoded decode_beyond_ascii(const char* first, const char* last) {
  std::size_t size = 0;
  const char32_t code = utf8::decode(std::string_view(first, last), size);
  return {code, static_cast<std::uint32_t>(size)};
}

/// What a parser makes of a byte above 127.
enum class HighByte : std::uint8_t { rejected, decoded, taken_alone };

/// One character that `accept` allows; the attribute is its code. `accept` is a function, or a
/// member of an object in the context. A byte that is not UTF-8 has the code utf8::invalid.
template <auto accept, HighByte high_byte>
struct Character : x3::parser<Character<accept, high_byte>> {
  using attribute_type = char32_t;
  static constexpr bool has_attribute = true;

  template <class Context, class RuleContext, class Attribute>
  bool parse(const char*& first, const char* last, const Context& context, RuleContext&,
             Attribute& attribute) const {
    if (first == last) return false;
    const auto take = [&](Decoded next) {
      if (!accepts(context, next.code)) return false;
      first += next.size;
      x3::traits::move_to(next.code, attribute);
      return true;
    };
    const auto byte = static_cast<unsigned char>(*first);
    if (byte < 0x80 || high_byte == HighByte::taken_alone) [[likely]]
      return take({byte, 1});
    return high_byte == HighByte::decoded && take(decode_beyond_ascii(first, last));
  }

 private:
  template <class Context>
  static bool accepts([[maybe_unused]] const Context& context, char32_t code) {
    if constexpr (std::is_member_function_pointer_v<decltype(accept)>) {
      return (owner<accept>(context).*accept)(code);
    } else {
      return accept(code);
    }
  }
};

template <CharClass wanted>
bool is_in(char32_t code) {
  return classify(code) == wanted;
}
constexpr bool is_any(char32_t) { return true; }

template <auto accept>
constexpr Character<accept, HighByte::decoded> character{};
/// The same for a set that has only ASCII, which saves decoding.
template <auto accept>
constexpr Character<accept, HighByte::rejected> ascii{};
constexpr Character<is_any, HighByte::taken_alone> any_byte{};

/// Matches what its subject does; the attribute is the text that was matched.
template <class Subject>
struct Spelling : x3::unary_parser<Subject, Spelling<Subject>> {
  using attribute_type = std::string_view;
  static constexpr bool has_attribute = true;

  explicit constexpr Spelling(const Subject& inner) : x3::unary_parser<Subject, Spelling>(inner) {}

  template <class Context, class RuleContext>
  bool parse(const char*& first, const char* last, const Context& context, RuleContext& rule,
             std::string_view& text) const {
    const char* start = first;
    if (!this->subject.parse(first, last, context, rule, x3::unused)) return false;
    text = std::string_view(start, first);
    return true;
  }
};

template <class Subject>
constexpr auto spelling(const Subject& subject) {
  return Spelling<Subject>(subject);
}

}  // namespace mgu::core::spirit
