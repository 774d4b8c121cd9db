// The sentences for errors that arise between the host and an engine, or with no engine at all.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "runtime/platform/joined.hpp"

namespace mgu::core::host_messages {

inline constexpr const char* unbound = "a term is not sufficiently instantiated";
inline constexpr const char* not_utf8 = "the text is not valid UTF-8";
inline constexpr const char* not_a_number = "a NaN is not a Prolog number";
inline constexpr const char* too_large_for_double = "an integer is out of the range of a double";
inline constexpr const char* too_large_to_read = "a number or a compound in the text is too large";
inline constexpr const char* cyclic_term = "a cyclic term cannot be a Term";
inline constexpr const char* cyclic_answer = "a cyclic answer cannot be a Term";
inline constexpr const char* undefined_answer =
    "the answer is undefined: it is neither true nor false. call_delays/2 tells such answers apart";
inline constexpr const char* no_memory = "resource error: the limit on memory is reached";
inline constexpr const char* source_has_errors = "the source has errors";
inline constexpr const char* unfinished_cleanup = "a cleanup did not finish";
inline constexpr const char* in_dropped_cleanup = "in the cleanup of a query that was dropped: ";
inline constexpr const char* alarm = "time limit exceeded";
inline constexpr const char* image_while_loading =
    "an image cannot be made while a source is loading";
inline constexpr const char* image_moved_from = "this Image has been moved from";
inline constexpr const char* reset_while_open =
    "an engine cannot be reset while one of its queries is open";
inline constexpr const char* other_handle = "type error: the handle is of another type";

inline std::string stop(std::size_t reason, bool cut_short_a_cleanup) {
  // In the order of Stopped::Reason.
  const char* text = std::array{"the limit on inferences is reached",
                                "the limit on time is reached", "cancelled", "halted"}
                         .at(reason);
  return cut_short_a_cleanup ? joined({text, ", and ", unfinished_cleanup}) : text;
}

inline std::string wrong_type(std::string_view expected, std::string_view found = "") {
  return joined({"type error: expected ", expected, found.empty() ? "" : ", found ", found});
}

inline std::string out_of_range(std::uint64_t most_below_zero, std::uint64_t most) {
  return "an integer is out of range: it must be from " +
         std::string(most_below_zero == 0 ? "" : "-") + std::to_string(most_below_zero) + " to " +
         std::to_string(most);
}

inline std::string functor(std::string_view name, std::size_t arity) {
  return arity == 0 ? std::string(name) : std::string(name) + '/' + std::to_string(arity);
}

inline std::string not_one_of(const std::string& names, const std::string& found) {
  return "domain error: expected one of " + names + (found.empty() ? "" : ", found ") + found;
}
inline std::string duplicate_key(const std::string& key) {
  return "domain error: " + (key.empty() ? "a key" : "the key " + key) + " occurs twice";
}
inline std::string unnamed_value(const std::string& number) {
  return "domain error: the enum's value " + number + " has no name";
}
inline std::string structs_too_deep(std::size_t most) {
  return "resource error: structs are nested more than " + std::to_string(most) + " deep";
}

// These follow one of the sentences above.
inline constexpr const char* in_more_places = ", in ...";
inline std::string in_element(std::size_t position) {
  return ", in element " + std::to_string(position);
}
inline std::string in_argument(std::size_t position, std::string_view name, std::size_t arity) {
  return ", in argument " + std::to_string(position) + " of " + functor(name, arity);
}

inline std::string bad_syntax(const std::string& sentence, std::size_t at) {
  return joined({"syntax error: ", sentence, " (at byte ", std::to_string(at), ")"});
}

inline std::string uncaught(const std::string& ball) {
  return joined({"uncaught exception: ", ball});
}
inline std::string goal_failed(std::string_view goal) {
  return "the goal failed: " + std::string(goal);
}

}  // namespace mgu::core::host_messages
