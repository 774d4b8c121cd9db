// Stream selection and control (ISO 8.11).
#include "interp/builtins/streams.hpp"

#include <cerrno>
#include <system_error>

#include "interp/builtins/stream_arguments.hpp"
#include "interp/load/files.hpp"

namespace mgu::core {
namespace {

using Access = Stream::Access;

constexpr std::array modes = {atoms::read, atoms::write, atoms::append};
constexpr std::chrono::seconds last_wait(2);  // for the readers of pipes, as an engine ends

template <Stream* StreamTable::* Which>
bool current_stream(Call call, Cell stream) {
  if (!call.is_iso() && stream.is_atom() && streams(call).find(stream) != nullptr)
    return streams(call).find(stream) == streams(call).*Which;
  if (!stream.is_ref() &&
      (!StreamTable::is_stream_term(stream) || streams(call).find(stream) == nullptr))
    throw domain_error(atoms::stream, stream);
  return call.unify(stream, StreamTable::term_for(call.heap(), *(streams(call).*Which)));
}

bool set_input(Call call, Cell name) {
  streams(call).input = &need_input(call, name, Unit::either);
  return true;
}

bool set_output(Call call, Cell name) {
  streams(call).output = &need_output(call, name, Unit::either);
  return true;
}

Charset need_charset(Call call, Cell option) {
  using enum Charset;
  const std::size_t n = need_choice(call, option, atoms::stream_option,
                                    {"iso_latin_1", "ISO-8859-1", "octet",  //
                                     "utf16le", "UTF-16LE", "unicode_le",   //
                                     "utf16be", "UTF-16BE", "unicode_be",   //
                                     "utf8", "utf-8", "UTF-8", "text", "ascii"});
  return n < 9 ? std::array{latin1, utf16le, utf16be}[n / 3] : utf8;  // three names for each
}

struct StreamOptions {
  void take(Call call, Cell option) {
    const std::string_view name = option_name(call, option);
    const Cell domain = atoms::stream_option;
    if (name == "type") {
      is_binary = need_choice(call, option, domain, {"text", "binary"}) == 1;
    } else if (name == "reposition") {
      repositions = need_switch(call, option, domain);
    } else if (name == "eof_action") {
      eof_action = static_cast<Stream::EofAction>(
          need_choice(call, option, domain, {"error", "eof_code", "reset"}));
    } else if (name == "encoding") {
      charset = need_charset(call, option);
    } else if (name == "bom") {
      has_mark = need_switch(call, option, domain);
    } else if (name == "alias" && arg_of(option, 0).is(types::atom | types::var)) {
      aliases.push_back(need_atom(arg_of(option, 0)));
    } else if (name != "buffer" || call.is_iso()) {
      throw domain_error(domain, option);
    }
  }

  void apply(Call call, Stream& stream) const {
    stream.set_form(is_binary.value_or(stream.is_binary()), charset.value_or(stream.charset()));
    stream.eof_action = eof_action.value_or(stream.eof_action);
    for (const Cell alias : aliases) streams(call).set_alias(alias, stream);
  }

