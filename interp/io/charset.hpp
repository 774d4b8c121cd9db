// Converting between UTF-8, the form of all text in the engine, and the bytes of a file.
#pragma once

#include <string>
#include <string_view>

#include "runtime/term/account.hpp"

namespace mgu::core {

using Text = std::basic_string<char, std::char_traits<char>, Charged<char>>;

enum class Charset : std::uint8_t { utf8, latin1, utf16le, utf16be };

constexpr bool is_utf16(Charset charset) { return charset >= Charset::utf16le; }

// These two are for every charset but UTF-8.

/// Appends the characters in `bytes` to `text`, and returns how many bytes they took. Part of a
/// character is left for the next call, unless `is_last`. What is no character becomes `bad`.
std::size_t decode(Charset charset, std::string_view bytes, bool is_last, std::string_view bad,
                   Text& text);
/// Appends the bytes for `text`. A character that Latin-1 lacks is a representation error.
void encode(Charset charset, std::string_view text, Text& bytes);

std::size_t encoded_size(Charset charset, std::string_view text);

}  // namespace mgu::core
