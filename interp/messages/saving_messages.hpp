// The sentences for a state that cannot be saved or restored.
#pragma once

#include <string>

namespace mgu::core::saving_messages {

inline constexpr const char* not_a_state = "the text is not a saved state";
inline constexpr const char* cut_short = "the saved state is cut short, or its end mark is damaged";
inline constexpr const char* wrong_checksum = "the saved state is damaged: its checksum is wrong";
inline constexpr const char* query_is_open = "a state cannot be restored while a query is open";
inline constexpr const char* needs_library =
    "the saved state needs the part `library`, which this engine does not use";

inline std::string damaged_at(std::size_t line) {
  return "the saved state is damaged at line " + std::to_string(line);
}

inline std::string later_version(std::uint64_t found, std::uint64_t known) {
  return "the saved state is of version " + std::to_string(found) +
         ", and this release of mgu reads up to version " + std::to_string(known);
}

inline std::string not_dynamic(const std::string& predicate) {
  return "the saved state has the predicate " + predicate +
         ", which is static, imported, built in or the host's";
}

inline std::string handle_in_clause(const std::string& predicate, std::size_t number) {
  return "a handle cannot be saved: there is one in clause " + std::to_string(number) + " of " +
         predicate;
}

inline std::string handle_in_global(const std::string& name) {
  return "a handle cannot be saved: there is one in the global " + name;
}

}  // namespace mgu::core::saving_messages
