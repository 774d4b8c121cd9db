// Checking a stream argument (ISO 7.12.2), for the built-ins that read and write.
#pragma once

#include "interp/builtins/arguments.hpp"

namespace mgu::core {

inline StreamTable& streams(Call call) { return call.engine().streams(); }

enum class Unit : std::uint8_t { text, binary, either };

/// Null if there is none. Outside strict ISO, `current_input` and `current_output` name streams
/// too.
Stream* find_stream(Call call, Cell name);
Stream& need_stream(Call call, Cell name);
/// With none() for the name, these take the current stream.
Stream& need_input(Call call, Cell name, Unit unit = Unit::text);
Stream& need_output(Call call, Cell name, Unit unit = Unit::text);
/// Does what `eof_action` says if the end has been read already.
void need_not_past_end(Call call, Stream& stream, Cell name);

/// The context of an error about bytes that are not in the stream's encoding.
Cell undecodable_context(Call call, const Stream& stream, const Position& at);
/// What Stream::get() or peek() gives, unless the bytes are no character.
std::int64_t need_next(Call call, Stream& stream, bool consumes);

/// The form of a built-in that leaves out the stream.
template <auto Function>
constexpr auto on_current = nullptr;
template <class First, class... Args, bool (*Function)(First, Cell, Args...)>
constexpr auto on_current<Function> =
    +[](First call, Args... args) { return Function(call, Cell::none(), args...); };

}  // namespace mgu::core
