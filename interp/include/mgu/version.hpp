#pragma once

#include <string_view>

namespace mgu {

inline constexpr std::string_view version = "0.1.0";
/// 10000 * major + 100 * minor + patch, as the flag `version` gives it.
inline constexpr int version_number = 100;

}  // namespace mgu