  std::optional<bool> is_binary;
  std::optional<Charset> charset;
  std::optional<bool> has_mark;  // of byte order
  std::optional<bool> repositions;
  std::optional<Stream::EofAction> eof_action;
  std::vector<Cell> aliases;
};

std::unique_ptr<Device> open_device(Call call, Cell file, Access access) {
  Interpreter& engine = call.engine();
  engine.need(access == Access::read ? Capability::read_files : Capability::write_files, file);
  try {
    return open_file(call.heap(), in_working_folder(engine, call.text(file)), file, access,
                     [&engine] { engine.runtime().check_budgets(); });
  } catch (const Fault& refusal) {
    const bool is_missing = refusal.system_code == ENOENT || refusal.system_code == ENOTDIR;
    Fault fault = is_missing ? existence_error(atoms::source_sink, file)
                             : permission_error(atoms::open, atoms::source_sink, file);
    if (refusal.system_code == EMFILE) fault = resource_error(call.atom("open_files"));
    fault.system_code = refusal.system_code;
    throw fault;
  }
}

bool open_with(Call call, Cell file, Cell mode, Cell result, Cell option_list) {
  need_bound(file);
  need_atom(mode);
  const Cells listed = need_bound_elements(call, option_list);
  if (!result.is_ref()) throw uninstantiation_error(result);
  if (!file.is(types::atom | types::string)) throw domain_error(atoms::source_sink, file);
  const auto* found = std::ranges::find(modes, mode);
  if (found == modes.end()) throw domain_error(atoms::io_mode, mode);
  const auto access = static_cast<Access>(found - modes.begin());
  StreamOptions options;
  for (const Cell option : listed) options.take(call, option);
  for (const Cell alias : options.aliases) {
    if (streams(call).find(alias) != nullptr)
      throw permission_error(atoms::open, atoms::source_sink, call.make(atoms::alias, {alias}));
  }

  std::unique_ptr<Device> device = open_device(call, file, access);
  const bool can_reposition = device->can_seek() && access != Access::append;
  if (options.repositions == true && !can_reposition) {
    throw permission_error(atoms::open, atoms::source_sink,
                           call.make(atoms::reposition, {atoms::true_}));
  }
  Stream& stream = streams(call).add(std::move(device), access);
  stream.file_name = file;
  stream.repositions = options.repositions.value_or(can_reposition && !call.is_iso());
  stream.eof_action = call.is_iso() ? Stream::EofAction::error : Stream::EofAction::eof_code;
  options.apply(call, stream);
  if (!stream.is_binary() && stream.charset() != Charset::latin1 &&
      options.has_mark.value_or(stream.is_input())) {
    if (access == Access::read) stream.allow_byte_order_mark();
    if (access == Access::write) stream.write("\uFEFF");
    stream.position = {.bytes = stream.position.bytes};
  }
  return call.unify(result, StreamTable::term_for(call.heap(), stream));
}

bool open(Call call, Cell file, Cell mode, Cell result) {
  return open_with(call, file, mode, result, atoms::nil);
}

bool set_stream(Call call, Cell name, Cell option) {
  Stream& stream = need_stream(call, name);
  need_bound(option);
  StreamOptions options;
  options.take(call, option);
  options.apply(call, stream);
  return true;
}

bool close_with(Call call, Cell name, Cell options) {
  need_bound(name);
  bool forced = false;
  for (const Cell option : need_bound_elements(call, options)) {
    if (option_name(call, option) != "force") throw domain_error(atoms::close_option, option);
    forced = need_switch(call, option, atoms::close_option);
  }
  Stream& stream = need_stream(call, name);
  try {
    StreamTable::is_standard(stream) ? stream.device().flush() : stream.device().close();
  } catch (const Fault&) {
    streams(call).remove(stream);
    if (forced) return true;
    throw;
  }
  streams(call).remove(stream);
  return true;
}

bool close(Call call, Cell name) { return close_with(call, name, atoms::nil); }

bool flush_output(Call call, Cell name) {
  need_output(call, name, Unit::either).device().flush();
  return true;
}

bool at_end(Call call, Cell name) {
  Stream& stream = name ? need_stream(call, name) : *streams(call).input;
  return stream.is_input() && (stream.is_past_end || stream.peek() == Stream::end_of_file);
}

Cell position_term(Call call, const Position& at) {
  return call.make(atoms::position_term, {Cell::small(at.characters), Cell::small(at.line),
                                          Cell::small(at.column), Cell::small(at.bytes)});
}

bool set_position(Call call, Cell name, Cell position) {
  need_bound(name);
  need_bound(position);
  Stream& stream = need_stream(call, name);
  const auto is_count = [](Cell arg) {
    return deref(arg).is_small() && deref(arg).small_value() >= 0;
  };
  if (!has_functor(position, atoms::position_term, 4) ||
      !std::ranges::all_of(args_of(position), is_count)) {
    throw domain_error(atoms::stream_position, position);
  }
  if (!stream.repositions) throw permission_error(atoms::reposition, atoms::stream, name);
  const auto count = [&](std::size_t n) { return need_natural(call, arg_of(position, n)); };
  stream.seek({.bytes = count(3), .characters = count(0), .line = count(1), .column = count(2)});
  return true;
}

bool list_streams(Call call, Cell list) {
  Cells terms = call.cells();
  for (const auto& [id, stream] : streams(call).all())
    terms.push_back(StreamTable::term_for(call.heap(), *stream));
  return call.unify(list, call.make_list(terms));
}

bool is_stream(Call call, Cell name) { return find_stream(call, name) != nullptr; }

bool list_properties(Call call, Cell name, Cell list) {
  Stream& stream = need_stream(call, name);
  Cells found = call.cells();
  const auto add = [&](std::string_view property, Cell value) {
    found.push_back(call.make(call.atom(property), {value}));
  };
  if (stream.file_name) add("file_name", call.atom(call.text(stream.file_name)));
  add("mode", modes.at(static_cast<std::size_t>(stream.access)));
  found.push_back(stream.is_input() ? atoms::input : atoms::output);
  for (const Cell alias : streams(call).aliases_of(stream)) add("alias", alias);
  add("position", position_term(call, stream.position));
  if (stream.is_input()) {
    const std::string_view near = stream.is_past_end ? "past" : "at";
    add("end_of_stream", call.atom(stream.is_past_end || stream.is_at_end_now() ? near : "not"));
  }
  add("eof_action", std::array{atoms::error, atoms::eof_code, atoms::reset}.at(
                        static_cast<std::size_t>(stream.eof_action)));
  add("reposition", stream.repositions ? atoms::true_ : atoms::false_);
  add("type", stream.is_binary() ? atoms::binary : atoms::text);
  if (!stream.is_binary()) add("encoding", call.atom(stream.encoding()));
  return call.unify(list, call.make_list(found));
}

bool open_string(Call call, Cell text, Cell result) {
  const TextArgument content = need_text(call, text);
  call.spend(content.length());
  Stream& stream = streams(call).add(std::make_unique<MemoryDevice>(call.account(), content.view()),
                                     Access::read);
  stream.eof_action = Stream::EofAction::eof_code;
  return call.unify(result, StreamTable::term_for(call.heap(), stream));
}

void report_lost_output(Interpreter& engine, Cell file, std::string_view cause) {
  const Overdraft overdraft(engine.account(), Purpose::raise_error);
  const Lease machine = engine.runtime().lease();
  Heap& heap = machine->heap();
  const Cell context = heap.make(atoms::context, {heap.new_var(), heap.symbols.atom(cause)});
  const Cell ball = machine->error_term({atoms::io_error, {atoms::write, file}, context});
  engine.report({.message = engine.wording().exception(engine.program(), heap, ball)});
}

constexpr std::array table = {
    builtin<current_stream<&StreamTable::input>>("current_input"),
    builtin<current_stream<&StreamTable::output>>("current_output"),
    builtin<set_input>("set_input"),
    builtin<set_output>("set_output"),
    builtin<open>("open"),
    builtin<open_with>("open"),
    builtin<close>("close"),
    builtin<close_with>("close"),
    builtin<flush_output>("flush_output"),
    builtin<on_current<flush_output>>("flush_output"),
    builtin<at_end>("at_end_of_stream"),
    builtin<on_current<at_end>>("at_end_of_stream"),
    builtin<set_position>("set_stream_position"),
    builtin<set_stream>("set_stream"),
    builtin<is_stream>("is_stream"),
    builtin<open_string>("open_string"),
    builtin<list_streams>("$streams"),
    builtin<list_properties>("$stream_properties"),
};

}  // namespace

Builtins stream_builtins() { return table; }

bool close_files(Interpreter& engine) {
  bool is_in_time = true;
  const auto& all = engine.streams().all();
  // Input goes first, or a pipe whose reader is this engine would be waited for in vain.
  for (const bool is_input : {true, false}) {
    for (auto next = all.begin(); next != all.end();) {
      Stream& stream = *next++->second;
      if (!stream.file_name || stream.is_input() != is_input) continue;
      const Cell file = stream.file_name;
      std::string cause;
      try {
        stream.device().close();
      } catch (const Fault& fault) {
        cause = std::generic_category().message(fault.system_code);
      } catch (const Stop&) {
        cause = "timed_out";
        is_in_time = false;
      }
      engine.streams().remove(stream);
      if (!cause.empty()) report_lost_output(engine, file, cause);
    }
  }
  return is_in_time;
}

void close_files_at_end(Interpreter& engine) noexcept {
  Budget budget;
  budget.deadline = Clock::now() + last_wait;
  const Runtime::Spending spending(engine.runtime(), std::move(budget));
  try {
    close_files(engine);
  } catch (...) {  // NOLINT(bugprone-empty-catch): reporting itself has failed
  }
}

}  // namespace mgu::core
