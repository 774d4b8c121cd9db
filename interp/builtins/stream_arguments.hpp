// Checking a stream argument (ISO 7.12.2), for the built-ins that read and write.
#pragma once

#include "interp/builtins/arguments.hpp"

namespace mgu::core {

inline StreamTable& streams(const Machine& m) { return interpreter(m).streams; }

enum class Unit : std::uint8_t { text, binary, either };

Stream& need_stream(Machine& machine, Cell name);
/// With none() for the name, these take the current stream.
Stream& need_input(Machine& machine, Cell name, Unit unit = Unit::text);
Stream& need_output(Machine& machine, Cell name, Unit unit = Unit::text);
/// Does what `eof_action` says if the end has been read already.
void need_not_past_end(Machine& machine, Stream& stream, Cell name);

/// The form of a built-in that leaves out the stream.
template <auto Function, class... Args>
bool on_current(Machine& machine, Args... args) {
  return Function(machine, Cell::none(), args...);
}

}  // namespace mgu::core
