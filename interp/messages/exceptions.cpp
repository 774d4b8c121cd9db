// The sentences for exceptions.
#include <algorithm>

#include "interp/messages/encoding_messages.hpp"
#include "interp/messages/host_messages.hpp"
#include "interp/messages/messages.hpp"
#include "interp/messages/suggestions.hpp"
#include "interp/messages/syntax_messages.hpp"
#include "interp/syntax/writer.hpp"
#include "runtime/platform/joined.hpp"
#include "runtime/term/utf8.hpp"

namespace mgu::core {
namespace {

constexpr std::size_t longest_term_text = 400;
constexpr std::size_t longest_file_name = 4096;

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
    if (ball == atoms::time_limit_exceeded) return say("time limit exceeded");
    if (is_named(ball, "$aborted")) return say("aborted");
    if (!has_functor(ball, atoms::error, 2)) return say("uncaught exception: ~t", ball);
    const Cell formal = arg_of(ball, 0);
    const Cell context = arg_of(ball, 1);
    if (auto text = encoding_sentence(program_.symbols, context)) return std::move(*text);
    const auto arg = [context](std::size_t n) { return arg_of(context, n); };
    std::string text = sentence(formal);
    if (has_functor(context, atoms::context, 2)) {
      if (is_worth_naming(arg(0))) text.insert(0, say("~i: ", arg(0)));
      // The system's words for a missing file would only repeat the sentence.
      if (!arg(1).is_ref() && !is_named(arg(1), "No such file or directory"))
        text += say(" (~w)", arg(1));
    } else if (is_named(context, "position", 2)) {
      text += say(" (line ~t, column ~t)", arg(0), arg(1));
    } else if (is_named(context, "file", 4)) {
      text.insert(0, say("~f:~t:~t: ", arg(0), arg(1), arg(2)));
    } else if (has_functor(context, atoms::stream, 4)) {
      text += say(" (line ~t, column ~t)", arg(1), arg(2));
    }
    return text;
  }

 private:
  /// Fills in a pattern. Each `~` takes the next cell, and the letter after it says how to show
  /// that: as a term, an indicator, words or a file's name.
  std::string say(const char* pattern, Cell first = Cell::none(), Cell second = Cell::none(),
                  Cell third = Cell::none()) const {
    std::string text;
    for (; *pattern != '\0'; ++pattern) {
      if (*pattern != '~') {
        text += *pattern;
        continue;
      }
      const Cell cell = std::exchange(first, std::exchange(second, third));
      const char form = *++pattern;
      if (form == 'f' && cell.is_atom()) {
        text += utf8::prefix(program_.symbols.text(cell), longest_file_name);
      } else {
        text += form == 'i' ? indicator(cell) : form == 'w' ? words(cell) : term(cell);
      }
    }
    return text;
  }

  /// A predicate with a `$` works for some library predicate, and its name would help no one.
  bool is_worth_naming(Cell culprit) const {
    if (!has_functor(culprit, atoms::slash, 2)) return !culprit.is_ref();
    const Cell name = arg_of(culprit, 0);
    return !name.is_atom() || !program_.symbols.text(name).starts_with('$');
  }

  std::string indicator(Cell cell) const {
    if (!has_functor(cell, atoms::slash, 2) || !arg_of(cell, 0).is_atom()) return term(cell);
    const bool needs_brackets = term(arg_of(cell, 0)).ends_with('/');
    return say(needs_brackets ? "(~t)/~t" : "~t/~t", arg_of(cell, 0), arg_of(cell, 1));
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
    const auto arg = [formal](std::size_t n) {
      return n < args_of(formal).size() ? arg_of(formal, n) : atoms::nil;
    };
    const Cell first = arg(0);
    const Cell second = arg(1);
    const Cell third = arg(2);
    if (formal == atoms::instantiation_error)
      return say("an argument is not sufficiently instantiated");
    if (is(atoms::type_error, 2)) return wrong_type(first, second);
    if (is(atoms::existence_error, 2)) return missing(first, second);
    if (is(atoms::syntax_error, 1)) return bad_syntax(first);
    if (is_named(formal, "determinism_error", 4))
      return say(third == atoms::fail ? "~i should succeed just once, but failed"
                                      : "~i should succeed just once, but left a choice point",
                 first);
    const bool is_about_loading = is_named(first, "load") || is_named(first, "include");
    const char* pattern = nullptr;
    if (is(atoms::domain_error, 2)) pattern = "domain error: expected ~w, found ~t";
    if (is(atoms::uninstantiation_error, 1)) pattern = "expected an unbound variable, found ~t";
    if (is_named(formal, "assertion_failed", 1)) pattern = "assertion failed: ~t";
    if (is(atoms::permission_error, 3))
      pattern = is_about_loading ? "cannot ~w the ~w ~t" : "no permission to ~w ~w ~i";
    if (is(atoms::evaluation_error, 1))
      pattern = first == atoms::zero_divisor ? "division by zero" : "arithmetic error: ~w";
    if (is(atoms::representation_error, 1)) pattern = "cannot represent: ~w";
    if (is(atoms::resource_error, 1)) pattern = "resource error: the limit on ~w is reached";
    if (is(atoms::io_error, 2)) pattern = "cannot ~w ~t";
    if (is(atoms::occurs_check, 2)) pattern = "occurs check: ~t cannot be unified with ~t";
    if (is(atoms::format, 1)) pattern = "~w";
    return pattern != nullptr ? say(pattern, first, second, third) : term(formal);
  }

