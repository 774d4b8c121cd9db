// Engine::why() and why_not(). The work is done in Prolog, by the part `explaining`.
#include "interp/api/query_state.hpp"

namespace mgu {
namespace {

using core::Cell;

/// As lib/explaining/explain.pl takes them.
Cell option_list(core::Heap& heap, const ExplainOptions& options) {
  const Cell depth = Cell::small(std::min<std::size_t>(options.max_depth, Cell::max_small));
  const Cell shows = options.near_misses ? core::atoms::true_ : core::atoms::false_;
  return heap.make_list(std::array{heap.make(heap.symbols.atom("max_depth"), {depth}),
                                   heap.make(heap.symbols.atom("near_misses"), {shows})});
}

/// Makes a goal into a question about it, whose results are the term and the text.
void ask(core::Heap& heap, std::string_view question, Cell options, detail::ParsedGoal& parsed) {
  detail::Signature& signature = parsed.signature;
  std::vector<Cell> names;
  names.reserve(signature.results.size());
  for (const std::size_t n : signature.results) {
    names.push_back(heap.make(core::atoms::equals,
                              {heap.symbols.atom(signature.names[n]), parsed.variables[n]}));
  }
  signature.results = {signature.names.size(), signature.names.size() + 1};
  signature.names.insert(signature.names.end(), {"Tree", "Text"});
  const Cell tree = parsed.variables.emplace_back(heap.new_var());
  const Cell text = parsed.variables.emplace_back(heap.new_var());
  const Cell goal = heap.make(core::atoms::colon, {core::atoms::user, parsed.goal});
  const Cell asking =
      heap.make(core::hooks::explain.name,
                {heap.symbols.atom(question), goal, heap.make_list(names), options, tree, text});
  parsed.goal = heap.make(core::atoms::colon, {core::atoms::system, asking});
}

}  // namespace

std::optional<Explanation> Engine::explain(std::string_view question, const ExplainOptions* options,
                                           RuntimeText goal, detail::Parameters given) {
  const auto wrap = [&](core::Machine& machine, detail::ParsedGoal& parsed) {
    core::Heap& heap = machine.heap();
    if (!state_->program().defines(core::hooks::explain)) {
      const Cell wanted = Cell::functor(heap.symbols.atom(question), 1);
      throw core::existence_error(core::atoms::procedure, heap.make_indicator(wanted));
    }
    ask(heap, question, options != nullptr ? option_list(heap, *options) : core::atoms::nil,
        parsed);
  };
  detail::Cursor cursor = open_query(state(), goal, 0, given, wrap);
  if (options != nullptr) cursor.limit(options->limits);
  const auto found = Query<Term, std::string>(std::move(cursor)).first();
  if (!found) return std::nullopt;
  const Term& tree = std::get<Term>(*found);
  if (tree.name() == "cut_off") throw Stopped(Stopped::inferences);
  if (tree.name() == "exception") query("throw(_1)", tree[0]).limit({}).exists();
  return Explanation{tree, std::get<std::string>(*found)};
}

}  // namespace mgu
