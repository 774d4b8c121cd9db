#include "interp/messages/suggestions.hpp"

#include <algorithm>
#include <numeric>

#include "runtime/platform/joined.hpp"

namespace mgu::core {
namespace {

/// Edits, counting a swap of neighbours as one.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  // Only the last three rows of the table are needed.
  const std::size_t width = b.size() + 1;
  std::vector<std::size_t> rows(3 * width);
  std::size_t* before = rows.data();
  std::size_t* above = before + width;
  std::size_t* row = above + width;
  std::iota(row, row + width, 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    std::swap(before, above);
    std::swap(above, row);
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

}  // namespace

Suggestion suggest_predicate(Program& program, Cell functor) {
  const std::string_view name = program.symbols.text(functor);
  std::size_t best_cost = name.size() < 5 ? 4 : 6;
  Suggestion best;
  const auto consider = [&](Indicator other, bool is_systems) {
    const bool has_same_arity = other.arity == functor.arity();
    if (name.size() > 64 || other.name.size() > name.size() + 2 || other.name.starts_with('$') ||
        (other.name == name && has_same_arity))
      return;
    const std::size_t edits = edit_distance(name, other.name);
    // A library has so many names that one of them with another arity is the weaker sign.
    const std::size_t cost =
        2 * edits + (has_same_arity ? 0 : 1 + 2 * edits) + (is_systems && edits == 0 ? 2 : 0);
    if (cost >= best_cost || (edits > 1 ? 3 : 2) * edits > name.size()) return;
    const std::string_view entry = program.parts.entry_of(program.parts.find_file(other));
    if (is_systems && !entry.empty() &&
        !program.sources.find_or_add(joined({"library(", entry, ")"}), "").is_loaded)
      return;
    best_cost = cost;
    best.functor = Cell::functor(program.symbols.atom(other.name), other.arity);
  };
  // The program's own predicates come first, so they win a tie.
  for (const Predicate* predicate : program.database.predicates()) {
    if (predicate->module->is_library) continue;
    if (predicate->functor == functor && predicate->is_defined)
      return {functor, predicate->module->name};
    if (predicate->is_defined || predicate->imported != nullptr)
      consider(program.indicator_of(predicate->functor), false);
  }
  for (const Indicator other : program.parts.predicates()) consider(other, true);
  return best;
}

}  // namespace mgu::core
