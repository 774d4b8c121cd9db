#include "interp/syntax/syntax.hpp"

#include "runtime/term/fault.hpp"
#include "runtime/term/utf8.hpp"

namespace mgu::core {
namespace {

struct Row {
  int priority;
  Operator::Type type;
  std::string_view names;
  bool is_weak = false;
};

constexpr auto common_operators = std::to_array<Row>({
    {1200, Operator::xfx, ":- -->"},
    {1200, Operator::fx, ":- ?-"},
    {1105, Operator::xfy, "|"},
    {1100, Operator::xfy, ";"},
    {1050, Operator::xfy, "-> *->"},
    {1000, Operator::xfy, ","},
    {900, Operator::fy, "\\+"},
    {700, Operator::xfx, R"(= \= == \== @< @> @=< @>= =.. is =:= =\= < > =< >= =@= \=@=)"},
    {600, Operator::xfy, ":"},
    {500, Operator::yfx, "+ - /\\ \\/"},
    {400, Operator::yfx, "* / // rem mod div << >>"},
    {200, Operator::xfx, "**"},
    {200, Operator::xfy, "^"},
    {200, Operator::fy, "- + \\"},
});

constexpr auto lenient_operators = std::to_array<Row>({
    {1150, Operator::fx,
     "dynamic discontiguous initialization meta_predicate module_transparent multifile public "
     "table"},
    {800, Operator::xfx, ":="},
    {700, Operator::xfx, "as"},
    {400, Operator::yfx, "xor"},
    {1200, Operator::xfx, "=>", true},
    {1150, Operator::fx, "thread_initialization thread_local volatile", true},
    {700, Operator::xfx, ">:< :<", true},
    {400, Operator::yfx, "rdiv", true},
    {1, Operator::fx, "$", true},
});

}  // namespace

Cell make_text(Heap& heap, std::string_view text, TextForm form, Cell tail) {
  heap.spend(text.size() / 4);
  if (form == TextForm::atom) return heap.symbols.atom(text);
  if (form == TextForm::string) return heap.symbols.string(text);
  const std::size_t length = utf8::length(text);
  if (length == 0) return tail;
  Cell* cells = heap.allocate(2 * length);
  Cell* next = cells;
  const auto add = [&](char32_t code) __attribute__((always_inline)) {
    next[0] = form == TextForm::codes ? Cell::small(code) : heap.symbols.character(code);
    next[1] = Cell::list(next + 2);
    next += 2;
  };
  if (length == text.size()) {
    for (const char byte : text) add(static_cast<unsigned char>(byte));
  } else {
    for (std::size_t at = 0; at < text.size();) add(utf8::decode(text, at));
  }
  cells[2 * length - 1] = heap.embed(tail);
  return Cell::list(cells);
}

[[gnu::cold]] Syntax::Syntax(Symbols& symbols, Account& account, const Syntax* original)
    : symbols_(&symbols), operators_(account) {
  if (original != nullptr) {
    // Assigning a copy keeps the account that the table is charged to.
    *this = *original;
    symbols_ = &symbols;
    return;
  }
  for (const Row& row : common_operators) declare(row.names, row.priority, row.type);
  for (const Row& row : lenient_operators) declare(row.names, row.priority, row.type, row.is_weak);
}

void Syntax::set_iso(bool strict) {
  if (std::exchange(iso_, strict) == strict) return;
  converts_characters = strict;
  double_quotes = strict ? TextForm::codes : TextForm::string;
  for (const Row& row : lenient_operators)
    declare(row.names, strict ? 0 : row.priority, row.type, row.is_weak);
}

[[gnu::cold]] void Syntax::declare(std::string_view names, int priority, Operator::Type type,
                                   bool is_weak) {
  while (!names.empty()) {
    const std::string_view name = names.substr(0, names.find(' '));
    const Operator op = {static_cast<std::int16_t>(priority), type, is_weak};
    const Cell atom = symbols_->atom(name);
    const Operator old = roles(atom).all().at(static_cast<std::size_t>(op.fixity()));
    if (!is_weak || !old || old.is_weak) set_operator(atom, op);
    names.remove_prefix(std::min(names.size(), name.size() + 1));
  }
}

[[gnu::cold]] void Syntax::set_operator(Cell name, Operator op) {
  if (operators_.find(name) == nullptr) {
    operators_.make_room_for_one();
    names_.push_back(symbols_->pin(name));
  }
  revision_ = revision_ * 1000003 + name.index() * 8191U +
              static_cast<std::size_t>(op.priority * 8 + op.type);
  Roles& roles = operators_[name];
  switch (op.fixity()) {
    case Fixity::prefix: roles.prefix = op; break;
    case Fixity::infix: roles.infix = op; break;
    case Fixity::postfix:
      roles.postfix = op;
      if (op && roles.infix.is_weak) roles.infix = {.type = Operator::xfx};
      break;
  }
}

[[gnu::cold]] Operator checked_operator(const Symbols& symbols, const Syntax& syntax, Cell priority,
                                        Cell type, Cell name) {
  if (priority.is_ref() || type.is_ref() || name.is_ref()) throw instantiation_error();
  if (!priority.is(types::integer)) throw type_error(atoms::integer, priority);
  if (!type.is_atom()) throw type_error(atoms::atom, type);
  if (!name.is_atom()) throw type_error(atoms::atom, name);
  if (!priority.is_small() || priority.small_value() < 0 || priority.small_value() > 1200)
    throw domain_error(atoms::operator_priority, priority);
  const auto* found = std::ranges::find(Operator::type_names, symbols.text(type));
  if (found == Operator::type_names.end()) throw domain_error(atoms::operator_specifier, type);
  const Operator op = {static_cast<std::int16_t>(priority.small_value()),
                       static_cast<Operator::Type>(found - Operator::type_names.begin())};

  if (name == atoms::comma) throw permission_error(atoms::modify, atoms::operator_, name);
  const Roles roles = syntax.roles(name);
  const bool is_bad_bar =
      name == atoms::bar && (op.fixity() != Fixity::infix || (op && op.priority <= 1000));
  const bool clashes =
      op && ((op.fixity() == Fixity::infix && roles.postfix) ||
             (op.fixity() == Fixity::postfix && roles.infix && !roles.infix.is_weak));
  if (is_bad_bar || clashes || name == atoms::nil || name == atoms::curly)
    throw permission_error(atoms::create, atoms::operator_, name);
  return op;
}

}  // namespace mgu::core
