// The keys that an index files clauses under, and the choice of subterms to make them from.
//
// A key is a hash of the terms at some paths in a head. If a call and a clause unify and both have
// a key, it is the same one. Different terms may share a key, which only costs a failed try.
#pragma once

#include "runtime/database/clause.hpp"
#include "runtime/term/cell_map.hpp"

namespace mgu::core {

/// The way to a subterm of a head.
struct Path {
  std::array<std::uint16_t, 4> steps{};  // argument numbers from 0, the outermost first
  std::uint8_t length = 0;
  bool is_whole = false;  // hash what is inside the subterm too, not just its principal functor

  bool operator==(const Path&) const = default;
};

/// The paths that make up a key.
using Shape = std::vector<Path>;

using Key = std::uint32_t;
/// For a head with a variable where the key would come from.
constexpr Key no_key = 0;

inline Key key_from(Cell cell) { return hash_cell(cell) | 1U; }

Key clause_key(const Clause& clause, const Shape& shape);
Key call_key(const Cell* args, const Shape& shape);
/// What call_key() gives for a shape that is one argument's principal functor.
inline Key argument_key(Cell arg) { return is_unbound(arg) ? no_key : key_from(key_of(arg)); }

struct Refinement {
  Shape shape;           // empty if nothing would help
  std::size_t work = 0;  // how many keys were computed to find that out
};

/// Adds paths to a shape until it rules out most of these clauses for this call.
Refinement refine(Shape shape, std::span<const Clause* const> sample, std::span<const Cell> args);
constexpr std::size_t most_samples = 256;

}  // namespace mgu::core
