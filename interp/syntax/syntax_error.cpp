#include "interp/syntax/syntax_error.hpp"

#include <array>

#include "runtime/term/utf8.hpp"

namespace mgu::core {
namespace {

enum class Detail : std::uint8_t { none, code, atom, expected };

struct Id {
  const char* name;
  Detail detail;
};

#define MGU_ID(name, id, detail) Id{#id, Detail::detail},
constexpr std::array ids = {MGU_SYNTAX_PROBLEMS(MGU_ID)};
#undef MGU_ID

const Id& id_of(SyntaxProblem problem) { return ids[static_cast<std::size_t>(problem)]; }

/// The problem whose term has this name and arity.
[[gnu::cold]] std::optional<SyntaxProblem> problem_of(const Symbols& symbols, Cell id) {
  const bool has_detail = id.is_structure() && functor_of(id).arity() == 1;
  if (!has_detail && !id.is_atom()) return std::nullopt;
  const std::string_view name = symbols.text(has_detail ? functor_of(id) : id);
  for (std::size_t n = 0; n < ids.size(); ++n) {
    if (name == ids[n].name && has_detail == (ids[n].detail != Detail::none))
      return static_cast<SyntaxProblem>(n);
  }
  return std::nullopt;
}

}  // namespace

[[gnu::cold]] Cell syntax_error_term(Heap& heap, const SyntaxError& error) {
  const Id& id = id_of(error.problem);
  const Cell name = heap.symbols.atom(id.name);
  if (id.detail == Detail::none) return name;
  if (id.detail != Detail::expected) return heap.make(name, {error.detail});
  return heap.make(name, {heap.symbols.atom(id_of(error.expected).name)});
}

[[gnu::cold]] std::optional<SyntaxError> syntax_error_of(const Symbols& symbols, Cell id) {
  id = deref(id);
  const std::optional<SyntaxProblem> problem = problem_of(symbols, id);
  if (!problem) return std::nullopt;
  const Detail kind = id_of(*problem).detail;
  if (kind == Detail::none) return SyntaxError{*problem, 0};
  const Cell detail = arg_of(id, 0);
  if (kind == Detail::code ? !detail.is_small() || !utf8::is_scalar(detail.small_value())
                           : !detail.is_atom())
    return std::nullopt;
  if (kind != Detail::expected) return SyntaxError{*problem, 0, detail};
  const std::optional<SyntaxProblem> expected = problem_of(symbols, detail);
  if (!expected) return std::nullopt;
  return SyntaxError{*problem, 0, Cell::none(), *expected};
}

}  // namespace mgu::core
