// The standard order of terms.
#pragma once

#include <compare>

#include "runtime/term/heap.hpp"

namespace mgu::core {

/// ISO puts every float before every integer; the default dialect goes by value.
enum class NumberOrder : std::uint8_t { by_value, floats_first };

/// Variables, then numbers, handles, strings, atoms and compounds.
std::strong_ordering compare_terms(Heap& heap, Cell a, Cell b, NumberOrder numbers);

bool are_identical(Heap& heap, Cell a, Cell b);

/// The first bytes of a name, as a number. Two that differ are in the order of their names.
inline std::int64_t lead_of_text(std::string_view text) {
  std::int64_t lead = 0;
  for (std::size_t n = 0; n < 7; ++n)
    lead = lead * 256 + (n < text.size() ? static_cast<unsigned char>(text[n]) : 0);
  return lead;
}

}  // namespace mgu::core
