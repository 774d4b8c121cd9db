#include "interp/builtins/stream_arguments.hpp"

namespace mgu::core {
namespace {

Cell name_for(Call call, const Stream& stream, Cell name) {
  return name ? name : StreamTable::term_for(call.heap(), stream);
}

Stream& checked(Call call, Stream& stream, Cell name, bool for_input, Unit unit) {
  const Cell action = for_input ? atoms::input : atoms::output;
  if (stream.is_input() != for_input)
    throw permission_error(action, atoms::stream, name_for(call, stream, name));
  if (unit != Unit::either && stream.is_binary() != (unit == Unit::binary)) {
    throw permission_error(action, stream.is_binary() ? atoms::binary_stream : atoms::text_stream,
                           name_for(call, stream, name));
  }
  return stream;
}

}  // namespace

Stream* find_stream(Call call, Cell name) {
  Stream* stream = streams(call).find(name);
  if (stream != nullptr || !name.is_atom() || call.is_iso()) return stream;
  if (call.text(name) == "current_input") return streams(call).input;
  return call.text(name) == "current_output" ? streams(call).output : nullptr;
}

Stream& need_stream(Call call, Cell name) {
  need_bound(name);
  if (!name.is_atom() && !StreamTable::is_stream_term(name))
    throw domain_error(atoms::stream_or_alias, name);
  Stream* stream = find_stream(call, name);
  if (stream == nullptr) throw existence_error(atoms::stream, name);
  return *stream;
}

// `user` is the Edinburgh name for the terminal, in either direction.
Stream& need_input(Call call, Cell name, Unit unit) {
  if (name == atoms::user && streams(call).find(name) == nullptr) name = atoms::user_input;
  return checked(call, name ? need_stream(call, name) : *streams(call).input, name, true, unit);
}

Stream& need_output(Call call, Cell name, Unit unit) {
  if (name == atoms::user && streams(call).find(name) == nullptr) name = atoms::user_output;
  return checked(call, name ? need_stream(call, name) : *streams(call).output, name, false, unit);
}

void need_not_past_end(Call call, Stream& stream, Cell name) {
  if (stream.is_past_end && stream.eof_action == Stream::EofAction::error) {
    throw permission_error(atoms::input, atoms::past_end_of_stream, name_for(call, stream, name));
  }
  if (stream.eof_action == Stream::EofAction::reset) stream.is_past_end = false;
}

Cell undecodable_context(Call call, const Stream& stream, const Position& at) {
  const Cell caller = call.predicate().functor;
  // Only user_input has both bytes from outside and no file.
  const Cell file = stream.file_name ? call.atom(call.text(stream.file_name)) : atoms::user_input;
  const Cell detail = call.make(
      call.atom("undecodable"),
      {call.atom(stream.encoding()), file, Cell::small(at.line), Cell::small(at.column + 1)});
  const bool is_private = call.text(caller).starts_with('$');
  return call.make(atoms::context,
                   {is_private ? call.new_var() : call.heap().make_indicator(caller), detail});
}

std::int64_t need_next(Call call, Stream& stream, bool consumes) {
  const Position at = stream.position;
  const std::int64_t code = consumes ? stream.get() : stream.peek();
  if (code != utf8::invalid) return code;
  throw Fault{
      atoms::representation_error, {atoms::character}, undecodable_context(call, stream, at)};
}

}  // namespace mgu::core
