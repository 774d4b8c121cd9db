// The sentences for exceptions.
#include <algorithm>

#include "interp/messages/encoding_messages.hpp"
#include "interp/messages/host_messages.hpp"
#include "interp/messages/messages.hpp"
#include "interp/messages/suggestions.hpp"
#include "interp/messages/syntax_messages.hpp"
#include "interp/syntax/writer.hpp"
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

class Describer {
 public:
  Describer(Program& program, Heap& heap) : program_(program), heap_(heap) {}

  std::string term(Cell cell) const {
    ShortSink sink;
    try {
      write_term(heap_, program_.syntax, sink, cell,
                 {.quoted = true,
                  .number_vars = true,
                  .abridges_numbers = true,
                  .priority = 999,
                  .max_depth = 12});
    } catch (const ShortSink::Full&) {
      sink.text += "...";
    }
    return sink.text;
  }

  std::string exception(Cell ball) const {
    if (ball == atoms::time_limit_exceeded) return "time limit exceeded";
    if (ball == program_.symbols.atom("$aborted")) return "aborted";
    if (!has_functor(ball, atoms::error, 2)) return "uncaught exception: " + term(ball);
    const Cell formal = arg_of(ball, 0);
    const Cell context = arg_of(ball, 1);
    if (auto text = encoding_sentence(program_.symbols, context)) return *text;
    std::string text = sentence(formal);
    if (has_functor(context, atoms::context, 2)) {
      if (is_worth_naming(arg_of(context, 0))) text = indicator(arg_of(context, 0)) + ": " + text;
      if (!arg_of(context, 1).is_ref()) text += " (" + words(arg_of(context, 1)) + ')';
    } else if (has_functor(context, program_.symbols.atom("position"), 2)) {
      text += " (line " + term(arg_of(context, 0)) + ", column " + term(arg_of(context, 1)) + ')';
    } else if (has_functor(context, program_.symbols.atom("file"), 4)) {
      const Cell file = arg_of(context, 0);
      text = (file.is_atom() ? std::string(utf8::prefix(program_.symbols.text(file), 4096))
                             : term(file)) +
             ':' + term(arg_of(context, 1)) + ':' + term(arg_of(context, 2)) + ": " + text;
    } else if (has_functor(context, atoms::stream, 4)) {
      text += " (line " + term(arg_of(context, 1)) + ", column " + term(arg_of(context, 2)) + ')';
    }
    return text;
  }

 private:
  /// A predicate with a `$` works for some library predicate, and its name would help no one.
  bool is_worth_naming(Cell culprit) const {
    if (!has_functor(culprit, atoms::slash, 2)) return !culprit.is_ref();
    const Cell name = arg_of(culprit, 0);
    return !name.is_atom() || !program_.symbols.text(name).starts_with('$');
  }

  std::string indicator(Cell cell) const {
    if (!has_functor(cell, atoms::slash, 2) || !arg_of(cell, 0).is_atom()) return term(cell);
    const std::string name = term(arg_of(cell, 0));
    return (name.ends_with('/') ? '(' + name + ')' : name) + '/' + term(arg_of(cell, 1));
  }