  bool is_named(Cell cell, const char* name, std::size_t arity = 0) const {
    return cell.is(types::callable) && args_of(cell).size() == arity &&
           program_.symbols.text(functor_of(cell)) == name;
  }

  std::string wrong_type(Cell type, Cell culprit) const {
    if (type == atoms::evaluable) return not_evaluable(culprit);
    if (is_named(type, "equation"))
      return say("type error: expected equation, found ~t (write it as A = B)", culprit);
    if (is_named(type, "handle") && culprit.is(Box::handle))
      return say(host_messages::other_handle);
    return say("type error: expected ~w, found ~t", type, culprit);
  }

  std::string not_evaluable(Cell culprit) const {
    std::string text = say("type error: ~i is not an arithmetic function", culprit);
    if (!has_functor(culprit, atoms::slash, 2) || !arg_of(culprit, 0).is_atom()) return text;
    const Cell name = arg_of(culprit, 0);
    if (name == atoms::dot || name == atoms::nil) {
      text += "; a list is not a number: build one with `=`, or see sum_list/2 and length/2";
    } else {
      text += why_left_out(program_, program_.symbols.text(name));
    }
    return text;
  }

  std::string bad_syntax(Cell problem) const {
    if (is_named(problem, "json", 1) || is_named(problem, "csv", 1))
      return say("syntax error in ~t: ~w", functor_of(problem).name(), arg_of(problem, 0));
    const std::string text = syntax_sentence(program_.symbols, problem).value_or(words(problem));
    return joined({"syntax error: ", utf8::prefix(text, longest_term_text)});
  }

  static std::string in_missing_part(std::string_view subject, std::string_view part) {
    return joined({subject, " is in the part `", part, "`, which this engine does not use"});
  }

  /// What follows the sentence that a procedure is unknown.
  std::string hint_for(Cell functor) const {
    if (functor == Cell::functor(atoms::single_sided, 2)) return say("; to compare, write `>=`");
    std::string left_out = why_left_out(program_, program_.symbols.text(functor));
    if (!left_out.empty()) return left_out;
    const Suggestion near = suggest_predicate(program_, functor);
    const Indicator wanted = program_.indicator_of(functor);
    // The index knows a built-in by its name alone, so a wrong arity must not pass for a missing
    // part.
    const bool has_name = near.functor && near.functor.name() == functor.name();
    if (const std::string_view part = part_with(wanted);
        !part.empty() && !has_name && !program_.parts.defines(wanted))
      return in_missing_part("; it", part);
    if (const std::string_view entry = program_.parts.entry_of(program_.parts.find_file(wanted));
        !entry.empty() && !has_name)
      return joined({"; library(", entry, ") has one, after use_module/1"});
    if (!near.functor) return {};
    const Cell meant = heap_.make_indicator(near.functor);
    return near.module ? say("; did you mean ~t:~i?", near.module, meant)
                       : say("; did you mean ~i?", meant);
  }

  std::string missing(Cell kind, Cell what) const {
    if (is_named(kind, "matching_rule")) return say("no `=>` rule matches ~t", what);
    if (kind == atoms::procedure && has_functor(what, atoms::slash, 2) &&
        arg_of(what, 0).is_atom() && arg_of(what, 1).is_small()) {
      const auto arity = static_cast<std::size_t>(arg_of(what, 1).small_value());
      if (arity <= max_procedure_arity)
        return joined(
            {say("unknown procedure ~i", what), hint_for(Cell::functor(arg_of(what, 0), arity))});
    }
    if (is_named(what, "library", 1)) {
      const std::string library = term(what);
      const std::string_view part = part_with_library(term(arg_of(what, 0)));
      if (!part.empty()) return in_missing_part(library, part);
      return joined({library, " is not part of mgu", why_left_out(program_, library)});
    }
    return kind == atoms::source_sink ? say("file ~t does not exist", what)
                                      : say("~w ~t does not exist", kind, what);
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
