// Source files as people save them.
#pragma once

#include "interp/io/stream.hpp"

namespace mgu::core {

enum class Encoding : std::uint8_t { unicode, windows_1252, binary };

struct Decoded {
  Encoding encoding;
  std::size_t first_oddity;  // the offset of the first character that was not UTF-8
};

/// Rewrites a file's bytes as UTF-8, with no byte order mark and with \n for every line break.
Decoded decode_source(Text& bytes);

}  // namespace mgu::core
