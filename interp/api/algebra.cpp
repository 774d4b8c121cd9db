// What Terms can do with no engine. Each operation borrows a small heap and the engine's own code.
#include <sstream>
#include <unordered_set>

#include "interp/api/boundary.hpp"
#include "interp/api/printing.hpp"
#include "interp/syntax/reader.hpp"
#include "mgu/substitution.hpp"
#include "runtime/term/fault.hpp"
#include "runtime/term/order.hpp"
#include "runtime/term/walk.hpp"
#include "runtime/unify/mismatch.hpp"

namespace mgu {
namespace {

using core::Cell;
using detail::Access;
using detail::Scratch;
using detail::total_size;

constexpr auto checked = core::OccursCheck::on;

std::string brief(const Term& term) {
  if (term.tree_size() > 1000) return std::string(term.name()) + "(...)";
  std::ostringstream text;
  text << term;
  return std::move(text).str();
}

/// What the variables that crossed `from` now stand for, read through `to`.
Substitution bindings_of(const detail::Boundary& from, detail::Boundary& to) {
  std::vector<Substitution::Binding> bindings;
  for (const auto& [variable, cell] : std::vector(from.variables())) {
    if (Term value = to.from_heap(cell); value != variable)
      bindings.emplace_back(variable, std::move(value));
  }
  return Substitution(std::move(bindings));
}

/// Applies a substitution to several terms, which keep what they share.
std::vector<Term> apply_to_all(const Substitution& substitution, std::vector<Term> terms) {
  const Term all = compound("terms", std::move(terms));
  Scratch scratch(all.tree_size() > SIZE_MAX / 2 ? SIZE_MAX
                                                 : all.tree_size() + substitution.size());
  const Cell cell = scratch.boundary.to_heap(all);
  for (const auto& [variable, value] : substitution)
    scratch.boundary.substitute(scratch.boundary.to_heap(variable), value);
  const Term result = scratch.boundary.from_heap(cell);
  return {result.arguments().begin(), result.arguments().end()};
}

}  // namespace

std::strong_ordering Term::operator<=>(const Term& other) const {
  const detail::Node& a = Access::node(*this);
  const detail::Node& b = Access::node(other);
  if (&a == &b || (a.kind == Kind::variable && b.kind == Kind::variable))
    return std::compare_three_way()(&a, &b);
  if (a.kind == b.kind && (a.kind == Kind::atom || a.kind == Kind::string))
    return a.text <=> b.text;
  if (a.kind == Kind::integer && b.kind == Kind::integer && a.value.index() == 0 &&
      b.value.index() == 0) {
    return std::get<std::int64_t>(a.value) <=> std::get<std::int64_t>(b.value);
  }
  Scratch scratch(total_size(*this, other));
  detail::Boundary& boundary = scratch.boundary;
  std::strong_ordering order = std::strong_ordering::equal;
  visit_pairs(scratch.store, boundary.to_heap(*this), boundary.to_heap(other),
              [&](Cell x, Cell y, bool) {
                order = x.is_ref() && y.is_ref()
                            ? boundary.from_heap(x) <=> boundary.from_heap(y)
                            : compare_terms(scratch.store, x, y, core::NumberOrder::by_value);
                return false;
              });
  return order;
}

std::ostream& operator<<(std::ostream& out, const Term& term) {
  Scratch scratch(term.tree_size());
  const Cell cell = scratch.boundary.to_heap(term);
  // A variable is named after its node, so that it has one name wherever it is written.
  std::vector<core::VariableName> names;
  for (const auto& [variable, at] : scratch.boundary.variables()) {
    const auto address = reinterpret_cast<std::uintptr_t>(&Access::node(variable));
    names.push_back({at, scratch.symbols.atom("_G" + std::to_string(address / 16 % 100'000'000))});
  }
  detail::OstreamSink sink(out);
  write_term(scratch.store, core::Syntax(scratch.symbols, scratch.account), sink, cell,
             {.quoted = true,
              .number_vars = true,
              .max_depth = detail::depth_to_write(term.tree_size()),
              .names = names});
  return out;
}

Term parse(std::string_view text) {
  detail::need_utf8(text);
  Scratch scratch(text.size() * 2);
  const core::Syntax syntax(scratch.symbols, scratch.account);
  core::TextSource source(text);
  try {
    return scratch.boundary.from_heap(core::Reader(scratch.store, syntax, source).read_whole());
  } catch (const core::SyntaxError& error) {
    throw detail::iso_error(
        term("syntax_error", error.message),
        "syntax error: " + error.message + " (at byte " + std::to_string(error.at) + ')');
  } catch (const core::Fault&) {
    throw detail::iso_error(term("resource_error", "memory"),
                            "a number or a compound in the text is too large");
  }
}

Substitution::Substitution(std::vector<Binding> bindings) {
  std::unordered_set<Term> seen;
  for (const auto& [variable, value] : bindings) {
    if (variable.kind() != Kind::variable || !seen.insert(variable).second)
      throw Misuse("a substitution binds variables, each once");
  }
  bindings_ = std::make_shared<const std::vector<Binding>>(std::move(bindings));
}

Term Substitution::apply(const Term& term) const {
  return empty() ? term : apply_to_all(*this, {term}).front();
}

Substitution Substitution::then(const Substitution& other) const {
  std::vector<Term> values;
  std::unordered_set<Term> bound;
  for (const auto& [variable, value] : *this) {
    values.push_back(value);
    bound.insert(variable);
  }
  values = apply_to_all(other, std::move(values));
  std::vector<Binding> bindings;
  for (std::size_t n = 0; n < size(); ++n) {
    if (values[n] != begin()[n].first) bindings.emplace_back(begin()[n].first, values[n]);
  }
  std::ranges::copy_if(other, std::back_inserter(bindings),
                       [&](const Binding& binding) { return !bound.contains(binding.first); });
  return Substitution(std::move(bindings));
}

std::optional<Substitution> unify(const Term& a, const Term& b) {
  Scratch scratch(total_size(a, b));
  // The right side is made first, so of two variables the left one is bound.
  const Cell right = scratch.boundary.to_heap(b);
  if (!scratch.store.unify(scratch.boundary.to_heap(a), right, checked)) return std::nullopt;
  return bindings_of(scratch.boundary, scratch.boundary);
}

std::optional<Substitution> match(const Term& pattern, const Term& term) {
  Scratch scratch(total_size(pattern, term));
  const Cell subject = scratch.boundary.to_heap(term);
  detail::Boundary apart(scratch.store);
  if (!scratch.store.unify(apart.to_heap(pattern), subject, checked)) return std::nullopt;
  const auto is_unbound = [](const auto& entry) { return deref(entry.second) == entry.second; };
  if (!std::ranges::all_of(scratch.boundary.variables(), is_unbound)) return std::nullopt;
  return bindings_of(apart, scratch.boundary);
}

std::optional<Mismatch> mismatch(const Term& a, const Term& b) {
  Scratch scratch(total_size(a, b));
  const Cell right = scratch.boundary.to_heap(b);
  const auto found =
      core::find_mismatch(scratch.store, scratch.boundary.to_heap(a), right, checked);
  if (!found) return std::nullopt;
  return Mismatch{found->path, scratch.boundary.from_heap(found->left),
                  scratch.boundary.from_heap(found->right),
                  found->left.is_ref() || found->right.is_ref()};
}

Error::Error(Term ball) : Error(ball, "uncaught exception: " + brief(ball)) {}

}  // namespace mgu
