#include "runtime/term/areas.hpp"

#include <algorithm>

namespace mgu::core {
namespace {

// For each cell: itself, one and a half trail entries, a mark, and a bit rounded up to a byte.
constexpr std::size_t bytes_per_cell = 8 + 12 + 4 + 1;
constexpr std::size_t most_cells = std::size_t{1} << 30U;  // marks count cells in 31 bits
constexpr std::size_t least_cells = std::size_t{1} << 16U;
constexpr std::size_t line = 64;

std::size_t region_size(std::size_t cells) { return (cells / line + 2) * line * bytes_per_cell; }

}  // namespace

Areas::Areas(std::size_t cells, std::size_t margin)
    : region_(region_size(std::min(cells, most_cells) + margin),
              region_size(std::min(cells, least_cells) + margin)),
      capacity_(region_.size() / bytes_per_cell / line * line) {}

}  // namespace mgu::core
