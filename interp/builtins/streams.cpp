// Stream selection and control (ISO 8.11).
#include <cerrno>

#include "interp/builtins/stream_arguments.hpp"

namespace mgu::core {
namespace {

using Access = Stream::Access;

constexpr std::array modes = {atoms::read, atoms::write, atoms::append};

template <Stream* StreamTable::* Which>
bool current_stream(Machine& m, Cell stream) {
  if (!m.world.iso && stream.is_atom() && streams(m).find(stream) != nullptr)
    return streams(m).find(stream) == streams(m).*Which;
  if (!stream.is_ref() &&
      (!StreamTable::is_stream_term(stream) || streams(m).find(stream) == nullptr))
    throw domain_error(atoms::stream, stream);
  return m.unify(stream, StreamTable::term_for(m, *(streams(m).*Which)));
}

bool set_input(Machine& m, Cell name) {
  streams(m).input = &need_input(m, name, Unit::either);
  return true;
}

bool set_output(Machine& m, Cell name) {
  streams(m).output = &need_output(m, name, Unit::either);
  return true;
}

struct StreamOptions {
  void take(Machine& m, Cell option) {
    const std::string_view name = option_name(m, option);
    const Cell domain = atoms::stream_option;
    if (name == "type") {
      is_binary = need_choice(m, option, domain, {"text", "binary"}) == 1;
    } else if (name == "reposition") {
      repositions = need_switch(m, option, domain);
    } else if (name == "eof_action") {
      eof_action = static_cast<Stream::EofAction>(
          need_choice(m, option, domain, {"error", "eof_code", "reset"}));
    } else if (name == "encoding") {
      is_latin1 = need_choice(m, option, domain,
                              {"iso_latin_1", "ISO-8859-1", "octet", "utf8", "utf-8", "UTF-8",
                               "text", "ascii"}) < 3;
    } else if (name == "bom") {
      has_mark = need_switch(m, option, domain);
    } else if (name == "alias" && arg_of(option, 0).is(types::atom | types::var)) {
      aliases.push_back(need_atom(arg_of(option, 0)));
    } else if (name != "buffer" || m.world.iso) {
      throw domain_error(domain, option);
    }
  }

  void apply(Machine& m, Stream& stream) const {
    stream.is_binary = is_binary.value_or(stream.is_binary);
    stream.is_latin1 = is_latin1.value_or(stream.is_latin1);
    stream.eof_action = eof_action.value_or(stream.eof_action);
    for (const Cell alias : aliases) streams(m).set_alias(alias, stream);
  }

