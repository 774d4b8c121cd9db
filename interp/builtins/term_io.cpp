// Term input and output (ISO 8.14.1, 8.14.2).
#include "interp/builtins/stream_arguments.hpp"
#include "interp/load/places.hpp"
#include "interp/syntax/reader.hpp"
#include "runtime/term/walk.hpp"

namespace mgu::core {
namespace {

Cell names_of(Machine& m, const Reader& reader, bool only_singletons) {
  std::vector<Cell> pairs;
  for (const NamedVariable& named : reader.variables()) {
    if (!only_singletons || named.occurrences == 1)
      pairs.push_back(m.make(atoms::equals, {named.name, named.variable}));
  }
  return m.make_list(pairs);
}

bool read_with(Machine& m, Cell name, Cell result, Cell option_list) {
  if (name) need_bound(name);
  const std::vector<Cell> options = need_bound_elements(m, option_list);
  for (const Cell option : options) {
    const std::string_view kind = option_name(m, option);
    const bool is_ignored =
        !m.world.iso && (kind == "syntax_errors" || kind == "module" || kind == "term_position");
    if (kind != "variables" && kind != "variable_names" && kind != "singletons" && !is_ignored)
      throw domain_error(atoms::read_option, option);
  }
  Stream& stream = need_input(m, name);
  need_not_past_end(m, stream, name);
  stream.begin_reading();
  Reader reader(m, interpreter(m).syntax, stream);
  Cell term = Cell::none();
  try {
    term = reader.read_clause();
  } catch (const SyntaxError& error) {
    const Fault fault = syntax_fault(m, error, stream.text, stream.position);
    stream.consume(reader.position());
    throw Fault(fault);
  }
  stream.consume(reader.position());
  if (!term) {
    stream.get();
    term = atoms::end_of_file;
  }

  std::vector<Cell> wanted = {result};
  std::vector<Cell> found = {term};
  for (const Cell option : options) {
    const std::string_view kind = option_name(m, option);
    wanted.push_back(arg_of(option, 0));
    found.push_back(kind == "variables" ? m.make_list(term_variables(m, term)) : wanted.back());
    if (kind == "variable_names" || kind == "singletons")
      found.back() = names_of(m, reader, kind == "singletons");
  }
  return std::ranges::equal(wanted, found, [&m](Cell a, Cell b) { return m.unify(a, b); });
}

bool read(Machine& m, Cell name, Cell result) { return read_with(m, name, result, atoms::nil); }

/// The text of the next clause, good or bad, and of the rest of its line if that is blank.
bool read_clause_text(Machine& m, Cell name, Cell result) {
  Stream& stream = need_input(m, name);
  stream.begin_reading();
  Reader reader(m, interpreter(m).syntax, stream);
  try {
    if (!reader.read_clause()) {
      stream.consume(reader.position());
      stream.get();
      return false;
    }
  } catch (const SyntaxError&) {  // NOLINT(bugprone-empty-catch): the text's reader will meet it
  }
  const Cell text = m.symbols.string(utf8::repaired(
      stream.text.substr(reader.clause_start(), reader.position() - reader.clause_start())));
  const std::size_t after = stream.text.find_first_not_of(" \t\r", reader.position());
  stream.consume(after < stream.text.size() && stream.text[after] == '\n' ? after + 1
                                                                          : reader.position());
  return m.unify(result, text);
}

bool parse(Machine& m, Cell text, Cell result, Cell bindings) {
  const TextArgument characters =
      text == atoms::nil ? need_atomic_text(m, text) : need_text(m, text);
  TextSource source(characters.view());
  Reader reader(m, interpreter(m).syntax, source);
  try {
    const bool is_blank = source.text.find_first_not_of(" \t\r\n") == std::string_view::npos;
    const Cell term = is_blank ? atoms::end_of_file : reader.read_whole();
    const Cell names = names_of(m, reader, false);
    return m.unify(result, term) && m.unify(bindings, names);
  } catch (const SyntaxError& error) {
    throw syntax_fault(m, error, source.text);
  }
}

std::vector<VariableName> need_names(Cell option) {
  std::vector<VariableName> names;
  Cell list = arg_of(option, 0);
  const auto [length, tail] = skip_list(list);
  bool is_complete = !tail.is_ref();
  if (is_complete && tail != atoms::nil) throw domain_error(atoms::write_option, option);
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

bool write_with(Machine& m, Cell name, Cell term, Cell option_list) {
  if (name) need_bound(name);
  WriteOptions options;
  std::vector<VariableName> names;
  bool is_portrayed = false;
  const Cell domain = atoms::write_option;
  const auto need_count = [&](Cell option, std::int64_t most) {
    need_bound(arg_of(option, 0));
    if (!arg_of(option, 0).is_small() || arg_of(option, 0).small_value() < 0 ||
        arg_of(option, 0).small_value() > most)
      throw domain_error(domain, option);
    return need_natural(m, arg_of(option, 0));
  };
  for (const Cell option : need_bound_elements(m, option_list)) {
    const std::string_view kind = option_name(m, option);
    if (kind == "quoted") {
      options.quoted = need_switch(m, option, domain);
    } else if (kind == "ignore_ops") {
      options.ignore_ops = need_switch(m, option, domain);
    } else if (kind == "numbervars") {
      options.number_vars = need_switch(m, option, domain);
    } else if (kind == "variable_names") {
      names = need_names(option);
    } else if (kind == "max_depth") {
      options.max_depth = need_count(option, INT32_MAX);
    } else if (kind == "priority") {
      options.priority = static_cast<int>(need_count(option, 1200));
    } else if (kind == "spacing") {
      options.spaced = need_choice(m, option, domain, {"standard", "next_argument"}) == 1;
    } else if (kind == "dotlists") {
      options.dotted_lists = need_switch(m, option, domain);
    } else if (kind == "portray" && !m.world.iso) {
      is_portrayed = need_switch(m, option, domain);
    } else if (m.world.iso || (kind != "cycles" && kind != "attributes")) {
      throw domain_error(domain, option);
    }
  }
  Stream& stream = need_output(m, name);
  if (is_portrayed)
    return m.enter_system(m.symbols.atom("$write_portrayed"),
                          {StreamTable::term_for(m, stream), term, option_list});
  options.names = names;
  options.dotted_lists = options.dotted_lists || (options.ignore_ops && m.world.iso);
  write_term(m, interpreter(m).syntax, stream, term, options);
  return true;
}

template <bool Quoted, bool Line = false>
bool write(Machine& m, Cell name, Cell term) {
  Stream& stream = need_output(m, name);
  if (!Quoted && term.is(types::atom | types::string)) {
    m.spend(m.symbols.length(term));
    stream.write(m.symbols.text(term));
  } else {
    write_term(m, interpreter(m).syntax, stream, term, {.quoted = Quoted, .number_vars = true});
  }
  if (Line) stream.write("\n");
  return true;
}

bool write_canonical(Machine& m, Cell name, Cell term) {
  Stream& stream = need_output(m, name);
  std::vector<VariableName> names;
  if (!m.world.iso) names = letter_names(m, term);
  write_term(m, interpreter(m).syntax, stream, term,
             {.quoted = true, .ignore_ops = true, .dotted_lists = m.world.iso, .names = names});
  return true;
}

/// Name=Variable, as listings name them.
bool name_variables(Machine& m, Cell term, Cell list) {
  std::vector<Cell> pairs;
  for (const auto& [variable, name] : letter_names(m, term))
    pairs.push_back(m.make(atoms::equals, {name, variable}));
  return m.unify(list, m.make_list(pairs));
}

constexpr std::array table = {
    simple<read>("read"),
    simple<read_with>("read_term"),
    simple<on_current<read, Cell>>("read"),
    simple<on_current<read_with, Cell, Cell>>("read_term"),
    simple<read_clause_text>("read_clause_text"),
    simple<parse>("atom_to_term"),
    simple<write<false>>("write"),
    simple<write<true>>("writeq"),
    simple<write<false, true>>("writeln"),
    simple<write_canonical>("write_canonical"),
    control<write_with>("write_term"),
    simple<on_current<write<false>, Cell>>("write"),
    simple<on_current<write<true>, Cell>>("writeq"),
    simple<on_current<write<false, true>, Cell>>("writeln"),
    simple<on_current<write_canonical, Cell>>("write_canonical"),
    control<on_current<write_with, Cell, Cell>>("write_term"),
    simple<name_variables>("$name_variables"),
};

}  // namespace

Builtins term_io_builtins() { return table; }

}  // namespace mgu::core
