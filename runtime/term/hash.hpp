// Hashes of cells and of text.
#pragma once

#include <cstring>
#include <functional>
#include <string_view>

#include "runtime/term/cell.hpp"

namespace mgu::core {

/// Spreads a cell over 32 bits. Symbols vary in the high half and integers in the low half.
inline std::uint32_t hash_cell(Cell key) {
  return static_cast<std::uint32_t>((key.bits() ^ key.bits() >> 29U) * 0x9e3779b97f4a7c15ULL >>
                                    32U);
}

template <class Integer>
std::uint64_t bytes_at(const char* at) {
  Integer value = 0;
  std::memcpy(&value, at, sizeof value);
  return value;
}

/// Most names are short, and two loads that overlap read all of one.
inline std::uint32_t hash_text(std::string_view text) {
  const char* first = text.data();
  const std::size_t size = text.size();
  if (size > 16) return static_cast<std::uint32_t>(std::hash<std::string_view>()(text));
  const auto mix = [size](std::uint64_t head, std::uint64_t tail) {
    const std::uint64_t hash = (head + size) * 0x9e3779b97f4a7c15ULL + tail;
    return static_cast<std::uint32_t>((hash ^ hash >> 32U) * 0xbf58476d1ce4e5b9ULL >> 32U);
  };
  if (size >= 8)
    return mix(bytes_at<std::uint64_t>(first), bytes_at<std::uint64_t>(first + size - 8));
  if (size >= 4)
    return mix(bytes_at<std::uint32_t>(first), bytes_at<std::uint32_t>(first + size - 4));
  std::uint64_t bytes = 0;
  for (const char byte : text) bytes = bytes << 8U | static_cast<unsigned char>(byte);
  return mix(bytes, 0);
}

}  // namespace mgu::core
