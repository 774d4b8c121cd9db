// The line of the goal that an instruction belongs to. Code keeps no lines, and a clause only its
// first. So the clause is compiled again, to learn which goal that is; say it is the third term of
// the clause that has the name `is`. Then it is at the third `is` in the text of the rule, which
// its Source has kept. Going by names works for grammar rules and most expansions too.
#include "interp/load/resolver.hpp"
#include "interp/messages/advice.hpp"
#include "interp/syntax/lexer.hpp"

namespace mgu::core {
namespace {

class GoalSearch final : public Inspector {
 public:
  /// The instruction is in the clause's current code.
  explicit GoalSearch(const Site& site) : site_(site) {}

  void inspect(const Code& code, std::span<const Cell> goals,
               std::span<const Cell> roots) override {
    const Code& running = *site_.clause->code;
    if (code.instruction_words != running.instruction_words) return;  // a name has a new meaning
    std::vector<Cell> called;
    std::size_t n = 0;
    for (const Word* at = running.words.data(); at < site_.instruction && n < goals.size();
         at += format_of(at->head.opcode).size(), ++n) {
      if (format_of(at->head.opcode).words[0] == Format::pred) called.push_back(goals[n]);
    }
    if (n == goals.size() || !goals[n]) return;
    // An atom is the same cell wherever it stands, so the calls of it that come first are counted.
    find(goals[n], goals[n].is_atom() ? std::ranges::count(called, goals[n]) : 0, roots);
  }

  Cell name = Cell::none();    // of the goal, if it was found
  std::size_t occurrence = 0;  // how often that name comes earlier in the clause

 private:
  void find(Cell goal, std::ptrdiff_t passed_over, std::span<const Cell> roots) {
    const Cell wanted = functor_of(goal).name();
    occurrence = wanted == site_.clause->owner->functor.name() ? 1 : 0;
    for (std::vector<Cell> pending(roots.rbegin(), roots.rend()); !pending.empty();) {
      const Cell term = deref(pending.back());
      pending.pop_back();
      if (term == goal && passed_over-- == 0) {
        name = wanted;
        return;
      }
      if (!term.is(types::callable)) continue;
      if (functor_of(term).name() == wanted) ++occurrence;
      for (std::size_t n = args_of(term).size(); n-- > 0;) pending.push_back(args_of(term)[n]);
    }
  }

  const Site& site_;
};

/// Empty for a rule of one line.
std::string_view text_of(const Sources& sources, Origin origin) {
  const std::string key = Source::rule_key(origin.line);
  std::string_view text = sources[origin.source].rule_texts;
  const std::size_t at = text.find(key);
  if (at == std::string_view::npos) return {};
  text.remove_prefix(at + key.size());
  return text.substr(0, text.find('\0'));
}

/// It is 0 if that cannot be told, as for a goal that an expansion has made.
std::size_t lines_before_goal(Interpreter& engine, Heap& heap, const Site& site) {
  const Clause& clause = *site.clause;
  const std::string_view text = text_of(engine.program().sources, clause.origin);
  const Word* start = clause.code->words.data();
  if (text.empty() || site.instruction < start ||
      site.instruction >= start + clause.code->instruction_words)
    return 0;
  GoalSearch search(site);
  Resolver names(engine, clause.owner->module);
  compile_clause(heap, names, engine.runtime().arithmetic(), clause, &search);

  TextSource source(text);
  Lexer lexer(heap, engine.program().syntax, source, 0);
  lexer.restart(0, true);
  try {
    for (Token token; lexer.next(token), !token.ends_clause();) {
      if (token.kind == Token::name && token.value == search.name && search.occurrence-- == 0)
        return static_cast<std::size_t>(std::ranges::count(text.substr(0, token.begin), '\n'));
    }
  } catch (const SyntaxError&) {  // NOLINT(bugprone-empty-catch): the dialect has changed since
  }
  return 0;
}

}  // namespace

void refine_frame(Interpreter& engine, Heap& heap, const Site& site, Frame& frame) {
  if (site.instruction == nullptr) return;
  frame.line += lines_before_goal(engine, heap, site);
  const Predicate* callee = callee_at(engine.database(), site);
  if (callee == nullptr || !callee->is_defined || !callee->module->is_library) return;
  const auto [name, arity] = engine.program().indicator_of(callee->functor);
  if (!name.starts_with('$')) frame.library = std::string(name) + '/' + std::to_string(arity);
}

}  // namespace mgu::core
