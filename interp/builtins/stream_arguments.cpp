#include "interp/builtins/stream_arguments.hpp"

namespace mgu::core {
namespace {

Cell name_for(Machine& m, const Stream& stream, Cell name) {
  return name ? name : StreamTable::term_for(m, stream);
}

Stream& checked(Machine& m, Stream& stream, Cell name, bool for_input, Unit unit) {
  const Cell action = for_input ? atoms::input : atoms::output;
  if (stream.is_input() != for_input)
    throw permission_error(action, atoms::stream, name_for(m, stream, name));
  if (unit != Unit::either && stream.is_binary != (unit == Unit::binary)) {
    throw permission_error(action, stream.is_binary ? atoms::binary_stream : atoms::text_stream,
                           name_for(m, stream, name));
  }
  return stream;
}

}  // namespace

Stream& need_stream(Machine& machine, Cell name) {
  need_bound(name);
  if (!name.is_atom() && !StreamTable::is_stream_term(name))
    throw domain_error(atoms::stream_or_alias, name);
  Stream* stream = streams(machine).find(name);
  if (stream == nullptr) throw existence_error(atoms::stream, name);
  return *stream;
}

// `user` is the Edinburgh name for the terminal, in either direction.
Stream& need_input(Machine& machine, Cell name, Unit unit) {
  if (name == atoms::user && streams(machine).find(name) == nullptr) name = atoms::user_input;
  return checked(machine, name ? need_stream(machine, name) : *streams(machine).input, name, true,
                 unit);
}

Stream& need_output(Machine& machine, Cell name, Unit unit) {
  if (name == atoms::user && streams(machine).find(name) == nullptr) name = atoms::user_output;
  return checked(machine, name ? need_stream(machine, name) : *streams(machine).output, name, false,
                 unit);
}

void need_not_past_end(Machine& machine, Stream& stream, Cell name) {
  if (stream.is_past_end && stream.eof_action == Stream::EofAction::error) {
    throw permission_error(atoms::input, atoms::past_end_of_stream,
                           name_for(machine, stream, name));
  }
  if (stream.eof_action == Stream::EofAction::reset) stream.is_past_end = false;
}

}  // namespace mgu::core