  std::optional<bool> is_binary;
  std::optional<bool> is_latin1;
  std::optional<bool> has_mark;  // of byte order
  std::optional<bool> repositions;
  std::optional<Stream::EofAction> eof_action;
  std::vector<Cell> aliases;
};

std::unique_ptr<Device> open_device(Machine& m, Cell file, Access access) {
  Interpreter& engine = interpreter(m);
  engine.need(access == Access::read ? Capability::read_files : Capability::write_files, file);
  try {
    return open_file(m, std::string(m.symbols.text(file)), file, access, [&engine] {
      if (engine.running() != nullptr) engine.check_budgets();
    });
  } catch (const Fault& refusal) {
    const bool is_missing = refusal.system_code == ENOENT || refusal.system_code == ENOTDIR;
    Fault fault = is_missing ? existence_error(atoms::source_sink, file)
                             : permission_error(atoms::open, atoms::source_sink, file);
    if (refusal.system_code == EMFILE) fault = resource_error(m.symbols.atom("open_files"));
    fault.system_code = is_missing ? 0 : refusal.system_code;
    throw fault;
  }
}

bool open_with(Machine& m, Cell file, Cell mode, Cell result, Cell option_list) {
  need_bound(file);
  need_atom(mode);
  const std::vector<Cell> listed = need_bound_elements(m, option_list);
  if (!result.is_ref()) throw uninstantiation_error(result);
  if (!file.is(types::atom | types::string)) throw domain_error(atoms::source_sink, file);
  const auto* found = std::ranges::find(modes, mode);
  if (found == modes.end()) throw domain_error(atoms::io_mode, mode);
  const auto access = static_cast<Access>(found - modes.begin());
  StreamOptions options;
  for (const Cell option : listed) options.take(m, option);
  for (const Cell alias : options.aliases) {
    if (streams(m).find(alias) != nullptr)
      throw permission_error(atoms::open, atoms::source_sink, m.make(atoms::alias, {alias}));
  }

  std::unique_ptr<Device> device = open_device(m, file, access);
  const bool can_reposition = device->can_seek() && access != Access::append;
  if (options.repositions == true && !can_reposition) {
    throw permission_error(atoms::open, atoms::source_sink,
                           m.make(atoms::reposition, {atoms::true_}));
  }
  Stream& stream = streams(m).add(std::move(device), access);
  stream.file_name = file;
  stream.repositions = options.repositions.value_or(can_reposition && !m.world.iso);
  stream.eof_action = m.world.iso ? Stream::EofAction::error : Stream::EofAction::eof_code;
  options.apply(m, stream);
  if (!stream.is_binary && !stream.is_latin1 && options.has_mark.value_or(stream.is_input())) {
    if (access == Access::read) stream.skip_byte_order_mark();
    if (access == Access::write) stream.write("\uFEFF");
    stream.position = {.bytes = stream.position.bytes};
  }
  return m.unify(result, StreamTable::term_for(m, stream));
}

bool open(Machine& m, Cell file, Cell mode, Cell result) {
  return open_with(m, file, mode, result, atoms::nil);
}

bool set_stream(Machine& m, Cell name, Cell option) {
  Stream& stream = need_stream(m, name);
  need_bound(option);
  StreamOptions options;
  options.take(m, option);
  options.apply(m, stream);
  // What has been read ahead was decoded the old way.
  if ((options.is_latin1 || options.is_binary) && stream.is_input() && stream.device().can_seek())
    stream.seek(Position(stream.position));
  return true;
}

bool close_with(Machine& m, Cell name, Cell options) {
  need_bound(name);
  bool forced = false;
  for (const Cell option : need_bound_elements(m, options)) {
    if (option_name(m, option) != "force") throw domain_error(atoms::close_option, option);
    forced = need_switch(m, option, atoms::close_option);
  }
  Stream& stream = need_stream(m, name);
  try {
    StreamTable::is_standard(stream) ? stream.device().flush() : stream.device().close();
  } catch (const Fault&) {
    streams(m).remove(stream);
    if (forced) return true;
    throw;
  }
  streams(m).remove(stream);
  return true;
}

bool close(Machine& m, Cell name) { return close_with(m, name, atoms::nil); }

bool flush_output(Machine& m, Cell name) {
  need_output(m, name, Unit::either).device().flush();
  return true;
}

bool at_end(Machine& m, Cell name) {
  Stream& stream = name ? need_stream(m, name) : *streams(m).input;
  return stream.is_input() && (stream.is_past_end || stream.peek() == Stream::end_of_file);
}

Cell position_term(Machine& m, const Position& at) {
  return m.make(atoms::position_term, {Cell::small(at.characters), Cell::small(at.line),
                                       Cell::small(at.column), Cell::small(at.bytes)});
}

bool set_position(Machine& m, Cell name, Cell position) {
  need_bound(name);
  need_bound(position);
  Stream& stream = need_stream(m, name);
  const auto is_count = [](Cell arg) {
    return deref(arg).is_small() && deref(arg).small_value() >= 0;
  };
  if (!has_functor(position, atoms::position_term, 4) ||
      !std::ranges::all_of(args_of(position), is_count)) {
    throw domain_error(atoms::stream_position, position);
  }
  if (!stream.repositions) throw permission_error(atoms::reposition, atoms::stream, name);
  const auto count = [&](std::size_t n) { return need_natural(m, arg_of(position, n)); };
  stream.seek({.bytes = count(3), .characters = count(0), .line = count(1), .column = count(2)});
  return true;
}

bool list_streams(Machine& m, Cell list) {
  std::vector<Cell> terms;
  for (const auto& [id, stream] : streams(m).all())
    terms.push_back(StreamTable::term_for(m, *stream));
  return m.unify(list, m.make_list(terms));
}

bool is_stream(Machine& m, Cell name) { return streams(m).find(name) != nullptr; }

bool list_properties(Machine& m, Cell name, Cell list) {
  Stream& stream = need_stream(m, name);
  std::vector<Cell> found;
  const auto add = [&](std::string_view property, Cell value) {
    found.push_back(m.make(m.symbols.atom(property), {value}));
  };
  if (stream.file_name) add("file_name", m.symbols.atom(m.symbols.text(stream.file_name)));
  add("mode", modes.at(static_cast<std::size_t>(stream.access)));
  found.push_back(stream.is_input() ? atoms::input : atoms::output);
  for (const Cell alias : streams(m).aliases_of(stream)) add("alias", alias);
  add("position", position_term(m, stream.position));
  if (stream.is_input()) {
    const std::string_view near = stream.is_past_end ? "past" : "at";
    add("end_of_stream",
        m.symbols.atom(stream.is_past_end || stream.is_at_end_now() ? near : "not"));
  }
  add("eof_action", std::array{atoms::error, atoms::eof_code, atoms::reset}.at(
                        static_cast<std::size_t>(stream.eof_action)));
  add("reposition", stream.repositions ? atoms::true_ : atoms::false_);
  add("type", stream.is_binary ? atoms::binary : atoms::text);
  if (!stream.is_binary) add("encoding", m.symbols.atom(stream.is_latin1 ? "iso_latin_1" : "utf8"));
  return m.unify(list, m.make_list(found));
}

bool open_string(Machine& m, Cell text, Cell result) {
  Stream& stream = streams(m).add(
      std::make_unique<MemoryDevice>(m.account, need_text(m, text).view()), Access::read);
  stream.eof_action = Stream::EofAction::eof_code;
  return m.unify(result, StreamTable::term_for(m, stream));
}

bool discard_input(Machine& m) {
  Stream& stream = need_input(m, atoms::user_input);
  stream.begin_reading();
  stream.consume(stream.text.size());
  return true;
}

bool open_memory(Machine& m, Cell result) {
  return m.unify(
      result, StreamTable::term_for(
                  m, streams(m).add(std::make_unique<MemoryDevice>(m.account, ""), Access::write)));
}

bool memory_text(Machine& m, Cell name, Cell text) {
  const auto* device = dynamic_cast<const MemoryDevice*>(&need_output(m, name).device());
  return device != nullptr && m.unify(text, m.symbols.string(utf8::repaired(device->text)));
}

constexpr std::array table = {
    simple<current_stream<&StreamTable::input>>("current_input"),
    simple<current_stream<&StreamTable::output>>("current_output"),
    simple<set_input>("set_input"),
    simple<set_output>("set_output"),
    simple<open>("open"),
    simple<open_with>("open"),
    simple<close>("close"),
    simple<close_with>("close"),
    simple<flush_output>("flush_output"),
    simple<on_current<flush_output>>("flush_output"),
    simple<at_end>("at_end_of_stream"),
    simple<on_current<at_end>>("at_end_of_stream"),
    simple<set_position>("set_stream_position"),
    simple<set_stream>("set_stream"),
    simple<is_stream>("is_stream"),
    simple<open_string>("open_string"),
    simple<list_streams>("$streams"),
    simple<list_properties>("$stream_properties"),
    simple<discard_input>("$discard_input"),
    simple<open_memory>("$open_memory"),
    simple<memory_text>("$memory_text"),
};

}  // namespace

Builtins stream_builtins() { return table; }

}  // namespace mgu::core
