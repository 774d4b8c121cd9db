// Reading C++ values from a heap or a Term, and putting them on a heap.
#include <boost/container/small_vector.hpp>
#include <cmath>

#include "interp/api/conversion_errors.hpp"
#include "interp/api/marshaller.hpp"
#include "mgu/host.hpp"
#include "runtime/arith/big.hpp"
#include "runtime/term/number.hpp"
#include "runtime/unify/unifier.hpp"

namespace mgu::detail {
namespace {

using core::Cell;

Cell cell_of(View view) { return deref(Cell::from_bits(view.word)); }
const Node& node_of(View view) { return *reinterpret_cast<const Node*>(view.word); }

Kind kind_of(View view) {
  if (view.marshaller == nullptr) return node_of(view).kind;
  const Cell cell = cell_of(view);
  if (cell.is_ref()) return Kind::variable;
  if (cell.is_compound()) return Kind::compound;
  if (cell.is_atom()) return Kind::atom;
  if (cell.is(core::types::string)) return Kind::string;
  if (cell.is(core::types::real)) return Kind::real;
  return cell.is(core::Box::handle) ? Kind::handle : Kind::integer;
}

bool is_text(Kind kind) { return kind == Kind::atom || kind == Kind::string; }

/// Whether it is a compound with this name and arity, or for 0, the atom.
bool is_named(View view, std::string_view name, std::size_t arity) {
  if (kind_of(view) != (arity == 0 ? Kind::atom : Kind::compound)) return false;
  if (view.marshaller == nullptr)
    return node_of(view).arguments().size() == arity && node_of(view).text() == name;
  const Cell cell = cell_of(view);
  return args_of(cell).size() == arity &&
         view.marshaller->heap().symbols.text(arity == 0 ? cell : functor_of(cell)) == name;
}

View argument_of(View compound, std::size_t n) {
  if (compound.marshaller == nullptr) return view_of(node_of(compound).arguments()[n]);
  return {compound.marshaller, args_of(cell_of(compound))[n].bits()};
}

/// The two arguments of a compound with this name, if that is what the view is.
std::optional<std::pair<View, View>> halves(View view, std::string_view name) {
  if (view.marshaller == nullptr) {
    const Node& node = node_of(view);
    if (node.arguments().size() != 2 || node.text() != name) return std::nullopt;
    return std::pair(view_of(node.arguments()[0]), view_of(node.arguments()[1]));
  }
  const std::span<Cell> args = args_of(cell_of(view));
  if (args.size() != 2 || view.marshaller->heap().symbols.text(functor_of(cell_of(view))) != name)
    return std::nullopt;
  return std::pair(View{view.marshaller, args[0].bits()}, View{view.marshaller, args[1].bits()});
}

inline std::optional<std::int64_t> small_integer(View view) {
  if (view.marshaller == nullptr) return std::nullopt;
  const Cell cell = cell_of(view);
  return cell.is_small() ? std::optional(cell.small_value()) : std::nullopt;
}

/// An integer as a sign and a magnitude; nothing for the magnitude if it needs over 64 bits.
std::pair<bool, std::optional<std::uint64_t>> read_integer(View view) {
  const Term term = read_term(view);
  if (term.kind() != Kind::integer) reject(view, "integer");
  const auto* big = std::get_if<BigInteger>(&Access::node(term).value());
  if (big == nullptr) {
    const std::int64_t value = std::get<std::int64_t>(Access::node(term).value());
    const auto bits = static_cast<std::uint64_t>(value);
    return {value < 0, value < 0 ? 0 - bits : bits};
  }
  return {big->negative, big->limbs.size() == 1 ? std::optional(big->limbs[0]) : std::nullopt};
}

std::uint64_t magnitude_within(View view, std::uint64_t most_below_zero, std::uint64_t most) {
  const auto [negative, magnitude] = read_integer(view);
  if (magnitude && *magnitude <= (negative ? most_below_zero : most))
    return negative ? 0 - *magnitude : *magnitude;
  throw iso_error(term("representation_error", negative ? "min_integer" : "max_integer"),
                  messages::out_of_range(most_below_zero, most));
}

}  // namespace

View view_of(const Term& term) { return {nullptr, reinterpret_cast<Word>(&Access::node(term))}; }

Term read_term(View view) {
  return view.marshaller != nullptr ? view.marshaller->from_heap(cell_of(view))
                                    : Access::share(node_of(view));
}

std::int64_t read_signed(View view, std::int64_t least, std::int64_t most) {
  if (const auto small = small_integer(view); small && *small >= least && *small <= most)
    return *small;
  return static_cast<std::int64_t>(magnitude_within(view, 0 - static_cast<std::uint64_t>(least),
                                                    static_cast<std::uint64_t>(most)));
}

std::uint64_t read_unsigned(View view, std::uint64_t most) {
  if (const auto small = small_integer(view);
      small && *small >= 0 && std::cmp_less_equal(*small, most))
    return static_cast<std::uint64_t>(*small);
  return magnitude_within(view, 0, most);
}

double read_real(View view) {
  if (view.marshaller != nullptr && cell_of(view).tag() == core::Tag::real)
    return cell_of(view).real_value();
  const Term number = read_term(view);
  const auto& value = Access::node(number).value();
  if (number.kind() == Kind::real) return std::get<double>(value);
  if (number.kind() != Kind::integer) reject(view, "number");
  if (const auto* small = std::get_if<std::int64_t>(&value)) return static_cast<double>(*small);
  Scratch scratch(1);
  const double real = core::big::to_double(scratch.store.heap, scratch.marshaller.to_heap(number));
  if (std::isinf(real))
    throw iso_error(term("evaluation_error", "float_overflow"), messages::too_large_for_double);
  return real;
}

bool read_bool(View view) {
  if (is_named(view, "true", 0)) return true;
  if (!is_named(view, "false", 0)) reject(view, "boolean");
  return false;
}

std::string_view read_text(View view) {
  if (view.marshaller == nullptr) {
    if (node_of(view).kind == Kind::atom || node_of(view).kind == Kind::string)
      return node_of(view).text();
  } else if (cell_of(view).is(core::types::atom | core::types::string)) {
    const std::string_view text = view.marshaller->heap().symbols.text(cell_of(view));
    view.marshaller->count_made(text.size());
    return text;
  }
  reject(view, "atom");
}

std::vector<View> read_list(View view) {
  if (view.marshaller != nullptr && skip_list(cell_of(view)).tail.is_list()) reject(view, "list");
  std::vector<View> items;
  View rest = view;
  while (const auto cons = halves(rest, ".")) {
    if (view.marshaller != nullptr) view.marshaller->count_made(2 * sizeof(View) + sizeof(Word));
    items.push_back(cons->first);
    rest = cons->second;
  }
  const Term tail = read_term(rest);
  if (tail != Term()) reject(tail.kind() == Kind::variable ? rest : view, "list");
  return items;
}

std::pair<View, View> read_pair(View view) {
  const auto pair = halves(view, "-");
  if (!pair) reject(view, "pair");
  return *pair;
}

std::shared_ptr<void> read_handle(View view, const std::type_info& type) {
  const Term term = read_term(view);
  const auto* handle = std::get_if<core::Handle>(&Access::node(term).value());
  if (handle == nullptr) reject(view, "handle");
  if (*handle->type != type)
    throw iso_error(mgu::term("type_error", "handle", term), messages::other_handle);
  return handle->object;
}

std::optional<View> read_optional(View view) {
  if (is_named(view, "some", 1)) return argument_of(view, 0);
  if (!is_named(view, "none", 0)) reject(view, "optional", "none or some/1");
  return std::nullopt;
}

void read_compound(View view, std::string_view name, std::span<View> arguments) {
  if (!is_named(view, name, arguments.size()))
    reject(view, name, messages::functor(name, arguments.size()));
  if (view.marshaller != nullptr) view.marshaller->count_made(arguments.size_bytes());
  for (std::size_t n = 0; n < arguments.size(); ++n) arguments[n] = argument_of(view, n);
}

std::size_t read_name(View view, std::span<const std::string_view> names) {
  const auto found = std::ranges::find(names, read_text(view));
  if (found == names.end()) reject_name(view, names);
  return static_cast<std::size_t>(found - names.begin());
}

bool has_shape(View view, const Shape& shape) {
  const Kind kind = kind_of(view);
  switch (shape.sort) {
    case Shape::unknown: return true;
    case Shape::integer: return kind == Kind::integer;
    case Shape::number: return kind == Kind::integer || kind == Kind::real;
    case Shape::boolean: return is_named(view, "true", 0) || is_named(view, "false", 0);
    case Shape::text: return is_text(kind);
    case Shape::list: return is_named(view, ".", 2) || is_named(view, "[]", 0);
    case Shape::pair: return is_named(view, "-", 2);
    case Shape::optional: return is_named(view, "some", 1) || is_named(view, "none", 0);
    case Shape::handle: return kind == Kind::handle;
    case Shape::name:
      return is_text(kind) && std::ranges::find(shape.names, read_text(view)) != shape.names.end();
    case Shape::compound: return is_named(view, shape.names.front(), shape.arity);
  }
  return false;
}

Word put_term(Marshaller& to, const Term& term) { return to.to_heap(term).bits(); }
Word put_signed(Marshaller& to, std::int64_t value) {
  return (Cell::fits(value) ? Cell::small(value) : core::make_integer(to.heap().symbols, value))
      .bits();
}

Word put_real(Marshaller& to, double value) {
  need_number(value);
  return core::make_float(to.heap().symbols, value).bits();
}

Word put_atom(Marshaller& to, std::string_view name) {
  need_utf8(name);
  return to.heap().symbols.atom(name).bits();
}

Word put_list(Marshaller& to, std::span<const Word> items) {
  std::vector<Cell> cells(items.size());
  std::ranges::transform(items, cells.begin(), Cell::from_bits);
  return to.heap().make_list(cells).bits();
}

Word put_pair(Marshaller& to, Word key, Word value) {
  return to.heap().make(core::atoms::minus, {Cell::from_bits(key), Cell::from_bits(value)}).bits();
}

Word put_compound(Marshaller& to, std::string_view name, std::span<const Word> arguments) {
  boost::container::small_vector<Cell, 16> cells;
  for (const Word argument : arguments) cells.push_back(Cell::from_bits(argument));
  const Cell atom = Cell::from_bits(put_atom(to, name));
  return to.heap().make(atom, std::span<const Cell>(cells.data(), cells.size())).bits();
}

bool unify_output(Marshaller& marshaller, Word arg, Word value) {
  const Cell result = Cell::from_bits(value);
  if (result.is_atomic())
    return unify_with_constant(marshaller.store, Cell::from_bits(arg), result);
  return unify(marshaller.store, Cell::from_bits(arg), result);
}

}  // namespace mgu::detail
