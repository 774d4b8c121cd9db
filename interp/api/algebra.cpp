// What Terms can do with no engine. Each operation borrows a small heap and the engine's own code.
#include <sstream>
#include <unordered_set>

#include "interp/api/marshaller.hpp"
#include "interp/api/printing.hpp"
#include "interp/messages/syntax_messages.hpp"
#include "interp/syntax/reader.hpp"
#include "mgu/substitution.hpp"
#include "runtime/term/fault.hpp"
#include "runtime/term/order.hpp"
#include "runtime/term/utf8.hpp"
#include "runtime/term/walk.hpp"
#include "runtime/unify/mismatch.hpp"
#include "runtime/unify/unifier.hpp"

namespace mgu {
namespace {

using core::Cell;
using detail::Access;
using detail::Scratch;
using detail::total_size;

constexpr auto checked = core::OccursCheck::on;

std::string brief(const Term& term) {
  if (!detail::is_brief(term))
    return std::string(core::utf8::prefix(term.name(), 100)) + (term.arity() > 0 ? "(...)" : "...");
  return detail::quoted_text(term);
}

/// What the variables that crossed `from` now stand for, read through `to`.
Substitution bindings_of(const detail::Marshaller& from, detail::Marshaller& to) {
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
  const Cell cell = scratch.marshaller.to_heap(all);
  for (const auto& [variable, value] : substitution)
    scratch.marshaller.substitute(scratch.marshaller.to_heap(variable), value);
  const Term result = scratch.marshaller.from_heap(cell);
  return {result.arguments().begin(), result.arguments().end()};
}

}  // namespace

std::strong_ordering Term::operator<=>(const Term& other) const {
  const detail::Node& a = Access::node(*this);
  const detail::Node& b = Access::node(other);
  if (&a == &b || (a.kind == Kind::variable && b.kind == Kind::variable))
    return std::compare_three_way()(&a, &b);
  if (a.kind == b.kind && (a.kind == Kind::atom || a.kind == Kind::string))
    return a.text() <=> b.text();
  if (std::holds_alternative<std::int64_t>(a.value()) &&
      std::holds_alternative<std::int64_t>(b.value())) {
    return std::get<std::int64_t>(a.value()) <=> std::get<std::int64_t>(b.value());
  }
  Scratch scratch(total_size(*this, other));
  detail::Marshaller& marshaller = scratch.marshaller;
  std::strong_ordering order = std::strong_ordering::equal;
  visit_pairs(scratch.store.heap, marshaller.to_heap(*this), marshaller.to_heap(other),
              [&](Cell x, Cell y) {
                order = x.is_ref() && y.is_ref()
                            ? marshaller.from_heap(x) <=> marshaller.from_heap(y)
                            : compare_terms(scratch.store.heap, x, y, core::NumberOrder::by_value);
                return false;
              });
  return order;
}

std::ostream& operator<<(std::ostream& out, const Term& term) {
  Scratch scratch(term.tree_size());
  const Cell cell = scratch.marshaller.to_heap(term);
  // A variable is named after its node, so that it has one name wherever it is written.
  std::vector<core::VariableName> names;
  for (const auto& [variable, at] : scratch.marshaller.variables()) {
    const auto address = reinterpret_cast<std::uintptr_t>(&Access::node(variable));
    names.push_back({at, scratch.symbols.atom("_G" + std::to_string(address / 16 % 100'000'000))});
  }
  detail::OstreamSink sink(out);
  write_term(scratch.store.heap, core::Syntax(scratch.symbols, scratch.account), sink, cell,
             {.quoted = true,
              .number_vars = true,
              .max_depth = detail::depth_to_write(term.tree_size()),
              .names = names});
  return out;
}

bool detail::is_brief(const Term& term) {
  const Node& node = Access::node(term);
  const auto* big = std::get_if<BigInteger>(&node.value());
  return node.tree_size <= 200 && node.text().size() <= 400 &&
         (big == nullptr || big->limbs.size() <= 64) &&
         std::ranges::all_of(node.arguments(), is_brief);
}

std::string detail::quoted_text(const Term& term) {
  std::ostringstream text;
  text << term;
  return std::move(text).str();
}

Term parse(std::string_view text) {
  detail::need_utf8(text);
  Scratch scratch(text.size() * 2);
  const core::Syntax syntax(scratch.symbols, scratch.account);
  core::TextSource source(text);
  try {
    return scratch.marshaller.from_heap(
        core::Reader(scratch.store.heap, syntax, source).read_whole());
  } catch (const core::SyntaxError& error) {
    throw detail::iso_error(
        term("syntax_error",
             scratch.marshaller.from_heap(syntax_error_term(scratch.store.heap, error))),
        detail::messages::bad_syntax(syntax_sentence(scratch.symbols, error), error.at));
  } catch (const core::Fault&) {
    throw detail::iso_error(term("resource_error", "memory"), detail::messages::too_large_to_read);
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
  const Cell right = scratch.marshaller.to_heap(b);
  if (!core::unify(scratch.store, scratch.marshaller.to_heap(a), right, checked))
    return std::nullopt;
  return bindings_of(scratch.marshaller, scratch.marshaller);
}

std::optional<Substitution> match(const Term& pattern, const Term& term) {
  Scratch scratch(total_size(pattern, term));
  const Cell subject = scratch.marshaller.to_heap(term);
  detail::Marshaller apart(scratch.store);
  if (!core::unify(scratch.store, apart.to_heap(pattern), subject, checked)) return std::nullopt;
  const auto is_unbound = [](const auto& entry) { return deref(entry.second) == entry.second; };
  if (!std::ranges::all_of(scratch.marshaller.variables(), is_unbound)) return std::nullopt;
  return bindings_of(apart, scratch.marshaller);
}

std::optional<Mismatch> mismatch(const Term& a, const Term& b) {
  Scratch scratch(total_size(a, b));
  const Cell right = scratch.marshaller.to_heap(b);
  const auto found =
      core::find_mismatch(scratch.store, scratch.marshaller.to_heap(a), right, checked);
  if (!found) return std::nullopt;
  return Mismatch{found->path, scratch.marshaller.from_heap(found->left),
                  scratch.marshaller.from_heap(found->right),
                  found->left.is_ref() || found->right.is_ref()};
}

Error::Error(Term ball) : Error(ball, detail::messages::uncaught(brief(ball))) {}

}  // namespace mgu