  std::string words(Cell cell) const {
    if (!cell.is(types::atom | types::string)) return term(cell);
    std::string text(utf8::prefix(program_.symbols.text(cell), longest_term_text));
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
      return "type error: " + indicator(arg(1)) + " is not an arithmetic function" +
             evaluable_hint(arg(1));
    if (is(atoms::existence_error, 2) && is_named(arg(0), "matching_rule"))
      return "no `=>` rule matches " + term(arg(1));
    if (is(program_.symbols.atom("determinism_error"), 4))
      return indicator(arg(0)) + " should succeed just once, but " +
             (arg(2) == atoms::fail ? "failed" : "left a choice point");
    if (is(atoms::type_error, 2) && is_named(arg(0), "equation"))
      return "type error: expected equation, found " + term(arg(1)) + " (write it as A = B)";
    if (is(atoms::type_error, 2) && is_named(arg(0), "handle") && arg(1).is(Box::handle))
      return host_messages::other_handle;
    if (is(atoms::type_error, 2))
      return "type error: expected " + words(arg(0)) + ", found " + term(arg(1));
    if (is(atoms::domain_error, 2))
      return "domain error: expected " + words(arg(0)) + ", found " + term(arg(1));
    if (is(atoms::uninstantiation_error, 1))
      return "expected an unbound variable, found " + term(arg(0));
    if (is(atoms::existence_error, 2)) return missing(arg(0), arg(1));
    if (is(program_.symbols.atom("assertion_failed"), 1))
      return "assertion failed: " + term(arg(0));
    if (is(atoms::permission_error, 3) && (is_named(arg(0), "load") || is_named(arg(0), "include")))
      return "cannot " + words(arg(0)) + " the " + words(arg(1)) + ' ' + term(arg(2));
    if (is(atoms::permission_error, 3))
      return "no permission to " + words(arg(0)) + ' ' + words(arg(1)) + ' ' + indicator(arg(2));
    if (is(atoms::evaluation_error, 1))
      return arg(0) == atoms::zero_divisor ? "division by zero"
                                           : "arithmetic error: " + words(arg(0));
    if (is(atoms::representation_error, 1)) return "cannot represent: " + words(arg(0));
    if (is(atoms::resource_error, 1))
      return "resource error: the limit on " + words(arg(0)) + " is reached";
    if (is(atoms::syntax_error, 1) && arg(0).is_structure() && args_of(arg(0)).size() == 1 &&
        (is_named(functor_of(arg(0)).name(), "json") || is_named(functor_of(arg(0)).name(), "csv")))
      return "syntax error in " + term(functor_of(arg(0)).name()) + ": " + words(arg_of(arg(0), 0));
    if (is(atoms::syntax_error, 1)) {
      const std::string text = syntax_sentence(program_.symbols, arg(0)).value_or(words(arg(0)));
      return "syntax error: " + std::string(utf8::prefix(text, longest_term_text));
    }
    if (is(atoms::io_error, 2)) return "cannot " + words(arg(0)) + ' ' + term(arg(1));
    if (is(atoms::occurs_check, 2))
      return "occurs check: " + term(arg(0)) + " cannot be unified with " + term(arg(1));
    return is(atoms::format, 1) ? words(arg(0)) : term(formal);
  }

  bool is_named(Cell cell, std::string_view name) const {
    return cell.is_atom() && program_.symbols.text(cell) == name;
  }

  std::string evaluable_hint(Cell culprit) const {
    if (!has_functor(culprit, atoms::slash, 2) || !arg_of(culprit, 0).is_atom()) return {};
    const Cell name = arg_of(culprit, 0);
    if (name == atoms::dot || name == atoms::nil)
      return "; a list is not a number: build one with `=`, or see sum_list/2 and length/2";
    return why_left_out(program_, program_.symbols.text(name));
  }

  static std::string in_missing_part(std::string_view part) {
    return "is in the part `" + std::string(part) + "`, which this engine does not use";
  }

  std::string unknown(Cell functor) const {
    std::string text = "unknown procedure " + indicator(heap_.make_indicator(functor));
    if (functor == Cell::functor(atoms::single_sided, 2)) return text + "; to compare, write `>=`";
    const std::string left_out = why_left_out(program_, program_.symbols.text(functor));
    if (!left_out.empty()) return text + left_out;
    const Suggestion near = suggest_predicate(program_, functor);
    const Indicator wanted = program_.indicator_of(functor);
    // The index knows a built-in by its name alone, so a wrong arity must not pass for a missing
    // part.
    const bool has_name = near.functor && near.functor.name() == functor.name();
    if (const std::string_view part = part_with(wanted);
        !part.empty() && !has_name && !program_.parts.defines(wanted))
      return text + "; it " + in_missing_part(part);
    if (const std::string_view entry = program_.parts.entry_of(program_.parts.find_file(wanted));
        !entry.empty() && !has_name)
      return text + "; library(" + std::string(entry) + ") has one, after use_module/1";
    if (!near.functor) return text;
    return text + "; did you mean " + (near.module ? term(near.module) + ':' : "") +
           indicator(heap_.make_indicator(near.functor)) + '?';
  }

  std::string missing(Cell kind, Cell what) const {
    if (kind == atoms::procedure && has_functor(what, atoms::slash, 2) &&
        arg_of(what, 0).is_atom() && arg_of(what, 1).is_small()) {
      const auto arity = static_cast<std::size_t>(arg_of(what, 1).small_value());
      if (arity <= max_procedure_arity) return unknown(Cell::functor(arg_of(what, 0), arity));
    }
    if (has_functor(what, program_.symbols.atom("library"), 1)) {
      const std::string_view part = part_with_library(term(arg_of(what, 0)));
      return term(what) + ' ' +
             (part.empty() ? "is not part of mgu" + why_left_out(program_, term(what))
                           : in_missing_part(part));
    }
    return (kind == atoms::source_sink ? "file" : words(kind)) + ' ' + term(what) +
           " does not exist";
  }

  Program& program_;
  Heap& heap_;
};

}  // namespace

std::string exception_sentence(Program& program, Heap& heap, Cell ball) {
  const Overdraft overdraft(heap.account, Purpose::raise_error);
  return Describer(program, heap).exception(deref(ball));
}

}  // namespace mgu::core
