// Term input and output (ISO 8.14.1, 8.14.2).
#include "interp/builtins/stream_arguments.hpp"
#include "interp/load/places.hpp"
#include "interp/syntax/reader.hpp"
#include "runtime/term/walk.hpp"

namespace mgu::core {
namespace {

using namespace std::string_view_literals;

Cell names_of(Call call, const Reader& reader, bool only_singletons) {
  Cells pairs = call.cells();
  for (const NamedVariable& named : reader.variables()) {
    if (!only_singletons || named.occurrences == 1)
      pairs.push_back(call.make(atoms::equals, {named.name, named.variable}));
  }
  return call.make_list(pairs);
}

/// The default dialect also takes `name = Value` for `name(Value)`.
Cells need_options(Call call, Cell list) {
  Cells options = need_bound_elements(call, list);
  for (Cell& option : options) {
    if (!call.is_iso() && has_functor(option, atoms::equals, 2) && arg_of(option, 0).is_atom())
      option = call.make(arg_of(option, 0), {arg_of(option, 1)});
  }
  return options;
}

bool read_with(Call call, Cell name, Cell result, Cell option_list) {
  if (name) need_bound(name);
  const Cells options = need_options(call, option_list);
  std::optional<Syntax> room;
  const Syntax* syntax = &call.program().syntax;
  std::optional<TextForm> double_quotes;
  bool raises = true;
  for (const Cell option : options) {
    const std::string_view kind = option_name(call, option);
    if (kind == "variables"sv || kind == "variable_names"sv || kind == "singletons"sv) continue;
    if (call.is_iso() || kind.empty()) throw domain_error(atoms::read_option, option);
    if (kind == "module"sv) syntax = &call.program().syntax_of(arg_of(option, 0), room);
    if (kind == "syntax_errors"sv)
      raises = arg_of(option, 0) != atoms::fail && arg_of(option, 0) != call.atom("quiet");
    if (kind == "double_quotes"sv)
      double_quotes = static_cast<TextForm>(
          need_choice(call, option, atoms::read_option, {"codes", "chars", "atom", "string"}));
  }
  if (double_quotes) {
    if (!room) room.emplace(call.symbols(), call.account(), syntax);
    room->double_quotes = *double_quotes;
    syntax = &*room;
  }
  Stream& stream = need_input(call, name);
  need_not_past_end(call, stream, name);
  stream.begin_reading();
  Reader reader(call.heap(), *syntax, stream);
  Cell term = Cell::none();
  try {
    term = reader.read_clause();
  } catch (const SyntaxError& error) {
    Fault fault = syntax_fault(call.heap(), error, stream.text, stream.position);
    if (error.problem == SyntaxProblem::invalid_utf8 ||
        error.problem == SyntaxProblem::invalid_utf8_in_quoted) {
      Position at = stream.position;
      at.advance(stream.text.substr(0, error.at));
      fault.context = undecodable_context(call, stream, at);
    }
    stream.consume(reader.position());
    if (!raises) return false;
    throw Fault(fault);
  }
  Position start = stream.position;
  if (!options.empty()) start.advance(stream.text.substr(0, reader.clause_start()));
  stream.consume(reader.position());
  if (!term) {
    stream.get();
    term = atoms::end_of_file;
  }

  Cells wanted(1, result, call.account());
  Cells found(1, term, call.account());
  for (const Cell option : options) {
    const std::string_view kind = option_name(call, option);
    wanted.push_back(arg_of(option, 0));
    found.push_back(kind == "variables"sv ? call.make_list(term_variables(call.heap(), term))
                                          : wanted.back());
    if (kind == "variable_names"sv || kind == "singletons"sv)
      found.back() = names_of(call, reader, kind == "singletons"sv);
    if (kind == "term_position"sv)
      found.back() =
          call.make(atoms::position_term, {Cell::small(start.characters), Cell::small(start.line),
                                           Cell::small(start.column), Cell::small(start.bytes)});
  }
  return std::ranges::equal(wanted, found, [call](Cell a, Cell b) { return call.unify(a, b); });
}

bool read(Call call, Cell name, Cell result) { return read_with(call, name, result, atoms::nil); }

/// The text of the next clause, good or bad, and of the rest of its line if that is blank.
bool read_clause_text(Call call, Cell name, Cell result) {
  Stream& stream = need_input(call, name);
  const Overdraft overdraft(call.account(),
                            Purpose::start_call);  // it may be the goal that makes room
  stream.begin_reading();
  Reader reader(call.heap(), call.program().syntax, stream);
  reader.allows_newline_in_quotes = false;  // a person who forgets a quote should hear at once
  try {
    if (!reader.read_clause()) {
      stream.consume(reader.position());
      stream.get();
      return false;
    }
  } catch (const SyntaxError&) {  // NOLINT(bugprone-empty-catch): the text's reader will meet it
  }
  const std::string_view bytes =
      stream.text.substr(reader.clause_start(), reader.position() - reader.clause_start());
  const Cell text = utf8::is_valid(bytes) ? call.symbols().string(bytes)
                                          : call.symbols().string(utf8::repaired(bytes));
  const std::size_t after = stream.text.find_first_not_of(" \t\r", reader.position());
  stream.consume(after < stream.text.size() && stream.text[after] == '\n' ? after + 1
                                                                          : reader.position());
  return call.unify(result, text);
}

bool parse(Call call, Cell text, Cell result, Cell bindings) {
  const TextArgument characters =
      text == atoms::nil ? need_atomic_text(call, text) : need_text(call, text);
  // A short text may be the goal that makes room. Its atoms may stay, as a library's do.
  std::optional<Overdraft> overdraft;
  if (characters.view().size() < 1024) overdraft.emplace(call.account(), Purpose::start_call);
  TextSource source(characters.view());
  Reader reader(call.heap(), call.program().syntax, source);
  try {
    const std::size_t blanks =
        std::min(source.text.find_first_not_of(" \t\r\n"), source.text.size());
    call.spend(blanks);
    const Cell term = blanks == source.text.size() ? atoms::end_of_file : reader.read_whole();
    const Cell names = names_of(call, reader, false);
    return call.unify(result, term) && call.unify(bindings, names);
  } catch (const SyntaxError& error) {
    throw syntax_fault(call.heap(), error, source.text);
  }
}

std::vector<VariableName> need_names(Call call, Cell option, Charge& charge) {
  std::vector<VariableName> names;
  Cell list = arg_of(option, 0);
  const auto [length, tail] = end_of_list(call, list);
  bool is_complete = !tail.is_ref();
  if (is_complete && tail != atoms::nil) throw domain_error(atoms::write_option, option);
  charge.clear();
  charge.add(length * sizeof(VariableName));
  names.reserve(length);
  for (; list.is_list(); list = arg_of(list, 1)) {
    const Cell pair = arg_of(list, 0);
    const Cell name = has_functor(pair, atoms::equals, 2) ? arg_of(pair, 0) : pair;
    is_complete = is_complete && !name.is_ref();
    if (name.is_ref()) continue;
    if (name == pair || !name.is_atom()) throw domain_error(atoms::write_option, option);
    names.push_back({arg_of(pair, 1), name});
  }
  if (!is_complete) throw instantiation_error();
  return names;
}

bool write_with(Control call, Cell name, Cell term, Cell option_list) {
  if (name) need_bound(name);
  WriteOptions options;
  Charge for_names(call.account(), 0);
  std::vector<VariableName> names;
  bool is_portrayed = false;
  bool ends_line = false;
  std::optional<Syntax> room;
  const Syntax* syntax = &call.program().syntax;
  const Cell domain = atoms::write_option;
  const auto need_count = [&](Cell option, std::int64_t most) {
    need_bound(arg_of(option, 0));
    if (!arg_of(option, 0).is_small() || arg_of(option, 0).small_value() < 0 ||
        arg_of(option, 0).small_value() > most)
      throw domain_error(domain, option);
    return need_natural(call, arg_of(option, 0));
  };
  for (const Cell option : need_options(call, option_list)) {
    const std::string_view kind = option_name(call, option);
    if (kind == "quoted"sv) {
      options.quoted = need_switch(call, option, domain);
    } else if (kind == "ignore_ops"sv) {
      options.ignore_ops = need_switch(call, option, domain);
    } else if (kind == "numbervars"sv) {
      options.number_vars = need_switch(call, option, domain);
    } else if (kind == "variable_names"sv) {
      names = need_names(call, option, for_names);
    } else if (kind == "max_depth"sv) {
      options.max_depth = need_count(option, INT32_MAX);
    } else if (kind == "priority"sv) {
      options.priority = static_cast<int>(need_count(option, 1200));
    } else if (kind == "spacing"sv) {
      options.spaced = need_choice(call, option, domain, {"standard", "next_argument"}) == 1;
    } else if (kind == "dotlists"sv) {
      options.dotted_lists = need_switch(call, option, domain);
    } else if (call.is_iso() || kind.empty()) {
      throw domain_error(domain, option);
    } else if (kind == "portray"sv) {
      is_portrayed = need_switch(call, option, domain);
    } else if (kind == "fullstop"sv) {
      options.full_stop = need_switch(call, option, domain);
    } else if (kind == "nl"sv) {
      ends_line = need_switch(call, option, domain);
    } else if (kind == "character_escapes"sv) {
      options.escapes = need_switch(call, option, domain);
    } else if (kind == "module"sv) {
      syntax = &call.program().syntax_of(need_atom(arg_of(option, 0)), room);
    }
  }
  Stream& stream = need_output(call, name);
  if (is_portrayed && call.program().defines(hooks::write_portrayed))
    return call.enter(hooks::write_portrayed,
                      {StreamTable::term_for(call.heap(), stream), term, option_list});
  options.names = names;
  options.dotted_lists = options.dotted_lists || (options.ignore_ops && call.is_iso());
  write_term(call.heap(), *syntax, stream, term, options);
  if (ends_line || options.full_stop) stream.write(ends_line ? "\n" : " ");
  return true;
}

template <bool Quoted, bool Line = false>
bool write(Call call, Cell name, Cell term) {
  Stream& stream = need_output(call, name);
  if (!Quoted && term.is(types::atom | types::string)) {
    call.spend(call.symbols().length(term));
    stream.write(call.text(term));
  } else {
    write_term(call.heap(), call.program().syntax, stream, term,
               {.quoted = Quoted, .number_vars = true});
  }
  if (Line) stream.write("\n");
  return true;
}

bool write_canonical(Call call, Cell name, Cell term) {
  Stream& stream = need_output(call, name);
  Charge for_names(call.account(), 0);
  std::vector<VariableName> names;
  if (!call.is_iso()) names = letter_names(call.heap(), term);
  for_names.add(std::span(names).size_bytes());
  write_term(call.heap(), call.program().syntax, stream, term,
             {.quoted = true, .ignore_ops = true, .dotted_lists = call.is_iso(), .names = names});
  return true;
}

constexpr std::array table = {
    builtin<read>("read"),
    builtin<read_with>("read_term"),
    builtin<on_current<read>>("read"),
    builtin<on_current<read_with>>("read_term"),
    builtin<read_clause_text>("read_clause_text"),
    builtin<parse>("atom_to_term"),
    builtin<write<false>>("write"),
    builtin<write<true>>("writeq"),
    builtin<write<false, true>>("writeln"),
    builtin<write_canonical>("write_canonical"),
    builtin<write_with>("write_term"),
    builtin<on_current<write<false>>>("write"),
    builtin<on_current<write<true>>>("writeq"),
    builtin<on_current<write<false, true>>>("writeln"),
    builtin<on_current<write_canonical>>("write_canonical"),
    builtin<on_current<write_with>>("write_term"),
};

}  // namespace

Builtins term_io_builtins() { return table; }

}  // namespace mgu::core
