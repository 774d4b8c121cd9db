// findall/3 and between/3. The other all-solutions predicates are in lib/solutions.pl.
#include "interp/builtins/arguments.hpp"
#include "interp/builtins/attributes.hpp"

namespace mgu::core {
namespace {

/// The answers so far, as one block that is already a list. It lives as long as its choice point.
class Bag : public Resource {
 public:
  explicit Bag(Machine& machine)
      : charge_(machine.account, 2 * sizeof(Bag)),
        machine_(machine),
        choice_(*machine.choice),
        outer_(std::exchange(machine.bag, this)),
        staging_(machine.world) {}
  Bag(const Bag&) = delete;
  Bag& operator=(const Bag&) = delete;
  ~Bag() override { machine_.bag = outer_; }

  void add() {
    const Cell item = deref(choice_.cells()[0]);
    const std::size_t start = block_.size();
    if (item.is_atomic()) {
      block_.push_back(item);
      block_.push_back(atoms::nil);
    } else if (const Cell pairs = attributes_in(machine_, item); pairs != atoms::nil) {
      store_terms(machine_, std::array{item, atoms::nil, pairs}, block_);
      attributes_.push_back(start + 2);
    } else {
      store_terms(machine_, std::array{item, atoms::nil}, block_);
    }
    if (start > 0) block_[last_tail_] = Cell::relative(Tag::list, start);
    last_tail_ = start + 1;
  }

  Cell list(Cell tail) {
    if (block_.empty()) return tail;
    Cell* cells = load_block(machine_, block_);
    cells[last_tail_] = machine_.share(tail);
    for (const std::size_t at : attributes_) attach_attributes(machine_, cells[at]);
    return Cell::list(cells);
  }

  void mark(Symbols& symbols) const override { symbols.mark(block_); }

 private:
  Charge charge_;
  Machine& machine_;
  Choice& choice_;
  Resource* outer_;
  World::Staging staging_;
  Block& block_ = staging_.block;
  std::size_t last_tail_ = 0;
  std::vector<std::size_t> attributes_;
};

bool add_answer(Machine& m, Cell*) {
  if (m.bag != nullptr) static_cast<Bag*>(m.bag)->add();
  return false;
}

constexpr std::array add_answer_code = {instruction(Opcode::native), Word{.native = add_answer},
                                        Word{.predicate = nullptr}};

bool finish(Machine& m, Cell, Cell list, Cell tail) {
  const std::unique_ptr<Resource> bag = m.unwatch();
  return m.unify(list, static_cast<Bag&>(*bag).list(tail));
}

bool findall_onto(Machine& m, Cell pattern, Cell goal, Cell list, Cell tail) {
  need(types::callable, atoms::callable, goal);
  allow_list(m, list);
  allow_list(m, tail);
  m.push_retry(native<finish>, {pattern, list, tail});
  m.watch(std::make_unique<Bag>(m));
  m.continuation = add_answer_code.data();
  return m.call(goal, m.context());
}

bool findall(Machine& m, Cell pattern, Cell goal, Cell list) {
  return findall_onto(m, pattern, goal, list, atoms::nil);
}

/// `high` is an atom for no bound.
bool count_up(Machine& m, Cell low, Cell high, Cell value) {
  if (low != high) {
    Cell next = low;
    if (!low.is_small() || !Cell::add(low, Cell::small(1), next))
      next = m.world.arithmetic.apply(m, atoms::plus, low, Cell::small(1));
    m.push_retry(native<count_up>, {next, high, value});
  }
  return m.unify(value, low);
}

bool between(Machine& m, Cell low, Cell high, Cell value) {
  need_integer(m, low);
  const bool is_endless =
      high.is_atom() && (m.symbols.text(high) == "inf" || m.symbols.text(high) == "infinite");
  if (!is_endless) need_integer(m, high);
  allow_integer(value);
  const auto is_in_range = [&](Cell n) {
    return compare_numbers(m.symbols, low, n) <= 0 &&
           (is_endless || compare_numbers(m.symbols, n, high) <= 0);
  };
  return value.is_ref() ? is_in_range(low) && count_up(m, low, high, value) : is_in_range(value);
}

constexpr std::array table = {
    control<findall>("findall"),
    control<findall_onto>("findall"),
    control<between>("between"),
};

}  // namespace

Builtins solution_builtins() { return table; }

}  // namespace mgu::core
