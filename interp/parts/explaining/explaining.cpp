// The part `explaining`. Nearly all of it is Prolog, in lib/explaining/, so the machine pays
// nothing.
#include "interp/builtins/arguments.hpp"
#include "interp/load/definitions.hpp"
#include "interp/load/places.hpp"
#include "interp/parts/library/library.hpp"
#include "interp/parts/library/received_goal.hpp"
#include "mgu/parts.hpp"
#include "runtime/unify/mismatch.hpp"

namespace mgu::core {

PrologFiles explaining_files();  // the build writes it from lib/explaining/

namespace {

/// The path to where unification fails, and the two terms there. It leaves the bindings made so
/// far.
bool mismatch(Call call, Cell a, Cell b, Cell checks, Cell result) {
  const auto found = find_mismatch(call.store(), a, b,
                                   checks == atoms::true_ ? OccursCheck::on : OccursCheck::off);
  if (!found) return false;
  Cells path = call.cells();
  for (const std::size_t step : found->path) path.push_back(Cell::small(step));
  return call.unify(result,
                    call.make(call.atom("at"), {call.make_list(path), found->left, found->right}));
}

/// `args` has the pattern's arguments, then the head, the body, the origin and the rank.
bool offer_unbound(Machine& machine, Clause& clause, Cell* args) {
  const Call call(machine);
  {
    const Store::Trial trial(call.store());
    if (!unify_clause(call.store(), clause, args)) return false;
  }
  const Cell* results = args + clause.owner->arity();
  std::vector<Cell> fresh(clause.owner->arity());
  for (Cell& argument : fresh) argument = call.heap().new_var();
  const Cell head = call.make(clause.owner->functor.name(), fresh);
  const Cell body = unify_clause(call.store(), clause, fresh.data());
  const Cell source = atom_from_bytes(call, call.program().sources[clause.origin.source].name);
  const Cell origin = call.make(atoms::colon, {source, Cell::small(clause.origin.line)});
  return body && call.unify(results[0], head) && call.unify(results[1], body) &&
         call.unify(results[2], origin) && call.unify(results[3], Cell::small(clause.rank()));
}

/// Each clause whose head unifies with a pattern, found through the indexes. Unlike clause/2 it
/// binds neither side, so the clause comes as it was written. Ranks are in the order of the
/// clauses.
bool matching_clause(Control call, Cell pattern, Cell head, Cell body, Cell origin, Cell rank) {
  Predicate& predicate = predicate_of(call.engine(), call.heap(), pattern, call.module());
  return call.search_clauses<offer_unbound>(predicate, pattern, {head, body, origin, rank});
}

/// span(FirstLine, LastLine, Text, CutLines) for each clause in a source's text. It leaves out the
/// facts of one line that have no variables, which may be many and have nothing to tell.
bool clause_spans(Call call, Cell text, Cell list) {
  const TextArgument whole = need_atomic_text(call, text);
  TextSource source(whole.view());
  const std::size_t start =
      source.text.starts_with("#!") ? std::min(source.text.find('\n'), source.text.size()) : 0;
  Lexer lexer(call.heap(), call.program().syntax, source, start);
  LineMap lines(source.text);
  Cells spans = call.cells();
  Cells cuts = call.cells();
  constexpr std::size_t not_begun = std::string_view::npos;
  std::size_t begin = not_begun;
  bool has_variables = false;
  Token token;
  for (std::size_t count = 1;; call.tick(++count)) {
    try {
      lexer.next(token);
    } catch (const SyntaxError&) {
      continue;  // the loader has reported it
    }
    if (token.kind == Token::end_of_text) return call.unify(list, call.make_list(spans));
    if (begin == not_begun) begin = token.begin;
    has_variables = has_variables || token.kind == Token::variable;
    if (token.kind == Token::name && token.value == atoms::cut)
      cuts.push_back(Cell::small(lines.line_at(token.begin)));
    if (token.kind != Token::end) continue;
    const std::size_t first = lines.line_at(begin);
    const std::size_t last = lines.line_at(token.begin);
    if (has_variables || first != last || !cuts.empty()) {
      const Cell clause = call.symbols().string(source.text.substr(begin, token.finish - begin));
      spans.push_back(call.make(call.atom("span"), {Cell::small(first), Cell::small(last), clause,
                                                    call.make_list(cuts)}));
    }
    begin = not_begun;
    has_variables = false;
    cuts.clear();
  }
}

/// For each time that a name stands in a clause's text, the count of the lines before it.
bool name_lines(Call call, Cell text, Cell name, Cell list) {
  const TextArgument whole = need_atomic_text(call, text);
  TextSource source(whole.view());
  Lexer lexer(call.heap(), call.program().syntax, source, 0);
  LineMap lines(source.text);
  Cells found = call.cells();
  std::size_t count = 0;
  try {
    for (Token token; lexer.next(token), !token.ends_clause(); call.tick(++count)) {
      if (token.kind == Token::name && token.value == name)
        found.push_back(Cell::small(lines.line_at(token.begin) - 1));
    }
  } catch (const SyntaxError&) {
    return false;
  }
  return call.unify(list, call.make_list(found));
}

/// Whether the debugger is on, or a goal of the query may turn it on for those that follow.
bool may_be_traced(const Program& program, Cell query) {
  if (program.flags.debug) return true;
  for (Cell rest = deref(query); has_functor(rest, atoms::comma, 2); rest = arg_of(rest, 1)) {
    const Cell goal = arg_of(rest, 0);
    if (!goal.is_atom() && !goal.is_structure()) continue;
    const std::string_view name = program.symbols.text(functor_of(goal));
    if (name == "trace" || name == "gtrace" || name == "debug" || name == "spy") return true;
  }
  return false;
}

bool as_received(Control call, Cell goal, Cell received) {
  Predicate& named = predicate_of(call.engine(), call.heap(), goal, call.module());
  const Predicate* definition = call.engine().definition_of(named);
  return definition != nullptr &&
         call.unify(received, received_goal(call, goal, named, *definition));
}

constexpr std::array table = {
    builtin<as_received>("$as_received"),         builtin<name_lines>("$name_lines"),
    builtin<clause_spans>("$clause_spans"),       builtin<mismatch>("$mismatch"),
    builtin<matching_clause>("$matching_clause"),
};
constexpr std::array tables = {+[] { return Builtins(table); }};
constexpr Part explaining_part = {
    .builtins = tables, .files = explaining_files, .needs = library_part, .traces = may_be_traced};

}  // namespace
}  // namespace mgu::core

mgu::Part mgu::parts::explaining() { return Part(core::explaining_part); }
