// Flags (ISO 7.11, 8.17). Each is one row: its name, the atoms that it may be, and where it lives.
#include <algorithm>

#include "interp/builtins/arguments.hpp"
#include "interp/load/loader.hpp"
#include "mgu/version.hpp"

namespace mgu::core {
namespace {

struct Flag {
  std::string_view name;
  std::array<std::string_view, 4> values;
  std::size_t (*get)(Interpreter&) = [](Interpreter&) -> std::size_t { return 0; };
  void (*set)(Interpreter&, std::size_t) = nullptr;  // null if it cannot be changed
};

template <class Value>
constexpr std::size_t index(Value value) {
  return static_cast<std::size_t>(value);
}

constexpr std::array unknown_values = {atoms::error, atoms::fail, atoms::warning};

/// The source of the module that is loading, which has a flag `unknown` of its own; or null.
Source* module_source(Interpreter& engine) {
  const Load* load = engine.loading();
  if (load == nullptr || load->source().module == nullptr ||
      load->source().module->name == atoms::user)
    return nullptr;
  return &engine.program().sources.to_change(load->source().id);
}

constexpr auto flags = std::to_array<Flag>({
    {"bounded", {"false", "true"}},
    {"integer_rounding_function", {"toward_zero", "down"}},
    {"max_arity", {"unbounded"}},
    {"dialect", {"mgu"}},
    {"char_conversion",
     {"off", "on"},
     [](Interpreter& e) { return index(e.program().syntax.converts_characters); },
     [](Interpreter& e, std::size_t value) {
       e.program().syntax.converts_characters = value == 1;
     }},
    {"debug",
     {"off", "on"},
     [](Interpreter& e) { return index(e.program().flags.debug); },
     [](Interpreter& e, std::size_t value) { e.program().flags.debug = value == 1; }},
    {"unknown",
     {"error", "fail", "warning"},
     [](Interpreter& e) {
       const Source* own = module_source(e);
       const Cell value = own != nullptr && own->unknown ? own->unknown : e.program().flags.unknown;
       return index(std::ranges::find(unknown_values, value) - unknown_values.begin());
     },
     [](Interpreter& e, std::size_t value) {
       Source* own = module_source(e);
       (own != nullptr ? own->unknown : e.program().flags.unknown) = unknown_values.at(value);
     }},
    {"double_quotes",
     {"codes", "chars", "atom", "string"},
     [](Interpreter& e) { return index(e.program().syntax.double_quotes); },
     [](Interpreter& e, std::size_t value) {
       e.program().syntax.double_quotes = static_cast<TextForm>(value);
     }},
    {"iso",
     {"false", "true"},
     [](Interpreter& e) { return index(e.program().is_iso()); },
     [](Interpreter& e, std::size_t value) { e.program().set_iso(value == 1); }},
    {"occurs_check",
     {"false", "true", "error"},
     [](Interpreter& e) { return index(e.program().flags.machine.occurs_check); },
     [](Interpreter& e, std::size_t value) {
       e.set_occurs_check(static_cast<OccursCheck>(value));
     }},
    {"gc",
     {"true", "always", "false"},  // the collector cannot be turned off, so false is true
     [](Interpreter& e) { return index(e.program().flags.machine.collect_always); },
     [](Interpreter& e, std::size_t value) {
       e.program().flags.machine.collect_always = value == 1;
     }},
});

constexpr auto constants = std::to_array<std::pair<std::string_view, std::int64_t>>({
    {"max_integer", INT64_MAX},
    {"min_integer", INT64_MIN},
    {"max_procedure_arity", max_procedure_arity},
    {"version", version_number},
    {"max_tagged_integer", Cell::max_small},
    {"min_tagged_integer", Cell::min_small},
});

/// Flags that even strict ISO lets a program set. But for argv and keep_source, they are
/// SWI-Prolog's and do nothing.
constexpr auto tolerated = std::to_array<ShortName>({
    "argv",
    "answer_write_options",
    "autoload",
    "back_quotes",
    "character_escapes",
    "color_term",
    "debugger_write_options",
    "encoding",
    "generate_debug_info",
    "keep_source",
    "last_call_optimisation",
    "optimise",
    "prefer_rationals",
    "stack_limit",
    "toplevel_print_anon",
    "toplevel_print_options",
    "verbose",
    "verbose_load",
});

bool create_flag(Call call, Cell name, Cell value, Cell options) {
  for (const Cell option : need_list(call, options)) {
    if (option_name(call, option) == "keep" && arg_of(option, 0) == atoms::true_ &&
        call.program().flags.stored.find(name) != nullptr)
      return true;
  }
  call.program().flags.stored.set(need_atom(name), store_term(call.heap(), value));
  return true;
}

bool set_flag(Control call, Cell name, Cell value) {
  need_bound(value);
  if (!call.is_iso() && has_functor(name, atoms::colon, 2)) name = arg_of(name, 1);
  const std::string_view text = call.text(need_atom(name));
  const auto bad_value = [&] {
    return domain_error(atoms::flag_value, call.make(atoms::plus, {name, value}));
  };
  if (const auto* flag = std::ranges::find(flags, text, &Flag::name); flag != flags.end()) {
    if (!call.is_iso() && flag->values[0] == "off" &&
        (value == atoms::true_ || value == atoms::false_))
      value = call.atom(value == atoms::true_ ? "on" : "off");
    const auto* choice = value.is_atom() && value != atoms::empty
                             ? std::ranges::find(flag->values, call.text(value))
                             : flag->values.end();
    if (choice == flag->values.end() && !(name == atoms::max_arity && value.is(types::integer)))
      throw bad_value();
    if (flag->set == nullptr) throw permission_error(atoms::modify, atoms::flag, name);
    flag->set(call.engine(), index(choice - flag->values.begin()));
    call.request_poll();
    return true;
  }
  if (std::ranges::count(constants, text, &std::pair<std::string_view, std::int64_t>::first) > 0) {
    throw value.is(types::integer) ? permission_error(atoms::modify, atoms::flag, name)
                                   : bad_value();
  }
  if (text == "version_data") throw permission_error(atoms::modify, atoms::flag, name);
  if (text == "prefer_rationals" && value == atoms::true_)
    call.engine().warn({Notice::no_rationals});
  if (call.is_iso() && call.program().flags.stored.find(name) == nullptr &&
      std::count(tolerated.begin(), tolerated.end(), text) == 0)
    throw domain_error(atoms::prolog_flag, name);
  return create_flag(call, name, value, atoms::nil);
}

/// Name-Value for the flag that is named, or for all if that is no atom.
bool list_flags(Call call, Cell wanted, Cell list) {
  Cells pairs = call.cells();
  const auto is_wanted = [&](std::string_view name) {
    return !wanted.is_atom() || call.text(wanted) == name;
  };
  const auto add = [&](std::string_view name, Cell value) {
    pairs.push_back(call.make(atoms::minus, {call.atom(name), value}));
  };
  for (const Flag& flag : flags) {
    if (is_wanted(flag.name)) add(flag.name, call.atom(flag.values.at(flag.get(call.engine()))));
  }
  for (const auto& [name, value] : constants) {
    if (is_wanted(name)) add(name, make_integer(call.symbols(), value));
  }
  if (is_wanted("version_data")) {
    add("version_data",
        call.make(call.atom("mgu"),
                  {Cell::small(version_number / 10000), Cell::small(version_number / 100 % 100),
                   Cell::small(version_number % 100), atoms::nil}));
  }
  const NamedTerms& stored = call.program().flags.stored;
  for (const Cell name : stored.names()) {
    if (is_wanted(call.text(name)))
      add(call.text(name), load_term(call.heap(), *stored.find(name)));
  }
  return call.unify(list, call.make_list(pairs));
}

bool is_iso(Call call) { return call.is_iso(); }

constexpr std::array table = {
    builtin<set_flag>("set_prolog_flag"),
    builtin<create_flag>("create_prolog_flag"),
    builtin<list_flags>("$flags"),
    builtin<is_iso>("$iso"),
};

}  // namespace

Builtins flag_builtins() { return table; }

}  // namespace mgu::core
