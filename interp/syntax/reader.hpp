// Tokens to terms (ISO 6.3). Operators change as a file loads, so they are applied with an explicit
// stack and not by a grammar. Nothing recurses and nothing is read twice, so depth is no limit.
#pragma once

#include <unordered_map>

#include "interp/syntax/lexer.hpp"

namespace mgu::core {

struct NamedVariable {
  Cell name;
  Cell variable;
  std::size_t occurrences;
  std::size_t at;  // where it first occurs
};

class Reader {
 public:
  Reader(Heap& heap, const Syntax& syntax, TextSource& source, std::size_t start = 0)
      : heap_(heap),
        syntax_(syntax),
        source_(source),
        lexer_(heap, syntax, source, start),
        contexts_(heap.account),
        items_(heap.account) {}

  /// The next term, or none() at the end of the text. After a SyntaxError it stands past the
  /// clause.
  Cell read_clause() { return read(false); }
  /// The one term of a text, whose full stop is optional.
  Cell read_whole();

  const std::vector<NamedVariable>& variables() const { return variables_; }
  std::size_t clause_start() const { return start_; }
  std::size_t position() const { return lexer_.position; }

 private:
  /// An unfinished term, which waits for the one being read.
  struct Context {
    enum Kind : std::uint8_t {
      clause,
      brackets,
      braces,
      arguments,
      list,
      list_tail,
      prefix,
      infix
    };

    Kind kind;
    bool in_sequence;  // a comma ends the term
    int max_priority;  // of the term being read
    int priority;      // of the operator
    Cell name;
    std::size_t first_item;
    std::size_t at;
  };

  Cell read(bool stop_is_optional);
  Cell parse();
  bool read_operand();
  bool read_name(const Token& name);
  bool starts_operand() const;
  bool read_operator();
  bool reduce();
  void open(Context::Kind kind, Cell name, std::size_t at);
  void open_operator(Context::Kind kind, Cell name, int priority, int max_priority);
  Cell close(Cell tail);
  Cell variable_for(const Token& token);
  Token take();
  [[noreturn]] void unexpected(std::string_view expected) const;
  void skip_to_end(bool after_bad_token);

  Heap& heap_;
  const Syntax& syntax_;
  TextSource& source_;
  Lexer lexer_;
  Token token_;  // the next
  bool in_lexer_ = false;
  bool stop_is_optional_ = false;
  std::size_t previous_finish_ = 0;
  std::size_t start_ = 0;
  std::size_t tokens_ = 0;
  Cell term_ = Cell::none();  // the last that was finished, and its priority
  int priority_ = 0;
  Buffer<Context> contexts_;
  Buffer<Cell> items_;
  std::vector<NamedVariable> variables_;
  std::unordered_map<std::uint64_t, std::size_t> variable_numbers_;  // only when there are many
};

/// ISO 8.16.7: layout, then a number, then nothing. Throws SyntaxError.
Cell read_number(Heap& heap, const Syntax& syntax, std::string_view text);

}  // namespace mgu::core
