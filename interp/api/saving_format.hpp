// The text of a saved state, which docs/saving.md specifies.
//
// Every later release must open it. So it has a writer and a reader of its own, for a small subset
// of Prolog's syntax, and no operator, flag or change to the language can alter what it means.
// Neither of them recurses.
#pragma once

#include <string>

#include "runtime/term/block.hpp"
#include "runtime/term/cell_map.hpp"

namespace mgu::detail::saving {

using core::Cell;

inline constexpr std::uint64_t version = 1;
inline constexpr std::string_view first_words = "mgu_state(";
inline constexpr std::string_view last_words = "end_of_state(";

/// The line that ends a state, with the checksum of the lines before it.
std::string end_mark(std::string_view lines);

/// A term that is being written has a handle in it.
struct HandleFound {};

/// Builds a state in memory that is charged to an account.
class Writer {
 public:
  Writer(const core::Symbols& symbols, core::Account& account, std::uint64_t random_state);

  /// These two say whose clauses follow.
  void predicate(std::string_view module, std::string_view name, std::size_t arity);
  void library(std::string_view name, std::size_t arity);
  /// The block is laid out as Clause says. This and the next throw HandleFound.
  void clause(std::span<const Cell> block, bool has_body);
  void global(std::string_view name, std::span<const Cell> block);
  std::string finish();

 private:
  /// What comes next in a compound that is being written, and where that is in the block.
  struct Pending {
    enum Kind : std::uint8_t { first_argument, later_argument, head, tail, closing_bracket };

    Kind kind;
    std::uint32_t next;
    std::uint32_t end;  // of a structure's arguments
  };
  /// Of a variable, a compound or a long constant in the record that is being written.
  struct Usage {
    bool is_seen = false;
    bool is_repeated = false;
    std::uint32_t number = 0;  // of the variable that stands for it, once it has one
  };

  void begin_record(std::string_view kind, std::span<const Cell> block);
  void end_record();
  Usage* usage_of(Cell cell);
  void term(Cell cell, bool defines = false);
  bool write_as_variable(Cell cell);
  void open(Cell cell);
  bool continue_compound(Cell& next);
  void constant(Cell cell);
  void big_integer(Cell cell);
  void real(double value);
  void atom(std::string_view text);
  void quoted(std::string_view text, char quote);
  void number(std::uint64_t value, int base = 10, std::size_t least_digits = 0);
  void put(std::string_view text);

  const core::Symbols& symbols_;
  core::Account& account_;
  core::Charge charge_;
  std::string text_;
  std::string_view name_;  // of the predicate whose clauses are being written
  std::size_t arity_ = 0;

  std::span<const Cell> block_;
  core::Buffer<Usage> variables_;  // by their offsets in the block
  core::Buffer<Usage> compounds_;
  core::CellMap<Usage> long_constants_;
  core::Buffer<Cell> shared_;  // the terms that variables stand for
  std::uint32_t variable_count_ = 0;
  core::Buffer<Pending> pending_;
};

/// One line of a state, with its terms on a heap.
struct Record {
  enum Kind : std::uint8_t { predicate, library, clause, global };

  Kind kind;
  Cell name = Cell::none();     // of a predicate's module, or of a global
  Cell functor = Cell::none();  // of a predicate, or of the library's clauses
  Cell term = Cell::none();     // a clause's head, or a global's value
  Cell body = core::atoms::true_;
};

/// It throws Error for whatever is not a sound state. No symbol may be swept while it is in use.
class Reader {
 public:
  /// Checks the version, the end mark and the checksum.
  explicit Reader(std::string_view text);

  std::uint64_t random_state() const { return random_state_; }
  bool is_at_end() const { return rest_.empty(); }
  /// A clause is sure to be of the last `predicate` or `library`, and to have a valid body.
  Record next(core::Heap& heap);
  /// Throws the error for the line that was last read.
  [[noreturn]] void reject() const;

 private:
  Record interpret(core::Heap& heap, Cell line);
  Cell functor(Cell name, Cell arity) const;
  void bind_shared(Cell equations) const;
  Cell term(core::Heap& heap);
  Cell leaf(core::Heap& heap, core::Cells& variables);
  Cell number(core::Heap& heap);
  Cell hexadecimal(core::Heap& heap, bool negative);
  Cell quoted(core::Heap& heap, char quote);
  std::uint64_t natural(int base = 10);
  std::string_view take_while(bool (*fits)(char));
  bool accept(std::string_view text);
  void expect(std::string_view text);
  void expect_end_of_line();

  std::string_view rest_;
  std::size_t line_ = 1;
  std::uint64_t random_state_ = 0;
  Cell functor_ = Cell::none();  // of the clauses that may come next
};

constexpr bool is_lower(char c) { return c >= 'a' && c <= 'z'; }
constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_alphanumeric(char c) {
  return is_lower(c) || is_digit(c) || (c >= 'A' && c <= 'Z') || c == '_';
}
/// Whether it stands for itself between quotes, unless it is the quote.
constexpr bool is_plain(char c) { return c >= ' ' && c <= '~' && c != '\\'; }

}  // namespace mgu::detail::saving
