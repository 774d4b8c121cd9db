#include "interp/load/messages.hpp"

#include <algorithm>
#include <numeric>
#include <ostream>

#include "interp/load/library.hpp"
#include "interp/syntax/characters.hpp"
#include "runtime/term/utf8.hpp"

namespace mgu::core {
namespace {

constexpr std::size_t longest_term_text = 400;
constexpr std::size_t excerpt_reach = 100;  // bytes on each side of the caret

/// Cuts a text at a character.
std::string_view prefix_of(std::string_view text, std::size_t size) {
  while (size < text.size() && size > 0 && utf8::is_continuation(text[size])) --size;
  return text.substr(0, size);
}

std::string_view between(std::string_view text, std::size_t a, std::size_t b) {
  return text.substr(0, std::max(a, b)).substr(std::min(a, b));
}

/// Stops a term that is wide or shared from taking long to write.
class ShortSink : public TextSink {
 public:
  struct Full {};

  void write(std::string_view more) override {
    text += prefix_of(more, longest_term_text);
    if (more.size() > longest_term_text) throw Full();
  }

  std::string text;
};

/// Edits, counting a swap of neighbours as one.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> before(b.size() + 1);
  std::vector<std::size_t> above(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    before.swap(above);
    above.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] =
          std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        row[j] = std::min(row[j], before[j - 2] + 1);
    }
  }
  return row[b.size()];
}

class Describer {
 public:
  explicit Describer(Machine& machine) : machine_(machine), engine_(interpreter(machine)) {}

  std::string term(Cell cell) const {
    ShortSink sink;
    try {
      write_term(machine_, engine_.syntax, sink, cell,
                 {.quoted = true, .number_vars = true, .priority = 999, .max_depth = 12});
    } catch (const ShortSink::Full&) {
      sink.text += "...";
    }
    return sink.text;
  }

  std::string exception(Cell ball) const {
    if (ball == atoms::time_limit_exceeded) return "time limit exceeded";
    if (ball == engine_.symbols.atom("$aborted")) return "aborted";
    if (!has_functor(ball, atoms::error, 2)) return "uncaught exception: " + term(ball);
    const Cell formal = arg_of(ball, 0);
    const Cell context = arg_of(ball, 1);
    std::string text = sentence(formal);
    if (has_functor(context, atoms::context, 2)) {
      if (!arg_of(context, 0).is_ref()) text = indicator(arg_of(context, 0)) + ": " + text;
      if (!arg_of(context, 1).is_ref()) text += " (" + words(arg_of(context, 1)) + ')';
    } else if (has_functor(context, engine_.symbols.atom("position"), 2)) {
      text += " (line " + term(arg_of(context, 0)) + ", column " + term(arg_of(context, 1)) + ')';
    }
    return text;
  }

  std::string unknown(Cell functor) const {
    const std::string_view name = engine_.symbols.text(functor);
    std::string text = "unknown procedure " + indicator(machine_.make_indicator(functor));
    // The program's own predicates come first, so they win a tie.
    std::size_t best_cost = name.size() < 5 ? 4 : 6;
    Cell best = Cell::none();
    const auto consider = [&](std::string_view other, std::size_t arity) {
      if (name.size() > 64 || other.size() > name.size() + 2 || other.starts_with('$') ||
          (other == name && arity == functor.arity()))
        return;
      const std::size_t edits = edit_distance(name, other);
      const std::size_t cost = 2 * edits + (arity == functor.arity() ? 0 : 1 + 2 * edits);
      if (cost >= best_cost || (edits > 1 ? 3 : 2) * edits > name.size()) return;
      best_cost = cost;
      best = Cell::functor(engine_.symbols.atom(other), arity);
    };
    for (const auto& predicate : engine_.database.predicates()) {
      if (predicate->functor == functor && predicate->is_defined &&
          !predicate->module->is_library) {
        return text + "; did you mean " + term(predicate->module->name) + ':' +
               indicator(machine_.make_indicator(functor)) + '?';
      }
      if (!predicate->module->is_library &&
          (predicate->is_defined || predicate->imported != nullptr)) {
        consider(engine_.symbols.text(predicate->functor), predicate->arity());
      }
    }
    for (const LibraryExport& entry : library_exports()) consider(entry.name, entry.arity);
    for (const Builtin* builtin : engine_.builtins.all()) consider(builtin->name, builtin->arity);
    return best ? text + "; did you mean " + indicator(machine_.make_indicator(best)) + '?' : text;
  }

