// Terms to text (ISO 7.10.5), with no recursion, in time linear in the output.
#pragma once

#include <string>

#include "interp/syntax/syntax.hpp"

namespace mgu::core {

class TextSink {
 public:
  TextSink() = default;
  TextSink(const TextSink&) = delete;
  TextSink& operator=(const TextSink&) = delete;
  virtual ~TextSink() = default;

  virtual void write(std::string_view text) = 0;
};

struct VariableName {
  Cell variable;
  Cell name;
};

struct WriteOptions {
  bool quoted = false;
  bool ignore_ops = false;
  bool number_vars = false;
  bool dotted_lists = false;      // '.'(a,[])
  bool spaced = false;            // as listings are: a space after a comma, and '$VAR'(Name) bare
  bool as_operand = false;        // an operator alone needs brackets
  bool abridges_numbers = false;  // for messages: a vast integer gives only its size
  bool escapes = true;            // in quotes, `\n` for a newline
  bool full_stop = false;
  int priority = 1200;
  std::size_t max_depth = 0;              // 0 for no limit
  std::span<const VariableName> names{};  // the first for a variable counts
};

inline constexpr WriteOptions as_writeq = {.quoted = true, .number_vars = true};

/// A cyclic term is written as @(Skeleton, Equations).
void write_term(Heap& heap, const Syntax& syntax, TextSink& sink, Cell term,
                const WriteOptions& options);

/// A, B, ... for the variables of a term, and `_` for each that occurs once.
std::vector<VariableName> letter_names(Heap& heap, Cell term);
/// The nth of A, ..., Z, A1, ...
std::string letter_name(std::size_t number);

std::string number_text(Heap& heap, Cell number, bool iso);

}  // namespace mgu::core
