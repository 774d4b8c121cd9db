// A token (ISO 6.4): what the token grammar makes and the clause grammar reads.
#pragma once

#include "runtime/term/cell.hpp"

namespace mgu::core {

struct Token {
  enum Kind : std::uint8_t {
    name,
    variable,
    number,
    text,  // in double or back quotes
    punctuation,
    bad,  // the lexer throws an error in its place
    end,  // the full stop
    end_of_text,
  };

  bool is(char mark) const { return symbol == mark; }
  bool ends_clause() const { return kind >= end; }

  Kind kind = end_of_text;
  char symbol = 0;            // of punctuation; 0 for any other token
  bool opens = false;         // a `(` follows with no space between
  Cell value = Cell::none();  // of a name, a number or a text; for a variable, its name
  std::size_t begin = 0;      // offsets in the source's text
  std::size_t finish = 0;
};

}  // namespace mgu::core