 private:
  std::string indicator(Cell cell) const {
    if (!has_functor(cell, atoms::slash, 2) || !arg_of(cell, 0).is_atom()) return term(cell);
    const std::string name = term(arg_of(cell, 0));
    return (name.ends_with('/') ? '(' + name + ')' : name) + '/' + term(arg_of(cell, 1));
  }

  std::string words(Cell cell) const {
    if (!cell.is(types::atom | types::string)) return term(cell);
    std::string text(prefix_of(engine_.symbols.text(cell), longest_term_text));
    if (text.find(' ') == std::string::npos) std::ranges::replace(text, '_', ' ');
    return text;
  }

  std::string sentence(Cell formal) const {
    const auto is = [formal](Cell name, std::size_t arity) {
      return has_functor(formal, name, arity);
    };
    const auto arg = [formal](std::size_t n) { return arg_of(formal, n); };
    if (formal == atoms::instantiation_error) return "an argument is not sufficiently instantiated";
    if (is(atoms::type_error, 2) && arg(0) == atoms::evaluable)
      return "type error: " + indicator(arg(1)) + " is not an arithmetic function";
    if (is(atoms::type_error, 2))
      return "type error: expected " + words(arg(0)) + ", found " + term(arg(1));
    if (is(atoms::domain_error, 2))
      return "domain error: expected " + words(arg(0)) + ", found " + term(arg(1));
    if (is(atoms::uninstantiation_error, 1))
      return "expected an unbound variable, found " + term(arg(0));
    if (is(atoms::existence_error, 2)) return missing(arg(0), arg(1));
    if (is(engine_.symbols.atom("assertion_failed"), 1)) return "assertion failed: " + term(arg(0));
    if (is(atoms::permission_error, 3) && words(arg(1)).starts_with("the "))
      return "cannot " + words(arg(0)) + ' ' + words(arg(1)) + ' ' + term(arg(2));
    if (is(atoms::permission_error, 3))
      return "no permission to " + words(arg(0)) + ' ' + words(arg(1)) + ' ' + indicator(arg(2));
    if (is(atoms::evaluation_error, 1))
      return arg(0) == atoms::zero_divisor ? "division by zero"
                                           : "arithmetic error: " + words(arg(0));
    if (is(atoms::representation_error, 1)) return "cannot represent: " + words(arg(0));
    if (is(atoms::resource_error, 1))
      return "resource error: the limit on " + words(arg(0)) + " is reached";
    if (is(atoms::syntax_error, 1)) return "syntax error: " + words(arg(0));
    if (is(atoms::io_error, 2)) return "cannot " + words(arg(0)) + ' ' + term(arg(1));
    if (is(atoms::occurs_check, 2))
      return "occurs check: " + term(arg(0)) + " cannot be unified with " + term(arg(1));
    return is(atoms::format, 1) ? words(arg(0)) : term(formal);
  }

  std::string missing(Cell kind, Cell what) const {
    if (kind == atoms::procedure && has_functor(what, atoms::slash, 2) &&
        arg_of(what, 0).is_atom() && arg_of(what, 1).is_small()) {
      const auto arity = static_cast<std::size_t>(arg_of(what, 1).small_value());
      if (arity <= max_procedure_arity) return unknown(Cell::functor(arg_of(what, 0), arity));
    }
    if (has_functor(what, engine_.symbols.atom("library"), 1))
      return term(what) + " is not part of mgu";
    return (kind == atoms::source_sink ? "file" : words(kind)) + ' ' + term(what) +
           " does not exist";
  }

