// How the readers of CSV and JSON say where their input is damaged.
#pragma once

#include "interp/builtins/stream_arguments.hpp"

namespace mgu::core {

/// The context of such an error: file(Name, Line, Column, Characters), or for a stream that is no
/// file, stream(Stream, Line, Column, Characters).
inline Cell place_in(Call call, const Stream& stream, const Position& at) {
  const bool is_file = static_cast<bool>(stream.file_name);
  return call.make(is_file ? call.atom("file") : atoms::stream,
                   {is_file ? call.atom(call.text(stream.file_name))
                            : StreamTable::term_for(call.heap(), stream),
                    Cell::small(at.line), Cell::small(at.column + 1), Cell::small(at.characters)});
}

/// syntax_error(Format(Cause)).
inline Fault damaged_data(Call call, std::string_view format, Cell cause, const Stream& stream,
                          const Position& at) {
  return {atoms::syntax_error, {call.make(call.atom(format), {cause})}, place_in(call, stream, at)};
}

}  // namespace mgu::core
