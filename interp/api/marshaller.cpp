#include "interp/api/marshaller.hpp"

#include <boost/container/small_vector.hpp>

#include "runtime/term/number.hpp"

namespace mgu::detail {

using core::Cell;

void Marshaller::FreeTables::operator()(Tables* tables) const { delete tables; }

Marshaller::Tables& Marshaller::tables() const {
  if (!tables_) tables_.reset(new Tables);
  return *tables_;
}

const std::vector<std::pair<Term, Cell>>& Marshaller::variables() const {
  static const std::vector<std::pair<Term, Cell>> none;
  return tables_ ? tables_->variables : none;
}

void Marshaller::relate(const Term& variable, Cell cell) {
  tables().variables.emplace_back(variable, cell);
  tables().cells.emplace(&Access::node(variable), cell);
  if (deref(cell).is_ref()) tables().terms.emplace(deref(cell).bits(), variable);
}

Cell Marshaller::constant_to_heap(const Node& node) {
  core::Symbols& symbols = store.heap.symbols;
  if (node.kind == Kind::atom) return symbols.atom(node.text);
  if (node.kind == Kind::string) return symbols.string(node.text);
  if (const auto* integer = std::get_if<std::int64_t>(&node.value))
    return core::make_integer(symbols, *integer);
  if (const auto* real = std::get_if<double>(&node.value)) return core::make_float(symbols, *real);
  if (const auto* big = std::get_if<BigInteger>(&node.value))
    return core::make_integer(symbols, {big->negative, big->limbs});
  return symbols.handle(std::get<core::Handle>(node.value));
}

Cell Marshaller::to_heap(const Term& term) {
  Cell result = Cell::none();
  bool is_new_root = false;
  boost::container::small_vector<std::pair<const Term*, Cell*>, 16> pending;
  const auto place = [&](const Term& part, Cell& slot) {
    const Node& node = Access::node(part);
    if (node.kind != Kind::variable && node.kind != Kind::compound) {
      slot = constant_to_heap(node);
      return;
    }
    if (tables_ && tables_->cells.contains(&node)) {
      slot = store.heap.embed(tables_->cells.at(&node));
    } else if (node.kind == Kind::variable) {
      relate(part, slot = store.heap.new_var());
    } else {
      slot = store.heap.new_compound(
          Cell::functor(store.heap.symbols.atom(node.text), node.arguments.size()));
      std::ranges::fill(args_of(slot), core::atoms::nil);
      is_new_root = is_new_root || &part == &term;  // a flat term then needs no stack
      if (&part != &term) pending.emplace_back(&part, args_of(slot).data());
      if (&part == &term || node.owners.load(std::memory_order_relaxed) == 1) return;
      tables().kept.push_back(part);
      tables().cells.emplace(&node, slot);
    }
  };
  place(term, result);
  if (is_new_root) {
    Cell* slots = args_of(result).data();
    for (const Term& argument : term.arguments()) place(argument, *slots++);
  }
  while (!pending.empty()) {
    auto [compound, slots] = pending.back();
    pending.pop_back();
    for (const Term& argument : compound->arguments()) place(argument, *slots++);
  }
  return result;
}

Term Marshaller::leaf_from_heap(Cell cell) {
  const core::Symbols& symbols = store.heap.symbols;
  if (cell.is_ref()) {
    if (!tables().terms.contains(cell.bits())) relate(var(), cell);
    return tables().terms.at(cell.bits());
  }
  if (cell.is_atom()) return cell == core::atoms::nil ? Term() : atom(symbols.text(cell));
  if (cell.is(core::Box::string)) return string(symbols.text(cell));
  if (cell.is(core::types::real)) return real_term(core::float_value(symbols, cell));
  if (cell.is(core::Box::handle))
    return handle_term(symbols.handle_of(cell).object, *symbols.handle_of(cell).type);
  if (const auto value = core::int64_value(symbols, cell)) return signed_term(*value);
  const auto [negative, limbs] = core::magnitude_of(symbols, cell);
  return big_term({negative, {limbs.begin(), limbs.end()}});
}

Term Marshaller::from_heap(Cell cell) {
  cell = deref(cell);
  if (!cell.is_compound()) return leaf_from_heap(cell);
  auto& done = tables().terms;
  if (const auto known = done.find(cell.bits()); known != done.end()) return known->second;
  core::Marks entered(store.heap);
  std::vector<std::pair<Cell, std::vector<Term>>> path;
  const auto enter = [&](Cell compound) {
    if (entered.find(compound))
      throw iso_error(term("representation_error", "acyclic_term"), messages::cyclic_term);
    entered.set(compound, 0);
    path.emplace_back(compound, std::vector<Term>()).second.reserve(args_of(compound).size());
  };
  enter(cell);
  while (true) {
    auto& [open, arguments] = path.back();
    if (arguments.size() == args_of(open).size()) {
      Term made = compound(store.heap.symbols.text(functor_of(open)), std::move(arguments));
      done.emplace(open.bits(), made);
      path.pop_back();
      if (path.empty()) return made;
      path.back().second.push_back(std::move(made));
    } else if (const Cell next = arg_of(open, arguments.size()); !next.is_compound()) {
      arguments.push_back(leaf_from_heap(next));
    } else if (const auto known = done.find(next.bits()); known != done.end()) {
      arguments.push_back(known->second);
    } else {
      enter(next);
    }
  }
}

// A node takes at most a cell of its own and one in its parent.
Scratch::Scratch(std::size_t nodes)
    : account(SIZE_MAX),
      symbols(account),
      store(symbols, account, std::min(nodes, SIZE_MAX / 8) * 2 + 16),
      marshaller(store) {}

}  // namespace mgu::detail