  Machine& machine_;
  Interpreter& engine_;
};

/// A terminal would act on control characters.
std::string printable(std::string_view text) {
  std::string safe;
  for (std::size_t at = 0; at < text.size();) {
    const char32_t code = utf8::decode(text, at);
    const bool is_unsafe = code == utf8::invalid || (is_control_code(code) && code != '\t');
    utf8::append(safe, is_unsafe ? U'\ufffd' : code);
  }
  return safe;
}

}  // namespace

std::string describe_exception(Machine& machine, Cell ball) {
  const Account::Overdraft overdraft(machine.account);
  return Describer(machine).exception(deref(ball));
}

std::string describe_unknown(Machine& machine, Cell functor) {
  return Describer(machine).unknown(functor);
}

std::size_t LineMap::line_at(std::size_t offset) {
  const auto breaks =
      static_cast<std::size_t>(std::ranges::count(between(text_, offset, offset_), '\n'));
  line_ = offset > offset_ ? line_ + breaks : line_ - breaks;
  offset_ = offset;
  return line_;
}

void LineMap::locate(std::size_t offset, Diagnostic& diagnostic) {
  diagnostic.line = line_at(offset);
  if (between(text_, offset, located_).find('\n') != std::string_view::npos) {
    located_ = line_start_ = text_.substr(0, offset).rfind('\n') + 1;
    column_ = 1;
  }
  const std::size_t moved = utf8::length(between(text_, offset, located_));
  diagnostic.column = column_ = offset > located_ ? column_ + moved : column_ - moved;
  located_ = offset;
  const std::size_t from =
      prefix_of(text_, std::max(line_start_, offset - std::min(offset, excerpt_reach))).size();
  const std::string_view reach = prefix_of(text_, offset + excerpt_reach);
  diagnostic.excerpt = reach.substr(from, reach.find('\n', from) - from);
  diagnostic.caret = utf8::length(text_.substr(from, offset - from));
}

Fault syntax_fault(Heap& heap, const SyntaxError& error, std::string_view text, Position start) {
  start.advance(text.substr(0, error.at));
  const Cell position = heap.make(heap.symbols.atom("position"),
                                  {Cell::small(start.line), Cell::small(start.column + 1)});
  return {
      .name = atoms::syntax_error, .args = {heap.symbols.atom(error.message)}, .context = position};
}

}  // namespace mgu::core

namespace mgu {

std::string Diagnostic::text(bool coloured) const {
  const auto paint = [coloured](std::string_view colour, const std::string& plain) {
    return coloured ? "\x1b[" + std::string(colour) + 'm' + plain + "\x1b[0m" : plain;
  };
  std::string place = core::printable(source);
  if (line != 0 && !source.empty()) place += ':' + std::to_string(line);
  if (column != 0 && !source.empty()) place += ':' + std::to_string(column);
  std::string result = place.empty() ? "" : paint("1", place + ':') + ' ';
  result += severity == Severity::error ? paint("1;31", "error:") : paint("1;35", "warning:");
  result += ' ' + core::printable(message);
  if (excerpt.empty()) return result;

  std::string number = std::to_string(line);
  number.insert(0, 5 - std::min<std::size_t>(number.size(), 5), ' ');
  const std::string shown = core::printable(excerpt);
  result += '\n' + number + " | " + shown + '\n' + std::string(number.size(), ' ') + " | ";
  for (std::size_t at = 0, n = 0; n < caret && at < shown.size(); ++n)
    result += core::utf8::decode(shown, at) == '\t' ? '\t' : ' ';
  return result + paint("1;32", "^");
}

std::ostream& operator<<(std::ostream& out, const Diagnostic& diagnostic) {
  return out << diagnostic.text();
}

}  // namespace mgu
