#include "interp/load/messages.hpp"

#include <algorithm>
#include <numeric>

#include "interp/load/library.hpp"
#include "runtime/term/utf8.hpp"

namespace mgu::core {
namespace {

constexpr std::size_t longest_term_text = 400;

/// Stops a term that is wide or shared from taking long to write.
class ShortSink : public TextSink {
 public:
  struct Full {};

  void write(std::string_view more) override {
    text += utf8::prefix(more, longest_term_text);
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
    std::string text(utf8::prefix(engine_.symbols.text(cell), longest_term_text));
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

}  // namespace

std::string describe_exception(Machine& machine, Cell ball) {
  const Account::Overdraft overdraft(machine.account);
  return Describer(machine).exception(deref(ball));
}

std::string describe_unknown(Machine& machine, Cell functor) {
  return Describer(machine).unknown(functor);
}

}  // namespace mgu::core
