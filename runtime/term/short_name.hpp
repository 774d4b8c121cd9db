// A name for a row of a constant table. It holds its letters, since a pointer to them would need a
// relocation, which takes more room in the binary than the whole row.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace mgu::core {

class ShortName {
 public:
  // NOLINTBEGIN(google-explicit-constructor)
  consteval ShortName(const char* text = "") {
    for (; text[size_] != 0; ++size_) letters_.at(size_) = text[size_];
  }
  constexpr operator std::string_view() const { return {letters_.data(), size_}; }
  // NOLINTEND(google-explicit-constructor)

  /// Tables are searched in turn, so the usual mismatch must take no call.
  [[gnu::always_inline]] constexpr bool operator==(std::string_view other) const {
    return size_ == other.size() && std::string_view(*this) == other;
  }

 private:
  std::array<char, 23> letters_{};
  std::uint8_t size_ = 0;
};

}  // namespace mgu::core
