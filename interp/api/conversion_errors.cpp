#include "interp/api/conversion_errors.hpp"

#include "interp/api/node.hpp"
#include "interp/api/printing.hpp"

namespace mgu::detail {
namespace {

// A longer path keeps its innermost steps, and ends with `...`.
constexpr std::size_t most_steps = 16;

std::string brief_text(const Term& term) { return is_brief(term) ? quoted_text(term) : ""; }

bool is_iso_error(const Term& ball) { return ball.name() == "error" && ball.arity() == 2; }

/// Adds the names for what has this shape, each with its arity.
void name_shape(const Shape& shape, std::vector<std::pair<std::string_view, std::size_t>>& names) {
  // In the order of Shape::Sort.
  static constexpr std::array<const char*, Shape::name> types = {
      "term", "integer", "number", "boolean", "atom", "list", "pair", "optional", "handle"};
  const auto add = [&](std::string_view name) {
    if (std::ranges::find(names, std::pair(name, shape.arity)) == names.end())
      names.emplace_back(name, shape.arity);
  };
  if (shape.sort < Shape::name) add(types.at(shape.sort));
  for (const std::string_view name : shape.names) add(name);
}

}  // namespace

FieldError::FieldError(const Term& formal, const Term& path, const std::string& message)
    : Error(mgu::term("error", formal, mgu::term("context", var(), path)), message) {}

Error FieldError::in_predicate(const Term& indicator) const {
  return {mgu::term("error", term()[0], mgu::term("context", indicator, term()[1][1])), what()};
}

bool is_misfit(const Error& error) {
  const Term& ball = error.term();
  return !is_iso_error(ball) || (ball[0].name() != "resource_error" &&
                                 ball[0] != term("representation_error", "acyclic_term"));
}

void rethrow_at(const Place& place) {
  const auto extended = [&place](const Error& error, std::vector<Term> path) {
    std::string where;
    if (path.size() == most_steps) {
      path.push_back(atom("..."));
      where = messages::in_more_places;
    } else if (place.arity == 0) {
      path.push_back(term("element", place.position));
      where = messages::in_element(place.position);
    } else {
      path.push_back(term("argument", place.position, term("/", place.name, place.arity)));
      where = messages::in_argument(place.position, place.name, place.arity);
    }
    return FieldError(error.term()[0], list(std::move(path)), error.what() + where);
  };
  try {
    throw;
  } catch (const FieldError& error) {
    std::vector<Term> path;
    for (Term rest = error.term()[1][1]; rest.arity() == 2; rest = rest[1]) path.push_back(rest[0]);
    if (path.size() > most_steps) throw;
    throw extended(error, std::move(path));
  } catch (const Error& error) {
    // A ball of the host's own, or an error that has its context, stays as it is.
    const bool wants_context =
        is_iso_error(error.term()) && error.term()[1].kind() == Kind::variable;
    if (!place.starts_path || !wants_context || !is_misfit(error)) throw;
    throw extended(error, {});
  }
}

void reject(View view, std::string_view type, std::string_view expected) {
  const Term culprit = read_term(view);
  if (culprit.kind() == Kind::variable)
    throw iso_error(atom("instantiation_error"), messages::unbound);
  throw iso_error(term("type_error", type, culprit),
                  messages::wrong_type(expected.empty() ? type : expected, brief_text(culprit)));
}

void reject_name(View view, std::span<const std::string_view> names) {
  const Term culprit = read_term(view);
  std::vector<Term> atoms;
  for (const std::string_view name : names) atoms.push_back(atom(name));
  const Term choices = list(std::move(atoms));
  throw iso_error(term("domain_error", term("oneof", choices), culprit),
                  messages::not_one_of(quoted_text(choices), brief_text(culprit)));
}

void reject_shapes(View view, std::span<const Shape> shapes) {
  std::vector<std::pair<std::string_view, std::size_t>> names;
  for (const Shape& shape : shapes) name_shape(shape, names);
  std::string type;
  std::string expected;
  for (const auto& [name, arity] : names) {
    type.append(type.empty() ? "" : "_or_").append(name);
    expected.append(expected.empty() ? "" : " or ").append(messages::functor(name, arity));
  }
  reject(view, type, expected);
}

void reject_duplicate(View key, View pairs) {
  throw iso_error(term("domain_error", "unique_key_pairs", read_term(pairs)),
                  messages::duplicate_key(brief_text(read_term(key))));
}

void reject_unnamed(const Term& enum_value) {
  throw iso_error(term("domain_error", "named_enum_value", enum_value),
                  messages::unnamed_value(quoted_text(enum_value)));
}

void reject_depth() {
  throw iso_error(term("resource_error", "nesting"), messages::structs_too_deep(most_depth));
}

void reject_depth(View view) {
  read_term(view);  // throws for a cycle
  reject_depth();
}

}  // namespace mgu::detail
