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

}  // namespace mgu::core
