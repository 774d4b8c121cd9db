// A cell is one tagged 64-bit word, and only this file knows its bits. The lowest three are the
// Tag. Above them, from the highest bit down, are:
//
//   ref, structure, list  an address; in a Block, an offset
//   atom, boxed           32 bits of index in the symbol table; a box has its kind at the low end
//   functor               the index of its name, 28 bits of arity, and a 0
//   marker                a payload, and a 1
//   integer, real         the value
//
// Every atomic term is a single cell, and two atomic terms are identical exactly when their cells
// are. So the heap holds no raw data, and any run of cells can be scanned or moved blindly.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <type_traits>

namespace mgu::core {

enum class Tag : std::uint8_t {
  ref,        // address of a cell; an unbound variable refers to itself
  structure,  // address of a functor cell, which the arguments follow
  list,       // address of a head and a tail
  atom,       // index in the symbol table
  boxed,      // index in the symbol table, with a Box kind
  real,       // a float with an 8-bit exponent
  header,     // a functor or a marker: never a term
  integer,    // 61 bits
};

/// Atomic terms too large for a cell. They are interned like atoms.
enum class Box : std::uint8_t { string, big_integer, wide_float, handle };

/// One bit for each tag and each kind of box, so that any type test is a mask.
using TypeMask = std::uint16_t;

namespace types {
constexpr TypeMask of(Tag tag) { return static_cast<TypeMask>(1U << static_cast<unsigned>(tag)); }
constexpr TypeMask of(Box box) { return static_cast<TypeMask>(256U << static_cast<unsigned>(box)); }
constexpr TypeMask var = of(Tag::ref);
constexpr TypeMask atom = of(Tag::atom);
constexpr TypeMask string = of(Box::string);
constexpr TypeMask integer = of(Tag::integer) | of(Box::big_integer);
constexpr TypeMask real = of(Tag::real) | of(Box::wide_float);
constexpr TypeMask number = integer | real;
constexpr TypeMask compound = of(Tag::structure) | of(Tag::list);
constexpr TypeMask callable = atom | compound;
constexpr TypeMask atomic = atom | string | number | of(Box::handle);
constexpr TypeMask nonvar = atomic | compound;
constexpr TypeMask boxed = 0xf00;
}  // namespace types

class Cell {
 public:
  static constexpr std::int64_t max_small = (std::int64_t{1} << 60) - 1;
  static constexpr std::int64_t min_small = -max_small - 1;
  static constexpr std::size_t max_arity = (std::size_t{1} << 28) - 1;

  Cell() = default;

  /// Stands for "no term".
  static constexpr Cell none() { return Cell(0); }
  static constexpr Cell from_bits(std::uint64_t bits) { return Cell(bits); }
  static Cell pointer(Tag tag, const Cell* to) {
    return Cell(reinterpret_cast<std::uintptr_t>(to) + static_cast<unsigned>(tag));
  }
  static Cell ref(const Cell* to) { return pointer(Tag::ref, to); }
  static Cell structure(const Cell* to) { return pointer(Tag::structure, to); }
  static Cell list(const Cell* to) { return pointer(Tag::list, to); }
  /// A pointer counted from the start of a block; moved() turns it into an address.
  static constexpr Cell relative(Tag tag, std::size_t offset) { return tagged(offset, tag); }
  static constexpr Cell atom(std::uint32_t index) {
    return tagged(std::uint64_t{index} << 29U, Tag::atom);
  }
  static constexpr Cell boxed(Box box, std::uint32_t index) {
    return tagged(std::uint64_t{index} << 29U | static_cast<unsigned>(box), Tag::boxed);
  }
  static constexpr Cell functor(Cell name, std::size_t arity) {
    return tagged(std::uint64_t{name.index()} << 29U | arity << 1U, Tag::header);
  }
  /// A cell that is no term, and says something about a variable: see heap.hpp and VariableNumbers.
  static constexpr Cell marker(std::uint64_t payload) {
    return tagged(payload << 1U | 1U, Tag::header);
  }
  static constexpr bool fits(std::int64_t n) { return n >= min_small && n <= max_small; }
  template <class Integer>
  static constexpr Cell small(Integer n) {
    return tagged(static_cast<std::uint64_t>(n), Tag::integer);
  }
  /// A float, if it is zero or its magnitude is from 2^-127 to 2^129; else none(). That range needs
  /// three bits less of exponent, which make room for the tag. The sign is rotated to the low end.
  [[gnu::always_inline]] static constexpr Cell real(double value) {
    const std::uint64_t rotated = std::rotl(std::bit_cast<std::uint64_t>(value), 1);
    const std::uint64_t payload = rotated - exponent_bias;
    if (payload - 2 < (std::uint64_t{1} << 61U) - 2) [[likely]]
      return tagged(payload, Tag::real);
    return rotated <= 1 ? tagged(rotated, Tag::real) : none();
  }
  /// Hides an aligned address as an integer, which the collector leaves alone.
  static Cell opaque(const void* address) {
    return Cell(reinterpret_cast<std::uintptr_t>(address) | tag_mask);
  }

  constexpr std::uint64_t bits() const { return bits_; }
  constexpr Tag tag() const { return static_cast<Tag>(bits_ & tag_mask); }
  constexpr explicit operator bool() const { return bits_ != 0; }
  constexpr bool operator==(const Cell&) const = default;

