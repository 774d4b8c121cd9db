#include "interp/api/marshaller.hpp"

#include <boost/container/small_vector.hpp>

#include "runtime/term/number.hpp"

namespace mgu::detail {

using core::Cell;

namespace {

// With what the allocator adds, and a share for writing it later.
constexpr std::size_t node_bytes = sizeof(Node) + 32;

}  // namespace

void Marshaller::FreeTables::operator()(Tables* tables) const { delete tables; }

Marshaller::Tables& Marshaller::tables() const {
  if (!tables_) tables_.reset(new Tables(heap().account));
  return *tables_;
}

const std::vector<std::pair<Term, Cell>>& Marshaller::variables() const {
  static const std::vector<std::pair<Term, Cell>> none;
  return tables_ ? tables_->variables : none;
}

void Marshaller::relate(const Term& variable, Cell cell) {
  tables().variables.emplace_back(variable, cell);
  tables().cells.emplace(&Access::node(variable), cell);
  if (deref(cell).is_ref() && recall(deref(cell)) == nullptr) remember(deref(cell), variable);
}

Cell Marshaller::constant_to_heap(const Node& node) {
  core::Symbols& symbols = store.heap.symbols;
  if (limits == nullptr) heap().spend(node.text().size() / 16);
  if (node.kind == Kind::atom) return symbols.atom(node.text());
  if (node.kind == Kind::string) return symbols.string(node.text());
  if (const auto* integer = std::get_if<std::int64_t>(&node.value()))
    return core::make_integer(symbols, *integer);
  if (const auto* real = std::get_if<double>(&node.value()))
    return core::make_float(symbols, *real);
  if (const auto* big = std::get_if<BigInteger>(&node.value()))
    return core::make_integer(symbols, {big->negative, big->limbs});
  return symbols.handle(std::get<core::Handle>(node.value()));
}

Cell Marshaller::to_heap(const Term& term) {
  Cell result = Cell::none();
  bool is_new_root = false;
  std::size_t steps = 0;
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
          Cell::functor(store.heap.symbols.atom(node.text()), node.arguments().size()));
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
    heap().tick(++steps);
    pending.pop_back();
    for (const Term& argument : compound->arguments()) place(argument, *slots++);
  }
  return result;
}

const Term* Marshaller::recall(Cell cell) const {
  return tables_ ? tables_->terms.find(cell) : nullptr;
}

const Term& Marshaller::remember(Cell cell, const Term& term) {
  const core::Overdraft overdraft(heap().account, core::Purpose::work_table);
  return tables().terms[cell] = term;
}

void Marshaller::check_conversion() {
  const std::size_t steps = (bytes_made_ - next_check_ + bytes_between_checks) / sizeof(Node);
  next_check_ = bytes_made_ + bytes_between_checks;
  const core::Overdraft overdraft(heap().account, core::Purpose::work_table);
  if (!heap().account.has_room_for(bytes_made_)) throw memory_error();
  limits != nullptr ? limits->check_limits() : heap().spend(steps);
}

Term Marshaller::constant_from_heap(Cell cell) {
  const core::Symbols& symbols = heap().symbols;
  count_made(node_bytes + sizeof(Node::Value) +
             (cell.has_symbol() ? symbols.text(cell).size() : 0));
  if (cell.is_atom()) return cell == core::atoms::nil ? Term() : atom(symbols.text(cell));
  if (cell.is(core::Box::string)) return string(symbols.text(cell));
  if (cell.is(core::types::real)) return real_term(core::float_value(symbols, cell));
  if (cell.is(core::Box::handle))
    return handle_term(symbols.handle_of(cell).object, *symbols.handle_of(cell).type);
  if (const auto value = core::int64_value(symbols, cell)) return signed_term(*value);
  const auto [negative, limbs] = core::magnitude_of(symbols, cell);
  return big_term({negative, {limbs.begin(), limbs.end()}});
}

Term Marshaller::leaf_from_heap(Cell cell) {
  const bool is_long = cell.has_symbol() && heap().symbols.text(cell).size() > node_bytes;
  if (!cell.is_ref() && !is_long) {
    if (!tables_) return constant_from_heap(cell);
    auto& recent = tables_->recent[hash_cell(cell) % tables_->recent.size()];
    if (recent.first != cell) recent = {cell, constant_from_heap(cell)};
    return recent.second;
  }
  if (const Term* known = recall(cell)) return *known;
  if (is_long) return remember(cell, constant_from_heap(cell));
  count_made(4 * node_bytes);  // with its entries in the tables
  Term variable = var();
  relate(variable, cell);
  return variable;
}

Term Marshaller::compound_from_heap(Cell cell) {
  if (const Term* known = recall(cell)) return *known;
  tables();
  core::Marks entered(heap());
  // Each open compound, and where its finished arguments start in `done`.
  core::WorkTable<std::pair<Cell, std::size_t>> path(heap().account);
  core::WorkTable<Term> done(heap().account);
  const auto enter = [&](Cell compound) {
    if (entered.find(compound))
      throw iso_error(term("representation_error", "acyclic_term"), messages::cyclic_term);
    entered.set(compound, 0);
    count_made(node_bytes + args_of(compound).size_bytes() +
               heap().symbols.text(functor_of(compound)).size());
    path.emplace_back(compound, done.size());
  };
  for (enter(cell); !path.empty();) {
    const auto [open, first] = path.back();
    const std::size_t count = done.size() - first;
    if (count == args_of(open).size()) {
      const Term made =
          compound_term(heap().symbols.text(functor_of(open)), std::span(done).subspan(first));
      done.resize(first);
      done.push_back(remember(open, made));
      path.pop_back();
    } else if (const Cell next = arg_of(open, count); !next.is_compound()) {
      done.push_back(leaf_from_heap(next));
    } else if (const Term* known = recall(next)) {
      done.push_back(*known);
    } else {
      enter(next);
    }
  }
  return done.back();
}

Term Marshaller::from_heap(Cell cell) {
  cell = deref(cell);
  try {
    return cell.is_compound() ? compound_from_heap(cell) : leaf_from_heap(cell);
  } catch (const core::OutOfMemory&) {
    throw memory_error();
  }
}

// A node takes at most a cell of its own and one in its parent.
Scratch::Scratch(std::size_t nodes, core::Supervisor* limits)
    : account(SIZE_MAX),
      symbols(account),
      store(symbols, account, std::min(nodes, SIZE_MAX / 8) * 2 + 16, 0, limits),
      marshaller(store) {}

}  // namespace mgu::detail