  constexpr bool is_ref() const { return (bits_ & tag_mask) == 0; }
  constexpr bool is_structure() const { return tag() == Tag::structure; }
  constexpr bool is_list() const { return tag() == Tag::list; }
  constexpr bool is_compound() const { return (bits_ & tag_mask) - 1 < 2; }
  constexpr bool is_pointer() const { return tag() <= Tag::list; }
  constexpr bool is_atomic() const { return !is_pointer(); }
  constexpr bool is_atom() const { return tag() == Tag::atom; }
  constexpr bool is_small() const { return tag() == Tag::integer; }
  constexpr bool is_marker() const { return (bits_ & 15U) == 14; }
  constexpr bool is_functor() const { return (bits_ & 15U) == 6; }
  constexpr bool has_symbol() const { return is_atom() || tag() == Tag::boxed || is_functor(); }
  constexpr bool is(Box kind) const { return tag() == Tag::boxed && box() == kind; }
  constexpr bool is(TypeMask mask) const {
    return (mask & (tag() == Tag::boxed ? types::of(box()) : types::of(tag()))) != 0;
  }
  static constexpr bool both_small(Cell a, Cell b) { return Cell(a.bits_ & b.bits_).is_small(); }

  Cell* address() const { return reinterpret_cast<Cell*>(bits_ & ~tag_mask); }
  /// The same as address(), for a known tag, which folds into the next load.
  Cell* address(Tag known) const {
    return reinterpret_cast<Cell*>(bits_ - static_cast<unsigned>(known));
  }
  Cell* target() const { return address(Tag::ref); }
  template <class T>
  T* as_opaque() const {
    return reinterpret_cast<T*>(bits_ & ~tag_mask);
  }
  constexpr std::size_t offset() const { return bits_ >> 3U; }
  Cell moved(const Cell* base) const {
    return is_pointer() ? Cell(bits_ + reinterpret_cast<std::uintptr_t>(base)) : *this;
  }
  constexpr std::uint32_t index() const { return static_cast<std::uint32_t>(bits_ >> 32U); }
  constexpr Box box() const { return static_cast<Box>(bits_ >> 3U & 3U); }
  constexpr std::uint64_t payload() const { return bits_ >> 4U; }
  constexpr std::int64_t small_value() const { return static_cast<std::int64_t>(bits_) >> 3; }
  [[gnu::always_inline]] constexpr double real_value() const {
    const std::uint64_t payload = bits_ >> 3U;
    return std::bit_cast<double>(std::rotr(payload > 1 ? payload + exponent_bias : payload, 1));
  }

  /// The parts of a functor cell.
  constexpr Cell name() const { return atom(index()); }
  constexpr std::size_t arity() const { return static_cast<std::uint32_t>(bits_) >> 4U; }

  /// Arithmetic on small integers without untagging them; false on overflow.
  static bool add(Cell a, Cell b, Cell& sum) {
    std::int64_t result = 0;
    if (__builtin_add_overflow(a.ordinal(), b.scaled(), &result)) return false;
    sum = Cell(static_cast<std::uint64_t>(result));
    return true;
  }
  static bool subtract(Cell a, Cell b, Cell& difference) {
    std::int64_t result = 0;
    if (__builtin_sub_overflow(a.ordinal(), b.scaled(), &result)) return false;
    difference = Cell(static_cast<std::uint64_t>(result));
    return true;
  }
  static bool multiply(Cell a, Cell b, Cell& product) {
    std::int64_t result = 0;
    if (__builtin_mul_overflow(a.small_value(), b.scaled(), &result)) return false;
    product = Cell(static_cast<std::uint64_t>(result) | tag_mask);
    return true;
  }
  /// Orders small integers as their values do.
  constexpr std::int64_t ordinal() const { return static_cast<std::int64_t>(bits_); }

 private:
  static constexpr std::uint64_t tag_mask = 7;
  static constexpr std::uint64_t exponent_bias = std::uint64_t{896} << 53U;

  constexpr explicit Cell(std::uint64_t bits) : bits_(bits) {}
  static constexpr Cell tagged(std::uint64_t payload, Tag tag) {
    return Cell(payload << 3U | static_cast<unsigned>(tag));
  }
  constexpr std::int64_t scaled() const { return static_cast<std::int64_t>(bits_ - tag_mask); }

  std::uint64_t bits_;
};

static_assert(sizeof(Cell) == 8 && sizeof(void*) == 8 && std::is_trivial_v<Cell>);

/// Follows bindings to a value or to an unbound variable. Most chains have one link at most.
[[gnu::always_inline]] inline Cell deref(Cell term) {
  if (!term.is_ref()) return term;
  Cell next = *term.target();
  while (next.is_ref() && next != term) [[unlikely]] {
    term = next;
    next = *term.target();
  }
  return next;
}

/// Dereferences a term in place, and says whether it came to an unbound variable.
[[gnu::always_inline]] inline bool is_unbound(Cell& term) {
  if (!term.is_ref()) return false;
  Cell next = *term.target();
  while (next.is_ref()) {
    if (next == term) [[likely]]
      return true;
    term = next;
    next = *term.target();
  }
  term = next;
  return false;
}

}  // namespace mgu::core
